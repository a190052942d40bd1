//! Dxyn, done wrongly.

use crate::chip8::Opcode;
use crate::validate::view::{VF, View};

/// How a sprite is drawn. [`Brush::of`] is right, and each mistake changes one thing.
pub(super) struct Brush {
    pub left: u8,
    pub top: u8,
    pub rows: u8,
    /// What is done to each byte of the sprite first.
    pub byte: fn(u8) -> u8,
    /// A pixel's new value, from its old one and the sprite's.
    pub blend: fn(bool, bool) -> bool,
    /// The place on the screen, counted along the rows, of a column and a row that may be off it.
    pub place: fn(usize, usize) -> Option<usize>,
    /// VF, from the old value of the pixel under each of the sprite's lit ones.
    pub flag: fn(&[bool]) -> u8,
}

impl Brush {
    pub fn of(before: &View, opcode: Opcode) -> Self {
        Self {
            left: before.v[opcode.x()],
            top: before.v[opcode.y()],
            rows: opcode.n(),
            byte: |byte| byte,
            blend: |old, new| old ^ new,
            place: |x, y| (x < 64 && y < 32).then_some(64 * y + x),
            flag: |under| under.contains(&true).into(),
        }
    }

    pub fn draw(&self, before: &View, after: &mut View) {
        let mut under = Vec::new();
        (after.screen, after.free.screen, after.free.v[VF]) = (before.screen, before.free.screen, 0);
        for (row, &byte) in before.window.iter().enumerate().take(self.rows.into()) {
            for column in 0..8 {
                let (x, y) = (usize::from(self.left % 64) + column, usize::from(self.top % 32) + row);
                let Some(place) = (self.place)(x, y) else { continue };
                let (y, bit) = (place / 64 % 32, 1 << (63 - place % 64));
                after.free.screen[y] |= if before.free.window[row] { bit } else { 0 };
                after.free.v[VF] |= u8::from(after.free.screen[y] & bit != 0);
                let line = &mut after.screen[y];
                let (old, new) = (*line & bit != 0, (self.byte)(byte) << column & 0x80 != 0);
                under.extend(new.then_some(old));
                *line = if (self.blend)(old, new) { *line | bit } else { *line & !bit };
            }
        }
        after.v[VF] = (self.flag)(&under);
    }
}
