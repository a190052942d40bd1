//! Which programs are told that they need RCA's firmware.

use cosmac_vip::firmware::{Firmware, Trespass};
use cosmac_vip::machine::Limit;
use cosmac_vip::program::{Kind, Program};

use crate::generate;
use crate::record::Case;
use crate::support::{chip8, rca};

/// What is noticed of these instructions, followed by a halt.
fn noticed(code: &[u16]) -> Option<Trespass> {
    Case::new(chip8(&[code, &[0x1200 + 2 * code.len() as u16]].concat()), 4).trespass()
}

#[test]
fn patches() {
    assert_eq!(noticed(&[0xA0AC, 0xF055]), Some(Trespass::Patch(0x0AC)));
    assert_eq!(noticed(&[0xA1F2, 0xF033]), Some(Trespass::Patch(0x1F2)));
    // I passes 0FFF, into the mirror of the interpreter.
    assert_eq!(noticed(&[0xAFFF, 0x6020, 0xF01E, 0xF055]), Some(Trespass::Patch(0x101F)));
    // Machine code stores through I.
    assert_eq!(noticed(&[0xA150, 0x0206, 0x1204, 0x5AD4]), Some(Trespass::Patch(0x150)));
}

#[test]
fn calls() {
    assert_eq!(noticed(&[0x00AC]), Some(Trespass::Call(0x0AC)));
    assert_eq!(noticed(&[0x1100]), Some(Trespass::Call(0x100)));
    assert_eq!(noticed(&[0xF3F2]), Some(Trespass::Call(0x1F2)));
    assert_eq!(noticed(&[0xE300]), Some(Trespass::Call(0x100)));
}

#[test]
fn reads() {
    assert_eq!(noticed(&[0xA050, 0xD005]), Some(Trespass::Read(0x050)));
    assert_eq!(noticed(&[0xA000, 0xF165]), Some(Trespass::Read(0x001)));
    // The glyph for 4 is the last, and code follows it.
    assert_eq!(noticed(&[0x6004, 0xF029, 0xD006]), Some(Trespass::Read(0x8143)));
}

#[test]
fn machine_code_that_jumps_inside_is_parked() {
    for target in [0x0070_u16, 0x00DD, 0x0133, 0x8056, 0x8091, 0x80C2, 0x81C6] {
        let [high, low] = target.to_be_bytes();
        let hybrid = Program::new(Kind::Chip8, &[0x02, 0x02, 0xC0, high, low]).unwrap();
        let raw = Program::new(Kind::Cdp1802, &[0xC0, high, low]).unwrap();
        for program in [Some(hybrid), (high >= 0x80).then_some(raw)].into_iter().flatten() {
            let found = Case::new(program, 3).trespass();
            assert!(matches!(found, Some(Trespass::Stranded(at)) if at >> 8 == target >> 8), "{target:04X}: {found:?}");
        }
    }
}

#[test]
fn the_interface_is_free_to_use() {
    let innocent: [&[u16]; 6] = [
        &[0x00E0, 0x004B, 0x2208, 0x1206, 0x00EE],
        &[0x6004, 0xF029, 0xD005],
        &[0xA000, 0xF065],
        &[0xA1FF, 0xF065, 0xA1FF, 0xF055],
        &[0xA100, 0xD000],
        &[0x8018],
    ];
    for code in innocent {
        assert_eq!(noticed(code), None, "{code:04X?}");
    }
    for seed in 0..20 {
        assert_eq!(generate::case(seed).trespass(), None, "seed {seed}");
    }
}

#[test]
fn a_program_that_rcas_firmware_would_not_help_is_not_sent_for_it() {
    assert_eq!(noticed(&[0x2206, 0x0000, 0x1204, 0x00EE]), None, "running into empty memory");
    assert_eq!(noticed(&[0xF030]), None, "a SUPER-CHIP instruction");
    let halting = Program::new(Kind::Cdp1802, &[0xE2, 0x30, 0x01]).unwrap();
    assert_eq!(Case::new(halting, 1).trespass(), None, "a raw program's own loop");
}

#[test]
fn undefined_opcodes_do_nothing() {
    let undefined = |op: &u16| cosmac_vip::chip8::Opcode(*op).op().is_none();
    let ops = (0x8120..=0x812F).chain(0xE100..=0xE1FF).chain(0xF100..=0xF1FF).filter(undefined);
    for op in ops {
        let mut session = Case::new(chip8(&[0x6155, 0x62AA, 0x6F07, op, 0x1208]), 0).boot(&Firmware::open());
        let trace: Vec<_> = session.trace(Limit::Frames(2)).collect();
        let (before, after) = (trace[3], trace[4]);
        assert_eq!((after.pc, after.v, after.i, after.dt, after.st), (0x208, before.v, before.i, 0, 0), "{op:04X}");
    }
}

#[test]
#[cfg_attr(not(has_data), ignore = "needs RCA's firmware and the corpus")]
fn nothing_is_noticed_with_rcas_interpreter() {
    let rca = rca(Kind::Chip8);
    let mixed = Firmware::new(Firmware::open().monitor().bytes(), rca.interpreter()).unwrap();
    for firmware in [rca, mixed] {
        let mut session = Case::new(chip8(&[0xA1F4, 0xF055, 0x1204]), 0).boot(&firmware);
        session.trace_with(Limit::Frames(2), |state, machine| assert_eq!(Trespass::before(state, machine), None));
        assert_eq!(Trespass::so_far(session.machine()), None);
    }
}
