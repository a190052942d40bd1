//! Logs, fed in two pieces, and a live subject's answers.

#![no_main]

use std::sync::LazyLock;

use cosmac_vip::firmware::Firmware;
use cosmac_vip::machine::{Config, Limit};
use cosmac_vip::program::{Kind, Program};
use cosmac_vip::session::Session;
use cosmac_vip::validate::{LogDiff, Options, Row};

static SESSION: LazyLock<Session> = LazyLock::new(|| {
    let program = Program::new(Kind::Chip8, include_bytes!("../../../roms/lure.ch8")).unwrap();
    Session::boot(&program, &Firmware::open(), Config::default()).unwrap()
});

libfuzzer_sys::fuzz_target!(|log: &[u8]| {
    _ = String::from_utf8_lossy(log).parse::<Row>();
    let options = Options::default().strict(log.len() % 2 == 0);
    let mut diff = LogDiff::new(&SESSION, Limit::Frames(30), &options, None).unwrap();
    let (first, rest) = log.split_at(log.len() / 3);
    _ = (diff.feed(first), diff.feed(rest));
    _ = diff.finish().map(|report| report.to_string()).map_err(|error| error.to_string());
});
