//! The files and the check that are due when a run ends.

use std::path::PathBuf;

use anyhow::Result;
use cosmac_vip::machine::Machine;
use cosmac_vip::replay::Replay;
use cosmac_vip::session::Session;
use cosmac_vip::snapshot;

use crate::files;
use crate::report::{Outcome, notice, warning};

pub struct Ending {
    pub(super) save_state: Option<PathBuf>,
    pub(super) record: Option<PathBuf>,
    pub(super) replay: Option<Replay>,
    pub(super) restored: Option<Machine>,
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
