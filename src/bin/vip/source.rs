//! Assembly source files.

use std::path::Path;

use anyhow::{Result, bail};
use cosmac_vip::program::{Hints, Program};

use crate::files;

pub fn is_source(path: &Path) -> bool {
    files::extension(path) == "asm"
}

pub fn read_program(_text: &[u8], path: &Path, _hints: Hints<'_>) -> Result<Program> {
    bail!("{} is assembly source, which cannot be run yet", path.display())
}
