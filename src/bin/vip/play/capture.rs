//! The files that a run's picture, sound and memory go to.

use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::Args;

use super::Engine;
use crate::files::Output;
use crate::picture::{Animation, Scale, Theme, write_screenshot};
use crate::settings::Settings;
use crate::sound::{Passage, Source, Voice, Wav};

#[derive(Args, Debug)]
#[command(next_help_heading = "Files to write")]
pub struct CaptureOptions {
    /// The last picture: a PNG, or text for .txt and -
    #[arg(long, value_name = "FILE")]
    screenshot: Option<PathBuf>,

    /// All of RAM at the end
    #[arg(long, value_name = "FILE")]
    dump_ram: Option<PathBuf>,

    /// The sound of the whole run
    #[arg(long, value_name = "FILE")]
    wav: Option<PathBuf>,

    /// The picture of the whole run
    #[arg(long, value_name = "FILE")]
    gif: Option<PathBuf>,

    /// Q as a cassette recorder would hear it
    #[arg(long, value_name = "WAV")]
    tape_out: Option<PathBuf>,
}

pub struct Capture {
    screenshot: Option<(Output, Theme, Scale)>,
    ram: Option<Output>,
    wavs: Vec<Wav>,
    animation: Option<Animation>,
}

impl CaptureOptions {
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        [&self.screenshot, &self.dump_ram, &self.wav, &self.gif, &self.tape_out]
            .into_iter()
            .filter_map(Option::as_deref)
    }

    pub fn start(&self, settings: &Settings) -> Result<Capture> {
        let (theme, scale) = (settings.theme(), settings.scale_or(Scale::FOR_FILES));
        let tape = Voice { source: Source::Q, volume: 0.8, ..settings.voice() };
        let wavs = [(&self.wav, settings.voice()), (&self.tape_out, tape)];
        Ok(Capture {
            screenshot: self.screenshot.as_deref().map(Output::create).transpose()?.map(|file| (file, theme, scale)),
            ram: self.dump_ram.as_deref().map(Output::create).transpose()?,
            wavs: wavs
                .into_iter()
                .filter_map(|(path, voice)| Some(Wav::create(path.as_ref()?, voice)))
                .collect::<Result<_>>()?,
            animation: self.gif.as_deref().map(|path| Animation::create(path, theme, scale)).transpose()?,
        })
    }
}

impl Capture {
    /// Whether it must be given each frame on its own.
    pub fn wants_frames(&self) -> bool {
        self.animation.is_some() || !self.wavs.is_empty()
    }

    pub fn add(&mut self, engine: &Engine, passage: &Passage) -> Result<()> {
        self.wavs.iter_mut().try_for_each(|wav| wav.add(passage))?;
        self.animation.iter_mut().try_for_each(|animation| animation.add(&engine.frame()))
    }

    /// One file's failure does not cost the others.
    pub fn finish(self, engine: &Engine) -> Result<()> {
        let mut results: Vec<Result<()>> = self.wavs.into_iter().map(Wav::finish).collect();
        results.extend(self.animation.map(Animation::finish));
        results.extend(self.ram.map(|file| file.finish_with(engine.ram())));
        results
            .extend(self.screenshot.map(|(file, theme, scale)| write_screenshot(file, &engine.frame(), theme, scale)));
        results.into_iter().collect()
    }
}
