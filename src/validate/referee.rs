//! Judges a series of sightings, and writes the report.

use super::cause::Cause;
use super::diagnose::{Past, Theory, diagnose};
use super::follower::{Follower, Mismatch, Sighting};
use super::row::{Field, Fields};
use super::{Error, Explanation, Fault, Finding, Instruction, Options, Report};
use crate::chip8::{FORMS, Op};
use crate::machine::{Cycles, Limit};
use crate::session::Session;

/// A cause is looked for at least this many sightings back, and at most twice as many.
const MEMORY: usize = 8192;
/// A log that shows every V and agrees for this long is in step, whatever it did not show before.
const DOUBT_LASTS: u64 = 64;
const MOST_ALTERNATIVES: usize = 3;

#[derive(Clone)]
pub(super) struct Referee {
    pub follower: Follower,
    end: Cycles,
    /// Two stretches of the past, the older first: how each started, and its sightings.
    stretches: [(Follower, Vec<Sighting>); 2],
    has_reached_end: bool,
    mismatch: Option<Box<Mismatch>>,
}

impl Referee {
    pub fn new(session: Session, limit: Limit, options: &Options) -> Result<Self, Error> {
        let end = limit.end(session.machine().cycle());
        let follower = Follower::new(session, options)?;
        if follower.vip.state.cycle >= end {
            return Err(Error::NoInstructions);
        }
        let stretches = [(); 2].map(|()| (follower.clone(), Vec::new()));
        Ok(Self { follower, end, stretches, has_reached_end: false, mismatch: None })
    }

    #[inline]
    pub fn see(&mut self, sighting: Sighting) {
        if self.stretches[1].1.len() == MEMORY {
            self.stretches.swap(0, 1);
            self.stretches[1].0 = self.follower.clone();
            self.stretches[1].1.clear();
        }
        self.mismatch = self.follower.see(&sighting).err();
        self.has_reached_end = self.follower.vip.state.cycle >= self.end;
        self.stretches[1].1.push(sighting);
    }

    /// Compares a sighting with the present state, and runs nothing.
    pub fn look(&mut self, sighting: &Sighting) {
        self.mismatch = self.follower.look(sighting).err();
    }

    /// The subject has failed to run the coming instruction.
    pub fn fail(&mut self, cause: Option<Cause>, fault: Option<Fault>) {
        self.mismatch = Some(self.follower.fail(cause, fault));
    }

    pub fn has_mismatch(&self) -> bool {
        self.mismatch.is_some()
    }

    #[inline]
    pub fn is_over(&self) -> bool {
        self.has_mismatch() || self.has_reached_end
    }

    /// For how many instructions the subject agreed; the greatest number there is, if it still does.
    pub fn agreement(&self) -> u64 {
        if self.has_mismatch() { self.follower.count } else { u64::MAX }
    }

    pub fn report(&self) -> Result<Report, Error> {
        let follower = &self.follower;
        let shown = self.mismatch.as_ref().map_or(Fields::NONE, |it| it.fields | it.sighting.row.fields);
        let mut compared = follower.compared | shown;
        if !follower.options.is_strict {
            compared = compared & !(Fields::TIMERS | Field::CYCLE);
        }
        let mut report = Report {
            firmware: follower.vip.session.origin().firmware.clone(),
            compared: compared.names(),
            instructions: follower.count,
            notes: self.notes(compared),
            finding: None,
            used: follower.used.iter().map(|&(cause, _)| cause).collect(),
        };
        if let Some(mismatch) = &self.mismatch {
            self.judge(mismatch, &mut report)?;
        }
        Ok(report)
    }

    fn notes(&self, compared: Fields) -> Vec<String> {
        let follower = &self.follower;
        let allowed =
            |(cause, times): &(Cause, u64)| format!("Allowed {}; instructions changed: {times}.", cause.name());
        let mut notes: Vec<String> = follower.used.iter().map(allowed).collect();
        if follower.had_own_start {
            notes.push("The subject's registers do not start at zero; the VIP was given the same.".to_owned());
        }
        if follower.options.is_strict && follower.has_started && !compared.has(Field::CYCLE) {
            notes.push("The subject shows no cycle count, so cycles were not compared.".to_owned());
        }
        let coming = follower.coming();
        match coming.op() {
            _ if self.is_over() => {}
            Some(Op::MachineCode) => notes.push(format!(
                "The subject's last instruction is {coming}, a call to 1802 machine code. If it stopped there, it cannot run 0nnn."
            )),
            Some(Op::WaitForKey) => notes.push(format!("It ends waiting for a key, at {coming}.")),
            _ if follower.repeats > 0 => notes.push(format!("It ends waiting, at {coming}.")),
            _ => {}
        }
        notes
    }

    /// Adds a mismatch to the report: as a finding, unless it is not the subject's fault or is allowed.
    fn judge(&self, mismatch: &Mismatch, report: &mut Report) -> Result<(), Error> {
        let follower = &self.follower;
        let next = follower.count + 1;
        if let Some((instruction, how)) = follower.trespass.as_ref().filter(|_| !follower.options.is_strict) {
            report.notes.push(format!(
                "Stopped at instruction {next}, where the subject differs through no fault of its own: \
                 {instruction} {how}, and CHIP-8 does not define what follows."
            ));
            return Ok(());
        }
        let shows_all_v = follower.compared.has_all(Fields::V);
        let lasts = |(instruction, _): &(Instruction, _)| !shows_all_v || instruction.number + DOUBT_LASTS > next;
        if let Some((instruction, missing)) = follower.doubt.filter(lasts).filter(|_| mismatch.fault.is_none()) {
            return Err(Error::Ambiguous(format!(
                "the subject differs at instruction {next}, but may have gone its own way rightly. Instruction {}, \
                 {instruction}, depends on a key, a timer or a random number, and the subject does not show {missing}",
                instruction.number
            )));
        }
        let finding = self.finding(mismatch);
        match finding.causes.as_slice() {
            [only] if follower.options.allows(only.cause) && !FORMS.iter().any(|form| only.cause.varies(form.op)) => {
                let note = format!(
                    "Stopped at instruction {next}: {}. That is allowed, but the VIP cannot follow it.",
                    only.text
                );
                report.notes.push(note);
                report.used.push(only.cause);
            }
            causes => {
                if !shows_all_v && !causes.is_empty() && mismatch.cause.is_none() && follower.count > 0 {
                    report
                        .notes
                        .push("Not all of v0-vf are shown, so the cause is a guess; add them to be sure.".to_owned());
                }
                report.finding = Some(finding);
            }
        }
        Ok(())
    }

    fn finding(&self, mismatch: &Mismatch) -> Finding {
        let [(start, older), (_, newer)] = &self.stretches;
        let theories = diagnose(&self.follower, mismatch, &Past { start, sightings: [older, newer] });
        let explain = |theory: &Theory| -> Vec<Explanation> {
            let op = theory.earlier.or(mismatch.instruction).and_then(Instruction::op);
            theory.causes.iter().map(|cause| cause.explain(op)).collect()
        };
        Finding {
            instruction: mismatch.instruction,
            line: mismatch.sighting.line,
            before: self.follower.history().collect(),
            differences: self.follower.differences(mismatch),
            screens: self.follower.screens(mismatch),
            fault: mismatch.fault.clone(),
            causes: theories.first().map(explain).unwrap_or_default(),
            origin: theories.first().and_then(|theory| theory.earlier),
            alternatives: theories.iter().skip(1).take(MOST_ALTERNATIVES).flat_map(explain).collect(),
            ruled_out: 0,
        }
    }
}
