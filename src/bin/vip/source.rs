//! Assembly source files.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use cosmac_vip::asm::{Assembler, Assembly, MAX_SOURCE_BYTES, SourceFile, Symbols};
use cosmac_vip::program::{Hints, Program};
use cosmac_vip::text;

use crate::files;
use crate::report::warning;

pub fn is_source(path: &Path) -> bool {
    files::extension(path) == "asm"
}

pub fn assemble(text: &[u8], path: &Path, constants: &[(String, i64)]) -> Result<Assembly> {
    let load = |from: &str, name: &str| {
        // A backslash parts folders too, so that a source from Windows assembles anywhere.
        let path = Path::new(from).parent().unwrap_or(Path::new("")).join(name.replace('\\', "/"));
        let bytes = read_included(&path).map_err(|error| format!("{error:#}"))?;
        Ok(SourceFile::new(path.to_string_lossy(), bytes))
    };
    let assembler = Assembler::new().loader(load);
    let assembler = constants.iter().fold(assembler, |assembler, (name, value)| assembler.define(name, *value));
    Ok(assembler.assemble(SourceFile::new(path.to_string_lossy(), text))?)
}

/// Unlike a program it may be empty. It may not be a pipe or a device, which could keep us waiting.
fn read_included(path: &Path) -> Result<Vec<u8>> {
    let metadata = path.metadata().with_context(|| format!("cannot read {}", path.display()))?;
    ensure!(metadata.is_file() && !files::is_standard_stream(path), "{} is not a plain file", path.display());
    if metadata.len() == 0 { Ok(Vec::new()) } else { files::read_and_keep(path, MAX_SOURCE_BYTES) }
}

pub fn read_program(text: &[u8], path: &Path, hints: Hints<'_>) -> Result<Program> {
    let assembly = assemble(text, path, &[])?;
    assembly.warnings().iter().for_each(warning);
    assembly.program().clone().overridden(hints).with_context(|| format!("cannot load {}", path.display()))
}

/// The symbols of a source file, or those in a symbol file.
pub fn read_symbols(path: &Path) -> Result<Symbols> {
    let bytes = files::read_and_keep(path, MAX_SOURCE_BYTES)?;
    if is_source(path) {
        return Ok(assemble(&bytes, path, &[])?.symbols().clone());
    }
    text::decode(&bytes).parse().with_context(|| format!("cannot read the symbols in {}", path.display()))
}
