//! Telling the kinds of program apart.

use cosmac_vip::chip8::Dialect;
use cosmac_vip::machine::Board;
use cosmac_vip::program::{Hints, Kind, Program};

use crate::support::{chip8, corpus_program, corpus_table, read_data};

const EXTENSIONS: [Option<&str>; 7] =
    [None, Some("ch8"), Some("c8x"), Some("bin"), Some("ram"), Some("hex"), Some("txt")];

fn detect(bytes: &[u8], extension: Option<&str>) -> Kind {
    Program::read(bytes, Hints::new(extension, None, None)).unwrap().kind()
}

/// The path of each binary in the corpus, and its kind as the index names it.
fn binaries() -> impl Iterator<Item = (String, String)> {
    let is_binary = |row: &Vec<String>| row[2].starts_with("0x") && !row[0].starts_with("listings/");
    let indexed = corpus_table("INDEX.tsv").into_iter().filter(is_binary).map(|row| (row[0].clone(), row[1].clone()));
    indexed.chain((1..=16).map(|n| (format!("exerciser/{n:02}.bin"), "raw1802".to_owned())))
}

#[test]
#[cfg_attr(not(has_data), ignore = "needs RCA's firmware and the corpus")]
fn every_program_of_the_corpus_is_known_under_any_extension() {
    let mut wrong = Vec::new();
    for (path, kind) in binaries() {
        let bytes = read_data(&format!("corpus/{path}"));
        let expected = match kind.as_str() {
            "chip8x" => Kind::Chip8x,
            "raw1802" => Kind::Cdp1802,
            "image" => Kind::Image,
            _ => Kind::Chip8,
        };
        let found = EXTENSIONS.map(|extension| (extension, detect(&bytes, extension)));
        wrong.extend(found.iter().filter(|(_, kind)| *kind != expected).map(|found| format!("{path}: {found:?}")));
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

/// A tape holds whole pages, which blunts the evidence of addresses that lie past a program's end.
#[test]
#[cfg_attr(not(has_data), ignore = "needs RCA's firmware and the corpus")]
fn padding_to_whole_pages_changes_no_kind() {
    let changes = |(path, _): &(String, String)| {
        let program = corpus_program(path);
        let mut padded = program.bytes().to_vec();
        padded.resize(padded.len().next_multiple_of(256), 0);
        detect(&padded, None) != program.kind()
    };
    assert_eq!(binaries().filter(changes).collect::<Vec<_>>(), []);
}

#[test]
#[cfg_attr(not(has_data), ignore = "needs RCA's firmware and the corpus")]
fn hybrids_hi_res_and_later_dialects_are_named() {
    let mut wrong = Vec::new();
    for (path, kind) in binaries() {
        let program = corpus_program(&path);
        let expected = match kind.as_str() {
            // The index is rough here. These two call no machine code of their own,
            _ if path.contains("2048game") || path.contains("gm2-craps") => ("CHIP-8", None),
            // and these two offer later dialects from a menu.
            _ if path.contains("5-quirks") => ("CHIP-8", Some(Dialect::SuperChip)),
            _ if path.contains("8-scrolling") => ("CHIP-8", Some(Dialect::XoChip)),
            "chip8" => ("CHIP-8", None),
            "hybrid" => ("hybrid CHIP-8", None),
            "hires" => ("hi-res CHIP-8", None),
            "schip" => ("CHIP-8", Some(Dialect::SuperChip)),
            "xochip" => ("CHIP-8", Some(Dialect::XoChip)),
            _ => continue,
        };
        let found = (program.describe(), program.foreign_dialect());
        wrong.extend((found != expected).then(|| format!("{path} {kind}: {found:?}")));
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
#[cfg_attr(not(has_data), ignore = "needs RCA's firmware and the corpus")]
fn an_interpreter_with_a_program_after_it_is_an_image() {
    let colour = [Board::Colour, Board::Sound, Board::Keypad];
    for (interpreter, game, boards) in
        [("chip8.bin", "timendus/2-ibm-logo.ch8", &[][..]), ("chip8x.bin", "chip8x/colourtest.c8x", &colour)]
    {
        let image = [read_data(&format!("firmware/{interpreter}")), read_data(&format!("corpus/{game}"))].concat();
        for extension in EXTENSIONS {
            let program = Program::read(&image, Hints::new(extension, None, None)).unwrap();
            assert_eq!((program.kind(), program.address(), program.boards()), (Kind::Image, 0, boards));
        }
    }
}

#[test]
fn short_programs_are_known_with_no_extension() {
    let machine_code: [&[u8]; 5] = [
        &[0x7B, 0x30, 0x01],
        &[0x7B, 0x7A, 0x30, 0x00],
        &[0x3E, 0x00, 0x7B, 0x36, 0x03, 0x7A, 0x30, 0x00],
        &[0x71, 0x00, 0xF8, 0x01, 0xB2, 0xF8, 0x55, 0x52, 0x30, 0x08],
        &[0xC0, 0x00, 0x04, 0x00, 0xF8, 0x20, 0xB1, 0x21, 0x91, 0x3A, 0x07, 0x30, 0x04],
    ];
    for bytes in machine_code {
        assert_eq!([None, Some("bin")].map(|name| detect(bytes, name)), [Kind::Cdp1802; 2], "{bytes:02X?}");
    }
    let bytecode: [&[u16]; 4] =
        [&[0x1200], &[0x00E0, 0x1202], &[0xF80A, 0xF829, 0xD005, 0x1200], &[0x6100, 0x6200, 0x6300, 0x6400, 0x1208]];
    for opcodes in bytecode {
        let kinds = [None, Some("bin")].map(|name| detect(chip8(opcodes).bytes(), name));
        assert_eq!(kinds, [Kind::Chip8; 2], "{opcodes:04X?}");
    }
    assert_eq!(detect(chip8(&[0x02A0, 0x6004, 0xB120, 0x1306]).bytes(), None), Kind::Chip8x);
}

#[test]
fn the_extension_settles_what_the_content_cannot() {
    for bytes in [&[0xFF; 40][..], &[0; 40], &[0x60, 0x01], &[0x60; 600]] {
        let kinds = ["ch8", "C8X"].map(|extension| detect(bytes, Some(extension)));
        assert_eq!(kinds, [Kind::Chip8, Kind::Chip8x], "{bytes:02X?}");
    }
    assert_eq!(detect(&[0; 40], Some("bin")), Kind::Cdp1802);
    // A jump out of the program is a mistake, and no reason to take it for CHIP-8X.
    assert_eq!(detect(chip8(&[0x6001, 0x1300]).bytes(), Some("ch8")), Kind::Chip8);
}

#[test]
fn the_user_overrides_both() {
    let program = Program::read(&[0x12, 0x00], Hints::new(Some("ch8"), Some(Kind::Cdp1802), Some(0x100))).unwrap();
    assert_eq!((program.kind(), program.address()), (Kind::Cdp1802, 0x100));
}
