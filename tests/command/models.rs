//! `--model` on `run` and `trace`.

use crate::support::{Home, assert_contains, expect_exit};
use crate::trace::rows;
use crate::{ZERO, home_with};

#[test]
fn vip_strict_gives_the_machines_trace_and_picture() {
    let home = Home::new();
    home.write("lure.ch8", include_bytes!("../../roms/lure.ch8"));
    let keys = "--frames 400 --key 6:130:140,5:200:260";
    let both = |command: &str| {
        ["", "--model vip-strict"].map(|model| expect_exit(&mut home.vip(&format!("{command} {keys} {model}")), 0).0)
    };
    let [machine, model] = both("lure.ch8 --headless --screenshot -");
    assert_eq!(machine, model);
    let [machine, model] = both("trace lure.ch8");
    assert_contains(&model, &["# firmware: none", "# model: vip-strict"]);
    // After Fx29, I shows where the font is, and that is the model's own affair.
    let without_i =
        |trace| -> Vec<Vec<&str>> { rows(trace).into_iter().map(|row| [&row[..19], &row[20..]].concat()).collect() };
    assert_eq!(without_i(&machine), without_i(&model));
}

#[test]
fn quirks_and_the_rate_reach_the_model() {
    let home = home_with(&[0x6008, 0x6104, 0x8016, 0x1206]);
    for (quirk, v0) in [("", "04"), ("--quirk shift=vy", "02")] {
        let (trace, _) =
            expect_exit(&mut home.vip(&format!("trace a.ch8 --model modern --rate 600 --frames 60 {quirk}")), 0);
        assert_eq!((rows(&trace)[4][3], rows(&trace).len()), (v0, 1 + 600));
    }
}

#[test]
fn a_model_stops_at_machine_code_and_its_files_are_still_written() {
    let home = home_with(&[0xF029, 0xD005, 0x0300]);
    let (screen, error) = expect_exit(&mut home.vip("a.ch8 --headless --model modern --screenshot -"), 2);
    assert_contains(&error, &["a.ch8", "0300", "Leave out --model"]);
    assert!(screen.starts_with("####."));
}

#[test]
fn what_only_the_machine_has_is_refused_by_name() {
    let home = home_with(&ZERO);
    for option in ["--save-state", "--record", "--tape-in"] {
        assert_contains(
            &expect_exit(&mut home.vip(&format!("a.ch8 --headless --model modern {option} x")), 2).1,
            &[option],
        );
    }
    assert_contains(&expect_exit(&mut home.vip("trace a.ch8 --model modern --level cpu"), 2).1, &["no 1802"]);
}
