//! Breakpoints, watchpoints and catchpoints. Each is a test of one [`Moment`], and so serves in both directions.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use super::Level;
use super::expression::Expression;
use super::timeline::Moment;
use super::variable::Variable;
use crate::cdp1802::{State, Transfer};
use crate::machine::Machine;

#[derive(Clone, Debug)]
pub(super) enum Trigger {
    /// An instruction is about to start here, at this level or at either.
    At(u16, Option<Level>),
    /// An instruction is about to start whose opcode, under the mask, has these bits.
    Opcode {
        level: Level,
        mask: u16,
        bits: u16,
    },
    Memory(RangeInclusive<u16>, Access),
    Changes(Variable),
    Interrupt,
    /// Q changes: to this level, or to either.
    Q(Option<bool>),
    /// `INP` counts as a read, and `OUT` as a write.
    Port(Option<u8>, Access),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Access {
    Read,
    Write,
    Either,
}

/// What a trigger saw.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Event {
    Arrived,
    Read(Transfer),
    Wrote(Transfer),
    Changed(Variable, u16, u16),
    Interrupted,
    Input(u8, u8),
    Output(u8, u8),
}

#[derive(Clone, Debug)]
pub(super) struct Breakpoint {
    pub(super) trigger: Trigger,
    /// The trigger, in words.
    pub(super) description: String,
    /// With its text.
    pub(super) condition: Option<(Expression, String)>,
    pub(super) is_enabled: bool,
    pub(super) is_temporary: bool,
    pub(super) to_ignore: u64,
    pub(super) hits: u64,
}

/// A breakpoint's number, and what it saw.
pub(super) type Hit = (u64, Event);

#[derive(Clone, Debug, Default)]
pub(super) struct Breakpoints {
    pub(super) all: BTreeMap<u64, Breakpoint>,
    last_number: u64,
}

impl Trigger {
    pub(super) fn noun(&self) -> &'static str {
        match self {
            Self::At(..) => "Breakpoint",
            Self::Memory(..) | Self::Changes(_) => "Watchpoint",
            _ => "Catchpoint",
        }
    }

    pub(super) fn test(&self, moment: &Moment<'_>) -> Option<Event> {
        let Moment { machine, activity, .. } = moment;
        match *self {
            Self::At(address, level) => {
                let is_here =
                    |at: Level| level.is_none_or(|level| level == at) && starting(moment, at) == Some(address);
                (is_here(Level::Chip8) || is_here(Level::Cpu)).then_some(Event::Arrived)
            }
            Self::Opcode { level, mask, bits } => {
                let address = starting(moment, level)?;
                let opcode =
                    if level == Level::Cpu { machine.read(address).into() } else { moment.context.chip8?.op.0 };
                (opcode & mask == bits).then_some(Event::Arrived)
            }
            // Fetches are for breakpoints, and DMA reads the whole screen in every frame.
            Self::Memory(..) | Self::Port(..) if !activity.state().is_execute() => None,
            Self::Memory(ref addresses, access) => {
                let is_watched = |transfer: &Transfer| covers(addresses, machine, transfer.address);
                let read = activity.read().filter(|read| access != Access::Write && is_watched(read));
                let write = activity.write().filter(|write| access != Access::Read && is_watched(write));
                read.map(Event::Read).or(write.map(Event::Wrote))
            }
            Self::Port(number, access) => {
                let port = activity.port()?.number();
                let input = activity.write().filter(|_| access != Access::Write).map(|to| Event::Input(port, to.byte));
                let output =
                    activity.read().filter(|_| access != Access::Read).map(|from| Event::Output(port, from.byte));
                input.or(output).filter(|_| number.is_none_or(|number| number == port))
            }
            Self::Changes(variable) => change(moment, variable),
            Self::Q(level) => change(moment, Variable::Q).filter(|_| level.is_none_or(|q| q == machine.registers().q)),
            Self::Interrupt => (activity.state() == State::Interrupt).then_some(Event::Interrupted),
        }
    }
}

/// The address of the instruction of this level that starts now, if one does.
fn starting(Moment { machine, context, .. }: &Moment<'_>, level: Level) -> Option<u16> {
    match level {
        Level::Chip8 => context.chip8.as_ref().filter(|_| context.is_starting_chip8(machine)).map(|state| state.pc),
        Level::Cpu => (machine.cpu().state() == State::Fetch).then(|| machine.registers().pc()),
    }
}

fn change(moment: &Moment<'_>, variable: Variable) -> Option<Event> {
    let (old, new) = (variable.in_registers(moment.before)?, variable.in_registers(moment.machine.registers())?);
    (old != new).then_some(Event::Changed(variable, old, new))
}

/// A byte is the same byte through any of its mirrors.
pub(super) fn covers(addresses: &RangeInclusive<u16>, machine: &Machine, address: u16) -> bool {
    addresses.contains(&address) || machine.ram_offset(address).is_some_and(|at| addresses.contains(&(at as u16)))
}

impl Breakpoint {
    /// A condition that cannot be worked out stops the run, so that the user sees it.
    fn test(&self, moment: &Moment<'_>) -> Option<Event> {
        let holds = |(condition, _): &(Expression, _)| condition.value(moment.machine, moment.context) != Some(0);
        self.trigger.test(moment).filter(|_| self.is_enabled && self.condition.as_ref().is_none_or(holds))
    }
}

impl Breakpoints {
    pub(super) fn add(&mut self, breakpoint: Breakpoint) -> u64 {
        self.last_number += 1;
        self.all.insert(self.last_number, breakpoint);
        self.last_number
    }

    #[inline]
    pub(super) fn test(&self, moment: &Moment<'_>) -> Vec<Hit> {
        self.all.iter().filter_map(|(&number, breakpoint)| Some((number, breakpoint.test(moment)?))).collect()
    }

    /// Counts the hits, and keeps those that are not to be ignored.
    pub(super) fn count(&mut self, hits: &mut Vec<Hit>) {
        hits.retain(|(number, _)| {
            let Some(breakpoint) = self.all.get_mut(number) else { return false };
            let stops = breakpoint.to_ignore == 0;
            (breakpoint.hits, breakpoint.to_ignore) = (breakpoint.hits + 1, breakpoint.to_ignore.saturating_sub(1));
            stops
        });
    }

    pub(super) fn is_at(&self, address: u16) -> bool {
        let is_here = |breakpoint: &Breakpoint| matches!(breakpoint.trigger, Trigger::At(at, _) if at == address);
        self.all.values().any(|breakpoint| breakpoint.is_enabled && is_here(breakpoint))
    }
}
