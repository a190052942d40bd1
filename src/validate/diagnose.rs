//! Finds what would explain a mismatch.

use std::cmp::Reverse;

use super::Instruction;
use super::cause::{Cause, vary};
use super::follower::{Follower, Mismatch, Sighting};
use super::mistakes::MACHINE_CODE;
use super::row::{Field, Fields};
use crate::chip8::Op;

/// The instructions whose effect a log does not show, so that a mistake in one surfaces later.
const HIDDEN: [Op; 6] = [Op::Decimal, Op::Store, Op::Clear, Op::Draw, Op::AddIndex, Op::LoadIndex];

/// One way to account for a mismatch.
#[derive(Clone)]
pub(super) struct Theory {
    /// One cause, or two that only explain it together.
    pub causes: Vec<Cause>,
    /// The earlier instruction in which it acted unseen, if it did.
    pub earlier: Option<Instruction>,
}

/// The recent past, which can be lived through again under an assumption.
pub(super) struct Past<'a> {
    pub start: &'a Follower,
    /// Up to the one that did not match, and with it.
    pub sightings: [&'a [Sighting]; 2],
}

impl Past<'_> {
    /// If every sighting fits a subject that always has this cause, the last instruction that it changed, and how many it did.
    fn bears_out(&self, cause: Cause, only: Option<Op>) -> Option<(Instruction, u64)> {
        let mut follower = Follower::clone(self.start);
        follower.assumed = Some((cause, only));
        self.sightings.into_iter().flatten().try_for_each(|sighting| follower.see(sighting)).ok()?;
        follower.assumed_at
    }
}

/// The theories that fit, the likeliest first. `follower` has just run the instruction.
pub(super) fn diagnose(follower: &Follower, mismatch: &Mismatch, past: &Past<'_>) -> Vec<Theory> {
    let now = |causes: &[Cause]| Theory { causes: causes.to_vec(), earlier: None };
    if let Some(cause) = mismatch.cause {
        return vec![now(&[cause])];
    }
    let Some((instruction, op)) = mismatch.instruction.and_then(|instruction| Some((instruction, instruction.op()?)))
    else {
        return Vec::new();
    };
    if mismatch.fault.is_some() {
        return Vec::new();
    }
    let fits = |causes: &[Cause]| {
        // A quirk replaces what the allowed ones did, so they must be run with it.
        let allowed =
            follower.used.iter().map(|&(cause, _)| cause).filter(|cause| cause.is_quirk() && cause.varies(op));
        let with_allowed = allowed.filter(|_| causes[0].is_quirk()).chain(causes.iter().copied());
        let view = vary(&with_allowed.collect::<Vec<_>>(), &mismatch.before, instruction.opcode, &mismatch.expected);
        // A wrong result takes its own time, so the time is no evidence.
        follower.check(&view, &mismatch.sighting) & !Fields::from(Field::CYCLE) == Fields::NONE
    };
    let candidates: Vec<Cause> = Cause::all().filter(|cause| cause.varies(op)).collect();
    let singles = candidates.iter().copied().filter(|&cause| fits(&[cause]));
    let (steady, lapses): (Vec<Cause>, Vec<Cause>) =
        singles.partition(|&cause| past.bears_out(cause, Some(op)).is_some());

    let mut theories: Vec<Theory> = steady.iter().map(|&cause| now(&[cause])).collect();
    let earlier = earlier_causes(follower, past).filter(|theory| !steady.contains(&theory.causes[0]));
    // A branch that goes the wrong way on registers that are not shown is seldom the branch's fault.
    let is_blind = !follower.compared.has_all(Fields::V) && follower.count > 0;
    let at = if is_blind && mismatch.fields.has_any(Fields::PLACE) { 0 } else { theories.len() };
    theories.splice(at..at, earlier);
    theories.sort_by_key(|theory| !theory.causes[0].is_quirk());
    // Machine code that the subject passed over can explain anything, and better than a coincidence can.
    let is_quirk = theories.first().is_some_and(|theory| theory.causes[0].is_quirk());
    if let Some(call) = follower.machine_code.filter(|_| !is_quirk && !shows_everything(follower)) {
        theories.insert(0, Theory { causes: vec![Cause::Mistake(&MACHINE_CODE)], earlier: Some(call) });
    }
    theories.extend(lapses.iter().map(|&cause| now(&[cause])));
    if theories.is_empty() {
        let quirks = candidates.iter().enumerate().filter(|(_, cause)| cause.is_quirk());
        let pairs = quirks.flat_map(|(at, &quirk)| candidates[at + 1..].iter().map(move |&other| [quirk, other]));
        theories.extend(pairs.filter(|pair| fits(pair)).take(1).map(|pair| now(&pair)));
    }
    theories
}

fn shows_everything(follower: &Follower) -> bool {
    follower.compared.has_all(Fields::V | Fields::of(&[Field::PC, Field::I, Field::SCREEN, Field::MEMORY]))
}

/// The causes that would have acted earlier, in something that the subject does not show.
fn earlier_causes(follower: &Follower, past: &Past<'_>) -> impl Iterator<Item = Theory> {
    let shows_v = follower.compared.has_all(Fields::V);
    let hidden = || Op::plain().filter(move |op| HIDDEN.contains(op) || !shows_v);
    let trials = Cause::all().filter(|_| !shows_everything(follower)).flat_map(|cause| {
        let ops = hidden().filter(move |&op| !cause.is_quirk() && cause.varies(op)).map(Some);
        ops.chain(cause.is_quirk().then_some(None)).map(move |only| (cause, only))
    });
    let mut fitting: Vec<_> = trials.filter_map(|(cause, only)| Some((cause, past.bears_out(cause, only)?))).collect();
    // With so little shown many fit, and the likeliest is the one that has had to change least without being noticed.
    if !shows_v {
        fitting.sort_by_key(|&(_, (at, times))| (times, Reverse(at.number)));
    }
    let theory = |(cause, (at, _)): (Cause, (Instruction, u64))| Theory {
        causes: vec![cause],
        earlier: (at.number <= follower.count).then_some(at),
    };
    fitting.into_iter().map(theory)
}
