//! The chips and the board.

#[path = "../support/mod.rs"]
mod support;

mod board;
mod expansions;
mod fast_loop;
mod firmware;
mod opcodes;
mod sequencing;
mod video;

use cosmac_vip::machine::{Config, Cycles, Limit, Machine, Rom};

/// The least ROM: it goes to 8003, releases the reset latch and starts RAM at 0000 with P=0, in step.
#[rustfmt::skip]
const BOOT: [u8; 11] = [
    0xF8, 0x80, 0xB3, 0xF8, 0x07, 0xA3, // R3 = 8007
    0xD3,                               // SEP 3
    0x64,                               // OUT 4, through R0
    0x90, 0xA0, 0xD0,                   // R0 = 0000, SEP 0
];
const BOOT_CYCLES: Cycles = Cycles(18);

/// A machine that is about to fetch this code from 0000.
fn machine_with(config: Config, code: &[u8]) -> Machine {
    let mut machine = Machine::new(config, &Rom::new(&BOOT).unwrap());
    (0..).zip(code).for_each(|(address, &byte)| assert!(machine.poke(address, byte)));
    machine.run(Limit::Until(BOOT_CYCLES), &mut ());
    assert_eq!((machine.registers().pc(), machine.is_reset_latched()), (0, false));
    machine
}

fn machine(code: &[u8]) -> Machine {
    machine_with(Config::default(), code)
}

fn run(machine: &mut Machine, cycles: u64) {
    machine.run(Limit::Cycles(Cycles(cycles)), &mut ());
}
