//! Seeded random programs, which always end and keep to what CHIP-8 defines.

use super::case::{Case, Line};
use crate::chip8::Op;
use crate::random::Random;

const PHRASES: usize = 30;
const DATA: usize = 40;

/// Half of all bytes are ones at which something changes.
pub(in crate::validate) fn telling_byte(random: &mut Random) -> u8 {
    const EDGES: [u8; 12] = [0x00, 0x01, 0x0F, 0x10, 0x1F, 0x20, 0x3F, 0x40, 0x7F, 0x80, 0xFE, 0xFF];
    if random.below(2) == 0 { EDGES[random.below(EDGES.len())] } else { random.byte() }
}

/// A program that draws on `ops`, besides the loads and jumps that hold it together.
pub(super) fn program(ops: &[Op], random: &mut Random) -> Case {
    let mut case = Case::of((0..16).map(|x| Line::set(x, telling_byte(random))));
    case.data = (0..DATA).map(|_| random.byte()).collect();
    for _ in 0..PHRASES.min(PHRASES * ops.len()) {
        let phrase = phrase(ops[random.below(ops.len())], case.lines.len(), random);
        case.lines.extend(phrase);
    }
    case
}

/// An instruction, and whatever makes it safe, to stand at line `at`.
fn phrase(op: Op, at: usize, random: &mut Random) -> Vec<Line> {
    let (x, y, byte) = (random.below(16), random.below(16), telling_byte(random));
    let (it, filler) = (Line::of(op, x, y), Line::set(y, random.byte()));
    let point = Line::point(random.below(DATA - 16));
    match op {
        Op::Jump => vec![Line::to(op, at + 2), filler],
        Op::JumpIndexed => {
            // A subject that is allowed to add Vx must land in the same place.
            let jump = Line::To { bits: 0xB000, line: at + 6, less: byte };
            (0..4).map(|x| Line::set(x, byte)).chain([jump, filler]).collect()
        }
        Op::Call | Op::Return => {
            vec![Line::to(Op::Call, at + 2), Line::to(Op::Jump, at + 4), filler, Line::of(Op::Return, 0, 0)]
        }
        Op::SkipIfEqualByte | Op::SkipUnlessByte => vec![Line::byte(op.form().bits, x, byte), filler],
        Op::SkipIfEqual | Op::SkipUnlessEqual | Op::SkipIfKey | Op::SkipUnlessKey => vec![it, filler],
        Op::LoadByte | Op::AddByte | Op::Random => vec![Line::byte(op.form().bits, x, byte)],
        Op::LoadIndex => vec![point],
        Op::Draw => vec![point, Line::draw(x, y, byte & 0xF)],
        Op::Glyph => vec![it, Line::draw(x, y, 5)],
        Op::AddIndex | Op::Decimal | Op::Store | Op::Load => vec![point, it],
        // The probes have dealt with these, which need a key and an 1802.
        Op::WaitForKey | Op::MachineCode => Vec::new(),
        _ => vec![it],
    }
}
