//! Programs: what they are, and where in memory they go.

mod contents;
mod detect;
mod file;
mod intel_hex;
mod listing;
mod slip;
mod write;

use std::fmt;
use std::iter;
use std::ops::Range;
use std::str::FromStr;

use thiserror::Error;

use crate::Digest;
use crate::chip8::Dialect;
use crate::machine::Board;
use detect::{Placed, Survey};
pub use file::{Form, ProgramFile};
pub use slip::Slip;

/// What a program is written for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// The CHIP-8 interpreter. Hybrids and hi-res programs that patch it are of this kind too.
    Chip8,
    /// The CHIP-8X interpreter, with its boards.
    Chip8x,
    /// The bare CPU.
    Cdp1802,
    /// A whole memory image, which brings its own CHIP-8 interpreter.
    Image,
}

impl Kind {
    /// Where such a program starts, and so where it usually loads.
    pub fn origin(self) -> u16 {
        match self {
            Self::Chip8 => 0x200,
            Self::Chip8x => 0x300,
            Self::Cdp1802 | Self::Image => 0,
        }
    }

    /// Whether the firmware's interpreter is loaded below it.
    pub fn needs_interpreter(self) -> bool {
        matches!(self, Self::Chip8 | Self::Chip8x)
    }

    /// The CHIP-8 that it runs, if any.
    pub fn dialect(self) -> Option<Dialect> {
        match self {
            Self::Chip8 | Self::Image => Some(Dialect::Chip8),
            Self::Chip8x => Some(Dialect::Chip8x),
            Self::Cdp1802 => None,
        }
    }
}

/// Text that names no [`Kind`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Error)]
#[error("the kinds of program are chip8, chip8x, 1802 and image")]
#[non_exhaustive]
pub struct ParseKindError;

impl FromStr for Kind {
    type Err = ParseKindError;

    fn from_str(text: &str) -> Result<Self, ParseKindError> {
        match text.to_ascii_lowercase().replace('-', "").as_str() {
            "chip8" => Ok(Self::Chip8),
            "chip8x" => Ok(Self::Chip8x),
            "1802" => Ok(Self::Cdp1802),
            "image" => Ok(Self::Image),
            _ => Err(ParseKindError),
        }
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Chip8 => "chip8",
            Self::Chip8x => "chip8x",
            Self::Cdp1802 => "1802",
            Self::Image => "image",
        })
    }
}

/// What is known of a file besides its bytes.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Hints<'a> {
    /// The file name's extension, without the dot.
    pub extension: Option<&'a str>,
    /// Overrides the kind that would be detected.
    pub kind: Option<Kind>,
    /// Overrides the load address.
    pub load_at: Option<u16>,
}

impl<'a> Hints<'a> {
    /// Hints from a file's extension, and the user's overrides.
    pub fn new(extension: Option<&'a str>, kind: Option<Kind>, load_at: Option<u16>) -> Self {
        Self { extension, kind, load_at }
    }
}

/// A file that is no program.
#[derive(Clone, Debug, PartialEq, Eq, Error)]
#[non_exhaustive]
pub enum ProgramError {
    /// It has no bytes.
    #[error("it is empty")]
    Empty,
    /// It does not fit the address space.
    #[error("its {len} bytes, loaded at {address:04X}, do not fit in the 64K that an 1802 can address")]
    TooLarge {
        /// Where it would load.
        address: u16,
        /// Its length.
        len: usize,
    },
    /// It is a listing with a mistake in it.
    #[error(transparent)]
    Slip(#[from] Slip),
    /// It is text, but no listing. With [`Hints::kind`] its bytes are taken as they are.
    #[error("it is text, but not Intel HEX, a hex listing or a hex dump")]
    NoHex,
    /// It is a well-known file of another sort. With [`Hints::kind`] its bytes are taken as they are.
    #[error("it is {what}")]
    #[non_exhaustive]
    Foreign {
        /// What it is, and what to do about that.
        what: &'static str,
    },
}

/// Bytes to load, and what to run them with.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Program {
    kind: Kind,
    address: u16,
    bytes: Vec<u8>,
    /// The parts of `bytes` that its file gave, in order.
    segments: Vec<Range<usize>>,
}

impl Program {
    /// A program of a known kind, at its usual address.
    pub fn new(kind: Kind, bytes: &[u8]) -> Result<Self, ProgramError> {
        Self::at(kind, kind.origin(), bytes)
    }

    /// A program of a known kind, at any address.
    pub fn at(kind: Kind, address: u16, bytes: &[u8]) -> Result<Self, ProgramError> {
        match bytes.len() {
            0 => Err(ProgramError::Empty),
            len if usize::from(address) + len > 0x1_0000 => Err(ProgramError::TooLarge { address, len }),
            len => Ok(Self { kind, address, bytes: bytes.to_vec(), segments: iter::once(0..len).collect() }),
        }
    }

    /// Reads a file, and tells from its content and the hints what it is.
    /// [`ProgramFile::read`] also gives its form and any warnings.
    pub fn read(file: &[u8], hints: Hints<'_>) -> Result<Self, ProgramError> {
        ProgramFile::read(file, hints).map(|file| file.program)
    }

    /// A program from its bare bytes, such as those of a tape. They and the hints tell what it is.
    pub fn detect(bytes: &[u8], hints: Hints<'_>) -> Result<Self, ProgramError> {
        let kind = hints.kind.unwrap_or_else(|| detect::kind(bytes, hints));
        Self::at(kind, hints.load_at.unwrap_or(kind.origin()), bytes)
    }

    /// The bytes from `address` on, where `None` is a gap.
    pub(crate) fn with_gaps(kind: Kind, address: u16, cells: &[Option<u8>]) -> Result<Self, ProgramError> {
        let bytes: Vec<u8> = cells.iter().map(|cell| cell.unwrap_or(0)).collect();
        let (mut segments, mut start) = (Vec::new(), 0);
        for run in cells.split(Option::is_none) {
            segments.extend((!run.is_empty()).then_some(start..start + run.len()));
            start += run.len() + 1;
        }
        Ok(Self { segments, ..Self::at(kind, address, &bytes)? })
    }

    /// The same bytes and gaps, with any kind and address that the hints override.
    pub fn overridden(self, hints: Hints<'_>) -> Result<Self, ProgramError> {
        let moved = Self::at(hints.kind.unwrap_or(self.kind), hints.load_at.unwrap_or(self.address), &self.bytes)?;
        Ok(Self { segments: self.segments, ..moved })
    }

    /// What it is written for.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// Where it loads.
    pub fn address(&self) -> u16 {
        self.address
    }

    /// The addresses that it covers.
    pub fn span(&self) -> Range<usize> {
        usize::from(self.address)..usize::from(self.address) + self.bytes.len()
    }

    /// Its bytes, with zeros in any gaps that its file left.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// Each run of bytes between the gaps, with its address.
    pub fn segments(&self) -> impl Iterator<Item = (u16, &[u8])> {
        self.segments.iter().map(|part| (self.address + part.start as u16, &self.bytes[part.clone()]))
    }

    /// The hash of its bytes, whatever form its file had.
    pub fn digest(&self) -> Digest {
        Digest::of(&self.bytes)
    }

    /// What it is, in a few words.
    pub fn describe(&self) -> &'static str {
        match self.kind {
            Kind::Chip8 if self.is_hi_res() => "hi-res CHIP-8",
            Kind::Chip8 if self.survey().is_hybrid => "hybrid CHIP-8",
            Kind::Chip8 => "CHIP-8",
            Kind::Chip8x => "CHIP-8X",
            Kind::Cdp1802 => "1802 machine code",
            Kind::Image => "a memory image with its own interpreter",
        }
    }

    /// The boards that it is written for: those of CHIP-8X, also in an image that holds that interpreter.
    pub fn boards(&self) -> &'static [Board] {
        let is_colour = match self.kind {
            Kind::Image => detect::interpreter(self.placed()) == Some(Dialect::Chip8x),
            kind => kind == Kind::Chip8x,
        };
        if is_colour { &[Board::Colour, Board::Sound, Board::Keypad] } else { &[] }
    }

    /// SUPER-CHIP or XO-CHIP, if a path through the program leads to one of their instructions.
    /// It may never take that path.
    pub fn foreign_dialect(&self) -> Option<Dialect> {
        (self.kind == Kind::Chip8).then(|| self.survey().foreign)?
    }

    /// A hi-res program jumps over a display interrupt routine of its own, which it patches into the interpreter.
    fn is_hi_res(&self) -> bool {
        // DEC R2, SAV, DEC R2, STR R2: how every such routine saves T and D.
        const SAVES_STATE: [u8; 4] = [0x22, 0x78, 0x22, 0x52];
        let [0x12, start, rest @ ..] = &self.bytes[..] else { return false };
        rest.windows(SAVES_STATE.len()).take(usize::from(*start)).any(|code| code == SAVES_STATE)
    }

    fn placed(&self) -> Placed<'_> {
        Placed { address: self.address, bytes: &self.bytes }
    }

    fn survey(&self) -> Survey {
        Survey::of(self.placed(), Dialect::Chip8)
    }
}
