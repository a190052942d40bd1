//! Measures a machine's CHIP-8 timing, and holds it against the published tables.
//!
//! Nothing in the machine knows those tables. The figures here come from running the interpreter
//! one machine cycle at a time, and counting.

mod bench;
mod errata;
mod frame;
mod opcodes;
mod phases;
mod report;
mod trials;

use thiserror::Error;

pub use errata::{Erratum, Table};
pub use report::{Difference, Report, Row, Span};

use crate::chip8::{FETCH_LOOP, Op};
use crate::firmware::Firmware;
use crate::machine::Config;
use crate::session::BootError;
use bench::Bench;

/// The name of the row for the frame cycle at which the interrupt comes.
const INTERRUPT_AT: &str = "interrupt at";

/// Firmware that cannot be measured at all.
#[derive(Clone, Debug, PartialEq, Eq, Error)]
#[non_exhaustive]
pub enum MeasureError {
    /// It does not fit the machine.
    #[error(transparent)]
    Boot(#[from] BootError),
    /// It never gets to a program's first instruction.
    #[error("it never starts a CHIP-8 program, which an interpreter does at {FETCH_LOOP:04X} with P=4")]
    NeverStarts,
}

/// Times start-up, the frame, the interrupt, and every opcode in each of its variations.
pub fn measure(firmware: &Firmware, config: Config) -> Result<Report, MeasureError> {
    let bench = Bench::new(firmware, config)?;
    let (machine, in_machine): (_, Vec<_>) = frame::measure(&bench, config).into_iter().unzip();
    let (opcodes, in_opcodes): (_, Vec<_>) = Op::plain().map(|op| opcodes::measure(op, &bench)).unzip();
    let mut differences: Vec<Difference> = in_machine.into_iter().chain(in_opcodes).flatten().collect();
    // A wrong cost anywhere, the interrupt's above all, would put every phase out and blame the innocent.
    if differences.is_empty() {
        differences = phases::differences(&bench);
    }
    let (firmware, ram) = (firmware.name(), config.ram.bytes());
    Ok(Report { firmware, ram, machine, opcodes, errata: &errata::ERRATA, differences })
}
