//! `vip generate`

use anyhow::{Result, bail};

use crate::report::Outcome;

#[derive(clap::Args, Debug)]
pub struct Args {}

pub fn run(_args: Args) -> Result<Outcome> {
    bail!("`vip generate` is not written yet")
}
