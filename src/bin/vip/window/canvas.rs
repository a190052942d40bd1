//! Rectangles and text on a buffer of pixels. Whatever falls outside is clipped.

use font8x8::legacy::{BASIC_LEGACY, LATIN_LEGACY};

use crate::picture::Rgb;

/// The side of a character, at size 1.
pub(super) const GLYPH: usize = 8;

#[derive(Clone, Copy, Debug)]
pub(super) struct Rect {
    pub(super) x: usize,
    pub(super) y: usize,
    pub(super) width: usize,
    pub(super) height: usize,
}

impl Rect {
    pub(super) fn square(x: usize, y: usize, side: usize) -> Self {
        Self { x, y, width: side, height: side }
    }

    pub(super) fn contains(self, x: usize, y: usize) -> bool {
        (self.x..self.x + self.width).contains(&x) && (self.y..self.y + self.height).contains(&y)
    }
}

#[derive(Default)]
pub(super) struct Canvas {
    pixels: Vec<u32>,
    width: usize,
}

impl Canvas {
    pub(super) fn pixels(&self) -> &[u32] {
        &self.pixels
    }

    pub(super) fn clear(&mut self, (width, height): (usize, usize), colour: Rgb) {
        self.width = width.max(1);
        self.pixels.clear();
        self.pixels.resize(width * height, colour.0);
    }

    /// The part of each row that lies in a rectangle.
    pub(super) fn rows(&mut self, area: Rect) -> impl Iterator<Item = &mut [u32]> {
        let columns = area.x.min(self.width)..(area.x + area.width).min(self.width);
        self.pixels
            .chunks_exact_mut(self.width)
            .skip(area.y)
            .take(area.height)
            .map(move |row| &mut row[columns.clone()])
    }

    pub(super) fn fill(&mut self, area: Rect, colour: Rgb) {
        self.rows(area).for_each(|row| row.fill(colour.0));
    }

    pub(super) fn text(&mut self, x: usize, y: usize, size: usize, colour: Rgb, text: &str) {
        for (place, character) in text.chars().enumerate() {
            let code = character as usize;
            let glyph = BASIC_LEGACY.get(code).or_else(|| LATIN_LEGACY.get(code.wrapping_sub(0xA0)));
            for (row, bits) in glyph.unwrap_or(&BASIC_LEGACY[usize::from(b'?')]).iter().enumerate() {
                for column in (0..GLYPH).filter(|column| bits >> column & 1 != 0) {
                    self.fill(Rect::square(x + (place * GLYPH + column) * size, y + row * size, size), colour);
                }
            }
        }
    }

    /// Text centred across an area, with its top at `y`.
    pub(super) fn centred_text(&mut self, area: Rect, y: usize, size: usize, colour: Rgb, text: &str) {
        let width = text.chars().count() * GLYPH * size;
        self.text(area.x + area.width.saturating_sub(width) / 2, y, size, colour, text);
    }
}
