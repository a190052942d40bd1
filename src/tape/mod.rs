//! The cassette format.
