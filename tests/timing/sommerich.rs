//! Sommerich's microseconds: the rows that are right, and each known error.

use std::collections::BTreeSet;

use cosmac_vip::cdp1802::State as CpuState;
use cosmac_vip::firmware::Firmware;
use cosmac_vip::machine::Limit;

use crate::rig::{FRAME, INTERRUPT, Rig, SPRITES};

on_both_firmwares!(
    the_other_rows_are_right,
    e7_a_skip_is_the_slower_case,
    e8_to_e10_fixed_times,
    e11_fx33_starts_from_382,
    e12_fx55_and_fx65_start_from_82,
    e13_fx0a_takes_at_least_8_frames,
    e14_dxyn_is_94_to_3754_cycles_and_1_to_3_interrupts,
);

/// The cycles of an instruction that are neither an interrupt's, nor idle, nor fetch and decode.
fn net_cycles(rig: &Rig) -> u64 {
    let fetch = if rig.before().op.0 < 0x1000 { 40 } else { 68 };
    let count = |state| rig.cycles_in(state).len() as u64;
    rig.cycles() - INTERRUPT * count(CpuState::Interrupt) - count(CpuState::Idle) - fetch
}

/// Whether a figure is the measured time, to within the 0.5% or 1 µs that rounding explains.
fn hits(firmware: &Firmware, code: &[u16], microseconds: u16) -> bool {
    let measured = net_cycles(&Rig::new(firmware, code)) as f64 * 4.544;
    (measured - f64::from(microseconds)).abs() <= (measured * 0.005).max(1.0)
}

#[track_caller]
fn assert_corrects(firmware: &Firmware, code: &[u16], published: u16, corrected: u16) {
    assert!(!hits(firmware, code, published), "{code:04X?} takes the published {published} µs");
    assert!(hits(firmware, code, corrected), "{code:04X?} does not take {corrected} µs");
}

fn the_other_rows_are_right(firmware: &Firmware) {
    #[rustfmt::skip]
    let rows = [
        (0x6000, 27), (0x7001, 45), (0x8011, 200), (0x8012, 200), (0x8013, 200), (0x8014, 200), (0x8015, 200),
        (0x8016, 200), (0x8017, 200), (0x801E, 200), (0xA000, 55), (0xB300, 100), (0xB3FF, 110), (0xC0FF, 164),
        (0xF007, 45), (0xF015, 45), (0xF018, 45), (0xF11E, 72), (0xF01E, 100), (0xF029, 91),
    ];
    for (opcode, microseconds) in rows {
        assert!(hits(firmware, &[0x6001, 0xA3FF, opcode], microseconds), "{opcode:04X}");
    }
}

fn e7_a_skip_is_the_slower_case(firmware: &Firmware) {
    let rows = [(0x3000, 0x4000, 55), (0x4001, 0x3001, 55), (0x5000, 0x9000, 73), (0x9010, 0x5010, 73)];
    for (skips, stays, average) in rows.into_iter().chain([(0xE0A1, 0xE09E, 73)]) {
        assert_corrects(firmware, &[0x6101, skips], average - 9, average + 9);
        assert_corrects(firmware, &[0x6101, stays], average + 9, average - 9);
    }
}

fn e8_to_e10_fixed_times(firmware: &Firmware) {
    assert_corrects(firmware, &[0x00E0], 109, 13_986);
    assert_corrects(firmware, &[0x2202, 0x00EE], 100, 45);
    let mut far = Rig::new(firmware, &[0x2300]);
    far.session.machine_mut().poke(0x301, 0xEE);
    far.session.next_instruction(Limit::Frames(1));
    assert_eq!((far.before().pc, far.after().pc, net_cycles(&far)), (0x300, 0x202, 10));
    for (page, published) in [(0x200, 100), (0x500, 110)] {
        assert_corrects(firmware, &[0x1000 | page], published, 55);
        assert_corrects(firmware, &[0x2000 | page], published, 118);
    }
    assert_corrects(firmware, &[0x8010], 200, 55);
}

fn e11_fx33_starts_from_382(firmware: &Firmware) {
    for (value, sum) in [(0, 0), (7, 7), (123, 6), (255, 12)] {
        assert_corrects(firmware, &[0x6000 | value, 0xA300, 0xF033], 364 + 73 * sum, 382 + 73 * sum);
    }
    assert_corrects(firmware, &[0x6000 | 199, 0xA300, 0xF033], 927 + 545, 382 + 73 * 19);
}

fn e12_fx55_and_fx65_start_from_82(firmware: &Firmware) {
    for x in 0..16 {
        for code in [0xF055, 0xF065].map(|opcode| [0xA300, opcode | x << 8]) {
            // The note can be read as counting x registers, or x+1.
            assert!(!hits(firmware, &code, 64 + 64 * x));
            let measured = net_cycles(&Rig::new(firmware, &code)) as f64 * 4.544;
            assert!(measured - f64::from(64 + 64 * (x + 1)) > 10.0);
            assert!((measured - f64::from(82 + 64 * (x + 1))).abs() <= 0.5 * f64::from(x + 2), "{measured}");
        }
    }
}

fn e13_fx0a_takes_at_least_8_frames(firmware: &Firmware) {
    let taps = Rig::at_each_phase(firmware, &[], 0xF00A).map(|rig| rig.holding(0, 0, FRAME).cycles());
    assert_eq!(taps.min().unwrap() / FRAME, 8);
}

fn e14_dxyn_is_94_to_3754_cycles_and_1_to_3_interrupts(firmware: &Firmware) {
    let dearest = [0x6007, 0xA000 | SPRITES, 0xD01F];
    assert_eq!(net_cycles(&Rig::new(firmware, &[0xD010])), 94);
    assert_eq!(net_cycles(&Rig::new(firmware, &[&dearest[..], &[0xD01F]].concat())), 3754);

    let rigs = [0xD010, 0xD01F].map(|opcode| Rig::at_each_phase(firmware, &dearest, opcode).step_by(20));
    let (interrupts, cycles): (BTreeSet<_>, BTreeSet<_>) =
        rigs.into_iter().flatten().map(|rig| (rig.cycles_in(CpuState::Interrupt).len(), rig.cycles())).unzip();
    assert_eq!(interrupts, [1, 2, 3].into());
    let [least, most] = [cycles.first(), cycles.last()].map(|cycles| (cycles.unwrap() - 68) as f64 * 4.544);
    assert!(least < 22_734.0 - 4634.0 && most > 22_734.0 + 4634.0, "{least} to {most}");
}
