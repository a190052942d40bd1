//! The registers of both levels and the clock, by name.

use std::fmt;

use super::context::Context;
use crate::cdp1802::{Reg, Registers};
use crate::chip8::register::{INDEX, PC, TIMERS};
use crate::chip8::{self, Area, Layout};
use crate::machine::Machine;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Variable {
    V(u8),
    I,
    Dt,
    St,
    /// The CHIP-8 instruction's address; in a program with no CHIP-8, the 1802's.
    Pc,
    Op,
    /// The CHIP-8 calls that are open.
    Sp,
    R(u8),
    D,
    Df,
    P,
    X,
    T,
    Ie,
    Q,
    Cycle,
    Frame,
    Line,
}

use Variable::{Cycle, D, Df, Dt, Frame, I, Ie, Line, Op, P, Pc, Q, R, Sp, St, T, V, X};

impl Variable {
    pub(super) fn chip8() -> impl Iterator<Item = Self> {
        (0..16).map(V).chain([Pc, I, Dt, St, Sp])
    }

    pub(super) fn cpu() -> impl Iterator<Item = Self> {
        (0..16).map(R).chain([D, Df, P, X, T, Ie, Q])
    }

    pub(super) fn named(name: &str) -> Option<Self> {
        let mut all = Self::chip8().chain(Self::cpu()).chain([Op, Cycle, Frame, Line]);
        all.find(|variable| variable.to_string().eq_ignore_ascii_case(name))
    }

    pub(super) fn needs_chip8(self) -> bool {
        matches!(self, V(_) | I | Dt | St | Op | Sp)
    }

    /// Counts are decimal, where all else is hex.
    pub(super) fn is_count(self) -> bool {
        matches!(self, Sp | Cycle | Frame | Line)
    }

    /// The largest value that it can be given, if it can be given any.
    pub(super) fn most(self) -> Option<u16> {
        match self {
            I | Pc | R(_) => Some(0xFFFF),
            V(_) | Dt | St | D | T => Some(0xFF),
            P | X => Some(0xF),
            Df | Ie | Q => Some(1),
            Op | Sp | Cycle | Frame | Line => None,
        }
    }

    pub(super) fn format(self, value: u64) -> String {
        match self {
            _ if self.is_count() => value.to_string(),
            I | Pc | Op | R(_) => format!("{value:04X}"),
            V(_) | Dt | St | D | T => format!("{value:02X}"),
            _ => format!("{value:X}"),
        }
    }

    /// Its address, if it is kept in RAM.
    pub(super) fn address(self, machine: &Machine) -> Option<u16> {
        let V(x) = self else { return None };
        Some(Layout::of(machine).area(Area::Variables).start() | u16::from(x))
    }

    /// Its value, if it is kept in the 1802.
    pub(super) fn in_registers(self, registers: &Registers) -> Option<u16> {
        Some(match self {
            I => registers.r[INDEX],
            Dt => registers.r[TIMERS] >> 8,
            St => registers.r[TIMERS] & 0xFF,
            R(n) => registers[Reg::new(n)],
            D => registers.d.into(),
            Df => registers.df.into(),
            P => registers.p.number().into(),
            X => registers.x.number().into(),
            T => registers.t.into(),
            Ie => registers.ie.into(),
            Q => registers.q.into(),
            V(_) | Pc | Op | Sp | Cycle | Frame | Line => return None,
        })
    }

    pub(super) fn read(self, machine: &Machine, context: &Context) -> u64 {
        let instruction = || context.chip8.unwrap_or_else(|| chip8::State::of(machine));
        match self {
            V(_) => self.address(machine).map_or(0, |address| machine.peek(address).into()),
            Pc if context.dialect.is_none() => context.cpu_address(machine).into(),
            Pc => instruction().pc.into(),
            Op => instruction().op.0.into(),
            Sp => instruction().depth.into(),
            Cycle => machine.cycle().0,
            Frame => machine.cycle().frames(),
            Line => machine.beam().line.into(),
            _ => self.in_registers(machine.registers()).unwrap_or(0).into(),
        }
    }

    /// For one that is kept in the 1802. [`Pc`] is the interpreter's.
    pub(super) fn write(self, registers: &mut Registers, value: u16) {
        let byte = value as u8;
        match self {
            Pc => registers.r[PC] = value,
            I => registers.r[INDEX] = value,
            Dt => registers.r[TIMERS] = registers.r[TIMERS] & 0x00FF | value << 8,
            St => registers.r[TIMERS] = registers.r[TIMERS] & 0xFF00 | value,
            R(n) => registers[Reg::new(n)] = value,
            D => registers.d = byte,
            Df => registers.df = value != 0,
            P => registers.p = Reg::new(byte),
            X => registers.x = Reg::new(byte),
            T => registers.t = byte,
            Ie => registers.ie = value != 0,
            Q => registers.q = value != 0,
            V(_) | Op | Sp | Cycle | Frame | Line => {}
        }
    }
}

impl fmt::Display for Variable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            V(x) => write!(f, "V{x:X}"),
            R(n) => write!(f, "R{n:X}"),
            Cycle | Frame | Line => f.write_str(&format!("{self:?}").to_lowercase()),
            _ => f.write_str(&format!("{self:?}").to_uppercase()),
        }
    }
}
