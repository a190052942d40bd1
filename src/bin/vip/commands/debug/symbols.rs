//! Where the debugger, the profiler and the audit get their labels.

use std::path::{Path, PathBuf};

use anyhow::Result;
use cosmac_vip::asm::Symbols;

use crate::report::{notice, warning};
use crate::source::{is_source, read_symbols};

#[derive(clap::Args, Debug)]
pub struct SymbolOptions {
    /// Take labels from this symbol file or source [default: the program, if it is source, or else a .sym beside it]
    #[arg(long, value_name = "FILE")]
    symbols: Option<PathBuf>,
}

impl SymbolOptions {
    pub fn path(&self) -> Option<&Path> {
        self.symbols.as_deref()
    }

    pub fn read(&self, program: Option<&Path>) -> Result<Symbols> {
        if let Some(path) = self.path().or(program.filter(|path| is_source(path) && path.is_file())) {
            return read_symbols(path);
        }
        let Some(beside) = program.map(|path| path.with_extension("sym")).filter(|path| path.is_file()) else {
            return Ok(Symbols::default());
        };
        // Nobody asked for this file, and it may be another assembler's.
        let symbols = read_symbols(&beside).inspect(|_| notice(format_args!("Labels from {}.", beside.display())));
        Ok(symbols.inspect_err(|error| warning(format_args!("{error:#}; going on without labels"))).unwrap_or_default())
    }
}
