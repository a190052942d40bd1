//! A typing slip gets its line and column, and is never skipped silently.

use cosmac_vip::program::{Form, ProgramError};

use crate::forms::{CODE, INTEL_HEX, read, samples};

#[test]
fn each_slip_is_an_error_at_its_place() {
    let cases = [
        ("0200 00E0 6AOA\n0204 1204", 1, 13, "is it meant to be the digit 0?"),
        ("Title\n\n0200 00E0 6A0A\n0204 12O4", 4, 8, "'O'"),
        ("0200 00E0 6A0A\nO2O4 1204", 2, 1, "'O'"),
        ("O200 00E0 6A0A\n0204 1204", 1, 1, "'O'"),
        ("0200 00E0 6A0\n0204 1204", 1, 11, "odd number of digits"),
        ("0200 00E0 6A0A 1\n0204 1204", 1, 16, "odd number of digits"),
        ("0200 00E0 XXXX\n0204 1204", 1, 11, "'X'"),
        ("0200 ???? 6A0A\n0204 1204", 1, 6, "'?'"),
        ("0200 A2 1E DO 15", 1, 13, "'O'"),
        ("0200 00E0 6A0A\n0202 1204", 2, 1, "overlaps 0200-0203 on line 1; the line before leads on to 0204"),
        ("0200 00E0 6A0A\n0200 00E0 6A0A", 2, 1, "overlaps"),
        ("0200 00E0 6A0A\n02040 1204\n0206 1206 0000\n020A 0000", 2, 1, "too many digits"),
        ("0200 00E0 clear\n0202 6A0A lives\n0204 12O4 stop", 3, 8, "'O'"),
        ("0200 START 6008\n0202 6105\n0204 LOOP 8016\n0206 1204", 1, 6, "'S'"),
        ("FFFE: 00E0 6A0A", 1, 1, "past FFFF"),
        ("00E0 6A0A\nOOEE", 2, 1, "'O'"),
        ("00E0 6G0A 1204", 1, 7, "'G'"),
        ("00E0 ZZ 1204", 1, 6, "'Z'"),
        ("00 E0\nZZ 0A 12 04", 2, 1, "'Z'"),
        ("0x00 0xEO", 1, 9, "'O'"),
        ("0x00 0xE 0x12", 1, 6, "odd"),
        ("\t!M0000 F800B3F", 1, 9, "odd"),
        (":0000 E8 F8 5O\n:0003 A8", 1, 14, "'O'"),
        ("00000000: 00e0 6aOa  ..j.", 1, 18, "'O'"),
        ("00000000: 00e0  ..\n00000004: 6a0a  j.", 2, 1, "leads on to 0002"),
        ("0000000 e000 0a6a\n0000004", 1, 9, "hexdump -C"),
        ("00000000  00 00  |..|\n*\n", 2, 1, "cut short"),
        (&INTEL_HEX.replace("7CD0", "7CD1"), 2, 18, "the checksum is D1, but the record's bytes give D0"),
        (&INTEL_HEX.replace(":0402", ":O402"), 2, 2, "'O'"),
        (&INTEL_HEX.replace("3B7C", "3B7"), 2, 19, "17 digits"),
        (&INTEL_HEX.replace(":0402", "0402"), 2, 1, "colon"),
        (&format!(":0402100031323B7CD0\n{INTEL_HEX}"), 3, 4, "overlaps"),
        (&format!(":020000040001F9\n{INTEL_HEX}"), 2, 4, "past FFFF"),
    ];
    let is_wrong = |(text, line, column, message): &&(&str, usize, usize, &str)| {
        !matches!(read(text), Err(ProgramError::Slip(slip))
            if (slip.line(), slip.column()) == (*line, *column) && slip.to_string().contains(message))
    };
    let wrong: Vec<String> =
        cases.iter().filter(is_wrong).map(|case| format!("{case:?}: {:?}", read(case.0))).collect();
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn what_may_be_a_slip_loads_with_a_warning() {
    let cases = [
        ("0200 00E0 6A0A\n0204 1204\n0208 0000 0000", 3, "no line fills 0206-0207"),
        ("15 Puzzle\n00E0 6A0A\n1204 0000", 1, "\"15\" is read as a remark"),
        ("60 08 61 05 A2 lO\nD0 15 12 08 F0 90", 1, "\"lO\" is read as a remark"),
        ("0200 60 08 61 05\n0204 80 16 12 OG", 2, "\"OG\" is read as a remark"),
        ("0200 6008 6105\n0204 8016 EXAl", 2, "\"EXAl\" is read as a remark"),
        ("6008 6105\nA20A DOLS\n1208 F090", 2, "\"DOLS\" is read as a remark"),
        ("6E05 6500\n6040 F015 F0;7 3000", 2, "may be a mistyped digit"),
        ("6E05 6500\n;2F6 6000\n6040 F015", 2, "may be a mistyped digit"),
        ("0200 6008 6105\n0204 6008 6105 0208 8016 1200", 2, "\"0208\" is loaded as code"),
        ("start: 6008\n6105\n8016\n1204", 1, "\"start:\" is read as a remark"),
        ("00E0\nXXXX\n1204", 2, "\"XXXX\" is read as a remark"),
        ("0200 00E0 6A0A\n0204 7001 7001\n1204", 3, "an address with no bytes"),
        ("00000000: 4241 3231  AB12", 1, "the hex is what counts"),
        (&INTEL_HEX.replace(":00000001FF", ""), 2, "cut short"),
        (&INTEL_HEX.replace(":0402", ";0402"), 2, "it is a comment"),
        (&format!("{INTEL_HEX}:010300007B81\n:00000001FF"), 4, "after its end record"),
    ];
    for (text, line, message) in cases {
        let warnings = read(text).unwrap().warnings;
        assert!(
            matches!(&warnings[..], [only] if only.line() == line && only.to_string().contains(message)),
            "{text}: {warnings:?}"
        );
    }
}

#[test]
fn labels_and_remarks_that_spell_hex_are_not_loaded() {
    for text in [
        "0200 START: 6008 V0=8\n0202 6105 V1=5\n0204 LOOP: 8016\n0206 1204",
        "START: 0200 6008\n0202 6105\nLOOP: 0204 8016\n0206 1204",
        "START: 0200: 60 08\n       0202: 61 05 80 16\nEND:   0206: 12 04",
        "6008\n6105\nloop: 8016\n1204",
        "0200  6008  V0=8\n0202  6105  Add one\n0204  8016  loop\n0206  1204  Face",
    ] {
        let file = read(text).unwrap();
        let loaded = (file.program.address(), file.program.bytes(), &file.warnings[..]);
        assert_eq!(loaded, (0x200, &[0x60, 0x08, 0x61, 0x05, 0x80, 0x16, 0x12, 0x04][..], &[][..]), "{text}");
    }
}

#[test]
fn text_that_is_taken_for_a_program_by_mistake_is_refused() {
    let symbols = "0200 main\n0208 main.loop\n020E face\n0212 invert\n";
    for text in ["404: Not Found", "<!DOCTYPE html><html></html>", "vip-replay 1\n", symbols] {
        assert!(read(text).is_err(), "{text}");
    }
}

/// Each digit of each form in turn is mistyped, lost or doubled.
#[test]
fn no_single_slip_changes_a_program_in_silence() {
    let mut silent = Vec::new();
    for (form, text) in samples() {
        for (at, digit) in text.char_indices().filter(|(_, digit)| digit.is_ascii_hexdigit()) {
            for typed in ["O", "l", "G", "?", "", &format!("{digit}{digit}")] {
                let slipped = format!("{}{typed}{}", &text[..at], &text[at + 1..]);
                let Ok(file) = read(&slipped) else { continue };
                let is_same = file.program.bytes() == CODE && file.form != Form::Binary;
                silent.extend(
                    (!is_same && file.warnings.is_empty()).then(|| format!("{form} {typed:?} at {at}: {slipped:?}")),
                );
            }
        }
    }
    assert!(silent.is_empty(), "{}", silent.join("\n"));
}
