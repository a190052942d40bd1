//! A WAV file, written as the run goes.

use std::fs::File;
use std::io::BufWriter;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use hound::{SampleFormat, WavSpec, WavWriter};

use super::{Passage, Synth, Voice};
use crate::files::Output;

const RATE: u32 = 44_100;

/// The format counts its bytes in 32 bits.
const MAX_SAMPLES: u32 = u32::MAX / 2 - 60 * RATE;

pub struct Wav {
    synth: Synth,
    writer: WavWriter<BufWriter<File>>,
    output: Output,
}

impl Wav {
    pub fn create(path: &Path, voice: Voice) -> Result<Self> {
        let spec = WavSpec { channels: 1, sample_rate: RATE, bits_per_sample: 16, sample_format: SampleFormat::Int };
        let output = Output::create(path)?;
        Ok(Self {
            synth: Synth::new(voice, RATE, 1.0),
            writer: WavWriter::new(BufWriter::new(output.handle()?), spec)?,
            output,
        })
    }

    pub fn add(&mut self, passage: &Passage) -> Result<()> {
        let mut result = Ok(());
        self.synth.play(passage, |sample| {
            if result.is_ok() {
                result = self.writer.write_sample((sample * f32::from(i16::MAX)) as i16);
            }
        });
        let cannot_write = || format!("cannot write {}", self.output.path().display());
        ensure!(self.writer.len() < MAX_SAMPLES, "{}: a WAV file holds 13 hours at most", cannot_write());
        result.with_context(cannot_write)
    }

    pub fn finish(self) -> Result<()> {
        self.writer.finalize().with_context(|| format!("cannot write {}", self.output.path().display()))?;
        self.output.finish()
    }
}
