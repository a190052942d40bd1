//! Expressions: addresses, values and conditions.
//!
//! A bare number is hex, as everywhere in `vip`, unless it is a count or stands beside one:
//! `v0 == 10` means sixteen, and `frame == 10` means ten. `$` or `0x` forces hex, and `0n` decimal.

use super::context::Context;
use super::variable::Variable;
use super::{CommandError, refuse};
use crate::asm::Symbols;
use crate::machine::Machine;
use crate::text::parse_hex;

/// This also bounds the depth of recursion.
const MOST_TOKENS: usize = 300;

type Apply = fn(i64, i64) -> Option<i64>;

/// Each with its precedence, which is Rust's: unlike in C, `v0 & 1 == 1` means what it seems to.
/// A symbol comes before any that it starts with.
const OPERATORS: [(&str, u8, Apply); 18] = [
    ("||", 1, |a, b| Some((a != 0 || b != 0).into())),
    ("&&", 2, |a, b| Some((a != 0 && b != 0).into())),
    ("<<", 7, |a, b| a.checked_shl(b.try_into().ok()?)),
    (">>", 7, |a, b| a.checked_shr(b.try_into().ok()?)),
    ("==", 3, |a, b| Some((a == b).into())),
    ("!=", 3, |a, b| Some((a != b).into())),
    ("<=", 3, |a, b| Some((a <= b).into())),
    (">=", 3, |a, b| Some((a >= b).into())),
    ("<", 3, |a, b| Some((a < b).into())),
    (">", 3, |a, b| Some((a > b).into())),
    ("|", 4, |a, b| Some(a | b)),
    ("^", 5, |a, b| Some(a ^ b)),
    ("&", 6, |a, b| Some(a & b)),
    ("+", 8, i64::checked_add),
    ("-", 8, i64::checked_sub),
    ("*", 9, i64::checked_mul),
    ("/", 9, i64::checked_div),
    ("%", 9, i64::checked_rem),
];

#[derive(Clone, Debug)]
pub(super) enum Expression {
    Number(i64),
    /// Digits with no prefix, as hex and as decimal.
    Digits(i64, i64),
    Variable(Variable),
    Memory(Box<Self>),
    Unary(fn(i64) -> i64, Box<Self>),
    Binary(Apply, Box<[Self; 2]>),
}

impl Expression {
    /// `None` if it divides by zero or overflows.
    pub(super) fn value(&self, machine: &Machine, context: &Context) -> Option<i64> {
        let value = |part: &Self| part.value(machine, context);
        match self {
            Self::Number(number) | Self::Digits(number, _) => Some(*number),
            Self::Variable(variable) => variable.read(machine, context).try_into().ok(),
            Self::Memory(address) => Some(machine.read(value(address)? as u16).into()),
            Self::Unary(apply, operand) => value(operand).map(apply),
            Self::Binary(apply, sides) => apply(value(&sides[0])?, value(&sides[1])?),
        }
    }

    fn is_count(&self) -> bool {
        match self {
            Self::Variable(variable) => variable.is_count(),
            Self::Binary(_, sides) => sides.iter().any(Self::is_count),
            _ => false,
        }
    }

    /// The same, with bare numbers read as decimal, except in an address or beside a register.
    pub(super) fn as_count(&self) -> Self {
        match self {
            Self::Digits(_, decimal) => Self::Number(*decimal),
            Self::Unary(apply, operand) => Self::Unary(*apply, Box::new(operand.as_count())),
            Self::Binary(apply, sides) if !self.reads_register() => {
                Self::Binary(*apply, Box::new(sides.each_ref().map(Self::as_count)))
            }
            _ => self.clone(),
        }
    }

    fn reads_register(&self) -> bool {
        match self {
            Self::Variable(variable) => !variable.is_count(),
            Self::Memory(_) => true,
            Self::Unary(_, operand) => operand.reads_register(),
            Self::Binary(_, sides) => sides.iter().any(Self::reads_register),
            Self::Number(_) | Self::Digits(..) => false,
        }
    }
}

/// Reads a command's arguments from left to right.
pub(super) struct Parser<'a> {
    rest: &'a str,
    symbols: &'a Symbols,
    has_chip8: bool,
    tokens: usize,
}

impl<'a> Parser<'a> {
    pub(super) fn new(text: &'a str, symbols: &'a Symbols, has_chip8: bool) -> Self {
        Self { rest: text.trim(), symbols, has_chip8, tokens: 0 }
    }

    pub(super) fn rest(&self) -> &'a str {
        self.rest
    }

    pub(super) fn is_done(&self) -> bool {
        self.rest.is_empty()
    }

    pub(super) fn finish(&self) -> Result<(), CommandError> {
        match self.rest {
            "" => Ok(()),
            rest if rest.starts_with('=') => refuse!("did not expect `{rest}`; to compare, write =="),
            rest => refuse!("did not expect `{rest}`"),
        }
    }

    /// Steps over a symbol, if it comes next.
    pub(super) fn take(&mut self, symbol: &str) -> bool {
        self.rest.strip_prefix(symbol).map(|rest| self.rest = rest.trim_start()).is_some()
    }

    pub(super) fn is_at_word(&self, word: &str) -> bool {
        self.next_word().eq_ignore_ascii_case(word)
    }

    /// Steps over a whole word, in any case, if it comes next.
    pub(super) fn take_word(&mut self, word: &str) -> bool {
        self.is_at_word(word) && self.take(self.next_word())
    }

    /// Everything up to the next space.
    pub(super) fn field(&mut self) -> Option<&'a str> {
        self.rest.split_whitespace().next().inspect(|field| _ = self.take(field))
    }

    fn next_word(&self) -> &'a str {
        let is_in_word = |letter: char| letter.is_alphanumeric() || "_.$#@".contains(letter);
        self.rest.split(|letter| !is_in_word(letter)).next().unwrap_or_default()
    }

    pub(super) fn expression(&mut self) -> Result<Expression, CommandError> {
        self.tokens = 0;
        self.binary(0)
    }

    fn binary(&mut self, least: u8) -> Result<Expression, CommandError> {
        let mut left = self.operand()?;
        while let Some(&(symbol, precedence, apply)) =
            OPERATORS.iter().find(|(symbol, ..)| self.rest.starts_with(symbol))
            && precedence > least
        {
            self.take(symbol);
            let mut sides = [left, self.binary(precedence)?];
            if sides.iter().any(Expression::is_count) {
                sides = sides.each_ref().map(Expression::as_count);
            }
            left = Expression::Binary(apply, Box::new(sides));
        }
        Ok(left)
    }

    fn operand(&mut self) -> Result<Expression, CommandError> {
        self.tokens += 1;
        if self.tokens > MOST_TOKENS {
            refuse!("the expression is too long");
        }
        type Unary = fn(i64) -> i64;
        let unary: [(&str, Unary); 3] = [("-", i64::wrapping_neg), ("~", |a| !a), ("!", |a| (a == 0).into())];
        if let Some((_, apply)) = unary.into_iter().find(|(symbol, _)| self.take(symbol)) {
            Ok(Expression::Unary(apply, Box::new(self.operand()?)))
        } else if self.take("*") {
            Ok(Expression::Memory(Box::new(self.operand()?)))
        } else if self.take("[") {
            Ok(Expression::Memory(Box::new(self.enclosed("]")?)))
        } else if self.take("(") {
            self.enclosed(")")
        } else {
            self.word()
        }
    }

    fn enclosed(&mut self, closer: &str) -> Result<Expression, CommandError> {
        let inner = self.binary(0)?;
        if self.take(closer) { Ok(inner) } else { refuse!("a `{closer}` is missing") }
    }

    /// A register, else a label, else a number: so `d` is the accumulator, and `$d` thirteen.
    fn word(&mut self) -> Result<Expression, CommandError> {
        let word = self.next_word();
        if self.is_done() {
            refuse!("a value is missing");
        } else if word.is_empty() {
            refuse!("expected a value, and found `{}`", self.rest);
        }
        self.take(word);
        // The assembler takes `#1F` too.
        let hex = parse_hex::<i64>(word.strip_prefix('#').unwrap_or(word));
        // GDB's users write `$v0`.
        let name = word.strip_prefix('$').filter(|_| hex.is_none()).unwrap_or(word);
        match (Variable::named(name), self.symbols.address_of(word)) {
            (Some(variable), _) if self.has_chip8 || !variable.needs_chip8() => {
                // `frame` and `line` make likely labels, and a label is what an address most often is.
                let label = self.symbols.address_of(word).filter(|_| variable.is_count());
                Ok(label.map_or(Expression::Variable(variable), |address| Expression::Number(address.into())))
            }
            (_, Some(address)) => Ok(Expression::Number(address.into())),
            (Some(variable), None) => refuse!("{variable} is a CHIP-8 register, and this program is 1802 code"),
            (None, None) => match (hex, word.strip_prefix("0n").unwrap_or(word).parse()) {
                (Some(hex), Ok(decimal)) => Ok(Expression::Digits(hex, decimal)),
                (Some(number), _) | (None, Ok(number)) => Ok(Expression::Number(number)),
                (None, Err(_)) => refuse!("`{word}` is not a register, a label or a hex number"),
            },
        }
    }
}
