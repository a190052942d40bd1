//! Tape recordings in WAV files.

use std::io::Read;
use std::path::Path;

use anyhow::{Result, bail};
use cosmac_vip::machine::Recording;
use cosmac_vip::program::{Hints, Program};

/// Whether a file that starts with these bytes is a recording.
pub fn is_recording(start: &[u8]) -> bool {
    start.starts_with(b"RIFF") && start.get(8..12) == Some(b"WAVE")
}

pub fn read_program(_file: impl Read, path: &Path, _hints: Hints<'_>) -> Result<Program> {
    bail!("{} is a recording, which cannot be run yet", path.display())
}

pub fn read_recording(path: &Path) -> Result<Recording> {
    bail!("{} cannot be played yet", path.display())
}
