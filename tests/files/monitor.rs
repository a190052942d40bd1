//! Our tapes against RCA's own routines, here and in MAME.

use crate::sound::{bits, page, rough_recorders, wav};
use crate::support::{Home, data, expect_exit, read_data};

/// The page at 0400 once the monitor has read `tape.wav` into it.
fn load_with_monitor(home: &Home, seconds: usize) -> Vec<u8> {
    let frames = 60 * (seconds + 5);
    let words = format!("monitor --headless --type 0400B1 --tape-in tape.wav --frames {frames} --dump-ram ram");
    expect_exit(&mut home.vip_rca(&words), 0);
    home.read("ram")[0x400..0x500].to_vec()
}

#[test]
#[cfg_attr(not(has_data), ignore = "needs RCA's firmware and the corpus")]
fn the_rom_reads_our_tape() {
    let home = Home::new();
    home.write("page.bin", page());
    for rate in [8_000, 44_100] {
        expect_exit(&mut home.vip(&format!("tape encode page.bin -o tape.wav --rate {rate}")), 0);
        assert_eq!(load_with_monitor(&home, 12), page());
    }
}

#[test]
#[cfg_attr(not(has_data), ignore = "needs RCA's firmware and the corpus")]
fn the_rom_reads_rough_recordings() {
    let (home, mut failed) = (Home::new(), Vec::new());
    for recorder in rough_recorders() {
        home.write("tape.wav", wav(&recorder.record(&bits(&page())), recorder.rate, 1, Some(16)));
        failed.extend((load_with_monitor(&home, 10) != page()).then(|| format!("{recorder:?}")));
    }
    assert!(failed.is_empty(), "{}", failed.join("\n"));
}

#[test]
#[cfg_attr(not(has_data), ignore = "needs RCA's firmware and the corpus")]
fn what_the_rom_writes_decodes_and_reads_back() {
    let home = Home::new();
    home.write("page.bin", page());
    expect_exit(
        &mut home.vip_rca("monitor page.bin --as 1802 --headless --type 0000F1 --frames 1000 --tape-out tape.wav"),
        0,
    );
    expect_exit(&mut home.vip("tape decode tape.wav -o back.bin"), 0);
    assert_eq!(home.read("back.bin"), page());
    assert_eq!(load_with_monitor(&home, 17), page());
}

#[test]
#[cfg_attr(not(has_data), ignore = "needs RCA's firmware and the corpus")]
fn a_tape_written_under_mame_loads_both_ways() {
    let (home, counting) = (Home::new(), (0..=255).collect::<Vec<u8>>());
    home.write("tape.wav", read_data("corpus/tape/page.wav"));
    expect_exit(&mut home.vip("tape decode tape.wav -o back.bin"), 0);
    assert_eq!(home.read("back.bin"), counting);
    assert_eq!(load_with_monitor(&home, 14), counting);
}

#[test]
#[cfg_attr(not(has_data), ignore = "needs RCA's firmware and the corpus")]
fn a_game_runs_the_same_from_tape_with_or_without_its_interpreter() {
    let home = Home::new();
    home.write("logo.ch8", read_data("corpus/timendus/2-ibm-logo.ch8"));
    expect_exit(&mut home.vip("tape encode logo.ch8 -o alone.wav"), 0);
    expect_exit(&mut home.vip_rca("tape encode logo.ch8 -o whole.wav --with-interpreter"), 0);
    let screen = |words: &str| expect_exit(&mut home.vip_rca(&format!("{words} --headless --screenshot -")), 0).0;
    let expected = screen("run logo.ch8 --frames 100");
    assert!(expected.contains('#'));
    assert_eq!(screen("run alone.wav --frames 100"), expected);
    assert_eq!(screen("run whole.wav --frames 100"), expected);
    // As on the real machine: load three pages into empty RAM, wait for the tape, and reset.
    assert_eq!(
        screen(&format!("monitor --tape-in whole.wav --type 0000B3{}R --frames 1700", "0".repeat(40))),
        expected
    );
}

#[test]
#[cfg_attr(not(all(has_data, has_mame)), ignore = "needs MAME, RCA's firmware and the corpus")]
fn mame_reads_our_tape() {
    let home = Home::new();
    home.write("page.bin", page());
    home.write("nothing.bin", [0]);
    expect_exit(&mut home.vip("tape encode page.bin -o tape.wav"), 0);
    let mut mame = assert_cmd::Command::from_std(home.command("python3"));
    mame.arg(data("tools/mamerun"))
        .args("nothing.bin 1000 --raw --monitor 0400B1 --play tape.wav --ram ram".split(' '));
    expect_exit(&mut mame, 0);
    assert_eq!(home.read("ram")[0x400..0x500], page());
}
