//! Warns, once each, of things that a running program does and that its user should know of.

use std::convert::Infallible;
use std::ops::ControlFlow;

use cosmac_vip::cdp1802::Registers;
use cosmac_vip::chip8::{self, FETCH_LOOP, State};
use cosmac_vip::firmware::{Firmware, Trespass};
use cosmac_vip::machine::{Attention, Machine, Observer};
use cosmac_vip::program::Kind;
use cosmac_vip::session::Session;

use crate::firmware::HOW_TO_GET;
use crate::report::warning;

pub struct Lookout {
    name: String,
    has_chip8: bool,
    seeks_foreign: bool,
    seeks_trespass: bool,
}

impl Lookout {
    pub fn new(name: &str, session: &Session) -> Self {
        let has_chip8 = session.origin().kind.dialect().is_some();
        let seeks_trespass = session.machine().rom() == Firmware::open().monitor().bytes();
        Self { name: name.to_owned(), has_chip8, seeks_foreign: has_chip8, seeks_trespass }
    }

    /// Call it as each CHIP-8 instruction starts, or let a run do so.
    #[inline]
    pub fn inspect(&mut self, state: &State, machine: &Machine) {
        if self.seeks_foreign
            && let Some(dialect) = state.op.foreign_dialect()
        {
            self.seeks_foreign = false;
            let fate = match state.op.0 >> 12 {
                0x0 => "takes it as a call into machine code and will probably crash",
                0x5 => "takes it as 5xy0, a skip",
                _ => "jumps into the middle of its interpreter and will probably crash",
            };
            warning(format_args!(
                "{} ran {:04X} at {:04X}, an instruction of {dialect}. A VIP {fate}. This program needs an emulator of {dialect}.",
                self.name, state.op, state.pc
            ));
            // RCA's firmware would not help it.
            self.seeks_trespass = false;
        }
        if self.seeks_trespass {
            self.report(Trespass::before(state, machine));
        }
    }

    /// Call it now and then, for what no instruction gives away.
    pub fn look_around(&mut self, machine: &Machine) {
        if self.seeks_trespass {
            self.report(Trespass::so_far(machine));
        }
    }

    fn report(&mut self, trespass: Option<Trespass>) {
        if let Some(trespass) = trespass {
            self.seeks_trespass = false;
            warning(format_args!("{} {trespass}, so it needs RCA's firmware. {HOW_TO_GET}.", self.name));
        }
    }
}

impl Observer for Lookout {
    type Hit = Infallible;

    fn attention(&self) -> Attention {
        let is_seeking = self.has_chip8 && (self.seeks_foreign || self.seeks_trespass);
        if is_seeking { Attention::Jump(FETCH_LOOP) } else { Attention::Sound }
    }

    /// Arithmetic, skips and jumps within the program are most of any run, and cannot be at fault.
    #[inline]
    fn glance(&self, registers: &Registers, memory: &[u8; 0x1_0000]) -> bool {
        let (pc, op) = chip8::coming_instruction(registers, memory);
        let is_in_program = (Kind::Chip8.origin()..0x1000).contains(&pc);
        match op.0 >> 12 {
            0x0 | 0x5 | 0xF => self.seeks_trespass || op.foreign_dialect().is_some(),
            0xD | 0xE => self.seeks_trespass,
            _ => self.seeks_trespass && !is_in_program,
        }
    }

    fn instruction(&mut self, machine: &Machine) -> ControlFlow<Infallible> {
        if self.has_chip8 && chip8::is_starting_instruction(machine) {
            self.inspect(&State::of(machine), machine);
        }
        ControlFlow::Continue(())
    }
}
