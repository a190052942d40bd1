//! The programmer's view of the chip.

use std::ops::{Index, IndexMut};

/// The number of one of the sixteen scratchpad registers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Reg(u8);

impl Reg {
    /// The DMA pointer, and the program counter after reset.
    pub const R0: Self = Self(0);
    /// The program counter of the interrupt handler.
    pub const R1: Self = Self(1);
    /// The data pointer of the interrupt handler.
    pub const R2: Self = Self(2);

    /// The register that the low four bits name.
    #[inline]
    pub const fn new(nibble: u8) -> Self {
        Self(nibble & 0xF)
    }

    /// 0 to 15.
    #[inline]
    pub const fn number(self) -> u8 {
        self.0
    }

    /// The mask changes nothing, but lets the compiler drop the bounds check.
    #[inline]
    pub(super) fn index(self) -> usize {
        usize::from(self.0) & 0xF
    }
}

/// The registers, by the data sheet's names. Index it with a [`Reg`] for R0 to RF.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Registers {
    /// The scratchpad, R0 to RF.
    pub r: [u16; 16],
    /// The accumulator.
    pub d: u8,
    /// Carry; after a subtraction, *no* borrow.
    pub df: bool,
    /// Names the program counter.
    pub p: Reg,
    /// Names the data pointer.
    pub x: Reg,
    /// X and P as they were before an interrupt or `MARK`, with X in the high nibble.
    pub t: u8,
    /// Interrupts are enabled.
    pub ie: bool,
    /// The output flip-flop.
    pub q: bool,
}

impl Registers {
    /// R(P).
    #[inline]
    pub fn pc(&self) -> u16 {
        self[self.p]
    }
}

impl Default for Registers {
    fn default() -> Self {
        Self { r: [0; 16], d: 0, df: false, p: Reg::R0, x: Reg::R0, t: 0, ie: true, q: false }
    }
}

impl Index<Reg> for Registers {
    type Output = u16;

    #[inline]
    fn index(&self, n: Reg) -> &u16 {
        &self.r[n.index()]
    }
}

impl IndexMut<Reg> for Registers {
    #[inline]
    fn index_mut(&mut self, n: Reg) -> &mut u16 {
        &mut self.r[n.index()]
    }
}
