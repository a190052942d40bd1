//! Instructions a frame.

use std::collections::BTreeMap;

use serde::Serialize;

use super::{Split, Tally};
use crate::machine::Cycles;

/// How many instructions start in a frame.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Rate {
    /// All the instructions, over all the frames.
    pub mean: f64,
    /// In the slowest whole frame.
    pub least: u64,
    /// In the middle one.
    pub median: u64,
    /// In the fastest.
    pub most: u64,
    /// The rate to set in a high-level emulator whose Dxyn ends the frame: what the program gets
    /// while it is not waiting. Like the next, it leaves out start-up, Fx0A and a final jump to itself.
    pub with_display_wait: Option<f64>,
    /// The rate to set in one whose Dxyn does not wait.
    pub without_display_wait: Option<f64>,
}

/// Counts the instructions in each frame of a run.
#[derive(Debug, Default)]
pub(super) struct Meter {
    /// How many frames held each number of instructions.
    frames: BTreeMap<u64, u64>,
    in_this_frame: u64,
    cycles_in_this_frame: u64,
    /// The instructions that say something of the program's speed.
    pub(super) busy: Tally,
}

impl Meter {
    pub(super) fn count_instruction(&mut self) {
        self.in_this_frame += 1;
    }

    pub(super) fn count_cycle(&mut self) {
        self.cycles_in_this_frame += 1;
        if self.cycles_in_this_frame == Cycles::FRAME.0 {
            *self.frames.entry(self.in_this_frame).or_default() += 1;
            (self.in_this_frame, self.cycles_in_this_frame) = (0, 0);
        }
    }

    pub(super) fn rate(&self, all: Tally) -> Rate {
        let half = self.frames.values().sum::<u64>().div_ceil(2);
        let mut seen = 0;
        let median = self.frames.iter().find(|&(_, frames)| {
            seen += frames;
            seen >= half
        });
        let Split { work, waiting, .. } = self.busy.cycles;
        let overall = per_frame(self.busy);
        let count = |entry: Option<(&u64, _)>| entry.map_or(0, |(&count, _)| count);
        Rate {
            mean: per_frame(all).unwrap_or(0.0),
            least: count(self.frames.first_key_value()),
            median: count(median),
            most: count(self.frames.last_key_value()),
            with_display_wait: overall.map(|rate| rate * (work + waiting).0 as f64 / work.0.max(1) as f64),
            without_display_wait: overall,
        }
    }
}

fn per_frame(Tally { count, cycles }: Tally) -> Option<f64> {
    (count > 0).then(|| count as f64 * Cycles::FRAME.0 as f64 / cycles.total().0.max(1) as f64)
}
