//! Cross-validation: where another CHIP-8 emulator departs from the VIP, and why.
//!
//! | To | Use |
//! |---|---|
//! | score an emulator, with no program | [`conform`] |
//! | compare it on one program | [`diff`] |
//! | compare its log | [`LogDiff`] |
//! | get single-instruction tests | [`vectors`] |
//!
//! The emulator is a [`Subject`]. The VIP runs beside it one instruction at a time, and *follows*
//! it wherever a right emulator is free to differ: in random numbers, the pace of the timers, the
//! keys, the font, and memory that the program does not own. A difference is explained by running
//! the instruction again with each of the model's quirks, and with each common mistake.
//!
//! `examples/cross_validate.rs` is a whole subject.

mod cause;
mod conform;
mod diagnose;
mod follower;
mod live;
mod log;
mod mistakes;
mod referee;
mod report;
mod row;
mod subject;
pub mod vectors;
mod view;
mod vip;

use thiserror::Error;

pub use cause::{Allowance, ParseAllowanceError};
pub use conform::{Failure, OpcodeScore, QuirkScore, Scorecard, Suite, TimingScore, conform};
pub use live::diff;
pub use log::{LogDiff, Moment};
pub use report::{Difference, Explanation, Finding, Instruction, Report, Screens};
pub use row::Row;
pub use subject::{Fault, FaultKind, ModelSubject, Screen, Subject};

use crate::chip8::Op;
use crate::program::Kind;
use crate::session::BootError;
use cause::Cause;

/// What counts as a difference.
#[derive(Clone, Debug, Default)]
pub struct Options {
    is_strict: bool,
    /// Each with the one instruction that it is confined to, if it is.
    allowed: Vec<(Cause, Option<Op>)>,
    /// One that the subject is required to have, to see whether it does.
    assumed: Option<(Cause, Option<Op>)>,
}

impl Options {
    /// Whether cycles and timers are compared too.
    #[must_use]
    pub fn strict(self, is_strict: bool) -> Self {
        Self { is_strict, ..self }
    }

    /// Accepts a deliberate quirk: the VIP takes it on, and the comparison continues.
    #[must_use]
    pub fn allow(mut self, allowance: &Allowance) -> Self {
        allowance.causes().iter().for_each(|&cause| self.add(cause, None));
        self
    }

    /// A mistake that was found in one instruction is allowed only there.
    fn add(&mut self, cause: Cause, found_in: Option<Op>) {
        let entry = (cause, found_in.filter(|_| !cause.is_quirk()));
        if !self.allowed.contains(&entry) {
            // A mistake is made on top of whatever the quirks give.
            self.allowed.insert(if cause.is_quirk() { 0 } else { self.allowed.len() }, entry);
        }
    }

    fn allows(&self, cause: Cause) -> bool {
        self.allowed.iter().any(|(allowed, _)| allowed.covers(cause))
    }

    /// The allowed causes that can change the result of an instruction.
    fn allowed_in(&self, op: Op) -> impl Iterator<Item = Cause> {
        self.allowed
            .iter()
            .filter(move |(cause, only)| cause.varies(op) && only.is_none_or(|only| only == op))
            .map(|it| it.0)
    }
}

/// Why there is no verdict.
#[derive(Clone, Debug, PartialEq, Eq, Error)]
#[non_exhaustive]
pub enum Error {
    /// The machine runs no CHIP-8 instruction.
    #[error("the VIP runs no CHIP-8 instruction, so there is nothing to compare")]
    NoInstructions,
    /// The program is of this kind, which only a log can be compared on.
    #[error("a live subject is given only plain CHIP-8, and this program's kind is {0}; compare a log instead")]
    NotPlain(Kind),
    /// The session has been run or restored, or it has a reset in its script.
    #[error("a live subject can only run a program from its start, with no snapshot and no reset")]
    NotFromStart,
    /// The session's script pokes memory, and the subject does not.
    #[error("the subject does not take pokes")]
    CannotPoke,
    /// A probe could not be put into the machine.
    #[error(transparent)]
    Boot(#[from] BootError),
    /// No line of the log is a row.
    #[error(
        "it has no usable rows. Expected lines such as `pc=0200 op=6005 v0=00`, JSON objects, or a \
         table under a header that names its columns (pc, op, v0 to vf, i, dt, st, sp, cycle)"
    )]
    NoRows,
    /// The log ends before any instruction has.
    #[error("it shows only the state before the first instruction, so no instruction can be compared")]
    OnlyStart,
    /// The log is JSON, but not with an object on each line.
    #[error("it is JSON, but not JSON Lines; put one object on each line, as `jq -c '.[]'` does with an array")]
    NotJsonLines,
    /// The log has nothing that is compared by default.
    #[error("it has only cycles or timers, which only --strict compares; add pc, op or a register")]
    OnlyTiming,
    /// A row of the log cannot be understood.
    #[error("line {number}: {problem}\n  {text}")]
    #[non_exhaustive]
    BadLine {
        /// Its number, from 1.
        number: u64,
        /// What is wrong.
        problem: String,
        /// The line.
        text: String,
    },
    /// The subject differs, but shows too little to tell whether that is its fault.
    #[error("{0}")]
    Ambiguous(String),
}
