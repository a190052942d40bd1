//! Reading a program from any kind of file.

use std::fmt::Display;
use std::io::{Cursor, Read};
use std::path::Path;

use anyhow::{Context, Result, anyhow, ensure};
use clap::Args;
use cosmac_vip::program::{Form, Hints, Kind, Program, ProgramError, ProgramFile};
use cosmac_vip::snapshot;
use cosmac_vip::text::parse_hex;

use crate::files::{self, MEGABYTE};
use crate::report::warning;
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
        if tape::is_recording(start) {
            return tape::read_program(file, path, *self);
        }
        let bytes = files::read_rest(file, path, MAX_FILE)?;
        if source::is_source(path) {
            return source::read_program(&bytes, path, self.hints(None));
        }
        ensure!(
            !start.starts_with(snapshot::MAGIC),
            "{} is a snapshot of a whole machine, not a program",
            path.display()
        );
        self.parse(&bytes, path).map(|file| file.program)
    }

    pub fn hints<'a>(&self, extension: Option<&'a str>) -> Hints<'a> {
        Hints::new(extension, self.kind, self.load_at)
    }

    /// Reads a binary or a listing, and shows its warnings.
    pub fn parse(&self, bytes: &[u8], path: &Path) -> Result<ProgramFile> {
        let file = ProgramFile::read(bytes, self.hints(Some(&files::extension(path)))).map_err(|error| {
            let way_out = match error {
                ProgramError::NoHex => "; to load its characters as code, add --as chip8 or --as 1802",
                _ => "",
            };
            anyhow!("cannot load {}: {error}{way_out}", path.display())
        })?;
        warn_of_each(path, file.warnings.iter());
        if self.kind.is_none() && self.load_at.is_none() {
            warn_if_misnumbered(&file, path);
        }
        Ok(file)
    }
}

/// `objcopy` and its like number any file from 0 unless they are told otherwise.
fn warn_if_misnumbered(ProgramFile { program, form, .. }: &ProgramFile, path: &Path) {
    if matches!(form, Form::IntelHex | Form::Listing)
        && (program.kind(), program.address()) == (Kind::Cdp1802, 0)
        && let Ok(bare) = Program::detect(program.bytes(), Hints::new(Some("1802"), None, None))
        && bare.kind().needs_interpreter()
    {
        warning(format_args!(
            "{} starts at 0000, so it loads as 1802 code, but it looks like {}; if it is, add --as {}",
            path.display(),
            bare.describe(),
            bare.kind()
        ));
    }
}

/// Shows the first warnings about a file, and counts the rest.
pub fn warn_of_each(path: &Path, warnings: impl ExactSizeIterator<Item = impl Display>) {
    const MOST: usize = 20;
    let more = warnings.len().saturating_sub(MOST);
    warnings.take(MOST).for_each(|message| warning(format_args!("{}: {message}", path.display())));
    if more > 0 {
        warning(format_args!("{}: and {more} more; `vip info --json` lists them all", path.display()));
    }
}

/// A file's first bytes, to tell its kind by, and the whole file. It is opened once, as it may be a pipe.
pub fn open_with_start(path: &Path) -> Result<(Vec<u8>, impl Read + use<>)> {
    let (mut file, mut start) = (files::open(path)?, Vec::new());
    file.by_ref().take(16).read_to_end(&mut start).with_context(|| format!("cannot read {}", path.display()))?;
    Ok((start.clone(), Cursor::new(start).chain(file)))
}
