//! Operands, and the expressions in them.

use std::ops::RangeInclusive;

use super::error::Fault;
use super::names::{Names, Value};
use super::token::{Kind, Token};

const MAX_NESTING: usize = 64;

/// From the loosest to the tightest.
const LEVELS: [&[&str]; 9] = [
    &["||"],
    &["&&"],
    &["==", "!=", "<", "<=", ">", ">="],
    &["|"],
    &["^"],
    &["&"],
    &["<<", ">>"],
    &["+", "-"],
    &["*", "/", "%"],
];

/// `A.1` and `A.0` are RCA's names for `HIGH` and `LOW`.
const PREFIXES: [&str; 8] = ["-", "+", "~", "!", "HIGH", "LOW", "A.1", "A.0"];

/// The tokens between two commas. There is at least one.
#[derive(Clone, Copy, Debug)]
pub(super) struct Operand<'a>(&'a [Token]);

impl<'a> Operand<'a> {
    pub fn split(tokens: &'a [Token]) -> Result<Vec<Self>, Fault> {
        let is_comma = |token: &Token| token.is(",");
        let doubled = tokens.windows(2).find(|pair| pair.iter().all(is_comma)).map(|pair| &pair[1]);
        match [tokens.first(), doubled, tokens.last()].into_iter().flatten().find(|token| is_comma(token)) {
            Some(comma) => Err(Fault::at(comma, "an operand is missing beside this comma")),
            None => Ok(tokens.split(is_comma).filter(|tokens| !tokens.is_empty()).map(Self).collect()),
        }
    }

    pub fn tokens(self) -> &'a [Token] {
        self.0
    }

    pub fn first(self) -> &'a Token {
        &self.0[0]
    }

    /// Its token, if it has just one and that is of this kind.
    pub fn only(self, kind: Kind) -> Option<&'a Token> {
        Some(self.first()).filter(|token| self.0.len() == 1 && token.kind == kind)
    }

    pub fn upper(self) -> String {
        self.0.iter().map(Token::upper).collect()
    }

    pub fn fault(self, message: impl Into<String>) -> Fault {
        Fault::at(self.first(), message)
    }
}

/// What expressions are worked out from.
#[derive(Clone, Copy)]
pub(super) struct Context<'a> {
    pub names: &'a Names,
    /// The address of the line.
    pub here: usize,
}

impl Context<'_> {
    pub fn value(self, operand: Operand<'_>) -> Result<Value, Fault> {
        let mut parser = Parser { context: self, rest: operand.0, last: operand.first(), nesting: 0 };
        let value = parser.binary(0)?;
        parser.rest.first().map_or(Ok(value), |extra| Err(unexpected(extra, "an operator or a comma")))
    }

    pub fn number(self, operand: Operand<'_>) -> Result<i64, Fault> {
        match self.value(operand)? {
            Value::Number(number) => Ok(number),
            _ => Err(operand.fault("expected a number, not a register")),
        }
    }

    /// A number in a range. A negative one comes out in two's complement.
    pub fn within(self, operand: Operand<'_>, range: RangeInclusive<i64>, what: &str) -> Result<usize, Fault> {
        let number = self.number(operand)?;
        if range.contains(&number) {
            return Ok(number as usize);
        }
        let hex = if number > 9 { format!(" (${number:X})") } else { String::new() };
        Err(operand.fault(format!("{number}{hex} is out of range: {what} is {} to {}", range.start(), range.end())))
    }

    pub fn byte(self, operand: Operand<'_>) -> Result<u8, Fault> {
        Ok(self.within(operand, -0x80..=0xFF, "a byte")? as u8)
    }

    pub fn address(self, operand: Operand<'_>) -> Result<u16, Fault> {
        Ok(self.within(operand, 0..=0xFFFF, "an address")? as u16)
    }
}

struct Parser<'a> {
    context: Context<'a>,
    rest: &'a [Token],
    last: &'a Token,
    nesting: usize,
}

impl<'a> Parser<'a> {
    fn take_if(&mut self, is_wanted: impl Fn(&Token) -> bool) -> Option<&'a Token> {
        (self.last, self.rest) = self.rest.split_first().filter(|(token, _)| is_wanted(token))?;
        Some(self.last)
    }

    fn binary(&mut self, loosest: usize) -> Result<Value, Fault> {
        let level = |token: &Token| LEVELS.iter().position(|level| level.iter().any(|mark| token.is(mark)));
        let mut left = self.unary()?;
        while let Some(operator) = self.take_if(|token| level(token) >= Some(loosest)) {
            let right = self.binary(level(operator).unwrap_or_default() + 1)?;
            left = Value::Number(apply(operator, left, right)?);
        }
        Ok(left)
    }

    fn unary(&mut self) -> Result<Value, Fault> {
        let Some(token) = self.take_if(|_| true) else {
            return Err(Fault::at(self.last, format!("expected a value after `{}`", self.last.text())));
        };
        if self.nesting == MAX_NESTING {
            return Err(Fault::at(token, format!("this expression nests more than {MAX_NESTING} deep")));
        }
        self.nesting += 1;
        let value =
            if PREFIXES.iter().any(|prefix| token.is(prefix)) { self.prefixed(token) } else { self.term(token) };
        self.nesting -= 1;
        value
    }

    fn prefixed(&mut self, prefix: &Token) -> Result<Value, Fault> {
        let number = arithmetic(prefix, self.unary()?)?;
        Ok(Value::Number(match prefix.upper().as_str() {
            "-" => number.checked_neg().ok_or_else(|| Fault::at(prefix, "the result is too large"))?,
            "~" => !number,
            "!" => (number == 0).into(),
            "HIGH" | "A.1" => number >> 8 & 0xFF,
            "LOW" | "A.0" => number & 0xFF,
            _ => number,
        }))
    }

    fn term(&mut self, token: &Token) -> Result<Value, Fault> {
        let number = match token.kind {
            Kind::Name => return self.context.names.value(token),
            Kind::Mark("(") => {
                let value = self.binary(0)?;
                self.take_if(|token| token.is(")")).ok_or_else(|| Fault::at(token, "this `(` is not closed"))?;
                return Ok(value);
            }
            Kind::Mark("$" | "*") => Some(self.context.here as i64),
            Kind::Mark("%") => self.take_if(|_| true).and_then(|digits| parse_number(&format!("0b{}", digits.text()))),
            Kind::Number => parse_number(&token.text()),
            Kind::Count(count) => Some(count.into()),
            Kind::Quoted => match unquote(token)?[..] {
                [character] => Some(character.into()),
                _ => return Err(Fault::at(token, "only a single character can stand for a number")),
            },
            Kind::Mark(_) | Kind::Stray => return Err(unexpected(token, "a value")),
        };
        let message = || format!("`{}` is not a number; write 31, $1F or %11111", self.last.text());
        number.map(Value::Number).ok_or_else(|| Fault::at(token, message()))
    }
}

pub(super) fn unexpected(token: &Token, expected: &str) -> Fault {
    Fault::at(token, format!("expected {expected}, not `{}`", token.text()))
}

/// An 1802 register counts as its number, for the byte after a `RET`. `V1 + 1` is surely a mistake.
fn arithmetic(operator: &Token, value: Value) -> Result<i64, Fault> {
    match value {
        Value::Number(number) => Ok(number),
        Value::Register(register) => Ok(register.into()),
        Value::Variable(_) => Err(Fault::at(operator, "a V register cannot be part of a sum")),
    }
}

fn apply(operator: &Token, left: Value, right: Value) -> Result<i64, Fault> {
    let mark = operator.text();
    if let (Value::Variable(_), Value::Variable(_), "==" | "!=") = (left, right, &*mark) {
        return Ok(((left == right) == (mark == "==")).into());
    }
    let (a, b) = (arithmetic(operator, left)?, arithmetic(operator, right)?);
    let places = u32::try_from(b).ok().filter(|&places| places < 63);
    let result = match &*mark {
        "/" | "%" if b == 0 => return Err(Fault::at(operator, "division by zero")),
        "*" => a.checked_mul(b),
        "/" => a.checked_div(b),
        "%" => a.checked_rem(b),
        "+" => a.checked_add(b),
        "-" => a.checked_sub(b),
        "<<" => places.and_then(|places| a.checked_mul(1 << places)),
        ">>" => places.map(|places| a >> places),
        "&" => Some(a & b),
        "^" => Some(a ^ b),
        "|" => Some(a | b),
        "==" => Some((a == b).into()),
        "!=" => Some((a != b).into()),
        "<" => Some((a < b).into()),
        "<=" => Some((a <= b).into()),
        ">" => Some((a > b).into()),
        ">=" => Some((a >= b).into()),
        "&&" => Some((a != 0 && b != 0).into()),
        _ => Some((a != 0 || b != 0).into()),
    };
    result.ok_or_else(|| Fault::at(operator, "the result is out of range"))
}

pub(super) fn parse_number(text: &str) -> Option<i64> {
    let text = text.to_ascii_lowercase().replace('_', "");
    let hex = ["$", "#", "0x"].iter().find_map(|prefix| text.strip_prefix(prefix)).or_else(|| text.strip_suffix('h'));
    let (digits, radix) = match (hex, text.strip_suffix('b').or_else(|| text.strip_prefix("0b"))) {
        (Some(digits), _) => (digits, 16),
        (None, Some(digits)) => (digits, 2),
        (None, None) => (text.as_str(), 10),
    };
    u64::from_str_radix(digits, radix).ok()?.try_into().ok()
}

/// The bytes that quoted text stands for.
pub(super) fn unquote(token: &Token) -> Result<Vec<u8>, Fault> {
    let mut rest = token.span.text().bytes();
    let (quote, mut bytes) = (rest.next(), Vec::new());
    while let Some(byte) = rest.next() {
        bytes.push(match byte {
            _ if Some(byte) == quote => return Ok(bytes),
            b'\\' => unescape(&mut rest)
                .ok_or_else(|| Fault::at(token, r#"the escapes are \n \r \t \0 \\ \" \' and \xFF"#))?,
            0x80.. => return Err(Fault::at(token, r"text must be ASCII; write any other byte as \xFF")),
            _ => byte,
        });
    }
    Err(Fault::at(token, "this quote is not closed"))
}

fn unescape(rest: &mut impl Iterator<Item = u8>) -> Option<u8> {
    match rest.next()? {
        b'n' => Some(b'\n'),
        b'r' => Some(b'\r'),
        b't' => Some(b'\t'),
        b'0' => Some(0),
        b'x' => (0..2).try_fold(0, |high, _| Some(high << 4 | char::from(rest.next()?).to_digit(16)? as u8)),
        byte => b"\\\"'".contains(&byte).then_some(byte),
    }
}
