//! The `vip` command.

mod commands;
mod files;
mod firmware;
mod folders;
mod interrupt;
mod keymap;
mod launch;
mod lookout;
mod model_options;
mod picture;
mod play;
mod report;
mod settings;
mod sound;
mod source;
mod subject;
mod tape;
#[cfg(feature = "window")]
mod window;

use std::env;
use std::ffi::OsString;
use std::path::Path;
use std::process::ExitCode;

use clap::{Parser, Subcommand};

use commands::Command;

/// A low-level emulator of the 1977 RCA COSMAC VIP. `vip PROGRAM` is short for `vip run PROGRAM`.
#[derive(Debug, Parser)]
#[command(
    name = "vip",
    version,
    after_help = "Start with `vip demo`. Addresses and bytes are hex; counts are decimal."
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

fn main() -> ExitCode {
    let mut words: Vec<OsString> = env::args_os().collect();
    if words.get(1).is_some_and(implies_run) {
        words.insert(1, "run".into());
    }
    report::exit_status(Cli::parse_from(words).command.run())
}

/// A bare word that names no file is left to clap, which suggests the subcommand that was meant.
fn implies_run(word: &OsString) -> bool {
    let text = word.to_string_lossy();
    let is_for_clap = Command::has_subcommand(&text) || ["help", "-h", "--help", "-V", "--version"].contains(&&*text);
    !is_for_clap && (Path::new(word).exists() || !text.chars().all(char::is_alphabetic))
}
