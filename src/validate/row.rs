//! What a subject shows of its registers: any subset of them.

use std::fmt;
use std::ops::{BitAnd, BitOr, BitOrAssign, Not};

use crate::chip8::State;

/// One thing that can be compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Field(u8);

impl Field {
    pub const PC: Self = Self(0);
    pub const OP: Self = Self(1);
    pub const I: Self = Self(18);
    pub const DT: Self = Self(19);
    pub const ST: Self = Self(20);
    pub const SP: Self = Self(21);
    pub const CYCLE: Self = Self(22);
    pub const SCREEN: Self = Self(23);
    pub const MEMORY: Self = Self(24);

    /// The fields below this number are registers.
    pub const REGISTERS: usize = 22;

    pub const fn v(x: usize) -> Self {
        Self(2 + (x & 0xF) as u8)
    }

    /// The x of Vx, if it is one of those.
    pub fn x(self) -> Option<usize> {
        Fields::V.has(self).then(|| self.index() - 2)
    }

    pub fn index(self) -> usize {
        self.0.into()
    }

    /// A value of this field, as a report spells it.
    pub fn spell(self, value: u32) -> String {
        match self {
            _ if value.cast_signed() < 0 => format!("-{:X}", value.wrapping_neg()),
            Self::PC | Self::OP | Self::I => format!("{value:04X}"),
            _ => format!("{value:02X}"),
        }
    }
}

impl fmt::Display for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            0 => f.write_str("pc"),
            1 => f.write_str("op"),
            2..18 => write!(f, "v{:x}", self.0 - 2),
            _ => f.write_str(["i", "dt", "st", "sp", "cycle", "screen", "memory"][self.index() - 18]),
        }
    }
}

/// A set of [`Field`]s.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Fields(u32);

impl Fields {
    pub const NONE: Self = Self(0);
    pub const V: Self = Self(0xFFFF << 2);
    pub const REGISTERS: Self = Self((1 << Field::REGISTERS) - 1);
    /// Those that say which instruction a row is about.
    pub const PLACE: Self = Self::of(&[Field::PC, Field::OP]);
    pub const TIMERS: Self = Self::of(&[Field::DT, Field::ST]);

    pub const fn of(fields: &[Field]) -> Self {
        match fields {
            [] => Self::NONE,
            [first, rest @ ..] => Self(1 << first.0 | Self::of(rest).0),
        }
    }

    pub fn has(self, field: Field) -> bool {
        self.0 >> field.0 & 1 != 0
    }

    pub fn has_all(self, others: Self) -> bool {
        self & others == others
    }

    pub fn has_any(self, others: Self) -> bool {
        self & others != Self::NONE
    }

    pub fn len(self) -> u32 {
        self.0.count_ones()
    }

    pub fn iter(self) -> impl Iterator<Item = Field> {
        let mut rest = self.0;
        std::iter::from_fn(move || {
            let field = (rest != 0).then(|| Field(rest.trailing_zeros() as u8))?;
            rest &= rest - 1;
            Some(field)
        })
    }

    pub fn names(self) -> Vec<String> {
        self.iter().map(|field| field.to_string()).collect()
    }
}

impl From<Field> for Fields {
    fn from(field: Field) -> Self {
        Self(1 << field.0)
    }
}

impl<T: Into<Fields>> BitOr<T> for Fields {
    type Output = Self;

    fn bitor(self, other: T) -> Self {
        Self(self.0 | other.into().0)
    }
}

impl<T: Into<Fields>> BitOrAssign<T> for Fields {
    fn bitor_assign(&mut self, other: T) {
        *self = *self | other;
    }
}

impl BitAnd for Fields {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl Not for Fields {
    type Output = Self;

    fn not(self) -> Self {
        Self(!self.0)
    }
}

/// A subject's registers between two instructions. Whatever is left out is not compared.
///
/// It also parses from a line of the protocol: `pc=202 v0=2A i=300` in hex, or a JSON object.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Row {
    pub(super) fields: Fields,
    /// Wider than any register, so that one which has overflowed shows as it is.
    values: [u32; Field::REGISTERS],
    cycle: u64,
}

impl Row {
    pub(super) const EMPTY: Self = Self { fields: Fields::NONE, values: [0; Field::REGISTERS], cycle: 0 };

    /// The address of the instruction that runs next, or of the one that is waiting.
    pub fn new(pc: u16) -> Self {
        Self::EMPTY.with(Field::PC, pc.into())
    }

    /// Adds V0 to VF.
    #[must_use]
    pub fn with_v(self, v: [u8; 16]) -> Self {
        v.into_iter().enumerate().fold(self, |row, (x, value)| row.with(Field::v(x), value.into()))
    }

    /// Adds the index register.
    #[must_use]
    pub fn with_i(self, i: u16) -> Self {
        self.with(Field::I, i.into())
    }

    /// Adds the delay and sound timers.
    #[must_use]
    pub fn with_timers(self, dt: u8, st: u8) -> Self {
        self.with(Field::DT, dt.into()).with(Field::ST, st.into())
    }

    /// Adds the stack pointer, which may start anywhere and move either way.
    #[must_use]
    pub fn with_sp(self, sp: u8) -> Self {
        self.with(Field::SP, sp.into())
    }

    /// Adds the time in the VIP's machine cycles, from any start.
    #[must_use]
    pub fn with_cycle(self, cycle: u64) -> Self {
        Self { fields: self.fields | Field::CYCLE, cycle, ..self }
    }

    pub(super) fn with(mut self, field: Field, value: u32) -> Self {
        self.set(field, value);
        self
    }

    pub(super) fn set(&mut self, field: Field, value: u32) {
        self.fields |= field;
        self.values[field.index()] = value;
    }

    pub(super) fn get(&self, field: Field) -> Option<u32> {
        self.values.get(field.index()).copied().filter(|_| self.fields.has(field))
    }

    /// A register's value, if it is there and fits the type.
    pub(super) fn fitting<T: TryFrom<u32>>(&self, field: Field) -> Option<T> {
        self.get(field)?.try_into().ok()
    }

    pub(super) fn cycle(&self) -> Option<u64> {
        self.fields.has(Field::CYCLE).then_some(self.cycle)
    }

    /// Those of these registers that it has.
    pub(super) fn values_of(&self, fields: Fields) -> impl Iterator<Item = (Field, u32)> {
        (self.fields & Fields::REGISTERS & fields).iter().map(|field| (field, self.values[field.index()]))
    }

    #[inline]
    pub(super) fn shows_v(&self, v: &[u8; 16]) -> bool {
        self.fields.has_all(Fields::V) && self.values[Field::v(0).index()..][..16] == v.map(u32::from)
    }

    /// Whether both rows have the same values in those of `fields` that both have.
    pub(super) fn is_like(&self, other: &Self, fields: Fields) -> bool {
        (self.fields & other.fields & fields).iter().all(|field| self.get(field) == other.get(field))
    }

    /// This row, but with `fields` as `other` has them.
    pub(super) fn with_those_of(&self, other: &Self, fields: Fields) -> Self {
        let mut row = Self { fields: self.fields & !fields | other.fields & fields, ..*self };
        for field in (fields & Fields::REGISTERS).iter() {
            row.values[field.index()] = other.values[field.index()];
        }
        row.cycle = if fields.has(Field::CYCLE) { other.cycle } else { self.cycle };
        row
    }
}

impl From<State> for Row {
    fn from(state: State) -> Self {
        let row = Self::new(state.pc).with(Field::OP, state.op.0.into()).with_v(state.v).with_i(state.i);
        row.with_timers(state.dt, state.st).with_sp(state.depth).with_cycle(state.cycle.0)
    }
}
