//! Tells one kind of program from another.

use super::{Hints, Kind};

pub(super) fn kind(_bytes: &[u8], hints: Hints<'_>) -> Kind {
    match hints.extension.map(str::to_ascii_lowercase).as_deref() {
        Some("c8x") => Kind::Chip8x,
        Some("bin" | "ram") => Kind::Cdp1802,
        _ => Kind::Chip8,
    }
}
