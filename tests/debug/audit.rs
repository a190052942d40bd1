//! Each finding, with a program that triggers it and a near twin that does not.

use cosmac_vip::audit::Problem::{self, *};
use cosmac_vip::audit::{Audit, Auditor};
use cosmac_vip::firmware::Firmware;
use cosmac_vip::machine::{Config, Limit};

use crate::rig::boot_with;

fn audit_with(firmware: &Firmware, source: &str, config: Config) -> Audit {
    let (mut session, symbols) = boot_with(firmware, source, config);
    let mut auditor = Auditor::playing(&session, 1);
    auditor.run(&mut session, Limit::Frames(120));
    auditor.finish(&symbols)
}

fn audit(firmware: &Firmware, source: &str) -> Audit {
    audit_with(firmware, source, Config::default())
}

fn kinds(audit: &Audit) -> Vec<(Problem, u16)> {
    audit.findings.iter().map(|finding| (finding.kind, finding.address)).collect()
}

/// With `faulty` in place of the `@`, the program gives this finding and no other; with `sound`, none.
#[track_caller]
fn check(firmware: &Firmware, source: &str, [faulty, sound]: [&str; 2], kind: Problem, address: u16) {
    let found = audit(firmware, &source.replace('@', faulty));
    assert_eq!(kinds(&found), [(kind, address)], "{faulty}: {found:#?}");
    assert_eq!(audit(firmware, &source.replace('@', sound)).findings, [], "{sound}");
}

on_both_firmwares! {
    fn too_large(firmware) {
        check(firmware, "end: JP end / ORG @ / DB 1", ["$EA0", "$E9F"], TooLarge, 0xEA0);
        let small = Config::default().with_ram("2K".parse().unwrap());
        assert_eq!(kinds(&audit_with(firmware, "end: JP end / ORG $6A0 / DB 1", small)), [(TooLarge, 0x6A0)]);
    }

    fn missing_ram(firmware) {
        let (source, small) = ("LD V0, 1 / LD I, $900 / end: LD [I], V0 / stay: JP stay", "2K".parse().unwrap());
        assert_eq!(kinds(&audit_with(firmware, source, Config::default().with_ram(small))), [(MissingRam, 0x204)]);
        assert_eq!(audit(firmware, source).findings, []);
    }

    fn stack_overflow(firmware) {
        let recursion = "LD V0, @ / CALL down / end: JP end / down: ADD V0, $FF / SE V0, 0 / CALL down / RET";
        check(firmware, recursion, ["30", "12"], StackOverflow, 0x20A);
        check(firmware, "main: CALL leak / JP main / leak: @", ["JP main", "RET"], StackOverflow, 0x200);
    }

    fn stack_underflow(firmware) {
        check(firmware, "@ routine / end: JP end / routine: RET", ["JP", "CALL"], StackUnderflow, 0x204);
    }

    fn writes_to_the_interpreter_stack_and_work_area(firmware) {
        let store = "LD V0, 0 / LD V1, 0 / loop: LD I, @ / LD [I], V1 / JP loop";
        check(firmware, store, ["$1FE", "$300"], WritesInterpreter, 0x206);
        check(firmware, store, ["$E9F", "$E9E"], WritesStack, 0x206);
        check(firmware, store, ["$ED0", "$F00"], WritesWorkArea, 0x206);
        check(firmware, "LD V0, 0 / LD I, @ / LD B, V0 / end: JP end", ["$E9E", "$E9D"], WritesStack, 0x204);
        let mirrored = "LD V0, $FF / LD I, @ / ADD I, V0 / ADD I, V0 / LD [I], V0 / end: JP end";
        check(firmware, mirrored, ["$FFF", "$300"], WritesInterpreter, 0x208);
        let native = "SYS code / end: JP end / code: LDI @ / PHI RF / LDI $FF / PLO RF / STR RF / SEP R4";
        check(firmware, native, ["1", "3"], WritesInterpreter, 0x20A);
    }

    fn uninitialised_memory(firmware) {
        let load = "LD I, @ / LD V0, [I] / loop: SE V0, 9 / JP loop / data: DB 0";
        check(firmware, load, ["data + 1", "data"], UninitialisedMemory, 0x204);
        let sprite = "LD V0, 3 / LD I, data / loop: DRW V0, V0, @ / DRW V0, V0, 1 / JP loop / data: DB $FF";
        check(firmware, sprite, ["2", "1"], UninitialisedMemory, 0x204);
    }

    fn uninitialised_registers(firmware) {
        let used = |setting: &str, using: &str, address| {
            let source = format!("LD V0, 1 / @ / loop: {using} / JP loop / JP loop");
            check(firmware, &source, ["LD V0, 1", setting], UninitialisedRegister, address);
        };
        used("LD V5, 0", "SE V5, 1", 0x204);
        used("XOR V5, V5", "ADD V0, V5 / SKP V0", 0x206);
        used("LD V5, 0", "LD F, V0 / DRW V0, V5, 5", 0x206);
        used("LD V5, 0", "LD ST, V5", 0x204);
        used("LD I, $200", "DRW V0, V0, 1", 0x204);
        used("LD DT, V0", "LD V1, DT / SE V1, 0", 0x206);
        check(firmware, "CPU 1802 / @ / loop: GLO R7 / BZ loop / BR loop", ["NOP", "PLO R7"], UninitialisedRegister, 2);
    }

    fn copying_what_was_never_set_is_no_reliance(firmware) {
        let source = "LD I, $300 / LD [I], VF / LD I, $400 / LD V3, [I] / ADD V1, V2 / RND V4, $FF / LD V5, 0 / \
                      AND V6, V5 / loop: SE V4, V6 / JP loop / JP loop";
        assert_eq!(audit(firmware, source).findings, []);
    }

    fn opcodes_that_a_vip_does_not_have(firmware) {
        let source = "LD V0, 0 / LD V1, 0 / LD I, $200 / DW @ / end: JP end / JP end";
        for (opcodes, kind) in [
            (&["$00FF", "$00FE", "$00FD", "$00FB", "$00C4", "$D010", "$F030", "$F175", "$F185"][..], SuperChipOpcode),
            (&["$00D4", "$5012", "$5013", "$F000", "$F101", "$F002", "$F03A"], XoChipOpcode),
            (&["$5014", "$8018", "$9011", "$E000", "$F0FF", "$0000"], UndefinedOpcode),
        ] {
            opcodes.iter().for_each(|opcode| check(firmware, source, [opcode, "$8013"], kind, 0x206));
        }
        let native = "SYS code / end: JP end / code: DEC R2 / DB @ / INC R2 / SEP R4";
        check(firmware, native, ["$68", "$69"], UndefinedOpcode, 0x205);
    }

    fn jump_into_data(firmware) {
        let source = "LD V0, 0 / LD I, sprite / DRW V0, V0, 2 / JP @ / sprite: DB $60, $60 / end: JP end / \
                      table: DB $F0, $90 / zeros: DW 0, 0";
        for target in ["sprite", "table", "zeros", "$500", "$100", "$F00"] {
            check(firmware, source, [target, "end"], JumpIntoData, 0x206);
        }
        check(firmware, "LD V0, 0 / @", ["LD V1, 0", "end: JP end"], JumpIntoData, 0x202);
        check(firmware, "SYS @ / end: JP end / code: SEP R4", ["$600", "code"], JumpIntoData, 0x200);
        let made = "LD V0, $13 / LD V1, 0 / LD I, @ / LD [I], V1 / JP $300";
        check(firmware, made, ["$310", "$300"], JumpIntoData, 0x208);
    }

    fn draw_with_the_display_off(firmware) {
        let source = "LD V0, 0 / LD F, V0 / SYS off / @ / DRW V0, V0, 5 / end: JP end / off: SEX R3 / OUT 1 / DB 0 / SEP R4";
        check(firmware, source, ["LD V1, 0", "SYS $04B"], DrawWithDisplayOff, 0x208);
    }

    fn each_is_reported_once_with_what_led_to_it(firmware) {
        let found = audit(firmware, "LD V0, 0 / loop: LD I, $ED0 / bad: LD [I], V0 / DW $9001 / SE V7, 1 / JP loop");
        assert_eq!(kinds(&found), [(WritesWorkArea, 0x204), (UndefinedOpcode, 0x206), (UninitialisedRegister, 0x208)]);
        let trail: Vec<String> = found.findings[0].trail.iter().map(ToString::to_string).collect();
        assert_eq!(trail, ["0200  6000  LD V0, $00", "0202 <loop>  AED0  LD I, $ED0", "0204 <bad>  F055  LD [I], V0"]);
        assert!(!found.crashed);
    }

    fn seeded_keys_reach_more_of_the_program(firmware) {
        let source = "LD V0, 7 / wait: SKP V0 / JP wait / LD I, dot / DRW V0, V0, 1 / end: JP end / dot: DB 1, 2, 3, 4";
        let coverage = audit(firmware, source).coverage;
        assert_eq!((coverage.bytes, coverage.run, coverage.data, coverage.percent()), (16, 12, 1, 81.25));

        let (mut session, symbols) = boot_with(firmware, source, Config::default());
        let (mut plain, mut auditor) = (session.clone(), Auditor::new(&session));
        auditor.run(&mut session, Limit::Frames(120));
        plain.run(Limit::Frames(120), &mut ());
        assert_eq!((auditor.finish(&symbols).coverage.run, session), (6, plain));
    }
}
