//! `vip profile`

use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::ValueEnum;
use cosmac_vip::debug;
use cosmac_vip::machine::{Cycles, Limit};
use cosmac_vip::profile::{Profile, Profiler, Rate, Row, Split};
use serde::Serialize;

use super::debug::SymbolOptions;
use crate::files::{self, Output};
use crate::launch::{Launch, MachineOptions};
use crate::play::in_strides;
use crate::report::{Outcome, print_json};

const STRIDE: Cycles = Cycles::from_frames(30);

#[derive(clap::Args, Debug)]
pub struct Args {
    /// A binary, a hex listing, assembly source, a tape recording or a snapshot
    #[arg(required_unless_present = "load_state")]
    program: Option<PathBuf>,

    /// Whose instructions [default: chip8, or cpu for an 1802 program]
    #[arg(long, value_enum, ignore_case = true)]
    level: Option<Level>,

    /// Rows in each table, before one for all the rest; 0 for every row
    #[arg(long, value_name = "N", default_value_t = 15)]
    top: usize,

    /// Write a flame graph
    #[arg(long, value_name = "FILE", visible_alias = "flamegraph")]
    svg: Option<PathBuf>,

    /// Print the report as JSON, with every row
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    symbols: SymbolOptions,

    #[command(flatten)]
    machine: MachineOptions,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum Level {
    /// The interpreted program's
    Chip8,
    /// The 1802's, in the firmware too
    Cpu,
}

#[derive(Serialize)]
struct Report<'a> {
    program: &'a str,
    firmware: &'a str,
    total_cycles: Cycles,
    frames: u64,
    #[serde(flatten)]
    profile: &'a Profile,
}

pub fn run(args: Args) -> Result<Outcome> {
    let (program, machine) = (args.program.as_deref(), &args.machine);
    let inputs = machine.inputs().chain(program).chain(machine.load_state.as_deref()).chain(args.symbols.path());
    files::ensure_distinct(inputs.chain(machine.outputs()), args.svg.as_deref())?;
    let is_svg_printed = args.svg.as_deref().is_some_and(files::is_standard_stream);
    ensure!(!(is_svg_printed && args.json), "--json and the flame graph cannot share standard output; name a file");
    let svg = args.svg.as_deref().map(Output::create).transpose()?;

    let Launch { mut session, name, end, ending } = machine.launch(program)?;
    let symbols = args.symbols.read(program)?;
    ensure!(
        session.origin().kind.dialect().is_some() || args.level != Some(Level::Chip8),
        "{name} is 1802 code, with no CHIP-8 to profile; use --level cpu, or --as image"
    );
    let level = if args.level == Some(Level::Cpu) { debug::Level::Cpu } else { debug::Level::Chip8 };
    let (mut profiler, start) = (Profiler::new(&session, level), session.machine().cycle());
    in_strides(start, args.machine.end_or_default(end, start), STRIDE, |until| {
        profiler.run(&mut session, Limit::Until(until));
        Ok(())
    })?;
    let (profile, outcome) = (profiler.finish(&symbols), ending.finish(&session));

    let (total_cycles, firmware) = (profile.cycles.total(), &session.origin().firmware);
    let report = Report { program: &name, firmware, total_cycles, frames: total_cycles.frames(), profile: &profile };
    svg.map(|svg| svg.finish_with(profile.flame_graph(&report.title()).as_bytes())).transpose()?;
    if args.json {
        print_json(&report)?;
    } else if !is_svg_printed {
        report.write(&mut io::stdout().lock(), args.top)?;
    }
    outcome
}

impl Report<'_> {
    fn title(&self) -> String {
        format!("{}: {} cycles ({} frames), firmware {}", self.program, self.total_cycles, self.frames, self.firmware)
    }

    fn share(&self, cycles: Cycles) -> String {
        format!("{:.1}%", 100.0 * cycles.0 as f64 / self.total_cycles.0.max(1) as f64)
    }

    fn write(&self, out: &mut impl Write, top: usize) -> io::Result<()> {
        let Profile { cycles, by_address, by_subroutine, by_opcode, .. } = self.profile;
        writeln!(out, "{}\n", self.title())?;
        let Split { work, waiting, interrupt, dma, .. } = *cycles;
        for (name, part) in
            [("work", work), ("waiting for the display", waiting), ("interrupt", interrupt), ("DMA", dma)]
        {
            writeln!(out, "{name:24}{part:>12} {:>6}", self.share(part))?;
        }
        self.write_rate(out)?;
        for (heading, rows) in [("subroutine", by_subroutine), ("address", by_address), ("opcode", by_opcode)] {
            self.write_table(out, heading, rows, top)?;
        }
        Ok(())
    }

    fn write_rate(&self, out: &mut impl Write) -> io::Result<()> {
        let Rate { mean, least, median, most, with_display_wait, without_display_wait, .. } =
            self.profile.instructions_per_frame;
        let count = self.profile.instructions;
        writeln!(out, "\n{count} instructions: {mean:.1} a frame (least {least}, median {median}, most {most}).")?;
        if let Some((waiting, running)) = with_display_wait.zip(without_display_wait) {
            let [waiting, running] = [waiting, running].map(|rate| rate.round().max(1.0));
            writeln!(
                out,
                "In a high-level emulator, set {waiting} a frame if Dxyn waits for the display, else {running}."
            )?;
        }
        Ok(())
    }

    fn write_table(&self, out: &mut impl Write, heading: &str, rows: &[Row], top: usize) -> io::Result<()> {
        let (shown, rest) = rows.split_at(if top == 0 { rows.len() } else { top.min(rows.len()) });
        let width = self.total_cycles.to_string().len().max("interrupt".len());
        let has_callees = rows.iter().any(|row| row.inclusive.is_some());
        let mut line = |share: &str, cells: [String; 6], inclusive: &str, name: &str| {
            let cells = cells.map(|cell| format!("{cell:>width$}")).join(" ");
            writeln!(
                out,
                "{share:>6} {cells}{}  {name}",
                if has_callees { format!(" {inclusive:>9}") } else { String::new() }
            )
        };
        let figures = |split: Split, count: u64| {
            [split.total().0, split.work.0, split.waiting.0, split.interrupt.0, split.dma.0, count]
                .map(|n| n.to_string())
        };
        let count = if has_callees { "calls" } else { "count" };
        let headings = ["cycles", "work", "waiting", "interrupt", "DMA", count].map(str::to_owned);
        line("\n share", headings, "inclusive", heading)?;
        for row in shown {
            let inclusive = row.inclusive.map(|cycles| self.share(cycles)).unwrap_or_default();
            line(&self.share(row.cycles.total()), figures(row.cycles, row.count), &inclusive, &row.name)?;
        }
        if !rest.is_empty() {
            let mut split = Split::default();
            rest.iter().for_each(|row| split += row.cycles);
            let count = rest.iter().map(|row| row.count).sum();
            line(&self.share(split.total()), figures(split, count), "", &format!("({} more)", rest.len()))?;
        }
        Ok(())
    }
}
