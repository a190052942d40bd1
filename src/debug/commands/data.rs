//! The commands that look at the machine, and those that change it.

use super::Outcome;
use crate::cdp1802::State;
use crate::debug::expression::{Expression, Parser};
use crate::debug::timeline::Edit;
use crate::debug::variable::Variable;
use crate::debug::{CommandError, Debugger, Level, Line, Register, Reply, refuse};
use crate::machine::{Cycles, Pad};
use crate::session::Action;

const USUAL_BYTES: u64 = 32;
const USUAL_INSTRUCTIONS: u16 = 10;
const USUAL_PRESS_FRAMES: u64 = 10;

fn lines(lines: impl Iterator<Item = String>) -> Outcome {
    Ok(Reply::Text(lines.collect::<Vec<_>>().join("\n")))
}

impl Debugger {
    pub(super) fn show(&self, arguments: &str, text: impl Fn(&Self) -> String) -> Outcome {
        self.parser(arguments).finish().map(|()| Reply::Text(text(self)))
    }

    pub(super) fn register_table(&self) -> String {
        let cell = |Register { name, value, .. }: &Register| format!("{name}={value}");
        let row = |registers: &[Register]| registers.iter().map(cell).collect::<Vec<_>>().join(" ");
        let levels = [Level::Chip8, Level::Cpu].map(|level| self.registers(level));
        levels
            .iter()
            .flat_map(|registers| registers.chunks(8))
            .map(row)
            .chain([self.beam()])
            .collect::<Vec<_>>()
            .join("\n")
    }

    fn beam(&self) -> String {
        let (cycle, beam) = (self.timeline.now(), self.machine().beam());
        let (frame, phase) = (cycle.frames(), self.beam_phase());
        format!("cycle={cycle} frame={frame} line={} position={} ({phase})", beam.line, beam.position)
    }

    pub(super) fn print(&self, arguments: &str) -> Outcome {
        let mut parser = self.parser(arguments);
        // GDB's `/x` and `/d`: both forms are shown anyway.
        _ = parser.take("/x") || parser.take("/d");
        let (text, expression) = (parser.rest(), parser.expression()?);
        parser.finish()?;
        let value = self.evaluate(&expression)?;
        let sign = if value < 0 { "-" } else { "" };
        Ok(Reply::Text(format!("{text} = {sign}${:02X} ({value})", value.unsigned_abs())))
    }

    pub(super) fn assert(&self, arguments: &str) -> Outcome {
        let mut parser = self.parser(arguments);
        let condition = parser.expression()?;
        parser.finish()?;
        Ok(match self.evaluate(&condition)? {
            0 => Reply::Failed(format!("Assertion failed: {arguments}\n{}", self.register_table())),
            _ => Reply::Text(String::new()),
        })
    }

    /// Also takes GDB's `x/16xb ADDR` and `x/5i ADDR`.
    pub(super) fn examine(&mut self, arguments: &str) -> Outcome {
        let mut parser = self.parser(arguments);
        let format = if parser.take("/") { parser.field().unwrap_or_default() } else { "" };
        let count = format.trim_end_matches(['x', 'b', 'i']);
        if !count.bytes().all(|digit| digit.is_ascii_digit()) {
            refuse!("after the / come a count, and x or b for bytes, or i for instructions");
        } else if format.ends_with('i') {
            return self.list(&format!("{} {count}", if parser.is_done() { "pc" } else { parser.rest() }));
        }
        let first = if parser.is_done() { self.focus() } else { self.location_of(&mut parser)? };
        let usual = self.count(&mut self.parser(count), USUAL_BYTES, 0x1_0000)?;
        let len = self.count(&mut parser, usual, 0x1_0000)?;
        parser.finish()?;
        self.focus = Some(first);
        let addresses: Vec<u16> = (first..=u16::MAX).take(len as usize).collect();
        lines(addresses.chunks(16).map(|row| {
            let bytes: String = row.iter().map(|&address| format!(" {:02X}", self.peek(address))).collect();
            format!("{:04X}:{bytes}", row[0])
        }))
    }

    pub(super) fn list(&self, arguments: &str) -> Outcome {
        let mut parser = self.parser(arguments);
        let (machine, context) = (self.machine(), self.timeline.context());
        let usual =
            if context.chip8.is_none() || context.is_in_machine_code(machine) { Level::Cpu } else { Level::Chip8 };
        let level = self.level_in(&mut parser)?.unwrap_or(usual);
        let listing: Vec<Line> = if parser.is_done() {
            self.listing(level, USUAL_INSTRUCTIONS)
        } else {
            let first = self.location_of(&mut parser)?;
            let len = self.count(&mut parser, USUAL_INSTRUCTIONS.into(), 0x8000)?;
            self.disassemble(level, first).take(len as usize).map(|code| code.line(&self.symbols)).collect()
        };
        parser.finish()?;
        lines(
            listing
                .into_iter()
                .map(|line| format!("{} {line}", if Some(line.address) == self.address(level) { "=>" } else { "  " })),
        )
    }

    pub(super) fn screen(&self, arguments: &str) -> Outcome {
        let mut parser = self.parser(arguments);
        let picture = if parser.take_word("tv") { self.machine().frame().clone() } else { self.picture() };
        parser.finish().map(|()| Reply::Text(picture.to_string().trim_end().to_owned()))
    }

    pub(super) fn info(&self, topic: &str) -> Outcome {
        let is = |name: &str| !topic.is_empty() && name.starts_with(&topic.to_lowercase());
        if is("breakpoints") || is("watchpoints") {
            self.breakpoint_table()
        } else if is("registers") {
            Ok(Reply::Text(self.register_table()))
        } else if is("stack") {
            lines(self.backtrace().into_iter())
        } else if is("beam") {
            Ok(Reply::Text(self.beam()))
        } else if is("labels") || is("symbols") {
            let labels: Vec<String> = self.symbols.labels().map(|(at, name)| format!("{at:04X} {name}")).collect();
            let none =
                labels.is_empty().then(|| "There are no labels: debug the source, or give --symbols.".to_owned());
            lines(labels.into_iter().chain(none))
        } else if is("program") {
            let (origin, ram) = (self.timeline.session().origin(), self.machine().config().ram);
            let (kind, len, at, firmware) = (origin.kind, origin.len, origin.address, &origin.firmware);
            let keys: String =
                self.machine().keys(Pad::Main).iter().map(|key| format!("; key {key} is down")).collect();
            lines(
                [format!("{kind}, {len} bytes at {at:04X}; {ram} of RAM; firmware {firmware}{keys}"), self.location()]
                    .into_iter(),
            )
        } else {
            refuse!("the topics are breakpoints, registers, stack, labels, beam and program")
        }
    }

    pub(super) fn set(&mut self, arguments: &str) -> Outcome {
        let mut parser = self.parser(arguments);
        _ = parser.take_word("var") || parser.take_word("variable");
        let target = parser.expression()?;
        parser.take("=");
        let (edits, reply) = match target {
            Expression::Variable(variable) if variable.address(self.machine()).is_none() => {
                self.register_edit(variable, &mut parser)?
            }
            _ => self.memory_edits(self.byte_in(&target)?, &mut parser)?,
        };
        self.note_registers();
        for edit in edits {
            self.timeline.edit(edit);
        }
        Ok(Reply::Text(reply))
    }

    fn register_edit(&self, variable: Variable, parser: &mut Parser<'_>) -> Result<(Vec<Edit>, String), CommandError> {
        let Some(most) = variable.most() else { refuse!("{variable} cannot be set") };
        let value = self.value(parser, most)?;
        parser.finish()?;
        let is_between =
            if self.has_chip8() { self.level() == Level::Chip8 } else { !self.machine().cpu().state().is_execute() };
        let is_idle = self.machine().cpu().state() == State::Idle && !self.has_chip8();
        let register = match variable {
            Variable::Pc if !is_between && !is_idle => refuse!("an instruction is under way; `step` to the next first"),
            Variable::Pc if !self.has_chip8() => Variable::R(self.machine().registers().p.number()),
            _ => variable,
        };
        Ok((vec![Edit::Set(register, value)], format!("{variable} = {}", variable.format(value.into()))))
    }

    fn memory_edits(&self, first: u16, parser: &mut Parser<'_>) -> Result<(Vec<Edit>, String), CommandError> {
        let (mut edits, mut reply) = (Vec::new(), format!("{} =", self.name_byte(first)));
        for address in first..=u16::MAX {
            if self.machine().ram_offset(address).is_none() {
                refuse!("there is no RAM at {address:04X}");
            }
            let byte = self.value(parser, 0xFF)? as u8;
            edits.push(Edit::Act(Action::Poke(address, byte)));
            reply += &format!(" {byte:02X}");
            if !parser.take(",") && parser.is_done() {
                break;
            }
        }
        Ok((edits, reply))
    }

    pub(super) fn press_key(&mut self, arguments: &str) -> Outcome {
        let mut parser = self.parser(arguments);
        let ((pad, key), frames) = (self.key(&mut parser)?, self.count(&mut parser, USUAL_PRESS_FRAMES, u64::MAX)?);
        parser.finish()?;
        self.press(pad, key, Cycles::from_frames(frames));
        Ok(Reply::Text(format!("Key {key} is down for {frames} frames.")))
    }

    pub(super) fn hold(&mut self, arguments: &str) -> Outcome {
        let mut parser = self.parser(arguments);
        let (pad, key) = self.key(&mut parser)?;
        parser.finish()?;
        self.set_key(pad, key, true);
        Ok(Reply::Text(format!("Key {key} is down.")))
    }

    pub(super) fn release(&mut self, arguments: &str) -> Outcome {
        let mut parser = self.parser(arguments);
        let only = if parser.is_done() { None } else { Some(self.key(&mut parser)?) };
        parser.finish()?;
        for pad in [Pad::Main, Pad::Second] {
            for key in self.machine().keys(pad).iter().filter(|&key| only.is_none_or(|only| only == (pad, key))) {
                self.set_key(pad, key, false);
            }
        }
        Ok(Reply::Text(only.map_or("All keys are up.".to_owned(), |(_, key)| format!("Key {key} is up."))))
    }

    pub(super) fn reset(&mut self, arguments: &str) -> Outcome {
        self.parser(arguments).finish()?;
        self.note_registers();
        self.timeline.edit(Edit::Act(Action::Reset));
        Ok(Reply::Text(self.location()))
    }
}
