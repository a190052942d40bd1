//! `vip generate`

use std::fs;
use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::{CommandFactory, Subcommand};
use clap_complete::Shell;

use crate::Cli;
use crate::report::Outcome;

#[derive(clap::Args, Debug)]
pub struct Args {
    #[command(subcommand)]
    what: What,
}

#[derive(Debug, Subcommand)]
enum What {
    /// Print the man page, or write one for every subcommand into a folder
    Man { folder: Option<PathBuf> },
    /// Print completions for a shell
    Completions { shell: Shell },
}

pub fn run(args: Args) -> Result<Outcome> {
    let mut text = Vec::new();
    match args.what {
        What::Man { folder: None } => clap_mangen::Man::new(Cli::command()).render(&mut text)?,
        What::Man { folder: Some(folder) } => fs::create_dir_all(&folder)
            .and_then(|()| clap_mangen::generate_to(Cli::command(), &folder))
            .with_context(|| format!("cannot write to {}", folder.display()))?,
        What::Completions { shell } => clap_complete::generate(shell, &mut Cli::command(), "vip", &mut text),
    }
    io::stdout().write_all(&text)?;
    Ok(Outcome::Fine)
}
