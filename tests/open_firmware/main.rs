//! The built-in firmware: against its source, against RCA's, and as the command chooses it.

#[path = "../support/mod.rs"]
mod support;

#[cfg(feature = "cli")]
mod choice;
mod corpus;
mod generate;
mod images;
mod lock_step;
mod random;
mod record;
mod suites;
mod trespass;
