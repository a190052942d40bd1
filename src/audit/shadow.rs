//! Which bits still hold whatever they held at power-on.
//!
//! Beside each byte of RAM and of the registers lies a shadow, which moves as the byte moves. To
//! copy an arbitrary byte does no harm, and programs do it often. It is reliance only when the byte
//! decides a branch, forms an address, is run, or goes out of the machine.
//!
//! This follows the 1802, so it serves machine code and any interpreter alike.

use std::fmt;
use std::ops::{BitOr, Range};

use crate::cdp1802::{Activity, Reg, Registers, State};
use crate::machine::Machine;

/// Where an arbitrary value came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Source {
    Memory(u16),
    Variable(u8),
    Index,
    Timers,
    Register(u8),
    Accumulator,
    Carry,
}

impl fmt::Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Memory(address) => write!(f, "the byte at {address:04X}"),
            Self::Variable(x) => write!(f, "V{x:X}"),
            Self::Index => f.write_str("I"),
            Self::Timers => f.write_str("the delay timer"),
            Self::Register(n) => write!(f, "R{n:X}"),
            Self::Accumulator => f.write_str("D"),
            Self::Carry => f.write_str("DF"),
        }
    }
}

/// How an arbitrary value came to matter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Use {
    Branch,
    Address,
    Opcode,
    Output,
    Picture,
}

/// The arbitrary bits of one byte.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Noise {
    bits: u8,
    source: Source,
}

impl Noise {
    pub(super) const NONE: Self = Self { bits: 0, source: Source::Accumulator };

    pub(super) fn from(source: Source) -> Self {
        Self { bits: 0xFF, source }
    }

    pub(super) fn source(self) -> Option<Source> {
        (self.bits != 0).then_some(self.source)
    }

    fn map(self, change: impl FnOnce(u8) -> u8) -> Self {
        Self { bits: change(self.bits), ..self }
    }

    /// A carry takes doubt upwards from the lowest arbitrary bit.
    fn carried(self) -> Self {
        self.map(|bits| bits | bits.wrapping_neg())
    }

    /// Every bit, if any.
    fn spread(self) -> Self {
        self.map(|bits| if bits == 0 { 0 } else { 0xFF })
    }
}

impl BitOr for Noise {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self { bits: self.bits | other.bits, source: self.source().unwrap_or(other.source) }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Shadow {
    ram: Vec<Noise>,
    /// The high and the low byte of R0 to RF.
    pub(super) r: [[Noise; 2]; 16],
    d: Noise,
    /// In bit 0.
    df: Noise,
    /// The address that D was loaded from, if neither has changed since. A byte less itself is 0, whatever it was.
    d_copies: Option<u16>,
    before: Registers,
}

impl Shadow {
    /// Everything is arbitrary, but for R0, which reset clears.
    pub(super) fn at_power_on(machine: &Machine) -> Self {
        let register = |n: usize| [if n == 0 { Noise::NONE } else { Noise::from(Source::Register(n as u8)) }; 2];
        Self {
            ram: (0..machine.ram().len()).map(|address| Noise::from(Source::Memory(address as u16))).collect(),
            r: std::array::from_fn(register),
            d: Noise::from(Source::Accumulator),
            df: Noise::from(Source::Carry).map(|_| 1),
            ..Self::all_known(machine)
        }
    }

    pub(super) fn all_known(machine: &Machine) -> Self {
        let (ram, before) = (vec![Noise::NONE; machine.ram().len()], *machine.registers());
        Self { ram, r: [[Noise::NONE; 2]; 16], d: Noise::NONE, df: Noise::NONE, d_copies: None, before }
    }

    pub(super) fn load(&mut self, addresses: Range<usize>) {
        self.ram.iter_mut().take(addresses.end).skip(addresses.start).for_each(|noise| *noise = Noise::NONE);
    }

    pub(super) fn get(&self, machine: &Machine, address: u16) -> Noise {
        machine.ram_offset(address).map_or(Noise::NONE, |offset| self.ram[offset])
    }

    pub(super) fn set(&mut self, machine: &Machine, address: u16, noise: Noise) {
        if let Some(offset) = machine.ram_offset(address) {
            self.ram[offset] = noise;
        }
    }

    /// Follows a cycle that has just ended, and says whether it relied on something arbitrary.
    pub(super) fn follow(&mut self, machine: &Machine, activity: &Activity) -> Option<(Source, Use)> {
        let read = activity.read().filter(|_| !machine.is_reset_latched());
        let m = read.map_or(Noise::NONE, |read| self.get(machine, read.address));
        let used = match activity.state() {
            State::Fetch => {
                self.before = *machine.registers();
                relies(self.pointer(self.before.p), Use::Address).or(relies(m, Use::Opcode))
            }
            State::Execute => self.execute(machine, activity, m),
            State::DmaOut => relies(self.pointer(Reg::R0) | m, Use::Picture),
            _ => None,
        };
        if machine.is_reset_latched() {
            self.r[0] = [Noise::NONE; 2];
        }
        used
    }

    fn pointer(&self, n: Reg) -> Noise {
        let [high, low] = self.r[usize::from(n.number())];
        high | low
    }

    fn execute(&mut self, machine: &Machine, activity: &Activity, m: Noise) -> Option<(Source, Use)> {
        let opcode = machine.cpu().opcode();
        let pointer = match opcode {
            0x01..=0x0F | 0x40..=0x5F => self.pointer(Reg::new(opcode)),
            0x61..=0x75 | 0x77 | 0x78 | 0xF0..=0xF5 | 0xF7 => self.pointer(self.before.x),
            0x79 => self.pointer(Reg::R2),
            _ => Noise::NONE,
        };
        let used = match opcode {
            // One bit that is known to be set settles a test for zero.
            0x32 | 0x3A | 0xC2 | 0xC6 | 0xCA | 0xCE if self.before.d & !self.d.bits == 0 => relies(self.d, Use::Branch),
            0x33 | 0x3B | 0xC3 | 0xC7 | 0xCB | 0xCF => relies(self.df, Use::Branch),
            // The keypad's latch has four bits, and ports 1, 4 and 5 take no data.
            0x62 => relies(m.map(|bits| bits & 0xF), Use::Output),
            0x63 => relies(m, Use::Output),
            0x70 | 0x71 => relies(m, Use::Branch),
            _ => None,
        };
        if let Some(write) = activity.write() {
            let stores_d = matches!(opcode, 0x50..=0x5F | 0x73);
            self.set(machine, write.address, if stores_d { self.d } else { Noise::NONE });
            self.d_copies = stores_d.then_some(write.address);
        }
        self.move_data(opcode, activity, m);
        relies(pointer, Use::Address).or(used)
    }

    fn move_data(&mut self, opcode: u8, activity: &Activity, m: Noise) {
        let (n, read) = (usize::from(opcode & 0xF), activity.read());
        let address = read.map(|read| read.address);
        match opcode {
            0x01..=0x0F | 0x40..=0x4F | 0x72 | 0xF0 | 0xF8 => (self.d, self.d_copies) = (m, address),
            0x68..=0x6F => (self.d, self.d_copies) = (Noise::NONE, None),
            0x80..=0x8F => (self.d, self.d_copies) = (self.r[n][1], None),
            0x90..=0x9F => (self.d, self.d_copies) = (self.r[n][0], None),
            0xA0..=0xAF => self.r[n][1] = self.d,
            0xB0..=0xBF => self.r[n][0] = self.d,
            0x74..=0x77 | 0x7C..=0x7F | 0xF1..=0xF7 | 0xF9..=0xFF => {
                let is_itself = self.d_copies.take().is_some_and(|copied| Some(copied) == address);
                self.calculate(opcode, m, read.map_or(0, |read| read.byte), is_itself);
            }
            _ => {}
        }
    }

    /// The ALU. Row 7 is row F with DF as an input, and bit 3 of the opcode only says where the operand is.
    fn calculate(&mut self, opcode: u8, m: Noise, operand: u8, is_itself: bool) {
        let (d, value) = (self.d, self.before.d);
        let carry = if opcode >> 4 == 7 { self.df } else { Noise::NONE };
        let both = if is_itself && matches!(opcode & 7, 3 | 5 | 7) { Noise::NONE } else { d | m };
        (self.d, self.df) = match opcode & 7 {
            1 => (both.map(|bits| bits & (!value | d.bits) & (!operand | m.bits)), self.df),
            2 => (both.map(|bits| bits & (value | d.bits) & (operand | m.bits)), self.df),
            3 => (both, self.df),
            6 if opcode & 8 == 0 => (d.map(|bits| bits >> 1) | carry.map(|bit| bit << 7), d.map(|bits| bits & 1)),
            6 => (d.map(|bits| bits << 1) | carry, d.map(|bits| bits >> 7)),
            _ => ((both | carry).carried(), (both | carry).spread().map(|bits| bits & 1)),
        };
    }
}

fn relies(noise: Noise, how: Use) -> Option<(Source, Use)> {
    noise.source().map(|source| (source, how))
}
