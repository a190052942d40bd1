//! Mistakes that emulators commonly make. Each turns the VIP's result into the one that it would give.

mod sprite;

use super::view::{VF, View};
use crate::chip8::Op::{self, *};
use crate::chip8::Opcode;
use sprite::Brush;

/// Changes the view after an instruction, given the one before it.
type Make = fn(&View, Opcode, &mut View);

#[derive(Debug)]
pub(super) struct Mistake {
    /// As `--allow` takes it.
    pub name: &'static str,
    pub ops: &'static [Op],
    /// `{op}` stands for the instruction's pattern.
    pub text: &'static str,
    /// `None` if it does not show in the result of one instruction.
    pub make: Option<Make>,
}

impl PartialEq for Mistake {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl Eq for Mistake {}

const fn mistake(name: &'static str, ops: &'static [Op], text: &'static str, make: Make) -> Mistake {
    Mistake { name, ops, text, make: Some(make) }
}

const fn symptom(name: &'static str, text: &'static str) -> Mistake {
    Mistake { name, ops: &[], text, make: None }
}

pub(super) const MACHINE_CODE: Mistake =
    symptom("machine-code", "0nnn calls 1802 machine code, which the VIP runs and the subject cannot");
pub(super) const TIMING: Mistake = symptom("timing", "{op} did not take as long as it does on the VIP");
pub(super) const NO_KEY_WAIT: Mistake = symptom(
    "no-key-wait",
    "{op} went on with no key pressed; if the subject does wait, its pc must stay at the Fx0A meanwhile",
);
pub(super) const STUCK: Mistake = symptom("stuck", "{op} went on waiting long after the VIP had finished it");
pub(super) const OTHER_PROGRAM: Mistake =
    symptom("other-program", "the subject does not hold the program's bytes; is it running the same file?");
pub(super) const STACK_OVERWRITTEN: Mistake =
    symptom("stack-overwritten", "{op} went astray after deep calls, so the stack is probably too small");
pub(super) const TIMER_STOPPED: Mistake =
    symptom("timer-stopped", "the timer that {op} sets never counted down; the VIP's does, 60 times a second");
pub(super) const NOT_RANDOM: Mistake = symptom("not-random", "{op} gave the same number every time");
pub(super) const BAD_GLYPHS: Mistake =
    symptom("bad-glyphs", "{op} pointed at a blank glyph, or at the same one for two digits");

const SKIPS: &[Op] = &[SkipIfEqualByte, SkipUnlessByte, SkipIfEqual, SkipUnlessEqual, SkipIfKey, SkipUnlessKey];
const FLAGGED: &[Op] = &[Add, Subtract, SubtractFrom, ShiftRight, ShiftLeft];
#[rustfmt::skip]
const PLAIN: &[Op] = &[
    Clear, LoadByte, AddByte, Copy, Or, And, Xor, Add, Subtract, ShiftRight, SubtractFrom, ShiftLeft, LoadIndex, Draw,
    ReadDelay, SetDelay, SetSound, AddIndex, Glyph, Decimal, Store, Load, Jump, JumpIndexed, Call, Return,
];

/// Where two can give the same result, the narrower comes first.
#[rustfmt::skip]
pub(super) static MISTAKES: &[Mistake] = &[
    mistake("key-unmasked", &[SkipIfKey, SkipUnlessKey], "{op} took a Vx above 0F as no key; the VIP uses its low digit",
        |b, op, a| if b.v[op.x()] > 0xF { a.pc = b.pc.wrapping_add(if op.nn() == 0x9E { 2 } else { 4 }) }),
    mistake("missed-skip", SKIPS, "{op} did not skip, though its condition held",
        |b, _, a| a.pc = b.pc.wrapping_add(2)),
    mistake("false-skip", SKIPS, "{op} skipped, though its condition did not hold",
        |b, _, a| a.pc = b.pc.wrapping_add(4)),
    mistake("short-skip", SKIPS, "{op} skipped one byte; an instruction has two",
        |b, _, a| if a.pc != b.pc.wrapping_add(2) { a.pc = b.pc.wrapping_add(3) }),
    mistake("jump-overshoots", &[Jump, JumpIndexed, Call, Return], "{op} landed 2 past its target: the pc was stepped again after it",
        |_, _, a| a.pc = a.pc.wrapping_add(2)),
    mistake("return-to-call", &[Return], "{op} returned to the call itself; the VIP returns to the instruction after it",
        |_, _, a| a.pc = a.pc.wrapping_sub(2)),
    mistake("jump-unindexed", &[JumpIndexed], "{op} jumped to nnn; the VIP adds V0",
        |_, op, a| a.pc = op.nnn()),

    mistake("add-sets-flag", &[AddByte], "{op} put its carry in VF; the VIP leaves VF alone",
        |b, op, a| a.v[VF] = b.v[op.x()].checked_add(op.nn()).is_none().into()),
    mistake("add-saturates", &[AddByte, Add], "{op} stopped at FF; the VIP wraps round to 00",
        |b, op, a| if a.v[op.x()] < b.v[op.x()] { a.v[op.x()] = 0xFF }),
    mistake("modulo-255", &[AddByte, Add], "{op} took its sum modulo 255; a byte wraps round at 256",
        |b, op, a| {
            let other = if op.0 >> 12 == 0x7 { op.nn() } else { b.v[op.y()] };
            if op.0 >> 12 == 0x7 || op.x() != VF { a.v[op.x()] = ((u16::from(b.v[op.x()]) + u16::from(other)) % 255) as u8 }
        }),
    mistake("carry-at-ff", &[Add], "{op} carried at a sum of FF; the VIP carries from 100",
        |b, op, a| a.v[VF] = (b.v[op.x()].saturating_add(b.v[op.y()]) == 0xFF).into()),
    mistake("borrow-when-equal", &[Subtract, SubtractFrom], "{op} cleared VF for equal operands; there is no borrow, so the VIP sets it",
        |b, op, a| if b.v[op.x()] == b.v[op.y()] { a.v[VF] = 0 }),
    mistake("flag-unshifted", &[ShiftLeft], "{op} put 80 in VF; the VIP puts 1",
        |_, _, a| a.v[VF] <<= 7),
    mistake("flag-before-operands", FLAGGED, "{op} wrote VF before it read VF as an operand; the VIP writes the flag last",
        flag_before_operands),
    mistake("flag-inverted", FLAGGED, "{op} set VF the wrong way round; on the VIP 1 means a carry, no borrow, or a 1 shifted out",
        |_, _, a| a.v[VF] ^= 1),
    mistake("flag-unwritten", FLAGGED, "{op} left VF alone; the VIP always writes it, as 0 or 1",
        |b, _, a| a.v[VF] = b.v[VF]),
    mistake("operands-swapped", &[Copy, Subtract, SubtractFrom], "{op} took Vx and Vy the other way round",
        operands_swapped),
    mistake("shift-reversed", &[ShiftRight, ShiftLeft], "{op} shifted the other way; 8xy6 goes right and 8xyE left",
        |b, op, a| {
            let value = b.v[op.y()];
            (a.v[op.x()], a.v[VF]) = if op.n() == 6 { (value << 1, value >> 7) } else { (value >> 1, value & 1) };
        }),
    mistake("logic-is-or", &[And, Xor], "{op} computed OR", |b, op, a| a.v[op.x()] = b.v[op.x()] | b.v[op.y()]),
    mistake("logic-is-and", &[Or, Xor], "{op} computed AND", |b, op, a| a.v[op.x()] = b.v[op.x()] & b.v[op.y()]),
    mistake("logic-is-xor", &[Or, And], "{op} computed XOR", |b, op, a| a.v[op.x()] = b.v[op.x()] ^ b.v[op.y()]),
    mistake("random-unmasked", &[Random], "{op} set bits outside its mask; the VIP ANDs the number with nn",
        |_, op, a| a.free.v[op.x()] = 0xFF),

    mistake("index-truncated", &[LoadIndex, AddIndex], "{op} kept only eight bits of I", |_, _, a| a.i &= 0xFF),
    mistake("index-replaced", &[AddIndex], "{op} set I to Vx; the VIP adds Vx to it", |b, op, a| a.i = b.v[op.x()].into()),
    mistake("index-moved", &[Draw, Decimal], "{op} changed I; the VIP leaves it alone", |_, _, a| a.free.i = true),
    mistake("glyph-unmasked", &[Glyph], "{op} used all of Vx; the VIP uses its low digit",
        |b, op, a| a.free.i |= b.v[op.x()] > 0xF),
    mistake("glyph-address", &[Glyph], "{op} did not give each digit five bytes of its own",
        |_, _, a| a.free.i = true),
    mistake("digits-reversed", &[Decimal], "{op} stored the units first; the VIP stores the hundreds first",
        |_, _, a| a.window.swap(0, 2)),
    mistake("tens-unreduced", &[Decimal], "{op} left the hundreds in the tens digit",
        |b, op, a| a.window[1] = b.v[op.x()] / 10),
    mistake("one-register-short", &[Store, Load], "{op} stopped before Vx; the VIP moves V0 to Vx inclusive",
        |b, op, a| (a.v[op.x()], a.window[op.x()]) = (b.v[op.x()], b.window[op.x()])),
    mistake("all-registers", &[Store, Load], "{op} moved all sixteen registers; the VIP stops at Vx",
        |b, op, a| if op.nn() == 0x55 { a.window[..16].copy_from_slice(&b.v) } else { a.v.copy_from_slice(&b.window[..16]) }),

    mistake("timers-swapped", &[SetDelay, SetSound], "{op} set the other timer; Fx15 sets the delay and Fx18 the sound",
        |b, op, a| if op.nn() == 0x15 { (a.st, a.dt) = (a.dt.clone(), 0..=*b.dt.end()) } else { (a.dt, a.st) = (a.st.clone(), 0..=*b.st.end()) }),
    mistake("delay-misread", &[ReadDelay], "{op} did not give what the delay timer held",
        |b, op, a| (a.free.v[op.x()], a.dt) = (0xFF, 0..=*b.dt.end())),

    mistake("collision-inverted", &[Draw], "{op} has collision inverted; the VIP sets VF when a lit pixel goes dark",
        |b, op, a| {
            let mut drawn = a.clone();
            Brush { flag: |under| under.contains(&false).into(), ..Brush::of(b, op) }.draw(b, &mut drawn);
            (a.v[VF], a.free.v[VF]) = (drawn.v[VF], a.free.v[VF] | drawn.free.v[VF]);
        }),
    mistake("collision-negated", &[Draw], "{op} has collision inverted; the VIP sets VF to 1 for a collision, else to 0",
        |_, _, a| a.v[VF] ^= 1),
    mistake("collision-kept", &[Draw], "{op} left VF alone when nothing collided; the VIP clears it",
        |b, _, a| if a.v[VF] == 0 { a.v[VF] = b.v[VF] }),
    mistake("collision-of-last-pixel", &[Draw], "{op} let each pixel overwrite VF; on the VIP any collision sets it",
        |b, op, a| Brush { flag: |under| (under.last() == Some(&true)).into(), ..Brush::of(b, op) }.draw(b, a)),
    mistake("collision-missed", &[Draw], "{op} missed a collision; the VIP sets VF when a lit pixel goes dark",
        |_, _, a| a.v[VF] = 0),
    mistake("collisions-counted", &[Draw], "{op} counted its collisions in VF; the VIP gives 0 or 1",
        |_, _, a| if a.v[VF] == 1 { a.free.v[VF] = 0xFF }),
    mistake("position-from-cleared-vf", &[Draw], "{op} cleared VF before it read its position from VF",
        |b, op, a| {
            let cleared = |x: usize| if x == VF { 0 } else { b.v[x] };
            Brush { left: cleared(op.x()), top: cleared(op.y()), ..Brush::of(b, op) }.draw(b, a);
        }),
    mistake("draws-with-or", &[Draw], "{op} only lit pixels; the VIP XORs them",
        |b, op, a| Brush { blend: |old, new| old | new, ..Brush::of(b, op) }.draw(b, a)),
    mistake("draws-over", &[Draw], "{op} replaced the pixels under the sprite; the VIP XORs them",
        |b, op, a| Brush { blend: |_, new| new, ..Brush::of(b, op) }.draw(b, a)),
    mistake("sprite-mirrored", &[Draw], "{op} drew the sprite mirrored; bit 7 is the leftmost pixel",
        |b, op, a| Brush { byte: u8::reverse_bits, ..Brush::of(b, op) }.draw(b, a)),
    mistake("position-swapped", &[Draw], "{op} took Vx as the row and Vy as the column",
        |b, op, a| Brush { left: b.v[op.y()], top: b.v[op.x()], ..Brush::of(b, op) }.draw(b, a)),
    mistake("position-from-opcode", &[Draw], "{op} drew at x, y; the VIP draws at Vx, Vy",
        |b, op, a| Brush { left: op.x() as u8, top: op.y() as u8, ..Brush::of(b, op) }.draw(b, a)),
    mistake("sprite-spills", &[Draw], "{op} ran over the right edge into the next row; the VIP clips it",
        |b, op, a| Brush { place: |x, y| Some(64 * y + x).filter(|&at| at < 2048), ..Brush::of(b, op) }.draw(b, a)),
    mistake("empty-sprite-drawn", &[Draw], "Dxy0 drew something; on the VIP it draws nothing",
        |_, op, a| if op.n() == 0 { (a.free.screen, a.free.v[VF]) = ([u64::MAX; 32], 1) }),
    mistake("row-too-many", &[Draw], "{op} drew n+1 rows",
        |b, op, a| Brush { rows: op.n() + 1, ..Brush::of(b, op) }.draw(b, a)),
    mistake("row-too-few", &[Draw], "{op} drew n-1 rows",
        |b, op, a| Brush { rows: op.n().saturating_sub(1), ..Brush::of(b, op) }.draw(b, a)),

    mistake("no-effect", PLAIN, "{op} did nothing",
        |b, _, a| {
            let (dt, st) = (0..=*b.dt.end(), 0..=*b.st.end());
            *a = View { pc: b.pc.wrapping_add(2), cycle: a.cycle, dt, st, ..b.clone() };
        }),
    mistake("pc-not-advanced", PLAIN, "{op} left the pc where it was", |b, _, a| a.pc = b.pc),
    mistake("pc-advanced-twice", PLAIN, "{op} stepped the pc twice", |b, _, a| a.pc = b.pc.wrapping_add(4)),

    TIMER_WRAPS, OVERFLOW,
    MACHINE_CODE, TIMING, NO_KEY_WAIT, STUCK, OTHER_PROGRAM, STACK_OVERWRITTEN, TIMER_STOPPED, NOT_RANDOM, BAD_GLYPHS,
];

pub(super) const TIMER_WRAPS: Mistake = symptom("timer-wraps", "a timer counted down past 0; the VIP's stop there");
pub(super) const OVERFLOW: Mistake =
    symptom("register-overflow", "{op} left a result that does not fit a byte; the VIP keeps the low eight bits");

fn flag_before_operands(before: &View, opcode: Opcode, after: &mut View) {
    let flag = after.v[VF];
    let [vx, vy] = [opcode.x(), opcode.y()].map(|x| if x == VF { flag } else { before.v[x] });
    // A shift is often written as a copy to Vx, and then a shift of that.
    let shifted = if opcode.x() == VF { flag } else { vy };
    after.v[opcode.x()] = match opcode.n() {
        0x4 => vx.wrapping_add(vy),
        0x5 => vx.wrapping_sub(vy),
        0x6 => shifted >> 1,
        0x7 => vy.wrapping_sub(vx),
        _ => shifted << 1,
    };
}

fn operands_swapped(before: &View, opcode: Opcode, after: &mut View) {
    let (x, y) = (opcode.x(), opcode.y());
    let (from, less) = if opcode.n() == 0x5 { (before.v[y], before.v[x]) } else { (before.v[x], before.v[y]) };
    after.v = before.v;
    match opcode.n() {
        0x0 => after.v[y] = before.v[x],
        _ => (after.v[x], after.v[VF]) = (from.wrapping_sub(less), (from >= less).into()),
    }
}
