//! Program files and cassette recordings.

mod detection;
#[path = "../support/mod.rs"]
mod support;
