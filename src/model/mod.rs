//! High-level CHIP-8: the kind of emulator that everyone else writes, to compare the machine with.
//!
//! A [`Model`] interprets CHIP-8 directly, and shares no execution code with the machine. Its
//! [`Spec`] holds the [`Quirks`] that say what instructions do, and the [`Clock`] that says how
//! long they take. Whatever the clock, time is counted in the VIP's machine cycles.
//!
//! ```
//! use cosmac_vip::model::{Model, Spec};
//! use cosmac_vip::program::{Kind, Program};
//!
//! // V1 = 4, then SHR V0, V1.
//! let program = Program::new(Kind::Chip8, &[0x61, 0x04, 0x80, 0x16])?;
//! for (spec, v0) in [(Spec::VIP_STRICT, 2), (Spec::VIP_STRICT.with("shift=vx".parse()?), 0)] {
//!     let mut model = Model::new(spec, &program)?;
//!     model.step()?;
//!     model.step()?;
//!     assert_eq!(model.state().v[0], v0);
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod clock;
mod error;
mod execute;
mod key_wait;
mod memory;
mod quirks;
mod run;
mod spec;
pub(crate) mod tables;
mod timeline;

pub use clock::{Clock, ParseClockError, Rate};
pub use error::{Fault, FaultKind, LoadError};
pub use quirks::{ParseQuirkError, Quirk, Quirks, Setting};
pub use run::Event;
pub use spec::{ParseSpecError, Spec};

use crate::chip8::{self, Opcode, State};
use crate::machine::{Cycles, Frame, Keys, Machine, Pad, Sound};
use crate::program::{Kind, Program};
use crate::random::Random;
use crate::session::{Action, Target};
use memory::Memory;
use run::Stage;
use timeline::Timeline;

/// A high-level CHIP-8 interpreter with a program in it. It is plain data.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Model {
    spec: Spec,
    /// Where the program starts.
    entry: u16,
    pc: u16,
    v: [u8; 16],
    i: u16,
    dt: u8,
    st: u8,
    stack: Vec<u16>,
    memory: Memory,
    screen: [u64; 32],
    keys: Keys,
    random: Random,
    next_random: Option<u8>,
    time: Timeline,
    stage: Stage,
    /// The screen as the last interrupt showed it.
    shown: [u64; 32],
    /// The tone as the last interrupt left it.
    q: bool,
    /// The tone as it was last reported.
    was_sounding: bool,
}

impl Model {
    /// A model at cycle 0, with its registers and the rest of its memory zeroed.
    ///
    /// A program at the usual 0200 goes wherever the `load` quirk says. One that is at a higher
    /// address of its own stays there, and gets a jump to it, as on the machine.
    pub fn new(spec: Spec, program: &Program) -> Result<Self, LoadError> {
        if program.kind() != Kind::Chip8 {
            return Err(LoadError::NotChip8(program.kind()));
        }
        let (usual, load) = (Kind::Chip8.origin(), spec.quirks.load_address());
        let address = if program.address() == usual { load } else { program.address() };
        let (first, end) = (usize::from(address), usize::from(address) + program.bytes().len());
        let mut memory = Memory::new(spec.quirks.font_address());
        let room = memory.ram.get_mut(first..end).ok_or(LoadError::TooLarge { first, last: end - 1 })?;
        room.copy_from_slice(program.bytes());
        let has_jump = load + 2 <= address;
        if has_jump {
            memory.ram[load.into()..][..2].copy_from_slice(&(0x1000 | address).to_be_bytes());
        }
        let entry = if has_jump { load } else { address.max(usual.min(load)) };
        let mut model = Self {
            spec,
            entry,
            pc: entry,
            v: [0; 16],
            i: 0,
            dt: 0,
            st: 0,
            stack: Vec::new(),
            memory,
            screen: [0; 32],
            keys: Keys::NONE,
            random: Random::new(0),
            next_random: None,
            time: Timeline::new(&spec, Cycles(0), Cycles(0)),
            stage: Stage::Fetch,
            shown: [0; 32],
            q: false,
            was_sounding: false,
        };
        model.reset();
        Ok(model)
    }

    /// Starts the program again. As on a VIP, memory and the registers survive, and [`cycle`](Self::cycle) counts on.
    pub fn reset(&mut self) {
        self.pc = self.entry;
        self.stack.clear();
        (self.screen, self.shown, self.q) = ([0; 32], [0; 32], false);
        self.time = Timeline::new(&self.spec, self.cycle(), self.cycle());
        if self.spec.clock.has_interrupt() {
            self.begin(tables::schuemann::START_UP, Stage::StartUp);
        } else {
            self.begin(0, Stage::Fetch);
        }
    }

    /// What it is a model of.
    pub fn spec(&self) -> &Spec {
        &self.spec
    }

    /// The present moment.
    #[inline]
    pub fn cycle(&self) -> Cycles {
        self.time.now
    }

    /// The registers. They are a row of a trace when [`is_starting_instruction`](Self::is_starting_instruction),
    /// and in between show work in progress.
    #[inline]
    pub fn state(&self) -> State {
        let Self { pc, v, i, dt, st, .. } = *self;
        let depth = self.stack.len().try_into().unwrap_or(u8::MAX);
        State { cycle: self.cycle(), pc, op: self.opcode(), v, i, dt, st, depth }
    }

    /// Drops any work in hand, and is about to start the instruction at `state.pc` at `state.cycle`.
    /// `op` and `depth` are not used: they follow from the memory and the call stack.
    pub fn set_state(&mut self, state: &State) {
        State { pc: self.pc, v: self.v, i: self.i, dt: self.dt, st: self.st, .. } = *state;
        if state.cycle != self.cycle() || !self.is_starting_instruction() {
            self.time = self.time.moved_to(&self.spec, state.cycle);
            self.stage = Stage::Fetch;
        }
    }

    /// Takes over the registers, call stack, screen, keys and tone of a machine that is starting a
    /// CHIP-8 instruction, and its memory from 0200 up. Below that is the model's own font.
    pub fn copy_machine(&mut self, machine: &Machine) {
        self.set_state(&State::of(machine));
        self.set_call_stack(&chip8::call_stack(machine));
        (self.screen, self.keys, self.q) = (chip8::screen(machine), machine.keys(Pad::Main), machine.sound().q);
        let program_memory = machine.ram().iter().zip(self.memory.ram.iter_mut()).skip(Kind::Chip8.origin().into());
        program_memory.for_each(|(theirs, ours)| *ours = *theirs);
    }

    /// The return addresses, innermost first.
    pub fn call_stack(&self) -> Vec<u16> {
        self.stack.iter().rev().copied().collect()
    }

    /// Replaces the return addresses, which are given innermost first.
    pub fn set_call_stack(&mut self, addresses: &[u16]) {
        self.stack = addresses.iter().rev().copied().collect();
    }

    /// The 4K of memory. The stack, the registers and the screen are not in it.
    pub fn ram(&self) -> &[u8] {
        &self.memory.ram[..]
    }

    /// The memory, to change.
    pub fn ram_mut(&mut self) -> &mut [u8] {
        &mut self.memory.ram[..]
    }

    /// The byte that an instruction would read at an address.
    pub fn peek(&self, address: u16) -> u8 {
        self.memory.read(address)
    }

    /// Writes a byte as an instruction would.
    pub fn poke(&mut self, address: u16, byte: u8) {
        self.memory.write(address, byte);
    }

    /// The screen as it is now. Bit 63 of a row is its leftmost pixel.
    pub fn screen(&self) -> &[u64; 32] {
        &self.screen
    }

    /// The screen, to change.
    pub fn screen_mut(&mut self) -> &mut [u64; 32] {
        &mut self.screen
    }

    /// The picture: the screen as the last interrupt showed it or, on a clock without one, as it is now.
    pub fn frame(&self) -> Frame {
        Frame::from_rows(if self.spec.clock.has_interrupt() { &self.shown } else { &self.screen })
    }

    /// The keys that are down. A model has only the main pad.
    pub fn keys(&self) -> Keys {
        self.keys
    }

    /// Holds these keys down, and no others.
    pub fn set_keys(&mut self, keys: Keys) {
        self.keys = keys;
    }

    /// What drives the loudspeaker now.
    pub fn sound(&self) -> Sound {
        Sound::tone(self.is_sounding())
    }

    /// Starts another sequence for Cxnn. A new model's seed is 0.
    pub fn seed(&mut self, seed: u64) {
        self.random = Random::new(seed);
    }

    /// Has the next Cxnn take this byte, before its mask.
    pub fn set_next_random(&mut self, byte: u8) {
        self.next_random = Some(byte);
    }

    #[inline]
    fn is_sounding(&self) -> bool {
        if self.spec.clock.has_interrupt() { self.q } else { self.st > 0 }
    }

    #[inline]
    fn opcode(&self) -> Opcode {
        Opcode(u16::from_be_bytes([self.memory.read(self.pc), self.memory.read(self.pc.wrapping_add(1))]))
    }

    #[inline]
    fn has(&self, value: quirks::Value) -> bool {
        self.spec.quirks.has(value)
    }
}

impl Target for Model {
    #[inline]
    fn cycle(&self) -> Cycles {
        self.cycle()
    }

    fn apply(&mut self, action: Action) {
        match action {
            Action::Down(Pad::Main, key) => self.keys = self.keys.with(key, true),
            Action::Up(Pad::Main, key) => self.keys = self.keys.with(key, false),
            Action::Down(Pad::Second, _) | Action::Up(Pad::Second, _) => {}
            Action::Reset => self.reset(),
            Action::Poke(address, byte) => self.poke(address, byte),
        }
    }
}
