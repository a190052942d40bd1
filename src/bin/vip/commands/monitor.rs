//! `vip monitor`

use std::path::PathBuf;

use anyhow::{Result, ensure};

use crate::firmware::Choice;
use crate::launch::Source;
use crate::play::PlayOptions;
use crate::report::Outcome;

#[derive(clap::Args, Debug)]
#[command(after_help = "Type four address digits, then 0 to write memory, A to read it, F and a number of pages to \
    write tape, or B and a number of pages to read it. Reset (F4, or R in --type) leaves the monitor.")]
pub struct Args {
    /// A program to have in memory
    program: Option<PathBuf>,

    #[command(flatten)]
    play: PlayOptions,
}

pub fn run(mut args: Args) -> Result<Outcome> {
    let options = &mut args.play.machine;
    (options.enters_monitor, options.spares_resume) = (true, args.program.is_some());
    if options.firmware.monitor_rom.is_none() {
        ensure!(options.firmware.firmware != Choice::Open, "the built-in firmware has no monitor; use RCA's");
        options.firmware.firmware = Choice::Rca;
    }
    args.play.play(Source::from(args.program.as_deref()))
}
