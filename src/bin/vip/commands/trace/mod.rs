//! `vip trace`

mod cpu;

use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::ValueEnum;
use cosmac_vip::chip8::State;
use cosmac_vip::machine::{Cycles, Limit};
use cosmac_vip::session::Session;

use crate::launch::{Launch, MachineOptions};
use crate::lookout::Lookout;
use crate::play::{end_or_default, in_strides};
use crate::report::Outcome;

#[derive(clap::Args, Debug)]
pub struct Args {
    /// A binary, a hex listing, assembly source, a tape recording or a snapshot
    #[arg(required_unless_present = "load_state")]
    program: Option<PathBuf>,

    /// Whose instructions [default: chip8, or cpu for an 1802 program]
    #[arg(long, value_enum, ignore_case = true)]
    level: Option<Level>,

    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    format: Format,

    #[command(flatten)]
    machine: MachineOptions,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum Level {
    /// The interpreted program's
    Chip8,
    /// The 1802's, with each interrupt and DMA cycle
    Cpu,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
enum Format {
    /// Tab-separated, after # comments and a header
    #[default]
    Tsv,
    /// One JSON object for each line
    Jsonl,
    /// NAME:value pairs, as Cadmium logs them
    Cadmium,
}

/// The rows of one stride are gathered and then written, which bounds the memory that a trace takes.
const CHIP8_STRIDE: Cycles = Cycles::from_frames(30);
const CPU_STRIDE: Cycles = Cycles(512);

impl Format {
    fn write(self, state: &State, out: &mut Vec<u8>) {
        match self {
            Self::Tsv => state.write_tsv(out),
            Self::Jsonl => state.write_json(out),
            Self::Cadmium => state.write_cadmium(out),
        }
    }

    /// The other formats hold only rows, so that their readers need no special case.
    fn write_heading(self, subject: &str, header: &str) -> io::Result<()> {
        if self != Self::Tsv {
            return Ok(());
        }
        let words: Vec<String> = std::env::args_os().skip(1).map(|word| word.to_string_lossy().into_owned()).collect();
        let options = shell_words::join(words).replace(char::is_control, " ");
        writeln!(io::stdout(), "# vip {}\n# {subject}\n# options: {options}\n{header}", env!("CARGO_PKG_VERSION"))
    }
}

pub fn run(args: Args) -> Result<Outcome> {
    let Launch { mut session, name, end, ending } = args.machine.launch(args.program.as_deref())?;
    let has_chip8 = session.origin().kind.dialect().is_some();
    let level = args.level.unwrap_or(if has_chip8 { Level::Chip8 } else { Level::Cpu });
    ensure!(
        has_chip8 || level == Level::Cpu,
        "{name} is 1802 code, with no CHIP-8 to trace; use --level cpu, or --as image"
    );

    let (format, start) = (args.format, session.machine().cycle());
    let end = end_or_default(end, start);
    let mut lookout = Lookout::new(&name, session.origin());
    let (header, stride) = match level {
        Level::Chip8 => (State::TSV_HEADER, CHIP8_STRIDE),
        Level::Cpu => (cpu::TSV_HEADER, CPU_STRIDE),
    };
    format.write_heading(&describe(&session), header)?;
    let mut rows = Vec::new();
    in_strides(start, end, stride, |until| {
        match level {
            Level::Chip8 => session.trace_with(Limit::Until(until), |state, machine| {
                lookout.inspect(state, machine);
                format.write(state, &mut rows);
            }),
            Level::Cpu => cpu::trace(&mut session, until, &mut lookout, format, &mut rows)?,
        }
        io::stdout().write_all(&rows)?;
        rows.clear();
        Ok(())
    })?;
    ending.finish(&session)
}

fn describe(session: &Session) -> String {
    let (origin, config) = (session.origin(), session.machine().config());
    format!(
        "firmware: {}\n# program: {} at {:04X}, sha256 {}\n# machine: ram {}, power-on {}, boards {}",
        origin.firmware, origin.kind, origin.address, origin.program, config.ram, config.power_on, config.boards
    )
}
