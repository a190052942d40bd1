//! The corpus's listings, each a real person's file.

use cosmac_vip::program::{Kind, Program, ProgramError};

use crate::forms::read;
use crate::support::{corpus_program, read_data};

fn listing(name: &str) -> Vec<u8> {
    read_data(&format!("corpus/listings/{name}"))
}

#[test]
#[cfg_attr(not(has_data), ignore = "needs RCA's firmware and the corpus")]
fn a_listing_gives_the_same_program_as_its_binary_twin() {
    let twins = [
        ("driving-vip-color.hex", "raw1802/driving-vip-color.bin"),
        ("driving-vip.hex", "raw1802/driving-vip.bin"),
        ("game-16-tcnj-s-572-3.hex", "vip-chip8/game-16-tcnj-s-572-3.ch8"),
        ("space-intercept-tcnj-s-572-2-37.hex", "vip-chip8/space-intercept-tcnj-s-572-2-37.ch8"),
        ("gm2-blackjackii.txt", "hybrid/gm2-blackjackii.ch8"),
        ("gm2-dogfight.txt", "vip-chip8/gm2-dogfightinitialfull.ch8"),
        ("gm2-golf.txt", "vip-chip8/gm2-golfcorrected.ch8"),
        ("gm2-hiddennumber.txt", "vip-chip8/gm2-hiddennumbercorrected.ch8"),
        ("gm2-knockout.txt", "chip8x/gm2-knockout.ch8"),
        ("gm2-videoanimation.txt", "hybrid/gm2-videoanimation.ch8"),
    ];
    for (name, twin) in twins {
        let file = read(listing(name)).unwrap();
        assert_eq!(
            (file.program.bytes(), &file.warnings[..]),
            (&read_data(&format!("corpus/{twin}"))[..], &[][..]),
            "{name}"
        );
        assert_eq!(file.program, corpus_program(twin), "{name}");
    }
}

#[test]
#[cfg_attr(not(has_data), ignore = "needs RCA's firmware and the corpus")]
fn near_twins_differ_only_where_their_files_do() {
    let puzzle = corpus_program("listings/15-puzzle-roger-ivie-alt.hex");
    assert_eq!(puzzle.bytes(), [read_data("corpus/vip-chip8/15-puzzle-roger-ivie-alt.ch8"), vec![0; 8]].concat());

    let (typed, binary) = (corpus_program("listings/gm2-scramble.txt"), read_data("corpus/hybrid/gm2-scramble.ch8"));
    let differences: Vec<usize> = (0..binary.len()).filter(|&at| typed.bytes()[at] != binary[at]).collect();
    assert_eq!(differences, [0x4B0 - 0x200, 0x4F9 - 0x200]);
}

#[test]
#[cfg_attr(not(has_data), ignore = "needs RCA's firmware and the corpus")]
fn the_mistyped_address_in_craps_is_found_and_is_its_only_slip() {
    let text = String::from_utf8(listing("gm2-craps.txt")).unwrap();
    let Err(ProgramError::Slip(slip)) = read(&text) else { panic!("it loaded") };
    assert_eq!(
        slip.to_string(),
        "line 58, column 1: 0360-036F overlaps 0360-036F on line 24; the line before leads on to 0560"
    );
    let mended = read(text.replace("\n0360 0808", "\n0560 0808")).unwrap();
    assert_eq!(mended.program, corpus_program("hybrid/gm2-craps.ch8"));
}

#[test]
#[cfg_attr(not(has_data), ignore = "needs RCA's firmware and the corpus")]
fn the_rest_load_where_they_belong() {
    let cases = [
        ("bowling-gooitzen-van-der-wal.hex", Kind::Chip8, 0x200..0x6B0, 0),
        ("rocket-joseph-weisbecker-1978.hex", Kind::Chip8, 0x200..0x290, 0),
        ("wipe-off-tcnj-s-572-2.hex", Kind::Chip8, 0x200..0x300, 0),
        ("polka.ram", Kind::Cdp1802, 0..0x400, 0),
        ("tv2-cosmac-3x.hex", Kind::Cdp1802, 0..0x200, 4),
        ("tv4-checkered.hex", Kind::Cdp1802, 0..0x50, 0),
        ("tv5.hex", Kind::Cdp1802, 0..31, 0),
    ];
    for (name, kind, span, gaps) in cases {
        let program: Program = corpus_program(&format!("listings/{name}"));
        assert_eq!((program.kind(), program.span()), (kind, span), "{name}");
        assert_eq!(read(listing(name)).unwrap().warnings.len(), gaps, "{name}");
    }
}
