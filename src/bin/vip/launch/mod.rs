//! From a command line to a session that is ready to run.

mod ending;
mod fit;
mod inputs;
mod model;
mod options;
pub mod program;

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use cosmac_vip::Digest;
use cosmac_vip::machine::{Cycles, PowerOn};
use cosmac_vip::program::{Kind, Program};
use cosmac_vip::replay::Replay;
use cosmac_vip::session::Session;
use cosmac_vip::snapshot;

use crate::files::{self, MEGABYTE, Output};
use crate::report::{notice, warning};
use crate::tape;
pub use ending::Ending;
#[cfg(feature = "window")]
pub use inputs::enter_monitor;
pub use model::ModelRun;
pub use options::{HardwareOptions, MachineOptions};
pub use program::ProgramOptions;

const MAX_REPLAY: usize = 16 * MEGABYTE;

/// What the command line gives to run.
pub enum Source<'a> {
    /// A program or a snapshot.
    File(&'a Path),
    /// A program that is not in a file, and its name.
    BuiltIn(&'a str, Program),
    /// Empty RAM, or what `--load-state` gives.
    Nothing,
}

impl<'a> From<Option<&'a Path>> for Source<'a> {
    fn from(path: Option<&'a Path>) -> Self {
        path.map_or(Self::Nothing, Self::File)
    }
}

impl Source<'_> {
    pub fn path(&self) -> Option<&Path> {
        if let Self::File(path) = self { Some(path) } else { None }
    }
}

enum Start {
    Program(Program),
    Snapshot(Box<Session>),
}

/// A session, and what the command line said about its end.
pub struct Launch {
    pub session: Session,
    /// What to call it in messages.
    pub name: String,
    /// Where `--frames` or a replay ends the run.
    pub end: Option<Cycles>,
    pub ending: Ending,
}

impl MachineOptions {
    /// Readies the program, snapshot or `--load-state` that the command line names, and says what it chose.
    pub fn launch(&self, path: Option<&Path>) -> Result<Launch> {
        self.launch_or_resume(path.into(), |_| Ok(None))
    }

    /// As [`launch`](Self::launch), but starts from the snapshot that `resume` finds for the program's hash, if any.
    pub fn launch_or_resume(
        &self,
        source: Source<'_>,
        resume: impl Fn(&Digest) -> Result<Option<Session>>,
    ) -> Result<Launch> {
        let replay = self.read_replay()?;
        let as_recorded = |replay: &Replay| ProgramOptions { kind: Some(replay.kind), load_at: Some(replay.address) };
        let mut inputs: Vec<&Path> = self.inputs().collect();
        let (name, start) = match (source, &self.load_state) {
            (Source::File(path), _) => {
                let start = read_start(path, replay.as_ref().map_or(self.program, as_recorded))?;
                inputs.extend((matches!(start, Start::Program(_)) || self.record.is_some()).then_some(path));
                (files::short_name(path), Some(start))
            }
            (Source::BuiltIn(name, program), _) => (name.to_owned(), Some(Start::Program(program))),
            (Source::Nothing, Some(path)) => (files::short_name(path), None),
            (Source::Nothing, None) if self.enters_monitor => ("monitor".to_owned(), None),
            (Source::Nothing, None) => bail!("name a program to run, or a snapshot with --load-state"),
        };
        // A replay is of no use without the snapshot that it starts from.
        inputs.extend(self.load_state.as_deref().filter(|_| self.record.is_some()));
        files::ensure_distinct(inputs, self.outputs())?;
        // Better to learn now than after an hour's play that these cannot be written.
        self.outputs().try_for_each(|path| Output::create(path).map(drop))?;
        let saved = match (&self.load_state, &start) {
            (Some(path), _) => Some(read_snapshot(path)?),
            (None, Some(Start::Program(program))) => resume(&program.digest())?,
            (None, None) => resume(&blank()?.digest())?,
            _ => None,
        };
        self.launch_with(name, start, saved, replay)
    }

    /// Where `--frames` ends a run that starts at `now`.
    pub fn end(&self, now: Cycles) -> Option<Cycles> {
        self.frames.map(|frames| now + Cycles::from_frames(frames))
    }

    pub fn outputs(&self) -> impl Iterator<Item = &Path> {
        [&self.save_state, &self.record].into_iter().filter_map(Option::as_deref)
    }

    fn launch_with(
        &self,
        name: String,
        start: Option<Start>,
        saved: Option<Session>,
        replay: Option<Replay>,
    ) -> Result<Launch> {
        let (mut session, is_restored) = match (start, saved) {
            (None, None) => (self.boot(&name, &blank()?, replay.as_ref())?, false),
            (Some(Start::Program(program)), None) => (self.boot(&name, &program, replay.as_ref())?, false),
            (Some(Start::Program(program)), Some(saved)) => {
                ensure!(
                    saved.origin().program == program.digest(),
                    "the snapshot is of another program than {name}; leave the program out to run the snapshot"
                );
                (saved, true)
            }
            (Some(Start::Snapshot(saved)), None) => (*saved, true),
            (None, Some(saved)) => (saved, true),
            _ => bail!("name one snapshot: either as the program, or with --load-state"),
        };
        if is_restored {
            self.check_restored(&name, &session)?;
        }
        if let Some(path) = &self.tape_in {
            session.machine_mut().insert_tape(tape::read_recording(path)?);
        }
        let restored = is_restored.then(|| session.machine().clone());
        match (&replay, &self.replay) {
            (Some(replay), Some(path)) => {
                replay.cue(&mut session).with_context(|| format!("cannot play {}", path.display()))?;
            }
            _ => self.schedule_inputs(&mut session)?,
        }
        let end = self.end(session.machine().cycle()).or(replay.as_ref().map(|replay| replay.end));
        let ending = Ending { save_state: self.save_state.clone(), record: self.record.clone(), replay, restored };
        Ok(Launch { session, name, end, ending })
    }

    fn read_replay(&self) -> Result<Option<Replay>> {
        let read = |path: &Path| {
            Replay::parse(&files::read(path, MAX_REPLAY)?).with_context(|| format!("cannot play {}", path.display()))
        };
        self.replay.as_deref().map(read).transpose()
    }

    fn boot(&self, name: &str, program: &Program, replay: Option<&Replay>) -> Result<Session> {
        let config = replay.map_or(self.hardware.config(), |replay| replay.config);
        fit::ensure_fits(name, program, config)?;
        let firmware = match replay {
            Some(replay) => self.firmware.load_matching(replay)?,
            None => self.firmware.load(program.kind(), config.ram)?,
        };
        let session = Session::boot(program, &firmware, config).with_context(|| format!("cannot run {name}"))?;
        let config = session.machine().config();
        let boards = config.boards.iter().map(|board| format!(", {board}"));
        let seed = (config.power_on != PowerOn::Zero).then(|| format!(", --power-on {}", config.power_on));
        let loaded = describe(program);
        notice(format_args!(
            "{name}: {}; {} of RAM{}; firmware {}",
            if *program == blank()? { "nothing loaded" } else { &loaded },
            config.ram,
            boards.chain(seed).collect::<String>(),
            firmware.name(),
        ));
        fit::warn_if_unreachable(name, program);
        fit::warn_of_overlap(name, program, &session, firmware.interpreter().len());
        Ok(session)
    }

    /// A snapshot brings its own hardware and firmware.
    fn check_restored(&self, name: &str, session: &Session) -> Result<()> {
        let Self { program, hardware, firmware, .. } = self;
        let builds = program.kind.is_some() || program.load_at.is_some() || !hardware.boards.is_empty();
        let builds = builds || hardware.ram.is_some() || hardware.power_on.is_some();
        ensure!(
            !builds,
            "{name} is a snapshot of a whole machine, so --as, --load-at, --ram, --power-on and --board cannot apply"
        );
        if firmware.monitor_rom.is_some() || firmware.interpreter.is_some() {
            warning("a snapshot holds its own firmware, so --monitor-rom and --interpreter are not used");
        }
        let (frame, origin) = (session.machine().cycle().frames(), session.origin());
        notice(format_args!("{name}: a snapshot at frame {frame}; firmware {}", origin.firmware));
        Ok(())
    }
}

/// As near to no program as there can be.
fn blank() -> Result<Program> {
    Ok(Program::new(Kind::Cdp1802, &[0])?)
}

/// Whether a file with this name and these first bytes is taken for a snapshot, and not a program.
pub fn is_snapshot(path: &Path, start: &[u8]) -> bool {
    start.starts_with(snapshot::MAGIC) || files::extension(path) == "vipstate"
}

fn read_start(path: &Path, options: ProgramOptions) -> Result<Start> {
    let (start, file) = program::open_with_start(path)?;
    if is_snapshot(path, &start) {
        return Ok(Start::Snapshot(Box::new(restore(path, &start, file)?)));
    }
    options.read_opened(path, &start, file).map(Start::Program)
}

pub fn read_snapshot(path: &Path) -> Result<Session> {
    let (start, file) = program::open_with_start(path)?;
    restore(path, &start, file)
}

fn restore(path: &Path, start: &[u8], file: impl std::io::Read) -> Result<Session> {
    // A foreign file is refused by its start, however long it is.
    let is_ours = start.starts_with(snapshot::MAGIC) || start.is_empty();
    let bytes = if is_ours { files::read_rest(file, path, snapshot::MAX_LEN)? } else { start.to_vec() };
    snapshot::restore(&bytes).with_context(|| format!("cannot load {}", path.display()))
}

fn describe(program: &Program) -> String {
    format!("{} at {:04X}-{:04X}", program.describe(), program.span().start, program.span().end - 1)
}
