//! `vip monitor`

use crate::support::{Home, assert_contains, expect_exit};

#[test]
#[cfg_attr(not(has_data), ignore = "needs RCA's firmware and the corpus in VIP_TEST_DATA")]
fn a_program_keyed_in_through_the_monitor_runs_after_a_reset() {
    // At 0000, write: R3 = 0040, M(R3) = 5A, SEQ, and a loop.
    let program = "F840A390B3F85A537B3009";
    let home = Home::new();
    let run = |keys: &str| {
        let options = "--headless --frames 1000 --dump-ram ram --save-state state";
        expect_exit(&mut home.vip_rca(&format!("monitor --type {keys} {options}")), 0);
        (home.read("ram"), expect_exit(&mut home.vip("snapshot info state"), 0).0)
    };
    let (ram, _) = run(&format!("00000{program}"));
    assert_eq!(ram[..11].iter().map(|byte| format!("{byte:02X}")).collect::<String>(), program);
    assert_eq!(ram[0x40], 0);

    let (ram, info) = run(&format!("00000{program}R"));
    assert_eq!(ram[0x40], 0x5A);
    assert_contains(&info, &["Q=1"]);
}

#[test]
fn the_monitor_says_that_it_needs_rcas_firmware() {
    for options in ["", "--firmware open"] {
        assert_contains(&expect_exit(&mut Home::new().vip(&format!("monitor --headless {options}")), 2).1, &["RCA's"]);
    }
}
