//! Saving and restoring a whole machine, at any machine cycle.
//!
//! A snapshot needs no other file: it holds the ROM, and the tape if one is in the recorder.
//! `docs/formats.md` gives the bytes.

mod codec;
mod restore;
mod v1;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};
use thiserror::Error;

use crate::Digest;
use crate::machine::{Machine, Recording};
use crate::session::Session;

/// The first eight bytes of every snapshot.
pub const MAGIC: &[u8; 8] = b"VIPSTATE";

/// The format that [`save`] writes, and the newest that [`restore`] reads.
pub const VERSION: u32 = 1;

/// No snapshot is longer than this. Without a tape, none is longer than 72K.
pub const MAX_LEN: usize = 4 * Recording::MAX_EDGES + 0x2_0000;

const HEADER_LEN: usize = MAGIC.len() + 4 + 4 + 32;

/// Why a file cannot be restored.
#[derive(Clone, Debug, PartialEq, Eq, Error)]
#[non_exhaustive]
pub enum SnapshotError {
    /// It is some other kind of file.
    #[error("it is not a snapshot: it does not start with VIPSTATE")]
    Foreign,
    /// It was written by a later release.
    #[error("it is a version {0} snapshot, and this release reads up to version {VERSION}; use a newer release")]
    Newer(u32),
    /// Its end is missing.
    #[error("the snapshot is truncated: it has {found} of its {expected} bytes")]
    #[non_exhaustive]
    Truncated {
        /// The length that it should have.
        expected: usize,
        /// The length that it has.
        found: usize,
    },
    /// It is not as it was written.
    #[error("the snapshot has been altered or damaged: its checksum does not match")]
    Altered,
    /// It is intact, but no VIP could be in that state.
    #[error("the snapshot describes an impossible machine: {0}")]
    Impossible(&'static str),
}

/// The session's machine, and the record of what was loaded into it. The script is not saved.
pub fn save(session: &Session) -> Vec<u8> {
    let body = codec::encode(&v1::Snapshot::of(session));
    let len = body.len() as u32;
    [MAGIC, &VERSION.to_le_bytes()[..], &len.to_le_bytes(), &Digest::of(&body).0, &body].concat()
}

/// The session that was saved, with an empty script.
pub fn restore(file: &[u8]) -> Result<Session, SnapshotError> {
    codec::decode::<v1::Snapshot>(body(file)?)?.restore()
}

/// A hash of everything in a machine. Replays end with one, so it is the same in every release.
pub fn state_digest(machine: &Machine) -> Digest {
    Digest::of(&codec::encode(&v1::Machine::of(machine)))
}

/// Checks the header, and returns what follows it.
fn body(file: &[u8]) -> Result<&[u8], SnapshotError> {
    if file.is_empty() || !MAGIC.starts_with(&file[..file.len().min(MAGIC.len())]) {
        return Err(SnapshotError::Foreign);
    }
    let truncated = |expected| SnapshotError::Truncated { expected, found: file.len() };
    let (header, body) = file.split_first_chunk::<HEADER_LEN>().ok_or(truncated(HEADER_LEN))?;
    let number = |at: usize| u32::from_le_bytes([header[at], header[at + 1], header[at + 2], header[at + 3]]);
    let (version, len, checksum) = (number(8), number(12) as usize, &header[16..]);
    if version > VERSION {
        Err(SnapshotError::Newer(version))
    } else if body.len() < len && len <= MAX_LEN {
        Err(truncated(HEADER_LEN + len))
    } else if version == 0 || body.len() != len || Digest::of(body).0 != checksum {
        Err(SnapshotError::Altered)
    } else {
        Ok(body)
    }
}

/// Through the stored form, so that the live structs are free to change.
impl Serialize for Machine {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        v1::Machine::of(self).serialize(serializer)
    }
}

/// An impossible machine is refused, as it is from a snapshot.
impl<'de> Deserialize<'de> for Machine {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        v1::Machine::deserialize(deserializer)?.restore().map_err(de::Error::custom)
    }
}
