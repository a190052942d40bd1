//! Jackson Sommerich's "Chip 8 Instruction Scheduling and Frequency", of 13 July 2019, in microseconds.

use crate::chip8::Op;

/// What the notes say that a time varies with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Note {
    None,
    /// The lower bound if the condition is true.
    Skip,
    /// The upper bound if a page boundary is crossed.
    Page,
    /// A base time, and a time for each count.
    Counted(u32, u32),
}

/// One opcode's time.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Row {
    pub(crate) average: u32,
    pub(crate) variance: u32,
    note: Note,
}

impl Row {
    pub(crate) fn microseconds(self, count: u8) -> u32 {
        match (self.note, count) {
            (Note::None, _) => self.average,
            (Note::Skip, 0) | (Note::Page, 1..) => self.average + self.variance,
            (Note::Skip | Note::Page, _) => self.average - self.variance,
            (Note::Counted(base, each), _) => base + each * u32::from(count),
        }
    }
}

pub(crate) const fn row(op: Op) -> Row {
    use Op::*;
    let (average, variance, note) = match op {
        Clear => (109, 0, Note::None),
        Return | Jump | Call | JumpIndexed => (105, 5, Note::Page),
        SkipIfEqualByte | SkipUnlessByte => (55, 9, Note::Skip),
        SkipIfEqual | SkipUnlessEqual | SkipIfKey | SkipUnlessKey => (73, 9, Note::Skip),
        LoadByte => (27, 0, Note::None),
        AddByte => (45, 0, Note::None),
        Copy | Or | And | Xor | Add | Subtract | ShiftRight | SubtractFrom | ShiftLeft => (200, 0, Note::None),
        LoadIndex => (55, 0, Note::None),
        Random => (164, 0, Note::None),
        Draw => (22734, 4634, Note::None),
        ReadDelay | SetDelay | SetSound => (45, 0, Note::None),
        AddIndex => (86, 14, Note::Page),
        Glyph => (91, 0, Note::None),
        Decimal => (927, 545, Note::Counted(364, 73)),
        Store | Load => (605, 477, Note::Counted(64, 64)),
        // Fx0A is listed at 0, and 0nnn is not listed.
        _ => (0, 0, Note::None),
    };
    Row { average, variance, note }
}
