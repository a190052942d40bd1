//! What the plain and the full-screen front ends share: the debugger, with its files and its window.

use std::path::Path;

use anyhow::{Result, ensure};
use cosmac_vip::debug::{Debugger, Reply};
use cosmac_vip::machine::Cycles;
use cosmac_vip::snapshot;

use super::monitor::Monitor;
use super::signals::Signals;
use crate::files;
use crate::launch::program::open_with_start;
use crate::launch::read_snapshot;

pub(super) struct Desk {
    pub(super) title: String,
    pub(super) debugger: Debugger,
    pub(super) monitor: Monitor,
    pub(super) signals: Signals,
}

impl Desk {
    /// Carries out a command. A `save` or a `load` comes back as text.
    pub(super) fn command(&mut self, line: &str) -> Result<Reply> {
        Ok(match self.debugger.command(line)? {
            Reply::Save(name) => Reply::Text(self.save(Path::new(&name))?),
            Reply::Load(name) => {
                let session = read_snapshot(Path::new(&name))?;
                Reply::Text(
                    format!("Loaded {name}, firmware {}.\n", session.origin().firmware) + &self.debugger.load(session),
                )
            }
            reply => reply,
        })
    }

    /// A slip of the finger at a prompt must not cost a file, so only a snapshot is ever replaced.
    fn save(&self, path: &Path) -> Result<String> {
        if path.is_file() {
            let (start, _) = open_with_start(path)?;
            let is_replaceable = start.is_empty() || start.starts_with(snapshot::MAGIC);
            ensure!(is_replaceable, "{} is there already, and is not a snapshot; choose another name", path.display());
        }
        files::write(path, &snapshot::save(&self.debugger.session()))?;
        Ok(format!("Saved cycle {} to {}.", self.debugger.machine().cycle(), path.display()))
    }

    /// One frame's worth of the motion that is under way, with the window's keys.
    pub(super) fn advance(&mut self) -> Option<String> {
        if self.debugger.is_playing() {
            self.monitor.pass_keys(&mut self.debugger);
        }
        self.debugger.advance(Cycles::FRAME)
    }
}
