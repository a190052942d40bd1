//! A low-level emulator of the 1977 RCA COSMAC VIP.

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
