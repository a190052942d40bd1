//! What each hotkey does. One that fails says so, and the game goes on.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use cosmac_vip::session::{Action, Script, Session};

use super::rewind::Rewind;
use super::{Live, MESSAGE_TICKS};
use crate::files::Output;
use crate::launch::enter_monitor;
use crate::picture::{Theme, write_screenshot};
use crate::play::Engine;
use crate::play::slots::{Slot, Slots};
use crate::report::warning;
use crate::window::Hotkey;

const SLOTS: u8 = 9;

fn toggle(flag: &mut bool) -> bool {
    *flag = !*flag;
    *flag
}

impl Live<'_> {
    pub(super) fn obey(&mut self, hotkey: Hotkey) -> Result<()> {
        match hotkey {
            Hotkey::Quit if self.shows_help => self.shows_help = false,
            Hotkey::Quit => self.has_quit = true,
            Hotkey::Help => _ = toggle(&mut self.shows_help),
            Hotkey::Pause => _ = toggle(&mut self.is_paused),
            Hotkey::Mute => _ = toggle(&mut self.is_muted),
            Hotkey::Step => {
                self.is_paused = true;
                self.take_keys();
                self.run_frame(false)?;
                self.say(format!("Frame {}", self.run.engine.cycle().frames()));
            }
            Hotkey::Reset => self.report(Self::reset),
            Hotkey::Monitor => self.report(Self::reset_into_monitor),
            Hotkey::Save => {
                self.report(|live| live.save(Slot::Numbered(live.slot)).map(|()| format!("Saved slot {}", live.slot)))
            }
            Hotkey::Load => self.report(Self::load),
            Hotkey::PreviousSlot => self.choose_slot(SLOTS - 1),
            Hotkey::NextSlot => self.choose_slot(1),
            Hotkey::Theme => {
                let current = Theme::NAMED.iter().position(|&(_, theme)| theme == self.viewer.theme);
                let (name, theme) = Theme::NAMED[current.map_or(0, |index| index + 1) % Theme::NAMED.len()];
                self.viewer.theme = theme;
                self.say(format!("Theme: {name}"));
            }
            Hotkey::Phosphor => {
                let state = if toggle(&mut self.viewer.has_phosphor) { "on" } else { "off" };
                self.say(format!("Phosphor {state}"));
            }
            Hotkey::Screenshot => self.report(Self::screenshot),
            Hotkey::FastForward | Hotkey::Rewind => {}
        }
        Ok(())
    }

    fn say(&mut self, message: String) {
        self.message = (message, MESSAGE_TICKS);
    }

    fn report(&mut self, action: impl FnOnce(&mut Self) -> Result<String>) {
        let message = action(self).unwrap_or_else(|error| {
            warning(format_args!("{error:#}"));
            format!("Failed: {}", error.root_cause())
        });
        self.say(message);
    }

    fn session(&self) -> Result<&Session> {
        self.run.engine.session().context("a model has no snapshots and no monitor")
    }

    fn reset(&mut self) -> Result<String> {
        ensure!(!self.is_replaying, "a replay is playing");
        let now = self.run.engine.cycle();
        self.run.engine.script_mut().add(now, Action::Reset);
        Ok("Reset".to_owned())
    }

    fn reset_into_monitor(&mut self) -> Result<String> {
        ensure!(!self.is_replaying, "a replay is playing");
        ensure!(!self.session()?.origin().firmware.starts_with("open"), "the monitor needs RCA's firmware");
        let now = self.run.engine.cycle();
        enter_monitor(self.run.engine.script_mut(), now);
        Ok("Monitor: 4 address digits, then 0 write, A read, F save, B load".to_owned())
    }

    fn choose_slot(&mut self, step: u8) {
        self.slot = (self.slot - 1 + step) % SLOTS + 1;
        self.say(format!("Slot {}", self.slot));
    }

    pub(super) fn save(&self, slot: Slot) -> Result<()> {
        let session = self.session()?;
        Slots::of(&session.origin().program)?.save(slot, session)
    }

    fn load(&mut self) -> Result<String> {
        ensure!(!self.is_replaying && !self.is_recording, "loading would break the replay; rewind instead");
        let slots = Slots::of(&self.session()?.origin().program)?;
        let Some(session) = slots.load(Slot::Numbered(self.slot))? else {
            return Ok(format!("Slot {} is empty", self.slot));
        };
        let left = self.run.end.map(|end| end - self.run.engine.cycle());
        self.run.engine = Engine::Machine(Box::new(session));
        self.run.end = left.map(|left| self.run.engine.cycle() + left);
        (self.rewind, self.planned) = (Rewind::default(), Script::default());
        self.forget_future();
        Ok(format!("Loaded slot {}", self.slot))
    }

    fn screenshot(&mut self) -> Result<String> {
        let stem = Path::new(&self.run.name).file_stem().unwrap_or_default().to_string_lossy();
        let mut names = (1..100_000).map(|number| PathBuf::from(format!("{stem}-{number}.png")));
        let path = names.find(|path| !path.exists()).context("this folder is full of screenshots")?;
        write_screenshot(Output::create(&path)?, &self.run.engine.frame(), self.viewer.theme, self.screenshot_scale)?;
        Ok(format!("Saved {}", path.display()))
    }
}
