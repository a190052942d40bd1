//! Each known error in Schümann's table: the published rule misses, and the corrected one hits.

use std::collections::BTreeSet;

use cosmac_vip::cdp1802::State as CpuState;
use cosmac_vip::firmware::Firmware;
use cosmac_vip::machine::{Cycles, Limit};

use crate::rig::{FRAME, INTERRUPT, INTERRUPT_AT, PHASES, Rig, SPRITES, next_mark};

on_both_firmwares!(
    e1_a_sprite_at_the_bottom_edge_is_4_cycles_cheaper,
    e2_dxyn_idles_after_134_cycles_and_not_136,
    e2_the_published_total_holds_only_if_the_frame_ends_at_1096,
    e3_a_clear_spans_two_interrupts_from_70_percent_of_phases,
    e4_fx0a_ends_an_interrupt_later,
    e4_fx0a_beeps_before_it_looks_for_the_release,
    e5_a_timer_is_written_74_cycles_in,
    e6_the_formula_gives_a_threshold_and_not_the_interrupts_cycle,
    fx07_reads_the_timer_72_cycles_in,
    a_key_is_read_in_the_78th_cycle,
);

fn e1_a_sprite_at_the_bottom_edge_is_4_cycles_cheaper(firmware: &Firmware) {
    for (y, n, saving) in [(26, 5, 0), (27, 5, 4), (31, 5, 4), (31, 1, 4), (31, 0, 0), (63, 1, 4), (32, 5, 0)] {
        let rig = Rig::new(firmware, &[0x6100 | y, 0xA000 | SPRITES, 0xD010 | n]);
        assert_eq!(rig.predicted_by("schuemann").cycle.0, rig.end() + saving, "y {y}, n {n}");
        assert_eq!(rig.predicted_by("vip-strict"), rig.after());
    }
}

fn e2_dxyn_idles_after_134_cycles_and_not_136(firmware: &Firmware) {
    let rig = Rig::new(firmware, &[0x6003, 0xD012]);
    let rows = 2 * (46 + 20 * 3);
    assert_eq!(rig.cycles_in(CpuState::Idle)[0] - rig.start(), 134 + rows);
    assert_eq!(rig.end() - (FRAME + INTERRUPT_AT + INTERRUPT), 28 + 2 * 50);
}

fn e2_the_published_total_holds_only_if_the_frame_ends_at_1096(firmware: &Firmware) {
    let published = |start: u64, frame_end: fn(u64) -> u64| {
        let (mut now, mut prepare) = (start, 136 + 46);
        while prepare > 0 {
            let left = frame_end(now) - now;
            (now, prepare) = (now + left + INTERRUPT, prepare - left.min(prepare));
        }
        now + 26 + 50
    };
    for rig in Rig::at_each_phase(firmware, &[], 0xD011) {
        assert_ne!(published(rig.start(), |now| (now / FRAME + 1) * FRAME), rig.end());
        assert_eq!(published(rig.start(), next_mark), rig.end());
        assert_eq!(rig.predicted_by("schuemann"), rig.after());
        assert_eq!(rig.predicted_by("vip-strict"), rig.after());
    }
}

fn e3_a_clear_spans_two_interrupts_from_70_percent_of_phases(firmware: &Firmware) {
    let mut misses = 0;
    for rig in Rig::at_each_phase(firmware, &[0x6009, 0xF015], 0x00E0) {
        let (published, measured) = (rig.predicted_by("schuemann"), rig.after());
        let spans_two = rig.before().dt - measured.dt == 2;
        let lost = if spans_two { (INTERRUPT + 8, 1) } else { (0, 0) };
        assert_eq!(((measured.cycle - published.cycle).0, published.dt - measured.dt), lost);
        assert_eq!(rig.predicted_by("vip-strict"), measured);
        misses += u32::from(spans_two);
    }
    assert_eq!((100.0 * f64::from(misses) / f64::from(PHASES)).round(), 70.0);
}

fn e4_fx0a_ends_an_interrupt_later(firmware: &Firmware) {
    for rig in Rig::at_each_phase(firmware, &[], 0xF00A).step_by(7) {
        let until_frame_9 = 9 * FRAME - rig.start();
        let rig = rig.holding(5, 0, until_frame_9);
        let missed_by = rig.end() - rig.predicted_by("schuemann").cycle.0;
        assert!((FRAME..FRAME + 20).contains(&missed_by), "{missed_by} from {}", rig.start());
        assert_eq!(rig.predicted_by("vip-strict"), rig.after());
    }
}

fn e4_fx0a_beeps_before_it_looks_for_the_release(firmware: &Firmware) {
    let rig = Rig::new(firmware, &[0xF00A]).holding(5, 0, 6 * FRAME);
    let mut session = rig.session.clone();
    let mut timer_a_frame_later = || {
        session.run(Limit::Frames(1), &mut ());
        session.machine().registers().r[8] as u8
    };
    // As published it would be 4 throughout.
    assert_eq!([(); 5].map(|()| timer_a_frame_later()), [3, 2, 1, 4, 4]);

    let tap = Rig::new(firmware, &[0xF00A]).holding(5, 0, 500);
    assert_eq!(tap.cycles_in(CpuState::Interrupt).len(), 9);
    assert_eq!((tap.predicted_by("schuemann").cycle - Cycles(tap.start())).frames(), 3);
    assert_eq!(tap.predicted_by("vip-strict"), tap.after());
}

/// How far into the instruction the first interrupt comes.
fn interrupt_offset(rig: &Rig) -> u64 {
    next_mark(rig.start()) - 2 - rig.start()
}

fn e5_a_timer_is_written_74_cycles_in(firmware: &Firmware) {
    for opcode in [0xF015, 0xF018] {
        let (mut counted_down, mut misses) = (BTreeSet::new(), BTreeSet::new());
        for rig in Rig::at_each_phase(firmware, &[0x6009], opcode) {
            let measured = rig.after();
            counted_down.extend((measured.dt + measured.st == 8).then(|| interrupt_offset(&rig)));
            misses.extend((rig.predicted_by("schuemann") != measured).then(|| interrupt_offset(&rig)));
            assert_eq!(rig.predicted_by("vip-strict"), measured);
        }
        assert_eq!(counted_down, [74, 76].into());
        assert_eq!(misses, [72].into());
    }
}

fn e6_the_formula_gives_a_threshold_and_not_the_interrupts_cycle(firmware: &Firmware) {
    let mut misses_if_raised_at_1096 = Vec::new();
    for rig in Rig::at_each_phase(firmware, &[], 0x6000) {
        let (undisturbed_end, mark) = (rig.start() + 74, next_mark(rig.start()));
        let contains_it = undisturbed_end >= mark;
        assert_eq!(rig.cycles_in(CpuState::Interrupt), Vec::from_iter(contains_it.then_some(mark - 2)));
        assert_eq!(rig.cycles(), 74 + if contains_it { INTERRUPT } else { 0 });
        // Raised at 1096, it would come after an instruction that ends there.
        misses_if_raised_at_1096.extend(((undisturbed_end > mark) != contains_it).then_some(rig.start() % FRAME));
    }
    assert_eq!(misses_if_raised_at_1096, [1096 - 74]);
}

fn fx07_reads_the_timer_72_cycles_in(firmware: &Firmware) {
    let mut reads_stale = BTreeSet::new();
    for rig in Rig::at_each_phase(firmware, &[0x6009, 0xF015], 0xF107) {
        let measured = rig.after();
        reads_stale.extend((measured.v[1] != measured.dt).then(|| interrupt_offset(&rig)));
        assert_eq!(rig.predicted_by("vip-strict"), measured);
    }
    assert_eq!(reads_stale, [72, 74, 76].into());
}

fn a_key_is_read_in_the_78th_cycle(firmware: &Firmware) {
    for opcode in [0xE09E, 0xE0A1] {
        let untouched = Rig::new(firmware, &[opcode]);
        for cycle in 0..82 {
            let rig = untouched.clone().holding(0, cycle, cycle + 1);
            assert_eq!(rig.after() != untouched.after(), cycle == 77, "{opcode:04X} in cycle {cycle}");
            assert_eq!(rig.predicted_by("vip-strict"), rig.after());
        }
    }
}
