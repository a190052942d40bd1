//! Seeded single-instruction tests, in the manner of SingleStepTests: a state, the state after one
//! instruction, and its cycles. A vector serializes as the JSON that `docs/vectors.md` describes.
//!
//! Each opcode has its own sequence, so asking for more vectors only adds to the end of it.
//!
//! ```
//! use cosmac_vip::cdp1802::Opcode;
//! use cosmac_vip::validate::vectors;
//!
//! let ldi = vectors::cdp1802(Opcode(0xF8), 0).next().unwrap();
//! assert_eq!(serde_json::to_value(ldi)?["cycles"].as_array().unwrap().len(), 2);
//! # Ok::<(), serde_json::Error>(())
//! ```

mod cdp1802;
mod chip8;

pub use cdp1802::{Cdp1802Vector, cdp1802};
pub use chip8::{Chip8Vector, chip8};

use crate::random::Random;

fn random_for(seed: u64, opcode: u16) -> Random {
    Random::new(Random::new(seed).next() ^ u64::from(opcode) << 48)
}
