//! For each opcode, short programs that try its ordinary use and then its corners.
//!
//! A probe also reads back what it stored and draws over what it drew, so that a subject which
//! shows neither memory nor screen still gives itself away.

use super::case::{Case, Line};
use crate::chip8::Op;

/// Deeper than the common stacks, and within the VIP's.
const DEEPEST_CALL: usize = 20;
/// Shows whether it was skipped.
const MARK: Line = Line::Plain(0x7E01);
/// No row is its own mirror image, and the corners are lit.
const SPRITE: [u8; 16] =
    [0xF1, 0x8B, 0xC5, 0x93, 0xA1, 0x87, 0xE3, 0x8D, 0xB1, 0x85, 0xD3, 0x89, 0xC1, 0x97, 0xE1, 0x83];
/// Unlike any register that a probe sets, so that a wrong store shows.
const FILLER: [u8; 20] = *b"abcdefghijklmnopqrst";
/// `LDI F0; PLO R6; LDI 2A; STR R6; SEP R4`, which sets V0.
const ROUTINE: [u8; 7] = [0xF8, 0xF0, 0xA6, 0xF8, 0x2A, 0x56, 0xD4];

pub(super) fn probes(op: Op) -> Vec<Case> {
    let with_vx = |values: &[u8], case: &dyn Fn(Line, Line) -> Case| -> Vec<Case> {
        let pairs = values.iter().map(|&value| (3, value)).chain([(0xF, values[0])]);
        pairs.map(|(x, value)| case(Line::set(x, value), Line::of(op, x, 0))).collect()
    };
    match op {
        Op::Clear => {
            vec![sprite_case(&[(3, 4)], 5, &[Line::of(op, 0, 0), Line::draw(1, 2, 5)]), Case::of([Line::of(op, 0, 0)])]
        }
        Op::Return => [1, 2, 12].map(nested_calls).into(),
        Op::Call => [1, 3, 12, DEEPEST_CALL].map(nested_calls).into(),
        Op::MachineCode => vec![Case::of([Line::Data { bits: 0, offset: 0 }]).with_data(&ROUTINE)],
        Op::Jump => jumps(),
        Op::JumpIndexed => [0, 4, 0x11, 0xFF].map(indexed_jump).into(),
        Op::SkipIfEqualByte | Op::SkipUnlessByte | Op::LoadByte | Op::AddByte | Op::Random => with_byte(op),
        Op::LoadIndex => {
            [0x345, 0x000, 0xFFF].map(|nnn| Case::of([Line::Plain(0xA123), Line::Plain(0xA000 | nnn)])).into()
        }
        Op::Draw => sprites(),
        Op::SkipIfKey | Op::SkipUnlessKey => key_tests(op),
        Op::WaitForKey => key_waits(),
        Op::SetDelay | Op::SetSound => {
            with_vx(&[0xC8, 0, 1, 0xFF], &|set, it| Case::of([set, it, Line::of(Op::ReadDelay, 4, 0)]))
        }
        Op::ReadDelay => timer_reads(),
        Op::AddIndex => index_sums(),
        Op::Glyph => glyphs(),
        Op::Decimal => with_vx(&[137, 0, 9, 10, 99, 100, 200, 255], &|set, it| {
            Case::of([set, Line::point(0), it, Line::point(0), Line::of(Op::Load, 3, 0)]).with_data(&FILLER)
        }),
        Op::Store | Op::Load => [2, 0, 1, 7, 0xE, 0xF].map(|x| transfer(op, x)).into(),
        _ => with_two_registers(op),
    }
}

fn with_byte(op: Op) -> Vec<Case> {
    let values = [(0x12, 0x34), (0x5A, 0x5A), (0xFF, 0x01), (0xF0, 0x20), (0x00, 0x00), (0x80, 0x00), (0x0F, 0xFF)];
    let case = |x: usize, (vx, nn): (u8, u8)| {
        let it = Line::byte(op.form().bits, x, nn);
        // Once is not enough to show that a random number breaks its mask.
        let times = if op == Op::Random { 8 } else { 1 };
        Case::of([Line::set(0xF, 0x55), Line::set(x, vx)].into_iter().chain(vec![it; times]).chain([MARK]))
    };
    [1, 0, 0xF].into_iter().flat_map(|x| values.map(|pair| case(x, pair))).collect()
}

/// The ALU, and the skips that compare registers.
fn with_two_registers(op: Op) -> Vec<Case> {
    let values = [
        (0x35, 0x1C),
        (0x1C, 0xB5),
        (0xC6, 0x6B),
        (0x47, 0x47),
        (0xFF, 0x01),
        (0x80, 0x7F),
        (0x00, 0x82),
        (0x00, 0x00),
    ];
    let case = |(x, y): (usize, usize), (vx, vy): (u8, u8)| {
        Case::of([Line::set(0xF, 0x55), Line::set(x, vx), Line::set(y, vy), Line::of(op, x, y), MARK])
    };
    [(1, 2), (0xA, 0xA), (0xF, 3), (4, 0xF), (0xF, 0xF)]
        .into_iter()
        .flat_map(|xy| values.map(|pair| case(xy, pair)))
        .collect()
}

fn jumps() -> Vec<Case> {
    let jump = |line| Line::to(Op::Jump, line);
    // The second half of one instruction and the first of the next make a jump at an odd address.
    let odd = [Line::Plain(0x1203), Line::Plain(0x0012), Line::Plain(0x0600)];
    vec![Case::of([jump(2), MARK, MARK]), Case::of([jump(3), MARK, jump(4), jump(1), MARK]), Case::of(odd)]
}

fn indexed_jump(v0: u8) -> Case {
    let jump = Line::To { bits: 0xB000, line: 5, less: v0 };
    Case::of([Line::set(0, v0), Line::set(1, v0 ^ 2), Line::set(2, v0 ^ 2), jump, MARK, MARK, MARK])
}

fn nested_calls(depth: usize) -> Case {
    let ret = Line::of(Op::Return, 0, 0);
    let levels = (1..depth).flat_map(|level| [Line::to(Op::Call, 2 * level + 2), ret]);
    Case::of([Line::to(Op::Call, 2), Line::to(Op::Jump, 2 * depth + 2)].into_iter().chain(levels).chain([MARK, ret]))
}

/// Draws the sprite at each place, and goes on with `then`.
fn sprite_case(places: &[(u8, u8)], rows: u8, then: &[Line]) -> Case {
    let draws = places
        .iter()
        .flat_map(|&(x, y)| [Line::set(1, x), Line::set(2, y), Line::set(0xF, 0x55), Line::draw(1, 2, rows)]);
    Case::of([Line::point(0)].into_iter().chain(draws).chain(then.iter().copied())).with_data(&SPRITE[..=rows.into()])
}

fn sprites() -> Vec<Case> {
    let plain = (0..8).map(|shift| sprite_case(&[(8 + shift, 3); 2], 1 + 2 * shift, &[]));
    // Colliding in part, only in the first pixel, and not at all though the boxes overlap.
    let overlaps = [([(10, 5), (12, 6)], 4), ([(10, 5), (17, 8)], 4), ([(10, 5), (14, 5)], 1)];
    let by_vf = [Line::set(0xF, 9), Line::draw(0xF, 2, 3), Line::set(0xF, 20), Line::draw(1, 0xF, 3)];
    let corners =
        [sprite_case(&[(56, 24)], 8, &[]), sprite_case(&[(5, 6)], 0, &[]), sprite_case(&[(30, 2)], 3, &by_vf)];
    // The second place is where the first sprite's overhang, or the whole of it, would wrap to.
    #[rustfmt::skip]
    let edges = [
        [(60, 4), (0, 4)], [(9, 29), (9, 0)], [(63, 31), (0, 0)],
        [(70, 4), (6, 4)], [(9, 37), (9, 5)], [(200, 200), (8, 8)], [(255, 255), (63, 31)],
    ];
    let overlaps = overlaps.map(|(places, rows)| sprite_case(&places, rows, &[]));
    plain.chain(overlaps).chain(corners).chain(edges.map(|places| sprite_case(&places, 6, &[]))).collect()
}

fn key_tests(op: Op) -> Vec<Case> {
    // Two clears take the three frames in which any subject notices a key.
    let clear = Line::of(Op::Clear, 0, 0);
    let case = |vx: u8| Case::of([clear, clear, Line::set(3, vx), Line::of(op, 3, 0), MARK]);
    let held = (0..16).map(|key| (key, key)).chain([(5, 6), (0, 3), (0x15, 5)]);
    [case(5), case(0)].into_iter().chain(held.map(|(vx, key)| case(vx).with_key(key, 0, 60))).collect()
}

fn key_waits() -> Vec<Case> {
    let case =
        |x: usize, key: u8| Case::of([Line::set(x, 0x77), Line::of(Op::WaitForKey, x, 0), MARK]).with_key(key, 8, 20);
    [(3, 5), (3, 0), (0, 0xA), (0xF, 0xF)].map(|(x, key)| case(x, key)).into()
}

fn timer_reads() -> Vec<Case> {
    let [read, clear] = [Line::of(Op::ReadDelay, 4, 0), Line::of(Op::Clear, 0, 0)];
    let case = |dt: u8, st: u8, pause: usize| {
        let timers = [Line::set(1, dt), Line::set(2, st), Line::of(Op::SetDelay, 1, 0), Line::of(Op::SetSound, 2, 0)];
        Case::of(timers.into_iter().chain([Line::set(4, 0xEE)]).chain(vec![clear; pause]).chain([read, read]))
    };
    vec![case(0xC8, 0x10, 0), case(0x10, 0xC8, 0), case(0, 0, 0), case(0x40, 0, 2), case(2, 1, 4)]
}

fn index_sums() -> Vec<Case> {
    let case = |(i, x, vx): (u16, usize, u8)| {
        Case::of([Line::set(0xF, 0x55), Line::set(x, vx), Line::Plain(0xA000 | i), Line::of(Op::AddIndex, x, 0)])
    };
    let sums = [
        (0x345, 3, 0x12),
        (0x3F0, 3, 0x20),
        (0x300, 3, 0),
        (0x300, 0xF, 0xFF),
        (0xFFE, 3, 1),
        (0xFFF, 3, 1),
        (0xFF0, 3, 0xFF),
    ];
    let seen_by_reading = [Line::set(3, 5), Line::point(0), Line::of(Op::AddIndex, 3, 0), Line::of(Op::Load, 0, 0)];
    sums.map(case).into_iter().chain([Case::of(seen_by_reading).with_data(&FILLER)]).collect()
}

fn glyphs() -> Vec<Case> {
    let case =
        |values: &[u8]| Case::of(values.iter().flat_map(|&value| [Line::set(3, value), Line::of(Op::Glyph, 3, 0)]));
    vec![case(&[0, 1, 2, 0xF, 1]), case(&[3, 4, 5, 6, 7, 8, 9, 0xA]), case(&[0xA, 0x1A]), case(&[0xF, 0xFF])]
}

fn transfer(op: Op, x: usize) -> Case {
    let registers = (0..=(x + 1).min(0xF)).map(|n| Line::set(n, 0x10 + n as u8));
    // The load of V0 shows where I was left, and the last load what was stored.
    let read_back = [Line::of(Op::Load, 0, 0), Line::point(0), Line::of(Op::Load, 0xF, 0)];
    let read_back = read_back.into_iter().take(if op == Op::Store { 3 } else { 1 });
    Case::of(registers.chain([Line::point(0), Line::of(op, x, 0)]).chain(read_back)).with_data(&FILLER)
}
