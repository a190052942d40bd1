//! `vip asm`

use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::ValueEnum;
use cosmac_vip::asm::MAX_SOURCE_BYTES;
use cosmac_vip::program::Program;
use cosmac_vip::text::parse_hex;

use super::convert::Target;
use crate::files::{self, Output};
use crate::report::{self, Outcome};
use crate::source;

#[derive(clap::Args, Debug)]
pub struct Args {
    /// 1802 source in RCA's mnemonics, CHIP-8 in Cowgod's, or both
    source: PathBuf,

    /// Where the program goes. With no file to write, the source is only checked
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    /// The program's format [default: ihex for .hex, .ihx and .ihex, else bin]
    #[arg(long, requires = "output")]
    format: Option<Format>,

    /// Write the labels and constants, for `vip debug` and `vip profile`
    #[arg(short, long, value_name = "FILE")]
    symbols: Option<PathBuf>,

    /// Write each line beside its address, bytes and machine cycles
    #[arg(short, long, value_name = "FILE")]
    listing: Option<PathBuf>,

    /// Define a constant: decimal, or hex after 0x or $; 1 if no value is given
    #[arg(short = 'D', long, value_name = "NAME[=VALUE]", value_parser = parse_constant)]
    define: Vec<(String, i64)>,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Format {
    /// The bytes alone
    Bin,
    /// Intel HEX, which keeps the address
    Ihex,
}

impl Format {
    fn of(path: &Path) -> Self {
        if Target::of(path) == Target::Ihex { Self::Ihex } else { Self::Bin }
    }

    fn encode(self, program: &Program) -> Vec<u8> {
        match self {
            Self::Bin => program.bytes().to_vec(),
            Self::Ihex => program.to_intel_hex().into_bytes(),
        }
    }
}

fn parse_constant(text: &str) -> Result<(String, i64), &'static str> {
    let (name, value) = text.split_once('=').unwrap_or((text, "1"));
    let is_name = name.starts_with(|first: char| !first.is_ascii_digit())
        && name.chars().all(|character| character.is_alphanumeric() || character == '_');
    let is_hex = ["$", "0x", "0X"].iter().any(|prefix| value.starts_with(prefix));
    let value = if is_hex { parse_hex(value) } else { value.parse().ok() };
    value.filter(|_| is_name).map(|value| (name.to_owned(), value)).ok_or("expected NAME, NAME=12 or NAME=0x0C")
}

pub fn run(args: Args) -> Result<Outcome> {
    let text = files::read(&args.source, MAX_SOURCE_BYTES)?;
    let assembly = source::assemble(&text, &args.source, &args.define)?;
    assembly.warnings().iter().for_each(report::warning);
    let program = assembly.program();

    let mut results: Vec<(&Path, Vec<u8>)> = Vec::new();
    if let Some(path) = &args.output {
        results.push((path, args.format.unwrap_or(Format::of(path)).encode(program)));
    }
    results.extend(args.symbols.as_deref().map(|path| (path, assembly.symbols().to_string().into_bytes())));
    results.extend(args.listing.as_deref().map(|path| (path, assembly.listing().into_bytes())));
    files::ensure_distinct([args.source.as_path()], results.iter().map(|&(path, _)| path))?;

    // A name that cannot be written is found before any file is replaced.
    let outputs = results.iter().map(|(path, _)| Output::create(path)).collect::<Result<Vec<_>>>()?;
    outputs.into_iter().zip(&results).try_for_each(|(output, (_, bytes))| output.finish_with(bytes))?;

    let (name, span, kind) = (files::short_name(&args.source), program.span(), program.describe());
    let unwritten = if results.is_empty() { "; nothing was written, as there is no -o FILE" } else { "" };
    report::notice(format!(
        "{name}: {} bytes at {:04X}-{:04X}, {kind}{unwritten}",
        span.len(),
        span.start,
        span.end - 1
    ));
    Ok(Outcome::Fine)
}
