//! Lines that name each value: `key=value` text, Cadmium's line and JSON, which one scanner reads alike.

use std::str::FromStr;

use super::cells::{Cells, Number, field_named, names_all_v};
use crate::validate::row::{Field, Fields, Row};
use crate::validate::subject::Fault;

pub(super) fn read(line: &[u8]) -> Cells {
    Pattern::default().read(line)
}

/// The text before each value of one line. Most lines repeat it, and then need not be scanned for their keys.
#[derive(Default)]
pub(super) struct Pattern(Vec<Option<Lead>>);

struct Lead {
    text: Vec<u8>,
    field: Field,
    is_quoted: bool,
}

impl Pattern {
    pub fn of(line: &[u8]) -> Self {
        let mut scanner = Scanner::new(line);
        let next_lead = || {
            let before = scanner.rest;
            let name = scanner.name()?;
            let lead = |field| {
                let mut ahead = Scanner { cells: Cells::EMPTY, ..scanner };
                let is_quoted = ahead.padding();
                Lead { text: before[..before.len() - ahead.rest.len()].to_vec(), field, is_quoted }
            };
            let lead = name.map(lead);
            scanner.value(name);
            Some(lead)
        };
        Self(std::iter::from_fn(next_lead).collect())
    }

    /// Gives the same for any pattern, but sooner for one that fits.
    #[inline]
    pub fn read(&self, line: &[u8]) -> Cells {
        let (mut scanner, mut leads) = (Scanner::new(line), self.0.iter());
        loop {
            if leads.next().and_then(|lead| scanner.follow(lead.as_ref()?)).is_none() {
                let Some(name) = scanner.name() else { return scanner.cells };
                scanner.value(name);
            }
        }
    }
}

/// One field, or with `None` all of V0 to VF.
type Name = Option<Field>;

struct Scanner<'a> {
    rest: &'a [u8],
    is_json: bool,
    cells: Cells,
}

impl<'a> Scanner<'a> {
    #[inline]
    fn new(line: &'a [u8]) -> Self {
        let after_brace = line.trim_ascii_start().strip_prefix(b"{");
        let is_json = after_brace.is_some_and(|rest| rest.trim_ascii_start().starts_with(b"\""));
        let mut scanner = Self { rest: line, is_json, cells: Cells::EMPTY };
        scanner.cadmium_prefix();
        scanner
    }

    /// Takes the next value, if just this text comes before it.
    #[inline(always)]
    fn follow(&mut self, lead: &Lead) -> Option<()> {
        let rest = self.rest.strip_prefix(&*lead.text)?;
        let (number, len) = Number::at(rest).filter(|&(_, len)| lead.field != Field::OP || len > 3)?;
        self.cells.set(lead.field, self.in_its_base(number, lead.is_quoted));
        self.rest = &rest[len..];
        Some(())
    }

    /// Moves past the next key that means something.
    fn name(&mut self) -> Option<Name> {
        loop {
            let (before, key) = self.key()?;
            match field_named(key) {
                // `LD V0 = 05` is a disassembly.
                Some(field) if !Fields::PLACE.has(field) && is_mnemonic(before) => {}
                None if !names_all_v(key) => {}
                name => return Some(name),
            }
        }
    }

    #[inline]
    fn take(&mut self, wanted: impl Fn(u8) -> bool) -> &'a [u8] {
        let len = self.rest.iter().position(|&byte| !wanted(byte)).unwrap_or(self.rest.len());
        let taken;
        (taken, self.rest) = self.rest.split_at(len);
        taken
    }

    /// `N/CYCLES: `
    fn cadmium_prefix(&mut self) {
        self.take(|byte| byte == b' ');
        if !self.take(|byte| byte.is_ascii_digit()).is_empty()
            && let Some(rest) = self.rest.strip_prefix(b"/")
            && let Some((cycles, len)) = Number::at(rest)
            && rest.get(len) == Some(&b':')
        {
            self.cells.set(Field::CYCLE, cycles);
            self.cells.first = None;
        }
    }

    /// Moves past the next word that `=` or `:` follows, and gives it after the word that a space joins to it, if any.
    #[inline]
    fn key(&mut self) -> Option<(&'a [u8], &'a [u8])> {
        let mut before: &[u8] = &[];
        loop {
            if !self.take(|byte| !byte.is_ascii_alphanumeric()).is_empty() {
                before = &[];
            }
            let word = self.take(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'[' | b']'));
            self.take(|byte| matches!(byte, b' ' | b'"' | b'\''));
            match self.rest {
                [] => return None,
                [b'=' | b':', rest @ ..] => {
                    self.rest = rest;
                    return Some((before, word));
                }
                _ => before = word,
            }
        }
    }

    /// Moves up to a value, and says whether it is in quotes.
    #[inline]
    fn padding(&mut self) -> bool {
        self.take(|byte| matches!(byte, b' ' | b'\t' | b'"' | b'\'')).contains(&b'"')
    }

    #[inline]
    fn in_its_base(&self, number: Number, is_quoted: bool) -> Number {
        if self.is_json && !is_quoted { number.as_decimal() } else { number }
    }

    #[inline]
    fn number(&mut self) -> Option<Number> {
        let is_quoted = self.padding();
        let (number, len) = Number::at(self.rest)?;
        self.rest = &self.rest[len..];
        Some(self.in_its_base(number, is_quoted))
    }

    #[inline]
    fn value(&mut self, name: Name) {
        let Some(field) = name else { return self.all_v() };
        if field == Field::OP && self.opcode_in_bytes().is_some() {
            return;
        }
        // The one mnemonic that is also a hex number.
        let is_add = field == Field::OP && is_word(self.rest, b"add");
        // In JSON this is how a field is left out.
        let is_null = self.is_json && is_word(self.rest, b"null");
        match self.number().filter(|_| !is_add) {
            Some(number) => self.cells.set(field, number),
            // `v0 := 5` is a disassembly.
            None if is_null || self.rest.starts_with(b"=") => {}
            None => self.cells.unreadable |= field,
        }
    }

    /// `OP: 12 A0`
    fn opcode_in_bytes(&mut self) -> Option<()> {
        let [a, b, b' ', c, d, ref rest @ ..] = *self.rest.trim_ascii_start() else { return None };
        let is_whole = rest.trim_ascii_start().first().is_none_or(|next| !b"=:".contains(next))
            && !rest.first().is_some_and(u8::is_ascii_alphanumeric);
        let (number, _) = Number::at(&[b'$', a, b, c, d]).filter(|&(_, len)| len == 5 && is_whole)?;
        self.cells.set(Field::OP, number);
        self.rest = rest;
        Some(())
    }

    /// A list of sixteen numbers, or 32 hex digits in one run.
    fn all_v(&mut self) {
        self.take(|byte| matches!(byte, b' ' | b'[' | b'(' | b'{'));
        let run = self.rest.strip_prefix(b"\"").unwrap_or(self.rest).get(..32).and_then(|run| str::from_utf8(run).ok());
        if let Some(all) = run.and_then(|run| u128::from_str_radix(run, 16).ok()) {
            for (x, byte) in all.to_be_bytes().into_iter().enumerate() {
                self.cells.set(Field::v(x), Number::of_byte(byte));
            }
            return;
        }
        for x in 0..16 {
            let Some(number) = self.number() else { return self.cells.unreadable |= Field::v(x) };
            self.cells.set(Field::v(x), number);
            self.take(|byte| matches!(byte, b'"' | b'\''));
            self.take(|byte| matches!(byte, b',' | b';'));
        }
    }
}

/// Of those that a register can follow.
fn is_mnemonic(word: &[u8]) -> bool {
    let mut known = "ld load set mov add sub subn or and xor shr shl rnd rand se sne if".split(' ');
    !word.is_empty() && known.any(|mnemonic| word.eq_ignore_ascii_case(mnemonic.as_bytes()))
}

fn is_word(text: &[u8], word: &[u8]) -> bool {
    let mut words = text.split(|byte| !byte.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    words.next().is_some_and(|first| first.eq_ignore_ascii_case(word))
}

impl FromStr for Row {
    type Err = Fault;

    fn from_str(line: &str) -> Result<Self, Fault> {
        let cells = read(line.as_bytes());
        let problem = match (cells.unreadable.iter().next(), cells.doubled.iter().next()) {
            (Some(field), _) => format!("{field} is not a number"),
            (_, Some(field)) => format!("{field} comes twice"),
            _ if !cells.fields().has(Field::PC) => "expected registers, such as pc=200".to_owned(),
            _ => return Ok(cells.row(Fields::NONE)),
        };
        Err(Fault::garbled(format_args!("{problem}, in: {line}")))
    }
}
