//! Sources that would never end, and noise.

use cosmac_vip::asm::{Assembler, MAX_SOURCE_BYTES, SourceFile, assemble};
use proptest::prelude::*;

use crate::support::assert_contains;
use crate::{error, with_files};

#[test]
fn recursion_is_refused() {
    let twice = "INCLUDE \"a\"\nINCLUDE \"a\"";
    for files in [&[("a", twice)][..], &[("a", "INCLUDE \"b\""), ("b", twice)], &[("a", "MACRO m\nm\nm\nENDM\nm")]] {
        let message = with_files(files).unwrap_err().to_string();
        assert_contains(&message, &["recursive"]);
        assert!(message.lines().count() < 10, "{message}");
    }
}

#[test]
fn a_source_that_grows_too_far_is_refused() {
    for lines in [
        "REPT 65536 / REPT 65536 / ENDR / ENDR",
        "REPT 65536 / ORG 0 / DS 65536 / ENDR",
        "MACRO m a / m a+a+a+a / ENDM / m 1",
        "MACRO m n / IF n / m n-1 / m n-1 / ENDIF / ENDM / m 40",
    ] {
        assert_contains(&error(lines).to_string(), &["expands too far", "500000 lines"]);
    }
}

#[test]
fn a_source_past_the_stated_size_is_refused() {
    let padded = |len: usize| format!("CLS ;{}", " ".repeat(len - 5));
    assert!(assemble(&padded(MAX_SOURCE_BYTES)).is_ok());
    assert_contains(&error(&padded(MAX_SOURCE_BYTES + 1)).to_string(), &["4 MB"]);
    let with_include = with_files(&[("a", "INCLUDE \"b\""), ("b", &padded(MAX_SOURCE_BYTES))]);
    assert_contains(&with_include.unwrap_err().to_string(), &["4 MB"]);
    assert_contains(&error(&"\n".repeat(500_001)).to_string(), &["500000 lines"]);
}

#[test]
fn an_address_that_depends_on_itself_is_refused() {
    assert_contains(&error("ORG 0 / DS 1 - end / end: SEQ").to_string(), &["`end` has not settled"]);
}

#[test]
fn a_deep_or_long_line_gives_a_short_message() {
    for line in [format!("DB {}1", "(".repeat(100_000)), format!("DB {}1", "-".repeat(100_000)), "x".repeat(100_000)] {
        assert!(error(&line).to_string().len() < 1000);
    }
}

const WORDS: &str = "\n \n \n \n a b .x m : : , , = ( ) [ ] $ % - * / << ~ 0 1 2 255 $FFFF 9223372036854775807 V0 R1 I K \
    \"s\" \" ' é LD ADD RET BR LBR OUT LDN DRW DB DW DS ORG ALIGN CPU 1802 chip8x IF IFDEF ELIF ELSE ENDIF MACRO ENDM \
    REPT ENDR END PIXELS ASSERT INCLUDE EQU HIGH";

proptest! {
    #![proptest_config(ProptestConfig::with_cases(2000))]

    #[test]
    fn no_words_make_it_panic(words in prop::collection::vec(prop::sample::select(WORDS.split(' ').collect::<Vec<_>>()), 0..40)) {
        let shown = assemble(&words.join(" ")).map_or_else(|error| error.to_string(), |assembly| assembly.listing());
        prop_assert!(shown.contains("source"));
    }

    #[test]
    fn no_bytes_make_it_panic_or_reach_the_terminal(bytes in prop::collection::vec(1..=255u8, 0..60)) {
        if let Err(error) = Assembler::new().assemble(SourceFile::new("noise", bytes)) {
            prop_assert!(error.to_string().chars().all(|it| !it.is_control() || it == '\n' || it == '\t'));
        }
    }
}
