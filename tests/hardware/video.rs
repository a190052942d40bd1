//! The CDP1861, with no firmware to help it.

use cosmac_vip::cdp1802::{Reg, State};
use cosmac_vip::machine::{Cycles, Limit, Machine};

use crate::{machine, run};

/// A loop at 0100 under R3 with the display just switched on, R0 at 0800, and interrupts as given.
pub fn displaying(main_loop: &[u8], interrupts: bool) -> Machine {
    showing_on(machine(&[]), main_loop, interrupts)
}

pub fn showing_on(mut machine: Machine, main_loop: &[u8], interrupts: bool) -> Machine {
    let code = std::iter::once(&0x69).chain(main_loop);
    (0x00FF..).zip(code).for_each(|(address, &byte)| _ = machine.poke(address, byte));
    (0x800..0xC00).for_each(|address: u16| _ = machine.poke(address, (address % 251) as u8 | 0x80));
    let registers = machine.registers_mut();
    (registers.p, registers.x, registers.ie) = (Reg::new(3), Reg::R2, interrupts);
    registers.r[..4].copy_from_slice(&[0x800, 0x100, 0x7FF, 0x0FF]);
    machine
}

const SPIN: [u8; 2] = [0x30, 0x00];

/// The cycles up to `end` that are spent in a state.
fn cycles_in(machine: &mut Machine, state: State, end: u64) -> Vec<u64> {
    (machine.cycle().0..end).filter(|_| machine.step().unwrap().state() == state).collect()
}

#[test]
fn the_interrupt_is_acknowledged_at_1094() {
    for main_loop in [&SPIN[..], &[0x00]] {
        assert_eq!(cycles_in(&mut displaying(main_loop, true), State::Interrupt, 1124), [1094]);
    }
}

#[test]
fn dma_takes_128_bursts_of_8_from_1124() {
    let expected: Vec<u64> = (0..128).flat_map(|line| (0..8).map(move |byte| 1124 + 14 * line + byte)).collect();
    assert_eq!(cycles_in(&mut displaying(&SPIN, false), State::DmaOut, 3668), expected);
}

#[test]
fn the_picture_is_what_dma_delivered_and_not_what_ram_holds() {
    let mut machine = displaying(&SPIN, false);
    let delivered = machine.ram()[0x800..0xC00].to_vec();
    machine.run(Limit::Until(Cycles(2910)), &mut ());
    (0x800..0xC00).for_each(|address| _ = machine.poke(address, 0));
    machine.run(Limit::Until(Cycles::FRAME), &mut ());
    assert_eq!((0..128).flat_map(|y| machine.frame().line(y).to_be_bytes()).collect::<Vec<u8>>(), delivered);
    assert_eq!(machine.frame().rows().len(), 128);
}

#[test]
fn ef1_is_seen_by_branches_fetched_in_its_two_windows_even_with_the_display_off() {
    // B1 to itself at 0000, and the same not taken, turned back by hand.
    let mut machine = machine(&[0x34, 0x00]);
    let mut taken = Vec::new();
    while machine.cycle() < Cycles::FRAME {
        let fetched = machine.cycle().0;
        run(&mut machine, 2);
        taken.extend((std::mem::take(&mut machine.registers_mut().r[0]) == 0).then_some(fetched));
    }
    assert_eq!(taken, (1064..=1119).chain(2856..=2911).step_by(2).collect::<Vec<u64>>());
}

#[test]
fn a_display_that_is_off_makes_no_request_and_no_picture() {
    let mut machine = displaying(&SPIN, false);
    machine.run(Limit::Until(Cycles::FRAME), &mut ());
    assert_ne!(machine.frame().line(0), 0);
    machine.poke(0x100, 0x61);
    machine.registers_mut().ie = true;
    run(&mut machine, 4);
    assert_eq!(cycles_in(&mut machine, State::Idle, 2 * 3668).len(), 3668 - 4);
    assert!(machine.frame().rows().all(|row| row == 0));
}

#[test]
fn switched_on_in_mid_frame_it_starts_with_the_next_line() {
    let mut machine = machine(&SPIN);
    // Position 4 of line 100 is the execute cycle of INP 1.
    machine.run(Limit::Until(Cycles(100 * 14 + 4)), &mut ());
    let bursts = cycles_in(&mut showing_on(machine, &SPIN, true), State::DmaOut, 102 * 14);
    assert_eq!(bursts, (101 * 14 + 4..101 * 14 + 12).collect::<Vec<u64>>());
}

#[test]
fn one_three_cycle_instruction_costs_one_line_of_13() {
    let bursts = cycles_in(&mut displaying(&[0xC4, 0x30, 0x01], false), State::DmaOut, 2 * 3668);
    assert_eq!((bursts[0], bursts[1024], bursts.len()), (1123, 1123 + 3668, 2048));
}

#[test]
fn two_of_them_within_a_line_cost_nothing() {
    let bursts = cycles_in(&mut displaying(&[0xC4, 0xC4, 0x30, 0x02], false), State::DmaOut, 3668);
    assert_eq!(bursts[0], 1124);
}
