//! What a right subject would show between two instructions, and where it is free to show anything.
//!
//! A value is *free* when it is the subject's own affair, such as a random number, and the subject
//! has not shown it. Freedom spreads to whatever is computed from it, and ends when the value is
//! seen. So a log with few fields checks less, but raises no false alarm.

use std::ops::RangeInclusive;

use super::Screen;
use super::row::Field;
use crate::chip8::{Op, Opcode};

pub(super) const VF: usize = 0xF;
/// All that an instruction can reach from I, and a little more to catch one that reaches too far.
pub(super) const WINDOW: usize = 18;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct View {
    pub pc: u16,
    pub v: [u8; 16],
    /// As the subject has it: after Fx29, an address in its own font.
    pub i: u16,
    /// What each timer may hold.
    pub dt: RangeInclusive<u8>,
    pub st: RangeInclusive<u8>,
    pub sp: u8,
    pub cycle: u64,
    pub screen: Screen,
    /// The memory that I pointed at when the instruction started.
    pub window: [u8; WINDOW],
    pub free: Freedom,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Freedom {
    /// The bits of each register that are free.
    pub v: [u8; 16],
    pub i: bool,
    pub screen: Screen,
    pub window: [bool; WINDOW],
}

impl View {
    /// Whether the subject may show this value in a register other than `op`.
    #[inline]
    pub fn admits(&self, field: Field, value: u32) -> bool {
        if let Some(x) = field.x() {
            return (value ^ u32::from(self.v[x])) & !u32::from(self.free.v[x]) == 0;
        }
        let is_within = |timer: &RangeInclusive<u8>| u8::try_from(value).is_ok_and(|value| timer.contains(&value));
        match field {
            // Memory repeats every 4K, so no program can tell an I of twelve bits from the VIP's sixteen.
            Field::I => self.free.i || value == u32::from(self.i) || value == u32::from(self.i & 0xFFF),
            Field::DT => is_within(&self.dt),
            Field::ST => is_within(&self.st),
            Field::SP => value as u8 == self.sp,
            _ => value == u32::from(self.pc),
        }
    }

    /// What is expected in such a register, as a report spells it.
    pub fn spell(&self, field: Field) -> String {
        let timer = |timer: &RangeInclusive<u8>| match (*timer.start(), *timer.end()) {
            (least, most) if least == most => field.spell(most.into()),
            (least, most) => format!("{least:02X} to {most:02X}"),
        };
        match (field, field.x()) {
            (_, Some(x)) if self.free.v[x] != 0 => format!("only bits of {:02X}", self.free.v[x] | self.v[x]),
            (_, Some(x)) => field.spell(self.v[x].into()),
            (Field::I, _) => field.spell(self.i.into()),
            (Field::DT, _) => timer(&self.dt),
            (Field::ST, _) => timer(&self.st),
            (Field::SP, _) => field.spell(self.sp.into()),
            _ => field.spell(self.pc.into()),
        }
    }

    /// Whether an instruction's operands, Vx and perhaps Vy, hold anything free.
    pub fn has_free_operand(&self, opcode: Opcode, with_y: bool) -> bool {
        self.free.v[opcode.x()] != 0 || with_y && self.free.v[opcode.y()] != 0
    }

    /// Spreads freedom through an instruction that led here from `before`.
    #[inline]
    pub fn spread_freedom(&mut self, before: &Self, op: Op, opcode: Opcode) {
        let (x, was, free) = (opcode.x(), &before.free, &mut self.free);
        let all_if = |is_free: bool| if is_free { 0xFF } else { 0 };
        let either = all_if(before.has_free_operand(opcode, true));
        match op {
            Op::LoadByte => free.v[x] = 0,
            Op::AddByte => free.v[x] = all_if(was.v[x] != 0),
            Op::Copy => free.v[x] = was.v[opcode.y()],
            // VF stays as free as it was, since an allowed quirk may leave it alone.
            Op::Or | Op::And | Op::Xor | Op::AddNibbles => free.v[x] = either,
            Op::Add | Op::Subtract | Op::SubtractFrom | Op::ShiftRight | Op::ShiftLeft => {
                free.v[VF] = either & 1;
                free.v[x] = either;
            }
            Op::Random => free.v[x] = opcode.nn(),
            Op::Input => free.v[x] = 0xFF,
            Op::LoadIndex => free.i = false,
            Op::AddIndex => free.i |= was.v[x] != 0,
            Op::Decimal => free.window[..3].fill(was.v[x] != 0),
            Op::Store => (0..=x).for_each(|n| free.window[n] = was.v[n] != 0),
            Op::Load => (0..=x).for_each(|n| free.v[n] = all_if(was.window[n])),
            Op::Clear => free.screen = [0; 32],
            Op::Draw => self.spread_freedom_by_drawing(before, opcode, false),
            _ => {}
        }
    }

    pub fn spread_freedom_by_drawing(&mut self, before: &Self, opcode: Opcode, wraps: bool) {
        let (was, free) = (&before.free, &mut self.free);
        if before.has_free_operand(opcode, true) {
            (free.screen, free.v[VF]) = ([u64::MAX; 32], 1);
            return;
        }
        let (left, top) = (u32::from(before.v[opcode.x()] % 64), usize::from(before.v[opcode.y()] % 32));
        free.v[VF] = 0;
        for row in (0..opcode.n().into()).filter(|row| wraps || top + row < 32) {
            let (y, is_free) = ((top + row) % 32, was.window[row]);
            let at_left = u64::from(if is_free { 0xFF } else { before.window[row] }) << 56;
            let pixels = if wraps { at_left.rotate_right(left) } else { at_left >> left };
            let doubtful = was.screen[y] | if is_free { before.screen[y] } else { 0 };
            free.v[VF] |= u8::from(pixels & doubtful != 0);
            free.screen[y] |= if is_free { pixels } else { 0 };
        }
    }
}
