//! The assembler and the disassembler.

#[path = "../support/mod.rs"]
mod support;

#[cfg(feature = "cli")]
mod command;
mod disassembly;
mod errors;
mod instructions;
mod limits;
mod outputs;
mod syntax;

use cosmac_vip::asm::{AsmError, Assembler, Assembly, SourceFile, assemble};

/// Assembles lines that are parted by ` / `.
#[track_caller]
fn assembly(lines: &str) -> Assembly {
    assemble(&lines.replace(" / ", "\n")).unwrap_or_else(|error| panic!("{error}"))
}

/// The bytes of such lines, in hex with no spaces.
#[track_caller]
fn hex(lines: &str) -> String {
    assembly(lines).program().bytes().iter().map(|byte| format!("{byte:02X}")).collect()
}

#[track_caller]
fn assert_assembles(cases: &[(&str, &str)]) {
    for (lines, bytes) in cases {
        assert_eq!(hex(lines), bytes.replace(' ', ""), "{lines}");
    }
}

#[track_caller]
fn error(lines: &str) -> AsmError {
    assemble(&lines.replace(" / ", "\n")).map(drop).expect_err(lines)
}

/// Assembles the first of some named files.
fn with_files(files: &[(&str, &str)]) -> Result<Assembly, AsmError> {
    let load = |_: &str, name: &str| match files.iter().find(|file| file.0 == name) {
        Some(&(name, text)) => Ok(SourceFile::new(name, text)),
        None => Err(format!("no {name}")),
    };
    Assembler::new().loader(load).assemble(SourceFile::new(files[0].0, files[0].1))
}
