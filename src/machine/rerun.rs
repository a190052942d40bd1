//! Skips the work of a picture whose display routine is about to do just what it did before.
//!
//! Between its DMA bursts, a typical routine only moves values between a few registers, to steer R0.
//! One picture's worth is run cycle by cycle, noting every register and byte that it touches. When
//! a later picture starts with all of those the same, it must end the same, and DMA must visit the
//! same addresses. So only the bytes at those addresses are fetched again. A write, a port, a key
//! or anything else that could make a difference ends the notes there.

use super::cdp1861::{BURST, LINE, PICTURE};
use super::devices::Devices;
use super::memory::Map;
use super::sprint::Watch;
use super::{Cycles, Machine};
use crate::cdp1802::{Cdp1802, Reg, State, Transfer};

/// Where in the frame the first DMA byte moves, and how long it is until the last has.
pub(super) const FIRST_BYTE: u32 = PICTURE.start + BURST.start + 1;
pub(super) const LENGTH: u32 = PICTURE.end - PICTURE.start - LINE + (BURST.end - BURST.start);

/// Taking notes is slow, so a routine that never repeats itself is not studied in every frame.
const TIME_BETWEEN_STUDIES: Cycles = Cycles::from_frames(64);

/// No part of a machine's state: it changes how fast a run is, and nothing else.
#[derive(Clone, Debug, Default)]
pub(super) struct Reruns {
    notes: Option<Notes>,
    next_study: Cycles,
}

impl PartialEq for Reruns {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Reruns {}

#[derive(Clone, Debug)]
struct Notes {
    before: Cdp1802,
    after: Cdp1802,
    touched: Touched,
    /// The code, and any data, that the CPU read.
    reads: Vec<Transfer>,
    /// Where each line's burst began.
    bursts: Vec<u16>,
    /// Whether they come in fours, as they do for a picture of 32 rows.
    is_in_fours: bool,
    cycles: u32,
    ended_instruction: bool,
    /// An address that the routine is known not to reach.
    avoids: Option<u16>,
}

/// The registers that were read or written, besides D, P and X.
#[derive(Clone, Debug, Default)]
struct Touched {
    scratchpad: Vec<Reg>,
    df: bool,
}

impl Touched {
    /// Notes what an instruction touches. Returns `false` for one that needs or changes more than these.
    fn add(&mut self, opcode: u8, x: Reg) -> bool {
        match opcode {
            // IDL, SEX, logic on an immediate byte, and branches on D or on EF1, which follows the raster.
            0x00 | 0x30 | 0x32 | 0x34 | 0x38 | 0x3A | 0x3C | 0xE0..=0xEF | 0xF8..=0xFB => {}
            0x01..=0x2F | 0x40..=0x4F | 0x80..=0xBF | 0xD0..=0xDF => self.add_register(Reg::new(opcode)),
            0x33 | 0x3B | 0x76 | 0x7C..=0x7F | 0xF6 | 0xFC..=0xFF => self.df = true,
            0x60 | 0x72 | 0x74 | 0x75 | 0x77 | 0xF0..=0xF5 | 0xF7 => {
                self.add_register(x);
                self.df = true;
            }
            _ => return false,
        }
        true
    }

    fn add_register(&mut self, n: Reg) {
        if !self.scratchpad.contains(&n) {
            self.scratchpad.push(n);
        }
    }
}

impl Notes {
    fn apply_to(&self, cpu: &Cdp1802, map: &Map, watch: Watch<'_>) -> bool {
        let (now, then) = (&cpu.registers, &self.before.registers);
        (cpu.opcode, now.d, now.p, now.x) == (self.before.opcode, then.d, then.p, then.x)
            && (now.df == then.df || !self.touched.df)
            && self.touched.scratchpad.iter().all(|&n| now[n] == then[n])
            && self.reads.iter().all(|read| map[usize::from(read.address)] == read.byte)
            && watch.address().is_none_or(|address| self.avoids == Some(address))
    }

    fn finish(&self, cpu: &mut Cdp1802) {
        let (now, then) = (&mut cpu.registers, &self.after.registers);
        (cpu.state, cpu.opcode) = (self.after.state, self.after.opcode);
        (now.d, now.p, now.x) = (then.d, then.p, then.x);
        now.df = if self.touched.df { then.df } else { now.df };
        self.touched.scratchpad.iter().for_each(|&n| now[n] = then[n]);
    }
}

impl Machine {
    /// With DMA about to move [`FIRST_BYTE`], runs up to [`LENGTH`] cycles. Returns whether it ran any.
    pub(super) fn rerun_picture(&mut self, watch: Watch<'_>) -> bool {
        let map = self.memory.map();
        match &self.reruns.notes {
            Some(notes) if notes.apply_to(&self.cpu, map, watch) => {
                let show = if notes.is_in_fours { Devices::show_bursts::<4> } else { Devices::show_bursts::<1> };
                show(&mut self.devices, &notes.bursts, map);
                self.devices.advance(notes.cycles, notes.cycles);
                notes.finish(&mut self.cpu);
                self.ended_instruction = notes.ended_instruction;
            }
            _ if self.cycle() < self.reruns.next_study => return false,
            _ => {
                self.reruns.next_study = self.cycle() + TIME_BETWEEN_STUDIES;
                self.reruns.notes = self.study(watch);
            }
        }
        true
    }

    /// Steps through the picture, taking notes. There are none if the watched address is reached.
    #[cold]
    fn study(&mut self, watch: Watch<'_>) -> Option<Notes> {
        let before = self.cpu.clone();
        let (mut touched, mut reads, mut bursts, mut cycles) = (Touched::default(), Vec::new(), Vec::new(), 0);
        touched.add_register(Reg::R0);
        touched.add_register(before.registers.p);
        while cycles < LENGTH {
            let registers = self.registers();
            if self.cpu.state() == State::Fetch && !touched.add(self.peek(registers.pc()), registers.x) {
                // The opcode that ends the notes is not among them: it is fetched afresh.
                break;
            }
            let activity = self.step()?;
            match (activity.state(), activity.read()) {
                (State::DmaOut, Some(read)) if cycles % LINE == 0 => bursts.push(read.address),
                (State::Fetch | State::Execute, Some(read)) if !reads.contains(&read) => reads.push(read),
                _ => {}
            }
            cycles += 1;
            if self.ended_instruction && watch.is_at(self.registers().pc()) {
                return None;
            }
        }
        let (after, ended_instruction, avoids) = (self.cpu.clone(), self.ended_instruction, watch.address());
        let is_in_fours = bursts.chunks(4).all(|four| four == [four[0]; 4]);
        Some(Notes { before, after, touched, reads, bursts, is_in_fours, cycles, ended_instruction, avoids })
    }
}
