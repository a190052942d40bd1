//! Files that are not as they were written.

use cosmac_vip::Digest;
use cosmac_vip::machine::Limit;
use cosmac_vip::snapshot::{self, SnapshotError};

use crate::game_in_play;

const HEADER_LEN: usize = 48;

fn saved() -> Vec<u8> {
    snapshot::save(&game_in_play())
}

/// The file with one byte changed, and a checksum to match.
fn forged(file: &[u8], at: usize, byte: u8) -> Vec<u8> {
    let mut file = file.to_vec();
    file[at] = byte;
    let checksum = Digest::of(&file[HEADER_LEN..]);
    file[16..HEADER_LEN].copy_from_slice(&checksum.0);
    file
}

#[test]
fn every_truncation_is_refused_as_one() {
    let file = saved();
    for len in 1..file.len() {
        assert!(matches!(snapshot::restore(&file[..len]), Err(SnapshotError::Truncated { .. })), "{len}");
    }
}

#[test]
fn every_single_changed_byte_is_refused() {
    let file = saved();
    for at in 0..file.len() {
        let changes = if at < HEADER_LEN { (1..=255).collect() } else { vec![1 << (at % 8), 0xFF] };
        for change in changes {
            let mut file = file.clone();
            file[at] ^= change;
            assert!(snapshot::restore(&file).is_err(), "{at}");
        }
    }
}

#[test]
fn each_way_to_fail_has_its_own_error() {
    let file = saved();
    let error = |file: &[u8]| snapshot::restore(file).unwrap_err();
    assert_eq!(error(b"GIF89a, and so on"), SnapshotError::Foreign);
    assert_eq!(error(&forged(&file, 8, 2)), SnapshotError::Newer(2));
    assert_eq!(error(&[&file[..], &[0]].concat()), SnapshotError::Altered);
}

#[test]
fn impossible_contents_under_a_right_checksum_are_refused() {
    let file = saved();
    // The places follow from docs/formats.md, with the four letters of `open` and no seed.
    for (at, byte, what) in [
        (48, 9, "kind"),
        (54, 1, "outside the RAM"),
        (146, 0xFF, "clock"),
        (184, 0x10, "P or X"),
        (189, 2, "opcode"),
        (189, 4, "request"),
        (189, 7, "state"),
        (193, 0x10, "keypad latch"),
        (202, 0x0F, "beam"),
        (212, 0x7F, "do not fit"),
    ] {
        let error = snapshot::restore(&forged(&file, at, byte)).unwrap_err();
        assert!(matches!(error, SnapshotError::Impossible(cause) if cause.contains(what)), "{at}: {error}");
    }
}

#[test]
fn whatever_is_accepted_runs_as_it_steps() {
    let (file, mut accepted) = (saved(), 0);
    for at in HEADER_LEN..220 {
        for byte in [0, 1, 2, 3, 5, 6, 0x0E, 0x80, 0xC4, 0xFF] {
            let Ok(mut session) = snapshot::restore(&forged(&file, at, byte)) else { continue };
            let mut stepped = session.machine().clone();
            session.run(Limit::Frames(2), &mut ());
            (0..2 * 3668).for_each(|_| _ = stepped.step());
            assert!(stepped == *session.machine(), "{byte:02X} at {at}");
            accepted += 1;
        }
    }
    assert!(accepted > 1000);
}
