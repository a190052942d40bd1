//! `vip debug` with commands from a pipe or a file.

use crate::rig::HYBRID;
use crate::support::{Home, assert_contains, expect_exit};

fn home() -> Home {
    let home = Home::new();
    home.write("game.asm", HYBRID);
    home
}

#[test]
fn a_pipe_and_a_script_in_any_encoding_give_the_same_plain_text() {
    let (home, commands) = (home(), "# Où?\r\nbreak inner  # by label\r\n\r\nCONTINUE\r\nregs");
    let (piped, _) = expect_exit(home.vip("debug game.asm").write_stdin(commands), 0);
    assert_contains(&piped, &["Breakpoint 1: at 0218 <inner>", "V1=07", "PC=0218", "SP=2"]);
    assert!(!piped.contains('\x1B'));
    let utf16: Vec<u8> = format!("\u{FEFF}{commands}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [format!("\u{FEFF}{commands}").into_bytes(), commands.replace("\r\n", "\r").into_bytes(), utf16] {
        home.write("steps.txt", &bytes);
        assert_eq!(expect_exit(&mut home.vip("debug game.asm --script steps.txt"), 0).0, piped);
        assert_eq!(expect_exit(home.vip("debug game.asm").write_stdin(bytes), 0).0, piped);
    }
}

#[test]
fn the_exit_status_tells_a_failed_assertion_from_a_bad_command() {
    let home = home();
    expect_exit(home.vip("debug game.asm").write_stdin("next 3\nassert v0 == 1\nquit\nbogus\n"), 0);
    let (out, _) = expect_exit(home.vip("debug game.asm").write_stdin("assert v1 == 7\n"), 1);
    assert_contains(&out, &["Assertion failed: v1 == 7", "V1=00"]);
    let (out, errors) = expect_exit(home.vip("debug game.asm").write_stdin("step\nbogus\nprint pc\n"), 2);
    assert_contains(&errors, &["line 2: there is no command `bogus`"]);
    assert_contains(&out, &["pc = $202"]);
    assert_contains(&expect_exit(&mut home.vip("debug game.asm --script none.txt"), 2).1, &["none.txt"]);
}

#[test]
fn a_script_that_nothing_stops_still_ends() {
    let (out, _) = expect_exit(home().vip("debug game.asm").write_stdin("continue\nassert frame == 3600\n"), 0);
    assert_contains(&out, &["Nothing stopped it in 3600 frames"]);
}

#[test]
fn a_debugged_run_saves_the_state_of_a_plain_one() {
    let (home, options) = (home(), "game.asm --frames 50 --key 5:10:20 --power-on random:3 --save-state");
    expect_exit(&mut home.vip(&format!("run --headless {options} plain.vipstate")), 0);
    let commands = "watch cell\nc\nc\nrsi 9\nwho v0\nrc\ndelete\ncontinue\n";
    expect_exit(home.vip(&format!("debug {options} debugged.vipstate")).write_stdin(commands), 0);
    assert_eq!(home.read("debugged.vipstate"), home.read("plain.vipstate"));
}

#[test]
fn what_was_pressed_and_poked_can_be_replayed() {
    let home = home();
    let commands = "frame 3\npress 5 4\nset v1 = 9\nframe 20\nrf 5\n";
    expect_exit(home.vip("debug game.asm --record game.replay").write_stdin(commands), 0);
    let (_, notices) = expect_exit(&mut home.vip("run game.asm --headless --replay game.replay"), 0);
    assert_contains(&notices, &["ended in the state that was recorded"]);
}

#[test]
fn snapshots_are_saved_and_loaded_but_never_over_another_file() {
    let home = home();
    let commands =
        "until inner\nsave \"my state\"\nframe 9\nload my state\nassert pc == inner && v0 == 0\nfinish\nrc\n";
    assert_contains(&expect_exit(home.vip("debug game.asm").write_stdin(commands), 0).0, &["The history starts here."]);
    expect_exit(home.vip("debug").arg("my state").write_stdin("assert pc == 218\nsave my state\n"), 0);

    home.write("notes.txt", "mine");
    let commands = "save game.asm\nsave notes.txt\nload notes.txt\nassert pc == 200\n";
    let (_, errors) = expect_exit(home.vip("debug game.asm").write_stdin(commands), 2);
    assert_contains(&errors, &["line 1", "notes.txt is there already", "not a snapshot", "3 of the commands"]);
    assert_eq!((home.read("game.asm"), home.read("notes.txt")), (HYBRID.into(), "mine".into()));
}

#[test]
fn labels_come_from_a_symbol_file_too() {
    let home = home();
    expect_exit(&mut home.vip("asm game.asm -o game.ch8 --symbols labels.txt"), 0);
    expect_exit(home.vip("debug game.ch8").write_stdin("until inner\n"), 2);
    expect_exit(home.vip("debug game.ch8 --symbols labels.txt").write_stdin("until inner\nassert pc == 218\n"), 0);
    home.write("game.sym", home.read("labels.txt"));
    assert_contains(&expect_exit(home.vip("debug game.ch8").write_stdin("list 204 1\n"), 0).0, &["CALL outer"]);
}
