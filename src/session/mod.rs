//! A machine with a program in it and a script of key presses: what most users want to run.

mod boot;
mod script;

pub use boot::BootError;
pub use script::{Action, ParsePressError, Press, Script, Target, parse_key};

use crate::Digest;
use crate::chip8::{self, NextInstruction};
use crate::machine::{Cycles, Limit, Machine, Observer, Stop};
use crate::program::Kind;

/// What was loaded into a machine. The machine itself does not know.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Origin {
    /// The kind of program.
    pub kind: Kind,
    /// Where it was loaded.
    pub address: u16,
    /// Its length in bytes.
    pub len: usize,
    /// The hash of its bytes.
    pub program: Digest,
    /// The hash of the interpreter, or of no bytes if there was none.
    pub interpreter: Digest,
    /// The firmware's name.
    pub firmware: String,
    /// When the program's first instruction starts, if no key is held: measured on a copy of the machine.
    pub start: Cycles,
}

/// A machine, what was loaded into it, and what is going to be done to it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Session {
    pub(crate) machine: Machine,
    pub(crate) script: Script,
    pub(crate) origin: Origin,
}

impl Session {
    /// The machine.
    pub fn machine(&self) -> &Machine {
        &self.machine
    }

    /// The machine, to change, or to replace with an earlier clone of itself.
    pub fn machine_mut(&mut self) -> &mut Machine {
        &mut self.machine
    }

    /// The script.
    pub fn script(&self) -> &Script {
        &self.script
    }

    /// The script, to add to.
    pub fn script_mut(&mut self) -> &mut Script {
        &mut self.script
    }

    /// What was loaded.
    pub fn origin(&self) -> &Origin {
        &self.origin
    }

    /// Has a byte written as the program starts, after the firmware's own start-up; or at once, if it has started.
    pub fn poke_at_start(&mut self, address: u16, byte: u8) {
        // One cycle early, so that the first row of a trace shows it.
        let at = (self.origin.start - Cycles(1)).max(self.machine.cycle());
        self.script.add(at, Action::Poke(address, byte));
    }

    /// As [`Machine::run`], with the script's actions done on time.
    #[inline]
    pub fn run<O: Observer + ?Sized>(&mut self, limit: Limit, observer: &mut O) -> Stop<O::Hit> {
        let end = limit.end(self.machine.cycle());
        let mut sound = self.machine.sound_inputs();
        self.script.play(&mut self.machine, end, |machine, until| {
            // A reset silences the machine between two of its runs.
            if sound != machine.sound_inputs() {
                observer.sound(machine.cycle(), machine.sound());
            }
            let stop = machine.run(Limit::Until(until), observer);
            sound = machine.sound_inputs();
            stop
        })
    }

    /// Runs until the program starts its next CHIP-8 instruction, if it does within the limit. The
    /// interpreter's own start-up instructions are passed over.
    #[inline]
    pub fn next_instruction(&mut self, limit: Limit) -> Option<chip8::State> {
        let end = Limit::Until(limit.end(self.machine.cycle()));
        loop {
            match self.run(end, &mut NextInstruction) {
                Stop::Observer(state) if state.cycle < self.origin.start => {}
                Stop::Observer(state) => return Some(state),
                Stop::Limit => return None,
            }
        }
    }

    /// Runs to the limit, and yields the state before each CHIP-8 instruction that starts from now
    /// up to, but not at, the limit. So one trace carries on exactly where another ended.
    pub fn trace(&mut self, limit: Limit) -> impl Iterator<Item = chip8::State> {
        let end = limit.end(self.machine.cycle());
        let first = self.starting_now();
        let rest = std::iter::from_fn(move || self.next_instruction(Limit::Until(end)));
        first.into_iter().chain(rest).filter(move |state| state.cycle < end)
    }

    /// As [`trace`](Self::trace), for a caller that needs to see the machine at each instruction too.
    pub fn trace_with(&mut self, limit: Limit, mut visit: impl FnMut(&chip8::State, &Machine)) {
        let end = limit.end(self.machine.cycle());
        let mut next = self.starting_now().or_else(|| self.next_instruction(Limit::Until(end)));
        while let Some(state) = next.filter(|state| state.cycle < end) {
            visit(&state, &self.machine);
            next = self.next_instruction(Limit::Until(end));
        }
    }

    fn starting_now(&self) -> Option<chip8::State> {
        let is_starting = self.machine.cycle() >= self.origin.start && chip8::is_starting_instruction(&self.machine);
        is_starting.then(|| chip8::State::of(&self.machine))
    }
}
