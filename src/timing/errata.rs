//! Where the published tables are known to differ from RCA's firmware.

use std::fmt;

use serde::Serialize;

/// A published table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Table {
    /// Steffen Schümann's, in machine cycles.
    Schuemann,
    /// Jackson Sommerich's, in microseconds.
    Sommerich,
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Schuemann => "Schümann",
            Self::Sommerich => "Sommerich",
        })
    }
}

/// A known error in a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Erratum {
    /// What rows refer to it by.
    pub number: u8,
    /// The table that has it.
    pub table: Table,
    /// The names of the [`Row`](super::Row)s that it is about.
    pub rows: &'static [&'static str],
    /// What is published, and what the firmware does.
    pub reason: &'static str,
}

pub(super) static ERRATA: [Erratum; 14] = {
    use Table::*;
    const fn erratum(number: u8, table: Table, rows: &'static [&'static str], reason: &'static str) -> Erratum {
        Erratum { number, table, rows, reason }
    }
    [
        erratum(1, Schuemann, &["Dxyn"], "A sprite that reaches the bottom row costs 4 cycles less than published."),
        erratum(
            2,
            Schuemann,
            &["Dxyn"],
            "The fixed work is 134 cycles before the wait and 28 after, not 136 and 26. \
             The published total holds if the wait ends at frame cycle 1096, not at the frame's end.",
        ),
        erratum(
            3,
            Schuemann,
            &["00E0"],
            "A clear spans two interrupts from 70% of start phases. Checking once, as published, loses one, and a timer tick.",
        ),
        erratum(
            4,
            Schuemann,
            &["Fx0A"],
            "It beeps for 4 frames before it looks for the release, and ends one interrupt later than published, \
             20 to 24 cycles after that returns.",
        ),
        erratum(
            5,
            Schuemann,
            &["Fx15", "Fx18"],
            "The timer is written 74 cycles in, 2 after decoding ends, and an interrupt before that does not count it down.",
        ),
        erratum(
            6,
            Schuemann,
            &[super::INTERRUPT_AT],
            "The formula lacks an opening bracket: ((c + 2572) / 3668) * 3668 + 1096. \
             Its 1096 is the earliest end of an instruction that contains the interrupt.",
        ),
        erratum(
            7,
            Sommerich,
            &["3xnn", "4xnn", "5xy0", "9xy0", "Ex9E", "ExA1"],
            "The notes are reversed: a skip is the slower case.",
        ),
        erratum(8, Sommerich, &["00E0"], "It takes 13,986 µs, not 109."),
        erratum(9, Sommerich, &["00EE", "1nnn", "2nnn"], "They take 45, 55 and 118 µs, whatever page they go to."),
        erratum(10, Sommerich, &["8xy0"], "A copy has a short path of its own, and takes 55 µs."),
        erratum(11, Sommerich, &["Fx33"], "The base time is 382 µs, not 364, and the longest is 1763, for 199."),
        erratum(12, Sommerich, &["Fx55", "Fx65"], "The base time is 82 µs, not 64, and x+1 registers are moved."),
        erratum(13, Sommerich, &["Fx0A"], "Even for the shortest tap it takes more than 8 frames."),
        erratum(
            14,
            Sommerich,
            &["Dxyn"],
            "It is 94 to 3754 cycles of work and a wait through 1 to 3 interrupts, which the published range does not cover.",
        ),
    ]
};
