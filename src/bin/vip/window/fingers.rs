//! Turns presses and releases, whenever they come, into the keys that are down in each frame.

use std::collections::BTreeMap;

use cosmac_vip::machine::Keys;

use crate::keymap::PadKey;

/// Many games look at a key only every third or fourth frame.
const SHORTEST_PRESS_FRAMES: u8 = 5;

/// Taps that pile up, as they do in a pause, are played out up to this many.
const MOST_WAITING: u8 = 4;

#[derive(Default)]
struct Finger {
    /// Several host keys, and the mouse, can hold the same key.
    holders: u8,
    /// Presses that the machine has not seen yet.
    waiting: u8,
    frames_left: u8,
    is_down: bool,
}

impl Finger {
    fn next_frame(&mut self) -> bool {
        if !self.is_down && self.waiting > 0 {
            (self.waiting, self.frames_left) = (self.waiting - 1, SHORTEST_PRESS_FRAMES);
        }
        // A press that is waiting needs the key to come up first.
        self.is_down = self.frames_left > 0 || self.holders > 0 && self.waiting == 0;
        self.frames_left = self.frames_left.saturating_sub(1);
        self.is_down
    }
}

#[derive(Default)]
pub(super) struct Fingers(BTreeMap<PadKey, Finger>);

impl Fingers {
    pub(super) fn press(&mut self, key: PadKey) {
        let finger = self.0.entry(key).or_default();
        if finger.holders == 0 {
            finger.waiting = (finger.waiting + 1).min(MOST_WAITING);
        }
        finger.holders = finger.holders.saturating_add(1);
    }

    pub(super) fn release(&mut self, key: PadKey) {
        let finger = self.0.entry(key).or_default();
        finger.holders = finger.holders.saturating_sub(1);
    }

    /// A press whose release will not be reported. Auto-repeat keeps it down.
    pub(super) fn touch(&mut self, key: PadKey) {
        self.0.entry(key).or_default().frames_left = SHORTEST_PRESS_FRAMES;
    }

    pub(super) fn next_frame(&mut self) -> [Keys; 2] {
        let mut keys = [Keys::NONE; 2];
        for (&PadKey(pad, key), finger) in &mut self.0 {
            keys[pad as usize] = keys[pad as usize].with(key, finger.next_frame());
        }
        keys
    }
}

#[cfg(test)]
mod tests {
    use cosmac_vip::machine::{Key, Pad};

    use super::*;

    const KEY: PadKey = PadKey(Pad::Main, Key::new(5));

    /// Plays `v` (press), `^` (release) and `.` (a frame), and shows the key in each frame.
    fn frames(events: &str) -> String {
        let mut fingers = Fingers::default();
        let mut seen = String::new();
        for event in events.chars() {
            match event {
                'v' => fingers.press(KEY),
                '^' => fingers.release(KEY),
                _ => seen.push(if fingers.next_frame()[0].contains(KEY.1) { '#' } else { '_' }),
            }
        }
        seen
    }

    #[test]
    fn a_tap_between_two_frames_is_seen() {
        assert_eq!(frames(".v^......"), "_#####_");
    }

    #[test]
    fn two_taps_stay_two() {
        assert_eq!(frames("v^v^............"), "#####_#####_");
        assert_eq!(frames("v......^v......."), "######_######");
    }

    #[test]
    fn a_key_held_twice_comes_up_with_the_last_release() {
        assert_eq!(frames("v......v.^.^."), "########_");
    }
}
