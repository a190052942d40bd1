//! The `vip` command as a user runs it: `run`, `trace`, `monitor`, `firmware` and the settings file.

#![cfg(feature = "cli")]

#[path = "../support/mod.rs"]
mod support;

mod bad_input;
mod boards;
mod download;
mod firmware;
mod models;
mod monitor;
mod outputs;
mod settings;
mod trace;

use support::{Home, chip8};

/// Draws the glyph 0 in the corner, and stays there.
const ZERO: [u16; 3] = [0xF029, 0xD005, 0x1204];

/// A home with this program in it as `a.ch8`.
fn home_with(opcodes: &[u16]) -> Home {
    let home = Home::new();
    home.write("a.ch8", chip8(opcodes).bytes());
    home
}
