//! What the disassembler finds, and that its output always reassembles.

use cosmac_vip::asm::{Disassembly, assemble};
use cosmac_vip::program::{Kind, Program};
use proptest::prelude::*;

use crate::assembly;
use crate::support::{assert_contains, corpus_program, corpus_table};

const KINDS: [Kind; 4] = [Kind::Chip8, Kind::Chip8x, Kind::Cdp1802, Kind::Image];

/// It gives one address twice, so it does not load.
const MISPRINTED: &str = "listings/gm2-craps.txt";

#[track_caller]
fn reassembled(program: &Program) -> String {
    let source = Disassembly::of(program).to_string();
    let again = assemble(&source).unwrap_or_else(|error| panic!("{error}"));
    assert_eq!((again.program().address(), again.program().bytes()), (program.address(), program.bytes()));
    source
}

/// The disassembly of some lines, in the form that they are given in.
fn without_comments(lines: &str) -> String {
    let source = reassembled(assembly(lines).program());
    let lines = source.lines().map(|line| line.split(';').next().unwrap().trim()).filter(|line| !line.is_empty());
    lines.collect::<Vec<_>>().join(" / ")
}

#[test]
fn it_follows_jumps_calls_skips_and_machine_code() {
    let source = "CPU chip8 / ORG $0200 / start: / CALL sub_020A / SE V0, $01 / JP start / at_0206: / JP at_0206 \
        / DB $60, $01 / sub_020A: / SYS code_020F / RET / DB $7B \
        / code_020F: / CPU 1802 / B3 code_020F / SEP R4 / DB $7A";
    assert_eq!(without_comments(source), source);
}

#[test]
fn it_follows_a_table_of_jumps() {
    let source = "CPU chip8 / ORG $0200 / start: / JP V0, table_0202 / table_0202: / JP start / JP at_0208 \
        / DB $61, $61 / at_0208: / RET";
    assert_eq!(without_comments(source), source);
}

#[test]
fn it_follows_sep_the_interrupt_and_bytes_in_line() {
    let source = "CPU 1802 / ORG $0000 / start: / DIS / DB $00 / GHI R0 / PHI R1 / PHI R3 / LDI $13 / PLO R1 \
        / LDI $0D / PLO R3 / SEP R3 / DB $FF / sub_000D: / SEX R3 / OUT 2 / DB $C0 / INP 1 / at_0011: / BR at_0011 \
        / interrupt_0013: / SAV / RET / DB $C4";
    assert_eq!(without_comments(source), source);
}

#[test]
fn it_follows_rcas_standard_call() {
    let source = "GHI R0 / PHI R3 / LDI main / PLO R3 / SEP R3 / main: SEP R4 / DW sub / BR main / sub: SEQ / SEP R5 \
        / LDA R6 / PHI R3 / LDA R6 / PLO R3";
    assert_contains(
        &without_comments(source),
        &["SEP R4 / DW sub_000B / BR sub_0006 / sub_000B: / SEQ / SEP R5 / DB $46"],
    );
}

#[test]
fn a_label_inside_an_instruction_is_a_constant() {
    assert_contains(&without_comments("LD I, $203 / LD V0, 0"), &["LD I, data_0203 / data_0203 = $ + 1 / LD V0, $00"]);
}

#[test]
fn sprites_show_as_pixels_and_variables_do_not() {
    let lines = "LD I, ship / DRW V0, V0, 2 / LD I, sheet / ADD I, V1 / DRW V0, V0, 1 / LD I, saved / LD [I], V1 / RET \
        / ship: DB $18, $FF, $AA / sheet: DB $81, $42 / saved: DB 1, 2";
    let source = reassembled(assembly(lines).program());
    let pictures: Vec<&str> =
        source.split_whitespace().filter(|word| word.chars().all(|it| ".#".contains(it))).collect();
    assert_eq!(pictures, ["...##...", "########", "#......#", ".#....#."]);
}

#[test]
fn a_foreign_opcode_is_named() {
    assert_contains(
        &reassembled(assembly("DW $00FF, $F130 / CLS").program()),
        &["HIGH in SUPER-CHIP", "LD HF, V1", "CLS"],
    );
}

#[test]
fn every_chip8_opcode_reassembles() {
    for kind in [Kind::Chip8, Kind::Chip8x] {
        for words in (0..=0xFFFF).collect::<Vec<u16>>().chunks(0x4000) {
            let bytes: Vec<u8> = words.iter().flat_map(|word| word.to_be_bytes()).collect();
            let program = Program::new(kind, &bytes).unwrap();
            let mut disassembly = Disassembly::of(&program);
            program.span().step_by(2).for_each(|address| disassembly.follow_chip8(address as u16));
            assert_eq!(assemble(&disassembly.to_string()).unwrap().program(), &program);
        }
    }
}

#[test]
#[cfg_attr(not(has_data), ignore = "needs RCA's firmware and the corpus")]
fn every_corpus_program_reassembles() {
    let is_program = |row: &Vec<String>| !["doc", "screenshot"].contains(&row[1].as_str()) && row[0] != MISPRINTED;
    let exercisers = (1..=16).map(|n| format!("exerciser/{n:02}.bin"));
    let paths: Vec<String> =
        corpus_table("INDEX.tsv").into_iter().filter(is_program).map(|row| row[0].clone()).chain(exercisers).collect();
    assert!(paths.len() > 190);
    for path in paths {
        println!("{path}");
        reassembled(&corpus_program(&path));
    }
}

#[test]
fn all_64k_of_one_byte_instructions_reassemble() {
    reassembled(&Program::new(Kind::Cdp1802, &[0xC4; 0x1_0000]).unwrap());
}

/// Where programs load, and the top of memory.
fn address(len: usize) -> impl Strategy<Value = u16> {
    prop::sample::select(vec![0, 0xFF, 0x200, 0x300, 0xF80, (0x1_0000 - len) as u16])
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(500))]

    /// Random code soon jumps away, so it is also followed from random places.
    #[test]
    fn random_bytes_reassemble(
        (bytes, address) in prop::collection::vec(any::<u8>(), 1..1500).prop_flat_map(|it| (Just(it.clone()), address(it.len()))),
        kind in prop::sample::select(&KINDS[..]),
        entries in prop::collection::vec(any::<(u16, bool)>(), 0..60),
    ) {
        let program = Program::at(kind, address, &bytes).unwrap();
        reassembled(&program);
        let mut disassembly = Disassembly::of(&program);
        for (offset, is_chip8) in entries {
            let entry = address + offset % bytes.len() as u16;
            if is_chip8 { disassembly.follow_chip8(entry) } else { disassembly.follow_1802(entry) }
        }
        let again = assemble(&disassembly.to_string())?;
        prop_assert_eq!(again.program().bytes(), &bytes);
    }
}
