//! One module for each subcommand.

mod asm;
mod audit;
mod conform;
mod convert;
mod debug;
mod demo;
mod diff;
mod disasm;
mod firmware;
mod generate;
mod info;
mod monitor;
mod profile;
mod run;
mod snapshot;
mod tape;
mod timing;
mod trace;
mod vectors;

use anyhow::Result;
use clap::Subcommand;

use crate::report::Outcome;

#[derive(Debug, Subcommand)]
pub enum Command {
    /// Run a program, in a window or headless
    Run(run::Args),
    /// Run one of the built-in programs
    Demo(demo::Args),
    /// Reset with C held, into RCA's own monitor
    Monitor(monitor::Args),
    /// Print every instruction that a program runs
    Trace(trace::Args),
    /// Find where another emulator departs from the VIP on a program
    Diff(diff::Args),
    /// Score another emulator on generated probes and random programs
    Conform(conform::Args),
    /// Write single-instruction test vectors as JSON
    Vectors(vectors::Args),
    /// Measure each CHIP-8 opcode, and compare with the published tables
    Timing(timing::Args),
    /// Step through a program, forwards and backwards, at both levels
    Debug(debug::Args),
    /// Show where a program's cycles go
    Profile(profile::Args),
    /// Report what would go wrong on a real VIP
    Audit(audit::Args),
    /// Assemble 1802 and CHIP-8 source
    Asm(asm::Args),
    /// Turn a program into source that assembles to the same bytes
    Disasm(disasm::Args),
    /// Say what a file is, where it loads and what it needs
    Info(info::Args),
    /// Turn a program into a binary, Intel HEX, a listing or a tape
    Convert(convert::Args),
    /// Convert between programs and cassette recordings
    Tape(tape::Args),
    /// Look into and compare snapshots
    Snapshot(snapshot::Args),
    /// List, import or fetch RCA's firmware
    Firmware(firmware::Args),
    /// Print the man page, or completions for a shell
    Generate(generate::Args),
}

impl Command {
    pub fn run(self) -> Result<Outcome> {
        match self {
            Self::Run(args) => run::run(args),
            Self::Demo(args) => demo::run(args),
            Self::Monitor(args) => monitor::run(args),
            Self::Trace(args) => trace::run(args),
            Self::Diff(args) => diff::run(args),
            Self::Conform(args) => conform::run(args),
            Self::Vectors(args) => vectors::run(args),
            Self::Timing(args) => timing::run(args),
            Self::Debug(args) => debug::run(args),
            Self::Profile(args) => profile::run(args),
            Self::Audit(args) => audit::run(args),
            Self::Asm(args) => asm::run(args),
            Self::Disasm(args) => disasm::run(args),
            Self::Info(args) => info::run(args),
            Self::Convert(args) => convert::run(args),
            Self::Tape(args) => tape::run(args),
            Self::Snapshot(args) => snapshot::run(args),
            Self::Firmware(args) => firmware::run(args),
            Self::Generate(args) => generate::run(args),
        }
    }
}
