//! Reading a program from any kind of file.

use std::io::{Cursor, Read};
use std::path::Path;

use anyhow::{Context, Result};
use clap::Args;
use cosmac_vip::program::{Hints, Kind, Program};
use cosmac_vip::text::parse_hex;

use crate::files::{self, MEGABYTE};
use crate::{source, tape};

/// Room for 64K as the most wasteful listing, in UTF-16.
pub const MAX_FILE: usize = 4 * MEGABYTE;

#[derive(Args, Clone, Copy, Debug, Default)]
#[command(next_help_heading = "Program")]
pub struct ProgramOptions {
    /// What the program is, in place of what is detected: chip8, chip8x, 1802 or image
    #[arg(long = "as", value_name = "KIND")]
    pub kind: Option<Kind>,

    /// Where it loads, in hex
    #[arg(long, value_name = "ADDR", value_parser = parse_address)]
    pub load_at: Option<u16>,
}

pub fn parse_address(text: &str) -> Result<u16, &'static str> {
    parse_hex(text).ok_or("expected a hex address from 0 to FFFF")
}

impl ProgramOptions {
    /// Reads a binary, a listing, assembly source or a tape recording.
    pub fn read(&self, path: &Path) -> Result<Program> {
        let (start, file) = open_with_start(path)?;
        self.read_opened(path, &start, file)
    }

    pub(super) fn read_opened(&self, path: &Path, start: &[u8], file: impl Read) -> Result<Program> {
        let extension = files::extension(path);
        let hints = Hints::new(Some(&extension), self.kind, self.load_at);
        if tape::is_recording(start) {
            return tape::read_program(file, path, hints);
        }
        let bytes = files::read_rest(file, path, MAX_FILE)?;
        if source::is_source(path) {
            return source::read_program(&bytes, path, hints);
        }
        Program::read(&bytes, hints).with_context(|| format!("cannot load {}", path.display()))
    }
}

/// A file's first bytes, to tell its kind by, and the whole file. It is opened once, as it may be a pipe.
pub fn open_with_start(path: &Path) -> Result<(Vec<u8>, impl Read + use<>)> {
    let (mut file, mut start) = (files::open(path)?, Vec::new());
    file.by_ref().take(16).read_to_end(&mut start).with_context(|| format!("cannot read {}", path.display()))?;
    Ok((start.clone(), Cursor::new(start).chain(file)))
}
