//! The machine as a front end shows it.

use super::code::Code;
use super::context::Chip8Call;
use super::naming;
use super::variable::Variable;
use super::{Debugger, Level, Line};
use crate::asm::Symbols;
use crate::chip8::register::SCREEN;
use crate::chip8::{self, Area, Dialect, Layout};
use crate::machine::Frame;

/// The most bytes in an 1802 instruction.
const LONGEST: u16 = 3;

/// A register, ready to show.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Register {
    /// Such as `V0` or `DF`.
    pub name: String,
    /// In hex, as wide as the register.
    pub value: String,
    /// The last command that moved or edited the machine changed it.
    pub has_changed: bool,
}

impl Debugger {
    /// The names that it knows.
    pub fn symbols(&self) -> &Symbols {
        &self.symbols
    }

    /// The registers of a level, the sixteen first. There are none for CHIP-8 in a program without it.
    pub fn registers(&self, level: Level) -> Vec<Register> {
        let register = |variable: Variable| {
            let value = self.read(variable);
            let has_changed = self.earlier.iter().any(|&(known, earlier)| known == variable && earlier != value);
            Register { name: variable.to_string(), value: variable.format(value), has_changed }
        };
        match level {
            Level::Chip8 => Variable::chip8().filter(|_| self.has_chip8()).map(register).collect(),
            Level::Cpu => Variable::cpu().map(register).collect(),
        }
    }

    /// The address of a level's present instruction, if it has one.
    pub fn address(&self, level: Level) -> Option<u16> {
        match level {
            Level::Chip8 => self.timeline.context().chip8.map(|state| state.pc),
            Level::Cpu => Some(self.timeline.context().cpu_address(self.machine())),
        }
    }

    /// So many instructions, of which about a third come before the present one.
    pub fn listing(&self, level: Level, len: u16) -> Vec<Line> {
        let Some(address) = self.address(level) else { return Vec::new() };
        let before = self.lead_in(level, address, len / 3);
        self.disassemble(level, before).take(len.into()).map(|code| code.line(&self.symbols)).collect()
    }

    pub(super) fn disassemble(&self, level: Level, from: u16) -> impl Iterator<Item = Code> {
        let dialect = self.timeline.context().dialect.unwrap_or(Dialect::Chip8);
        let at = move |address| match level {
            Level::Chip8 => Code::chip8(self.machine(), address, dialect),
            Level::Cpu => Code::cpu(self.machine(), address),
        };
        std::iter::successors(Some(at(from)), move |code| Some(at(code.address().wrapping_add(code.size()))))
    }

    /// Where up to `count` instructions start that lead to `address`. 1802 code cannot be read
    /// backwards, so this tries starts further back until one falls into step.
    fn lead_in(&self, level: Level, address: u16, count: u16) -> u16 {
        let leading = |from: u16| {
            let codes = self.disassemble(level, from).take_while(|code| (from..address).contains(&code.address()));
            let codes: Vec<Code> = codes.collect();
            codes.last().filter(|last| last.address().wrapping_add(last.size()) == address)?;
            codes.get(codes.len().saturating_sub(count.into())).map(|code| code.address())
        };
        (address.saturating_sub(count.saturating_add(2).saturating_mul(LONGEST))..address)
            .find_map(leading)
            .unwrap_or(address)
    }

    /// Whether an enabled breakpoint is at an address.
    pub fn has_breakpoint(&self, address: u16) -> bool {
        self.breakpoints.is_at(address)
    }

    /// The open calls of both levels, innermost first, one to a line.
    pub fn backtrace(&self) -> Vec<String> {
        let (machine, context) = (self.machine(), self.timeline.context());
        // Each place, with its level and the routine that it is in.
        let mut places: Vec<(u16, &str, Option<u16>)> = Vec::new();
        if self.level() == Level::Cpu {
            let mut address = context.cpu_address(machine);
            for call in context.calls.iter().rev() {
                places.push((address, if call.is_interrupt { "int" } else { "cpu" }, Some(call.entry)));
                address = call.back;
            }
            // The interpreter's fetch loop stands for the CHIP-8 instruction, which comes next.
            if context.chip8.is_none() || places.is_empty() {
                places.push((address, "cpu", None));
            }
        }
        if let Some(state) = context.chip8 {
            // In mid-instruction, the 1802 has pushed bytes of its own on the same stack.
            let stack = chip8::call_stack(machine);
            let mut address = state.pc;
            for &back in &stack[stack.len().saturating_sub(state.depth.into())..] {
                let call = Chip8Call::returning_to(machine, back);
                places.push((address, "chip8", call.entry));
                address = call.site;
            }
            places.push((address, "chip8", None));
        }
        let line = |(number, (address, level, entry)): (usize, (u16, &str, Option<u16>))| {
            let within = naming::near(&self.symbols, address).or(entry.map(|entry| format!("in {entry:04X}")));
            format!("#{number} {level:5} {address:04X} {}", within.unwrap_or_default()).trim_end().to_owned()
        };
        places.into_iter().enumerate().map(line).collect()
    }

    /// The address that was last examined, written or watched; or else where I, or R(X), points.
    pub fn focus(&self) -> u16 {
        let registers = self.machine().registers();
        self.focus.unwrap_or(if self.has_chip8() { self.read(Variable::I) as u16 } else { registers[registers.x] })
    }

    /// A byte as the CPU would read it.
    pub fn peek(&self, address: u16) -> u8 {
        self.machine().read(address)
    }

    /// The picture. While a plain CHIP-8 program is stopped, this is its screen's memory, so that a
    /// sprite shows as soon as it is drawn. Otherwise it is the last whole frame.
    pub fn picture(&self) -> Frame {
        let (machine, context) = (self.machine(), self.timeline.context());
        let screen = *Layout::of(machine).area(Area::Screen).start();
        let is_plain = context.chip8.is_some()
            && context.dialect == Some(Dialect::Chip8)
            && machine.registers().r[SCREEN] & 0xFF00 == screen
            && machine.frame().rows().len() == 32;
        if is_plain && !self.is_playing() { Frame::from_rows(&chip8::screen(machine)) } else { machine.frame().clone() }
    }

    /// What the beam is doing, in a word or two.
    pub fn beam_phase(&self) -> &'static str {
        match self.machine().beam().line {
            _ if !self.machine().is_display_on() => "display off",
            0..78 => "above",
            78..80 => "interrupt",
            80..208 => "picture",
            _ => "below",
        }
    }
}
