//! Seeded properties of the readers and writers of program files.

use cosmac_vip::program::{Form, Hints, Kind, Program, ProgramFile};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use crate::forms::{read, samples};

pub fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig { cases, rng_seed: RngSeed::Fixed(1802), failure_persistence: None, ..ProptestConfig::default() }
}

const PIECES: [&str; 36] = [
    " ",
    "  ",
    "\t",
    "\n",
    "\n",
    ":",
    "-",
    "=",
    "*",
    "|",
    ">",
    ";",
    "/*",
    "*/",
    "!M",
    "@",
    "0x",
    "$",
    "h",
    "0",
    "O",
    "é",
    "–",
    "\u{FEFF}",
    "0200",
    "FFFF",
    "00E0",
    "7B",
    "00000000",
    "00FFFFFF",
    "FFFFFFFFFFFFFFFF",
    "word",
    "org",
    "{",
    ":020000040001F9",
    ":00000001FF",
];

/// Reads a file and uses all that comes of it.
fn exercise(file: &[u8]) {
    if let Ok(ProgramFile { program, .. }) = read(file) {
        assert!(program.span().end <= 0x1_0000 && !program.describe().is_empty());
        assert_eq!(read(program.to_intel_hex()).unwrap().program.bytes(), program.bytes());
    }
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn no_text_panics(pieces in vec(select(&PIECES[..]), 0..30)) {
        exercise(pieces.concat().as_bytes());
    }

    #[test]
    fn no_damaged_listing_panics(
        text in select(samples().map(|(_, text)| text).collect::<Vec<_>>()),
        edits in vec((any::<Index>(), 0..6usize, select(&PIECES[..])), 1..5),
    ) {
        let mut file = text.as_bytes().to_vec();
        for (at, len, piece) in edits {
            let at = at.index(file.len());
            file.splice(at..(at + len).min(file.len()), piece.bytes());
        }
        exercise(&file);
    }

    #[test]
    fn any_bytes_named_as_a_binary_load_as_they_are(bytes in vec(any::<u8>(), 1..300), load_at in any::<Option<u8>>()) {
        let hints = Hints::new(Some("ch8"), None, load_at.map(|page| u16::from(page.min(0xFE)) << 8));
        let file = ProgramFile::read(&bytes, hints).unwrap();
        prop_assert_eq!((file.form, file.program.bytes()), (Form::Binary, &bytes[..]));
    }

    #[test]
    fn what_is_written_reads_back(
        bytes in vec(prop_oneof![any::<u8>(), 0x30..0x47u8], 1..80),
        kind in select(&[Kind::Chip8, Kind::Cdp1802][..]),
        address in 1..=0xFFB0u16,
    ) {
        let program = Program::at(kind, address, &bytes).unwrap();
        for text in [program.to_intel_hex(), program.to_listing()] {
            let file = ProgramFile::read(text.as_bytes(), Hints::new(None, Some(kind), None)).unwrap();
            prop_assert_eq!((&file.program, file.warnings), (&program, vec![]));
        }
    }

    #[test]
    fn any_program_reads_back_from_rows_of_any_shape(
        bytes in vec(prop_oneof![any::<u8>(), Just(0)], 1..80),
        cell_len in 1..=2usize,
        row_len in select(&[2usize, 4, 8, 16][..]),
        has_addresses in any::<bool>(),
    ) {
        let bytes = [&[0x6A, 0x02], &bytes[..]].concat();
        let cell = |cell: &[u8]| cell.iter().map(|byte| format!("{byte:02X}")).collect::<String>() + " ";
        let row = |(index, row): (usize, &[u8])| {
            let address = if has_addresses { format!("{:04X} ", 0x200 + index * row_len) } else { String::new() };
            address + &row.chunks(cell_len).map(cell).collect::<String>() + "\n"
        };
        let text: String = bytes.chunks(row_len).enumerate().map(row).collect();
        let file = read(&text).unwrap();
        prop_assert_eq!((file.program.bytes(), file.warnings), (&bytes[..], vec![]), "{}", text);
    }
}
