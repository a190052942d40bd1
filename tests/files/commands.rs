//! `vip info`, `vip convert` and `vip tape`, with no firmware installed.

use proptest::collection::vec;
use proptest::prelude::*;
use serde_json::{Value, json};

use crate::forms::{CODE, INTEL_HEX};
use crate::properties::seeded;
use crate::sound::{CLEAN, LEADER, Recorder, bits, page, wav};
use crate::support::{Home, assert_contains, expect_exit};

fn tape_of(bits: &[bool]) -> Vec<u8> {
    wav(&CLEAN.record(bits), CLEAN.rate, 1, Some(16))
}

fn decode(file: &[u8]) -> Vec<u8> {
    expect_bytes(Home::new().vip("tape decode - -o -").write_stdin(file))
}

fn expect_bytes(command: &mut assert_cmd::Command) -> Vec<u8> {
    command.assert().success().get_output().stdout.clone()
}

#[test]
fn convert_goes_through_every_form_and_back() {
    let home = Home::new();
    home.write("a.ch8", CODE);
    for step in ["a.ch8 -o b.hex", "b.hex -o c.txt", "c.txt -o d.wav", "d.wav -o e --to ihex", "e -o f.ch8"] {
        expect_exit(&mut home.vip(&format!("convert {step}")), 0);
    }
    let listing = "0200: 00E0 6A0A A20E DAB5 8AB4 7001 1206 4142\n0210: 3132 3B7C\n";
    assert_eq!([home.read("b.hex"), home.read("c.txt")], [INTEL_HEX.as_bytes(), listing.as_bytes()]);
    assert_eq!(expect_exit(&mut home.vip("convert a.ch8"), 0).0, listing);
    assert_eq!(home.read("f.ch8"), [&CODE[..], &[0; 236]].concat());
}

#[test]
fn a_failed_conversion_names_the_place_and_leaves_the_files_alone() {
    let home = Home::new();
    home.write("typed.txt", "0200 00E0\n0202 12O2\n");
    home.write("old.ch8", CODE);
    let (_, errors) = expect_exit(&mut home.vip("convert typed.txt -o old.ch8"), 2);
    assert_contains(&errors, &["typed.txt", "line 2, column 8"]);
    assert_contains(&expect_exit(&mut home.vip("convert old.ch8 -o old.ch8 --to ihex"), 2).1, &["overwritten"]);
    assert_eq!(home.read("old.ch8"), CODE);
}

#[test]
fn info_says_what_where_and_what_it_needs() {
    let home = Home::new();
    home.write("game", "0300 02A0 1302\n0700 FF\n");
    let (report, warnings) = expect_exit(&mut home.vip("info game"), 0);
    assert_contains(
        &report,
        &["listing with addresses", "CHIP-8X interpreter", "0300-0303 0700-0700", "at least 3K", "590"],
    );
    assert_contains(&warnings, &["game: line 2, column 1", "0304-06FF"]);

    let report: Value = serde_json::from_str(&expect_exit(&mut home.vip("info game --json"), 0).0).unwrap();
    let program = &report["programs"][0];
    assert_eq!([&report["form"], &program["kind"], &program["needs"]["ram"]], ["listing", "chip8x", "3K"]);
    assert_eq!(program["loads_at"], json!([["0300", "0303"], ["0700", "0700"]]));
}

#[test]
fn chip8_that_is_numbered_from_zero_gets_a_hint() {
    let home = Home::new();
    home.write("game.txt", "0000: 00E0 6A0A A20E DAB5 8AB4 7001 1206 4142\n");
    assert_contains(&expect_exit(&mut home.vip("info game.txt"), 0).1, &["--as chip8"]);
}

#[test]
fn every_sample_format_decodes() {
    let mono = Recorder { rate: 11_025, ..CLEAN }.record(&bits(&page()));
    let stereo: Vec<f32> = mono.iter().flat_map(|&sample| [0.0, sample]).collect();
    for bits in [Some(8), Some(16), Some(24), Some(32), None] {
        assert_eq!(decode(&wav(&mono, 11_025, 1, bits)), page(), "{bits:?}");
        assert_eq!(decode(&wav(&stereo, 11_025, 2, bits)), page(), "{bits:?}");
    }
}

#[test]
fn headers_as_recorders_leave_them_are_read() {
    let file = tape_of(&bits(&page()));
    let (format, sound) = (&file[..36], &file[44..]);
    assert_eq!(decode(&[format, b"LIST\x03\0\0\0abc\0", &file[36..]].concat()), page());
    assert_eq!(decode(&[format, b"data\0\0\0\0", sound].concat()), page());
    assert_eq!(decode(&[format, b"data\xFF\xFF\xFF\xFF", sound].concat()), page());
    assert_eq!(decode(&file[..file.len() - 101]), page());
}

#[test]
fn a_parity_error_is_reported_and_the_rest_is_kept() {
    let (home, mut bits) = (Home::new(), bits(&page()));
    bits[LEADER + 9] ^= true;
    bits[LEADER + 10 * 0x42 + 9] ^= true;
    home.write("bad.wav", tape_of(&bits));
    let (_, errors) = expect_exit(&mut home.vip("tape decode bad.wav -o kept.bin --load-at 300"), 1);
    // 0.2 s of silence, and 3000 bits of 118 cycles.
    assert_contains(&errors, &["bad.wav: parity error at 0300", "0:01.81 into", "parity error at 0342"]);
    assert_eq!(home.read("kept.bin"), page());
    assert_contains(
        &expect_exit(&mut home.vip("run bad.wav --headless --frames 1"), 2).1,
        &["parity", "vip tape decode"],
    );
    assert_contains(&expect_exit(&mut home.vip("info bad.wav"), 1).0, &["damaged"]);
}

#[test]
fn each_recording_gets_a_file_and_none_replaces_a_strangers() {
    let home = Home::new();
    let pages = [page(), vec![1; 256], vec![2; 512]];
    let sound: Vec<f32> = pages.iter().flat_map(|bytes| CLEAN.record(&bits(bytes))).collect();
    home.write("side.wav", wav(&sound, CLEAN.rate, 1, Some(16)));
    home.write("out-3.bin", "mine");
    for _ in 0..2 {
        expect_exit(&mut home.vip("tape decode side.wav -o out.bin"), 0);
    }
    assert_eq!(["out.bin", "out-2.bin", "out-3-2.bin"].map(|name| home.read(name)), pages);
    assert_eq!(home.read("out-3.bin"), b"mine");
    assert!(!home.path("out-2-2.bin").exists());

    assert_eq!(expect_bytes(&mut home.vip("tape decode side.wav --recording 2 -o -")), pages[1]);
    assert_contains(&expect_exit(&mut home.vip("tape decode side.wav --recording 4 -o x"), 2).1, &["last is number 3"]);
    assert_contains(&expect_exit(&mut home.vip("info side.wav"), 0).0, &["recording 3", "512 bytes"]);
}

#[test]
fn what_is_no_tape_gets_its_cause() {
    let (home, good) = (Home::new(), tape_of(&bits(&[1])));
    let cases = [
        (CODE.to_vec(), "not a WAV file"),
        (good[..30].to_vec(), "cut short"),
        ([&good[..20], &[2], &good[21..]].concat(), "compressed"),
        (wav(&[0.0; 100], 4000, 1, Some(16)), "4000 Hz"),
        (wav(&[0.0; 100], 8000, 1, Some(16)), "holds no VIP recording"),
    ];
    for (file, cause) in cases {
        home.write("in.wav", file);
        assert_contains(&expect_exit(&mut home.vip("tape decode in.wav -o out.bin"), 2).1, &["in.wav", cause]);
        assert!(!home.path("out.bin").exists());
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn no_damaged_wav_header_panics(edits in vec((4..68usize, prop_oneof![any::<u8>(), 0..9u8, Just(0xFF)]), 1..4), len in 0..400usize) {
        let mut file = wav(&[0.25; 64], 48_000, 2, Some(24));
        for (at, byte) in edits {
            file[at] = byte;
        }
        file.truncate(12 + len);
        expect_exit(Home::new().vip("tape decode - -o -").write_stdin(file), 2);
    }
}
