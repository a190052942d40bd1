//! How much of a program a run reached.

use std::ops::Range;

use serde::Serialize;

/// The program's bytes, by what a run did with them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Coverage {
    /// All of them.
    pub bytes: usize,
    /// Run, at either level.
    pub run: usize,
    /// Read or written, and never run.
    pub data: usize,
}

impl Coverage {
    /// The share that was run or used as data, from 0 to 100.
    pub fn percent(&self) -> f64 {
        100.0 * (self.run + self.data) as f64 / self.bytes.max(1) as f64
    }
}

/// What has been done with one byte.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Usage {
    pub(super) run: bool,
    pub(super) read: bool,
    pub(super) drawn: bool,
    pub(super) written: bool,
}

/// The [`Usage`] of every address.
#[derive(Clone, Debug)]
pub(super) struct Map(Vec<Usage>);

impl Map {
    pub(super) fn new() -> Self {
        Self(vec![Usage::default(); 0x1_0000])
    }

    pub(super) fn at(&mut self, address: u16) -> &mut Usage {
        &mut self.0[usize::from(address)]
    }

    pub(super) fn coverage(&self, program: Range<usize>) -> Coverage {
        let bytes = self.0.get(program.clone()).unwrap_or_default().iter();
        Coverage {
            bytes: program.len(),
            run: bytes.clone().filter(|usage| usage.run).count(),
            data: bytes.filter(|usage| !usage.run && (usage.read || usage.written)).count(),
        }
    }
}
