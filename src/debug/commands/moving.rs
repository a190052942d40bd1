//! The commands that move through time.

use super::Outcome;
use crate::debug::breakpoint::{Access, Trigger};
use crate::debug::motion::{Descent, Direction, Goal, Grain, Motion};
use crate::debug::{Debugger, Level, Reply, refuse};
use crate::machine::Cycles;

const AT_END: &str = "The run ends here.";
const AT_START: &str = "The program starts here.";
const AT_BEGINNING: &str = "The history starts here.";

impl Debugger {
    /// A motion that goes as far as it can.
    fn motion(&self, direction: Direction, goal: Goal) -> Motion {
        let (now, start, beginning) = (self.timeline.now(), self.start(), self.timeline.beginning());
        // The firmware's start-up is for those who ask for it, an 1802 instruction at a time.
        let stays_in_program =
            now >= start && start > beginning && !matches!(goal, Goal::Steps { grain: Grain::Cpu, .. });
        let (bound, at_bound) = match direction {
            Direction::Forwards => (self.end, AT_END),
            Direction::Backwards if stays_in_program => (start, AT_START),
            Direction::Backwards => (beginning, AT_BEGINNING),
        };
        Motion { direction, goal, heeds_breakpoints: true, bound, at_bound, unseen: now - Cycles(1) }
    }

    /// A motion to a set moment, or as near as there is.
    fn motion_to(&self, moment: Cycles) -> Motion {
        let direction = if moment < self.timeline.now() { Direction::Backwards } else { Direction::Forwards };
        let (bound, at_bound) = match moment {
            _ if moment > self.end => (self.end, AT_END),
            _ if moment < self.timeline.beginning() => (self.timeline.beginning(), AT_BEGINNING),
            _ => (moment, ""),
        };
        Motion { bound, at_bound, ..self.motion(direction, Goal::None) }
    }

    fn set_off(&mut self, motion: Motion) -> Outcome {
        self.note_registers();
        self.motion = Some(motion);
        Ok(Reply::Moving)
    }

    pub(super) fn resume(&mut self, arguments: &str, direction: Direction) -> Outcome {
        self.parser(arguments).finish()?;
        self.set_off(self.motion(direction, Goal::None))
    }

    pub(super) fn step(&mut self, arguments: &str, direction: Direction, grain: Grain, descent: Descent) -> Outcome {
        let left = self.only_count(arguments)?;
        let (machine, context) = (self.machine(), self.timeline.context());
        let is_own_handler = !self.has_chip8() || machine.ram_offset(context.cpu_address(machine)).is_some();
        let grain = match grain {
            Grain::Chip8 => self.ensure_chip8().map(|()| grain)?,
            // To finish any handler is to come back to the very instruction that it broke into.
            Grain::Program if context.is_in_interrupt() && descent == Descent::Out => Grain::Cpu,
            Grain::Program if context.is_in_interrupt() && is_own_handler => Grain::ProgramAndHandler,
            _ => grain,
        };
        let depth = grain.depth(machine, context);
        if descent == Descent::Out && depth == (0, 0) {
            refuse!("no call is open");
        }
        self.set_off(self.motion(direction, Goal::Steps { grain, descent, depth, left }))
    }

    /// Goes to a multiple of `unit`.
    pub(super) fn tick(&mut self, arguments: &str, direction: Direction, Cycles(unit): Cycles) -> Outcome {
        let (count, now) = (self.only_count(arguments)?, self.timeline.now().0);
        let ticks = match direction {
            Direction::Forwards => (now / unit).saturating_add(count),
            Direction::Backwards => now.div_ceil(unit).saturating_sub(count),
        };
        self.set_off(self.motion_to(Cycles(ticks.saturating_mul(unit))))
    }

    pub(super) fn until(&mut self, arguments: &str) -> Outcome {
        let mut parser = self.parser(arguments);
        let level: Option<Level> = self.level_in(&mut parser)?;
        let address = self.location_of(&mut parser)?;
        parser.finish()?;
        self.set_off(self.motion(Direction::Forwards, Goal::Trigger(Trigger::At(address, level))))
    }

    pub(super) fn goto(&mut self, arguments: &str) -> Outcome {
        let mut parser = self.parser(arguments);
        let moment = Cycles(self.number(&mut parser)?);
        parser.finish()?;
        self.set_off(Motion { heeds_breakpoints: false, ..self.motion_to(moment) })
    }

    pub(super) fn restart(&mut self, arguments: &str) -> Outcome {
        self.parser(arguments).finish()?;
        self.set_off(Motion { heeds_breakpoints: false, ..self.motion_to(self.start()) })
    }

    pub(super) fn rerun(&mut self, arguments: &str) -> Outcome {
        self.parser(arguments).finish()?;
        self.timeline.seek(Cycles(0));
        self.resume("", Direction::Forwards)
    }

    pub(super) fn forget(&mut self, arguments: &str) -> Outcome {
        self.parser(arguments).finish()?;
        self.timeline.forget_future();
        Ok(Reply::Text(format!("What was done after cycle {} is forgotten.", self.timeline.now())))
    }

    pub(super) fn who(&mut self, arguments: &str) -> Outcome {
        let mut parser = self.parser(arguments);
        let address = self.unmirrored(self.byte_in(&parser.expression()?)?);
        parser.finish()?;
        let (now, goal) = (self.timeline.now(), Goal::Trigger(Trigger::Memory(address..=address, Access::Write)));
        let search = self.motion(Direction::Backwards, goal);
        self.motion =
            Some(Motion { heeds_breakpoints: false, bound: self.timeline.beginning(), unseen: now, ..search });
        (self.inquiry, self.focus) = (Some((address, now)), Some(address));
        Ok(Reply::Moving)
    }

    pub(super) fn unmirrored(&self, address: u16) -> u16 {
        self.machine().ram_offset(address).map_or(address, |offset| offset as u16)
    }
}
