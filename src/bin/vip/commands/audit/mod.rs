//! `vip audit`

mod folder;
mod report;

use std::io;
use std::path::{Path, PathBuf};

use anyhow::Result;
use cosmac_vip::audit::{Audit, Auditor};
use cosmac_vip::machine::{Cycles, Limit};
use cosmac_vip::session::Session;

use super::debug::SymbolOptions;
use crate::files;
use crate::launch::program::open_with_start;
use crate::launch::{self, Launch, MachineOptions, Source};
use crate::play::in_strides;
use crate::report::{Outcome, print_json};
use report::Report;

/// A minute: long enough to get through a title and lose a life or two.
const USUAL_LENGTH: Cycles = Cycles::from_frames(3600);

const STRIDE: Cycles = Cycles::from_frames(30);

#[derive(clap::Args, Debug)]
pub struct Args {
    /// Programs, or folders to search for them. Each runs for --frames, 3600 by default
    #[arg(value_name = "PROGRAM", required_unless_present = "load_state")]
    programs: Vec<PathBuf>,

    /// Chooses the keys that are pressed, when none are given
    #[arg(long, value_name = "N", default_value_t = 1, conflicts_with_all = ["keys", "typing", "replay", "no_keys"])]
    seed: u64,

    /// Press no keys
    #[arg(long, conflicts_with_all = ["keys", "typing", "replay"])]
    no_keys: bool,

    /// Print the report as JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    symbols: SymbolOptions,

    #[command(flatten)]
    machine: MachineOptions,
}

pub fn run(args: Args) -> Result<Outcome> {
    match &args.programs[..] {
        [] => args.audit_one(None),
        [path] if !path.is_dir() => args.audit_one(Some(path)),
        _ => folder::audit(&args),
    }
}

impl Args {
    /// The seed of the keys to press, unless the user has said which.
    fn seed(&self) -> Option<u64> {
        let MachineOptions { keys, typing, replay, .. } = &self.machine;
        (keys.is_empty() && typing.is_none() && replay.is_none() && !self.no_keys).then_some(self.seed)
    }

    fn auditor(&self, session: &Session) -> Auditor {
        self.seed().map_or_else(|| Auditor::new(session), |seed| Auditor::playing(session, seed))
    }

    fn audit_one(&self, path: Option<&Path>) -> Result<Outcome> {
        let mut source = Source::from(path);
        let name = path.map(files::short_name).unwrap_or_default();
        // Every other command refuses a program that does not fit. Here that is a finding.
        if let Some(path) = path.filter(|path| self.machine.replay.is_none() && !is_snapshot(path)) {
            files::ensure_distinct([path], self.machine.outputs())?;
            let program = self.machine.program.read(path)?;
            let ram = self.machine.hardware.config().ram;
            if let Some(audit) = Audit::of_unloadable(&program, ram).filter(|_| self.machine.load_state.is_none()) {
                return self.print(&Report { program: name, firmware: None, seed: None, audit });
            }
            source = Source::BuiltIn(&name, program);
        }
        let Launch { mut session, name, end, ending } = self.machine.launch_or_resume(source, |_| Ok(None))?;
        let symbols = self.symbols.read(path)?;
        let (mut auditor, start) = (self.auditor(&session), session.machine().cycle());
        in_strides(start, end.unwrap_or(start + USUAL_LENGTH), STRIDE, |until| {
            auditor.run(&mut session, Limit::Until(until));
            Ok(())
        })?;
        let ended = ending.finish(&session);
        let firmware = Some(session.origin().firmware.clone());
        let found =
            self.print(&Report { program: name, firmware, seed: self.seed(), audit: auditor.finish(&symbols) })?;
        Ok(Outcome::fine_if(found == Outcome::Fine && ended? == Outcome::Fine))
    }

    fn print(&self, report: &Report) -> Result<Outcome> {
        if self.json {
            print_json(report)?;
        } else {
            report.write(&mut io::stdout().lock())?;
        }
        Ok(Outcome::fine_if(report.audit.findings.is_empty()))
    }
}

/// A pipe can be read only once, so it is taken to hold a program.
fn is_snapshot(path: &Path) -> bool {
    let opened = path.is_file().then(|| open_with_start(path).ok()).flatten();
    launch::is_snapshot(path, &opened.map(|(start, _)| start).unwrap_or_default())
}
