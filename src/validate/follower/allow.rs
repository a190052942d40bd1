//! Takes on a subject's quirks: those that the user allows, and one that is on trial.

use super::{Follower, Sighting};
use crate::chip8::Op;
use crate::validate::Instruction;
use crate::validate::cause::{Cause, vary};
use crate::validate::row::Fields;
use crate::validate::view::View;

impl Follower {
    /// Changes what is expected by the assumed cause, and by as many of the allowed ones as the sighting bears out.
    #[inline]
    pub(super) fn apply_causes(&mut self, instruction: Instruction, op: Op, sighting: &Sighting, expected: &mut View) {
        let assumed = self.assumed.filter(|&(cause, only)| cause.varies(op) && only.is_none_or(|only| only == op));
        if assumed.is_none() && !self.options.allowed.iter().any(|cause| cause.varies(op)) {
            return;
        }
        let varied = |causes: &[Cause]| {
            let causes: Vec<Cause> = causes.iter().copied().chain(assumed.map(|(cause, _)| cause)).collect();
            vary(&causes, &self.now, instruction.opcode, expected)
        };
        let plain = varied(&[]);
        let mut allowed = self.allowed_for(op);
        let all = varied(&allowed);
        // A subject may have a quirk in only some of its instructions, and a name alone allows several values.
        let mut choices = subsets(&allowed).map(|causes| (varied(&causes), causes));
        let fitting = choices.find(|(view, _)| self.check(view, sighting) == Fields::NONE);
        drop(choices);
        let view;
        (view, allowed) = fitting.unwrap_or((all, Vec::new()));
        let matters = |cause: &Cause| {
            let others: Vec<Cause> = allowed.iter().copied().filter(|other| other != cause).collect();
            varied(&others) != view
        };
        let mattering: Vec<Cause> = allowed.iter().copied().filter(matters).collect();
        mattering.into_iter().for_each(|cause| self.note_use(cause));
        if plain != *expected {
            self.assumed_at = Some(instruction);
        }
        *expected = view;
    }

    /// The allowed causes that bear on an instruction. There are few, since every subset may be tried.
    fn allowed_for(&self, op: Op) -> Vec<Cause> {
        self.options.allowed.iter().copied().filter(|cause| cause.varies(op)).take(6).collect()
    }

    pub(super) fn note_use(&mut self, cause: Cause) {
        match self.used.iter_mut().find(|(used, _)| *used == cause) {
            Some((_, times)) => *times += 1,
            None => self.used.push((cause, 1)),
        }
    }
}

/// Every subset, from the whole down to the empty one.
fn subsets(causes: &[Cause]) -> impl Iterator<Item = Vec<Cause>> {
    let subset = move |chosen: u32| {
        (0..).zip(causes).filter(|(bit, _)| chosen >> bit & 1 != 0).map(|(_, &cause)| cause).collect()
    };
    (0..1 << causes.len()).rev().map(subset)
}
