//! A message that names the file and the cause, exit 2, and nothing lost.

use proptest::prelude::*;

use crate::support::{Home, assert_contains, expect_exit, seeded};
use crate::{ZERO, home_with};

#[test]
fn a_file_that_is_no_program_is_named_with_the_cause() {
    let home = Home::new();
    home.write("empty.ch8", []);
    home.write("huge.ch8", vec![0x12; 5 << 20]);
    home.write("folder.ch8/inside", [0]);
    home.write("long.ch8", [0x12; 3600]);
    for (file, cause) in [
        ("missing.ch8", "cannot read"),
        ("empty.ch8", "is empty"),
        ("huge.ch8", "too large"),
        ("folder.ch8", "is a folder"),
        ("long.ch8", "does not fit in RAM"),
    ] {
        for command in ["run --headless", "trace"] {
            let (out, error) = expect_exit(&mut home.vip(&format!("{command} {file}")), 2);
            assert_contains(&error, &[file, cause]);
            assert_eq!(out, "");
        }
    }
}

#[test]
fn a_bad_option_says_what_is_expected() {
    let home = home_with(&ZERO);
    for (option, hint) in [
        ("--ram 5K", "multiple of 4K"),
        ("--key 5:10", "K:FROM:TO"),
        ("--key 5:10:10", "never be down"),
        ("--key 2/5:1:2", "--board vp580"),
        ("--poke 200", "ADDR=BYTE"),
        ("--poke 8000=1", "no RAM"),
        ("--load-at 10000", "hex address"),
        ("--power-on warm", "random"),
        ("--speed 0", "free"),
        ("--volume 101", "0 to 100"),
        ("--theme blue", "amber"),
        ("--bind f13=1", "not a key"),
        ("--type 12G", "not a key"),
        ("--firmware rca", "vip firmware fetch"),
    ] {
        assert_contains(&expect_exit(&mut home.vip(&format!("run a.ch8 --headless {option}")), 2).1, &[hint]);
    }
}

#[test]
fn with_no_display_it_says_to_use_headless() {
    assert_contains(&expect_exit(&mut home_with(&ZERO).vip("a.ch8"), 2).1, &["--headless"]);
}

#[test]
fn no_output_may_replace_an_input_or_another_output() {
    let home = home_with(&ZERO);
    for options in ["--dump-ram a.ch8", "--save-state ./a.ch8", "--wav x --gif x", "--record x --screenshot x"] {
        assert_contains(&expect_exit(&mut home.vip(&format!("a.ch8 --headless {options}")), 2).1, &["overwritten"]);
    }
    assert_eq!(home.read("a.ch8").len(), 6);
    assert!(!home.path("x").exists());
}

#[test]
fn a_program_over_the_work_areas_runs_after_a_warning_that_says_which() {
    let home = Home::new();
    home.write("a.ch8", [0x12, 0x00].repeat((0xEF2 - 0x200) / 2));
    let (_, notices) = expect_exit(&mut home.vip("a.ch8 --headless --frames 5"), 0);
    assert_contains(&notices, &["overlaps the stack (0EA0-0ECF)", "(0EF0-0EFF)"]);
    assert!(!notices.contains("0F00-0FFF"), "{notices}");
}

#[test]
fn the_first_foreign_instruction_that_runs_gets_one_warning() {
    // The 00FF is skipped, and the 5012 runs again and again.
    let home = home_with(&[0x3000, 0x00FF, 0x6001, 0x5012, 0x1206]);
    for command in ["run --headless", "trace", "trace --level cpu"] {
        let (_, notices) = expect_exit(&mut home.vip(&format!("{command} a.ch8 --frames 4")), 0);
        assert_contains(&notices, &["a.ch8 ran 5012 at 0206", "XO-CHIP"]);
        assert_eq!(notices.matches("warning").count(), 1, "{notices}");
    }
}

#[test]
#[cfg_attr(not(has_data), ignore = "needs RCA's firmware and the corpus in VIP_TEST_DATA")]
fn a_super_chip_game_is_named_as_one_on_rcas_firmware() {
    let (home, program) = (Home::new(), crate::support::read_data("corpus/not-vip/supersquare.ch8"));
    home.write("supersquare.ch8", program);
    let (_, notices) = expect_exit(&mut home.vip_rca("supersquare.ch8 --headless --frames 60"), 0);
    assert_contains(&notices, &["ran 00FF at 0817", "SUPER-CHIP"]);
}

#[test]
fn no_program_panics_or_hangs_the_emulator() {
    let home = Home::new();
    let kinds = prop::sample::select(vec!["chip8", "1802", "image"]);
    proptest!(seeded(60), |(bytes in proptest::collection::vec(any::<u8>(), 1..3000), kind in kinds, seed: u32)| {
        home.write("a.bin", bytes);
        let options = format!("--as {kind} --power-on random:{seed} --board vp590,vp595 --screenshot a.png --wav a.wav");
        expect_exit(&mut home.vip(&format!("a.bin --headless --frames 30 {options}")), 0);
    });
}

#[test]
fn no_output_replaces_a_file_that_is_read_on_the_way() {
    let home = Home::new();
    let files = [
        ("top.asm", "INCLUDE \"part.asm\"\n"),
        ("part.asm", "l: JP l\n"),
        ("s.toml", "scale = 2\n"),
        ("a.sym", "0200 l\n"),
    ];
    files.iter().for_each(|(name, text)| _ = home.write(name, text));
    home.write("a.ch8", [0x12, 0x00]);
    for words in [
        "asm top.asm -o part.asm",
        "convert top.asm -o part.asm",
        "disasm top.asm -o part.asm",
        "top.asm --headless --dump-ram part.asm",
        "trace top.asm --frames 1 --record part.asm",
        "profile a.ch8 --frames 1 --svg a.sym",
        "a.ch8 --headless --settings s.toml --dump-ram s.toml",
    ] {
        assert_contains(&expect_exit(&mut home.vip(words), 2).1, &["would be overwritten"]);
        assert!(files.iter().all(|(name, text)| home.read(name) == text.as_bytes()), "{words}");
    }
}

#[test]
fn a_program_that_no_jump_can_reach_gets_a_warning() {
    let home = crate::home_with(&[0x1200]);
    for (address, is_warned) in [("201", true), ("202", false), ("FFE", false), ("1000", true)] {
        let (_, notices) =
            expect_exit(&mut home.vip(&format!("a.ch8 --headless --frames 1 --ram 8K --load-at {address}")), 0);
        assert_eq!(notices.contains("no jump from 0200"), is_warned, "{notices}");
    }
}
