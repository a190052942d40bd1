//! What a model cannot do.

use std::fmt;

use thiserror::Error;

use crate::chip8::Opcode;
use crate::machine::Cycles;
use crate::program::Kind;

/// A program that a model cannot take.
#[derive(Clone, Debug, PartialEq, Eq, Error)]
#[non_exhaustive]
pub enum LoadError {
    /// It is of this kind, which needs the machine.
    #[error("a model runs only plain CHIP-8, and this program's kind is {0}")]
    NotChip8(Kind),
    /// It ends above the memory.
    #[error("it would fill {first:04X}-{last:04X}, but a model's memory ends at 0FFF")]
    #[non_exhaustive]
    TooLarge {
        /// Its first address.
        first: usize,
        /// Its last address.
        last: usize,
    },
}

/// An instruction that a model cannot run. The model stays at its start, unchanged.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fault {
    /// Why not.
    pub kind: FaultKind,
    /// When it would have started.
    pub cycle: Cycles,
    /// Its address.
    pub pc: u16,
    /// The instruction.
    pub op: Opcode,
}

/// Why a model cannot run an instruction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FaultKind {
    /// It is 0nnn, and a model has no 1802.
    MachineCode,
    /// CHIP-8 does not define it.
    Undefined,
    /// It is a call, and the stack already holds this many.
    StackFull(u16),
    /// It is a return with no call to return from.
    StackEmpty,
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:04X} at {:04X} ", self.op, self.pc)?;
        match (self.kind, self.op.foreign_dialect()) {
            (_, Some(dialect)) => write!(f, "is an instruction of {dialect}, and a model runs only plain CHIP-8"),
            (FaultKind::MachineCode, _) if self.op.0 == 0 => {
                write!(f, "calls machine code at 0000; the program has probably run into empty memory")
            }
            (FaultKind::MachineCode, _) => {
                write!(f, "calls 1802 machine code at {:04X}, and a model has no 1802 to run it", self.op.nnn())
            }
            (FaultKind::Undefined, _) => write!(f, "is not a CHIP-8 instruction"),
            (FaultKind::StackFull(depth), _) => write!(f, "is a call, and the stack is full at {depth} levels"),
            (FaultKind::StackEmpty, _) => write!(f, "is a return, with no call to return from"),
        }
    }
}

impl std::error::Error for Fault {}
