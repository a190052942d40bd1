//! Replays. What is read survives being written and read again.

#![no_main]

use cosmac_vip::replay::Replay;

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    match Replay::parse(file) {
        Ok(replay) => assert_eq!(Replay::parse(replay.to_string().as_bytes()).unwrap(), replay),
        Err(error) => _ = error.to_string(),
    }
});
