//! Runs one instruction on the machine, or on a model, and tells how it went.

use cosmac_vip::cdp1802::State as CpuState;
use cosmac_vip::chip8::{self, State};
use cosmac_vip::firmware::Firmware;
use cosmac_vip::machine::{Config, Cycles, Key, Limit, Pad};
use cosmac_vip::model::{Model, Spec};
use cosmac_vip::session::{Action, Session};

use crate::support::chip8;

pub const FRAME: u64 = 3668;
/// The frame cycle at which the interrupt is acknowledged.
pub const INTERRUPT_AT: u64 = 1094;
/// Its length while no timer runs.
pub const INTERRUPT: u64 = 1832;
/// The moments in a frame at which an instruction can start, while no timer runs.
pub const PHASES: u16 = 918;

/// Fifteen rows with every pixel lit, and after them fifteen with only the leftmost, and only the rightmost.
pub const SPRITES: u16 = 0x380;
/// The end of a run of two-cycle 1802 instructions that do nothing.
const SLED_END: u16 = 0x800;
const PATIENCE: Limit = Limit::Frames(40);

/// A machine that is about to start the last instruction of some code.
#[derive(Clone)]
pub struct Rig {
    pub session: Session,
}

impl Rig {
    pub fn new(firmware: &Firmware, code: &[u16]) -> Self {
        let mut session = Session::boot(&chip8(code), firmware, Config::default()).unwrap();
        let sprites = (SPRITES..).zip([[0xFF; 15], [0x80; 15], [0x01; 15]].into_iter().flatten());
        let sled = (SLED_END - PHASES..SLED_END).map(|address| (address, 0xE2)).chain([(SLED_END, 0xD4)]);
        for (address, byte) in sprites.chain(sled) {
            session.machine_mut().poke(address, byte);
        }
        for _ in code {
            session.next_instruction(PATIENCE).unwrap();
        }
        Self { session }
    }

    /// A rig for each moment of a frame at which `opcode` can start, after `setup`.
    pub fn at_each_phase(firmware: &Firmware, setup: &[u16], opcode: u16) -> impl Iterator<Item = Self> {
        (0..PHASES).map(move |delay| Self::new(firmware, &[setup, &[SLED_END - delay, opcode]].concat()))
    }

    /// Has a key down from and until so many cycles into the instruction.
    pub fn holding(mut self, key: u8, from: u64, until: u64) -> Self {
        let now = self.session.machine().cycle();
        self.session.script_mut().add(now + Cycles(from), Action::Down(Pad::Main, Key::new(key)));
        self.session.script_mut().add(now + Cycles(until), Action::Up(Pad::Main, Key::new(key)));
        self
    }

    pub fn before(&self) -> State {
        State::of(self.session.machine())
    }

    pub fn start(&self) -> u64 {
        self.before().cycle.0
    }

    pub fn after(&self) -> State {
        self.session.clone().next_instruction(PATIENCE).unwrap()
    }

    pub fn end(&self) -> u64 {
        self.after().cycle.0
    }

    /// From its start to its end, with whatever interrupts fall between.
    pub fn cycles(&self) -> u64 {
        self.end() - self.start()
    }

    /// What a named model makes of the same instruction.
    pub fn predicted_by(&self, name: &str) -> State {
        let mut model = Model::new(spec(name), &chip8(&[0])).unwrap();
        model.copy_machine(self.session.machine());
        model.next_instruction(self.session.script(), PATIENCE).unwrap().unwrap()
    }

    /// The cycles of the instruction that the processor spends in this state.
    pub fn cycles_in(&self, state: CpuState) -> Vec<u64> {
        let (mut session, mut cycles) = (self.session.clone(), Vec::new());
        loop {
            if session.machine().cpu().state() == state {
                cycles.push(session.machine().cycle().0);
            }
            session.run(Limit::Cycles(Cycles(1)), &mut ());
            if chip8::is_starting_instruction(session.machine()) {
                return cycles;
            }
        }
    }
}

pub fn spec(name: &str) -> Spec {
    name.parse().unwrap()
}

/// A model with this code in it, after so many instructions.
pub fn model_after(spec: Spec, code: &[u16], steps: usize) -> Model {
    let mut model = Model::new(spec, &chip8(code)).unwrap();
    (0..steps).for_each(|_| assert_eq!(model.step(), Ok(true)));
    model
}

/// Schümann's formula, with the bracket that it lacks.
pub fn next_mark(cycle: u64) -> u64 {
    ((cycle + 2572) / FRAME) * FRAME + 1096
}

/// When work that starts at `now` ends, if no timer runs.
pub fn end_of_work(mut now: u64, mut work: u64) -> u64 {
    // The display is off in the first frame.
    while let mark = next_mark(now).max(FRAME + 1096)
        && now + work >= mark
    {
        (now, work) = (mark + INTERRUPT, now + work - mark);
    }
    now + work
}

/// When a Dxyn ends that works, waits for an interrupt, and works again.
pub fn end_of_sprite(start: u64, before: u64, after: u64) -> u64 {
    let ready = end_of_work(start, before);
    next_mark(ready) - 2 + INTERRUPT + after
}
