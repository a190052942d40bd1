//! The cassette recorder, as EF2 hears it.
//!
//! A VIP cannot start or stop its recorder; a person does. This one does what that person would:
//! it starts to play when the program first listens, and pauses at reset.

use std::sync::Arc;

use super::Cycles;

/// A recording after the comparator: the moments at which its level changes, starting from low.
///
/// It never changes, so clones share it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Recording(Arc<[u32]>);

impl Recording {
    /// The most edges that a recording keeps: more than an hour of the monitor's highest tone.
    pub const MAX_EDGES: usize = 1 << 24;

    /// A recording with these edges. One that runs backwards, or lies past five hours or
    /// [`MAX_EDGES`](Self::MAX_EDGES), makes it `None`.
    pub fn new(edges: impl IntoIterator<Item = Cycles>) -> Option<Self> {
        let edges = edges.into_iter().take(Self::MAX_EDGES + 1);
        let edges: Vec<u32> = edges.map(|at| at.0.try_into().ok()).collect::<Option<_>>()?;
        (edges.len() <= Self::MAX_EDGES && edges.is_sorted()).then(|| Self(edges.into()))
    }

    /// The moments at which the level changes.
    pub fn edges(&self) -> impl ExactSizeIterator<Item = Cycles> {
        self.0.iter().map(|&at| Cycles(at.into()))
    }

    /// The moment of the last edge.
    pub fn length(&self) -> Cycles {
        Cycles(self.0.last().map_or(0, |&at| at.into()))
    }

    fn level(&self, position: Cycles) -> bool {
        self.0.partition_point(|&at| u64::from(at) <= position.0) % 2 == 1
    }
}

/// A recording in the recorder.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Cassette {
    pub(crate) recording: Recording,
    /// Where the tape stood when it last stopped.
    pub(crate) played: Cycles,
    pub(crate) playing_since: Option<Cycles>,
}

impl Cassette {
    pub(super) fn position(&self, now: Cycles) -> Cycles {
        self.played + (now - self.playing_since.unwrap_or(now))
    }

    pub(super) fn level(&self, now: Cycles) -> bool {
        self.recording.level(self.position(now))
    }

    pub(super) fn listen(&mut self, now: Cycles) -> bool {
        self.playing_since.get_or_insert(now);
        self.level(now)
    }

    pub(super) fn pause(&mut self, now: Cycles) {
        self.played = self.position(now);
        self.playing_since = None;
    }
}

/// How the tape in the recorder stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TapeStatus {
    /// How much has been played.
    pub position: Cycles,
    /// How much there is.
    pub length: Cycles,
    /// The tape is moving, and has not run out.
    pub is_playing: bool,
    /// The level on EF2, which the tape lamp follows.
    pub level: bool,
}
