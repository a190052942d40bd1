//! The loudspeaker of a build without the `audio` feature: there is none.

use anyhow::{Result, bail};

use super::{Passage, Voice};

pub enum Speaker {}

impl Speaker {
    pub fn open(_voice: Voice, _speed: f64) -> Result<Self> {
        bail!("this build has no audio")
    }

    pub fn play(&mut self, _passage: &Passage) {
        match *self {}
    }
}
