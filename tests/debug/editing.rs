//! Changing the machine, and commands that must not.

use cosmac_vip::debug::{Debugger, Level, Reply};
use cosmac_vip::firmware::Firmware;
use cosmac_vip::machine::{Cycles, Keys, Limit, Pad};
use proptest::prelude::*;

use crate::rig::{HYBRID, Rig, STANDARD_CALLS, boot};
use crate::support::assert_contains;

on_both_firmwares! {
    fn registers_and_memory_can_be_set(firmware) {
        let mut rig = Rig::new(firmware, HYBRID);
        rig.goes_to("set v0 = 41; set pc = inner; set dt 9; set i=cell+1; set rc = 1234; set df = 1", "chip8 inner");
        assert_contains(&rig.run("regs"), &["V0=41", "PC=0218 I=021D DT=09", "RC=1234", "DF=1"]);
        assert_eq!(rig.run("set [i-1] = 1, 2; x/2xb cell"), "021C: 01 02");
        assert_eq!(rig.run("set inner+1 = 10; step; print v0"), "v0 = $51 (81)");
        let changed = rig.0.registers(Level::Chip8).into_iter().filter(|register| register.has_changed);
        assert_eq!(changed.map(|register| register.name).collect::<Vec<_>>(), ["V0", "PC"]);
    }

    fn an_edit_is_part_of_the_history_until_another_replaces_it(firmware) {
        let mut rig = Rig::new(firmware, HYBRID);
        rig.run("until draw; set v5 = 11; frame 20; set v6 = 22; set dt = F0; frame 20");
        let (end, edited) = (rig.cycle(), rig.0.machine().clone());
        rig.run(&format!("start; assert v5 == 0; goto {end}"));
        assert_eq!(*rig.0.machine(), edited);
        rig.run(&format!("reverse-frame 30; set v7 = 33; goto {end}; assert v5 == 11 && v6 == 0 && v7 == 33 && dt == 0"));
        rig.run(&format!("start; forget; goto {end}; assert v5 == 0"));
    }

    fn keys_are_pressed_again_and_never_left_stuck(firmware) {
        let source = "loop: LD V2, K / ADD V3, 1 / JP loop";
        let mut rig = Rig::new(firmware, source);
        rig.run("frame 2; press B; frame 30; assert v2 == B; hold 4; frame 9; release; frame 30; assert v2 == 4 && v3 == 2");
        let mut replayed = boot(firmware, source).0;
        *replayed.script_mut() = rig.0.session().script().clone();
        replayed.run(Limit::Until(Cycles(rig.cycle())), &mut ());
        assert_eq!(replayed.machine(), rig.0.machine());

        rig.run("start; frame 5; set v3 = 0; frame 90; assert v2 == B && v3 == 1");
        assert_eq!(rig.0.machine().keys(Pad::Main), Keys::NONE);
    }

    fn reset_starts_the_program_again(firmware) {
        let mut rig = Rig::new(firmware, HYBRID);
        rig.goes_to("frame 9; reset", "cpu 0000");
        rig.goes_to("until main; assert frame == 9", "chip8 0200");
    }
}

#[test]
fn a_bad_command_is_explained_and_changes_nothing() {
    let mut rig = Rig::new(&Firmware::open(), HYBRID);
    rig.run("break draw; stepi");
    let before = rig.0.session();
    for (command, cause) in [
        ("contnue", "try continue"),
        ("re", "could be any of"),
        ("break nowhere", "`nowhere` is not a register, a label or a hex number"),
        ("break 10000", "from 0 to FFFF"),
        ("break 200 if v0 = 1", "write =="),
        ("break 200 if", "a value is missing"),
        ("step 0", "at least 1"),
        ("step 1 2", "did not expect `2`"),
        ("set v0 = 100", "from 0 to FF"),
        ("set 300 = 1 2 300", "from 0 to FF"),
        ("set 7FFF = 1 2", "no RAM at 8000"),
        ("set pc = 200", "under way"),
        ("set cycle = 0", "cannot be set"),
        ("print (1", "`)` is missing"),
        ("print 1/0", "divides by zero"),
        ("rwatch i", "write [I]"),
        ("catch op Dxy", "four places"),
        ("delete 1 9", "no breakpoint 9"),
        ("press 10", "0 to F"),
        ("press 2/1", "--board vp580"),
        ("save", "name is missing"),
        (&format!("print {}1", "(".repeat(100_000)), "too long"),
    ] {
        assert_contains(&rig.0.command(command).expect_err(command).to_string(), &[cause]);
    }
    assert_eq!(rig.0.session(), before);
    assert_eq!(rig.run("info breakpoints"), "Breakpoint 1 set: at 020E <draw>");
}

#[test]
fn chip8_is_refused_in_an_1802_program() {
    let mut rig = Rig::new(&Firmware::open(), STANDARD_CALLS);
    for command in ["step8", "print v0", "list chip8", "catch op Dxyn"] {
        assert_contains(&rig.0.command(command).unwrap_err().to_string(), &["1802 code"]);
    }
    rig.goes_to("until main; set pc = second", "cpu second");
}

#[test]
fn help_and_the_manual_name_every_command() {
    let (mut rig, manual) = (Rig::new(&Firmware::open(), HYBRID), include_str!("../../docs/debugger.md"));
    let help = rig.run("help");
    assert!(help.lines().all(|line| line.len() <= 80), "{help}");
    for name in Debugger::completions("") {
        assert_contains(&help, &[&format!("  {name}")]);
        assert_contains(manual, &[&format!("`{name}")]);
        assert!(rig.run(&format!("help {name}")).starts_with(name));
    }
}

const WORDS: &str = "0 1 2 7 FF FFFF 200 EFF 7FFFFFFFFFFFFFFF v0 vf i pc r0 r2 r4 r5 r6 p x q ie cycle frame \
    [ ] ( ) + - * / << == = if chip8 cpu op port Dxyn inner é /4i $";

proptest! {
    #![proptest_config(ProptestConfig { cases: 60, failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn no_commands_make_it_panic(lines in prop::collection::vec((
        prop::sample::select([Debugger::completions(""), vec!["set"; 12]].concat()),
        prop::collection::vec(prop::sample::select(WORDS.split(' ').collect::<Vec<_>>()), 0..4),
    ), 80)) {
        let Rig(mut debugger) = Rig::new(&Firmware::open(), HYBRID);
        for (name, words) in lines {
            let before = debugger.machine().clone();
            match debugger.command(&format!("{name} {}", words.join(" "))) {
                Ok(Reply::Moving) => _ = debugger.advance(Cycles::from_frames(2)).unwrap_or_else(|| debugger.interrupt()),
                Ok(_) => {}
                Err(_) => prop_assert_eq!(debugger.machine(), &before),
            }
            _ = (debugger.backtrace(), debugger.listing(Level::Cpu, 9), debugger.listing(Level::Chip8, 9), debugger.picture());
        }
    }
}
