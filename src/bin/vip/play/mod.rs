//! Running a program for its picture and sound: what `run`, `demo` and `monitor` share.

mod capture;
mod engine;
mod headless;
#[cfg(feature = "window")]
mod live;
mod slots;
mod speed;

use std::convert::Infallible;
use std::path::Path;

use anyhow::{Result, ensure};
use clap::Args;
use cosmac_vip::machine::{Cycles, Observer};

use crate::files;
use crate::launch::{Launch, MachineOptions, Source};
use crate::lookout::Lookout;
use crate::model_options::ModelOptions;
use crate::report::Outcome;
use crate::settings::Settings;
use capture::{Capture, CaptureOptions};
use engine::{Engine, Stretch};
pub use headless::in_strides;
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
    #[arg(long, conflicts_with_all = ["load_state", "replay", "record", "model", "kind", "load_at", "ram", "power_on", "boards"])]
    resume: bool,

    #[command(flatten)]
    pub machine: MachineOptions,

    #[command(flatten)]
    model: ModelOptions,

    #[command(flatten)]
    capture: CaptureOptions,

    #[command(flatten)]
    settings: Settings,
}

/// A run that is under way.
struct Run {
    engine: Engine,
    #[cfg_attr(not(feature = "window"), expect(dead_code))]
    name: String,
    end: Option<Cycles>,
    lookout: Option<Lookout>,
    capture: Capture,
}

impl Run {
    /// Runs up to `end`, with the lookout watching and the files being made.
    fn go_to(&mut self, end: Cycles, observer: impl Observer<Hit = Infallible>) -> Result<Stretch> {
        let mut stretch = self.engine.run(end, (observer, &mut self.lookout));
        if let Some((lookout, session)) = self.lookout.as_mut().zip(self.engine.session()) {
            lookout.look_around(session.machine());
        }
        self.capture.add(&self.engine, &stretch.heard)?;
        std::mem::replace(&mut stretch.result, Ok(())).map(|()| stretch)
    }
}

impl PlayOptions {
    pub fn play(mut self, source: Source<'_>) -> Result<Outcome> {
        ensure!(self.headless || cfg!(feature = "window"), "this build has no window; use --headless");
        let settings = std::mem::take(&mut self.settings).over_file()?;
        let inputs = self.machine.inputs().chain(source.path()).chain(self.machine.load_state.as_deref());
        files::ensure_distinct(inputs, self.capture.paths())?;
        files::ensure_distinct(std::iter::empty::<&Path>(), self.capture.paths().chain(self.machine.outputs()))?;

        let (engine, name, end, ending) = match self.model.spec()? {
            Some(spec) => {
                let (run, _) = self.machine.launch_model(spec, source)?;
                let name = run.name.clone();
                (Engine::Model(Box::new(run)), name, self.machine.end(Cycles(0)), None)
            }
            None => {
                let resume = |program: &_| if self.resume { Slots::of(program)?.resume() } else { Ok(None) };
                let Launch { session, name, end, ending } = self.machine.launch_or_resume(source, resume)?;
                (Engine::Machine(Box::new(session)), name, end, Some(ending))
            }
        };
        let lookout = engine.session().map(|session| Lookout::new(&name, session));
        let mut run = Run { lookout, engine, capture: self.capture.start(&settings)?, name, end };
        let played = self.drive(&mut run, &settings);

        // Whatever went wrong, keep all that can be kept.
        let ended = ending.zip(run.engine.session()).map(|(ending, session)| ending.finish(session));
        let captured = run.capture.finish(&run.engine);
        played.and(captured).and(ended.unwrap_or(Ok(Outcome::Fine)))
    }

    #[cfg_attr(not(feature = "window"), expect(unused_variables))]
    fn drive(&self, run: &mut Run, settings: &Settings) -> Result<()> {
        #[cfg(feature = "window")]
        if !self.headless {
            return live::play(run, settings, self.speed, &self.machine);
        }
        headless::play(run, &self.machine)
    }
}
