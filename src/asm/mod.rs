//! An assembler and a disassembler for the 1802, in RCA's mnemonics, and CHIP-8, in Cowgod's.
//!
//! ```
//! use cosmac_vip::asm::assemble;
//!
//! let assembly = assemble("
//!     count = V3          ; a constant, or a name for a register
//!     main:   LD count, 2 * 5
//!     .loop:  SYS beep    ; `.loop` belongs to `main`, and is `main.loop` elsewhere
//!             JP .loop
//!     beep:   SEQ         ; 1802 code mixes in freely
//!             SEP R4
//! ")?;
//! assert_eq!(assembly.program().bytes(), [0x63, 0x0A, 0x02, 0x06, 0x12, 0x02, 0x7B, 0xD4]);
//! assert_eq!(assembly.symbols().address_of("main.loop"), Some(0x202));
//! # Ok::<(), cosmac_vip::asm::AsmError>(())
//! ```
//!
//! | Syntax | Meaning |
//! |---|---|
//! | `name:`, `.name:` | a label; a local one, which in a `MACRO` or `REPT` is new in each expansion |
//! | `name = value`, `name EQU value` | a constant, or a name for a register |
//! | `CPU 1802`, `CPU chip8`, `CPU chip8x` | allows one instruction set only, until the next `CPU` |
//! | `ORG address`, `ALIGN n[, fill]` | move on; the default origin is 0, $200 or $300 by the first set used |
//! | `DB 1, "text"`, `DW $1234`, `DS n[, fill]`, `PIXELS "#..#"` | data |
//! | `INCLUDE "file"`, `INCBIN "file"` | source or bytes from another file |
//! | `MACRO name a, b` … `ENDM`, `REPT n[, counter]` … `ENDR` | macros and repeats |
//! | `IF value`, `IFDEF name`, `IFNDEF name`, `ELIF value`, `ELSE`, `ENDIF` | conditionals |
//! | `ASSERT value[, "why"]`, `ERROR "why"`, `END` | checks, and the end of a file |
//! | `31`, `$1F`, `0x1F`, `#1F`, `1FH`, `%11111`, `0b11111`, `'A'`, `$` | numbers, and this line's address |
//! | `HIGH LOW - ~ !`, `* / %`, `+ -`, `<< >>`, `&`, `^`, `\|`, comparisons, `&&`, `\|\|` | operators, tightest first |
//!
//! Letter case never matters, and any value may use a name that is defined further down: the source
//! is assembled again and again until every name keeps its value. `docs/assembler.md` is the manual.

mod disasm;
mod encode;
mod error;
mod expression;
mod listing;
mod names;
mod pass;
mod source;
mod symbols;
mod token;

pub use disasm::Disassembly;
pub use error::{AsmError, Diagnostic};
pub use source::{MAX_SOURCE_BYTES, SourceFile};
pub use symbols::{ParseSymbolsError, Symbols};

use crate::program::Program;
use listing::Listing;
use source::Library;

/// Assembles source that includes no other file.
pub fn assemble(text: &str) -> Result<Assembly, AsmError> {
    Assembler::new().assemble(SourceFile::new("source", text))
}

/// Finds the file that an `INCLUDE` asks for.
type Loader<'a> = dyn FnMut(&str, &str) -> Result<SourceFile, String> + 'a;

/// The assembler, with what it is given besides the source.
pub struct Assembler<'a> {
    loader: Box<Loader<'a>>,
    constants: Vec<(String, i64)>,
}

impl<'a> Assembler<'a> {
    /// An assembler with no constants, which can include nothing.
    pub fn new() -> Self {
        Self { loader: Box::new(|_, name| Err(format!("there is no file {name} here"))), constants: Vec::new() }
    }

    /// Gives it a way to include files. `load(from, name)` gets the name of the including file and
    /// the name that it asks for, and gives the file or a message that says why it cannot.
    #[must_use]
    pub fn loader(mut self, load: impl FnMut(&str, &str) -> Result<SourceFile, String> + 'a) -> Self {
        self.loader = Box::new(load);
        self
    }

    /// Defines a constant before the first line.
    #[must_use]
    pub fn define(mut self, name: &str, value: i64) -> Self {
        self.constants.push((name.to_owned(), value));
        self
    }

    /// Assembles a file, and those that it includes.
    pub fn assemble(mut self, file: SourceFile) -> Result<Assembly, AsmError> {
        pass::run_until_settled(file, &self.constants, &mut Library::new(&mut *self.loader))
    }
}

impl Default for Assembler<'_> {
    fn default() -> Self {
        Self::new()
    }
}

/// What a source assembles to.
#[derive(Clone, Debug)]
pub struct Assembly {
    program: Program,
    symbols: Symbols,
    listing: Listing,
    warnings: Vec<Diagnostic>,
}

impl Assembly {
    /// The program, with a gap wherever an `ORG` leaves one.
    pub fn program(&self) -> &Program {
        &self.program
    }

    /// Its labels and constants.
    pub fn symbols(&self) -> &Symbols {
        &self.symbols
    }

    /// The first things that are allowed, but probably not meant.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// Each line of source beside its address, bytes and machine cycles.
    pub fn listing(&self) -> String {
        self.listing.to_string()
    }
}
