//! From a mnemonic and its operands to bytes, by the opcode tables.

mod cdp1802;
mod chip8;

use super::error::Fault;
use super::expression::{Context, Operand};
use super::token::Token;
use crate::chip8::{Dialect, Op};

/// An instruction set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Cpu {
    Cdp1802,
    Chip8,
    Chip8x,
}

impl Cpu {
    pub const ALL: [Self; 3] = [Self::Cdp1802, Self::Chip8, Self::Chip8x];

    /// As the `CPU` directive has it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Cdp1802 => "1802",
            Self::Chip8 => "chip8",
            Self::Chip8x => "chip8x",
        }
    }

    /// Whether it has a mnemonic, in upper case, with this many operands.
    pub fn has(self, mnemonic: &str, operands: usize) -> bool {
        match self {
            Self::Cdp1802 => cdp1802::operand_count(mnemonic) == Some(operands),
            Self::Chip8 => chip8::has(mnemonic, operands, Dialect::Chip8),
            Self::Chip8x => chip8::has(mnemonic, operands, Dialect::Chip8x),
        }
    }

    /// The length of an instruction that it [has](Self::has), whatever the operands come to.
    pub fn size(self, mnemonic: &str) -> usize {
        if self == Self::Cdp1802 { cdp1802::size(mnemonic) } else { 2 }
    }

    pub fn encode(self, call: Call<'_>, context: Context<'_>) -> Result<(Instruction, Vec<u8>), Fault> {
        match self {
            Self::Cdp1802 => cdp1802::encode(call, context),
            Self::Chip8 => chip8::encode(call, context, Dialect::Chip8),
            Self::Chip8x => chip8::encode(call, context, Dialect::Chip8x),
        }
    }
}

/// A mnemonic with its operands.
#[derive(Clone, Copy)]
pub(super) struct Call<'a> {
    pub token: &'a Token,
    /// In upper case.
    pub mnemonic: &'a str,
    pub operands: &'a [Operand<'a>],
}

impl Call<'_> {
    /// The instruction sets that it could belong to.
    pub fn cpus(self, context: Context<'_>) -> Vec<Cpu> {
        // `OUT 1` is the 1802's, and `OUT V1` is CHIP-8X's.
        let is_variable = self.mnemonic == "OUT" && self.operands.iter().any(|&it| chip8::is_variable(it, context));
        let fits = |&cpu: &Cpu| cpu.has(self.mnemonic, self.operands.len()) && !(is_variable && cpu == Cpu::Cdp1802);
        Cpu::ALL.into_iter().filter(fits).collect()
    }

    /// Says why it is no instruction.
    pub fn misfit(self) -> Fault {
        let (name, mut forms) = (self.token.text(), chip8::syntaxes(self.mnemonic, Dialect::Chip8x));
        forms.extend(cdp1802::syntax(self.mnemonic));
        let message = match chip8::foreign_dialect(self.mnemonic) {
            _ if !forms.is_empty() => format!("these operands do not fit `{name}`; write `{}`", forms.join("` or `")),
            Some(dialect) => {
                format!("`{name}` is from {dialect}, which a VIP cannot run; if it is a macro, define it first")
            }
            None if self.token.span.starts_line() => {
                format!("`{name}` is no instruction, directive or macro; a label needs a colon")
            }
            None => format!("`{name}` is no instruction, directive or macro"),
        };
        Fault::at(self.token, message)
    }
}

pub(super) fn is_mnemonic(word: &str) -> bool {
    Cpu::ALL.iter().any(|cpu| (0..=3).any(|operands| cpu.has(word, operands)))
}

/// What an assembled instruction is.
#[derive(Clone, Copy, Debug)]
pub(super) enum Instruction {
    Cdp1802(crate::cdp1802::Opcode),
    Chip8(Op, crate::chip8::Opcode),
}

impl Instruction {
    /// Whether it is a CHIP-8 instruction that may skip the next.
    pub fn is_skip(self) -> bool {
        matches!(self, Self::Chip8(op, _) if is_skip(op))
    }

    /// Whether the line after it can be the start of something else.
    pub fn can_end_routine(self) -> bool {
        match self {
            Self::Cdp1802(opcode) => matches!(opcode.mnemonic(), "SEP" | "BR" | "LBR" | "RET" | "DIS"),
            Self::Chip8(op, _) => matches!(op, Op::Return | Op::Jump | Op::JumpIndexed),
        }
    }
}

pub(super) fn is_skip(op: Op) -> bool {
    use Op::*;
    matches!(op, SkipIfEqualByte | SkipUnlessByte | SkipIfEqual | SkipUnlessEqual)
        || matches!(op, SkipIfKey | SkipUnlessKey | SkipIfKey2 | SkipUnlessKey2)
}
