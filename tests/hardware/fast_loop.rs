//! `Machine::run` against its definition, `Machine::step`, on random and self-modifying code.

use std::convert::Infallible;
use std::ops::ControlFlow;

use cosmac_vip::cdp1802::{Reg, State};
use cosmac_vip::machine::{
    Attention, Board, Config, Cycles, Keys, Limit, Machine, Observer, Pad, PowerOn, Recording, Sound,
};
use proptest::prelude::*;

use crate::machine_with;
use crate::support::seeded;

/// Notes each change of sound, and each instruction that ends at one address.
struct Notes {
    attention: Attention,
    address: u16,
    sounds: Vec<(Cycles, Sound)>,
    arrivals: Vec<Cycles>,
}

impl Observer for Notes {
    type Hit = Infallible;

    fn attention(&self) -> Attention {
        self.attention
    }

    fn sound(&mut self, at: Cycles, sound: Sound) {
        self.sounds.push((at, sound));
    }

    fn instruction(&mut self, machine: &Machine) -> ControlFlow<Infallible> {
        self.arrivals.extend((machine.registers().pc() == self.address).then(|| machine.cycle()));
        ControlFlow::Continue(())
    }
}

/// Random code soon idles or turns the display off, so each case thins out some kinds of opcode.
fn code() -> impl Strategy<Value = Vec<u8>> {
    (proptest::collection::vec(any::<u8>(), 1024), any::<[bool; 4]>()).prop_map(|(code, [idle, long, ports, jumps])| {
        let is_kept = |byte: u8| match byte {
            0x00 => idle,
            0xC0..=0xCF => long,
            0x61..=0x6F | 0x70 | 0x71 => ports,
            0xD0..=0xDF | 0xB0..=0xB3 => jumps,
            _ => true,
        };
        code.into_iter().map(|byte| if is_kept(byte) { byte } else { 0x55 }).collect()
    })
}

fn machines() -> impl Strategy<Value = Machine> {
    let ram = prop_oneof![Just("1K"), Just("4K"), Just("4K"), Just("12K")];
    (code(), ram, any::<(u64, bool, bool, bool)>(), any::<[u16; 16]>(), any::<[u16; 2]>()).prop_map(
        |(code, ram, (seed, has_boards, has_tape, ie), r, keys)| {
            let boards = [Board::Colour, Board::Sound, Board::Keypad].into_iter().filter(|_| has_boards);
            let config = Config::default().with_ram(ram.parse().unwrap()).with_power_on(PowerOn::Random(seed));
            let mut machine = machine_with(config.with_boards(boards), &code);
            machine.poke(0, 0x69);
            let registers = machine.registers_mut();
            // Most pointers aim at the code itself; R0, the last four and a mirror go anywhere.
            registers.r = std::array::from_fn(|n| r[n] & if (1..12).contains(&n) { 0x13FF } else { 0xFFFF });
            (registers.r[3], registers.p, registers.x, registers.ie) = (0, Reg::new(3), Reg::R2, ie);
            registers.r[0] |= if seed % 4 == 0 { 0xFC00 } else { 0 };
            machine.set_keys(Pad::Main, Keys(keys[0]));
            machine.set_keys(Pad::Second, Keys(keys[1]));
            if has_tape {
                machine.insert_tape(Recording::new((0..2000).map(|n| Cycles(n * 7))).unwrap());
            }
            machine
        },
    )
}

#[test]
fn run_equals_step_wherever_it_is_stopped() {
    let lengths = proptest::collection::vec(prop_oneof![0..30_u64, 0..600_u64, 3000..9000_u64], 8);
    let dma_cycles = std::cell::Cell::new(0_u64);
    proptest!(seeded(1500), |(start in machines(), lengths in lengths)| {
        let (mut fast, mut slow) = (start.clone(), start);
        for length in lengths {
            fast.run(Limit::Cycles(Cycles(length)), &mut ());
            let dma = (0..length).filter(|_| slow.step().unwrap().state() == State::DmaOut).count();
            dma_cycles.set(dma_cycles.get() + dma as u64);
            prop_assert!(fast == slow, "at cycle {}:\n{:?}\n{:?}", slow.cycle(), fast.cpu(), slow.cpu());
        }
    });
    assert!(dma_cycles.get() > 1500 * 1024, "the display was hardly on");
}

#[test]
fn an_observer_hears_the_same_however_closely_it_watches() {
    proptest!(seeded(500), |(start in machines(), wait in 0..8000_u64)| {
        // An address that the code is sure to reach.
        let mut scout = start.clone();
        scout.run(Limit::Cycles(Cycles(wait)), &mut ());
        let address = scout.registers().pc();

        let watch = |attention| {
            let (mut machine, mut notes) = (start.clone(), Notes { attention, address, sounds: vec![], arrivals: vec![] });
            machine.run(Limit::Frames(3), &mut notes);
            (machine, notes.sounds, notes.arrivals)
        };
        prop_assert!(watch(Attention::Address(address)) == watch(Attention::Cycles));
    });
}
