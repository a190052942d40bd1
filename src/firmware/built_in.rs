//! The open firmware's images, assembled from `firmware/open/`.

pub(super) const ROM: &[u8] = include_bytes!("../../firmware/open/boot.rom");
pub(super) const INTERPRETER: &[u8] = include_bytes!("../../firmware/open/chip8.bin");

/// Every image that was ever released. A replay names its firmware by hash, so this list only grows.
pub(super) const RELEASED: &[&[u8]] = &[ROM, INTERPRETER];
