//! Snapshots, with the length and checksum put right. One that opens runs alike fast and cycle by cycle.

#![no_main]

use cosmac_vip::machine::Limit;
use cosmac_vip::{Digest, snapshot};

const HEADER_LEN: usize = 48;

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    _ = snapshot::restore(file);
    let Some(body) = file.get(HEADER_LEN..) else { return };
    let (version, len) = (snapshot::VERSION.to_le_bytes(), (body.len() as u32).to_le_bytes());
    let file = [snapshot::MAGIC, &version[..], &len, &Digest::of(body).0, body].concat();
    let Ok(mut session) = snapshot::restore(&file) else { return };
    assert!(snapshot::save(&session) == file);

    let mut stepped = session.machine().clone();
    session.run(Limit::Frames(3), &mut ());
    while stepped.cycle() < session.machine().cycle() {
        stepped.step();
    }
    assert!(stepped == *session.machine());
    snapshot::restore(&snapshot::save(&session)).unwrap();
});
