//! Turns `--key`, `--type` and `--poke` into a script.

use anyhow::{Result, ensure};
use cosmac_vip::machine::{Board, Cycles, Key, Pad};
use cosmac_vip::session::{Action, Press, Script, Session};

use super::MachineOptions;
use crate::report::{notice, warning};

const USUAL_FRAMES: u64 = 600;

/// Slow enough for RCA's key routine, which beeps and waits out each release.
const FRAMES_BEFORE_TYPING: u64 = 60;
const FRAMES_PER_KEY: u64 = 30;
const FRAMES_HELD: u64 = 10;

/// Resets with C held, as one does to start the monitor.
pub fn enter_monitor(script: &mut Script, now: Cycles) {
    const C: Key = Key::new(0xC);
    script.add(now, Action::Down(Pad::Main, C));
    script.add(now, Action::Reset);
    script.add(now + Cycles::from_frames(FRAMES_HELD), Action::Up(Pad::Main, C));
}

impl MachineOptions {
    /// With nobody to close a window, a run needs an end. The usual one leaves time for all of `--type`.
    pub fn end_or_default(&self, end: Option<Cycles>, now: Cycles) -> Cycles {
        let keys = self.typing.as_ref().map_or(0, |typing| typing.0.len() as u64);
        let typing = FRAMES_BEFORE_TYPING + keys * FRAMES_PER_KEY;
        let Some(end) = end else {
            let frames = USUAL_FRAMES.max(typing + FRAMES_BEFORE_TYPING);
            notice(format_args!("Running {frames} frames; --frames sets the length."));
            return now + Cycles::from_frames(frames);
        };
        if keys > 0 && (end - now).frames() < typing - FRAMES_PER_KEY + FRAMES_HELD {
            warning(format_args!("the run ends before all of --type is typed, which takes {typing} frames"));
        }
        end
    }

    /// The key presses and resets, for a run that starts at `now`.
    pub fn key_script(&self, now: Cycles) -> Script {
        let (mut script, mut presses) = (Script::default(), self.keys.clone());
        let frames = (now.frames() + FRAMES_BEFORE_TYPING..).step_by(FRAMES_PER_KEY as usize);
        for (from, key) in frames.zip(self.typing.iter().flat_map(|typing| &typing.0)) {
            match *key {
                Some(key) => presses.push(Press { pad: Pad::Main, key, from, to: from + FRAMES_HELD }),
                None => script.add(Cycles::from_frames(from), Action::Reset),
            }
        }
        script.press(presses);
        script
    }

    pub(super) fn schedule_inputs(&self, session: &mut Session) -> Result<()> {
        let machine = session.machine();
        ensure!(
            machine.config().boards.has(Board::Keypad) || self.keys.iter().all(|press| press.pad == Pad::Main),
            "--key names the second keypad, and none is fitted; add --board vp580"
        );
        let now = machine.cycle();
        let mut script = self.key_script(now);
        // Whatever was held when a snapshot was made, from here on the command line says what is down.
        for pad in [Pad::Main, Pad::Second].into_iter().filter(|_| now > Cycles(0)) {
            script.change_keys(now, pad, machine.keys(pad), script.keys_at(now, pad));
        }
        if self.enters_monitor {
            enter_monitor(&mut script, now);
        }
        *session.script_mut() = script;
        for &(address, byte) in &self.pokes {
            let is_ram = session.machine().ram_offset(address).is_some();
            ensure!(is_ram, "cannot poke {address:04X}: there is no RAM at that address");
            session.poke_at_start(address, byte);
        }
        Ok(())
    }
}
