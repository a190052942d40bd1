//! `vip run`

use std::path::PathBuf;

use anyhow::Result;

use crate::launch::Source;
use crate::play::PlayOptions;
use crate::report::Outcome;

#[derive(clap::Args, Debug)]
pub struct Args {
    /// A binary, a hex listing, assembly source, a tape recording or a snapshot
    #[arg(required_unless_present = "load_state")]
    program: Option<PathBuf>,

    #[command(flatten)]
    play: PlayOptions,
}

pub fn run(args: Args) -> Result<Outcome> {
    args.play.play(Source::from(args.program.as_deref()))
}
