//! Replays: a run as a short text file that a person can edit. `docs/formats.md` gives the syntax.

mod syntax;

use thiserror::Error;

pub use syntax::ParseReplayError;

use crate::Digest;
use crate::machine::{Config, Cycles, Machine};
use crate::program::Kind;
use crate::session::{Script, Session};
use crate::snapshot::state_digest;

/// What it takes to repeat a run. `Display` writes the file, and [`Replay::parse`] reads it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Replay {
    /// The hash of the program's bytes.
    pub program: Digest,
    /// The hash of the ROM.
    pub monitor: Digest,
    /// The hash of the interpreter, or of no bytes if there was none.
    pub interpreter: Digest,
    /// The kind of program.
    pub kind: Kind,
    /// Where it was loaded.
    pub address: u16,
    /// The hardware.
    pub config: Config,
    /// The hash of the tape in the recorder, if there was one.
    pub tape: Option<Digest>,
    /// The hash of the state that the run began in, if that was a snapshot.
    pub snapshot: Option<Digest>,
    /// What was done to the machine.
    pub script: Script,
    /// When the run ended.
    pub end: Cycles,
    /// The hash of the state that it ended in, unless someone took it out.
    pub result: Option<Digest>,
}

/// A session that is not the one that a replay was recorded on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Error)]
#[non_exhaustive]
pub enum Mismatch {
    /// The program differs.
    #[error("it was recorded with another program, whose SHA-256 starts {0:.16}")]
    Program(Digest),
    /// The ROM or the interpreter differs.
    #[error("it was recorded on other firmware, with an image whose SHA-256 starts {0:.16}")]
    Firmware(Digest),
    /// The tape differs, or only one has a tape.
    #[error("it was not recorded with this tape in the recorder")]
    Tape,
    /// The starting state differs.
    #[error("it was recorded from a snapshot, and needs that same snapshot loaded")]
    Snapshot,
    /// The replay starts at power-on, and the session does not.
    #[error("it was recorded from power-on, not from a snapshot")]
    PowerOn,
}

impl Replay {
    /// The replay of a session up to now. `restored` is the machine as it came out of a snapshot, if it did.
    pub fn of(session: &Session, restored: Option<&Machine>) -> Self {
        let (machine, origin) = (session.machine(), session.origin());
        let played = restored.map_or(Cycles(0), Machine::cycle)..machine.cycle();
        let mut script = session.script().clone();
        script.retain(|at, _| played.contains(&at));
        Self {
            program: origin.program,
            monitor: Digest::of(machine.rom()),
            interpreter: origin.interpreter,
            kind: origin.kind,
            address: origin.address,
            config: machine.config(),
            tape: tape_digest(machine),
            snapshot: restored.map(state_digest),
            script,
            end: machine.cycle(),
            result: Some(state_digest(machine)),
        }
    }

    /// Gives a session the replay's script, if it is the session that the replay begins with.
    pub fn cue(&self, session: &mut Session) -> Result<(), Mismatch> {
        let (machine, origin) = (session.machine(), session.origin());
        let checks = [
            (origin.program == self.program, Mismatch::Program(self.program)),
            (Digest::of(machine.rom()) == self.monitor, Mismatch::Firmware(self.monitor)),
            (origin.interpreter == self.interpreter, Mismatch::Firmware(self.interpreter)),
            (tape_digest(machine) == self.tape, Mismatch::Tape),
            (self.snapshot.is_none_or(|start| start == state_digest(machine)), Mismatch::Snapshot),
            (self.snapshot.is_some() || machine.cycle() == Cycles(0), Mismatch::PowerOn),
        ];
        if let Some((_, mismatch)) = checks.into_iter().find(|&(holds, _)| !holds) {
            return Err(mismatch);
        }
        *session.script_mut() = self.script.clone();
        Ok(())
    }

    /// Whether a machine is in the state that the recording ended in. `None` if that cannot be
    /// told: the machine is at another moment, or the replay has no final hash.
    pub fn agrees_with(&self, machine: &Machine) -> Option<bool> {
        self.result.filter(|_| machine.cycle() == self.end).map(|result| result == state_digest(machine))
    }
}

fn tape_digest(machine: &Machine) -> Option<Digest> {
    let edges = machine.devices.cassette.as_ref()?.recording.edges();
    Some(Digest::of(&edges.flat_map(|at| (at.0 as u32).to_le_bytes()).collect::<Vec<u8>>()))
}
