//! WAV files, and the cassette decoder behind them.

#![no_main]

#[path = "../../../src/bin/vip/tape/wav.rs"]
mod wav;

use cosmac_vip::tape::{Decoder, Playback};

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    let Ok(mut wav) = wav::Wav::open(file) else { return };
    let (mut decoder, mut playback) = (Decoder::new(wav.signal()), Playback::new(wav.signal()));
    wav.seconds();
    while let Some(block) = wav.next_block().unwrap() {
        _ = decoder.feed(block);
        playback.feed(block);
    }
    _ = (decoder.finish(), playback.finish());
});
