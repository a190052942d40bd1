//! `vip asm`, `vip disasm` and `vip run game.asm`.

use crate::support::{Home, assert_contains, expect_exit};

const GAME: &str = "main: LD I, dot\nDRW V0, V0, 1\n.stay: JP .stay\ndot: PIXELS \"#.#\"\n";
const BYTES: [u8; 7] = [0xA2, 0x06, 0xD0, 0x01, 0x12, 0x04, 0xA0];

fn home() -> Home {
    let home = Home::new();
    home.write("game.asm", GAME);
    home
}

#[test]
fn it_writes_a_binary_symbols_and_a_listing() {
    let home = home();
    let (out, notice) = expect_exit(&mut home.vip("asm game.asm -o game.ch8 --symbols game.sym --listing -"), 0);
    assert_eq!(home.read("game.ch8"), BYTES);
    assert_eq!(home.read("game.sym"), b"0200 main\n0204 main.stay\n0206 dot\n");
    assert_contains(&out, &["0200  A2 06               80      1  main: LD I, dot"]);
    assert_contains(&notice, &["7 bytes at 0200-0206"]);
}

#[test]
fn it_writes_intel_hex_by_the_extension_or_when_asked() {
    let (home, expected) = (home(), ":07020000A206D0011204A0C8\n:00000001FF\n");
    expect_exit(&mut home.vip("asm game.asm -o game.HEX"), 0);
    assert_eq!(home.read("game.HEX"), expected.as_bytes());
    assert_eq!(expect_exit(home.vip("asm - -o - --format ihex").write_stdin(GAME), 0).0, expected);
}

#[test]
fn a_gap_stays_a_gap() {
    let (home, expected) = (Home::new(), ":0202000000E01C\n:0103000007F5\n:00000001FF\n");
    home.write("gap.asm", "CLS\nORG $300\nDB 7");
    expect_exit(&mut home.vip("asm gap.asm -o gap.hex"), 0);
    assert_eq!(home.read("gap.hex"), expected.as_bytes());
    expect_exit(&mut home.vip("disasm gap.hex -o again.asm"), 0);
    assert_eq!(expect_exit(&mut home.vip("asm again.asm -o - --format ihex"), 0).0, expected);
}

#[test]
fn run_takes_source() {
    let (screen, _) = expect_exit(&mut home().vip("run game.asm --headless --frames 5 --screenshot -"), 0);
    assert!(screen.starts_with("#.#..."), "{screen}");
}

#[test]
fn an_include_is_found_beside_the_file_that_names_it() {
    let home = Home::new();
    home.write("src/main.asm", "INCLUDE \"lib\\a.asm\"\nDB level");
    home.write("src/lib/a.asm", "INCLUDE \"empty.asm\"\nINCBIN \"../b.bin\"");
    home.write("src/lib/empty.asm", "");
    home.write("src/b.bin", [1, 2]);
    expect_exit(&mut home.vip("asm src/main.asm -o out -D LEVEL=0x10"), 0);
    assert_eq!(home.read("out"), [1, 2, 16]);
}

#[test]
fn a_failure_leaves_every_file_as_it_was() {
    let home = home();
    home.write("old.ch8", "old");
    home.write("bad.asm", "CLS\n  JP nowhere");
    home.write("outer.asm", "INCLUDE \"game.asm\"");
    home.write("loop.asm", "INCLUDE \"./loop.asm\"");
    home.write("folder.asm", "INCLUDE \".\"");
    home.write("large.asm", vec![b' '; (4 << 20) + 1]);
    for (words, message) in [
        ("asm bad.asm -o old.ch8", "bad.asm:2:6: `nowhere` is not defined"),
        ("run bad.asm --headless", "bad.asm:2:6: `nowhere` is not defined"),
        ("asm loop.asm -o old.ch8", "recursive"),
        ("asm folder.asm -o old.ch8", "not a plain file"),
        ("asm large.asm -o old.ch8", "4 MB"),
        ("asm gone.asm -o old.ch8", "cannot read gone.asm"),
        ("asm game.asm -o old.ch8 --listing no/such/folder", "cannot write"),
        ("asm game.asm -o old.ch8 -D 1=2", "NAME"),
        ("asm game.asm -o game.asm", "overwritten"),
        ("asm outer.asm -o game.asm", "overwritten"),
        ("disasm old.ch8 -o old.ch8", "overwritten"),
        ("disasm old.ch8 --1802-at 900", "0900 is not in old.ch8"),
    ] {
        assert_contains(&expect_exit(&mut home.vip(words), 2).1, &[message]);
        assert_eq!((home.read("old.ch8"), home.read("game.asm")), (b"old".to_vec(), GAME.into()), "{words}");
    }
}

#[test]
fn disasm_and_asm_give_the_file_back() {
    let home = Home::new();
    home.write("game.ch8", BYTES);
    expect_exit(&mut home.vip("disasm game.ch8 -o again.asm"), 0);
    expect_exit(&mut home.vip("asm again.asm -o again.ch8"), 0);
    assert_eq!(home.read("again.ch8"), BYTES);
    assert_contains(&expect_exit(&mut home.vip("disasm game.ch8"), 0).0, &["LD I, sprite_0206", "#.#....."]);
    assert_contains(&expect_exit(&mut home.vip("disasm game.ch8 --1802-at 206"), 0).0, &["PLO R0"]);
}

/// The lines of the manual's code blocks in one language.
fn manual_blocks(language: &str) -> Vec<&'static str> {
    let blocks = include_str!("../../docs/assembler.md").split("```").skip(1).step_by(2);
    blocks.filter_map(|block| block.strip_prefix(language)).map(str::trim).collect()
}

#[test]
fn the_manual_shows_what_the_commands_print() {
    let (home, sources) = (Home::new(), manual_blocks("asm"));
    home.write("blink.asm", sources[0]);
    home.write("macros.asm", sources[1]);
    home.write("game.asm", "ORG $1FE\n        BNZ next\nnext:");
    expect_exit(&mut home.vip("asm macros.asm"), 0);
    let printed = [
        expect_exit(&mut home.vip("asm game.asm"), 2).1,
        expect_exit(&mut home.vip("asm blink.asm -o blink.ch8 --listing -"), 0).0,
        expect_exit(&mut home.vip("disasm blink.ch8"), 0).0,
    ];
    let shown = manual_blocks("text");
    assert_eq!(shown.len(), printed.len());
    for (shown, printed) in shown.iter().zip(printed) {
        assert_contains(&printed, &shown.lines().collect::<Vec<_>>());
    }
}
