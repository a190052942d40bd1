//! `vip tape`

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use clap::Subcommand;
use cosmac_vip::program::{Kind, Program};
use cosmac_vip::tape::Take;

use super::convert::{Conversion, Target};
use crate::files::{self, Output};
use crate::launch::ProgramOptions;
use crate::report::{Outcome, notice, warning};
use crate::tape::{self, Tape, clock};

#[derive(clap::Args, Debug)]
pub struct Args {
    #[command(subcommand)]
    action: Action,
}

#[derive(Debug, Subcommand)]
enum Action {
    /// Record a program as the monitor would, for a real VIP or an emulator to load
    Encode {
        /// A program in any form
        file: PathBuf,

        /// The recording to write
        #[arg(short, long, value_name = "WAV")]
        output: PathBuf,

        #[command(flatten)]
        conversion: Conversion,
    },
    /// Read the bytes from a recording
    #[command(after_help = "Damage is reported with its address and time. What could be read is still written, and \
        the exit status is 1.")]
    Decode(Decode),
}

#[derive(clap::Args, Debug)]
struct Decode {
    /// The recording
    wav: PathBuf,

    /// The file to write: binary, or text for .hex and .txt. Later recordings go to NAME-2.EXT and so on
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,

    /// Write only this recording, counted from 1
    #[arg(long, value_name = "N")]
    recording: Option<NonZeroUsize>,

    #[command(flatten)]
    program: ProgramOptions,
}

pub fn run(args: Args) -> Result<Outcome> {
    match args.action {
        Action::Encode { file, output, conversion } => conversion.convert(&file, &output, Target::Tape),
        Action::Decode(decode) => decode.run(),
    }
}

impl Decode {
    fn run(&self) -> Result<Outcome> {
        files::ensure_distinct([self.wav.as_path()], [self.output.as_path()])?;
        // Better to learn now than after an hour of tape that it cannot be written.
        Output::create(&self.output)?;
        let (wanted, mut is_whole) = (self.recording.map(usize::from), true);
        let count = Tape::open(files::open(&self.wav)?, &self.wav)?.decode(|number, take| {
            if wanted.is_none_or(|wanted| wanted == number) {
                self.save(number, &take)?;
                is_whole &= take.faults().is_empty();
            }
            Ok(())
        })?;
        let wanted = wanted.unwrap_or(1);
        ensure!(wanted <= count, "{} has no recording {wanted}: the last is number {count}", self.wav.display());
        Ok(Outcome::fine_if(is_whole))
    }

    fn save(&self, number: usize, take: &Take) -> Result<()> {
        // Even what is too long for its kind's usual address is worth keeping.
        let program =
            tape::program_of(take, self.program, &self.wav).or_else(|_| Program::new(Kind::Cdp1802, take.bytes()))?;
        tape::report_faults(take, program.address(), &self.wav);
        let is_named = self.recording.is_some() || number == 1;
        if !is_named && !self.output.is_file() {
            warning(format_args!("recording {number} is not written; ask for it with --recording {number}"));
            return Ok(());
        }
        let path = if is_named { self.output.clone() } else { free_name(&self.output, number, &program) };
        Target::of(&path).write(&program, &path, tape::USUAL_RATE)?;
        notice(format_args!(
            "{}: recording {number}, {} to {}, {} bytes of {}",
            path.display(),
            clock(take.start()),
            clock(take.end()),
            take.bytes().len(),
            program.describe()
        ));
        Ok(())
    }
}

/// The user did not choose this name, so it must not be that of a file with anything else in it.
fn free_name(first: &Path, number: usize, program: &Program) -> PathBuf {
    let name = |attempt: usize| {
        let mut name = first.file_stem().unwrap_or_default().to_owned();
        name.push(if attempt == 1 { format!("-{number}") } else { format!("-{number}-{attempt}") });
        name.extend(first.extension().into_iter().flat_map(|extension| [".".as_ref(), extension]));
        first.with_file_name(name)
    };
    let forms = [program.bytes().to_vec(), program.to_intel_hex().into(), program.to_listing().into()];
    let holds_the_same =
        |path: &Path| path.is_file() && files::read(path, files::MEGABYTE).is_ok_and(|old| forms.contains(&old));
    (1..).map(name).find(|path| !path.exists() || holds_the_same(path)).unwrap_or_default()
}
