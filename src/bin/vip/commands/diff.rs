//! `vip diff`

use anyhow::{Result, bail};

use crate::report::Outcome;

#[derive(clap::Args, Debug)]
pub struct Args {}

pub fn run(_args: Args) -> Result<Outcome> {
    bail!("`vip diff` is not written yet")
}
