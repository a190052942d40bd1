//! How long a model's instructions take.

use std::fmt;
use std::str::FromStr;

use thiserror::Error;

use super::tables::schuemann::{CORRECTED, CycleTable, PUBLISHED};
use crate::machine::Cycles;

/// How often something happens: from once a second to once a machine cycle.
///
/// `FromStr` reads `700`, `700/s`, `700Hz` or `30/frame`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Rate(pub(super) u32);

impl Rate {
    /// Once a frame: 60 Hz.
    pub const FRAME: Self = Self(60);
    /// Once a machine cycle, which is the shortest time that there is.
    pub const MAX: Self = Self(Cycles::SECOND.0 as u32);

    /// So many times a second, if that is in range.
    pub fn per_second(times: u32) -> Option<Self> {
        (1..=Self::MAX.0).contains(&times).then_some(Self(times))
    }

    /// Times a second.
    pub fn hertz(self) -> u32 {
        self.0
    }
}

impl fmt::Display for Rate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/s", self.0)
    }
}

impl FromStr for Rate {
    type Err = ParseClockError;

    fn from_str(text: &str) -> Result<Self, ParseClockError> {
        let text = text.to_ascii_lowercase();
        let units = [("/frame", Self::FRAME.0), ("/s", 1), ("hz", 1)];
        let with_unit = units.into_iter().find_map(|(unit, scale)| Some((text.strip_suffix(unit)?, scale)));
        let (digits, scale) = with_unit.unwrap_or((&text, 1));
        let times = digits.trim().parse::<u32>().ok().and_then(|number| number.checked_mul(scale));
        times.and_then(Self::per_second).ok_or(ParseClockError::Rate)
    }
}

/// Text that is no [`Rate`] or no [`Clock`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Error)]
#[non_exhaustive]
pub enum ParseClockError {
    /// It is no rate.
    #[error("expected a whole number for each second, from 1 to {}, or for each frame, as in 30/frame", Rate::MAX.0)]
    Rate,
    /// It is neither a rate nor the name of a clock.
    #[error("{}; or one of free, vip, schuemann and sommerich", Self::Rate)]
    Clock,
}

/// What decides how long an instruction takes. `Display` and `FromStr` use its name, or its rate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Clock {
    /// Schümann's cycle table, corrected where the firmware differs from it.
    Vip,
    /// Schümann's cycle table, as published.
    Schuemann,
    /// Sommerich's microseconds, as published.
    Sommerich,
    /// Every instruction takes the same time.
    Fixed(Rate),
    /// Nothing holds the program back: an instruction takes one machine cycle.
    Free,
}

impl Clock {
    const NAMED: [Self; 4] = [Self::Vip, Self::Schuemann, Self::Sommerich, Self::Free];

    /// Whether it has the VIP's interrupt, which takes half of each frame and counts the timers down.
    pub fn has_interrupt(self) -> bool {
        self.cycle_table().is_some()
    }

    #[inline]
    pub(super) fn cycle_table(self) -> Option<&'static CycleTable> {
        match self {
            Self::Vip => Some(&CORRECTED),
            Self::Schuemann => Some(&PUBLISHED),
            _ => None,
        }
    }
}

impl fmt::Display for Clock {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Vip => f.pad("vip"),
            Self::Schuemann => f.pad("schuemann"),
            Self::Sommerich => f.pad("sommerich"),
            Self::Fixed(rate) => f.pad(&rate.to_string()),
            Self::Free => f.pad("free"),
        }
    }
}

impl FromStr for Clock {
    type Err = ParseClockError;

    fn from_str(text: &str) -> Result<Self, ParseClockError> {
        let named = Self::NAMED.into_iter().find(|clock| text.eq_ignore_ascii_case(&clock.to_string()));
        named.or_else(|| text.parse().ok().map(Self::Fixed)).ok_or(ParseClockError::Clock)
    }
}
