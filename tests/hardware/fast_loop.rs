//! `Machine::run` against its definition, `Machine::step`, on random and self-modifying code.

use std::convert::Infallible;
use std::ops::ControlFlow;

use cosmac_vip::cdp1802::{Reg, State};
use cosmac_vip::machine::{
    Attention, Board, Config, Cycles, Keys, Limit, Machine, Observer, Pad, PowerOn, Recording, Sound,
};
use proptest::prelude::*;

use crate::support::seeded;
use crate::{machine_with, run};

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
            0x61..=0x71 => ports,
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

/// A display routine of random instructions in a loop, mostly of the kinds that only move values.
fn routine() -> impl Strategy<Value = Vec<u8>> {
    let low_register = |row: u8| (0..6_u8).prop_map(move |n| vec![row | n]);
    let instruction = prop_oneof![
        30 => prop::sample::select(vec![0x00, 0x10, 0x20, 0x40, 0x80, 0x90, 0xA0, 0xB0, 0xE0]).prop_flat_map(low_register),
        6 => prop::sample::select(vec![0x60, 0x72, 0x74, 0x76, 0x7E, 0xF0, 0xF1, 0xF4, 0xF6, 0xF7]).prop_map(|op| vec![op]),
        4 => (0xF8..=0xFD_u8, any::<u8>()).prop_map(|(op, byte)| vec![op, byte]),
        4 => (0x30..=0x3F_u8).prop_map(|op| vec![op, 0x00]),
        1 => any::<u8>().prop_map(|op| vec![op]),
    ];
    proptest::collection::vec(instruction, 0..8).prop_map(|body| [body.concat(), vec![0x30, 0x00]].concat())
}

/// Each picture starts from the same registers and memory but for one thing, which may or may not matter to it.
#[test]
fn a_picture_that_starts_nearly_as_the_last_did_still_equals_step() {
    let changes = proptest::collection::vec((0..16_u8, any::<u8>()), 6);
    proptest!(seeded(2500), |(mut fast in machines(), routine in routine(), changes in changes)| {
        run(&mut fast, 2);
        let mut usual = *fast.registers();
        (usual.p, usual.r[7], usual.ie) = (Reg::new(7), 0x0300, false);
        (0x300..).zip(&routine).for_each(|(address, &byte)| _ = fast.poke(address, byte));
        for (what, byte) in [(0xF, 0)].into_iter().chain(changes) {
            while (fast.beam().line, fast.beam().position) != (79, 13) {
                fast.step();
                *fast.registers_mut() = usual;
                fast.poke(0x300, 0xE2);
            }
            fast.poke(0x300, routine[0]);
            let registers = fast.registers_mut();
            match what {
                0..6 => registers.r[usize::from(what)] ^= u16::from(byte),
                6 => registers.d = byte,
                7 => registers.df ^= true,
                8 => registers.x = Reg::new(byte),
                9 => registers.q ^= true,
                10 => fast.set_keys(Pad::Main, Keys(!fast.keys(Pad::Main).0)),
                11 => _ = fast.poke(0x300 + u16::from(byte) % routine.len() as u16, byte),
                12 => _ = fast.poke(usual.r[usize::from(byte % 6)], byte),
                _ => {}
            }
            let mut slow = fast.clone();
            run(&mut fast, 1900);
            (0..1900).for_each(|_| _ = slow.step());
            prop_assert!(fast == slow, "after change {what}:\n{:?}\n{:?}", fast.cpu(), slow.cpu());
        }
    });
}
