//! `vip timing`

mod grid;

use std::fmt::{self, Write as _};
use std::io::{self, Write as _};

use anyhow::{Context, Result};
use clap::ValueEnum;
use cosmac_vip::program::Kind;
use cosmac_vip::timing::{self, Report, Row, Span};

use crate::firmware::FirmwareOptions;
use crate::launch::HardwareOptions;
use crate::report::{Outcome, print_json};
use grid::{Align, Grid};

#[derive(clap::Args, Debug)]
pub struct Args {
    /// How to lay the report out
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    format: Format,

    /// Short for --format json
    #[arg(long, conflicts_with = "format")]
    json: bool,

    #[command(flatten)]
    firmware: FirmwareOptions,

    #[command(flatten)]
    hardware: HardwareOptions,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
enum Format {
    /// Columns for a terminal
    #[default]
    Text,
    /// Tables for a document
    #[value(alias = "md")]
    Markdown,
    /// One object
    Json,
}

const LEGEND: &str = "\
Cycles leave out interrupts and waits; for Fx0A they count from the last interrupt's return.
Net µs leave out fetch and decode too, as Sommerich does.";

pub fn run(args: Args) -> Result<Outcome> {
    let config = args.hardware.config();
    let firmware = args.firmware.load(Kind::Chip8, config.ram)?;
    let report = timing::measure(&firmware, config).with_context(|| {
        let files = [&args.firmware.monitor_rom, &args.firmware.interpreter].into_iter().flatten();
        let files: Vec<String> = files.map(|path| path.display().to_string()).collect();
        format!("cannot measure the firmware {}", if files.is_empty() { firmware.name() } else { files.join(" with ") })
    })?;
    match if args.json { Format::Json } else { args.format } {
        Format::Json => print_json(&report)?,
        format => io::stdout().write_all(lay_out(&report, format == Format::Markdown)?.as_bytes())?,
    }
    Ok(Outcome::fine_if(report.differences.is_empty()))
}

fn lay_out(report: &Report, is_markdown: bool) -> Result<String, fmt::Error> {
    let table = |grid: Grid| if is_markdown { grid.markdown() } else { grid.text() };
    let mut out = String::new();
    writeln!(out, "Firmware {}, with {}K of RAM.\n", report.firmware, report.ram / 1024)?;
    writeln!(out, "{}", table(machine_grid(report)))?;
    writeln!(out, "{}", table(opcode_grid(report)))?;
    writeln!(out, "{LEGEND}\n\nKnown errors in the tables:\n")?;
    for erratum in report.errata {
        let width = if is_markdown { 0 } else { 2 };
        writeln!(out, "{:width$}. {}, {}: {}", erratum.number, erratum.table, erratum.rows.join(" "), erratum.reason)?;
    }
    if report.differences.is_empty() {
        let cases: usize = report.machine.iter().chain(&report.opcodes).map(|row| row.cases).sum();
        writeln!(out, "\nNo other difference, in {cases} cases.")?;
    } else {
        writeln!(out, "\nDifferences that no known error explains:\n")?;
        report.differences.iter().try_for_each(|difference| writeln!(out, "- {difference}"))?;
    }
    Ok(out)
}

fn machine_grid(report: &Report) -> Grid {
    let mut grid = Grid::new(&[
        ("Machine", Align::Left),
        ("Cycles", Align::Right),
        ("µs", Align::Right),
        ("Schümann", Align::Right),
        ("Verdict", Align::Left),
    ]);
    for row in &report.machine {
        let figures = [row.cycles, row.microseconds, row.schuemann].map(figure);
        grid.push([row.name.to_owned()].into_iter().chain(figures).chain([verdict(report, row)]));
    }
    grid
}

fn opcode_grid(report: &Report) -> Grid {
    let mut grid = Grid::new(&[
        ("Opcode", Align::Left),
        ("Cycles", Align::Right),
        ("µs", Align::Right),
        ("Schümann", Align::Right),
        ("Net µs", Align::Right),
        ("Sommerich", Align::Right),
        ("Verdict", Align::Left),
    ]);
    for row in &report.opcodes {
        let name = row.plus.map_or(row.name.to_owned(), |plus| format!("{} + {plus}", row.name));
        let figures = [row.cycles, row.microseconds, row.schuemann, row.net_microseconds, row.sommerich].map(figure);
        grid.push([name].into_iter().chain(figures).chain([verdict(report, row)]));
    }
    grid
}

fn figure(span: Option<Span>) -> String {
    span.map_or("-".to_owned(), |span| span.to_string())
}

fn verdict(report: &Report, row: &Row) -> String {
    let numbers: Vec<String> = row.errata.iter().map(u8::to_string).collect();
    match numbers.len() {
        _ if report.differences.iter().any(|difference| difference.name == row.name) => "DIFFERS".to_owned(),
        // Only start-up can be right and yet not as published.
        0 if row.cycles != row.schuemann => "agrees, for this RAM".to_owned(),
        0 => "agrees".to_owned(),
        1 => format!("known error {}", numbers[0]),
        _ => format!("known errors {}", numbers.join(", ")),
    }
}
