//! The run loop.

use std::ops::ControlFlow;

use super::devices::Wiring;
use super::sprint::Watch;
use super::{Attention, Cycles, Limit, Machine, Observer, Stop};
use crate::cdp1802::{Activity, State};

impl Machine {
    /// Runs one machine cycle. Returns `None` if RUN is down, and so only time passed.
    pub fn step(&mut self) -> Option<Activity> {
        if !self.is_running {
            self.devices.now += Cycles(1);
            return None;
        }
        let stride = self.devices.video.stride(self.cpu.state().is_execute());
        let activity = self.cpu.step(&mut Wiring { memory: &mut self.memory, devices: &mut self.devices });
        self.devices.advance(1, stride);
        self.ended_instruction =
            matches!(activity.state(), State::Execute | State::ExecuteLong) && self.cpu.state() != State::ExecuteLong;
        Some(activity)
    }

    /// Runs to the very cycle of the limit, even in mid-instruction, unless the observer stops it first.
    pub fn run<O: Observer + ?Sized>(&mut self, limit: Limit, observer: &mut O) -> Stop<O::Hit> {
        let end = limit.end(self.cycle());
        let attention = observer.attention();
        while self.is_running && self.cycle() < end {
            if let ControlFlow::Break(hit) = self.run_to_event(end, attention, observer) {
                return Stop::Observer(hit);
            }
        }
        self.devices.now = self.cycle().max(end);
        Stop::Limit
    }

    /// Runs at least one cycle, and at most up to the next thing that the observer must be told.
    #[inline]
    fn run_to_event<O: Observer + ?Sized>(
        &mut self,
        end: Cycles,
        attention: Attention,
        observer: &mut O,
    ) -> ControlFlow<O::Hit> {
        let before = self.sound_inputs();
        let mut activity = None;
        match attention {
            Attention::Cycles => activity = self.step(),
            _ => self.hurry(end, Watch::new(attention, &|registers, memory| observer.glance(registers, memory))),
        }
        if before != self.sound_inputs() {
            observer.sound(self.cycle(), self.sound());
        }
        let cycle = activity.map_or(ControlFlow::Continue(()), |activity| observer.cycle(self, &activity));
        // A stop on the cycle must not hide the instruction's end from the observers that only watch.
        let instruction = if self.ended_instruction { observer.instruction(self) } else { ControlFlow::Continue(()) };
        cycle?;
        instruction
    }
}
