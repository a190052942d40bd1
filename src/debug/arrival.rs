//! What is said when a motion ends.

use super::breakpoint::{Event, Hit, covers};
use super::code::Code;
use super::motion::{Arrival, Motion};
use super::naming;
use super::variable::Variable;
use super::{Debugger, Level};
use crate::cdp1802::State;
use crate::machine::Cycles;
use crate::session::Action;

impl Debugger {
    /// Where the machine is, in one line.
    pub fn location(&self) -> String {
        let (machine, context) = (self.machine(), self.timeline.context());
        let cycle = machine.cycle();
        if let Some(code) = self.chip8_code().filter(|_| context.is_starting_chip8(machine)) {
            return format!("chip8 {:30}  ; cycle {cycle}", code.line(&self.symbols).to_string());
        }
        let coming = match machine.cpu().state() {
            State::Fetch => "",
            State::Execute => ", fetched",
            State::ExecuteLong => ", half executed",
            State::Idle => ", idle",
            State::DmaIn | State::DmaOut => ", DMA first",
            State::Interrupt => ", interrupt first",
        };
        let line = Code::cpu(machine, context.cpu_address(machine)).line(&self.symbols).to_string();
        format!("cpu   {line:30}  ; cycle {cycle}{coming}{}", self.surroundings())
    }

    /// The level that the machine has stopped at.
    pub fn level(&self) -> Level {
        if self.timeline.context().is_starting_chip8(self.machine()) { Level::Chip8 } else { Level::Cpu }
    }

    fn chip8_code(&self) -> Option<Code> {
        let context = self.timeline.context();
        context.chip8.zip(context.dialect).map(|(state, dialect)| Code::Chip8(state.pc, state.op, dialect))
    }

    /// What the 1802 is working for.
    fn surroundings(&self) -> String {
        match self.chip8_code().map(|code| code.line(&self.symbols)) {
            _ if self.timeline.context().is_in_interrupt() => ", in the interrupt".to_owned(),
            Some(line) => format!(", in {} {}", naming::describe(&self.symbols, line.address), line.text),
            None => String::new(),
        }
    }

    pub(super) fn arrive(&mut self, motion: &Motion, arrival: Arrival) -> String {
        if let Some((address, moment)) = self.inquiry.take() {
            return self.name_writer(address, moment, &arrival);
        }
        let mut lines = match arrival {
            Arrival::Breakpoints(hits) => hits.into_iter().filter_map(|hit| self.announce(hit)).collect(),
            Arrival::Bound if !motion.at_bound.is_empty() => vec![motion.at_bound.to_owned()],
            Arrival::Bound | Arrival::Goal(_) => Vec::new(),
        };
        lines.push(self.location());
        lines.join("\n")
    }

    fn announce(&mut self, (number, event): Hit) -> Option<String> {
        let what = self.describe(event);
        let breakpoint = self.breakpoints.all.get(&number)?;
        let line =
            format!("{} {number}: {}", breakpoint.trigger.noun(), what.as_ref().unwrap_or(&breakpoint.description));
        if breakpoint.is_temporary {
            self.breakpoints.all.remove(&number);
        }
        Some(line)
    }

    fn describe(&mut self, event: Event) -> Option<String> {
        let deed = match event {
            Event::Arrived | Event::Interrupted => return None,
            Event::Read(read) => {
                self.focus = Some(read.address);
                format!("{} = {:02X} read", self.name_byte(read.address), read.byte)
            }
            Event::Wrote(write) => {
                self.focus = Some(write.address);
                let old = self.a_cycle_ago(write.address);
                format!("{} = {:02X} (was {old:02X}) written", self.name_byte(write.address), write.byte)
            }
            Event::Changed(variable, old, new) => {
                format!("{variable} = {} (was {}) set", variable.format(new.into()), variable.format(old.into()))
            }
            Event::Input(port, byte) => format!("{byte:02X} taken from port {port}"),
            Event::Output(port, byte) => format!("{byte:02X} sent to port {port}"),
        };
        Some(format!("{deed} by {}", self.doer()))
    }

    /// The instruction that has just run: the CHIP-8 one, if the 1802 was only interpreting that.
    fn doer(&self) -> String {
        let (machine, context) = (self.machine(), self.timeline.context());
        let is_interpreting = !context.is_in_interrupt() && !context.is_in_machine_code(machine);
        let chip8 = self.chip8_code().filter(|_| is_interpreting && !context.is_starting_chip8(machine));
        let line = chip8.unwrap_or_else(|| Code::cpu(machine, context.fetched)).line(&self.symbols);
        format!("{} {} {}", naming::describe(&self.symbols, line.address), line.bytes, line.text)
    }

    fn a_cycle_ago(&mut self, address: u16) -> u8 {
        let now = self.timeline.now();
        self.timeline.seek(now - Cycles(1));
        let byte = self.machine().peek(address);
        self.timeline.seek(now);
        byte
    }

    pub(super) fn name_byte(&self, address: u16) -> String {
        let is_here = |variable: &Variable| self.has_chip8() && variable.address(self.machine()) == Some(address);
        Variable::chip8()
            .find(is_here)
            .map_or_else(|| naming::describe(&self.symbols, address), |variable| variable.to_string())
    }

    /// Answers `who`, and goes back to the moment at which it was asked.
    fn name_writer(&mut self, address: u16, asked: Cycles, arrival: &Arrival) -> String {
        let (then, beginning) = (self.timeline.now(), self.timeline.beginning());
        let written = if let &Arrival::Goal(event) = arrival { self.describe(event) } else { None };
        self.timeline.seek(asked);
        let is_poke = |&(at, action): &(Cycles, Action)| {
            let hits = matches!(action, Action::Poke(to, _) if covers(&(address..=address), self.machine(), to));
            hits && (then..=asked).contains(&at)
        };
        let name = self.name_byte(address);
        match (self.timeline.whole_script().events().rfind(is_poke), written) {
            (Some((at, _)), _) => format!("{name} was set from outside, by `set` or --poke, at cycle {at}."),
            (None, Some(written)) => format!("{written}, at cycle {then} (frame {}).", then.frames()),
            (None, None) if beginning > Cycles(0) => format!("Nothing has written {name} since the snapshot."),
            (None, None) => format!("Nothing has written {name} since power-on."),
        }
    }
}
