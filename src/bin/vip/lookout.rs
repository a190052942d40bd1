//! Warns, once each, of things that a running CHIP-8 program does and that its user should know of.

use std::convert::Infallible;
use std::ops::ControlFlow;

use cosmac_vip::chip8::{self, FETCH_LOOP, State};
use cosmac_vip::machine::{Attention, Machine, Observer};
use cosmac_vip::session::Origin;

use crate::report::warning;

pub struct Lookout {
    name: String,
    seeks_foreign: bool,
}

impl Lookout {
    pub fn new(name: &str, origin: &Origin) -> Self {
        Self { name: name.to_owned(), seeks_foreign: origin.kind.dialect().is_some() }
    }

    pub fn inspect(&mut self, state: &State, _machine: &Machine) {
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
        }
    }
}

impl Observer for Lookout {
    type Hit = Infallible;

    fn attention(&self) -> Attention {
        if self.seeks_foreign { Attention::Address(FETCH_LOOP) } else { Attention::Sound }
    }

    fn instruction(&mut self, machine: &Machine) -> ControlFlow<Infallible> {
        if chip8::is_starting_instruction(machine) {
            self.inspect(&State::of(machine), machine);
        }
        ControlFlow::Continue(())
    }
}
