//! A low-level emulator of the 1977 RCA COSMAC VIP.

pub mod cdp1802;
pub mod chip8;
mod digest;
pub mod firmware;
pub mod machine;
pub mod program;
mod random;
pub mod replay;
pub mod session;
pub mod snapshot;
pub mod text;

pub use digest::{Digest, ParseDigestError};
