//! The only use of bincode, which is no longer maintained. With fixed-width integers its encoding
//! is simple enough to replace from the description in `docs/formats.md`.

use bincode::config::{Config, standard};
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::{MAX_LEN, SnapshotError};

fn config() -> impl Config {
    standard().with_little_endian().with_fixed_int_encoding().with_limit::<MAX_LEN>()
}

pub(super) fn encode(value: &impl Serialize) -> Vec<u8> {
    // Encoding to memory fails only for sequences of unknown length, and the stored form has none.
    bincode::serde::encode_to_vec(value, config()).unwrap_or_default()
}

pub(super) fn decode<T: DeserializeOwned>(bytes: &[u8]) -> Result<T, SnapshotError> {
    match bincode::serde::decode_from_slice(bytes, config()) {
        Ok((value, len)) if len == bytes.len() => Ok(value),
        _ => Err(SnapshotError::Impossible("its fields do not fit the format")),
    }
}
