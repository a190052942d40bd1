//! One instruction of either level, as reports show it.

use serde::Serialize;

use super::context::{instruction_at, word_at};
use super::naming;
use crate::asm::Symbols;
use crate::cdp1802::Instruction;
use crate::chip8::{Dialect, Op, Opcode};
use crate::machine::Machine;

/// One of the two instruction sets.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Level {
    /// The interpreted program's.
    Chip8,
    /// The 1802's.
    Cpu,
}

/// An instruction as it was found in memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Code {
    Chip8(u16, Opcode, Dialect),
    Cpu(u16, Instruction),
}

/// An instruction, disassembled.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Line {
    /// Its instruction set.
    pub level: Level,
    /// Where it is.
    pub address: u16,
    /// The nearest label, such as `draw+1A`.
    pub label: Option<String>,
    /// Its bytes, in hex.
    pub bytes: String,
    /// Its assembly, with labels for addresses.
    pub text: String,
}

impl Code {
    pub(crate) fn chip8(machine: &Machine, address: u16, dialect: Dialect) -> Self {
        Self::Chip8(address, Opcode(word_at(machine, address)), dialect)
    }

    pub(crate) fn cpu(machine: &Machine, address: u16) -> Self {
        Self::Cpu(address, instruction_at(machine, address))
    }

    pub(crate) fn address(self) -> u16 {
        let (Self::Chip8(address, ..) | Self::Cpu(address, _)) = self;
        address
    }

    pub(crate) fn size(self) -> u16 {
        match self {
            Self::Chip8(..) => 2,
            Self::Cpu(_, instruction) => instruction.opcode().size(),
        }
    }

    /// The address that it names.
    fn target(self) -> Option<u16> {
        match self {
            Self::Chip8(_, opcode, dialect) => {
                opcode.op_in(dialect).map(Op::form).filter(|form| form.syntax.ends_with("nnn")).map(|_| opcode.nnn())
            }
            Self::Cpu(_, instruction) => instruction.target(),
        }
    }

    pub(crate) fn line(self, symbols: &Symbols) -> Line {
        let (level, bytes, mut text) = match self {
            Self::Chip8(_, opcode, dialect) => (Level::Chip8, format!("{opcode:04X}"), opcode.disassemble(dialect)),
            Self::Cpu(_, instruction) => {
                let bytes = instruction.bytes().iter().map(|byte| format!("{byte:02X}")).collect();
                (Level::Cpu, bytes, instruction.to_string())
            }
        };
        if let Some((name, operand)) = self.target().and_then(|target| symbols.label_at(target)).zip(text.rfind('$')) {
            text.replace_range(operand.., name);
        }
        Line { level, address: self.address(), label: naming::near(symbols, self.address()), bytes, text }
    }
}

impl std::fmt::Display for Line {
    /// `0204 <draw+2>  D015  DRW V0, V1, 5`
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let label = self.label.as_ref().map(|label| format!(" <{label}>")).unwrap_or_default();
        let width = if self.level == Level::Chip8 { 4 } else { 6 };
        write!(f, "{:04X}{label}  {:width$}  {}", self.address, self.bytes, self.text)
    }
}
