//! A run in the window.

mod count;
mod hotkeys;
mod pace;
mod rewind;

use std::time::Instant;

use anyhow::Result;
use cosmac_vip::machine::{Cycles, Keys, Pad};
use cosmac_vip::session::Script;

use super::slots::Slot;
use super::{Run, Speed};
use crate::interrupt::Interrupt;
use crate::launch::MachineOptions;
use crate::picture::Scale;
use crate::report::{self, notice, warning};
use crate::settings::Settings;
use crate::sound::Speaker;
use crate::window::{Hotkey, Panel, Viewer};
use count::Count;
use pace::Pace;
use rewind::Rewind;

const PADS: [Pad; 2] = [Pad::Main, Pad::Second];
const FAST_FORWARD: f64 = 10.0;
const REWIND: Cycles = Cycles::from_frames(2);
const MESSAGE_TICKS: u32 = 180;

struct Live<'a> {
    run: &'a mut Run,
    viewer: Viewer,
    speaker: Option<Speaker>,
    speed: Speed,
    screenshot_scale: Scale,
    rewind: Rewind,
    /// What the command line or a replay scheduled, as against what the player does.
    planned: Script,
    /// The keys that the player holds, as the script has them.
    held: [Keys; 2],
    /// The part of a frame that a speed such as 1.5 has left over.
    frames_owed: f64,
    frames_run: u64,
    count: Count,
    slot: u8,
    message: (String, u32),
    is_replaying: bool,
    is_recording: bool,
    is_paused: bool,
    is_muted: bool,
    shows_help: bool,
    has_quit: bool,
}

pub(super) fn play(run: &mut Run, settings: &Settings, speed: Speed, options: &MachineOptions) -> Result<()> {
    let is_replaying = options.replay.is_some();
    let viewer = Viewer::open(&run.name, settings)?;
    let speaker = match speed {
        Speed::Times(factor) => Speaker::open(settings.voice(), factor)
            .inspect_err(|error| notice(format_args!("No sound, so it runs silent: {error:#}")))
            .ok(),
        Speed::Free => None,
    };
    let mut live = Live {
        planned: run.engine.script_mut().clone(),
        count: Count::of(&run.engine),
        run,
        viewer,
        speaker,
        speed,
        screenshot_scale: settings.scale_or(Scale::FOR_FILES),
        rewind: Rewind::default(),
        held: [Keys::NONE; 2],
        frames_owed: 0.0,
        frames_run: 0,
        slot: 1,
        message: (String::new(), 0),
        is_replaying,
        is_recording: options.record.is_some(),
        is_paused: false,
        is_muted: settings.is_muted(),
        shows_help: false,
        has_quit: false,
    };
    let began = Instant::now();
    let result = live.tick_until_over();
    let frames = report::count(live.frames_run as usize, "frame");
    notice(format_args!("{frames}, {}, {:.1} s", live.count, began.elapsed().as_secs_f64()));
    // Watching a replay or looking into a game is not play, and must not cost the player their place.
    if !is_replaying
        && !options.spares_resume
        && live.run.engine.session().is_some()
        && let Err(error) = live.save(Slot::Resume)
    {
        warning(format_args!("--resume will not find this run: {error:#}"));
    }
    result
}

impl Live<'_> {
    fn tick_until_over(&mut self) -> Result<()> {
        let (interrupt, mut pace) = (Interrupt::catch()?, Pace::new());
        while !self.has_quit && !self.is_at_end() && !interrupt.has_come() {
            let ticks = pace.wait();
            if self.viewer.is_held(Hotkey::Rewind) {
                self.go_back(Cycles(REWIND.0 * u64::from(ticks)))?;
            } else if !self.is_paused && !self.shows_help {
                self.go_on(ticks, pace.deadline())?;
            }
            self.message.1 = self.message.1.saturating_sub(ticks);
            let panel = self.panel();
            self.viewer.draw(&self.run.engine.frame(), panel)?;
            self.viewer.take_hotkeys().into_iter().try_for_each(|hotkey| self.obey(hotkey))?;
        }
        Ok(())
    }

    fn is_at_end(&self) -> bool {
        self.run.end.is_some_and(|end| self.run.engine.cycle() >= end)
    }

    /// Runs the frames that these ticks are worth, or at high speeds as many as there is time for.
    fn go_on(&mut self, ticks: u32, deadline: Instant) -> Result<()> {
        let is_hurried = self.viewer.is_held(Hotkey::FastForward);
        let factor = match self.speed {
            Speed::Times(factor) => factor * if is_hurried { FAST_FORWARD } else { 1.0 },
            Speed::Free => f64::from(u32::MAX),
        };
        self.frames_owed += factor * f64::from(ticks);
        let frames = self.frames_owed as u64;
        self.frames_owed = self.frames_owed.fract();
        for frame in 0..frames {
            let is_extra = frame >= ticks.into();
            if self.is_at_end() || is_extra && Instant::now() >= deadline {
                break;
            }
            if !is_extra {
                self.take_keys();
            }
            self.run_frame(!is_hurried && !self.is_muted)?;
        }
        Ok(())
    }

    fn take_keys(&mut self) {
        let wanted = self.viewer.keys_for_next_frame();
        if !self.is_replaying {
            let now = self.run.engine.cycle();
            for ((pad, held), wanted) in PADS.into_iter().zip(&mut self.held).zip(wanted) {
                self.run.engine.script_mut().change_keys(now, pad, std::mem::replace(held, wanted), wanted);
            }
        }
    }

    fn run_frame(&mut self, is_heard: bool) -> Result<()> {
        self.rewind.remember(&mut self.run.engine);
        let next_frame = Cycles::from_frames(self.run.engine.cycle().frames() + 1);
        let stretch = self.run.go_to(next_frame.min(self.run.end.unwrap_or(Cycles::NEVER)), &mut self.count)?;
        self.count.instructions += stretch.model_instructions;
        self.frames_run += 1;
        if let Some(speaker) = self.speaker.as_mut().filter(|_| is_heard) {
            speaker.play(&stretch.heard);
        }
        Ok(())
    }

    fn go_back(&mut self, cycles: Cycles) -> Result<()> {
        let target = self.run.engine.cycle() - cycles;
        self.rewind.go_back(&mut self.run.engine, target)?;
        self.forget_future();
        Ok(())
    }

    /// After a jump in time, what the player did later has not happened, and what was planned still will.
    fn forget_future(&mut self) {
        let engine = &mut self.run.engine;
        let now = engine.cycle();
        self.held = PADS.map(|pad| Keys(engine.keys(pad).0 & !self.planned.keys_at(now, pad).0));
        let script = engine.script_mut();
        script.retain(|at, _| at < now);
        self.planned.events().filter(|&(at, _)| at >= now).for_each(|(at, action)| script.add(at, action));
    }

    fn panel(&self) -> Panel {
        let engine = &self.run.engine;
        let tape = engine.session().and_then(|session| session.machine().tape());
        let states = [
            (self.is_paused, "PAUSED"),
            (self.viewer.is_held(Hotkey::Rewind), "<< REWIND"),
            (self.viewer.is_held(Hotkey::FastForward), ">> FAST"),
            (self.is_replaying, "REPLAY"),
            (self.is_recording, "RECORDING"),
            (self.is_muted, "MUTED"),
        ];
        let mut parts: Vec<String> =
            states.into_iter().filter(|&(is_so, _)| is_so).map(|(_, word)| word.into()).collect();
        parts.extend(tape.map(|tape| format!("Tape {:.0}/{:.0} s", tape.position.seconds(), tape.length.seconds())));
        parts.push(if self.message.1 > 0 { self.message.0.clone() } else { "F1 for help".to_owned() });
        Panel {
            keys: engine.keys(Pad::Main),
            q: engine.sound().q,
            // The lamp flickers far faster than the eye, or a frame, can follow.
            tape: tape.is_some_and(|tape| tape.is_playing),
            status: parts.join("   "),
            shows_help: self.shows_help,
        }
    }
}
