//! From Q's edges to samples, and on to a file or the loudspeaker.

#[cfg(feature = "audio")]
mod device;
#[cfg(feature = "audio")]
mod queue;
#[cfg(all(feature = "window", not(feature = "audio")))]
mod silent;
mod synth;
mod wav;

#[cfg(feature = "audio")]
pub use device::Speaker;
#[cfg(all(feature = "window", not(feature = "audio")))]
pub use silent::Speaker;
pub use synth::{Source, Synth, Voice};
pub use wav::Wav;

use cosmac_vip::machine::{Cycles, Sound};

/// What drove the loudspeaker over a stretch of time.
#[derive(Clone, Debug, Default)]
pub struct Passage {
    pub start: Cycles,
    pub end: Cycles,
    pub at_start: Sound,
    pub changes: Vec<(Cycles, Sound)>,
}

impl Passage {
    /// The stretches in which the sound is steady, each with its length.
    pub fn stretches(&self) -> impl Iterator<Item = (Cycles, Sound)> {
        let starts = std::iter::once((self.start, self.at_start)).chain(self.changes.iter().copied());
        let ends = self.changes.iter().map(|&(at, _)| at).chain([self.end]);
        starts.zip(ends).map(|((start, sound), end)| (end - start, sound))
    }
}
