//! The passing of time: the work in hand, the interrupt that breaks into it, and the timers' ticks.

use super::tables::schuemann::{self, FRAME, INTERRUPT_AT};
use super::{Model, Spec};
use crate::machine::Cycles;

/// Where a model stands in time.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Timeline {
    pub(super) now: Cycles,
    /// The last reset, from which frames are counted.
    epoch: Cycles,
    /// When the next interrupt starts or, on a clock without one, the timers next tick.
    next_tick: Cycles,
    /// Cycles of work until the present stage has its effect.
    work: u64,
    /// Cycles until the interrupt returns.
    stall: u64,
    /// Only the interrupt's return ends the stage.
    is_idle: bool,
    /// The stage has been interrupted already.
    was_interrupted: bool,
    /// The part of a cycle that earlier instructions have left over.
    remainder: u64,
}

impl Timeline {
    pub(super) fn new(spec: &Spec, epoch: Cycles, now: Cycles) -> Self {
        let mut timeline = Self {
            now,
            epoch,
            next_tick: now,
            work: 0,
            stall: 0,
            is_idle: false,
            was_interrupted: false,
            remainder: 0,
        };
        timeline.next_tick =
            if spec.clock.has_interrupt() { timeline.coming_interrupt() } else { timeline.coming_tick(spec) };
        timeline
    }

    /// The same frames, at another moment and with no work in hand.
    pub(super) fn moved_to(&self, spec: &Spec, now: Cycles) -> Self {
        Self::new(spec, self.epoch.min(now), now)
    }

    fn coming_interrupt(&self) -> Cycles {
        // The display is still off when the first frame's would be due.
        let first = self.epoch + Cycles(FRAME + INTERRUPT_AT);
        first + Cycles::from_frames((self.now - first).0.div_ceil(FRAME))
    }

    fn coming_tick(&self, spec: &Spec) -> Cycles {
        let (second, hertz) = (u128::from(Cycles::SECOND.0), u128::from(spec.timer_rate.hertz()));
        let ticks = u128::from((self.now - self.epoch).0) * hertz / second;
        self.epoch + Cycles(((ticks + 1) * second).div_ceil(hertz).try_into().unwrap_or(u64::MAX))
    }

    #[inline]
    pub(super) fn is_busy(&self) -> bool {
        self.work > 0 || self.is_idle
    }

    #[inline]
    pub(super) fn begin(&mut self, work: u64) {
        (self.work, self.was_interrupted) = (work, false);
    }

    /// `count` times `1 / per_second` of a second in whole cycles, at least one. The fraction is carried, so nothing drifts.
    #[inline]
    pub(super) fn cycles_of(&mut self, count: u32, per_second: u32) -> u64 {
        let parts = u64::from(count) * Cycles::SECOND.0 + self.remainder;
        self.remainder = parts % u64::from(per_second);
        (parts / u64::from(per_second)).max(1)
    }

    /// Waits for the interrupt's return or, on a clock without one, for the next frame.
    pub(super) fn wait_for_display(&mut self, spec: &Spec) {
        self.is_idle = spec.clock.has_interrupt();
        self.begin(if self.is_idle { 0 } else { FRAME - (self.now - self.epoch).0 % FRAME });
    }
}

impl Model {
    /// Lets time pass up to the next thing that happens, or to `end`, which must be later than now.
    #[inline]
    pub(super) fn pass_time(&mut self, end: Cycles) {
        let time = &mut self.time;
        let has_interrupt = self.spec.clock.has_interrupt();
        if time.stall > 0 {
            let passed = time.stall.min((end - time.now).0);
            time.now += Cycles(passed);
            time.stall -= passed;
            if time.stall == 0 {
                time.is_idle = false;
                (self.shown, self.q) = (self.screen, self.st > 0);
                self.count_down();
            }
        } else if has_interrupt && time.now == time.next_tick {
            self.interrupt();
        } else {
            let room = (end.min(time.next_tick) - time.now).0;
            let passed = if time.is_idle { room } else { room.min(time.work) };
            time.now += Cycles(passed);
            time.work = time.work.saturating_sub(passed);
            if !has_interrupt && time.now == time.next_tick {
                time.next_tick = time.coming_tick(&self.spec);
                self.count_down();
            }
        }
    }

    fn interrupt(&mut self) {
        let is_clearing = self.is_clearing();
        let time = &mut self.time;
        time.next_tick += Cycles(FRAME);
        let checks_once = self.spec.clock.cycle_table().is_some_and(|table| table.checks_once);
        if !(checks_once && is_clearing && time.was_interrupted) {
            time.stall = schuemann::interrupt(self.dt > 0, self.st > 0);
            time.was_interrupted = true;
        }
    }

    fn count_down(&mut self) {
        self.dt = self.dt.saturating_sub(1);
        self.st = self.st.saturating_sub(1);
    }
}
