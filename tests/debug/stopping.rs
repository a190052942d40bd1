//! Breakpoints, watchpoints and catchpoints.

use crate::rig::{HYBRID, Rig};
use crate::support::assert_contains;

on_both_firmwares! {
    fn a_breakpoint_holds_at_either_level(firmware) {
        let mut rig = Rig::new(firmware, HYBRID);
        rig.goes_to("break inner; break *0x220; continue", "chip8 0218");
        rig.goes_to("continue", "cpu 0220");
        rig.goes_to("disable 1; continue; assert v0 == 2", "cpu 0220");
        rig.goes_to("enable; delete 2; continue; continue; assert v0 == 3", "chip8 inner");
        assert_eq!(rig.run("info breakpoints"), "Breakpoint 1 set: at 0218 <inner>, hits: 3");
        rig.goes_to("delete; break chip8 native; tbreak draw; continue", "chip8 draw");
        assert_contains(&rig.run("frame 5; info breakpoints"), &["CHIP-8 only"]);
        assert_eq!(rig.cycle() % 3668, 0);
    }

    fn conditions_are_hex_but_for_counts(firmware) {
        let mut rig = Rig::new(firmware, HYBRID);
        rig.goes_to("break draw if v0 == 10; continue; assert v0 == 0n16", "chip8 draw");
        rig.goes_to("condition 1 frame >= 50 && [cell] & 1 == 0; continue; assert frame < 56", "chip8 draw");
        rig.run("assert frame >= 0n50 && v0 % 2 == 0");
        rig.run("start; condition 1; ignore 1 10; continue; assert v0 == 0n11");
    }

    fn a_watchpoint_names_the_writer_and_both_values(firmware) {
        let mut rig = Rig::new(firmware, HYBRID);
        let stop = rig.run("watch cell; continue");
        assert_contains(&stop, &["Watchpoint 1: 021C <cell> = 01 (was AA) written by 020A <store+2> F055 LD [I], V0"]);
        assert_contains(&rig.run("delete; watch v0; continue"), &["V0 = 02 (was 01) written by 0218 <inner> 7001"]);
        assert_contains(&rig.run("delete; watch rf if rf & FF == 5A; continue"), &["set by 0220 <native+2> AF PLO RF"]);
    }

    fn reads_and_writes_are_told_apart_through_any_mirror(firmware) {
        let source = "LD V0, 5 / LD I, $300 / LD [I], V0 / LD I, $300 / LD V0, [I] / end: JP end";
        let mut rig = Rig::new(firmware, source);
        assert_contains(&rig.run("rwatch 1300; continue"), &["0300", "= 05 read by 0208"]);
        assert_contains(&rig.run("start; delete; awatch 2FF 2; continue"), &["written by 0204"]);
        // The display reads this byte four times in each frame.
        assert!(!rig.run("delete; rwatch F00; frame 3").contains("Watchpoint"));
    }

    fn interrupts_q_ports_and_opcodes_can_be_caught(firmware) {
        let mut rig = Rig::new(firmware, HYBRID);
        assert_contains(&rig.run("catch interrupt; continue"), &["Catchpoint 1: interrupt", "cycle 4763"]);
        assert_contains(&rig.run("delete; catch q on; continue"), &["Q = 1 (was 0)", "7B SEQ"]);
        rig.goes_to("delete; catch op Fx55; continue", "chip8 020A");
        rig.goes_to("delete; catch op An if d == 5A; continue", "cpu 0220");

        let mut rig = Rig::new(firmware, "LD V3, 9 / loop: SKP V3 / JP loop");
        assert_contains(&rig.run("catch out 2; continue"), &["09 sent to port 2 by 0202"]);
        assert_contains(&rig.run("delete; catch in 1; run"), &["from port 1"]);
    }
}
