//! The cases in which each opcode is timed: every variation that either table names.

use super::bench::{Bench, Touch};
use crate::chip8::Op;
use crate::machine::{Cycles, Key};
use crate::model::tables::schuemann::Sprite;

/// What the tables need to know to give a cost.
#[derive(Clone, Copy, Debug)]
pub(super) enum Variation {
    /// As [`tables`](crate::model::tables) defines it.
    Count(u8),
    Sprite(Sprite),
    KeyWait,
}

/// One instruction to time.
#[derive(Clone, Debug)]
pub(super) struct Trial {
    /// The instructions that set it up, and then itself.
    pub(super) code: Vec<u16>,
    pub(super) touch: Touch,
    pub(super) variation: Variation,
}

impl Trial {
    fn new(code: &[u16], count: u8) -> Self {
        Self { code: code.to_vec(), touch: Touch::default(), variation: Variation::Count(count) }
    }

    /// Its code, which is all that it takes to try it elsewhere.
    pub(super) fn describe(&self) -> String {
        let code = self.code.iter().map(|opcode| format!("{opcode:04X}")).collect::<Vec<_>>().join(" ");
        if self.touch.during.is_empty() { code } else { format!("{code} with key {}", self.touch.key) }
    }
}

/// Pairs of operands that are equal and unequal, and that carry, borrow and do neither.
const OPERANDS: [(u16, u16); 4] = [(0x00, 0x00), (0x81, 0x81), (0x01, 0xFF), (0xFE, 0x01)];

pub(super) fn trials(op: Op, bench: &Bench) -> Vec<Trial> {
    let (bits, origin) = (op.form().bits, bench.origin());
    let at_scratch = 0xA000 | bench.scratch();
    match op {
        Op::Clear => vec![Trial::new(&[bits], 0)],
        Op::MachineCode => vec![Trial::new(&[bench.routine()], 0)],
        Op::Return => vec![Trial::new(&[0x2002 | origin, bits], 0), Trial::new(&[0x1000 | bench.far_call(), bits], 1)],
        Op::Jump | Op::Call => vec![Trial::new(&[bits | origin], 0), Trial::new(&[bits | (origin + 0x100)], 1)],
        Op::JumpIndexed => sums().map(|(v0, carry)| Trial::new(&[0x6000 | v0, bits | origin | 0x80], carry)).collect(),
        Op::AddIndex => sums().map(|(v0, carry)| Trial::new(&[0x6000 | v0, 0xA080 | origin, bits], carry)).collect(),
        Op::Decimal => (0..=255u8)
            .map(|n| Trial::new(&[0x6000 | u16::from(n), at_scratch, bits], n / 100 + n / 10 % 10 + n % 10))
            .collect(),
        Op::Store | Op::Load => (0..16).map(|x| Trial::new(&[at_scratch, bits | x << 8], x as u8 + 1)).collect(),
        Op::Glyph => (0..16).map(|digit| Trial::new(&[0x6000 | digit, bits], 0)).collect(),
        Op::SkipIfKey | Op::SkipUnlessKey => key_tests(op).collect(),
        Op::WaitForKey => key_waits().collect(),
        Op::Draw => sprites(bench).collect(),
        _ => OPERANDS.into_iter().map(|operands| with_operands(op, operands)).collect(),
    }
}

/// What to add to an address that ends in 80, and whether that carries.
fn sums() -> impl Iterator<Item = (u16, u8)> {
    [(0x00, 0), (0x7F, 0), (0x80, 1), (0xFF, 1)].into_iter()
}

/// An instruction on V0, and on V1 or a byte of the same value.
fn with_operands(op: Op, (first, second): (u16, u16)) -> Trial {
    let form = op.form();
    let operand = match form.pattern {
        pattern if pattern.ends_with("nn") => second,
        pattern if pattern.contains('y') => 0x10,
        _ => 0,
    };
    let skips = match op {
        Op::SkipIfEqualByte | Op::SkipIfEqual => first == second,
        Op::SkipUnlessByte | Op::SkipUnlessEqual => first != second,
        _ => false,
    };
    Trial::new(&[0x6000 | first, 0x6100 | second, form.bits | operand], skips.into())
}

fn key_tests(op: Op) -> impl Iterator<Item = Trial> {
    (0..16).flat_map(|key| [(key, false), (key, true)]).map(move |(key, is_down)| Trial {
        touch: Touch { key: Key::new(key), during: 0..if is_down { u64::MAX } else { 0 } },
        ..Trial::new(&[0x6000 | u16::from(key), op.form().bits], (is_down == (op == Op::SkipIfKey)).into())
    })
}

/// Each key, tapped and held. The frames that it is held for decide where in its last loop the interrupt falls.
fn key_waits() -> impl Iterator<Item = Trial> {
    (0..16).flat_map(|key| [(key, 1), (key, 6 + u64::from(key % 3))]).map(|(key, frames)| Trial {
        code: vec![0xF00A],
        touch: Touch { key: Key::new(key), during: 0..Cycles::from_frames(frames).0 },
        variation: Variation::KeyWait,
    })
}

/// Every shift and height; in the open, at the right edge, ending on the bottom row and cut off by it; on a
/// blank screen and on its own image.
fn sprites(bench: &Bench) -> impl Iterator<Item = Trial> + use<> {
    let at_sprite = 0xA000 | bench.sprite();
    let columns = (0..8).chain(56..64);
    let shapes = columns.flat_map(|x| (0..16).map(move |height| (x, height)));
    let places = shapes.flat_map(|(x, height): (u8, u8)| [0, 32 - height.max(1), 31].map(|y| (x, y, height)));
    places.flat_map(move |(x, y, height)| {
        let bytes_in_row = if x & 7 == 0 || x >= 56 { 1 } else { 2 };
        [(1, 0), (2, bytes_in_row * height.min(32 - y))].map(|(times, collisions)| {
            let mut code = vec![0x6000 | u16::from(x), 0x6100 | u16::from(y), at_sprite];
            code.extend([0xD010 | u16::from(height)].repeat(times));
            Trial { code, touch: Touch::default(), variation: Variation::Sprite(Sprite { x, y, height, collisions }) }
        })
    })
}
