//! Going backwards, and that looking changes nothing.

use cosmac_vip::machine::{Cycles, Limit, Machine};

use crate::rig::{HYBRID, Rig, boot};
use crate::support::assert_contains;

on_both_firmwares! {
    fn each_step_back_undoes_a_step(firmware) {
        for (forwards, count) in [("step", 90), ("next", 40), ("step8", 60), ("stepi 97", 60), ("cycle 7", 20), ("frame", 20)] {
            let mut rig = Rig::new(firmware, HYBRID);
            rig.run(&format!("frame 7; until again; {forwards}"));
            let mut past: Vec<Machine> = Vec::new();
            for _ in 0..count {
                past.push(rig.0.machine().clone());
                rig.run(forwards);
            }
            while let Some(machine) = past.pop() {
                rig.run(&format!("reverse-{forwards}"));
                assert_eq!(*rig.0.machine(), machine, "{forwards}, {} from the start", past.len());
            }
        }
    }

    fn reverse_continue_meets_the_same_stops(firmware) {
        let mut rig = Rig::new(firmware, HYBRID);
        rig.run("break draw if v0 & 3 == 0; watch cell; break native; catch interrupt if frame % 9 == 0");
        let stops: Vec<String> = (0..60).map(|_| rig.run("continue")).collect();
        for stop in stops.iter().rev().skip(1) {
            assert_eq!(rig.run("reverse-continue"), *stop);
        }
        assert_contains(&rig.run("reverse-continue"), &["The program starts here.", "chip8 0200"]);
        rig.goes_to("reverse-step", "chip8 0200");
        assert_contains(&rig.run("delete; reverse-stepi 100000"), &["The history starts here.", "cycle 0"]);
    }

    fn reverse_finish_goes_to_the_call(firmware) {
        let mut rig = Rig::new(firmware, HYBRID);
        rig.goes_to("until 21A; reverse-finish", "chip8 outer");
        rig.goes_to("until 220; reverse-finish", "chip8 after");
    }

    fn who_finds_the_last_writer_and_stays_put(firmware) {
        let mut rig = Rig::new(firmware, HYBRID);
        rig.run("break draw if v0 == 3; continue");
        let before = rig.0.machine().clone();
        assert_contains(&rig.run("who cell"), &["021C <cell> = 03 (was 02) written by 020A"]);
        assert_contains(&rig.run("who v1"), &["V1 = 07 (was 00) written by 0202"]);
        assert_eq!(rig.run("who cell+1"), "Nothing has written 021D <cell+1> since power-on.");
        assert_eq!(*rig.0.machine(), before);
        assert_contains(&rig.run("set cell = 9; step; who cell"), &["was set from outside"]);
    }

    fn a_debugged_run_is_a_plain_run(firmware) {
        let (mut plain, symbols) = boot(firmware, "loop: LD V2, K / RND V3, $FF / LD F, V2 / DRW V3, V3, 5 / JP loop");
        plain.script_mut().press(["5:10:14", "A:30:33", "2:70:90"].map(|press| press.parse().unwrap()));
        let mut rig = Rig(cosmac_vip::debug::Debugger::new(plain.clone(), symbols, Some(Cycles::from_frames(120))));
        rig.run("watch v3; catch q; catch op Dxyn; c; c; c; regs; x 0 4096; list; bt; screen; si 33; cy; rs; who v2");
        rig.run("c; c; rc; frame 50; rf 3; next 4; rsi 500; delete; continue");
        plain.run(Limit::Frames(120), &mut ());
        assert_eq!(rig.0.machine(), plain.machine());
        assert!(plain.machine().frame().rows().any(|row| row != 0), "the keys should have drawn something");
    }
}

/// Longer than the checkpoints that are kept, so that most have been thinned out.
#[test]
fn the_distant_past_is_exact() {
    let firmware = cosmac_vip::firmware::Firmware::open();
    let (mut rig, mut plain) = (Rig::new(&firmware, HYBRID), boot(&firmware, HYBRID).0);
    rig.run("frame 2500");
    for moment in [123_457, 2_000_001, 9_000_000] {
        plain.run(Limit::Until(Cycles(moment)), &mut ());
        rig.run(&format!("goto {moment}"));
        assert_eq!(rig.0.machine(), plain.machine());
    }
    assert_contains(&rig.run("who v1"), &["written by 0202"]);
}
