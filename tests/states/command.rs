//! `--save-state`, `--load-state`, `--record`, `--replay` and `vip snapshot`.

use serde_json::Value;

use crate::LURE;
use crate::support::{Home, assert_contains, expect_exit};

const KEYS: &str = "--key 6:130:140,5:200:260,9:290:350";

/// A home with the game, and a snapshot of it at frame 220.
fn home() -> Home {
    let home = Home::new();
    home.write("lure.ch8", LURE);
    expect_exit(&mut home.vip(&format!("lure.ch8 --headless --frames 220 {KEYS} --save-state a.vipstate")), 0);
    home
}

fn rows(home: &Home, words: &str) -> Vec<String> {
    let (trace, _) = expect_exit(&mut home.vip(&format!("trace {words}")), 0);
    trace.lines().filter(|line| line.starts_with(char::is_numeric)).map(str::to_owned).collect()
}

#[test]
fn a_trace_goes_on_from_a_snapshot_as_if_unbroken() {
    let home = home();
    let whole = rows(&home, &format!("lure.ch8 --frames 400 {KEYS}"));
    let first = rows(&home, &format!("lure.ch8 --frames 220 {KEYS}"));
    for start in ["a.vipstate", "--load-state a.vipstate", "lure.ch8 --load-state a.vipstate"] {
        assert_eq!([first.clone(), rows(&home, &format!("{start} --frames 180 {KEYS}"))].concat(), whole);
    }
}

#[test]
#[cfg_attr(not(has_data), ignore = "needs RCA's firmware and the corpus in VIP_TEST_DATA")]
fn a_snapshot_needs_no_firmware_installed() {
    let home = home();
    expect_exit(&mut home.vip_rca("lure.ch8 --headless --frames 9 --save-state rca.vipstate"), 0);
    assert_contains(&expect_exit(&mut home.vip("trace rca.vipstate --frames 1"), 0).0, &["# firmware: rca"]);
}

#[test]
fn info_and_diff_show_what_is_inside() {
    let home = home();
    let (text, _) = expect_exit(&mut home.vip("snapshot info a.vipstate"), 0);
    assert_contains(&text, &["open", "806960", "R1=8146", "V0=", "####"]);
    let json: Value =
        serde_json::from_str(&expect_exit(&mut home.vip("snapshot info a.vipstate --json"), 0).0).unwrap();
    assert_eq!((&json["frame"], &json["cpu"]["r1"], &json["keys_down"]), (&220.into(), &0x8146.into(), &"5".into()));

    expect_exit(&mut home.vip("snapshot diff a.vipstate a.vipstate"), 0);
    expect_exit(&mut home.vip(&format!("lure.ch8 --headless --frames 220 {KEYS} --poke D00=7 --save-state b")), 0);
    assert_contains(&expect_exit(&mut home.vip("snapshot diff a.vipstate b"), 1).0, &["ram 0D00", "00 -> 07"]);
}

#[test]
fn a_bad_snapshot_is_named_with_its_fault() {
    let home = home();
    home.write("short.vipstate", &home.read("a.vipstate")[..999]);
    home.write("other.ch8", [0x12, 0x00]);
    for (words, message) in [
        ("short.vipstate", "cannot load short.vipstate: the snapshot is truncated"),
        ("--load-state lure.ch8", "cannot load lure.ch8: it is not a snapshot"),
        ("other.ch8 --load-state a.vipstate", "another program"),
        ("a.vipstate --ram 2K", "cannot apply"),
    ] {
        assert_contains(&expect_exit(&mut home.vip(&format!("run --headless {words}")), 2).1, &[message]);
    }
}

#[test]
#[cfg(unix)]
fn a_write_that_fails_or_is_killed_half_way_leaves_the_earlier_file_whole() {
    let home = home();
    let earlier = home.read("a.vipstate");
    // Past its limit on a file's size a process is killed or, if it ignores the signal, told that the write failed.
    for (trap, status) in [("", None), ("trap '' XFSZ;", Some(2))] {
        let script = format!("{trap} ulimit -f 4; exec \"$0\" lure.ch8 --headless --frames 1 --save-state a.vipstate");
        let output = home.command("sh").args(["-c", &script, env!("CARGO_BIN_EXE_vip")]).output().unwrap();
        assert_eq!(output.status.code(), status);
        assert_eq!(home.read("a.vipstate"), earlier);
    }
}

#[test]
fn a_replay_plays_back_headless_and_in_a_trace_and_says_if_it_differs() {
    let home = home();
    let options = format!("--frames 400 {KEYS} --ram 3K --power-on random:5 --poke 900=1");
    let recorded = rows(&home, &format!("lure.ch8 {options} --record a.txt"));
    assert_eq!(rows(&home, "lure.ch8 --replay a.txt"), recorded);
    assert_contains(&expect_exit(&mut home.vip("lure.ch8 --headless --replay a.txt"), 0).1, &["that was recorded"]);

    home.write("b.txt", String::from_utf8(home.read("a.txt")).unwrap().replace("down 5", "down 8"));
    assert_contains(&expect_exit(&mut home.vip("lure.ch8 --headless --replay b.txt"), 1).1, &["differs"]);
}

#[test]
fn a_replay_that_starts_at_a_snapshot_needs_it() {
    let home = home();
    expect_exit(&mut home.vip("a.vipstate --headless --frames 100 --key 7:230:250 --record a.txt"), 0);
    assert_contains(&expect_exit(&mut home.vip("a.vipstate --headless --replay a.txt"), 0).1, &["that was recorded"]);
    assert_contains(&expect_exit(&mut home.vip("lure.ch8 --headless --replay a.txt"), 2).1, &["that same snapshot"]);
}

#[test]
fn a_recording_cannot_lose_the_snapshot_that_it_starts_from() {
    let home = Home::new();
    expect_exit(&mut home.vip("demo --headless --frames 9 --save-state a.vipstate"), 0);
    let saved = home.read("a.vipstate");
    for start in ["a.vipstate", "demo --load-state a.vipstate", "demo --resume"] {
        expect_exit(&mut home.vip(&format!("{start} --headless --record r.txt --save-state a.vipstate")), 2);
    }
    assert_eq!(home.read("a.vipstate"), saved);
}

#[test]
fn info_shows_a_whole_instruction_even_in_mid_fetch() {
    let home = Home::new();
    home.write("a.ch8", [0x70, 0x01, 0x12, 0x00]);
    for frames in 2..12 {
        expect_exit(&mut home.vip(&format!("a.ch8 --headless --frames {frames} --save-state a.vipstate")), 0);
        let (info, _) = expect_exit(&mut home.vip("snapshot info a.vipstate"), 0);
        assert!(info.contains("PC=0200 OP=7001") || info.contains("PC=0202 OP=1200"), "{info}");
    }
}
