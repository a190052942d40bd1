//! The hex keypad. It has no debounce and no encoder: software latches a key's number, and a flag
//! says whether that one key is down.

use std::fmt;

/// One of the sixteen keys.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Key(u8);

impl Key {
    /// The keys as they lie on the pad, row by row.
    pub const LAYOUT: [[Self; 4]; 4] = [
        [Self(0x1), Self(0x2), Self(0x3), Self(0xC)],
        [Self(0x4), Self(0x5), Self(0x6), Self(0xD)],
        [Self(0x7), Self(0x8), Self(0x9), Self(0xE)],
        [Self(0xA), Self(0x0), Self(0xB), Self(0xF)],
    ];

    /// The key that the low four bits name.
    pub const fn new(nibble: u8) -> Self {
        Self(nibble & 0xF)
    }

    /// The key with this hex digit on it, in either case.
    pub fn from_digit(digit: char) -> Option<Self> {
        digit.to_digit(16).map(|value| Self(value as u8))
    }

    /// 0 to 15.
    pub const fn value(self) -> u8 {
        self.0
    }
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:X}", self.0)
    }
}

/// The keys that are down on one pad: bit *n* is key *n*.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Keys(pub u16);

impl Keys {
    /// All keys up.
    pub const NONE: Self = Self(0);

    /// Whether this key is down.
    pub const fn contains(self, key: Key) -> bool {
        self.0 >> key.0 & 1 != 0
    }

    /// The same keys, but with this one down or up.
    #[must_use]
    pub const fn with(self, key: Key, down: bool) -> Self {
        Self(self.0 & !(1 << key.0) | (down as u16) << key.0)
    }

    /// The keys that are down, from 0 upwards.
    pub fn iter(self) -> impl DoubleEndedIterator<Item = Key> {
        (0..16).map(Key).filter(move |&key| self.contains(key))
    }
}

impl From<Key> for Keys {
    fn from(key: Key) -> Self {
        Self::NONE.with(key, true)
    }
}

/// Which keypad.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Pad {
    /// The one on the board, which answers on EF3.
    Main,
    /// The VP-580, which answers on EF4 when it is fitted.
    Second,
}

/// Both pads, and the latch that they share.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Keypads {
    pub(crate) latch: Key,
    pub(crate) down: [Keys; 2],
}

impl Keypads {
    pub(super) fn is_latched_key_down(&self, pad: Pad) -> bool {
        self.down[pad as usize].contains(self.latch)
    }
}
