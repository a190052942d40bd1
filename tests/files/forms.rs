//! One small program, written down in every way that people do.

use cosmac_vip::program::{Form, Hints, Kind, Program, ProgramError, ProgramFile};

pub const CODE: [u8; 20] = [
    0x00, 0xE0, 0x6A, 0x0A, 0xA2, 0x0E, 0xDA, 0xB5, 0x8A, 0xB4, 0x70, 0x01, 0x12, 0x06, 0x41, 0x42, 0x31, 0x32, 0x3B,
    0x7C,
];

pub const INTEL_HEX: &str = ":1002000000E06A0AA20EDAB58AB470011206414211\n:0402100031323B7CD0\n:00000001FF\n";

const ADDRESSED: [&str; 17] = [
    "0200 00E0 6A0A A20E DAB5 8AB4 7001 1206 4142\n0210 3132 3B7C\n",
    "0200 00E0 6A0A A20E DAB5 8AB4 7001 1206 4142 3132 3B7C",
    "0200 00 E0 6A 0A A2 0E DA B5\n0208 8A B4 70 01 12 06 41 42\n0210 31 32 3B 7C\n",
    "200 00E0 6A0A A20E DAB5\n208 8AB4 7001 1206 4142\n210 3132 3B7C\n",
    "$0200: $00,$E0,$6A,$0A,$A2,$0E,$DA,$B5\n$0208: $8A,$B4,$70,$01,$12,$06,$41,$42,$31,$32,$3B,$7C\n",
    "0200- 00 E0 6A 0A A2 0E DA B5\n0208 - 8A B4 70 01 12 06 41 42\n0210:31 32 3B 7C\n",
    "!M0200 00E06A0AA20EDAB5\n!M0208 8AB4700112064142,\n31323B7C\n$P0000\n",
    "?M0200 14\n0200 00E0 6A0A A20E DAB5 8AB4 7001 1206 4142;\n0210 3132 3B7C\n",
    ":0200 00 E0 6A 0A A2 0E DA B5 8A B4 70 01 12 06 41 42\n:0210 31 32 3B 7C\n",
    "ORG 0200\n00E0 6A0A A20E DAB5 8AB4\n7001 1206 4142 3132 3B7C\n",
    "0200 00E0 6A0A A20E DAB5\n     8AB4 7001 1206 4142\n0210 3132 3B7C\n",
    "| Address | Code |\n|---|---|\n| 0200 | 00E0 6A0A A20E DAB5 |\n| 0208 | 8AB4 7001 1206 4142 3132 3B7C |\n",
    "0200;00E0;6A0A;A20E;DAB5\n0208;8AB4;7001;1206;4142\n0210;3132;3B7C\n",
    "0200  00 E0 6A 0A A2 0E DA B5 8A B4 70 01 12 06  ..j.......p...\n020E  41 42 31 32  AB12\n0212  3B 7C\n",
    "0210 3132 3B7C\n0200 00E0 6A0A A20E DAB5 8AB4 7001 1206 4142\n",
    "15 Puzzle\n1978\n2048 bytes are needed\n\n0200 00E0 6A0A A20E DAB5 // start\n12\n0208 Main loop\n\
        0208 8AB4 7001 1206 4142 (see text)\n/* 0210 FFFF\n*/ 0210 3132 3B7C .. data\nEnd of listing 1\n",
    "ADDR CODE REMARK\n0200 00E0 Erase\n0202 6A0A 10 lives\n0204 A20E FACE of the clock\n0206 DAB5 SHOW 5MI@VAVB\n\
        0208 8AB4 ADD VA, VB\n020A 7001 V0+1\n020C 1206 GO 0206\n020E 4142\n0210 3132\n0212 3B7C End of 0200\n",
];

const PLAIN: [&str; 9] = [
    "00E0 6A0A A20E DAB5\n8AB4 7001 1206 4142\n3132 3B7C\n",
    "00 E0 6A 0A A2 0E DA B5 8A B4 70 01 12 06 41 42 31 32 3B 7C",
    "00e06a0aa20edab58ab470011206\n414231323b7c\n",
    "00E06A0A A20EDAB5\n8AB47001 12064142\n31323B7C\n",
    "00E0\n6A0A\nA20E\nDAB5\n8AB4\n7001\n1206\n4142\n3132\n3B7C\n",
    "0x00 0xE0 0x6A 0x0A 0xA2 0x0E 0xDA 0xB5 0x8A 0xB4 0x70 0x01 0x12 0x06 0x41 0x42 0x31 0x32 0x3B 0x7C",
    "unsigned char a[] = {\n  0x00, 0xe0, 0x6a, 0x0a, 0xa2, 0x0e, 0xda, 0xb5, 0x8a, 0xb4, 0x70, 0x01,\n  \
        0x12, 0x06, 0x41, 0x42, 0x31, 0x32, 0x3b, 0x7c\n};\nunsigned int a_len = 20;\n",
    "rom = [0x00E0, 0x6A0A, 0xA20E, 0xDAB5, 0x8AB4, 0x7001, 0x1206, 0x4142, 0x3132, 0x3B7C]",
    "00E0  clear\n6A0A  10 lives\nA20E  I = 20E\nDAB5  draw\n8AB4  ADD VA, VB\n7001  V0 + 1\n1206  JP 0206\n4142\n3132\n3B7C\n",
];

/// As the tools printed them.
const DUMPS: [&str; 4] = [
    "00000000: 00e0 6a0a a20e dab5 8ab4 7001 1206 4142  ..j.......p...AB\n\
        00000010: 3132 3b7c                                12;|\n",
    "00000000: 00 e0 6a 0a a2 0e da  ..j....\n00000007: b5 8a b4 70 01 12 06  ...p...\n\
        0000000e: 41 42 31 32 3b 7c     AB12;|\n",
    "00000000  00 e0 6a 0a a2 0e da b5  8a b4 70 01 12 06 41 42  |..j.......p...AB|\n\
        00000010  31 32 3b 7c                                       |12;||\n00000014\n",
    "000000 00 e0 6a 0a a2 0e da b5 8a b4 70 01 12 06 41 42  >..j.......p...AB<\n\
        000010 31 32 3b 7c                                      >12;|<\n000014\n",
];

pub fn samples() -> impl Iterator<Item = (Form, &'static str)> {
    let forms: [(Form, &[&str]); 4] = [
        (Form::IntelHex, &[INTEL_HEX]),
        (Form::Listing, &ADDRESSED),
        (Form::PlainListing, &PLAIN),
        (Form::Dump, &DUMPS),
    ];
    forms.into_iter().flat_map(|(form, texts)| texts.iter().map(move |&text| (form, text)))
}

pub fn read(file: impl AsRef<[u8]>) -> Result<ProgramFile, ProgramError> {
    ProgramFile::read(file.as_ref(), Hints::default())
}

fn as_people_save_it(text: &str) -> Vec<Vec<u8>> {
    let utf16 = |unit: fn(u16) -> [u8; 2]| format!("\u{FEFF}{text}").encode_utf16().flat_map(unit).collect();
    let texts = [
        text.to_owned(),
        text.replace('\n', "\r\n"),
        text.replace('\n', "\r"),
        text.replace('\n', " \t\n\n"),
        text.replace(' ', "\u{A0}"),
        format!("\x1B[1;32m{}\x1B[0m", text.replace('\n', "\x1B[m\n")),
        text.replace('\n', "\r\n\0\0\0"),
        text.to_lowercase(),
        text.to_uppercase(),
        format!("\u{FEFF}{text}"),
        format!("Bouncing Face, by José (1978)\n=============\n\n# typed in 2024-03-12\n{text}\n; the end\n\x1A"),
        format!("; 顔が跳ねるプログラムです。雑誌から入力しました。\n{text}"),
    ];
    let others = [utf16(u16::to_le_bytes), utf16(u16::to_be_bytes), [b"; Jos\xE9\n", text.as_bytes()].concat()];
    texts.map(String::into_bytes).into_iter().chain(others).collect()
}

#[test]
fn every_form_gives_the_same_program_however_it_is_saved_and_named() {
    let (expected, mut wrong) = (Program::new(Kind::Chip8, &CODE).unwrap(), Vec::new());
    for (form, text) in samples() {
        for file in as_people_save_it(text) {
            let results = [None, Some("ch8"), Some("bin"), Some("hex")]
                .map(|extension| ProgramFile::read(&file, Hints::new(extension, None, None)));
            let is_right =
                |read: &ProgramFile| read.program == expected && read.form == form && read.warnings.is_empty();
            if let Some(result) = results.iter().find(|result| !result.as_ref().is_ok_and(is_right)) {
                wrong.push(format!("{:?}\n    {result:02X?}", String::from_utf8_lossy(&file)));
                break;
            }
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn tabs_serve_for_spaces() {
    for (_, text) in samples().filter(|(_, text)| !text.contains("lives")) {
        assert_eq!(read(text.replace(' ', "\t")).unwrap().program.bytes(), CODE, "{text}");
    }
}

#[test]
fn addresses_decide_the_kind_and_the_place() {
    let cases = [
        ("0000 7B 30 01", Kind::Cdp1802, 0),
        ("0200 6001 1202", Kind::Chip8, 0x200),
        ("0300 6001 1302", Kind::Chip8x, 0x300),
        ("0600: 00E0 6001 1604", Kind::Chip8, 0x600),
        ("0100: 7B 30 01", Kind::Cdp1802, 0x100),
        ("0200: F8 02 B3 F8 07 A3 D3 F8 10 B1 21 91 3A 0A 30 07", Kind::Cdp1802, 0x200),
        ("00000300: 6001 1302", Kind::Chip8x, 0x300),
    ];
    for (text, kind, address) in cases {
        for extension in ["ch8", "c8x", "bin"] {
            let program = Program::read(text.as_bytes(), Hints::new(Some(extension), None, None)).unwrap();
            assert_eq!((program.kind(), program.address()), (kind, address), "{text}");
        }
    }
}

#[test]
fn the_user_can_move_a_listing_that_was_numbered_from_zero() {
    for (kind, load_at) in [(Some(Kind::Chip8), None), (None, Some(0x200))] {
        let program = Program::read(b"0000: 00E0 1202", Hints::new(None, kind, load_at)).unwrap();
        assert_eq!((program.kind(), program.address()), (Kind::Chip8, 0x200));
    }
}

#[test]
fn opcodes_that_count_up_are_not_taken_for_addresses() {
    assert_eq!(read("6000 6100\n6002 6101\n").unwrap().program.bytes(), [0x60, 0, 0x61, 0, 0x60, 2, 0x61, 1]);
    assert_eq!(read("00E0 6100\n00EE 6101\n").unwrap().program.bytes(), [0, 0xE0, 0x61, 0, 0, 0xEE, 0x61, 1]);
}

#[test]
fn a_star_in_a_dump_repeats_the_line_before() {
    let row = "01 02 03 04 05 06 07 08  09 0a 0b 0c 0d 0e 0f 10  |................|";
    let program = read(format!("00000000  {row}\n*\n00000030\n")).unwrap().program;
    assert_eq!(program.bytes(), (1..=16).collect::<Vec<u8>>().repeat(3));
}

#[test]
fn a_gutter_that_looks_like_hex_is_not_read() {
    assert_eq!(read("00000000: 4142 3132                                AB12\n").unwrap().program.bytes(), b"AB12");
}

#[test]
fn gaps_survive_both_writers() {
    let program = read("01F2: D4\n0200: 00E0 1202\n").unwrap().program;
    let segments = [(0x1F2, &[0xD4][..]), (0x200, &[0x00, 0xE0, 0x12, 0x02])];
    assert_eq!((program.kind(), program.segments().collect::<Vec<_>>()), (Kind::Chip8, segments.to_vec()));
    assert_eq!(program.to_listing(), "01F2: D4\n0200: 00E0 1202\n");
    assert_eq!(read(program.to_intel_hex()).unwrap().program, program);
}

#[test]
fn intel_hex_is_written_as_objcopy_writes_it() {
    assert_eq!(Program::new(Kind::Chip8, &CODE).unwrap().to_intel_hex(), INTEL_HEX);
}

#[test]
fn other_files_are_named_for_what_they_are() {
    let cases: [(&[u8], &str); 5] = [
        (b"<!DOCTYPE html>\n<html><title>404 Not Found</title>\n</html>\n", "a web page"),
        (b"Read me\n\n1. Unpack the games.\n2. Run one of them.\n\n1978 was a good year.\n", "it is text"),
        (b": main\n  v0 := 1\n: face\n  0x80 0x80\n", "Octo source"),
        (b"\x89PNG\r\n\x1A\n\0\0\0\r", "PNG"),
        (b"PK\x03\x04\x14\0", "unpack it"),
    ];
    for (file, message) in cases {
        let error = Program::read(file, Hints::new(Some("ch8"), None, None)).unwrap_err();
        assert!(error.to_string().contains(message), "{error}");
    }
    let forced = Program::read(cases[0].0, Hints::new(None, Some(Kind::Cdp1802), None)).unwrap();
    assert_eq!(forced.bytes(), cases[0].0);
}

#[test]
fn short_code_that_happens_to_be_printable_is_still_a_binary() {
    for code in [&b"`AaB"[..], b"a\nb ", b"a\0b\0c\0d\0", b"a\nb\xFF", b"\xFF\xFE\x12\x00", b"\x60\x0A\0\0"] {
        assert_eq!(Program::read(code, Hints::new(Some("ch8"), None, None)).unwrap().bytes(), code);
    }
}
