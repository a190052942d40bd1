//! From a file of any form to a program.

use std::fmt;

use super::contents::Contents;
use super::detect::{self, Placed};
use super::listing::{self, Line};
use super::{Hints, Kind, Program, ProgramError, Slip, intel_hex};
use crate::text;

/// Files that are picked by mistake, by their first bytes.
const FOREIGN: &[(&[u8], &str)] = &[
    (b"vip-replay", "a replay; name its program, and give this file to --replay"),
    (b"<!DOCTYPE", "a web page; download the file itself, by its raw link"),
    (b"<!doctype", "a web page; download the file itself, by its raw link"),
    (b"<html", "a web page; download the file itself, by its raw link"),
    (b"404: Not Found", "the message of a failed download"),
    (b"\x89PNG\r\n", "a PNG picture"),
    (b"GIF89a", "a GIF picture; if it is an Octo cartridge, have Octo save a binary"),
    (b"\xFF\xD8\xFF\xE0", "a JPEG picture"),
    (b"\xFF\xD8\xFF\xE1", "a JPEG picture"),
    (b"%PDF-", "a PDF document"),
    (b"{\\rtf", "an RTF document; save it as plain text"),
    (b"PK\x03\x04", "a ZIP archive; unpack it first"),
    (b"\x1F\x8B\x08\x08", "a gzip archive; unpack it first"),
    (b"\x7FELF", "a program for a modern computer"),
    (b"fLaC\0", "FLAC sound; convert a tape recording to WAV"),
    (b"FORM\0", "AIFF sound; convert a tape recording to WAV"),
    (b"OggS\0", "Ogg sound; convert a tape recording to WAV"),
    (b"ID3\x03\0", "MP3 sound; convert a tape recording to WAV"),
];

/// How a program is written down in a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Form {
    /// The bytes themselves.
    Binary,
    /// Intel HEX.
    IntelHex,
    /// Hex with addresses, as in a magazine or from a monitor.
    Listing,
    /// Hex alone, as Octo exports it.
    PlainListing,
    /// The output of `xxd` or `hexdump -C`.
    Dump,
}

impl fmt::Display for Form {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Binary => "binary",
            Self::IntelHex => "Intel HEX",
            Self::Listing => "hex listing with addresses",
            Self::PlainListing => "hex listing without addresses",
            Self::Dump => "hex dump",
        })
    }
}

/// A program, and what was noticed while reading its file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ProgramFile {
    /// The program.
    pub program: Program,
    /// The file's form.
    pub form: Form,
    /// What may be mistakes, in the order of their lines. The user should see them.
    pub warnings: Vec<Slip>,
}

impl ProgramFile {
    /// Reads a binary or any form of listing. The content says which it is, whatever the extension.
    ///
    /// ```
    /// use cosmac_vip::program::{Form, Hints, Kind, ProgramFile};
    ///
    /// let file = ProgramFile::read(b"Blue to black\n0300 02A0 1302\n", Hints::default())?;
    /// assert_eq!((file.form, file.program.kind()), (Form::Listing, Kind::Chip8x));
    /// assert_eq!(file.program.bytes(), [0x02, 0xA0, 0x13, 0x02]);
    /// # Ok::<(), cosmac_vip::program::ProgramError>(())
    /// ```
    pub fn read(file: &[u8], hints: Hints<'_>) -> Result<Self, ProgramError> {
        if let Some(&(_, what)) = FOREIGN.iter().find(|(start, _)| hints.kind.is_none() && file.starts_with(start)) {
            return Err(ProgramError::Foreign { what });
        }
        match read_text(file, hints)? {
            Some((form, contents)) => Self::from_contents(form, contents, hints),
            None => Ok(Self { program: Program::detect(file, hints)?, form: Form::Binary, warnings: Vec::new() }),
        }
    }

    fn from_contents(form: Form, contents: Contents, hints: Hints<'_>) -> Result<Self, ProgramError> {
        let (address, cells) = contents.flatten();
        let bytes: Vec<u8> = cells.iter().map(|cell| cell.unwrap_or(0)).collect();
        // A dump counts from the start of the file that it shows, wherever that loads.
        let has_address = form != Form::PlainListing && (form, address) != (Form::Dump, 0);
        let placed = if has_address { place(address, &bytes, hints)? } else { Program::detect(&bytes, hints)? };
        let program = Program::with_gaps(placed.kind(), placed.address(), &cells)?;
        let mut warnings = contents.warnings;
        warnings.sort_by_key(Slip::line);
        Ok(Self { program, form, warnings })
    }
}

fn place(address: u16, bytes: &[u8], hints: Hints<'_>) -> Result<Program, ProgramError> {
    let found = detect::kind_at(Placed { address: hints.load_at.unwrap_or(address), bytes });
    let kind = hints.kind.unwrap_or(found);
    // Tools that know no better number a CHIP-8 program from 0, where its interpreter must go.
    let usual = if address == 0 && found != Kind::Image { kind.origin() } else { address };
    Program::at(kind, hints.load_at.unwrap_or(usual), bytes)
}

/// `None` if the file is a binary.
fn read_text(file: &[u8], hints: Hints<'_>) -> Result<Option<(Form, Contents)>, ProgramError> {
    let text = without_terminal_codes(&text::decode(file));
    let Some(census) = Census::of(&text) else { return Ok(None) };
    let (lines, is_named_binary) = (Line::split(&text), detect::is_binary_extension(hints.extension));
    if intel_hex::recognises(&lines) {
        return Ok(Some((Form::IntelHex, intel_hex::read(&lines)?)));
    } else if hints.kind.is_none()
        && census.is_clean
        && lines.iter().flat_map(|line| &line.tokens).any(|token| token.text == ":=")
    {
        return Err(ProgramError::Foreign { what: "Octo source; have Octo save a binary or export hex" });
    }
    let may_be_listing = census.has_hex || census.is_clean && !is_named_binary;
    if let Some(listing) = may_be_listing.then(|| listing::read(&lines)).flatten() {
        return Ok(Some(listing?));
    }
    let is_prose = text.split_whitespace().filter(|word| word.len() > 1).count() >= 4;
    let is_text = census.is_clean && (is_prose || !is_named_binary && text.contains(['\n', ' ']));
    if is_text && hints.kind.is_none() { Err(ProgramError::NoHex) } else { Ok(None) }
}

/// Drops what a terminal does not show: colours, and the padding that slow ones were sent around each line.
fn without_terminal_codes(text: &str) -> String {
    let mut pieces = text.split("\x1B[");
    let mut plain = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        match piece.trim_start_matches(|c: char| c.is_ascii_digit() || c == ';').strip_prefix(['m', 'K']) {
            Some(rest) => plain += rest,
            None => plain.extend(["\x1B[", piece]),
        }
    }
    // In anything short, a zero byte is rather a sign of code.
    let is_padded = plain.contains('\n') && plain.chars().filter(char::is_ascii_hexdigit).count() >= 16;
    let trim = |line| str::trim_matches(line, ['\0', '\x1A', '\x7F']);
    if is_padded { plain.split('\n').map(trim).collect::<Vec<_>>().join("\n") } else { plain }
}

/// What the characters of a file that may be text are like.
struct Census {
    /// Printable, and mostly ASCII.
    is_clean: bool,
    /// A few bytes of code are often printable, but hardly ever a run of hex digits with a numeral in it.
    has_hex: bool,
}

impl Census {
    /// `None` if it cannot be text.
    fn of(text: &str) -> Option<Self> {
        let count = |test: fn(char) -> bool| text.chars().filter(|&c| test(c)).count();
        let (all, controls) = (count(|_| true), count(|c| c.is_ascii_control() && !c.is_ascii_whitespace()));
        let hex: usize = text.split(|c: char| !c.is_ascii_hexdigit()).map(str::len).filter(|&len| len >= 2).sum();
        (all > 0 && controls * 50 <= all).then(|| Self {
            is_clean: controls == 0 && (text.is_ascii() || all >= 16 && count(|c| c.is_ascii()) * 4 >= all * 3),
            has_hex: hex >= 16 || hex >= 4 && text.contains(char::is_numeric),
        })
    }
}
