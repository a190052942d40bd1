//! The commands that set and manage breakpoints.

use super::Outcome;
use crate::debug::breakpoint::{Access, Breakpoint, Trigger};
use crate::debug::expression::{Expression, Parser};
use crate::debug::naming;
use crate::debug::{CommandError, Debugger, Level, Reply, refuse};

type Condition = Option<(Expression, String)>;

impl Debugger {
    pub(super) fn add_break(&mut self, arguments: &str, is_temporary: bool) -> Outcome {
        let mut parser = self.parser(arguments);
        let level = self.level_in(&mut parser)?;
        let here = self.address(level.unwrap_or(self.level())).filter(|_| parser.is_done() || parser.is_at_word("if"));
        let address = here.map_or_else(|| self.location_of(&mut parser), Ok)?;
        let only = match level {
            Some(Level::Chip8) => ", CHIP-8 only",
            Some(Level::Cpu) => ", 1802 only",
            None => "",
        };
        let (description, condition) =
            (format!("at {}{only}", naming::describe(&self.symbols, address)), tail(&mut parser)?);
        self.add(Trigger::At(address, level), description, condition, is_temporary)
    }

    pub(super) fn add_watch(&mut self, arguments: &str, access: Access) -> Outcome {
        let mut parser = self.parser(arguments);
        let target = parser.expression()?;
        if let Expression::Variable(variable) = target
            && access == Access::Write
            && variable.in_registers(self.machine().registers()).is_some()
        {
            let condition = tail(&mut parser)?;
            return self.add(Trigger::Changes(variable), format!("change of {variable}"), condition, false);
        }
        let first = self.unmirrored(self.byte_in(&target)?);
        let len = self.count(&mut parser, 1, 0x1_0000 - u64::from(first))?;
        let (last, condition) = (first + (len - 1) as u16, tail(&mut parser)?);
        let what = match access {
            Access::Read => "read of",
            Access::Write => "write to",
            Access::Either => "access to",
        };
        let range = if last > first { format!("{first:04X}-{last:04X}") } else { self.name_byte(first) };
        self.focus = Some(first);
        self.add(Trigger::Memory(first..=last, access), format!("{what} {range}"), condition, false)
    }

    pub(super) fn add_catch(&mut self, arguments: &str) -> Outcome {
        let mut parser = self.parser(arguments);
        let (trigger, description) = match parser.field().unwrap_or_default().to_lowercase().as_str() {
            "interrupt" | "int" | "irq" => (Trigger::Interrupt, "interrupt".to_owned()),
            "q" if parser.take_word("on") || parser.take_word("1") => (Trigger::Q(Some(true)), "Q on".to_owned()),
            "q" if parser.take_word("off") || parser.take_word("0") => (Trigger::Q(Some(false)), "Q off".to_owned()),
            "q" => (Trigger::Q(None), "change of Q".to_owned()),
            "port" => self.port(&mut parser, Access::Either, "use of")?,
            "in" | "inp" => self.port(&mut parser, Access::Read, "input from")?,
            "out" => self.port(&mut parser, Access::Write, "output to")?,
            "op" | "opcode" => self.opcode(parser.field().unwrap_or_default())?,
            _ => refuse!("the events are interrupt, q [on|off], port [N], in [N], out [N] and op PATTERN"),
        };
        let condition = tail(&mut parser)?;
        self.add(trigger, description, condition, false)
    }

    fn port(&self, parser: &mut Parser<'_>, access: Access, what: &str) -> Result<(Trigger, String), CommandError> {
        if parser.is_done() || parser.is_at_word("if") {
            return Ok((Trigger::Port(None, access), format!("{what} any port")));
        }
        let port = self.value(parser, 7)? as u8;
        Ok((Trigger::Port(Some(port), access), format!("{what} port {port}")))
    }

    fn opcode(&self, pattern: &str) -> Result<(Trigger, String), CommandError> {
        let digit = |(mask, bits): (u16, u16), letter: char| match letter.to_digit(16) {
            Some(digit) => Some((mask << 4 | 0xF, bits << 4 | digit as u16)),
            None => "xynk?._".contains(letter.to_ascii_lowercase()).then_some((mask << 4, bits << 4)),
        };
        let (level, (mask, bits)) = match (pattern.len(), pattern.chars().try_fold((0, 0), digit)) {
            (2, Some(fixed)) => (Level::Cpu, fixed),
            (4, Some(fixed)) => (self.ensure_chip8().map(|()| Level::Chip8)?, fixed),
            _ => refuse!("a pattern has four places for CHIP-8, as in Dxyn, or two for the 1802, as in 6n or 7B"),
        };
        Ok((Trigger::Opcode { level, mask, bits }, format!("opcode {pattern}")))
    }

    fn add(&mut self, trigger: Trigger, description: String, condition: Condition, is_temporary: bool) -> Outcome {
        let breakpoint =
            Breakpoint { trigger, description, condition, is_enabled: true, is_temporary, to_ignore: 0, hits: 0 };
        let number = self.breakpoints.add(breakpoint);
        self.confirm(&[number])
    }

    fn confirm(&self, numbers: &[u64]) -> Outcome {
        let line = |(number, breakpoint): (&u64, &Breakpoint)| {
            let Breakpoint { trigger, description, condition, to_ignore, hits, .. } = breakpoint;
            let notes = [
                condition.as_ref().map(|(_, text)| format!(" if {text}")),
                breakpoint.is_temporary.then(|| ", once".to_owned()),
                (!breakpoint.is_enabled).then(|| ", disabled".to_owned()),
                (*to_ignore > 0).then(|| format!(", ignoring the next {to_ignore}")),
                (*hits > 0).then(|| format!(", hits: {hits}")),
            ];
            format!("{} {number} set: {description}{}", trigger.noun(), notes.into_iter().flatten().collect::<String>())
        };
        let lines: Vec<String> =
            numbers.iter().filter_map(|n| self.breakpoints.all.get_key_value(n)).map(line).collect();
        Ok(Reply::Text(if lines.is_empty() { "There are no breakpoints.".to_owned() } else { lines.join("\n") }))
    }

    pub(super) fn breakpoint_table(&self) -> Outcome {
        self.confirm(&self.numbers("")?)
    }

    fn existing(&self, parser: &mut Parser<'_>) -> Result<u64, CommandError> {
        let Some(field) = parser.field() else { refuse!("a breakpoint's number is missing") };
        match field.parse().ok().filter(|number| self.breakpoints.all.contains_key(number)) {
            Some(number) => Ok(number),
            None => refuse!("there is no breakpoint {field}; `info breakpoints` lists them"),
        }
    }

    /// Those that are named, or all.
    fn numbers(&self, arguments: &str) -> Result<Vec<u64>, CommandError> {
        let mut parser = self.parser(arguments);
        if parser.is_done() {
            return Ok(self.breakpoints.all.keys().copied().collect());
        }
        std::iter::from_fn(|| (!parser.is_done()).then(|| self.existing(&mut parser))).collect()
    }

    fn change(&mut self, numbers: &[u64], change: impl Fn(&mut Breakpoint)) -> Outcome {
        self.breakpoints
            .all
            .iter_mut()
            .filter(|(number, _)| numbers.contains(number))
            .for_each(|(_, each)| change(each));
        self.confirm(numbers)
    }

    pub(super) fn condition(&mut self, arguments: &str) -> Outcome {
        let mut parser = self.parser(arguments);
        let number = self.existing(&mut parser)?;
        parser.take_word("if");
        let condition = if parser.is_done() { None } else { condition(&mut parser)? };
        self.change(&[number], |breakpoint| breakpoint.condition.clone_from(&condition))
    }

    pub(super) fn ignore(&mut self, arguments: &str) -> Outcome {
        let mut parser = self.parser(arguments);
        let (number, count) = (self.existing(&mut parser)?, self.number(&mut parser)?);
        parser.finish()?;
        self.change(&[number], |breakpoint| breakpoint.to_ignore = count)
    }

    pub(super) fn enable(&mut self, arguments: &str, is_enabled: bool) -> Outcome {
        self.change(&self.numbers(arguments)?, |breakpoint| breakpoint.is_enabled = is_enabled)
    }

    pub(super) fn delete(&mut self, arguments: &str) -> Outcome {
        let numbers = self.numbers(arguments)?;
        self.breakpoints.all.retain(|number, _| !numbers.contains(number));
        Ok(Reply::Text(format!("Deleted; {} left.", self.breakpoints.all.len())))
    }
}

/// `if COND`, or nothing, to the end of the line.
fn tail(parser: &mut Parser<'_>) -> Result<Condition, CommandError> {
    if parser.take_word("if") { condition(parser) } else { parser.finish().map(|()| None) }
}

fn condition(parser: &mut Parser<'_>) -> Result<Condition, CommandError> {
    let (text, expression) = (parser.rest().to_owned(), parser.expression()?);
    parser.finish().map(|()| Some((expression, text)))
}
