//! Seeded bugs are caught, blamed on the right opcode, named, and shrunk.

use cosmac_vip::firmware::Firmware;
use cosmac_vip::machine::Config;
use cosmac_vip::program::{Kind, Program};
use cosmac_vip::session::Session;
use cosmac_vip::validate::{FaultKind, Options};

use crate::emulator::Emulator;
use crate::{causes, conform, diff, support};

/// Each bug, the opcode to blame, and the cause to name.
const BUGS: [(&str, &str, &str); 38] = [
    ("00E0 does nothing", "00E0", "no-effect"),
    ("2nnn pushes its own address", "00EE", "return-to-call"),
    ("2nnn overshoots", "2nnn", "jump-overshoots"),
    ("skips one byte", "3xnn", "short-skip"),
    ("4xnn always skips", "4xnn", "false-skip"),
    ("5xy0 never skips", "5xy0", "missed-skip"),
    ("7xnn saturates", "7xnn", "add-saturates"),
    ("7xnn wraps at 255", "7xnn", "modulo-255"),
    ("7xnn carries", "7xnn", "add-sets-flag"),
    ("8xy1 is XOR", "8xy1", "logic-is-xor"),
    ("8xy4 carries at FF", "8xy4", "carry-at-ff"),
    ("8xy4 never clears VF", "8xy4", "flag-unwritten"),
    ("8xy5 tests with >", "8xy5", "borrow-when-equal"),
    ("8xy5 flags a borrow", "8xy5", "flag-inverted"),
    ("8xy7 is 8xy5", "8xy7", "operands-swapped"),
    ("8xyE flags 80", "8xyE", "flag-unshifted"),
    ("Annn keeps eight bits", "Annn", "index-truncated"),
    ("Bnnn ignores V0", "Bnnn", "jump-unindexed"),
    ("Cxnn ignores its mask", "Cxnn", "random-unmasked"),
    ("Cxnn is constant", "Cxnn", "not-random"),
    ("Dxyn swaps x and y", "Dxyn", "position-swapped"),
    ("Dxyn never clears VF", "Dxyn", "collision-kept"),
    ("Dxyn never collides", "Dxyn", "collision-missed"),
    ("Dxyn draws a row more", "Dxyn", "row-too-many"),
    ("Dxyn mirrors", "Dxyn", "sprite-mirrored"),
    ("Dxyn ORs", "Dxyn", "draws-with-or"),
    ("keys are never down", "Ex9E", "missed-skip"),
    ("Fx07 reads the sound timer", "Fx07", "delay-misread"),
    ("Fx0A does not wait", "Fx0A", "no-key-wait"),
    ("Fx0A never ends", "Fx0A", "stuck"),
    ("Fx18 sets the delay timer", "Fx18", "timers-swapped"),
    ("the timers never tick", "Fx15", "timer-stopped"),
    ("Fx1E assigns", "Fx1E", "index-replaced"),
    ("Fx29 forgets the 5", "Fx29", "glyph-address"),
    ("Fx29 forgets the font's address", "Fx29", "bad-glyphs"),
    ("Fx33 is backwards", "Fx33", "digits-reversed"),
    ("Fx55 stops short", "Fx55", "one-register-short"),
    ("Fx65 loads all", "Fx65", "all-registers"),
];

/// These are seen over a whole program, and not by `diff`.
const HABITS: [&str; 3] = ["not-random", "timer-stopped", "bad-glyphs"];

fn check_bugs(firmware: &Firmware) {
    let mut misses = Vec::new();
    for (bug, opcode, cause) in BUGS {
        let card = conform(|| Emulator::with_bug(bug), firmware, Options::default());
        let own: Vec<_> = card.failures.iter().filter(|failure| failure.opcode == Some(opcode)).collect();
        let is_named = matches!(own[..], [failure] if causes(&failure.finding) == [cause]);
        // One bug may show in several opcodes, but no other cause is made up for it.
        let family = |name: &str| name == cause || bug == "keys are never down" && name == "false-skip";
        if !is_named || !card.failures.iter().all(|failure| matches!(causes(&failure.finding)[..], [it] if family(it)))
        {
            misses.push(format!("{bug}: {:?}", card.failures.iter().map(|it| &it.name).collect::<Vec<_>>()));
            continue;
        }
        if !HABITS.contains(&cause) {
            assert!(own[0].listing.len() <= 7, "{bug}: {:#?}", own[0].listing);
            let program = Program::new(Kind::Chip8, &own[0].program).unwrap();
            let mut session = Session::boot(&program, firmware, Config::default()).unwrap();
            session.script_mut().press(own[0].options.iter().filter_map(|word| word.parse().ok()));
            assert!(diff(Emulator::with_bug(bug), &session, &Options::default()).finding.is_some(), "{bug}");
            assert!(diff(Emulator::right(), &session, &Options::default()).finding.is_none(), "{bug}");
        }
    }
    assert!(misses.is_empty(), "{misses:#?}");
}

#[test]
fn each_seeded_bug_is_named() {
    check_bugs(&Firmware::open());
}

#[test]
#[cfg_attr(not(has_data), ignore = "needs RCA's firmware and the corpus")]
fn each_seeded_bug_is_named_on_rcas_firmware() {
    check_bugs(&support::rca(Kind::Chip8));
}

#[test]
fn a_right_emulator_conforms_however_little_it_shows() {
    for emulator in [Emulator::right(), Emulator::right().showing_only_registers()] {
        let card = conform(|| emulator.clone(), &Firmware::open(), Options::default());
        assert!(card.failures.is_empty(), "{:#?}", card.failures);
        assert!(card.opcodes.iter().all(|it| it.opcode == "0nnn" || it.passed > 0 && it.skipped == 0));
        assert_eq!((card.programs, card.nearest_model_quirks), (10, vec!["font=1A0".to_owned()]));
    }
}

#[test]
fn a_bug_in_memory_or_on_the_screen_is_named_from_the_registers_alone() {
    let hidden = [
        ("Fx33 is backwards", "Fx33-digits-reversed"),
        ("Fx55 stops short", "Fx55-one-register-short"),
        ("Dxyn wraps", "Dxyn-edges-wrap"),
        ("00E0 does nothing", "00E0-no-effect"),
    ];
    for (bug, name) in hidden {
        let card = conform(|| Emulator::with_bug(bug).showing_only_registers(), &Firmware::open(), Options::default());
        assert_eq!(card.failures.iter().map(|it| &it.name).collect::<Vec<_>>(), [name]);
    }
}

/// In VF, this bug's result is just what `add-sets-flag` would give.
#[test]
fn a_cause_that_fits_by_chance_is_not_named() {
    let card = conform(|| Emulator::with_bug("7xnn wraps to 1"), &Firmware::open(), Options::default());
    let own = || card.failures.iter().filter(|it| it.opcode == Some("7xnn"));
    assert!(own().count() > 0 && own().all(|it| !causes(&it.finding).contains(&"add-sets-flag")), "{card:#?}");
}

#[test]
fn a_timer_that_wraps_is_named() {
    let card = conform(|| Emulator::with_bug("the delay timer wraps"), &Firmware::open(), Options::default());
    let names: Vec<_> = card.failures.iter().map(|it| &it.name).collect();
    assert_eq!(names, ["run-timer-wraps"]);
}

#[test]
fn a_panic_is_a_crash_of_the_subject() {
    let report = diff(Emulator::with_bug("Fx65 panics"), &crate::boot(&[0xA200, 0xF065]), &Options::default());
    let finding = report.finding.unwrap();
    assert_eq!(finding.instruction.unwrap().address, 0x202);
    assert_eq!(
        finding.fault.map(|it| (it.kind, it.message)),
        Some((FaultKind::Crashed, "it panicked: <b>oops</b>".into()))
    );
}
