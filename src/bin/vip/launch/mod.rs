//! From a command line to a session that is ready to run, and the files that are due when it ends.

mod inputs;
mod options;
pub mod program;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use cosmac_vip::Digest;
use cosmac_vip::chip8::{Area, Layout};
use cosmac_vip::machine::{Config, Cycles, Machine, PowerOn, RamSize};
use cosmac_vip::program::{Kind, Program};
use cosmac_vip::replay::Replay;
use cosmac_vip::session::Session;
use cosmac_vip::snapshot;

use crate::files::{self, MEGABYTE, Output};
use crate::report::{Outcome, notice, warning};
use crate::tape;
#[cfg(feature = "window")]
pub use inputs::enter_monitor;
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

/// What is due when a run ends.
pub struct Ending {
    save_state: Option<PathBuf>,
    record: Option<PathBuf>,
    replay: Option<Replay>,
    restored: Option<Machine>,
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
                inputs.extend(matches!(start, Start::Program(_)).then_some(path));
                (files::short_name(path), Some(start))
            }
            (Source::BuiltIn(name, program), _) => (name.to_owned(), Some(Start::Program(program))),
            (Source::Nothing, Some(path)) => (files::short_name(path), None),
            (Source::Nothing, None) if self.enters_monitor => ("monitor".to_owned(), None),
            (Source::Nothing, None) => bail!("name a program to run, or a snapshot with --load-state"),
        };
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
        let by_frames = self.frames.map(|frames| session.machine().cycle() + Cycles::from_frames(frames));
        let end = by_frames.or(replay.as_ref().map(|replay| replay.end));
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
        ensure_fits(name, program, config)?;
        let firmware = self.firmware.load(program.kind(), config.ram)?;
        let session = Session::boot(program, &firmware, config).with_context(|| format!("cannot run {name}"))?;
        let (span, config) = (program.span(), session.machine().config());
        let boards = config.boards.iter().map(|board| format!(", {board}"));
        let seed = (config.power_on != PowerOn::Zero).then(|| format!(", --power-on {}", config.power_on));
        let loaded = format!("{} at {:04X}-{:04X}", program.describe(), span.start, span.end - 1);
        notice(format_args!(
            "{name}: {}; {} of RAM{}; firmware {}",
            if *program == blank()? { "nothing loaded" } else { &loaded },
            config.ram,
            boards.chain(seed).collect::<String>(),
            firmware.name(),
        ));
        warn_of_overlap(name, program, &session, firmware.interpreter().len());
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

impl Ending {
    /// Writes `--save-state` and `--record`, and checks `--replay`.
    pub fn finish(&self, session: &Session) -> Result<Outcome> {
        let saved = self.save_state.as_ref().map(|path| files::write(path, &snapshot::save(session)));
        let replay = || Replay::of(session, self.restored.as_ref()).to_string();
        let recorded = self.record.as_ref().map(|path| files::write(path, replay().as_bytes()));
        let outcome = self.check_replay(session.machine());
        saved.transpose().and(recorded.transpose())?;
        Ok(outcome)
    }

    fn check_replay(&self, machine: &Machine) -> Outcome {
        let agrees = self.replay.as_ref().and_then(|replay| replay.agrees_with(machine));
        match agrees {
            Some(true) => notice("The replay ended in the state that was recorded."),
            Some(false) => warning(format_args!(
                "the replay's result differs from the recorded one. If you edited it, its new final hash is {}",
                snapshot::state_digest(machine)
            )),
            None => {}
        }
        Outcome::fine_if(agrees != Some(false))
    }
}

/// As near to no program as there can be.
fn blank() -> Result<Program> {
    Ok(Program::new(Kind::Cdp1802, &[0])?)
}

fn read_start(path: &Path, options: ProgramOptions) -> Result<Start> {
    let (start, file) = program::open_with_start(path)?;
    if start.starts_with(snapshot::MAGIC) || files::extension(path) == "vipstate" {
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

/// Checked before the firmware is looked for, so that nobody fetches it for a program that cannot run.
fn ensure_fits(name: &str, program: &Program, config: Config) -> Result<()> {
    let span = program.span();
    let way_out = match RamSize::holding(span.end) {
        Some(ram) if ram <= config.ram => return Ok(()),
        Some(ram) if ram > RamSize::default() && program.kind().needs_interpreter() => {
            format!("A CHIP-8 program this large is probably for XO-CHIP; if it is for a VIP, add --ram {ram}")
        }
        Some(ram) => format!("Add --ram {ram}"),
        None => "No VIP has more than 32K".to_owned(),
    };
    bail!(
        "{name} does not fit in RAM: its {} bytes would fill {:04X}-{:04X}, and {} ends at {:04X}. {way_out}",
        span.len(),
        span.start,
        span.end - 1,
        config.ram,
        config.ram.bytes() - 1
    )
}

fn warn_of_overlap(name: &str, program: &Program, session: &Session, interpreter_len: usize) {
    if !program.kind().needs_interpreter() {
        return;
    }
    // Which layout the firmware chooses is seen by letting a copy start up.
    let mut started = session.clone();
    let has_started = started.next_instruction(cosmac_vip::machine::Limit::Frames(2)).is_some();
    let layout =
        if has_started { Layout::of(started.machine()) } else { Layout::with_ram(session.machine().config().ram) };
    let span = program.span();
    let areas = Area::ALL.into_iter().map(|area| (area.to_string(), layout.area(area)));
    let overlapped: Vec<String> = std::iter::once(("interpreter".to_owned(), 0..=interpreter_len as u16 - 1))
        .chain(areas)
        .filter(|(_, area)| span.start <= usize::from(*area.end()) && usize::from(*area.start()) < span.end)
        .map(|(what, area)| format!("the {what} ({:04X}-{:04X})", area.start(), area.end()))
        .collect();
    if !overlapped.is_empty() {
        warning(format_args!(
            "{name} fills {:04X}-{:04X}, which overlaps {}. It runs as it would on a VIP, and may go wrong",
            span.start,
            span.end - 1,
            overlapped.join(", ")
        ));
    }
}
