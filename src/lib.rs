//! A low-level emulator of the 1977 RCA COSMAC VIP.
//!
//! A CDP1802 and a CDP1861 run a ROM and a CHIP-8 interpreter, one machine cycle at a time, so CHIP-8's
//! timing is not looked up: it is what the interpreter takes.
//!
//! ```
//! use cosmac_vip::firmware::Firmware;
//! use cosmac_vip::machine::{Config, Cycles, Limit};
//! use cosmac_vip::program::{Kind, Program};
//! use cosmac_vip::session::Session;
//!
//! // Draw the glyph of V0, and stop.
//! let program = Program::new(Kind::Chip8, &[0xF0, 0x29, 0xD0, 0x05, 0x12, 0x04])?;
//! let mut session = Session::boot(&program, &Firmware::open(), Config::default())?;
//!
//! let starts: Vec<Cycles> = session.trace(Limit::Frames(5)).map(|state| state.cycle).collect();
//! assert_eq!(starts[..2], [Cycles(3250), Cycles(3338)]);
//! assert!(session.machine().frame().to_string().starts_with("####...."));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | To | Start at | Example |
//! |---|---|---|
//! | run CHIP-8 | [`session::Session`] | `run_chip8` |
//! | run 1802 code or a 0nnn routine | [`asm`], and [`machine::Observer`] to watch it | `run_1802` |
//! | save and restore | [`snapshot`], or just `clone` | `save_and_restore` |
//! | check another emulator | [`validate::Subject`] | `cross_validate` |
//!
//! The library does no I/O, reads no clock and draws no unseeded random number, so a run repeats
//! exactly. With `default-features = false` it pulls in no window, sound, network or command-line crate.
//!
//! [`Firmware::open`](firmware::Firmware::open) is built in, and matches RCA's timing. To run RCA's
//! own images, give their bytes to [`Firmware::new`](firmware::Firmware::new).

pub mod asm;
pub mod audit;
pub mod cdp1802;
pub mod chip8;
pub mod debug;
mod digest;
pub mod firmware;
pub mod machine;
pub mod model;
pub mod profile;
pub mod program;
mod random;
pub mod replay;
pub mod session;
pub mod snapshot;
pub mod tape;
pub mod text;
pub mod timing;
pub mod validate;

pub use digest::{Digest, ParseDigestError};
