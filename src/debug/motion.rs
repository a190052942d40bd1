//! Going somewhere, in either direction, a slice at a time so that the user can interrupt.
//!
//! Forwards, the run stops at the first moment that ends the motion. Backwards, the past is run
//! again one interval at a time, latest first, and the same tests are put to its moments in reverse.

use std::ops::ControlFlow;

use super::breakpoint::{Breakpoints, Event, Hit, Trigger};
use super::context::Context;
use super::timeline::{Moment, Timeline, interval_start};
use crate::cdp1802::State;
use crate::machine::{Cycles, Machine};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Direction {
    Forwards,
    Backwards,
}

/// The moments that a step may end on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Grain {
    Chip8,
    Cpu,
    /// The program's own instructions, of either level: CHIP-8, and the machine code that it calls.
    Program,
    /// The same, and those of an interrupt handler, for a step that starts in one.
    ProgramAndHandler,
}

/// The CHIP-8 calls that are open, and then the 1802's within them.
pub(super) type Depth = (u8, usize);

/// Which of those moments count, by their depth against that of the last.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Descent {
    Into,
    Over,
    Out,
}

#[derive(Clone, Debug)]
pub(super) enum Goal {
    /// Only a breakpoint ends it.
    None,
    Steps {
        grain: Grain,
        descent: Descent,
        depth: Depth,
        left: u64,
    },
    Trigger(Trigger),
}

#[derive(Clone, Debug)]
pub(super) struct Motion {
    pub(super) direction: Direction,
    pub(super) goal: Goal,
    pub(super) heeds_breakpoints: bool,
    /// Where it ends at the latest, and what to say if it gets there.
    pub(super) bound: Cycles,
    pub(super) at_bound: &'static str,
    /// Backwards: the latest moment that has not been looked at.
    pub(super) unseen: Cycles,
}

/// How a motion ended.
#[derive(Clone, Debug)]
pub(super) enum Arrival {
    Goal(Event),
    Breakpoints(Vec<Hit>),
    Bound,
}

/// A moment that may end a motion.
struct Sighting {
    hits: Vec<Hit>,
    goal: Option<(Depth, Event)>,
}

impl Grain {
    fn includes(self, machine: &Machine, context: &Context) -> bool {
        let is_fetching = machine.cpu().state() == State::Fetch;
        match self {
            Self::Cpu => is_fetching,
            _ if context.is_starting_chip8(machine) => true,
            Self::Chip8 => false,
            _ if context.is_in_interrupt() => is_fetching && self == Self::ProgramAndHandler,
            _ => is_fetching && context.is_in_machine_code(machine),
        }
    }

    pub(super) fn depth(self, machine: &Machine, context: &Context) -> Depth {
        let chip8 = context.chip8.as_ref().map_or(0, |state| state.depth);
        match self {
            Self::Cpu => (0, context.calls.len()),
            Self::Program if !context.is_in_machine_code(machine) => (chip8, 0),
            Self::Chip8 => (chip8, 0),
            Self::Program | Self::ProgramAndHandler => (chip8, context.calls.len()),
        }
    }
}

impl Motion {
    /// Moves by about `budget` cycles of running, or less if it arrives.
    pub(super) fn advance(
        &mut self,
        timeline: &mut Timeline,
        breakpoints: &mut Breakpoints,
        budget: Cycles,
    ) -> Option<Arrival> {
        if self.direction == Direction::Forwards {
            let until = self.bound.min(timeline.now() + budget);
            let arrival = timeline.run(until, |moment| {
                let arrival = self.sight(breakpoints, moment).and_then(|seen| self.judge(breakpoints, seen));
                arrival.map_or(ControlFlow::Continue(()), ControlFlow::Break)
            });
            return arrival.or((timeline.now() >= self.bound).then_some(Arrival::Bound));
        }
        let pause = self.unseen - budget;
        while self.has_past_to_search(timeline, breakpoints) {
            if let Some(arrival) = self.search_interval(timeline, breakpoints) {
                return Some(arrival);
            } else if self.unseen <= pause {
                return None;
            }
        }
        timeline.seek(self.bound);
        Some(Arrival::Bound)
    }

    fn has_past_to_search(&self, timeline: &Timeline, breakpoints: &Breakpoints) -> bool {
        let could_stop = !matches!(self.goal, Goal::None) || self.heeds_breakpoints && !breakpoints.all.is_empty();
        could_stop && self.unseen >= self.bound && self.unseen > timeline.beginning()
    }

    /// Leaves the timeline at the arrival, or else at the earliest moment that has been looked at.
    fn search_interval(&mut self, timeline: &mut Timeline, breakpoints: &mut Breakpoints) -> Option<Arrival> {
        let from = interval_start(self.unseen - Cycles(1)).max(self.bound - Cycles(1)).max(timeline.beginning());
        let mut sightings = Vec::new();
        timeline.seek(from);
        timeline.run(self.unseen, |moment| {
            sightings.extend(self.sight(breakpoints, moment).map(|seen| (moment.machine.cycle(), seen)));
            ControlFlow::<()>::Continue(())
        });
        self.unseen = from;
        let found = sightings.into_iter().rev().find_map(|(at, seen)| Some((at, self.judge(breakpoints, seen)?)));
        timeline.seek(found.as_ref().map_or(from + Cycles(1), |&(at, _)| at));
        found.map(|(_, arrival)| arrival)
    }

    #[inline]
    fn sight(&self, breakpoints: &Breakpoints, moment: &Moment<'_>) -> Option<Sighting> {
        let Moment { machine, context, .. } = moment;
        let goal = match &self.goal {
            Goal::None => None,
            Goal::Steps { grain, .. } => {
                grain.includes(machine, context).then(|| (grain.depth(machine, context), Event::Arrived))
            }
            Goal::Trigger(trigger) => trigger.test(moment).map(|event| (Depth::default(), event)),
        };
        let is_heeding = self.heeds_breakpoints && !breakpoints.all.is_empty();
        let hits = if is_heeding { breakpoints.test(moment) } else { Vec::new() };
        (goal.is_some() || !hits.is_empty()).then_some(Sighting { hits, goal })
    }

    fn judge(&mut self, breakpoints: &mut Breakpoints, Sighting { mut hits, goal }: Sighting) -> Option<Arrival> {
        breakpoints.count(&mut hits);
        if !hits.is_empty() {
            return Some(Arrival::Breakpoints(hits));
        }
        let (here, event) = goal?;
        if let Goal::Steps { descent, depth, left, .. } = &mut self.goal {
            let counts = match descent {
                Descent::Into => true,
                Descent::Over => here <= *depth,
                Descent::Out => here < *depth,
            };
            if counts {
                (*depth, *left) = (here, left.saturating_sub(1));
            }
            if *left > 0 {
                return None;
            }
        }
        Some(Arrival::Goal(event))
    }
}
