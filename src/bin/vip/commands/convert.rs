//! `vip convert`

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use clap::ValueEnum;
use cosmac_vip::machine::{Config, RamSize};
use cosmac_vip::program::{Kind, Program};
use cosmac_vip::session::Session;
use cosmac_vip::tape::Signal;

use crate::firmware::{Choice, FirmwareOptions};
use crate::launch::ProgramOptions;
use crate::report::{Outcome, warning};
use crate::{files, tape};

#[derive(clap::Args, Debug)]
pub struct Args {
    /// A program in any form: binary, Intel HEX, a listing, a dump, assembly source or a tape
    file: PathBuf,

    /// The file to write
    #[arg(short, long, value_name = "FILE", default_value = "-")]
    output: PathBuf,

    /// Its form [default: by its extension: ihex for .hex, listing for .txt and -, tape for .wav, else bin]
    #[arg(long, visible_alias = "format", value_name = "FORM", ignore_case = true)]
    to: Option<Target>,

    #[command(flatten)]
    conversion: Conversion,
}

/// A form that a program can be written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Target {
    /// The bytes alone
    #[value(alias = "binary")]
    Bin,
    /// Intel HEX
    #[value(alias = "hex")]
    Ihex,
    /// Addresses and hex, to read or to key in
    Listing,
    /// A cassette recording, as WAV
    #[value(alias = "wav")]
    Tape,
}

impl Target {
    pub fn of(path: &Path) -> Self {
        match files::extension(path).as_str() {
            "hex" | "ihx" | "ihex" => Self::Ihex,
            "txt" | "lst" => Self::Listing,
            "wav" => Self::Tape,
            _ => Self::Bin,
        }
    }

    pub fn write(self, program: &Program, path: &Path, rate: u32) -> Result<()> {
        match self {
            Self::Bin => files::write(path, program.bytes()),
            Self::Ihex => files::write(path, program.to_intel_hex().as_bytes()),
            Self::Listing => files::write(path, program.to_listing().as_bytes()),
            Self::Tape => tape::write(program, path, rate),
        }
    }
}

/// What `vip tape encode` shares.
#[derive(clap::Args, Debug)]
pub struct Conversion {
    /// Put RCA's interpreter before a CHIP-8 program, as a real VIP needs it
    #[arg(long)]
    with_interpreter: bool,

    /// A tape's samples a second
    #[arg(long, value_name = "HZ", default_value_t = tape::USUAL_RATE, value_parser = parse_rate)]
    rate: u32,

    #[command(flatten)]
    program: ProgramOptions,
}

fn parse_rate(text: &str) -> Result<u32, String> {
    let rates = Signal::RATES;
    let rate = text.parse().ok().filter(|rate| rates.contains(rate));
    rate.ok_or_else(|| format!("expected a rate from {} to {}", rates.start(), rates.end()))
}

impl Conversion {
    pub fn convert(&self, input: &Path, output: &Path, target: Target) -> Result<Outcome> {
        files::ensure_distinct([input], [output])?;
        let mut program = self.program.read(input)?;
        if self.with_interpreter {
            program = with_interpreter(&program, input)?;
        }
        target.write(&program, output, self.rate)?;
        if matches!(target, Target::Bin | Target::Tape) && program.address() != program.kind().origin() {
            warning(format_args!(
                "{} cannot say where it loads; run it with --load-at {:04X}",
                output.display(),
                program.address()
            ));
        }
        Ok(Outcome::Fine)
    }
}

/// Memory from 0000 to the program's end, as it stands before a run.
fn with_interpreter(program: &Program, path: &Path) -> Result<Program> {
    let (name, end) = (path.display(), program.span().end);
    ensure!(
        program.kind().needs_interpreter(),
        "{name} is {}, which needs no interpreter; leave out --with-interpreter",
        program.describe()
    );
    let ram = RamSize::holding(end).with_context(|| format!("{name} does not fit in the 32K that a VIP can have"))?;
    // The built-in interpreter runs only with the built-in ROM.
    let rca = FirmwareOptions { firmware: Choice::Rca, ..FirmwareOptions::default() };
    let firmware = rca.load(program.kind(), RamSize::default())?;
    let session = Session::boot(program, &firmware, Config::default().with_ram(ram))?;
    Ok(Program::new(Kind::Image, &session.machine().ram()[..end.max(firmware.interpreter().len())])?)
}

pub fn run(args: Args) -> Result<Outcome> {
    let usual = if files::is_standard_stream(&args.output) { Target::Listing } else { Target::of(&args.output) };
    args.conversion.convert(&args.file, &args.output, args.to.unwrap_or(usual))
}
