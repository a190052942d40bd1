//! Many programs at once.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use cosmac_vip::asm::Symbols;
use cosmac_vip::audit::Audit;
use cosmac_vip::firmware::Firmware;
use cosmac_vip::machine::{Cycles, Limit};
use cosmac_vip::program::{Kind, Program};
use cosmac_vip::session::Session;
use rayon::prelude::*;
use serde::Serialize;

use super::report::Report;
use super::{Args, USUAL_LENGTH};
use crate::files;
use crate::launch::MachineOptions;
use crate::report::{Outcome, count, notice, print_json, progress_bar};

/// What a folder is searched for. Notes and pictures lie beside programs, and almost any bytes would run.
const EXTENSIONS: [&str; 13] =
    ["ch8", "c8", "c8x", "c8h", "hc8", "sc8", "xo8", "bin", "ram", "rom", "hex", "ihx", "asm"];

#[derive(Serialize)]
struct Summary {
    programs: Vec<Report>,
    errors: Vec<Failure>,
}

#[derive(Serialize)]
struct Failure {
    program: String,
    error: String,
}

/// A program that has been read.
struct Job {
    program: Program,
    symbols: Symbols,
}

pub(super) fn audit(args: &Args) -> Result<Outcome> {
    let MachineOptions { load_state, save_state, replay, record, tape_in, .. } = &args.machine;
    ensure!(
        [load_state, save_state, replay, record, tape_in].iter().all(|path| path.is_none())
            && args.symbols.path().is_none(),
        "--load-state, --save-state, --replay, --record, --tape-in and --symbols are for one program, not for several"
    );
    let paths = find_programs(&args.programs)?;
    let jobs: Vec<Result<Job>> = paths.iter().map(|path| read(args, path)).collect();
    let firmware = firmware_for(args, jobs.iter().flatten().map(|job| job.program.kind()));

    let bar = progress_bar(paths.len() as u64, "programs");
    let audit = |(path, job): (&PathBuf, Result<Job>)| {
        let program = path.display().to_string();
        let report = job.and_then(|job| run(args, program.clone(), &job, &firmware));
        bar.inc(1);
        report.map_err(|error| Failure { program, error: format!("{error:#}") })
    };
    let mut summary = Summary { programs: Vec::new(), errors: Vec::new() };
    for result in paths.par_iter().zip(jobs).map(audit).collect::<Vec<_>>() {
        match result {
            Ok(report) => summary.programs.push(report),
            Err(failure) => summary.errors.push(failure),
        }
    }
    drop(bar);
    summary.print(args.json)
}

impl Summary {
    fn print(&self, as_json: bool) -> Result<Outcome> {
        let faulty = self.programs.iter().filter(|report| !report.audit.findings.is_empty()).count();
        if as_json {
            print_json(self)?;
        } else {
            let out = &mut io::stdout().lock();
            self.programs.iter().try_for_each(|report| report.write(out))?;
            writeln!(out, "\n{} audited: {faulty} with findings.", count(self.programs.len(), "program"))?;
        }
        self.errors.iter().for_each(|failure| notice(format_args!("error: {}", failure.error)));
        ensure!(self.errors.is_empty(), "{} could not be audited", count(self.errors.len(), "file"));
        Ok(Outcome::fine_if(faulty == 0))
    }
}

/// In order of name, at any depth. Hidden folders and links to folders are not entered.
fn find_programs(paths: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let (mut folders, mut programs): (Vec<PathBuf>, Vec<PathBuf>) =
        paths.iter().cloned().partition(|path| path.is_dir());
    let mut passed_over = 0;
    while let Some(folder) = folders.pop() {
        let entries = fs::read_dir(&folder).and_then(Iterator::collect::<io::Result<Vec<_>>>);
        for entry in entries.with_context(|| format!("cannot read the folder {}", folder.display()))? {
            match entry.path() {
                _ if entry.file_name().as_encoded_bytes().starts_with(b".") => {}
                path if entry.file_type().is_ok_and(|kind| kind.is_dir()) => folders.push(path),
                path if path.is_file() && EXTENSIONS.contains(&files::extension(&path).as_str()) => programs.push(path),
                _ => passed_over += 1,
            }
        }
    }
    let extensions = EXTENSIONS.join(", .");
    ensure!(
        !programs.is_empty(),
        "found no programs: a folder is searched for .{extensions}; name any other file itself"
    );
    if passed_over > 0 {
        notice(format_args!("Passing over {} not named .{extensions}.", count(passed_over, "file")));
    }
    programs.sort();
    programs.dedup();
    Ok(programs)
}

fn read(args: &Args, path: &Path) -> Result<Job> {
    Ok(Job { program: args.machine.program.read(path)?, symbols: args.symbols.read(Some(path))? })
}

/// Once for each kind, since to choose it may print a notice or ask a question.
fn firmware_for(args: &Args, kinds: impl Iterator<Item = Kind>) -> Vec<(Kind, Result<Firmware>)> {
    let mut loaded: Vec<(Kind, Result<Firmware>)> = Vec::new();
    for kind in kinds {
        if loaded.iter().all(|&(known, _)| known != kind) {
            loaded.push((kind, args.machine.firmware.load(kind, args.machine.hardware.config().ram)));
        }
    }
    loaded
}

fn run(
    args: &Args,
    name: String,
    Job { program, symbols }: &Job,
    firmware: &[(Kind, Result<Firmware>)],
) -> Result<Report> {
    let (options, config) = (&args.machine, args.machine.hardware.config());
    if let Some(audit) = Audit::of_unloadable(program, config.ram) {
        return Ok(Report { program: name, firmware: None, seed: None, audit });
    }
    let cannot_run = || format!("cannot run {name}");
    let (_, firmware) = firmware.iter().find(|&&(kind, _)| kind == program.kind()).with_context(cannot_run)?;
    let firmware = firmware.as_ref().map_err(|error| anyhow::anyhow!("{error:#}")).with_context(cannot_run)?;
    let mut session = Session::boot(program, firmware, config).with_context(cannot_run)?;
    *session.script_mut() = options.key_script(Cycles(0));
    options.pokes.iter().for_each(|&(address, byte)| session.poke_at_start(address, byte));
    let mut auditor = args.auditor(&session);
    auditor.run(&mut session, Limit::Cycles(options.frames.map_or(USUAL_LENGTH, Cycles::from_frames)));
    Ok(Report { program: name, firmware: Some(firmware.name()), seed: args.seed(), audit: auditor.finish(symbols) })
}
