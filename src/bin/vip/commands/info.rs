//! `vip info`

use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use anyhow::Result;
use cosmac_vip::chip8::{Area, Layout};
use cosmac_vip::firmware::Manifest;
use cosmac_vip::machine::RamSize;
use cosmac_vip::program::{Form, Kind, Program};
use cosmac_vip::{Digest, snapshot};
use serde::Serialize;

use crate::launch::program::{MAX_FILE, ProgramOptions, open_with_start};
use crate::report::{Outcome, print_json};
use crate::tape::{self, Tape, clock};
use crate::{files, source};

#[derive(clap::Args, Debug)]
pub struct Args {
    /// A program in any form, a tape or a firmware image
    file: PathBuf,

    /// Report as JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    program: ProgramOptions,
}

#[derive(Serialize)]
struct Report {
    file: String,
    form: &'static str,
    #[serde(skip)]
    form_in_words: String,
    /// Only a tape has more than one.
    programs: Vec<Facts>,
}

#[derive(Serialize)]
struct Facts {
    kind: String,
    description: &'static str,
    /// The firmware image that it is, if we know it.
    known_as: Option<&'static str>,
    /// The first and last address of each run of bytes.
    loads_at: Vec<[String; 2]>,
    bytes: usize,
    sha256: Digest,
    needs: Needs,
    /// When a recording starts and ends on its tape.
    seconds: Option<[f64; 2]>,
    warnings: Vec<String>,
}

#[derive(Serialize)]
struct Needs {
    interpreter: Option<String>,
    /// The least that holds it, if any does.
    ram: Option<String>,
    boards: Vec<String>,
    /// A dialect that it has instructions of, and that no VIP runs.
    foreign_dialect: Option<String>,
}

pub fn run(args: Args) -> Result<Outcome> {
    let report = inspect(&args.file, args.program)?;
    if args.json {
        print_json(&report)?;
    } else {
        report.print(&mut io::stdout().lock())?;
    }
    Ok(Outcome::fine_if(report.programs.iter().all(|facts| facts.seconds.is_none() || facts.warnings.is_empty())))
}

fn inspect(path: &Path, options: ProgramOptions) -> Result<Report> {
    let report = |form, words: &str, programs| Report {
        file: path.display().to_string(),
        form,
        form_in_words: words.to_owned(),
        programs,
    };
    let (start, file) = open_with_start(path)?;
    if tape::is_recording(&start) {
        return Ok(report("tape", "cassette recording", recordings(file, path, options)?));
    } else if start.starts_with(snapshot::MAGIC) {
        return Ok(report("snapshot", "snapshot of a whole machine; `vip snapshot` looks into it", Vec::new()));
    }
    let bytes = files::read_rest(file, path, MAX_FILE)?;
    if source::is_source(path) {
        let program = source::read_program(&bytes, path, options.hints(None))?;
        return Ok(report("source", "assembly source", vec![Facts::of(&program)]));
    }
    let file = options.parse(&bytes, path)?;
    let facts = Facts { warnings: file.warnings.iter().map(ToString::to_string).collect(), ..Facts::of(&file.program) };
    let form = match file.form {
        Form::Binary => "bin",
        Form::IntelHex => "ihex",
        Form::Dump => "dump",
        _ => "listing",
    };
    Ok(report(form, &file.form.to_string(), vec![facts]))
}

fn recordings(file: impl Read, path: &Path, options: ProgramOptions) -> Result<Vec<Facts>> {
    let mut all = Vec::new();
    Tape::open(file, path)?.decode(|_, take| {
        let program = tape::program_of(&take, options, path)?;
        tape::report_faults(&take, program.address(), path);
        all.push(Facts {
            seconds: Some([take.start(), take.end()].map(|seconds| (seconds * 100.0).round() / 100.0)),
            warnings: take.faults().iter().map(|fault| tape::describe_fault(fault, program.address())).collect(),
            ..Facts::of(&program)
        });
        Ok(())
    })?;
    Ok(all)
}

impl Facts {
    fn of(program: &Program) -> Self {
        let ends = |(first, bytes): (u16, &[u8])| [first.into(), usize::from(first) + bytes.len() - 1];
        Self {
            kind: program.kind().to_string(),
            description: program.describe(),
            known_as: Manifest::get().identify(program.digest()).map(|known| known.description.as_str()),
            loads_at: program.segments().map(|segment| ends(segment).map(|address| format!("{address:04X}"))).collect(),
            bytes: program.bytes().len(),
            sha256: program.digest(),
            needs: Needs::of(program),
            seconds: None,
            warnings: Vec::new(),
        }
    }

    fn rows(&self) -> Vec<(&'static str, String)> {
        let spans: Vec<String> = self.loads_at.iter().map(|ends| ends.join("-")).collect();
        let foreign = |dialect| format!("it has {dialect} instructions; if it gets to them, it cannot run on a VIP");
        let rows = [
            ("kind", Some(format!("{} (--as {})", self.description, self.kind))),
            ("known as", self.known_as.map(str::to_owned)),
            ("loads at", Some(format!("{}, {} bytes", spans.join(" "), self.bytes))),
            ("needs", Some(self.needs.in_words())),
            ("note", self.needs.foreign_dialect.as_ref().map(foreign)),
            ("sha256", Some(self.sha256.to_string())),
        ];
        rows.into_iter().filter_map(|(name, value)| Some((name, value?))).collect()
    }
}

impl Needs {
    fn of(program: &Program) -> Self {
        let interpreter = program.kind().dialect().filter(|_| program.kind().needs_interpreter());
        Self {
            interpreter: interpreter.map(|dialect| dialect.to_string()),
            ram: least_ram(program).map(|ram| ram.to_string()),
            boards: program.boards().iter().map(ToString::to_string).collect(),
            foreign_dialect: program.foreign_dialect().map(|dialect| dialect.to_string()),
        }
    }

    fn in_words(&self) -> String {
        let interpreter = self.interpreter.iter().map(|dialect| format!("the {dialect} interpreter"));
        let ram = match &self.ram {
            Some(ram) => format!("at least {ram} of RAM"),
            None => "more than the 32K of RAM that a VIP can have".to_owned(),
        };
        interpreter.chain([ram]).chain(self.boards.iter().cloned()).collect::<Vec<_>>().join(", ")
    }
}

/// An interpreter wants the top of RAM for itself, up to the 4K that the monitor looks at.
fn least_ram(program: &Program) -> Option<RamSize> {
    let (end, full) = (program.span().end, RamSize::default());
    let reserved = full.bytes() - usize::from(*Layout::with_ram(full).area(Area::Stack).start());
    let has_interpreter = program.kind() != Kind::Cdp1802;
    RamSize::holding(if has_interpreter { (end + reserved).min(full.bytes()).max(end) } else { end })
}

impl Report {
    fn print(&self, out: &mut impl Write) -> io::Result<()> {
        writeln!(out, "{}: {}", self.file, self.form_in_words)?;
        for (number, facts) in (1..).zip(&self.programs) {
            if let Some([start, end]) = facts.seconds {
                let state = if facts.warnings.is_empty() { "" } else { ", damaged" };
                writeln!(out, "recording {number}, {} to {}{state}", clock(start), clock(end))?;
            }
            facts.rows().iter().try_for_each(|(name, value)| writeln!(out, "  {name:<9} {value}"))?;
        }
        Ok(())
    }
}
