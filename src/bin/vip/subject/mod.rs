//! The emulator under test, as the command line names it.

pub mod log;
mod process;
mod protocol;

use std::sync::OnceLock;
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use clap::Args;
use cosmac_vip::validate::{Allowance, Options};

use crate::interrupt::Interrupt;
pub use protocol::Live;

#[derive(Args, Debug)]
#[command(next_help_heading = "Subject")]
pub struct SubjectOptions {
    /// Start this emulator, which speaks the line protocol. Quotes group words; no shell reads them
    #[arg(long, value_name = "COMMAND")]
    exec: Option<String>,

    /// How long it may take over one answer
    #[arg(long, value_name = "SECONDS", default_value = "5", value_parser = parse_seconds)]
    timeout: Duration,

    /// Compare cycles and timers too
    #[arg(long)]
    strict: bool,

    /// Accept a deliberate quirk and go on: a cause as a report names it, or a quirk's name; repeatable
    #[arg(long = "allow", value_name = "QUIRK", value_delimiter = ',')]
    allowances: Vec<Allowance>,
}

fn parse_seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|seconds| (0.001..=86_400.0).contains(seconds));
    seconds.map(Duration::from_secs_f64).ok_or("expected a number of seconds, from 0.001 to 86400")
}

impl SubjectOptions {
    pub fn options(&self) -> Options {
        self.allowances.iter().fold(Options::default().strict(self.strict), Options::allow)
    }

    /// What `--exec` names, if it is given.
    pub fn exec(&self) -> Result<Option<Exec>> {
        let Some(command) = &self.exec else { return Ok(None) };
        // On Windows a backslash is part of a path.
        let literal = if cfg!(windows) { command.replace('\\', "/") } else { command.clone() };
        let mut words = shell_words::split(&literal).context("cannot read the command after --exec")?;
        ensure!(!words.is_empty(), "--exec needs a command, such as --exec 'python3 adapter.py'");
        let (program, timeout, interrupt) = (words.remove(0), self.timeout, Interrupt::catch()?);
        Ok(Some(Exec { command: command.clone(), program, words, timeout, interrupt, refusal: OnceLock::new() }))
    }
}

/// A command that starts a live subject, as often as it is needed.
pub struct Exec {
    pub command: String,
    program: String,
    words: Vec<String>,
    timeout: Duration,
    interrupt: Interrupt,
    /// Why the system would not start it.
    refusal: OnceLock<String>,
}

impl Exec {
    pub fn subject(&self) -> Live<'_> {
        Live::new(self)
    }

    /// Fails if a run was spoilt by something that is no finding about the subject.
    pub fn check(&self) -> Result<()> {
        ensure!(!self.interrupt.has_come(), "interrupted");
        if let Some(refusal) = self.refusal.get() {
            bail!("cannot start {}: {refusal}. A program in this folder needs ./ before its name", self.program);
        }
        Ok(())
    }
}
