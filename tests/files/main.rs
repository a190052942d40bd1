//! Program files and cassette recordings.

mod cassette;
#[cfg(feature = "cli")]
mod commands;
mod detection;
mod forms;
#[cfg(feature = "cli")]
mod monitor;
mod properties;
mod real_listings;
mod slips;
mod sound;
#[path = "../support/mod.rs"]
mod support;
