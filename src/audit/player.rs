//! Presses keys, for a run that was given none.

use crate::machine::{Cycles, Key, Keys, Pad};
use crate::random::Random;
use crate::session::{Action, Script};

/// C held at reset would start the monitor, and many programs begin with a title.
const FIRST_PRESS: Cycles = Cycles::from_frames(30);

/// In frames: the least, and how many more there may be.
const HELD: (usize, usize) = (4, 20);
const RESTED: (usize, usize) = (6, 14);

#[derive(Clone, Debug)]
pub(super) struct Player {
    random: Random,
    /// When it next presses a key.
    pub(super) next: Cycles,
}

impl Player {
    pub(super) fn new(seed: u64, now: Cycles) -> Self {
        Self { random: Random::new(seed), next: Cycles::from_frames(now.frames()) + FIRST_PRESS }
    }

    /// Adds one press to the script. It is mostly of a key that the program has lately looked at.
    pub(super) fn press(&mut self, script: &mut Script, polled: Keys, has_second_pad: bool) {
        let polled: Vec<Key> = polled.iter().collect();
        let key = match polled.get(self.random.below(polled.len())) {
            Some(&key) if self.random.below(4) > 0 => key,
            _ => Key::new(self.random.byte()),
        };
        let pad = if has_second_pad && self.random.below(3) == 0 { Pad::Second } else { Pad::Main };
        let release = self.next + self.frames(HELD);
        script.add(self.next, Action::Down(pad, key));
        script.add(release, Action::Up(pad, key));
        self.next = release + self.frames(RESTED);
    }

    fn frames(&mut self, (least, more): (usize, usize)) -> Cycles {
        Cycles::from_frames((least + self.random.below(more)) as u64)
    }
}
