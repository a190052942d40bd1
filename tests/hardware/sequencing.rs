//! The order of the CPU's states when devices make requests.

use cosmac_vip::cdp1802::State::{DmaIn, DmaOut, Execute, ExecuteLong, Fetch, Idle, Interrupt};
use cosmac_vip::cdp1802::{Bus, Cdp1802, FlatRam, Reg, Registers, Requests, State};

struct Bench {
    ram: FlatRam,
    requests: Requests,
    received: Vec<u8>,
}

impl Bus for Bench {
    fn read(&mut self, address: u16) -> u8 {
        self.ram.read(address)
    }

    fn write(&mut self, address: u16, byte: u8) {
        self.ram.write(address, byte);
    }

    fn requests(&self) -> Requests {
        self.requests
    }

    fn dma_in(&mut self) -> u8 {
        0x5A
    }

    fn dma_out(&mut self, _address: u16, byte: u8) {
        self.received.push(byte);
    }
}

/// Runs code with P=3, X=5 and R0=0010. Each word of `requests` is one cycle: `i` for DMA in, `o` for DMA
/// out, and `!` for an interrupt.
fn states(code: &[u8], ie: bool, requests: &str) -> (Vec<State>, Registers, Bench) {
    let mut registers = Registers { p: Reg::new(3), x: Reg::new(5), ie, ..Registers::default() };
    registers.r[0] = 0x10;
    let mut cpu = Cdp1802::new(registers);
    let mut bus = Bench { ram: FlatRam::new(code), requests: Requests::default(), received: Vec::new() };
    bus.ram.write(0x11, 0x77);
    let step = |word: &str| {
        bus.requests =
            Requests { dma_in: word.contains('i'), dma_out: word.contains('o'), interrupt: word.contains('!') };
        cpu.step(&mut bus).state()
    };
    (requests.split(' ').map(step).collect(), cpu.registers, bus)
}

#[test]
fn dma_in_comes_before_dma_out_and_that_before_an_interrupt() {
    let (states, cpu, mut bus) = states(&[0xE5], true, "io! io! o! ! o ! !");
    assert_eq!(states, [Fetch, Execute, DmaIn, DmaOut, Interrupt, DmaOut, Fetch]);
    assert_eq!((bus.read(0x10), bus.received, cpu.r[0]), (0x5A, vec![0x77, 0], 0x13));
}

#[test]
fn an_interrupt_saves_x_and_p_and_disables_itself() {
    let (_, cpu, _) = states(&[0xE5], true, ". ! !");
    assert_eq!((cpu.t, cpu.x, cpu.p, cpu.ie), (0x53, Reg::R2, Reg::R1, false));
}

#[test]
fn nothing_comes_between_the_cycles_of_a_long_instruction() {
    assert_eq!(states(&[0xC4], true, "o! o! o! .").0, [Fetch, Execute, ExecuteLong, DmaOut]);
}

#[test]
fn requests_are_levels_and_are_not_remembered() {
    assert_eq!(states(&[0xE5, 0xE5], true, "io! . .").0, [Fetch, Execute, Fetch]);
}

#[test]
fn idle_ends_with_one_dma_cycle_or_an_interrupt() {
    assert_eq!(states(&[0], true, ". . . o . .").0, [Fetch, Execute, Idle, Idle, DmaOut, Fetch]);
    assert_eq!(states(&[0], true, ". . ! . .").0, [Fetch, Execute, Idle, Interrupt, Fetch]);
}

#[test]
fn a_disabled_interrupt_does_not_end_idle() {
    assert_eq!(states(&[0], false, "! ! ! o! ! !").0, [Fetch, Execute, Idle, Idle, DmaOut, Fetch]);
}

#[test]
fn ret_lets_a_waiting_interrupt_in_at_once_and_dis_does_not() {
    assert_eq!(states(&[0x70], false, "! ! !").0, [Fetch, Execute, Interrupt]);
    assert_eq!(states(&[0x71], true, "! ! !").0, [Fetch, Execute, Fetch]);
}

#[test]
fn reset_clears_only_what_the_data_sheet_says() {
    let before = Registers { r: [0x1234; 16], d: 7, df: true, p: Reg::R2, x: Reg::R1, t: 9, ie: false, q: true };
    let mut cpu = Cdp1802::new(before);
    cpu.reset();
    let mut expected = Registers { p: Reg::R0, x: Reg::R0, ie: true, q: false, ..before };
    expected.r[0] = 0;
    assert_eq!((cpu.registers, cpu.state()), (expected, Fetch));
}
