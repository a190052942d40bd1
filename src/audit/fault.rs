//! Each thing that can go wrong, and the words for it.

use std::ops::Range;

use super::Problem;
use super::shadow::{Source, Use};
use crate::chip8::{Area, Dialect, Layout, Opcode};
use crate::machine::RamSize;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Fault {
    /// The program, the first address that it cannot have, and the RAM.
    TooLarge(Range<usize>, usize, RamSize),
    /// An address where no RAM is.
    MissingRam(u16, RamSize),
    /// The depth of calls, and the address written.
    StackOverflow(u8, u16),
    StackUnderflow,
    WritesInterpreter(u16),
    WritesArea(u16, Area),
    Uninitialised(Source, Use),
    Foreign(Opcode, Dialect),
    Undefined(Opcode),
    UndefinedCpu,
    /// Where it went, and what is there.
    JumpIntoData(u16, Place),
    DisplayOff,
}

/// Somewhere that holds no code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Place {
    Unloaded,
    Interpreter,
    Area(Area),
    Sprite,
    Data,
    Zeros,
    Nonsense(Opcode),
}

/// What makes two faults the same one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Identity {
    Problem(Problem),
    Source(Source),
    Instruction(Problem, u16),
}

impl Fault {
    /// A program that does not fit below the interpreter's stack, or in RAM if it needs no interpreter.
    pub(super) fn of_size(program: Range<usize>, layout: Option<Layout>, ram: RamSize) -> Option<Self> {
        let limit = layout.map_or(ram.bytes(), |layout| usize::from(*layout.area(Area::Stack).start()));
        let reserved_end = layout.map_or(usize::MAX, |layout| usize::from(*layout.area(Area::Screen).end()) + 1);
        let is_above = program.start >= reserved_end && program.end <= ram.bytes();
        (program.end > limit && !is_above).then_some(Self::TooLarge(program, limit, ram))
    }

    pub(super) fn problem(&self) -> Problem {
        match self {
            Self::TooLarge(..) => Problem::TooLarge,
            Self::MissingRam(..) => Problem::MissingRam,
            Self::StackOverflow(..) => Problem::StackOverflow,
            Self::StackUnderflow => Problem::StackUnderflow,
            Self::WritesInterpreter(_) => Problem::WritesInterpreter,
            Self::WritesArea(_, Area::Stack) => Problem::WritesStack,
            Self::WritesArea(..) => Problem::WritesWorkArea,
            Self::Uninitialised(Source::Memory(_), _) => Problem::UninitialisedMemory,
            Self::Uninitialised(..) => Problem::UninitialisedRegister,
            Self::Foreign(_, Dialect::XoChip) => Problem::XoChipOpcode,
            Self::Foreign(..) => Problem::SuperChipOpcode,
            Self::Undefined(_) | Self::UndefinedCpu => Problem::UndefinedOpcode,
            Self::JumpIntoData(..) => Problem::JumpIntoData,
            Self::DisplayOff => Problem::DrawWithDisplayOff,
        }
    }

    /// A register is reported once wherever it is used, as is an overflow; the rest once for each instruction.
    pub(super) fn identity(&self, address: u16) -> Identity {
        match *self {
            Self::TooLarge(..) | Self::StackOverflow(..) => Identity::Problem(self.problem()),
            Self::Uninitialised(source, _) if !matches!(source, Source::Memory(_)) => Identity::Source(source),
            _ => Identity::Instruction(self.problem(), address),
        }
    }

    pub(super) fn message(&self) -> String {
        match *self {
            Self::TooLarge(ref program, limit, ram) => format!(
                "The program fills {:04X}-{:04X}, and with {ram} of RAM it may go up to {:04X}: {} bytes too many.",
                program.start,
                program.end - 1,
                limit.saturating_sub(1),
                program.end - limit.max(program.start)
            ),
            Self::MissingRam(address, ram) => format!("It uses {address:04X}, where a VIP with {ram} has no RAM."),
            Self::StackOverflow(depth, address) => {
                format!("With {depth} calls open, the stack outgrows its 48 bytes and overwrites {address:04X}.")
            }
            Self::StackUnderflow => "It returns with no call open, to whatever lies above the stack.".to_owned(),
            Self::WritesInterpreter(address) => format!("It writes to {address:04X}, which is in the interpreter."),
            Self::WritesArea(address, area) => format!("It writes to {address:04X}, in the interpreter's {area}."),
            Self::Uninitialised(source, Use::Picture) => {
                format!("The picture depends on {source}, which nothing has set.")
            }
            Self::Uninitialised(source, _) => format!("It depends on {source}, which nothing has set."),
            Self::Foreign(opcode, dialect) => format!("{opcode:04X} is {dialect}. A VIP {}.", fate(opcode)),
            Self::Undefined(opcode) => format!("{opcode:04X} is not an instruction. A VIP {}.", fate(opcode)),
            Self::UndefinedCpu => "68 is not an 1802 instruction. It stores the open bus at R(X).".to_owned(),
            Self::JumpIntoData(address, place) => format!("It goes on to {address:04X}, {}.", place.describe()),
            Self::DisplayOff => "It draws with the display off, so the interrupt it waits for never comes.".to_owned(),
        }
    }

    pub(super) fn advice(&self) -> &'static str {
        match self {
            Self::TooLarge(_, _, ram) | Self::MissingRam(_, ram) if *ram < RamSize::default() => {
                "Make the program smaller, or say that it needs more RAM, and audit it with --ram 4K."
            }
            Self::TooLarge(..) => "Make it smaller. The top 352 bytes of the first 4K belong to a CHIP-8 interpreter.",
            Self::MissingRam(..) => "Check how the address is worked out, and keep data within RAM.",
            Self::StackOverflow(..) => "Leave each subroutine by 00EE and not by a jump, or nest less deeply.",
            Self::StackUnderflow => "Enter the subroutine by 2nnn; look for a jump, or a fall, into it.",
            Self::WritesInterpreter(_) => {
                "Keep data within the program. If this patch is meant, it ties the program to one interpreter."
            }
            Self::WritesArea(..) => "Keep data below the stack, and mind that Fx55 and Fx65 leave I past the data.",
            Self::Uninitialised(Source::Memory(_), _) => {
                "Write it first, or make it part of the program. A VIP's RAM is arbitrary at power-on."
            }
            Self::Uninitialised(Source::Timers, _) => "Set it first. On a VIP it may start with 4 seconds to run.",
            Self::Uninitialised(..) => "Set it first. Emulators start it at zero, and a VIP does not.",
            Self::Foreign(..) => "Use only the instructions of plain CHIP-8, or run it on an emulator of that dialect.",
            Self::Undefined(_) | Self::UndefinedCpu => "Correct it; or, if it is data, the jump that leads here.",
            Self::JumpIntoData(..) => "Check the jump's target, or end the code before the data with a jump.",
            Self::DisplayOff => "Turn the display on first, with INP 1 in machine code.",
        }
    }
}

impl Place {
    fn describe(self) -> String {
        match self {
            Self::Unloaded => "where nothing was loaded or written".to_owned(),
            Self::Interpreter => "which is the interpreter's machine code".to_owned(),
            Self::Area(area) => format!("in the interpreter's {area}"),
            Self::Sprite => "which it has drawn as a sprite".to_owned(),
            Self::Data => "which it has used as data".to_owned(),
            Self::Zeros => "which holds only zeros".to_owned(),
            Self::Nonsense(opcode) => format!("where {opcode:04X} is not an instruction"),
        }
    }
}

/// What RCA's interpreter makes of an opcode that it does not know.
fn fate(opcode: Opcode) -> &'static str {
    match opcode.0 >> 12 {
        0x0 if opcode.0 == 0 => "starts its interpreter again, with the stack in ROM",
        0x0 => "calls the middle of its interpreter as machine code",
        0x5 => "takes it as 5xy0, a skip",
        0x8 => "runs a stray 1802 opcode",
        0x9 => "takes it as 9xy0, a skip",
        0xD => "draws nothing",
        _ => "jumps into the middle of its interpreter",
    }
}
