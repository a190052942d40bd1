//! An animated GIF, written as the run goes.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use cosmac_vip::machine::Frame;

use super::{Scale, Theme};
use crate::files::Output;

/// Browsers slow down any picture that is shown for less.
const SHORTEST_CENTISECONDS: u64 = 2;

pub struct Animation {
    path: PathBuf,
    encoder: gif::Encoder<Output>,
    scale: Scale,
    frames: u64,
    /// The picture on show, which is written once we know for how long.
    showing: Option<Frame>,
    centiseconds_written: u64,
}

impl Animation {
    pub fn create(path: &Path, theme: Theme, scale: Scale) -> Result<Self> {
        let mut encoder =
            gif::Encoder::new(Output::create(path)?, scale.width(), scale.height(), &theme.palette().bytes())?;
        encoder.set_repeat(gif::Repeat::Infinite)?;
        Ok(Self { path: path.to_owned(), encoder, scale, frames: 0, showing: None, centiseconds_written: 0 })
    }

    /// Adds a sixtieth of a second.
    pub fn add(&mut self, frame: &Frame) -> Result<()> {
        if self.showing.as_ref() != Some(frame) {
            if self.centiseconds_due() >= SHORTEST_CENTISECONDS {
                self.write_showing(self.centiseconds_due())?;
            }
            self.showing = Some(frame.clone());
        }
        self.frames += 1;
        Ok(())
    }

    /// Counted from the start, so that rounding never adds up.
    fn centiseconds_due(&self) -> u64 {
        self.frames * 100 / 60 - self.centiseconds_written
    }

    fn write_showing(&mut self, mut centiseconds: u64) -> Result<()> {
        let pixels = self.scale.enlarge(&self.showing.take().unwrap_or_default());
        let mut picture = gif::Frame::from_indexed_pixels(self.scale.width(), self.scale.height(), pixels, None);
        self.centiseconds_written += centiseconds;
        while centiseconds > 0 {
            picture.delay = centiseconds.try_into().unwrap_or(u16::MAX);
            centiseconds -= u64::from(picture.delay);
            self.encoder.write_frame(&picture).with_context(|| format!("cannot write {}", self.path.display()))?;
        }
        Ok(())
    }

    pub fn finish(mut self) -> Result<()> {
        self.write_showing(self.centiseconds_due().max(SHORTEST_CENTISECONDS))?;
        self.encoder.into_inner()?.finish()
    }
}
