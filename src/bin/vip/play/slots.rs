//! The snapshots that are kept for each program: numbered slots, and where its window last closed.

use std::path::PathBuf;

use anyhow::Result;
use cosmac_vip::Digest;
use cosmac_vip::session::Session;

use crate::folders;
use crate::launch::read_snapshot;
use crate::report::notice;

/// A program is known by its hash, so its slots follow it when its file is renamed.
pub(super) struct Slots {
    folder: PathBuf,
}

impl Slots {
    pub(super) fn of(program: &Digest) -> Result<Self> {
        Ok(Self { folder: folders::data()?.join("states").join(format!("{program:.16}")) })
    }

    pub(super) fn resume(&self) -> Result<Option<Session>> {
        let session = self.load(Slot::Resume)?;
        if session.is_none() {
            notice("There is nothing to resume, so it starts from the beginning.");
        }
        Ok(session)
    }

    pub(super) fn load(&self, slot: Slot) -> Result<Option<Session>> {
        let path = self.path(slot);
        path.exists().then(|| read_snapshot(&path)).transpose()
    }

    #[cfg(feature = "window")]
    pub(super) fn save(&self, slot: Slot, session: &Session) -> Result<()> {
        crate::files::write_with_folder(&self.path(slot), &cosmac_vip::snapshot::save(session))
    }

    fn path(&self, slot: Slot) -> PathBuf {
        self.folder.join(match slot {
            Slot::Resume => "resume.vipstate".to_owned(),
            #[cfg(feature = "window")]
            Slot::Numbered(number) => format!("slot-{number}.vipstate"),
        })
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Slot {
    Resume,
    #[cfg(feature = "window")]
    Numbered(u8),
}
