//! Going forwards.

use cosmac_vip::machine::Limit;

use crate::rig::{HYBRID, Rig, STANDARD_CALLS, boot};
use crate::support::assert_contains;

on_both_firmwares! {
    fn step_enters_calls_and_machine_code_and_comes_back(firmware) {
        let mut rig = Rig::new(firmware, HYBRID);
        rig.goes_to("", "chip8 0200");
        for address in ["0202", "0204", "0214", "0218", "021A", "0216", "0206"] {
            rig.goes_to("step", &format!("chip8 {address}"));
        }
        for place in ["cpu 021E", "cpu 0220", "cpu 0221", "chip8 0208"] {
            rig.goes_to("step", place);
        }
    }

    fn next_passes_over_calls_of_both_kinds(firmware) {
        let mut rig = Rig::new(firmware, HYBRID);
        rig.goes_to("next 3", "chip8 after");
        rig.goes_to("assert v0 == 1; next", "chip8 store");
        rig.run("assert rf & FF == 5A");
    }

    fn finish_leaves_one_call_at_a_time(firmware) {
        let mut rig = Rig::new(firmware, HYBRID);
        rig.run("until inner");
        assert_eq!(rig.run("backtrace"), "#0 chip8 0218 inner\n#1 chip8 0214 outer\n#2 chip8 0204 again");
        rig.goes_to("finish", "chip8 0216");
        rig.goes_to("finish", "chip8 after");
        assert_contains(&rig.0.command("finish").unwrap_err().to_string(), &["no call is open"]);
        rig.run("step 2");
        assert_eq!(rig.run("backtrace"), "#0 cpu   0220 native+2\n#1 chip8 0206 after");
        rig.goes_to("finish", "chip8 store");
    }

    fn step8_stops_where_the_trace_has_its_rows(firmware) {
        let mut rig = Rig::new(firmware, HYBRID);
        for row in boot(firmware, HYBRID).0.trace(Limit::Frames(20)) {
            assert_eq!(rig.cycle(), row.cycle.0);
            rig.run(&format!("assert pc == ${:X} && v0 == ${:X} && i == ${:X}; step8", row.pc, row.v[0], row.i));
        }
    }

    fn cycles_and_frames_are_exact(firmware) {
        let mut rig = Rig::new(firmware, HYBRID);
        let start = rig.cycle();
        for (command, cycle) in [("cycle", start + 1), ("stepi", start + 2), ("cycle 10", start + 12), ("frame", 3668)] {
            rig.run(command);
            assert_eq!(rig.cycle(), cycle, "{command}");
        }
        rig.run("frame 10; assert cycle == 40348 && frame == 11");
    }

    fn stepi_takes_the_interrupt_and_nexti_does_not(firmware) {
        let mut rig = Rig::new(firmware, "loop: JP loop");
        // The first interrupt is acknowledged in cycle 4762.
        assert_contains(&rig.run("goto 4760; stepi"), &["cycle 4763", "in the interrupt"]);
        let returned = rig.run("finish");
        assert_eq!(rig.run("goto 4760; nexti"), returned);
        assert!(rig.cycle() > 4762 + 1024 && !returned.contains("interrupt"), "{returned}");
    }

    fn standard_calls_of_the_1802_are_followed(firmware) {
        let mut rig = Rig::new(firmware, STANDARD_CALLS);
        rig.run("until second");
        let names: Vec<String> = rig.run("bt").lines().map(|line| line.rsplit(' ').next().unwrap().to_owned()).collect();
        assert_eq!(names, ["second", "first+1", "main+1"]);
        rig.goes_to("finish", "cpu rest");
        rig.goes_to("finish", "cpu back");
        rig.goes_to("next", "cpu main");
        rig.goes_to("next", "cpu back");
        rig.goes_to("reverse-next", "cpu main");
    }

    fn no_command_goes_past_the_end(firmware) {
        let (session, symbols) = boot(firmware, HYBRID);
        let mut rig = Rig(cosmac_vip::debug::Debugger::new(session, symbols, Some(cosmac_vip::machine::Cycles(9000))));
        for command in ["continue", "step", "frame 99", "goto 10000", "cycle 9223372036854775807"] {
            assert_contains(&rig.run(command), &["The run ends here.", "cycle 9000"]);
        }
    }
}
