//! The window beside the debugger, if there is one, and the pace of a run that is being watched.

use std::time::{Duration, Instant};

use anyhow::Result;
use cosmac_vip::debug::Debugger;

use crate::settings::Settings;
#[cfg(feature = "window")]
use {
    crate::window::{Hotkey, Panel, Viewer},
    cosmac_vip::machine::{Keys, Pad},
};

pub(super) const TICK: Duration = Duration::from_nanos(1_000_000_000 / 60);

/// Sixty ticks a second. Time that is lost is not made up.
pub(super) struct Metronome(Instant);

impl Metronome {
    pub(super) fn new() -> Self {
        Self(Instant::now())
    }

    /// How long it is to the next tick.
    pub(super) fn rest(&self) -> Duration {
        self.0.saturating_duration_since(Instant::now())
    }

    /// Whether a tick has come.
    pub(super) fn take_tick(&mut self) -> bool {
        let has_come = self.rest().is_zero();
        if has_come {
            self.0 = (self.0 + TICK).max(Instant::now());
        }
        has_come
    }
}

#[derive(Default)]
pub(super) struct Monitor {
    #[cfg(feature = "window")]
    viewer: Option<Viewer>,
    /// The keys that the window held last. Only a change is passed on, so that history can play again undisturbed.
    #[cfg(feature = "window")]
    held: [Keys; 2],
}

#[cfg(feature = "window")]
impl Monitor {
    pub(super) fn open(name: &str, settings: &Settings) -> Result<Self> {
        let viewer = Viewer::open(name, settings);
        let viewer =
            viewer.map_err(|_| anyhow::anyhow!("cannot open a window. With no display, leave out --window"))?;
        Ok(Self { viewer: Some(viewer), ..Self::default() })
    }

    pub(super) fn is_open(&self) -> bool {
        self.viewer.is_some()
    }

    pub(super) fn pass_keys(&mut self, debugger: &mut Debugger) {
        let wanted = self.viewer.as_mut().map(Viewer::keys_for_next_frame).unwrap_or_default();
        let held = std::mem::replace(&mut self.held, wanted);
        for (pad, (held, wanted)) in [Pad::Main, Pad::Second].into_iter().zip(held.into_iter().zip(wanted)) {
            Keys(held.0 ^ wanted.0).iter().for_each(|key| debugger.set_key(pad, key, wanted.contains(key)));
        }
    }

    /// Draws, and says whether the user pressed the key that stops and continues. Closed, the window just goes.
    pub(super) fn show(&mut self, debugger: &Debugger) -> bool {
        let Some(viewer) = &mut self.viewer else { return false };
        let machine = debugger.machine();
        let status = if debugger.is_moving() { String::new() } else { format!("Stopped at cycle {}", machine.cycle()) };
        let panel = Panel { keys: machine.keys(Pad::Main), q: machine.registers().q, status, ..Panel::default() };
        let (is_drawn, hotkeys) = (viewer.draw(&debugger.picture(), panel).is_ok(), viewer.take_hotkeys());
        if !is_drawn || hotkeys.contains(&Hotkey::Quit) {
            self.viewer = None;
        }
        hotkeys.contains(&Hotkey::Pause)
    }
}

#[cfg(not(feature = "window"))]
impl Monitor {
    pub(super) fn open(_name: &str, _settings: &Settings) -> Result<Self> {
        anyhow::bail!("this build has no window; leave out --window")
    }

    pub(super) fn is_open(&self) -> bool {
        false
    }

    pub(super) fn pass_keys(&mut self, _debugger: &mut Debugger) {}

    pub(super) fn show(&mut self, _debugger: &Debugger) -> bool {
        false
    }
}
