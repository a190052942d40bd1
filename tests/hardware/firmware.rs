//! The documented timing, measured on the machine as it runs RCA's firmware.

use cosmac_vip::cdp1802::State;
use cosmac_vip::machine::{Config, Cycles, Limit, PowerOn};
use cosmac_vip::program::{Kind, Program};
use cosmac_vip::session::Session;

use crate::support::{boot_rca, chip8, rca};

/// When each interrupt is acknowledged, and how long it is until its `RET` has ended.
fn interrupts(program: &[u16], frames: u64) -> Vec<(u64, u64)> {
    let mut machine = boot_rca(&chip8(program)).machine().clone();
    let mut found: Vec<(u64, u64)> = Vec::new();
    for cycle in 0..frames * 3668 {
        if machine.step().unwrap().state() == State::Interrupt {
            found.push((cycle, 0));
        }
        if let Some((_, length)) = found.last_mut().filter(|_| machine.cpu().state() != State::Interrupt) {
            let is_returning = machine.ended_instruction() && machine.cpu().opcode() == 0x70;
            *length += u64::from(!machine.registers().ie || is_returning);
        }
    }
    found
}

#[test]
#[cfg_attr(not(has_data), ignore = "needs RCA's firmware and the corpus in VIP_TEST_DATA")]
fn the_first_instruction_starts_at_3250_and_20_later_for_each_missing_k() {
    for (ram, cycle) in [("4K", 3250), ("3K", 3270), ("2K", 3290), ("1K", 3310), ("32K", 3250)] {
        let config = Config::default().with_ram(ram.parse().unwrap()).with_power_on(PowerOn::Random(1));
        let mut session = Session::boot(&chip8(&[0x1200]), &rca(Kind::Chip8), config).unwrap();
        let first = session.next_instruction(Limit::Frames(2)).unwrap();
        assert_eq!((first.cycle, first.pc), (Cycles(cycle), 0x200), "{ram}");
    }
}

#[test]
#[cfg_attr(not(has_data), ignore = "needs RCA's firmware and the corpus in VIP_TEST_DATA")]
fn a_raw_program_starts_at_44_with_the_top_of_ram_in_r1() {
    let mut session = boot_rca(&Program::new(Kind::Cdp1802, &[0x00]).unwrap());
    assert_eq!(session.origin().start, Cycles(44));
    session.run(Limit::Until(Cycles(44)), &mut ());
    assert_eq!(session.machine().registers().r[..2], [0x0000, 0x0FFF]);
}

#[test]
#[cfg_attr(not(has_data), ignore = "needs RCA's firmware and the corpus in VIP_TEST_DATA")]
fn interrupts_come_every_3668_cycles_from_4762() {
    let starts: Vec<u64> = interrupts(&[0x7001, 0xD015, 0x1200], 100).into_iter().map(|(start, _)| start).collect();
    assert_eq!(starts, (0..99).map(|frame| 4762 + 3668 * frame).collect::<Vec<u64>>());
}

#[test]
#[cfg_attr(not(has_data), ignore = "needs RCA's firmware and the corpus in VIP_TEST_DATA")]
fn the_interrupt_takes_1832_cycles_plus_4_for_sound_and_8_for_delay() {
    for (sound, delay, cycles) in [(0, 0, 1832), (9, 0, 1836), (0, 9, 1840), (9, 9, 1844)] {
        let found = interrupts(&[0x6000 + sound, 0x6100 + delay, 0xF018, 0xF115, 0x1208], 4);
        assert_eq!(found.iter().map(|&(_, length)| length).collect::<Vec<u64>>(), [cycles; 3]);
    }
}
