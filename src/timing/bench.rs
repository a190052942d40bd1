//! A machine with its interpreter started, on which single instructions are set up and timed.
//!
//! The interpreter is a black box here: registers are set by running CHIP-8, and time is told
//! from the processor's state, as a logic analyser would tell it.

use std::ops::Range;

use super::MeasureError;
use crate::cdp1802::{Reg, State as CpuState};
use crate::chip8::{self, NextInstruction};
use crate::firmware::Firmware;
use crate::machine::{Config, Cycles, Key, Keys, Limit, Machine, Pad, Stop};
use crate::program::{Kind, Program};
use crate::session::{Action, Script, Session};

/// No instruction that is given what it waits for takes as long as this.
pub(super) const PATIENCE: Limit = Limit::Frames(30);

// What the bench keeps in memory, from the program's address. Only a far call needs more than 1K leaves free.
const ROUTINE: u16 = 0x70;
const SPIN: u16 = 0x72;
const SPRITE: u16 = 0x80;
const SCRATCH: u16 = 0x90;
const NEXT_PAGE: u16 = 0x100;

/// The cycles of the routine that 0nnn is given: one `SEP R4`.
pub(super) const ROUTINE_CYCLES: u64 = 2;

pub(super) struct Bench {
    /// About to start the program's first instruction.
    machine: Machine,
    origin: u16,
}

/// A key that is down for part of an instruction, in cycles from its start.
#[derive(Clone, Debug, Default)]
pub(super) struct Touch {
    pub(super) key: Key,
    pub(super) during: Range<u64>,
}

impl Touch {
    pub(super) fn script(&self, start: Cycles) -> Script {
        let mut script = Script::default();
        script.add(start + Cycles(self.during.start), Action::Down(Pad::Main, self.key));
        script.add(start + Cycles(self.during.end), Action::Up(Pad::Main, self.key));
        script
    }
}

/// Where a stretch of time went.
#[derive(Clone, Debug, Default)]
pub(super) struct Lap {
    /// The cycles spent neither in an interrupt nor idle.
    pub(super) work: u64,
    /// The work before the processor first idled, if it did.
    pub(super) work_before_idle: Option<u64>,
    /// The work since the last interrupt returned.
    pub(super) work_since_interrupt: u64,
    /// Each interrupt, from its acknowledgement to its return.
    pub(super) interrupts: Vec<Range<u64>>,
}

impl Bench {
    pub(super) fn new(firmware: &Firmware, config: Config) -> Result<Self, MeasureError> {
        // A longer interpreter, such as CHIP-8X, leaves less room for the program.
        let is_long = firmware.interpreter().len() > Kind::Chip8.origin().into();
        for kind in is_long.then_some(Kind::Chip8x).into_iter().chain([Kind::Chip8]) {
            let origin = kind.origin();
            let Ok(program) = Program::new(kind, &(0x1000 | origin).to_be_bytes()) else { continue };
            let mut machine = Session::boot(&program, firmware, config)?.machine;
            if run_to(&mut machine, origin) {
                let mut bench = Self { machine, origin };
                write(&mut bench.machine, origin + ROUTINE, [0xD4]);
                write(&mut bench.machine, origin + SPIN, [0x30, (origin + SPIN) as u8]);
                write(&mut bench.machine, origin + SPRITE, [0xFF; 15]);
                return Ok(bench);
            }
        }
        Err(MeasureError::NeverStarts)
    }

    /// When the program's first instruction starts.
    pub(super) fn start_up(&self) -> u64 {
        self.machine.cycle().0
    }

    /// The address of the first instruction.
    pub(super) fn origin(&self) -> u16 {
        self.origin
    }

    /// The address of machine code that returns at once.
    pub(super) fn routine(&self) -> u16 {
        self.origin + ROUTINE
    }

    /// The address of fifteen rows with every pixel lit.
    pub(super) fn sprite(&self) -> u16 {
        self.origin + SPRITE
    }

    /// The address of sixteen bytes that may be written.
    pub(super) fn scratch(&self) -> u16 {
        self.origin + SCRATCH
    }

    /// An address in another page, which holds a call of the second instruction.
    pub(super) fn far_call(&self) -> u16 {
        self.origin + NEXT_PAGE
    }

    /// A machine that has run all of this code but the last instruction, and is about to start that.
    pub(super) fn set_up(&self, code: &[u16]) -> Option<Machine> {
        let mut machine = self.machine.clone();
        write(&mut machine, self.origin, code.iter().flat_map(|opcode| opcode.to_be_bytes()));
        // With 1K that page is the screen, which must otherwise stay blank.
        if code.contains(&(0x1000 | self.far_call())) {
            write(&mut machine, self.far_call(), (0x2002 | self.origin).to_be_bytes());
        }
        let last = self.origin + 2 * (code.len() as u16 - 1);
        (last == self.origin || run_to(&mut machine, last)).then_some(machine)
    }

    /// The same machine, held back to start its instruction at each moment of a frame at which one can start.
    pub(super) fn at_each_phase(&self, mut machine: Machine) -> impl Iterator<Item = Machine> + use<> {
        const SPINNER: Reg = Reg::new(3);
        let before = *machine.registers();
        let registers = machine.registers_mut();
        (registers.p, registers[SPINNER]) = (SPINNER, self.origin + SPIN);
        (0..Cycles::FRAME.0).filter_map(move |_| {
            machine.step();
            let has_spun =
                machine.ended_instruction() && machine.registers().p == SPINNER && machine.cpu().opcode() == 0x30;
            has_spun.then(|| {
                let mut released = machine.clone();
                let registers = released.registers_mut();
                (registers.p, registers[SPINNER]) = (before.p, before[SPINNER]);
                released
            })
        })
    }
}

fn write(machine: &mut Machine, address: u16, bytes: impl IntoIterator<Item = u8>) {
    for (address, byte) in (address..).zip(bytes) {
        machine.poke(address, byte);
    }
}

fn run_to(machine: &mut Machine, pc: u16) -> bool {
    let end = Limit::Until(PATIENCE.end(machine.cycle()));
    while let Stop::Observer(state) = machine.run(end, &mut NextInstruction) {
        if state.pc == pc {
            return true;
        }
    }
    false
}

impl Lap {
    /// Times the instruction that a machine is about to start, unless it never ends.
    pub(super) fn of_instruction(machine: Machine, touch: &Touch) -> Option<Self> {
        Self::until(machine, touch, |machine, _| chip8::is_starting_instruction(machine))
    }

    /// Times a machine up to the return of its second interrupt, if it has one.
    pub(super) fn of_two_interrupts(machine: Machine) -> Option<Self> {
        Self::until(machine, &Touch::default(), |_, lap| lap.interrupts.len() == 2)
    }

    fn until(mut machine: Machine, touch: &Touch, is_done: impl Fn(&Machine, &Self) -> bool) -> Option<Self> {
        let (mut lap, mut interrupted_at) = (Self::default(), None);
        for elapsed in 0..PATIENCE.end(Cycles(0)).0 {
            machine.set_keys(Pad::Main, Keys::NONE.with(touch.key, touch.during.contains(&elapsed)));
            let now = machine.cycle().0;
            match (machine.step()?.state(), interrupted_at) {
                (CpuState::Interrupt, _) => interrupted_at = Some(now),
                (_, Some(start)) if machine.registers().ie => {
                    lap.interrupts.push(start..now + 1);
                    (interrupted_at, lap.work_since_interrupt) = (None, 0);
                }
                (_, Some(_)) => {}
                (CpuState::Idle, None) => _ = lap.work_before_idle.get_or_insert(lap.work),
                (_, None) => (lap.work, lap.work_since_interrupt) = (lap.work + 1, lap.work_since_interrupt + 1),
            }
            if is_done(&machine, &lap) {
                return Some(lap);
            }
        }
        None
    }
}
