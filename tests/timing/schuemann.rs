//! Every row of Schümann's table, with each of its variations.

use std::collections::BTreeSet;

use cosmac_vip::cdp1802::State as CpuState;
use cosmac_vip::firmware::Firmware;
use cosmac_vip::machine::Config;
use cosmac_vip::session::Session;
use cosmac_vip::timing;

use crate::rig::{FRAME, INTERRUPT, INTERRUPT_AT, PHASES, Rig, SPRITES, end_of_sprite, end_of_work, next_mark};
use crate::support::chip8;

on_both_firmwares!(
    start_up_takes_3250_cycles_or_3290_with_2k,
    fixed_costs,
    a_skip_costs_4_more,
    a_key_skip_costs_4_more,
    a_page_crossing_costs_2_more_in_bnnn_and_6_in_fx1e,
    fx33_costs_16_for_each_in_its_digit_sum,
    fx55_and_fx65_cost_14_for_each_register,
    dxyn_for_every_shift_height_edge_and_collision,
    dxyn_from_every_start_phase,
    clear_from_every_start_phase,
    fx0a_gives_the_key_just_after_the_fifth_interrupt_from_its_release,
    the_interrupt_costs_4_more_for_sound_and_8_for_delay,
    the_measurement_finds_only_known_errors,
);

#[track_caller]
fn assert_cost(firmware: &Firmware, code: &[u16], cycles: u64) {
    assert_eq!(Rig::new(firmware, code).cycles(), cycles, "{code:04X?}");
}

fn start_up_takes_3250_cycles_or_3290_with_2k(firmware: &Firmware) {
    for (ram, cycles) in [("4K", 3250), ("2K", 3290)] {
        let session = Session::boot(&chip8(&[0x1200]), firmware, Config::default().with_ram(ram.parse().unwrap()));
        assert_eq!(session.unwrap().origin().start.0, cycles);
    }
}

fn fixed_costs(firmware: &Firmware) {
    #[rustfmt::skip]
    let rows = [
        (0x1200, 80), (0x1ABC, 80), (0x2200, 94), (0x2ABC, 94), (0x6A12, 74), (0x7AFF, 78), (0x8AB0, 80),
        (0x8AB1, 112), (0x8AB2, 112), (0x8AB3, 112), (0x8AB4, 112), (0x8AB5, 112), (0x8AB6, 112), (0x8AB7, 112),
        (0x8ABE, 112), (0xA123, 80), (0xCAFF, 104), (0xFA07, 78), (0xFA15, 78), (0xFA18, 78), (0xFA29, 88),
    ];
    for (opcode, cycles) in rows {
        for (a, b) in [(0x00, 0x00), (0x01, 0xFF), (0xFF, 0x01), (0x8C, 0x8C)] {
            assert_cost(firmware, &[0x6A00 | a, 0x6B00 | b, opcode], cycles);
        }
    }
    assert_cost(firmware, &[0x2202, 0x00EE], 50);
    // 40 to decode 0nnn, and a routine of one instruction.
    assert_cost(firmware, &[0x0800], 40 + 2);
}

fn a_skip_costs_4_more(firmware: &Firmware) {
    let rows = [(0x3007, 0x3008, 78), (0x4008, 0x4007, 78), (0x5010, 0x5020, 82), (0x9020, 0x9010, 82)];
    for (skips, stays, cycles) in rows {
        assert_cost(firmware, &[0x6007, 0x6107, stays], cycles);
        assert_cost(firmware, &[0x6007, 0x6107, skips], cycles + 4);
    }
}

fn a_key_skip_costs_4_more(firmware: &Firmware) {
    for key in 0..16 {
        for (opcode, when_up, when_down) in [(0xE09E, 82, 86), (0xE0A1, 86, 82)] {
            let rig = Rig::new(firmware, &[0x6000 | u16::from(key), opcode]);
            assert_eq!(rig.clone().holding(key ^ 1, 0, FRAME).cycles(), when_up);
            assert_eq!(rig.holding(key, 0, FRAME).cycles(), when_down);
        }
    }
}

fn a_page_crossing_costs_2_more_in_bnnn_and_6_in_fx1e(firmware: &Firmware) {
    for v0 in 0..=0xFF {
        let crosses = u64::from(0x60 + v0 > 0xFF);
        assert_cost(firmware, &[0x6000 | v0, 0xB560], 90 + 2 * crosses);
        assert_cost(firmware, &[0x6000 | v0, 0xA560, 0xF01E], 84 + 6 * crosses);
    }
}

fn fx33_costs_16_for_each_in_its_digit_sum(firmware: &Firmware) {
    for value in 0..=255 {
        let sum: u32 = value.to_string().chars().filter_map(|digit| digit.to_digit(10)).sum();
        assert_cost(firmware, &[0x6000 | value, 0xA3FE, 0xF033], 152 + 16 * u64::from(sum));
    }
}

fn fx55_and_fx65_cost_14_for_each_register(firmware: &Firmware) {
    for x in 0..16 {
        for opcode in [0xF055, 0xF065] {
            assert_cost(firmware, &[0xA3F8, opcode | x << 8], 86 + 14 * u64::from(x + 1));
        }
    }
}

fn dxyn_for_every_shift_height_edge_and_collision(firmware: &Firmware) {
    // 67 and 45 are off the screen, and wrap.
    for x in (0..8).chain(48..64).chain([67]) {
        for n in 0..16 {
            for y in [0, 31 - n, 32 - n, 31, 45] {
                check_sprite(firmware, x, y, n);
            }
        }
    }
}

/// A solid sprite: on a blank screen, and over its own image, its left column and its right column.
fn check_sprite(firmware: &Firmware, x: u16, y: u16, n: u16) {
    let (has_second_byte, is_shifted) = (x % 64 < 56, x & 7 != 0);
    let rows = n.min(32 - y % 32);
    let grounds = [
        (0xD010, SPRITES, 0),
        (0xD010 | n, SPRITES, 1 + u16::from(has_second_byte && is_shifted)),
        (0xD010 | n, SPRITES + 15, 1),
        (0xD010 | n, SPRITES + 30, u16::from(has_second_byte || !is_shifted)),
    ];
    for (first, ground, bytes_hit) in grounds {
        let code = [0x6000 | x, 0x6100 | y, 0xA000 | ground, first, 0xA000 | SPRITES, 0xD010 | n];
        let before = 134 + n * (46 + 20 * (x % 8));
        let saving = if n > 0 && y % 32 + n >= 32 { 4 } else { 0 };
        let after = 28 + rows * (34 + 16 * u16::from(has_second_byte) + 4 * bytes_hit) - saving;
        let rig = Rig::new(firmware, &code);
        let end = rig.after();
        assert_eq!(end.cycle.0, end_of_sprite(rig.start(), before.into(), after.into()), "{code:04X?}");
        assert_eq!(end.v[0xF], u8::from(rows * bytes_hit > 0), "{code:04X?}");
    }
}

/// The wait hides the preparation's cost, except from the phase at which it just misses an interrupt.
fn dxyn_from_every_start_phase(firmware: &Firmware) {
    for (x, n) in [(0, 0), (0, 1), (1, 1), (2, 5), (3, 8), (4, 2), (5, 11), (6, 14), (7, 15)] {
        for rig in Rig::at_each_phase(firmware, &[0x6000 | x], 0xD010 | n) {
            let (before, after) = (134 + n * (46 + 20 * x), 28 + 50 * n);
            assert_eq!(rig.end(), end_of_sprite(rig.start(), before.into(), after.into()), "from {}", rig.start());
        }
    }
}

fn clear_from_every_start_phase(firmware: &Firmware) {
    let mut phases = BTreeSet::new();
    for rig in Rig::at_each_phase(firmware, &[], 0x00E0) {
        assert_eq!(rig.end(), end_of_work(rig.start(), 3118), "from {}", rig.start());
        phases.insert(rig.start() % FRAME);
    }
    assert_eq!(phases.len(), usize::from(PHASES));
    assert!(phases.contains(&INTERRUPT_AT));
}

fn fx0a_gives_the_key_just_after_the_fifth_interrupt_from_its_release(firmware: &Firmware) {
    let mut tails = BTreeSet::new();
    for key in 0..16 {
        let held = (6 + u64::from(key)) * FRAME;
        let rig = Rig::new(firmware, &[0xF30A]).holding(key, 500, held);
        let fifth_returns = next_mark(rig.start() + held) - 2 + 4 * FRAME + INTERRUPT;
        assert_eq!(rig.after().v[3], key);
        tails.insert(rig.end() - fifth_returns);
    }
    assert_eq!(tails, [20, 22, 24].into());
}

fn the_interrupt_costs_4_more_for_sound_and_8_for_delay(firmware: &Firmware) {
    // A timer at 1 still counts as running: it is tested before it is counted down.
    for (delay, sound, cycles) in [(0, 0, 1832), (0, 1, 1836), (1, 0, 1840), (1, 1, 1844), (200, 200, 1844)] {
        let rig = Rig::new(firmware, &[0x6000 | delay, 0xF015, 0x6000 | sound, 0xF018, 0xD110]);
        assert_eq!(rig.cycles_in(CpuState::Interrupt), [FRAME + INTERRUPT_AT]);
        assert_eq!(rig.end(), FRAME + INTERRUPT_AT + cycles + 28);
        assert_eq!(
            [rig.after().dt, rig.after().st].map(u16::from),
            [delay, sound].map(|timer| timer.saturating_sub(1))
        );
    }
}

fn the_measurement_finds_only_known_errors(firmware: &Firmware) {
    for (ram, power_on) in [("4K", "zero"), ("1K", "random:1"), ("3K", "random:2"), ("32K", "zero")] {
        let config = Config::default().with_ram(ram.parse().unwrap()).with_power_on(power_on.parse().unwrap());
        let report = timing::measure(firmware, config).unwrap();
        assert_eq!(report.differences, [], "{config:?}");
        assert_eq!(report.opcodes.len(), 35);
    }
}
