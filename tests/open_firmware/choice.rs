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
