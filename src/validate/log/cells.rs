//! The names and numbers on one line of a log.

use std::hint::select_unpredictable;

use crate::validate::row::{Field, Fields, Row};

/// The field that a column or a key stands for.
#[inline]
pub(super) fn field_named(name: &[u8]) -> Option<Field> {
    if let [b'v' | b'V', digit] = *name {
        return char::from(digit).to_digit(16).map(|x| Field::v(x as usize));
    }
    let (mut plain, mut len) = ([0; 16], 0);
    for letter in name.iter().filter(|letter| letter.is_ascii_alphanumeric()) {
        *plain.get_mut(len)? = letter.to_ascii_lowercase();
        len += 1;
    }
    Some(match &plain[..len] {
        b"pc" | b"programcounter" => Field::PC,
        b"o" | b"op" | b"opcode" => Field::OP,
        b"i" | b"index" | b"ireg" | b"regi" => Field::I,
        b"dt" | b"delay" | b"delaytimer" => Field::DT,
        b"st" | b"sound" | b"soundtimer" => Field::ST,
        b"sp" | b"depth" | b"stackpointer" => Field::SP,
        b"cycle" | b"cycles" => Field::CYCLE,
        &[b'v', digit] | &[b'v', b'0', digit] => Field::v(char::from(digit).to_digit(16)? as usize),
        &[b'v', b'1', digit @ b'0'..=b'5'] => Field::v(usize::from(digit - b'0') + 10),
        _ => return None,
    })
}

/// Whether a name stands for V0 to VF together.
pub(super) fn names_all_v(name: &[u8]) -> bool {
    ["v", "regs", "registers"].iter().any(|known| name.eq_ignore_ascii_case(known.as_bytes()))
}

/// The value of a hex digit, or 16. By table, since whether a letter comes next cannot be predicted.
#[inline(always)]
fn digit(byte: u8) -> u64 {
    static VALUES: [u8; 256] = {
        let (mut values, mut value) = ([16; 256], 0);
        while value < 16 {
            values[b"0123456789abcdef"[value] as usize] = value as u8;
            values[b"0123456789ABCDEF"[value] as usize] = value as u8;
            value += 1;
        }
        values
    };
    VALUES[usize::from(byte)].into()
}

/// Whether digits that this byte follows may be only the start of a number.
#[inline(always)]
fn may_go_on(next: u8) -> bool {
    next.is_ascii_alphabetic() || next == b'.'
}

/// A number as it is written, which may not say its base.
#[derive(Clone, Copy)]
pub(super) struct Number {
    hex: u64,
    decimal: u64,
    /// It has a letter and no prefix, so its neighbours without one are hex too.
    shows_hex: bool,
}

impl Number {
    /// Reads the number that `text` starts with, and gives its length.
    #[inline(always)]
    pub fn at(text: &[u8]) -> Option<(Self, usize)> {
        let is_bare = |&(_, len): &(Self, usize)| text.get(len).is_none_or(|&next| !may_go_on(next));
        Self::of_digits(text).filter(is_bare).or_else(|| Self::of_any_form(text))
    }

    #[inline(always)]
    fn of_digits(text: &[u8]) -> Option<(Self, usize)> {
        let (mut hex, mut decimal, mut highest, mut len) = (0_u64, 0_u64, 0, 0);
        while let Some(digit @ 0..16) = text.get(len).copied().map(digit) {
            (hex, decimal) = (hex << 4 | digit, decimal.wrapping_mul(10).wrapping_add(digit));
            (highest, len) = (highest.max(digit), len + 1);
        }
        let shows_hex = highest > 9;
        let decimal = select_unpredictable(shows_hex, hex, decimal);
        (1..=16).contains(&len).then_some((Self { hex, decimal, shows_hex }, len))
    }

    fn of_any_form(text: &[u8]) -> Option<(Self, usize)> {
        let sign = usize::from(text.first() == Some(&b'-'));
        let prefix = match text[sign..] {
            [b'0', b'x' | b'X', ..] => 2,
            [b'$' | b'#', ..] => 1,
            _ => 0,
        };
        let (Self { hex, decimal, shows_hex }, len) = Self::of_digits(&text[sign + prefix..])?;
        let mut end = sign + prefix + len;
        let is_marked = prefix > 0 || matches!(text.get(end), Some(b'h' | b'H'));
        // A table that has been through a spreadsheet may have whole numbers as `12.0`.
        match text[end..] {
            [b'h' | b'H', ..] => end += 1,
            [b'.', b'0', ..] => end += 2,
            [b'.', b'1'..=b'9', ..] => return None,
            _ => {}
        }
        let signed = |value: u64| if sign == 1 { value.wrapping_neg() } else { value };
        let decimal = if is_marked { hex } else { decimal };
        let number = Self { hex: signed(hex), decimal: signed(decimal), shows_hex: shows_hex && !is_marked };
        (!text.get(end).is_some_and(u8::is_ascii_alphanumeric)).then_some((number, end))
    }

    pub fn of_byte(byte: u8) -> Self {
        Self { hex: byte.into(), decimal: byte.into(), shows_hex: false }
    }

    /// The same number, where the format says that it is decimal.
    pub fn as_decimal(self) -> Self {
        Self { hex: self.decimal, ..self }
    }
}

/// The values on a line, before it is known which of them are decimal.
#[derive(Clone)]
pub(super) struct Cells {
    /// With every number that could be hex taken as hex.
    pub hex: Row,
    decimal: [u32; Field::REGISTERS],
    /// The field that comes first on the line.
    pub first: Option<Field>,
    /// Those whose value depends on the base.
    pub two_faced: Fields,
    /// Those that can only be hex, and do not say so.
    pub lettered: Fields,
    /// Those that come twice, with different values.
    pub doubled: Fields,
    /// Those whose value is no number.
    pub unreadable: Fields,
}

impl Cells {
    pub const EMPTY: Self = Self {
        hex: Row::EMPTY,
        decimal: [0; Field::REGISTERS],
        first: None,
        two_faced: Fields::NONE,
        lettered: Fields::NONE,
        doubled: Fields::NONE,
        unreadable: Fields::NONE,
    };

    pub fn fields(&self) -> Fields {
        self.hex.fields
    }

    #[inline(always)]
    pub fn set(&mut self, field: Field, number: Number) {
        self.first.get_or_insert(field);
        if field == Field::CYCLE {
            self.hex = self.hex.with_cycle(number.decimal);
            return;
        }
        let Ok(hex) = i32::try_from(number.hex.cast_signed()).map(i32::cast_unsigned) else {
            self.unreadable |= field;
            return;
        };
        if self.hex.get(field).is_some_and(|earlier| earlier != hex) {
            self.doubled |= field;
        }
        self.two_faced |= select_unpredictable(number.hex != number.decimal, field.into(), Fields::NONE);
        self.lettered |= select_unpredictable(number.shows_hex, field.into(), Fields::NONE);
        self.hex.set(field, hex);
        self.decimal[field.index()] = number.decimal as u32;
    }

    /// The values, with those of the fields in `decimal` taken as decimal.
    #[inline]
    pub fn row(&self, decimal: Fields) -> Row {
        (self.two_faced & decimal).iter().fold(self.hex, |row, field| row.with(field, self.decimal[field.index()]))
    }
}
