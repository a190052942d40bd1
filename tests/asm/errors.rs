//! Each mistake is found at its place, and its message gives the cause.

use crate::{error, with_files};

#[test]
fn an_error_shows_file_line_column_and_source() {
    let files = [("game.asm", "\tCLS\n\tINCLUDE \"part.asm\"\n"), ("part.asm", "; é\né:\tJP nowhere ; oh")];
    let expected = "\
part.asm:2:7: `nowhere` is not defined
    2 | é:\tJP nowhere ; oh
      |   \t   ^
      = in the `INCLUDE` at game.asm:2";
    assert_eq!(with_files(&files).unwrap_err().to_string(), expected);
}

#[test]
fn each_mistake_has_its_own_message() {
    for (lines, line, column, message) in [
        (
            "ORG $1FE / BNZ next / next: SEQ",
            2,
            5,
            "short branch leaves its page: it can reach 0100 to 01FF, but not 0200",
        ),
        ("back: SEQ / ORG $FF / BR back", 3, 4, "short branch leaves its page"),
        ("LDN R0", 1, 5, "no `LDN R0`"),
        ("OUT 0", 1, 5, "a port is 1 to 7"),
        ("GLO 16", 1, 5, "R0 to RF"),
        ("LDI R3", 1, 5, "not a register"),
        ("LDI", 1, 1, "write `LDI byte`"),
        ("LD V0, 256", 1, 8, "256 ($100) is out of range"),
        ("LD V0, FF", 1, 8, "a hex number is written `$FF`"),
        ("LD V0, V1 + 1", 1, 11, "V register"),
        ("LD VG, 1", 1, 4, "`VG` is not defined"),
        ("k = 1 / LD V0, k", 2, 8, "rename yours"),
        ("JP $1000", 1, 4, "0 to 4095"),
        ("JP V1, 0", 1, 1, "`JP nnn` or `JP V0, nnn`"),
        ("DRW V0, V1, 16", 1, 13, "0 to 15"),
        ("SCD 1", 1, 1, "SUPER-CHIP"),
        ("CPU chip8x / JP V0, 0", 2, 1, "CHIP-8X has no"),
        ("BGC / JP V0, 0", 2, 1, "CHIP-8X has no"),
        ("CPU 1802 / CLS", 2, 1, "put `CPU chip8` before it"),
        ("CPU z80", 1, 1, "`CPU 1802`"),
        ("CLS / SEP R4 / which: RET", 3, 8, "say which"),
        ("loop CLS", 1, 1, "a label needs a colon"),
        ("a: CLS / A: CLS", 2, 1, "defined already, as `a` at source:1"),
        ("va: CLS", 1, 1, "is a register"),
        ("1: CLS", 1, 1, "a name starts with"),
        ("a: / .x: / b: JP .x", 3, 7, "not defined under `b`"),
        ("a = b / b = a / CLS", 1, 5, "depends on itself"),
        ("DB 1,, 2", 1, 6, "operand is missing"),
        ("DB 1 2", 1, 6, "expected an operator or a comma"),
        ("DB 1 +", 1, 6, "expected a value"),
        ("DB (1", 1, 4, "not closed"),
        ("DB 1/0", 1, 5, "division by zero"),
        ("DB 1 << 62 << 2", 1, 12, "out of range"),
        ("DB 12A", 1, 4, "not a number"),
        ("DB 99999999999999999999", 1, 4, "not a number"),
        ("DB \"open", 1, 4, "not closed"),
        ("DB \"é\"", 1, 4, "ASCII"),
        ("DB “a”", 1, 4, "expected a value"),
        ("PIXELS \"#x\"", 1, 8, "lit pixel"),
        ("DW 1 / ORG $201 / DB 2", 3, 1, "overlaps what is already at 0201"),
        ("ORG $FFFF / DW 1", 2, 1, "past FFFF"),
        ("ALIGN 0", 1, 7, "out of range"),
        ("ASSERT $ < 2, \"too far\" / CLS", 1, 8, "too far"),
        ("ERROR \"no\"", 1, 1, "no"),
        ("IF 1 / CLS", 1, 1, "no ENDIF"),
        ("CLS / ELSE", 2, 1, "no IF"),
        ("IF 1 / ELSE / ELSE / ENDIF", 3, 1, "after the ELSE"),
        ("MACRO m / CLS", 1, 1, "no ENDM"),
        ("MACRO cls / ENDM", 1, 7, "already"),
        ("MACRO m a / ENDM / m", 3, 1, "takes 1 argument, not 0"),
        ("MACRO m a / LDI a / ENDM / m 300", 4, 3, "out of range"),
        ("INCLUDE \"gone\"", 1, 9, "no file gone"),
        ("; only a comment", 1, 1, "nothing to assemble"),
        ("\u{1}\0\u{2}", 1, 1, "binary file"),
    ] {
        let error = error(lines);
        let first = &error.diagnostics()[0];
        assert!(first.message().contains(message), "{error}");
        assert_eq!((first.line(), first.column()), (line, column), "{error}");
    }
}

#[test]
fn one_run_reports_many_errors_and_no_false_ones() {
    let error = error("ORG $FA / top: LDI gone / LDI 999 / BR top / XYZ");
    assert_eq!(error.diagnostics().iter().map(|it| it.line()).collect::<Vec<_>>(), [2, 3, 5]);
    assert!(crate::error(&"XYZ\n".repeat(25)).to_string().ends_with("and 5 more"));
}
