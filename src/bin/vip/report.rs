//! What goes to standard error, and the exit status. Results go to standard output, by `writeln!`
//! and never `println!`, so that a closed pipe is an error that [`exit_status`] can forgive.

use std::fmt::Display;
use std::io::{self, Write};
use std::process::ExitCode;

use anyhow::Result;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use serde::Serialize;

/// How a command that ran to its end came out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Fine,
    /// A check found a difference.
    Different,
}

impl Outcome {
    pub fn fine_if(is_fine: bool) -> Self {
        if is_fine { Self::Fine } else { Self::Different }
    }
}

pub fn notice(message: impl Display) {
    // There is nowhere left to report that standard error has failed.
    _ = writeln!(io::stderr(), "{message}");
}

pub fn warning(message: impl Display) {
    notice(format_args!("warning: {message}"));
}

/// So many of something, in words.
pub fn count(count: usize, noun: &str) -> String {
    match count {
        0 => format!("no {noun}s"),
        1 => format!("1 {noun}"),
        _ => format!("{count} {noun}s"),
    }
}

/// Writes a report for `--json`.
pub fn print_json(report: &impl Serialize) -> Result<()> {
    Ok(writeln!(io::stdout(), "{}", serde_json::to_string_pretty(report)?)?)
}

/// A bar that shows only on a terminal, and leaves nothing behind.
pub fn progress_bar(len: u64, unit: &str) -> ProgressBar {
    let template = format!("{{wide_bar}} {{human_pos}}/{{human_len}} {unit}, {{eta}} left");
    let style = ProgressStyle::with_template(&template).unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::new(len).with_style(style).with_finish(ProgressFinish::AndClear)
}

pub fn exit_status(result: Result<Outcome>) -> ExitCode {
    let is_closed_pipe = |error: &anyhow::Error| {
        error
            .chain()
            .filter_map(|cause| cause.downcast_ref::<io::Error>())
            .any(|e| e.kind() == io::ErrorKind::BrokenPipe)
    };
    match result {
        Ok(Outcome::Fine) => ExitCode::SUCCESS,
        Ok(Outcome::Different) => ExitCode::from(1),
        Err(error) if is_closed_pipe(&error) => ExitCode::SUCCESS,
        Err(error) => {
            notice(format_args!("error: {error:#}"));
            ExitCode::from(2)
        }
    }
}
