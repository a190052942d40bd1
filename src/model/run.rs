//! The run loop. An instruction is a few stages, each some work and then an effect, so a run can
//! stop on any cycle, and an interrupt or a key can fall inside an instruction as it does on a VIP.

use super::key_wait::{KeyWait, Phase};
use super::quirks::Value;
use super::tables::{schuemann, sommerich};
use super::{Clock, Fault, Model};
use crate::chip8::{Op, Opcode, State};
use crate::machine::{Cycles, Key, Limit, Sound, Stop};
use crate::session::Script;

/// Longer than Fx0A takes to end once its key is released.
const PATIENCE: Limit = Limit::Frames(12);

/// Something that happens in a run.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Event {
    /// An instruction starts from this state. One that faults is reported too.
    Instruction(State),
    /// The sound changes at this moment.
    Sound(Cycles, Sound),
}

/// What happens when the work in hand is done.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Stage {
    /// The screen is cleared for the program.
    StartUp,
    /// The next instruction starts.
    Fetch,
    /// An instruction has its effect.
    Execute(Op, Opcode),
    /// Dxyn begins its wait.
    Wait(Opcode),
    /// Dxyn draws.
    Draw(Opcode),
    /// Fx0A takes its next step.
    Key(Opcode, KeyWait),
}

impl Model {
    /// Runs to the very cycle of the limit, even in mid-instruction.
    pub fn run(&mut self, limit: Limit) -> Result<(), Fault> {
        self.play(&Script::default(), limit, |_| {})
    }

    /// As [`run`](Self::run), with a script's actions done on time. `watch` is told of each
    /// instruction that starts from now up to, but not at, the limit, and of each change of sound.
    #[inline]
    pub fn play(&mut self, script: &Script, limit: Limit, mut watch: impl FnMut(Event)) -> Result<(), Fault> {
        let stop = script.play(self, limit.end(self.cycle()), |model, until| {
            while model.cycle() < until {
                if let Err(fault) = model.advance(until, &mut watch) {
                    return Stop::Observer(fault);
                }
            }
            Stop::Limit
        });
        if let Stop::Observer(fault) = stop { Err(fault) } else { Ok(()) }
    }

    /// Runs until another instruction is about to start, if one is within the limit, and gives the state before it.
    pub fn next_instruction(&mut self, script: &Script, limit: Limit) -> Result<Option<State>, Fault> {
        let stop = script.play(self, limit.end(self.cycle()), |model, until| match model.advance(until, &mut |_| {}) {
            Ok(()) if model.is_starting_instruction() => Stop::Observer(Ok(model.state())),
            Ok(()) => Stop::Limit,
            Err(fault) => Stop::Observer(Err(fault)),
        });
        if let Stop::Observer(result) = stop { result.map(Some) } else { Ok(None) }
    }

    /// Runs one instruction, or the rest of one, with the keys as they are. Returns whether it
    /// ended, which only an Fx0A that still waits has not.
    pub fn step(&mut self) -> Result<bool, Fault> {
        if self.stage == Stage::StartUp {
            self.advance(Cycles::NEVER, &mut |_| {})?;
        }
        self.advance(PATIENCE.end(self.cycle()), &mut |_| {})?;
        // On a slow clock any instruction may outlast our patience.
        if !self.is_starting_instruction() && !self.is_waiting_for_key() {
            self.advance(Cycles::NEVER, &mut |_| {})?;
        }
        Ok(!self.is_waiting_for_key())
    }

    /// Whether the last instruction has just ended, and the next has not begun.
    #[inline]
    pub fn is_starting_instruction(&self) -> bool {
        self.stage == Stage::Fetch && !self.time.is_busy()
    }

    /// Whether it is in the middle of Fx0A.
    pub(crate) fn is_waiting_for_key(&self) -> bool {
        matches!(self.stage, Stage::Key(..))
    }

    pub(super) fn is_clearing(&self) -> bool {
        matches!(self.stage, Stage::Execute(Op::Clear, _))
    }

    /// Runs to the end of an instruction, or to `end` if that is sooner.
    #[inline]
    fn advance(&mut self, end: Cycles, watch: &mut impl FnMut(Event)) -> Result<(), Fault> {
        if self.is_starting_instruction() {
            watch(Event::Instruction(self.state()));
            self.fetch()?;
        }
        loop {
            if self.is_sounding() != self.was_sounding {
                self.was_sounding = self.is_sounding();
                watch(Event::Sound(self.cycle(), self.sound()));
            }
            match self.time.is_busy() {
                true if self.cycle() < end => self.pass_time(end),
                false if self.stage != Stage::Fetch => self.complete_stage(),
                _ => return Ok(()),
            }
        }
    }

    #[inline]
    fn fetch(&mut self) -> Result<(), Fault> {
        let opcode = self.opcode();
        let op = self.decode(opcode).map_err(|kind| Fault { kind, cycle: self.cycle(), pc: self.pc, op: opcode })?;
        self.pc = self.pc.wrapping_add(2);
        let table = self.spec.clock.cycle_table();
        match op {
            Op::Draw => {
                let work = table.map_or(0, |table| table.preparation(self.sprite(opcode)) - table.lateness());
                self.begin(work, Stage::Wait(opcode));
            }
            Op::WaitForKey => {
                let wait = KeyWait { phase: Phase::Scan, key: Key::new(0) };
                self.begin(self.work_before_key_wait(), Stage::Key(opcode, wait));
            }
            _ => self.begin(table.map_or(0, |table| table.acts_after(op)), Stage::Execute(op, opcode)),
        }
        Ok(())
    }

    #[inline]
    fn complete_stage(&mut self) {
        let table = self.spec.clock.cycle_table();
        let (work, next) = match self.stage {
            Stage::Fetch => return,
            Stage::StartUp => (0, Stage::Fetch),
            Stage::Execute(op, opcode) => {
                let count = self.execute(op, opcode);
                (self.cost(op, count) - table.map_or(0, |table| table.acts_after(op)), Stage::Fetch)
            }
            Stage::Wait(opcode) => {
                self.stage = Stage::Draw(opcode);
                if self.has(Value::WaitForDisplay) {
                    self.time.wait_for_display(&self.spec);
                }
                return;
            }
            Stage::Draw(opcode) => {
                let sprite = self.draw(opcode);
                let by_table = table.map(|table| table.lateness() + table.drawing(sprite));
                (by_table.unwrap_or_else(|| self.cost(Op::Draw, 0)), Stage::Fetch)
            }
            Stage::Key(opcode, mut wait) => match self.continue_key_wait(&mut wait) {
                (work, Some(phase)) => (work, Stage::Key(opcode, KeyWait { phase, ..wait })),
                (work, None) => {
                    self.v[opcode.x()] = wait.key.value();
                    (work, Stage::Fetch)
                }
            },
        };
        self.begin(work, next);
    }

    #[inline]
    pub(super) fn begin(&mut self, work: u64, then: Stage) {
        self.time.begin(work);
        self.stage = then;
    }

    /// An instruction's whole cost in cycles, leaving out interrupts and waits.
    #[inline]
    pub(super) fn cost(&mut self, op: Op, count: u8) -> u64 {
        match self.spec.clock {
            Clock::Vip | Clock::Schuemann => schuemann::row(op).total(count),
            Clock::Sommerich => self.time.cycles_of(sommerich::row(op).microseconds(count), 1_000_000),
            Clock::Fixed(rate) => self.time.cycles_of(1, rate.hertz()),
            Clock::Free => 1,
        }
    }
}
