//! Cross-validation: `vip diff`, `vip conform`, `vip vectors` and the library under them.

#![cfg(feature = "cli")]

mod adapters;
mod bugs;
mod corpus;
mod emulator;
mod exec;
mod following;
mod logs;
mod quirks;
mod reports;
#[path = "../support/mod.rs"]
mod support;
mod vectors;

use cosmac_vip::firmware::Firmware;
use cosmac_vip::machine::{Config, Limit};
use cosmac_vip::session::Session;
use cosmac_vip::validate::{self, Error, Finding, LogDiff, Options, Report, Scorecard, Subject, Suite};

/// A program on the built-in firmware.
fn boot(opcodes: &[u16]) -> Session {
    Session::boot(&support::chip8(opcodes), &Firmware::open(), Config::default()).unwrap()
}

fn allowing(names: &[&str]) -> Options {
    names.iter().fold(Options::default(), |options, name| options.allow(&name.parse().unwrap()))
}

fn diff(mut subject: impl Subject, session: &Session, options: &Options) -> Report {
    validate::diff(&mut subject, session, Limit::Frames(600), options).unwrap()
}

/// The log is fed in small pieces of an odd size, which cut lines and UTF-16 units in two.
fn diff_log(log: impl AsRef<[u8]>, session: &Session, options: &Options) -> Result<Report, Error> {
    let mut diff = LogDiff::new(session, Limit::Frames(u64::MAX), options, None)?;
    _ = log.as_ref().chunks(37).try_for_each(|piece| diff.feed(piece));
    diff.finish()
}

fn conform<S: Subject>(make: impl Fn() -> S + Sync, firmware: &Firmware, options: Options) -> Scorecard {
    let mut suite = Suite::default();
    (suite.options, suite.programs) = (options, 10);
    validate::conform(make, firmware, &suite).unwrap()
}

fn causes(finding: &Finding) -> Vec<&str> {
    finding.causes.iter().map(|cause| cause.name.as_str()).collect()
}

#[track_caller]
fn assert_agrees(report: &Report) {
    assert!(report.finding.is_none(), "{report}");
}

#[track_caller]
fn assert_names(report: &Report, cause: &str) {
    assert_eq!(report.finding.as_ref().map(causes), Some(vec![cause]), "{report}");
}
