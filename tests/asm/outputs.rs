//! The symbol table and the listing.

use cosmac_vip::asm::Symbols;

use crate::assembly;

const SOURCE: &str = "SPEED = 3 / Screen = $F00 / DOWN = -1 / x = V1 / MACRO spin / .own: JP .own / ENDM \
    / main: CLS / .loop: spin / .end: / data: DB 1";

#[test]
fn a_symbol_file_reads_back_as_it_was() {
    let symbols = assembly(SOURCE).symbols().clone();
    let text = "0200 main\n0202 main.loop\n0204 main.end\n0204 data\nSPEED = 3\nScreen = $F00\nDOWN = -1\n";
    assert_eq!(symbols.to_string(), text);
    assert_eq!(text.parse(), Ok(symbols));
}

#[test]
fn symbols_are_found_by_name_and_by_address() {
    let symbols = assembly(SOURCE).symbols().clone();
    assert_eq!(
        ["MAIN.loop", "screen", "down", "x"].map(|it| symbols.address_of(it)),
        [Some(0x202), Some(0xF00), None, None]
    );
    assert_eq!([0x200, 0x201, 0x204].map(|it| symbols.label_at(it)), [Some("main"), None, Some("data")]);
    assert_eq!([0x1FF, 0x203].map(|it| symbols.label_before(it)), [None, Some(("main.loop", 1))]);
}

#[test]
fn a_symbol_file_may_be_typed_by_hand() {
    let symbols: Symbols = "; mine\n\n  $2a0\tdraw ; here\nn=0x10".parse().unwrap();
    assert_eq!(["draw", "n"].map(|name| symbols.address_of(name)), [Some(0x2A0), Some(16)]);
    for line in ["main", "10000 far", "0200 two words", "n = x", "= 1"] {
        assert_eq!(format!("\n{line}").parse::<Symbols>().unwrap_err().line, 2, "{line}");
    }
}

/// The CHIP-8 figures are those of Schümann's table, with fetch and decode.
#[test]
fn the_listing_shows_bytes_and_cycles() {
    let lines = "top: CLS ; wipe / SE V0, 1 / LD [I], V2 / LD B, V0 / DRW V0, V1, 5 / SYS top \
        / MACRO go to / LBR to / ENDM / go top / SEP R4 / DB \"hello\" / DS 100";
    let expected = r#"addr  bytes           cycles   line  source
                                     ; source
0200  00 E0             3118      1  top: CLS ; wipe
0202  30 01            78-82      2  SE V0, 1
0204  F2 55              128      3  LD [I], V2
0206  F0 33          152-456      4  LD B, V0
0208  D0 15            waits      5  DRW V0, V1, 5
020A  02 00              40+      6  SYS top
                                  7  MACRO go to
                                  8  LBR to
                                  9  ENDM
                                 10  go top
020C  C0 02 00             3      8+         LBR top
020F  D4                   2     11  SEP R4
0210  68 65 6C 6C                12  DB "hello"
0214  6F
0215  00 00 00 00                13  DS 100
      (100 bytes)
"#;
    assert_eq!(assembly(lines).listing(), expected);
}
