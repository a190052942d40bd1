//! Running a program for its picture and sound: what `run`, `demo` and `monitor` share.

mod capture;
mod engine;
mod headless;
#[cfg(feature = "window")]
mod live;
mod slots;
mod speed;

use std::path::Path;

use anyhow::{Result, ensure};
use clap::Args;
use cosmac_vip::machine::Cycles;

use crate::files;
use crate::launch::{Launch, MachineOptions, Source};
use crate::lookout::Lookout;
use crate::report::Outcome;
use crate::settings::Settings;
use capture::{Capture, CaptureOptions};
use engine::Engine;
pub use headless::{end_or_default, in_strides};
use slots::Slots;
use speed::Speed;

#[derive(Args, Debug)]
pub struct PlayOptions {
    /// Run with no window and no sound, as fast as possible, for --frames (600 by default)
    #[arg(long)]
    headless: bool,

    /// How fast the window runs: a factor such as 0.5 or 2, or `free`
    #[arg(long, value_name = "FACTOR", default_value = "1")]
    speed: Speed,

    /// Go on from where this program's window was last closed
    #[arg(long, conflicts_with_all = ["load_state", "replay"])]
    resume: bool,

    #[command(flatten)]
    pub machine: MachineOptions,

    #[command(flatten)]
    capture: CaptureOptions,

    #[command(flatten)]
    settings: Settings,
}

/// A run that is under way.
struct Run {
    engine: Engine,
    name: String,
    end: Option<Cycles>,
    lookout: Option<Lookout>,
    capture: Capture,
    is_recording: bool,
}

impl PlayOptions {
    pub fn play(mut self, source: Source<'_>) -> Result<Outcome> {
        ensure!(self.headless || cfg!(feature = "window"), "this build has no window; use --headless");
        let settings = std::mem::take(&mut self.settings).over_file()?;
        let inputs = self.machine.inputs().chain(source.path()).chain(self.machine.load_state.as_deref());
        files::ensure_distinct(inputs, self.capture.paths())?;
        files::ensure_distinct(std::iter::empty::<&Path>(), self.capture.paths().chain(self.machine.outputs()))?;

        let resume = |program: &_| if self.resume { Slots::of(program)?.resume() } else { Ok(None) };
        let Launch { session, name, end, ending } = self.machine.launch_or_resume(source, resume)?;
        let mut run = Run {
            lookout: Some(Lookout::new(&name, session.origin())),
            engine: Engine::Machine(session),
            capture: self.capture.start(&settings)?,
            is_recording: self.machine.record.is_some(),
            name,
            end,
        };
        let played = self.drive(&mut run, &settings, self.machine.replay.is_some());

        // Whatever went wrong, keep all that can be kept.
        let ended = run.engine.session().map_or(Ok(Outcome::Fine), |session| ending.finish(session));
        let captured = run.capture.finish(&run.engine);
        played.and(captured).and(ended)
    }

    #[cfg_attr(not(feature = "window"), expect(unused_variables))]
    fn drive(&self, run: &mut Run, settings: &Settings, is_replaying: bool) -> Result<()> {
        #[cfg(feature = "window")]
        if !self.headless {
            return live::play(run, settings, self.speed, is_replaying);
        }
        headless::play(run)
    }
}
