//! The faults that have been seen, each once.

use std::collections::{BTreeSet, VecDeque};

use super::fault::{Fault, Identity};
use super::shadow::Source;
use super::{Finding, Problem};
use crate::asm::Symbols;
use crate::debug::code::Code;
use crate::machine::Cycles;

/// The instruction at fault, and those before it.
const TRAIL_LEN: usize = 6;

#[derive(Debug, Default)]
pub(super) struct Log {
    seen: BTreeSet<Identity>,
    entries: Vec<Entry>,
}

#[derive(Debug)]
struct Entry {
    fault: Fault,
    address: u16,
    cycle: Cycles,
    trail: Vec<Code>,
}

/// The last few instructions of the program's own, at whichever level.
#[derive(Clone, Debug, Default)]
pub(super) struct Trail(VecDeque<Code>);

impl Trail {
    pub(super) fn push(&mut self, code: Code) {
        if self.0.len() == TRAIL_LEN {
            self.0.pop_front();
        }
        self.0.push_back(code);
    }

    pub(super) fn last(&self) -> Option<Code> {
        self.0.back().copied()
    }

    pub(super) fn to_vec(&self) -> Vec<Code> {
        self.0.iter().copied().collect()
    }
}

impl Log {
    pub(super) fn report(&mut self, fault: Fault, cycle: Cycles, trail: Vec<Code>) {
        let address = match (&fault, trail.last()) {
            (Fault::TooLarge(program, limit, _), _) => program.start.max(*limit) as u16,
            (_, Some(code)) => code.address(),
            (&Fault::JumpIntoData(address, _), None) => address,
            (_, None) => 0,
        };
        // One stray byte is one fault wherever it is used, and so is one loop over many.
        let is_known_byte = match fault {
            Fault::Uninitialised(source @ Source::Memory(_), _) => !self.seen.insert(Identity::Source(source)),
            _ => false,
        };
        if self.seen.insert(fault.identity(address)) && !is_known_byte {
            self.entries.push(Entry { fault, address, cycle, trail });
        }
    }

    pub(super) fn has_overflow(&self) -> bool {
        self.seen.contains(&Identity::Problem(Problem::StackOverflow))
    }

    pub(super) fn findings(self, symbols: &Symbols) -> Vec<Finding> {
        let finding = |Entry { fault, address, cycle, trail }| Finding {
            kind: fault.problem(),
            address,
            cycle,
            message: fault.message(),
            advice: fault.advice().to_owned(),
            trail: trail.into_iter().map(|code| code.line(symbols)).collect(),
        };
        self.entries.into_iter().map(finding).collect()
    }
}
