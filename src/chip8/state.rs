//! Reads the CHIP-8 machine out of the real one.

use std::ops::ControlFlow;

use super::register::{FETCHER, INDEX, PC, SCREEN, STACK, TIMERS, VX_POINTER};
use super::{Area, Layout, Opcode};
use crate::cdp1802::Registers;
use crate::machine::{Attention, Cycles, Machine, Observer};

/// Where the interpreter starts each instruction, with R4 as its program counter.
pub const FETCH_LOOP: u16 = 0x001B;

/// The CHIP-8 registers before an instruction: one row of a trace.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct State {
    /// When the instruction starts.
    pub cycle: Cycles,
    /// Its address.
    pub pc: u16,
    /// The instruction.
    pub op: Opcode,
    /// V0 to VF.
    pub v: [u8; 16],
    /// The index register, which on a VIP has 16 bits.
    pub i: u16,
    /// The delay timer.
    pub dt: u8,
    /// The sound timer.
    pub st: u8,
    /// The calls that have not returned.
    pub depth: u8,
}

impl State {
    /// The state of a machine that runs a CHIP-8 interpreter. It is exact when
    /// [`is_starting_instruction`], and in between shows work in progress.
    #[inline]
    pub fn of(machine: &Machine) -> Self {
        let r = &machine.registers().r;
        let variables = *layout(machine).area(Area::Variables).start();
        let [dt, st] = r[TIMERS].to_be_bytes();
        Self {
            cycle: machine.cycle(),
            pc: r[PC],
            op: Opcode(word(machine, r[PC])),
            v: std::array::from_fn(|x| machine.peek(variables | x as u16)),
            i: r[INDEX],
            dt,
            st,
            depth: depth(machine),
        }
    }
}

impl Layout {
    /// The layout that a running interpreter is using.
    pub fn of(machine: &Machine) -> Self {
        layout(machine)
    }
}

fn layout(machine: &Machine) -> Layout {
    Layout::with_variables_in((machine.registers().r[VX_POINTER] >> 8) as u8)
}

#[inline]
pub(crate) fn word(machine: &Machine, address: u16) -> u16 {
    u16::from_be_bytes([machine.peek(address), machine.peek(address.wrapping_add(1))])
}

fn depth(machine: &Machine) -> u8 {
    let top = *layout(machine).area(Area::Stack).end();
    (top.saturating_sub(machine.registers().r[STACK]) / 2).try_into().unwrap_or(u8::MAX)
}

/// The return addresses on the interpreter's stack, innermost first.
pub fn call_stack(machine: &Machine) -> Vec<u16> {
    let top = *layout(machine).area(Area::Stack).end();
    (1..=depth(machine).into()).rev().map(|level: u16| word(machine, top.wrapping_sub(2 * level))).collect()
}

/// The interpreter's screen page as it is now, which the picture shows only from the next frame.
/// Bit 63 of a row is its leftmost pixel.
pub fn screen(machine: &Machine) -> [u64; 32] {
    let page = machine.registers().r[SCREEN] & 0xFF00;
    std::array::from_fn(|row| u64::from_be_bytes(std::array::from_fn(|x| machine.peek(page | (8 * row + x) as u16))))
}

/// Whether a CHIP-8 instruction starts now: the one before has just ended, and an interrupt that
/// is due on this same cycle has not yet been taken.
#[inline]
pub fn is_starting_instruction(machine: &Machine) -> bool {
    let registers = machine.registers();
    // Coming back from such an interrupt is not a second start.
    let has_returned = matches!(machine.cpu().opcode(), 0x70 | 0x71);
    let is_at_loop = usize::from(registers.p.number()) == FETCHER && registers.r[FETCHER] == FETCH_LOOP;
    is_at_loop && machine.ended_instruction() && !has_returned
}

/// The address and opcode of the instruction that the interpreter fetches next, for an [`Observer::glance`].
#[inline]
pub fn coming_instruction(registers: &Registers, memory: &[u8; 0x1_0000]) -> (u16, Opcode) {
    let pc = registers.r[PC];
    (pc, Opcode(u16::from_be_bytes([pc, pc.wrapping_add(1)].map(|address| memory[usize::from(address)]))))
}

/// Stops a run as the next CHIP-8 instruction starts.
#[derive(Clone, Copy, Debug, Default)]
pub struct NextInstruction;

impl Observer for NextInstruction {
    type Hit = State;

    fn attention(&self) -> Attention {
        Attention::Address(FETCH_LOOP)
    }

    #[inline]
    fn instruction(&mut self, machine: &Machine) -> ControlFlow<State> {
        if is_starting_instruction(machine) {
            ControlFlow::Break(State::of(machine))
        } else {
            ControlFlow::Continue(())
        }
    }
}
