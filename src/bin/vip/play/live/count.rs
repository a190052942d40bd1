//! Counts instructions, for the line that is printed when the window closes.

use std::convert::Infallible;
use std::fmt;
use std::ops::ControlFlow;

use cosmac_vip::chip8::{self, FETCH_LOOP};
use cosmac_vip::machine::{Attention, Machine, Observer};

use crate::play::Engine;

/// CHIP-8 instructions where there is an interpreter, and otherwise the 1802's.
pub(super) struct Count {
    is_chip8: bool,
    pub(super) instructions: u64,
}

impl Count {
    pub(super) fn of(engine: &Engine) -> Self {
        Self {
            is_chip8: engine.session().is_none_or(|session| session.origin().kind.dialect().is_some()),
            instructions: 0,
        }
    }
}

impl Observer for Count {
    type Hit = Infallible;

    fn attention(&self) -> Attention {
        if self.is_chip8 { Attention::Address(FETCH_LOOP) } else { Attention::Cycles }
    }

    fn instruction(&mut self, machine: &Machine) -> ControlFlow<Infallible> {
        self.instructions += u64::from(!self.is_chip8 || chip8::is_starting_instruction(machine));
        ControlFlow::Continue(())
    }
}

impl fmt::Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {} instructions", self.instructions, if self.is_chip8 { "CHIP-8" } else { "1802" })
    }
}
