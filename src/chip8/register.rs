//! What the interpreter keeps in which of the 1802's registers.

pub(crate) const STACK: usize = 0x2;
/// The program counter of the fetch loop.
pub(crate) const FETCHER: usize = 0x4;
pub(crate) const PC: usize = 0x5;
pub(crate) const VX_POINTER: usize = 0x6;
/// Delay in the high byte and sound in the low. They are counted down whether or not they have been set.
pub(crate) const TIMERS: usize = 0x8;
/// The state behind Cxnn, which is meant to be arbitrary.
pub(crate) const RANDOM: usize = 0x9;
pub(crate) const INDEX: usize = 0xA;
/// The screen's page, in the high byte.
pub(crate) const SCREEN: usize = 0xB;
