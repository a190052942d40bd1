//! Sixty ticks a second.

use std::thread;
use std::time::{Duration, Instant};

const TICKS_A_SECOND: u32 = 60;

/// After a longer stall, such as a laptop's sleep, the lost time is let go.
const MOST_TO_CATCH_UP: u32 = 30;

/// Each tick is timed from the start and not from the one before, so that errors never add up.
pub(super) struct Pace {
    start: Instant,
    ticks: u32,
}

impl Pace {
    pub(super) fn new() -> Self {
        Self { start: Instant::now(), ticks: 0 }
    }

    /// When the next tick is due.
    pub(super) fn deadline(&self) -> Instant {
        self.start + Duration::from_secs(u64::from(self.ticks) + 1) / TICKS_A_SECOND
    }

    /// Sleeps until the next tick, and says how many have come: more than one, if the caller was late.
    pub(super) fn wait(&mut self) -> u32 {
        thread::sleep(self.deadline().saturating_duration_since(Instant::now()));
        self.ticks_until(Instant::now())
    }

    fn ticks_until(&mut self, now: Instant) -> u32 {
        let due = ((now - self.start) * TICKS_A_SECOND).as_secs().saturating_sub(self.ticks.into()).max(1);
        match u32::try_from(due).ok().filter(|&due| due <= MOST_TO_CATCH_UP && self.ticks < u32::MAX / 2) {
            Some(due) => {
                self.ticks += due;
                due
            }
            None => {
                *self = Self { start: now, ticks: 0 };
                1
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_hour_of_late_wake_ups_is_216000_ticks() {
        let mut pace = Pace::new();
        let (end, mut ticks) = (pace.start + Duration::from_secs(3600), 0);
        for lateness in [1, 3, 40, 7].map(Duration::from_millis).into_iter().cycle() {
            let now = (pace.deadline() + lateness).min(end);
            ticks += pace.ticks_until(now);
            if now == end {
                break;
            }
        }
        assert_eq!(ticks, 216_000);
    }

    #[test]
    fn a_long_stall_is_not_made_up() {
        let mut pace = Pace::new();
        assert_eq!(pace.ticks_until(pace.start + Duration::from_secs(60)), 1);
    }
}
