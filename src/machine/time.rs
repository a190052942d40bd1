//! Emulated time.

use std::fmt;
use std::ops::{Add, AddAssign, Sub};

use serde::{Deserialize, Serialize};

/// A count of machine cycles, of eight clocks each: a length of time, or a moment since power-on.
///
/// Arithmetic saturates, so no count that a user types can overflow.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Cycles(pub u64);

impl Cycles {
    /// One video frame: 262 lines of 14 cycles.
    pub const FRAME: Self = Self(super::cdp1861::FRAME as u64);
    /// One second: the 3.521280 MHz crystal, halved, at eight clocks a cycle.
    pub const SECOND: Self = Self(3_521_280 / 2 / 8);
    /// A moment that never comes.
    pub const NEVER: Self = Self(u64::MAX);

    /// The length of so many frames.
    pub const fn from_frames(frames: u64) -> Self {
        Self(frames.saturating_mul(Self::FRAME.0))
    }

    /// The whole frames in this time.
    pub const fn frames(self) -> u64 {
        self.0 / Self::FRAME.0
    }

    /// This time in seconds.
    pub fn seconds(self) -> f64 {
        self.0 as f64 / Self::SECOND.0 as f64
    }
}

impl Add for Cycles {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self(self.0.saturating_add(other.0))
    }
}

impl AddAssign for Cycles {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Sub for Cycles {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        Self(self.0.saturating_sub(other.0))
    }
}

impl fmt::Display for Cycles {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// How far a run may go.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// So many times [`Cycles::FRAME`] from now.
    Frames(u64),
    /// So many cycles from now.
    Cycles(Cycles),
    /// Up to this moment.
    Until(Cycles),
}

impl Limit {
    /// The moment at which a run that starts at `now` ends.
    pub fn end(self, now: Cycles) -> Cycles {
        match self {
            Self::Frames(frames) => now + Cycles::from_frames(frames),
            Self::Cycles(cycles) => now + cycles,
            Self::Until(end) => end,
        }
    }
}
