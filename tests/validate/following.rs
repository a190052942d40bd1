//! What is followed is still checked, and what is not the subject's fault is not blamed on it.

use cosmac_vip::validate::{Error, Options, Report};

use crate::emulator::{self, Emulator};
use crate::support::{self, assert_contains};
use crate::{allowing, assert_agrees, assert_names, boot, diff, diff_log};

fn compare(opcodes: &[u16], log: &str) -> Report {
    diff_log(log.replace('|', "\n") + "\n", &boot(opcodes), &Options::default()).unwrap()
}

#[test]
fn a_random_number_is_followed_within_its_mask() {
    let program = [0xC00F, 0x7001, 0x1204];
    assert_agrees(&compare(&program, "pc=200 v0=0|pc=202 v0=c|pc=204 v0=d"));
    assert_names(&compare(&program, "pc=200 v0=0|pc=202 v0=1c|pc=204 v0=1d"), "random-unmasked");
    assert_names(&compare(&program, "pc=200 v0=0|pc=202 v0=c|pc=204 v0=c|pc=204 v0=c"), "no-effect");
}

#[test]
fn a_timer_may_run_at_any_pace_but_not_backwards() {
    let program = [0x60A0, 0xF015, 0xF007, 0xF007, 0x1208];
    let reading = |first: &str, second: &str| {
        compare(&program, &format!("pc=200 v0=0|pc=202 v0=a0|pc=204 v0=a0|pc=206 v0={first}|pc=208 v0={second}"))
    };
    assert_agrees(&reading("a0", "a0"));
    assert_agrees(&reading("9b", "0"));
    assert_eq!(reading("a1", "a0").finding.unwrap().instruction.unwrap().address, 0x204);
    assert_eq!(reading("9a", "9b").finding.unwrap().instruction.unwrap().address, 0x206);
}

#[test]
fn strict_compares_timers_and_cycles() {
    // 6xnn takes 74 cycles and Fx15 78, and no interrupt falls so early.
    let session = boot(&[0x6009, 0xF015, 0x1204]);
    let compare = |dt: u8, cycle: u16, is_strict: bool| {
        let log = format!("cycle,pc,dt\n0,200,0\n74,202,0\n{cycle},204,{dt}\n");
        diff_log(log, &session, &Options::default().strict(is_strict))
            .unwrap()
            .finding
            .map(|it| it.differences[0].field.clone())
    };
    assert_eq!([compare(9, 152, true), compare(8, 154, false)], [None, None]);
    assert_eq!([compare(8, 152, true), compare(9, 154, true)], [Some("dt".into()), Some("cycle".into())]);
}

#[test]
fn a_clock_that_is_shown_after_each_instruction_may_start_anywhere() {
    let (session, strict) = (boot(&[0x6009, 0xF015, 0x7001, 0x1206]), Options::default().strict(true));
    let log = |last: u16| format!("cycle,pc,v0\n74,200,9\n152,202,9\n230,204,a\n{last},206,a\n");
    assert_agrees(&diff_log(log(310), &session, &strict).unwrap());
    assert_names(&diff_log(log(312), &session, &strict).unwrap(), "timing");
}

#[test]
fn an_allowed_mistake_that_does_not_fit_is_not_shown_as_the_vips() {
    let log = "pc=200 v1=0 vf=0\npc=202 v1=ff vf=0\npc=204 v1=7 vf=0\n";
    let report = diff_log(log, &boot(&[0x61FF, 0x7101]), &crate::allowing(&["add-sets-flag"])).unwrap();
    assert_eq!(report.finding.unwrap().differences.iter().map(|it| &it.field).collect::<Vec<_>>(), ["v1"]);
}

#[test]
fn a_cause_in_registers_that_are_not_shown_is_offered_as_a_guess() {
    // 5 - 5 does not borrow, so the skip is due.
    let report =
        compare(&[0x6005, 0x6105, 0x8015, 0x3F01, 0x1208, 0x120A], "pc=200|pc=202|pc=204|pc=206|pc=208|pc=208");
    assert_names(&report, "borrow-when-equal");
    assert!(report.to_string().contains("is a guess"), "{report}");
}

#[test]
fn what_only_looks_like_state_raises_no_alarm() {
    let program = [0x6E05, 0x7E01, 0x7E01, 0xA2F0, 0x1208];
    for log in [
        "PC: 0200 OP: 6E 05|PC: 0202 OP: 7E 01|PC: 0204 OP: 7E 01|PC: 0206 OP: A2 F0",
        "pc=200 LD VE = 05|pc=202 ADD VE = 01|pc=204 ADD VE = 01|pc=206 LD I = 2F0",
        "index=0 pc=200|index=1 pc=202|index=2 pc=204|index=3 pc=206",
        "i,pc|1,200|2,202|3,204|4,206",
    ] {
        let report = compare(&program, log);
        assert_eq!((report.instructions, report.finding.is_none()), (3, true), "{log}: {report}");
    }
}

#[test]
fn a_wait_may_repeat_its_line_or_the_next() {
    let program = [0xF00A, 0x7001, 0x1204];
    assert_agrees(&compare(&program, "pc=200 v0=0|pc=200 v0=0|pc=200 v0=0|pc=202 v0=a|pc=204 v0=b"));
    assert_agrees(&compare(&program, "pc=200 v0=0|pc=202 v0=0|pc=202 v0=0|pc=202 v0=a|pc=204 v0=b"));
    assert!(compare(&program, "pc=200 v0=0|pc=202 v0=1a|pc=204 v0=1b").finding.is_some());
    assert_names(&compare(&[0x6000, 0x7001], "pc=200|pc=202|pc=202"), "pc-not-advanced");
}

#[test]
fn a_quirk_that_the_log_does_not_show_is_traced_back() {
    let program = [0x6008, 0x6105, 0x8016, 0x6200, 0x3002, 0x120A, 0x120C];
    let steps = emulator::record(Emulator::with_bug("8xy6 shifts Vx"), support::chip8(&program).bytes(), 20);
    let log = emulator::log(&steps, |it| format!("PC={:04X}", it.pc));
    let report = diff_log(&log, &boot(&program), &Options::default()).unwrap();
    assert_names(&report, "shift=vx");
    let finding = report.finding.unwrap();
    assert_eq!([finding.origin, finding.instruction].map(|it| it.unwrap().address), [0x204, 0x208]);
    assert_agrees(&diff_log(&log, &boot(&program), &allowing(&["shift"])).unwrap());
}

#[test]
fn a_log_that_cannot_show_a_branch_is_ambiguous() {
    let result = diff_log("v1=0\nv1=0\nv1=0\nv1=0\nv1=0\n", &boot(&[0xE09E, 0x6107, 0x1204]), &Options::default());
    assert!(
        matches!(&result, Err(Error::Ambiguous(text)) if text.contains("E09E at 0200") && text.contains("add pc")),
        "{result:?}"
    );
}

#[test]
fn machine_code_that_the_subject_cannot_run_is_reported_as_that() {
    // The routine sets V0 to 2A.
    let program = [0x0204, 0x1202, 0xF8F0, 0xA6F8, 0x2A56, 0xD400];
    assert_names(&diff(Emulator::right(), &boot(&program), &Options::default()), "machine-code");
    assert_names(&compare(&program, "pc=200 v0=0|pc=202 v0=0|pc=202 v0=0"), "machine-code");
    assert_agrees(&compare(&program, "pc=200 v0=0|pc=202 v0=2a|pc=202 v0=2a"));
    assert_contains(&compare(&program, "pc=200 v0=0").to_string(), &["cannot run 0nnn"]);

    let later = [0x0208, 0x302A, 0x1204, 0x1206, 0xF8F0, 0xA6F8, 0x2A56, 0xD400];
    assert_names(&compare(&later, "pc=200|pc=202|pc=204|pc=204"), "machine-code");
}

#[test]
fn a_program_that_leaves_chip8_is_not_the_subjects_fault() {
    let programs: [(&[u16], &str); 3] = [
        (&[0x00EE], "returns with no call"),
        (&[0x6007, 0xAEF1, 0xF055, 0x1206], "writes to 0EF1"),
        (&[0x00FF], "an instruction of SUPER-CHIP"),
    ];
    for (program, reason) in programs {
        let report = diff(Emulator::right(), &boot(program), &Options::default());
        assert_agrees(&report);
        assert_contains(&report.to_string(), &["Stopped at instruction", reason]);
    }
}

#[test]
fn a_wrong_start_is_named() {
    assert_names(&compare(&[0x6001, 0x1202], "pc=600 op=6001|pc=602 op=1202"), "load=600");
    assert_names(&compare(&[0x6001, 0x1202], "pc=200 op=a2b4|pc=202 op=23e6"), "other-program");
    assert_agrees(&compare(&[0x7001, 0x1202], "pc=1fc v0=cc|pc=1fe v0=cc|pc=200 v0=cc|pc=202 v0=cd"));
}

#[test]
fn a_register_wider_than_a_byte_is_named() {
    assert_names(&compare(&[0x60FF, 0x7002, 0x1204], "pc=200 v0=0|pc=202 v0=ff|pc=204 v0=101"), "register-overflow");
    assert_names(&compare(&[0x6101, 0x8015, 0x1204], "pc=200 v0=0|pc=202 v0=0|pc=204 v0=-1"), "register-overflow");
}
