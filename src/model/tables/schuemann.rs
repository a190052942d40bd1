//! Steffen Schümann's "VIP-CHIP-8: Emulation Timing", version 1.1, in machine cycles.

use crate::chip8::Op;

/// From reset to the program's first instruction, with 4K of RAM.
pub(crate) const START_UP: u64 = 3250;
/// One frame.
pub(crate) const FRAME: u64 = 3668;
/// An instruction that would end at this frame cycle or later contains the interrupt.
pub(crate) const THRESHOLD: u64 = 1096;
/// So this is the frame cycle at which the interrupt is acknowledged, since every cost is even.
pub(crate) const INTERRUPT_AT: u64 = 1094;

/// The length of the interrupt, by whether each timer is running as it starts.
pub(crate) const fn interrupt(has_delay: bool, has_sound: bool) -> u64 {
    1832 + 8 * has_delay as u64 + 4 * has_sound as u64
}

/// One opcode's cost.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Row {
    /// Fetch and decode, with the second dispatch of Fxnn.
    pub(crate) decode: u64,
    execute: u64,
    for_each_count: u64,
}

impl Row {
    #[inline]
    pub(crate) const fn total(self, count: u8) -> u64 {
        self.decode + self.execute + self.for_each_count * count as u64
    }
}

/// The table's row. Dxyn and Fx0A have rules of their own, so theirs hold only the decoding.
#[inline]
pub(crate) const fn row(op: Op) -> Row {
    use Op::*;
    let (decode, execute, for_each_count) = match op {
        Clear => (40, 3078, 0),
        Return => (40, 10, 0),
        Jump => (68, 12, 0),
        Call => (68, 26, 0),
        SkipIfEqualByte | SkipUnlessByte => (68, 10, 4),
        SkipIfEqual | SkipUnlessEqual => (68, 14, 4),
        LoadByte => (68, 6, 0),
        AddByte => (68, 10, 0),
        Copy => (68, 12, 0),
        Or | And | Xor | Add | Subtract | ShiftRight | SubtractFrom | ShiftLeft => (68, 44, 0),
        LoadIndex => (68, 12, 0),
        JumpIndexed => (68, 22, 2),
        Random => (68, 36, 0),
        SkipIfKey | SkipUnlessKey => (68, 14, 4),
        ReadDelay | SetDelay | SetSound => (68 + 4, 6, 0),
        AddIndex => (68 + 4, 12, 6),
        Glyph => (68 + 4, 16, 0),
        Decimal => (68 + 4, 80, 16),
        Store | Load => (68 + 4, 14, 14),
        Draw => (68, 0, 0),
        WaitForKey => (68 + 4, 0, 0),
        _ => (40, 0, 0),
    };
    Row { decode, execute, for_each_count }
}

/// What Dxyn's cost depends on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Sprite {
    /// Below 64.
    pub(crate) x: u8,
    /// Below 32.
    pub(crate) y: u8,
    pub(crate) height: u8,
    /// The bytes of the screen in which it puts a pixel out.
    pub(crate) collisions: u8,
}

/// The parts of the document that the firmware does not bear out.
#[derive(Debug)]
pub(crate) struct CycleTable {
    /// Dxyn's fixed work before its wait.
    prepare: u64,
    /// Dxyn's fixed work after it.
    finish: u64,
    /// The frame cycle at which that wait is reckoned to end.
    wait_ends_at: u64,
    /// What Dxyn saves when the sprite reaches the bottom row.
    bottom_edge_saving: u64,
    /// Whether a second interrupt within one 00E0 is lost.
    pub(crate) checks_once: bool,
    /// How far into Fx15 and Fx18 the timer has been written.
    timer_written: u64,
    /// How far into Ex9E and ExA1 the key has been read.
    key_read: u64,
}

/// As published. Where it does not say when an instruction acts, that is once it is decoded.
pub(crate) static PUBLISHED: CycleTable = CycleTable {
    prepare: 136,
    finish: 26,
    wait_ends_at: THRESHOLD,
    bottom_edge_saving: 0,
    checks_once: true,
    timer_written: 72,
    key_read: 68,
};

/// With the errata of `docs/timing.md`.
pub(crate) static CORRECTED: CycleTable = CycleTable {
    prepare: 134,
    finish: 28,
    wait_ends_at: INTERRUPT_AT,
    bottom_edge_saving: 4,
    checks_once: false,
    timer_written: 74,
    key_read: 78,
};

impl CycleTable {
    /// The work that is done by the time that an instruction has its effect.
    #[inline]
    pub(crate) fn acts_after(&self, op: Op) -> u64 {
        match op {
            // The document asks for this, so that the picture does not go blank a frame early.
            Op::Clear => row(op).total(0),
            Op::SetDelay | Op::SetSound => self.timer_written,
            Op::SkipIfKey | Op::SkipUnlessKey => self.key_read,
            _ => row(op).decode,
        }
    }

    /// Dxyn's work before its wait: shifting the sprite into place.
    pub(crate) fn preparation(&self, sprite: Sprite) -> u64 {
        self.prepare + u64::from(sprite.height) * (46 + 20 * u64::from(sprite.x & 7))
    }

    /// Dxyn's work after its wait: copying the sprite to the screen.
    pub(crate) fn drawing(&self, sprite: Sprite) -> u64 {
        let room = 32 - sprite.y;
        let each_row = if sprite.x < 56 { 34 + 16 } else { 34 };
        let saving = if sprite.height >= room { self.bottom_edge_saving } else { 0 };
        self.finish + u64::from(sprite.height.min(room)) * each_row + 4 * u64::from(sprite.collisions) - saving
    }

    /// How much of the preparation is reckoned before the wait's end, but lies after the interrupt.
    pub(crate) fn lateness(&self) -> u64 {
        self.wait_ends_at - INTERRUPT_AT
    }
}
