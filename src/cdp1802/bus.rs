//! The pins of the chip.

/// What an undriven data bus reads as.
const OPEN_BUS: u8 = 0xFF;

/// The value on the three N lines during `INP` or `OUT`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Port(u8);

impl Port {
    /// The port that the low three bits name.
    #[inline]
    pub const fn new(bits: u8) -> Self {
        Self(bits & 7)
    }

    /// 1 to 7, or 0 for the undefined opcode 68, which selects no device.
    #[inline]
    pub const fn number(self) -> u8 {
        self.0
    }
}

/// The four inputs that a short branch can test.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flag {
    /// Tested by `B1` and `BN1`.
    Ef1,
    /// Tested by `B2` and `BN2`.
    Ef2,
    /// Tested by `B3` and `BN3`.
    Ef3,
    /// Tested by `B4` and `BN4`.
    Ef4,
}

/// The three request lines, in order of priority.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Requests {
    /// A device has a byte for memory.
    pub dma_in: bool,
    /// A device wants a byte from memory.
    pub dma_out: bool,
    /// A device wants the interrupt handler run.
    pub interrupt: bool,
}

/// What the CPU is wired to. Only memory is required: the rest defaults to nothing connected.
pub trait Bus {
    /// Reads memory.
    fn read(&mut self, address: u16) -> u8;

    /// Writes memory.
    fn write(&mut self, address: u16, byte: u8);

    /// Answers `INP`.
    fn input(&mut self, _port: Port) -> u8 {
        OPEN_BUS
    }

    /// Takes the byte of `OUT`.
    fn output(&mut self, _port: Port, _byte: u8) {}

    /// Whether a flag is true, which on the chip is a low pin.
    fn flag(&mut self, _flag: Flag) -> bool {
        false
    }

    /// The request lines at the end of this cycle.
    fn requests(&self) -> Requests {
        Requests::default()
    }

    /// Gives the byte of a DMA-in cycle.
    fn dma_in(&mut self) -> u8 {
        OPEN_BUS
    }

    /// Takes the byte of a DMA-out cycle, and the address that it came from.
    fn dma_out(&mut self, _address: u16, _byte: u8) {}
}

/// 64K of RAM and no devices: the least that runs 1802 code.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FlatRam(Vec<u8>);

impl FlatRam {
    /// Zeroed RAM with the first 64K of `image` at address 0.
    pub fn new(image: &[u8]) -> Self {
        let mut bytes = image.to_vec();
        bytes.resize(0x1_0000, 0);
        Self(bytes)
    }
}

impl Bus for FlatRam {
    fn read(&mut self, address: u16) -> u8 {
        self.0[usize::from(address)]
    }

    fn write(&mut self, address: u16, byte: u8) {
        self.0[usize::from(address)] = byte;
    }
}
