//! What a measurement found.

use std::fmt;

use serde::Serialize;

use super::errata::{ERRATA, Erratum};
use crate::machine::Cycles;

/// A machine's timing, beside the published tables.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// The name of the firmware that was measured.
    pub firmware: String,
    /// The RAM that it had, in bytes.
    pub ram: usize,
    /// Start-up, the frame and the interrupt.
    pub machine: Vec<Row>,
    /// Each opcode's own work, without interrupts and waits.
    pub opcodes: Vec<Row>,
    /// The tables' known errors.
    pub errata: &'static [Erratum],
    /// What no erratum explains, at most one for each row.
    pub differences: Vec<Difference>,
}

/// The least and the most of several figures.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Span {
    /// The least.
    pub min: u64,
    /// The most.
    pub max: u64,
}

impl Span {
    pub(super) fn of(figures: impl IntoIterator<Item = u64>) -> Option<Self> {
        let spans = figures.into_iter().map(|figure| Self { min: figure, max: figure });
        spans.reduce(|a, b| Self { min: a.min.min(b.min), max: a.max.max(b.max) })
    }

    pub(super) fn map(self, change: impl Fn(u64) -> u64) -> Self {
        Self { min: change(self.min), max: change(self.max) }
    }
}

impl fmt::Display for Span {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&if self.min == self.max { self.min.to_string() } else { format!("{}-{}", self.min, self.max) })
    }
}

/// Cycles as the nearest whole number of microseconds.
pub(super) fn microseconds(cycles: u64) -> u64 {
    (cycles * 1_000_000 + Cycles::SECOND.0 / 2) / Cycles::SECOND.0
}

/// One thing that was measured. A figure is `None` where it could not be measured, or is not published.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Row {
    /// An opcode's pattern, such as `8xy4`, or a few words.
    pub name: &'static str,
    /// The number of cases that were run.
    pub cases: usize,
    /// The measured time in machine cycles.
    pub cycles: Option<Span>,
    /// The same in microseconds.
    pub microseconds: Option<Span>,
    /// What takes time besides: `wait` or `routine`.
    pub plus: Option<&'static str>,
    /// Schümann's cycles for the same cases.
    pub schuemann: Option<Span>,
    /// The measured microseconds without fetch and decode, which is how Sommerich counts.
    pub net_microseconds: Option<Span>,
    /// Sommerich's microseconds: his average, less and plus his variance.
    pub sommerich: Option<Span>,
    /// The numbers of the errata about it.
    pub errata: Vec<u8>,
}

impl Row {
    pub(super) fn new(name: &'static str, cases: usize, cycles: Option<Span>, schuemann: Option<Span>) -> Self {
        let errata = ERRATA.iter().filter(|erratum| erratum.rows.contains(&name)).map(|erratum| erratum.number);
        Self {
            name,
            cases,
            cycles,
            microseconds: cycles.map(|cycles| cycles.map(microseconds)),
            plus: None,
            schuemann,
            net_microseconds: None,
            sommerich: None,
            errata: errata.collect(),
        }
    }
}

/// A row in which the machine departs from the tables, even with their errata corrected.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Difference {
    /// The row's name.
    pub name: &'static str,
    /// How many cases differ.
    pub failed: usize,
    /// How many were run.
    pub cases: usize,
    /// The first that differs: for an opcode, the code that was run, which ends in it.
    pub case: String,
    /// What the machine did in that case.
    pub measured: String,
    /// What the tables say.
    pub expected: String,
}

impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { name, failed, cases, case, measured, expected } = self;
        write!(f, "{name}: measured {measured}, expected {expected} ({case}")?;
        if *cases > 1 { write!(f, "; {failed} of {cases} cases differ)") } else { write!(f, ")") }
    }
}

/// One case that came out wrong.
pub(super) struct Miss {
    pub(super) case: String,
    pub(super) measured: String,
    pub(super) expected: String,
}

impl Difference {
    /// Sums up the outcomes of a row's cases, if any is a miss.
    pub(super) fn among(name: &'static str, outcomes: impl IntoIterator<Item = Option<Miss>>) -> Option<Self> {
        let mut cases = 0;
        let mut misses = outcomes.into_iter().inspect(|_| cases += 1).flatten();
        let Miss { case, measured, expected } = misses.next()?;
        let failed = 1 + misses.count();
        Some(Self { name, failed, cases, case, measured, expected })
    }
}
