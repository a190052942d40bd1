//! `vip trace`

mod cpu;

use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::ValueEnum;
use cosmac_vip::chip8::State;
use cosmac_vip::machine::{Cycles, Limit};
use cosmac_vip::model::{Event, Spec};
use cosmac_vip::session::Session;

use crate::launch::{Launch, MachineOptions};
use crate::lookout::Lookout;
use crate::model_options::ModelOptions;
use crate::play::in_strides;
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

    #[command(flatten)]
    model: ModelOptions,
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
const MODEL_STRIDE: Cycles = Cycles::FRAME;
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
    match args.model.spec()? {
        Some(spec) => trace_model(&args, spec),
        None => trace_machine(&args),
    }
}

fn trace_model(args: &Args, spec: Spec) -> Result<Outcome> {
    ensure!(args.level != Some(Level::Cpu), "a high-level model has no 1802 to trace; leave out --model");
    let (mut run, program) = args.machine.launch_model(spec, args.program.as_deref().into())?;
    let end = args.machine.end_or_default(args.machine.end(Cycles(0)), Cycles(0));
    let (kind, address, sha256) = (program.kind(), program.address(), program.digest());
    let subject = format!("firmware: none\n# model: {spec}\n# program: {kind} at {address:04X}, sha256 {sha256}");
    args.format.write_heading(&subject, State::TSV_HEADER)?;
    let mut rows = Vec::new();
    in_strides(Cycles(0), end, MODEL_STRIDE, |until| {
        let result = run.run(until, |event| {
            if let Event::Instruction(state) = event {
                args.format.write(&state, &mut rows);
            }
        });
        flush(&mut rows).and(result)
    })?;
    Ok(Outcome::Fine)
}

fn trace_machine(args: &Args) -> Result<Outcome> {
    let Launch { mut session, name, end, ending } = args.machine.launch(args.program.as_deref())?;
    let has_chip8 = session.origin().kind.dialect().is_some();
    let level = args.level.unwrap_or(if has_chip8 { Level::Chip8 } else { Level::Cpu });
    ensure!(
        has_chip8 || level == Level::Cpu,
        "{name} is 1802 code, with no CHIP-8 to trace; use --level cpu, or --as image"
    );

    let (format, start) = (args.format, session.machine().cycle());
    let end = args.machine.end_or_default(end, start);
    let mut lookout = Lookout::new(&name, &session);
    let (header, stride) = match level {
        Level::Chip8 => (State::TSV_HEADER, CHIP8_STRIDE),
        Level::Cpu => (cpu::TSV_HEADER, CPU_STRIDE),
    };
    let mut failure = format.write_heading(&describe(&session), header).err().map(anyhow::Error::from);
    let (mut rows, has_files) = (Vec::new(), args.machine.outputs().next().is_some());
    in_strides(start, end, stride, |until| {
        match level {
            // The reader has gone, but the files are still due.
            _ if failure.is_some() => _ = session.run(Limit::Until(until), &mut lookout),
            Level::Chip8 => session.trace_with(Limit::Until(until), |state, machine| {
                lookout.inspect(state, machine);
                format.write(state, &mut rows);
            }),
            Level::Cpu => cpu::trace(&mut session, until, &mut lookout, format, &mut rows),
        }
        lookout.look_around(session.machine());
        if failure.is_none() {
            failure = flush(&mut rows).err();
        }
        failure.take_if(|_| !has_files).map_or(Ok(()), Err)
    })?;
    let outcome = ending.finish(&session)?;
    failure.map_or(Ok(outcome), Err)
}

fn flush(rows: &mut Vec<u8>) -> Result<()> {
    io::stdout().write_all(rows)?;
    rows.clear();
    Ok(())
}

fn describe(session: &Session) -> String {
    let (origin, config) = (session.origin(), session.machine().config());
    format!(
        "firmware: {}\n# program: {} at {:04X}, sha256 {}\n# machine: ram {}, power-on {}, boards {}",
        origin.firmware, origin.kind, origin.address, origin.program, config.ram, config.power_on, config.boards
    )
}
