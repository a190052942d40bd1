//! The kinds of argument that commands share.

use crate::debug::expression::{Expression, Parser};
use crate::debug::{CommandError, Debugger, Level, refuse};
use crate::machine::{Board, Key, Pad};
use crate::session::parse_key;

impl Debugger {
    pub(super) fn parser<'a>(&'a self, text: &'a str) -> Parser<'a> {
        Parser::new(text, &self.symbols, self.has_chip8())
    }

    pub(super) fn evaluate(&self, expression: &Expression) -> Result<i64, CommandError> {
        match expression.value(self.machine(), self.timeline.context()) {
            Some(value) => Ok(value),
            None => refuse!("it divides by zero, or overflows"),
        }
    }

    /// A value that fits in `most`.
    pub(super) fn value(&self, parser: &mut Parser<'_>, most: u16) -> Result<u16, CommandError> {
        match self.evaluate(&parser.expression()?)? {
            value if (0..=most.into()).contains(&value) => Ok(value as u16),
            _ => refuse!("the value must be from 0 to {most:X}, in hex"),
        }
    }

    /// GDB's `*ADDR` is the same as `ADDR`.
    pub(super) fn location_of(&self, parser: &mut Parser<'_>) -> Result<u16, CommandError> {
        if parser.is_done() {
            refuse!("an address is missing");
        }
        parser.take("*");
        self.address_in(&parser.expression()?)
    }

    pub(super) fn address_in(&self, expression: &Expression) -> Result<u16, CommandError> {
        match self.evaluate(expression)?.try_into() {
            Ok(address) => Ok(address),
            Err(_) => refuse!("an address is from 0 to FFFF"),
        }
    }

    /// The address of a byte that is named as `300`, `[300]` or `v3`.
    pub(super) fn byte_in(&self, expression: &Expression) -> Result<u16, CommandError> {
        match expression {
            Expression::Memory(address) => self.address_in(address),
            Expression::Variable(variable) => match variable.address(self.machine()) {
                Some(address) => Ok(address),
                None => refuse!("{variable} is not in memory; for the byte that it points at, write [{variable}]"),
            },
            _ => self.address_in(expression),
        }
    }

    /// A decimal number, from 0.
    pub(super) fn number(&self, parser: &mut Parser<'_>) -> Result<u64, CommandError> {
        match self.evaluate(&parser.expression()?.as_count())?.try_into() {
            Ok(number) => Ok(number),
            Err(_) => refuse!("the number cannot be negative"),
        }
    }

    /// A decimal count from 1 to `most`, or `usual` if the arguments end here.
    pub(super) fn count(&self, parser: &mut Parser<'_>, usual: u64, most: u64) -> Result<u64, CommandError> {
        if parser.is_done() || parser.is_at_word("if") {
            return Ok(usual);
        }
        match self.number(parser)? {
            0 => refuse!("the count must be at least 1"),
            count if count > most => refuse!("the count may be at most {most}"),
            count => Ok(count),
        }
    }

    /// A count, and nothing after it.
    pub(super) fn only_count(&self, arguments: &str) -> Result<u64, CommandError> {
        let mut parser = self.parser(arguments);
        let count = self.count(&mut parser, 1, u64::MAX)?;
        parser.finish().map(|()| count)
    }

    pub(super) fn level_in(&self, parser: &mut Parser<'_>) -> Result<Option<Level>, CommandError> {
        if parser.take_word("cpu") {
            Ok(Some(Level::Cpu))
        } else if parser.take_word("chip8") {
            self.ensure_chip8().map(|()| Some(Level::Chip8))
        } else {
            Ok(None)
        }
    }

    pub(super) fn ensure_chip8(&self) -> Result<(), CommandError> {
        if self.has_chip8() { Ok(()) } else { refuse!("this program is 1802 code, with no CHIP-8") }
    }

    pub(super) fn key(&self, parser: &mut Parser<'_>) -> Result<(Pad, Key), CommandError> {
        match parser.field().and_then(parse_key) {
            Some((Pad::Second, _)) if !self.machine().config().boards.has(Board::Keypad) => {
                refuse!("no second keypad is fitted; start with --board vp580")
            }
            Some(key) => Ok(key),
            None => refuse!("a key is 0 to F, or 2/0 to 2/F on the second pad"),
        }
    }
}

/// The rest of the line, with or without quotes.
pub(super) fn file(text: &str) -> Result<String, CommandError> {
    let quoted = ['"', '\''].into_iter().find_map(|quote| text.strip_prefix(quote)?.strip_suffix(quote));
    match quoted.unwrap_or(text) {
        "" | "-" => refuse!("a file's name is missing"),
        name => Ok(name.to_owned()),
    }
}
