//! Which firmware the command runs, and what it says about that.

use cosmac_vip::firmware::Firmware;

use crate::support::{Home, assert_contains, data, expect_exit, read_data};

const TRACE: &str = "trace loop.ch8 --frames 2";

fn home() -> Home {
    let (home, open) = (Home::new(), Firmware::open());
    home.write("loop.ch8", [0x12, 0x00]);
    home.write("ours.rom", open.monitor().bytes());
    home.write("ours.bin", open.interpreter());
    home.write("other.bin", [0x30, 0x00]);
    home
}

/// Runs a trace, checks the firmware that it names, and gives what was said on standard error.
#[track_caller]
fn expect_firmware(mut command: assert_cmd::Command, name: &str) -> String {
    let (trace, notices) = expect_exit(&mut command, 0);
    let named = trace.lines().find(|line| line.starts_with("# firmware")).unwrap_or_else(|| panic!("{trace}"));
    assert!(named.split([' ', ',', ';', ':']).any(|word| word == name), "expected {name} in {named}");
    notices
}

#[test]
fn auto_falls_back_with_one_line() {
    let notices = expect_firmware(home().vip(TRACE), "open");
    let lines: Vec<&str> = notices.lines().filter(|line| line.contains("built-in")).collect();
    assert_eq!(lines.len(), 1, "{notices}");
    assert_contains(lines[0], &["RCA's", "vip firmware fetch", "vip firmware import"]);
}

#[test]
fn rca_never_falls_back() {
    let (trace, error) = expect_exit(&mut home().vip(&format!("{TRACE} --firmware rca")), 2);
    assert_eq!(trace, "");
    assert_contains(&error, &["RCA's monitor ROM is not in", "vip firmware fetch"]);
}

#[test]
fn open_says_nothing_of_rcas() {
    let notices = expect_firmware(home().vip(&format!("{TRACE} --firmware open")), "open");
    assert!(!notices.contains("RCA"), "{notices}");
}

#[test]
fn chip8x_needs_rcas() {
    for choice in ["auto", "open"] {
        let (_, error) = expect_exit(&mut home().vip(&format!("{TRACE} --as chip8x --firmware {choice}")), 2);
        assert_contains(&error, &["CHIP-8X", "needs RCA's", "vip firmware fetch"]);
    }
}

#[test]
fn the_built_in_interpreter_is_not_put_on_another_rom() {
    let (_, error) = expect_exit(&mut home().vip(&format!("{TRACE} --monitor-rom other.bin --firmware open")), 2);
    assert_contains(&error, &["built-in interpreter", "built-in ROM"]);
    let (_, error) = expect_exit(&mut home().vip(&format!("{TRACE} --monitor-rom other.bin")), 2);
    assert_contains(&error, &["RCA's CHIP-8 interpreter is not in", "--monitor-rom", "vip firmware fetch"]);
}

#[test]
fn a_replay_finds_the_built_in_firmware_by_its_hashes() {
    let home = home();
    expect_exit(&mut home.vip("run loop.ch8 --headless --frames 3 --firmware open --record made.replay"), 0);
    let (_, notices) = expect_exit(&mut home.vip("run loop.ch8 --headless --replay made.replay"), 0);
    assert!(!notices.contains("vip firmware fetch"), "{notices}");
    let (_, error) = expect_exit(&mut home.vip("run loop.ch8 --headless --replay made.replay --firmware rca"), 2);
    assert_contains(&error, &["recorded on the built-in firmware"]);
}

#[test]
fn a_replay_asks_for_an_image_that_it_cannot_find() {
    let home = home();
    let other = "--interpreter other.bin";
    expect_exit(&mut home.vip(&format!("run loop.ch8 --headless --frames 3 {other} --record made.replay")), 0);
    let (_, error) = expect_exit(&mut home.vip("run loop.ch8 --headless --replay made.replay"), 2);
    assert_contains(&error, &["CHIP-8 interpreter whose SHA-256 starts", "--interpreter"]);
    expect_exit(&mut home.vip(&format!("run loop.ch8 --headless --replay made.replay {other}")), 0);
}

#[test]
fn a_program_that_patches_the_interpreter_is_told_once_what_it_needs() {
    let home = home();
    home.write("patch.ch8", [0xA0, 0xAC, 0xF0, 0x55, 0x12, 0x00]);
    home.write("tape.bin", [0xC0, 0x80, 0x91]);
    for (words, deed) in [
        ("run patch.ch8 --headless", "patches RCA's interpreter at 00AC"),
        ("trace patch.ch8", "patches RCA's interpreter at 00AC"),
        ("run tape.bin --as 1802 --headless", "calls into RCA's ROM"),
    ] {
        let (_, notices) = expect_exit(&mut home.vip(&format!("{words} --frames 5 --firmware open")), 0);
        assert_eq!(notices.matches(deed).count(), 1, "{words}: {notices}");
        assert_contains(&notices, &["RCA's firmware", "vip firmware fetch"]);
    }
}

#[test]
#[cfg_attr(not(has_data), ignore = "needs RCA's firmware and the corpus")]
fn auto_prefers_rcas_and_open_does_not() {
    let home = home();
    assert!(!expect_firmware(home.vip_rca(TRACE), "rca").contains("built-in"));
    expect_firmware(home.vip_rca(&format!("{TRACE} --firmware open")), "open");
}

#[test]
#[cfg_attr(not(has_data), ignore = "needs RCA's firmware and the corpus")]
fn half_of_rcas_is_never_mixed_with_ours_unasked() {
    for (image, cause) in [
        ("chip8.bin", "RCA's monitor ROM is not in"),
        ("monitor.rom", "RCA's CHIP-8 interpreter is not in"),
        ("lookalikes/monitor-bad-dump.rom", "a bad dump"),
    ] {
        let home = home();
        home.write("installed/image", read_data(&format!("firmware/{image}")));
        let mut command = home.vip(TRACE);
        command.env("VIP_FIRMWARE_DIR", "installed");
        assert_contains(&expect_firmware(command, "open"), &["Using the built-in firmware", cause]);
    }
    for ours in ["--monitor-rom ours.rom", "--interpreter ours.bin"] {
        expect_firmware(home().vip_rca(&format!("{TRACE} {ours}")), "open");
    }
    expect_exit(&mut home().vip_rca(&format!("{TRACE} --interpreter ours.bin --firmware rca")), 2);
}

#[test]
#[cfg_attr(not(has_data), ignore = "needs RCA's firmware and the corpus")]
fn a_named_interpreter_on_the_built_in_rom_is_announced() {
    let home = home();
    let mut command = home.vip(TRACE);
    command.arg("--interpreter").arg(data("firmware/chip8.bin"));
    assert_contains(&expect_firmware(command, "open+rca"), &["Using the built-in ROM with your --interpreter"]);
}

#[test]
#[cfg_attr(not(has_data), ignore = "needs RCA's firmware and the corpus")]
fn a_replay_plays_on_the_firmware_that_it_was_made_on() {
    let home = home();
    for choice in ["open", "rca"] {
        let record = format!("run loop.ch8 --headless --frames 3 --firmware {choice} --record {choice}.replay");
        expect_exit(&mut home.vip_rca(&record), 0);
        let (_, notices) =
            expect_exit(&mut home.vip_rca(&format!("run loop.ch8 --headless --replay {choice}.replay")), 0);
        assert_contains(&notices, &[&format!("firmware {choice}"), "ended in the state that was recorded"]);
    }
    let (_, error) = expect_exit(&mut home.vip("run loop.ch8 --headless --replay rca.replay"), 2);
    assert_contains(&error, &["recorded with RCA's monitor ROM", "vip firmware fetch"]);
}
