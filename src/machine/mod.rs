//! The COSMAC VIP board: a CDP1802, a CDP1861, memory, a keypad, a tone and a cassette interface.
//!
//! A [`Machine`] is plain data, and knows nothing of what is loaded into it. [`Machine::step`] is
//! the definition of how it runs; [`Machine::run`] gets to the same place much faster.

pub(crate) mod cassette;
pub(crate) mod cdp1861;
mod config;
pub(crate) mod devices;
pub(crate) mod frame;
mod hurry;
pub(crate) mod keypad;
mod memory;
mod observer;
mod rerun;
mod run;
mod sprint;
mod time;
pub(crate) mod vp590;

pub use cassette::{Recording, TapeStatus};
pub use cdp1861::Beam;
pub use config::{Board, Boards, Config, ConfigError, PowerOn, RamSize, Rom};
pub use frame::{Colour, Frame};
pub use keypad::{Key, Keys, Pad};
pub use observer::{Attention, Observer, Sound, Stop};
pub use time::{Cycles, Limit};

use crate::cdp1802::{Cdp1802, Registers};
use crate::random::Random;
use cassette::Cassette;
use cdp1861::Cdp1861;
use devices::Devices;
use memory::Memory;
use rerun::Reruns;
use vp590::Vp590;

/// A whole VIP.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Machine {
    pub(crate) cpu: Cdp1802,
    pub(crate) memory: Memory,
    pub(crate) devices: Devices,
    /// The RUN switch is up.
    pub(crate) is_running: bool,
    pub(crate) ended_instruction: bool,
    reruns: Reruns,
}

impl Machine {
    /// Powers a machine on and raises RUN. Cycle 0 is its first fetch.
    pub fn new(config: Config, rom: &Rom) -> Self {
        let mut noise = match config.power_on {
            PowerOn::Zero => None,
            PowerOn::Random(seed) => Some(Random::new(seed)),
        };
        let mut byte = move || noise.as_mut().map_or(0, Random::byte);

        let mut memory = Memory::new(config.ram, rom);
        memory.fill_ram(|ram| ram.fill_with(&mut byte));
        let r = std::array::from_fn(|_| u16::from_be_bytes([byte(), byte()]));
        let registers = Registers { r, d: byte(), df: byte() & 1 != 0, t: byte(), ..Registers::default() };
        let colour_board = || Box::new(Vp590::new(std::array::from_fn(|_| Colour::new(byte()))));
        let devices = Devices {
            config,
            now: Cycles(0),
            video: Cdp1861::AFTER_RESET,
            keypads: Default::default(),
            output_latch: 0,
            colour: config.boards.has(Board::Colour).then(colour_board),
            cassette: None,
            frame: Frame::default(),
        };
        let (cpu, reruns) = (Cdp1802::new(registers), Reruns::default());
        let mut machine = Self { cpu, memory, devices, is_running: true, ended_instruction: false, reruns };
        machine.reset();
        machine
    }

    /// Flips RUN down and up again. RAM and most registers survive, and [`cycle`](Self::cycle) counts on.
    pub fn reset(&mut self) {
        self.cpu.reset();
        self.memory.reset_latch = true;
        (self.is_running, self.ended_instruction) = (true, false);
        let devices = &mut self.devices;
        devices.video = Cdp1861::AFTER_RESET;
        devices.output_latch = 0;
        if let Some(board) = &mut devices.colour {
            board.reset();
        }
        if let Some(tape) = &mut devices.cassette {
            tape.pause(devices.now);
        }
        devices.complete_frame();
    }

    /// Sets the RUN switch. Down holds the machine in reset, while time passes.
    pub fn set_run(&mut self, up: bool) {
        if !up {
            self.reset();
        }
        self.is_running = up;
    }

    /// Whether the RUN switch is up.
    pub fn is_running(&self) -> bool {
        self.is_running
    }

    /// How the machine was built.
    pub fn config(&self) -> Config {
        self.devices.config
    }

    /// The number of the coming cycle, counted from the first fetch after power-on.
    #[inline]
    pub fn cycle(&self) -> Cycles {
        self.devices.now
    }

    /// The processor.
    #[inline]
    pub fn cpu(&self) -> &Cdp1802 {
        &self.cpu
    }

    /// Whether the last cycle ended an instruction, or began an `IDL`.
    #[inline]
    pub fn ended_instruction(&self) -> bool {
        self.ended_instruction
    }

    /// The processor's registers.
    #[inline]
    pub fn registers(&self) -> &Registers {
        &self.cpu.registers
    }

    /// The processor's registers, to change.
    pub fn registers_mut(&mut self) -> &mut Registers {
        &mut self.cpu.registers
    }

    /// All the RAM that is fitted.
    pub fn ram(&self) -> &[u8] {
        self.memory.ram()
    }

    /// The ROM's image.
    pub fn rom(&self) -> &[u8] {
        self.memory.rom()
    }

    /// The byte at an address, through mirrors and gaps, as if the reset latch were released.
    #[inline]
    pub fn peek(&self, address: u16) -> u8 {
        self.memory.map()[usize::from(address)]
    }

    /// The byte that the CPU would read now: as [`peek`](Self::peek), but from the ROM while the reset latch is set.
    #[inline]
    pub fn read(&self, address: u16) -> u8 {
        self.memory.read(address)
    }

    /// Writes a byte to RAM. Returns whether there is RAM at that address.
    pub fn poke(&mut self, address: u16, byte: u8) -> bool {
        self.memory.write(address, byte)
    }

    /// Where in [`ram`](Self::ram) an address lands, if it does.
    pub fn ram_offset(&self, address: u16) -> Option<usize> {
        self.memory.ram_offset(address)
    }

    /// Whether the reset latch still puts the ROM at every address.
    pub fn is_reset_latched(&self) -> bool {
        self.memory.reset_latch
    }

    /// The keys that are down on a pad.
    pub fn keys(&self, pad: Pad) -> Keys {
        self.devices.keypads.down[pad as usize]
    }

    /// Holds these keys down, and no others.
    pub fn set_keys(&mut self, pad: Pad, keys: Keys) {
        self.devices.keypads.down[pad as usize] = keys;
    }

    /// The last complete picture.
    pub fn frame(&self) -> &Frame {
        &self.devices.frame
    }

    /// Where the beam is in the coming cycle.
    pub fn beam(&self) -> Beam {
        self.devices.video.beam()
    }

    /// Whether the CDP1861 is switched on.
    pub fn is_display_on(&self) -> bool {
        self.devices.video.is_on
    }

    /// What drives the loudspeaker now.
    pub fn sound(&self) -> Sound {
        /// The VP-595's own oscillator, after the CDP1863's fixed division by 16.
        const VP595_HZ: f32 = 440_560.0 / 16.0;
        let divider = match self.devices.output_latch {
            0 => 0x80,
            n => n,
        };
        let pitch = self.config().boards.has(Board::Sound).then(|| VP595_HZ / (f32::from(divider) + 1.0));
        Sound { q: self.registers().q, pitch }
    }

    /// What [`sound`](Self::sound) is made from, which is quicker to compare.
    #[inline]
    pub(crate) fn sound_inputs(&self) -> (bool, u8) {
        (self.registers().q, self.devices.output_latch)
    }

    /// Puts a rewound tape in the recorder. It plays from the moment that the program tests EF2, until reset.
    pub fn insert_tape(&mut self, recording: Recording) {
        self.devices.cassette = Some(Cassette { recording, played: Cycles(0), playing_since: None });
    }

    /// How the tape stands, if there is one.
    pub fn tape(&self) -> Option<TapeStatus> {
        let (tape, now) = (self.devices.cassette.as_ref()?, self.cycle());
        let length = tape.recording.length();
        let position = tape.position(now).min(length);
        let is_playing = tape.playing_since.is_some() && position < length;
        Some(TapeStatus { position, length, is_playing, level: tape.level(now) })
    }
}
