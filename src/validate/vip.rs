//! The machine, run one CHIP-8 instruction at a time and steered in between.

use super::Screen;
use crate::chip8::register::{INDEX, PC, RANDOM, SCREEN, STACK, TIMERS};
use crate::chip8::{self, Area, Layout, Opcode, State};
use crate::machine::{Cycles, Key, Keys, Limit, Machine, Pad};
use crate::session::Session;

/// An instruction that takes longer than this, with no key still to come, is taken never to end.
const PATIENCE: Cycles = Cycles::from_frames(1200);

/// A session that stands at the start of a CHIP-8 instruction.
#[derive(Clone)]
pub(super) struct Vip {
    pub session: Session,
    pub state: State,
}

impl Vip {
    /// Runs a session up to its next instruction.
    pub fn start(mut session: Session) -> Option<Self> {
        session.origin().kind.dialect()?;
        let state = session.trace(Limit::Cycles(PATIENCE)).next()?;
        Some(Self { session, state })
    }

    pub fn machine(&self) -> &Machine {
        self.session.machine()
    }

    pub fn opcode_at(&self, address: u16) -> Opcode {
        Opcode(chip8::word(self.machine(), address))
    }

    pub fn peek(&self, address: u16) -> u8 {
        self.machine().peek(address)
    }

    pub fn screen(&self) -> Screen {
        chip8::screen(self.machine())
    }

    /// When the script has done all that it will.
    fn script_end(&self) -> Cycles {
        self.session.script().events().next_back().map_or(Cycles(0), |(at, _)| at)
    }

    /// Runs one instruction, and says whether it ended.
    #[inline]
    pub fn step(&mut self) -> bool {
        let limit = Limit::Until(self.script_end().max(self.state.cycle) + PATIENCE);
        self.session.next_instruction(limit).map(|state| self.state = state).is_some()
    }

    /// Runs a skip that tests a key, with that key as it is said to be.
    pub fn step_with_key(&mut self, pad: Pad, key: Key, is_down: bool) -> bool {
        let keys = self.machine().keys(pad);
        if keys.contains(key) == is_down {
            return self.step();
        }
        self.session.machine_mut().set_keys(pad, keys.with(key, is_down));
        let has_ended = self.step();
        self.restore_keys(pad);
        has_ended
    }

    /// Runs Fx0A if the script has the keys to end it, and says whether it had.
    pub fn step_by_script(&mut self) -> bool {
        let mut trial = self.clone();
        let has_ended = self.script_end() > self.state.cycle && trial.step();
        if has_ended {
            *self = trial;
        }
        has_ended
    }

    /// Lets time pass up to `end`, with its interrupts, and changes nothing else. The interpreter's
    /// only way to do that is to wait for a key that never comes.
    pub fn idle_until(&mut self, end: Cycles) {
        let State { pc, op, .. } = self.state;
        self.write_opcode(pc, Opcode(0xF00A));
        let machine = self.session.machine_mut();
        let mut saved = *machine.registers();
        machine.set_keys(Pad::Main, Keys::NONE);
        machine.run(Limit::Until(end), &mut ());
        for _ in 0..Cycles::FRAME.0 {
            if machine.ended_instruction() && machine.registers().ie {
                break;
            }
            machine.run(Limit::Cycles(Cycles(1)), &mut ());
        }
        let now = machine.registers_mut();
        (saved.r[TIMERS], saved.r[RANDOM], saved.q) = (now.r[TIMERS], now.r[RANDOM], now.q);
        *now = saved;
        self.restore_keys(Pad::Main);
        self.write_opcode(pc, op);
    }

    fn restore_keys(&mut self, pad: Pad) {
        let keys = self.session.script().keys_at(self.machine().cycle(), pad);
        self.session.machine_mut().set_keys(pad, keys);
    }

    pub fn write_opcode(&mut self, address: u16, op: Opcode) {
        self.write(address, &op.0.to_be_bytes());
    }

    pub fn write(&mut self, address: u16, bytes: &[u8]) {
        self.change(|machine| {
            for (offset, &byte) in (0..=u16::MAX).zip(bytes) {
                machine.poke(address.wrapping_add(offset), byte);
            }
        });
    }

    pub fn set_pc(&mut self, pc: u16) {
        self.change(|machine| machine.registers_mut().r[PC] = pc);
    }

    pub fn set_i(&mut self, i: u16) {
        self.change(|machine| machine.registers_mut().r[INDEX] = i);
    }

    pub fn set_timers(&mut self, dt: u8, st: u8) {
        self.change(|machine| machine.registers_mut().r[TIMERS] = u16::from_be_bytes([dt, st]));
    }

    pub fn set_v(&mut self, v: &[u8; 16]) {
        self.write(*Layout::of(self.machine()).area(Area::Variables).start(), v);
    }

    pub fn set_screen(&mut self, screen: &Screen) {
        self.write(self.machine().registers().r[SCREEN] & 0xFF00, screen.map(u64::to_be_bytes).as_flattened());
    }

    /// Adds a return address, as a call would.
    pub fn push(&mut self, address: u16) {
        let top = self.machine().registers().r[STACK].wrapping_sub(2);
        self.session.machine_mut().registers_mut().r[STACK] = top;
        self.write(top, &address.to_be_bytes());
    }

    fn change(&mut self, change: impl FnOnce(&mut Machine)) {
        change(self.session.machine_mut());
        self.state = State::of(self.machine());
    }
}
