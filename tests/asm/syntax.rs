//! Everything but the instructions.

use cosmac_vip::asm::{Assembler, SourceFile};

use crate::{assert_assembles, with_files};

#[test]
fn numbers() {
    assert_assembles(&[
        ("DB 31, $1F, 0x1f, #1F, 1FH, 01fh, %11111, 0b1_1111, 031", "1F1F1F 1F1F1F 1F1F1F"),
        ("DB 0BH, 0B1H, 'A', 'a' + 1, -128, 255", "0B B1 41 62 80 FF"),
        ("ORG $1234 / DW $, *, $ + 1, -1", "1234 1234 1235 FFFF"),
    ]);
}

#[test]
fn expressions() {
    assert_assembles(&[
        ("DB 1+2*3, (1+2)*3, 7-2-1, 16/4/2, 7%4, 7 % %11, --1", "07 09 04 02 03 01 01"),
        ("DB 1<<2+1, $F0>>4, 6&3|8, 6^3, ~1&$FF, !0, !5", "08 0F 0A 05 FE 01 00"),
        ("DB 1<2, 2<=1, 2>1, 1>=1, 6&3==2, 1!=1, 1&&0, 0||2&&3", "01 00 01 01 01 00 00 01"),
        ("DB HIGH $1234, LOW($1234) + 1, A.1($ABCD), a.0($ABCD)", "12 35 AB CD"),
        ("DB R2 << 4 | R3", "23"),
    ]);
}

#[test]
fn labels_and_constants() {
    assert_assembles(&[
        ("JP later / later: JP LATER", "1202 1202"),
        ("one: JP .x / .x: JP two.x / two: JP .x / .x: JP one.x", "1202 1206 1206 1202"),
        ("DB a / a = b + 1 / b EQU c * 2 / c: EQU 3", "07"),
        ("LD x, y / x = V3 / y = VA / pc = R5 / INC pc", "83A0 15"),
        ("R0 EQU 0 / R10 EQU 10 / GLO R10", "8A"),
        ("größe: DW Größe", "0200"),
        ("DS end - table / table: DB 1, 2 / end:", "0000 0102"),
    ]);
}

#[test]
fn a_long_chain_of_constants_may_be_defined_backwards() {
    let chain: String = (0..100).map(|n| format!("c{n} = c{} + 1 / ", n + 1)).collect();
    assert_assembles(&[(&format!("DB c0 / {chain}c100 = 0"), "64")]);
}

#[test]
fn data_and_placement() {
    assert_assembles(&[
        (r#"DB "a;b,", 'c', "\"\\\n\x7F\0" ; a comment"#, "613B622C 63 225C0A7F00"),
        ("DB 1 / ALIGN 4, $EE / ALIGN 4 / DS 2 / DS 1, 7", "01EEEEEE 0000 07"),
        ("DB 1 / page: ALIGN 2 / DW page / there: ORG $206 / DW there", "0100 0202 0000 0206"),
        ("ORG 2 / DB 2 / ORG 0 / DB 1", "010002"),
        ("PIXELS '#..#', '########.#'", "90 FF40"),
        (".org 0 / .byte 1 / .word 2 / END / not assembled", "01 0002"),
    ]);
}

#[test]
fn conditionals() {
    assert_assembles(&[
        ("IF 1 / DB 1 / ELSE / DB 2 / ENDIF", "01"),
        ("IF 0 / DB 1 / ELIF 1 / DB 2 / ELIF 1 / DB 3 / ELSE / DB 4 / ENDIF", "02"),
        ("IF 0 / IF 1 / DB 1 / ELSE / DB 2 / ENDIF / ?? \" / ELSE / DB 3 / ENDIF", "03"),
        ("IFNDEF n / n = 5 / ENDIF / IFDEF n / DB n / ENDIF / IFDEF later / DB 9 / ENDIF / later:", "05"),
        ("IF HIGH far == HIGH $ / BR far / ELSE / LBR far / ENDIF / far: SEQ", "3002 7B"),
    ]);
}

#[test]
fn macros_and_repeats() {
    assert_assembles(&[
        ("MACRO double n / DB n * 2 / ENDM / DOUBLE 1 + 2", "06"),
        ("copy MACRO to, from / LD to, from / ENDM / copy V1, V2 / copy [I], V3 / copy V4, DT", "8120 F355 F407"),
        ("MACRO spin / .x: JP .x / ENDM / a: spin / spin / .x: JP .x", "1200 1202 1204"),
        ("MACRO go to / .x: JP to / ENDM / a: go .x / .x: CLS", "1202 00E0"),
        ("MACRO over / JP .end / CLS / .end: ENDM / over", "1204 00E0"),
        ("MACRO named name / name: DB 1 / ENDM / named it / DW it", "01 0200"),
        ("MACRO count n / IF n / DB n / count n - 1 / ENDIF / ENDM / count 3", "030201"),
        ("REPT 2, y / REPT 3, x / .n = y * 16 + x / DB .n / ENDR / ENDR / REPT 0 / DB 9 / ENDR", "000102 101112"),
    ]);
}

#[test]
fn includes() {
    let files = [
        ("main", "INCLUDE \"once\"\nINCLUDE 'once'\nuse\nINCBIN \"bytes\""),
        ("once", "IFNDEF use\nMACRO use\nDB 1\nENDM\nINCLUDE \"once\"\nENDIF\nEND\nDB 9"),
        ("bytes", "\0\r\n"),
    ];
    assert_eq!(with_files(&files).unwrap().program().bytes(), [1, 0, 13, 10]);
}

#[test]
fn constants_from_outside() {
    let source = SourceFile::new("a", "IFNDEF Speed\nspeed = 1\nENDIF\nDB speed");
    assert_eq!(Assembler::new().define("SPEED", 7).assemble(source).unwrap().program().bytes(), [7]);
}

#[test]
fn every_way_of_saving_gives_the_same_bytes() {
    let text = "Start:\tld\tv0,\t$1f\t; é\n\n\u{A0}\tJP START\n\tDb \"Az\"";
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    let (dos, marked) = (text.replace('\n', "\r\n"), format!("\u{FEFF}{text}"));
    let files = [
        text.into(),
        text.replace('\n', "\r").into(),
        format!("{dos}\r\n\x1A").into(),
        text.chars().map(|character| character as u8).collect(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(&dos, u16::to_le_bytes),
        marked.into(),
    ];
    for file in files {
        let assembly = Assembler::new().assemble(SourceFile::new("a", file)).unwrap();
        assert_eq!(assembly.program().bytes(), b"\x60\x1F\x12\x00Az");
    }
}

#[test]
fn rcas_comments_and_a_binary_suffix_are_read() {
    let assembly = cosmac_vip::asm::assemble("..A title\n LDI 11110000B .. high\n LDI 0BH\n").unwrap();
    assert_eq!(assembly.program().bytes(), [0xF8, 0xF0, 0xF8, 0x0B]);
}

#[test]
fn chip8_that_runs_on_into_1802_code_gets_a_warning() {
    let warned =
        |text| cosmac_vip::asm::assemble(text).unwrap().warnings().iter().map(|it| it.line()).collect::<Vec<_>>();
    assert_eq!(warned("SKP V1\nNOP\nJP $200\n"), [2]);
    assert!(warned("CALL $200\nroutine: NOP\nSEP R4\n").is_empty());
}
