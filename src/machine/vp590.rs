//! The VP-590 colour board, with its CDP1862.
//!
//! It has 256 write-only cells at C000-DFFF. Each byte that DMA sends to the screen is painted from
//! the cell with the same low address byte. `OUT 5` steps the background.

use super::Frame;
use super::frame::{Colour, Colours};

const BACKGROUNDS: [Colour; 4] = [Colour::BLUE, Colour::BLACK, Colour::GREEN, Colour::RED];

/// Ignoring two address bits makes a cell cover four rows of the screen page.
pub(crate) const COARSE: u8 = 0xE7;
pub(crate) const FINE: u8 = 0xFF;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Vp590 {
    pub(crate) cells: [Colour; 256],
    /// Set by the last write. Until there is one, lit pixels are white.
    pub(crate) address_mask: Option<u8>,
    /// An index into the order of backgrounds.
    pub(crate) background: u8,
    /// The colours of the frame being drawn.
    pub(crate) painted: [[Colour; Frame::WIDTH / 8]; Frame::HEIGHT],
}

impl Vp590 {
    pub(super) fn new(cells: [Colour; 256]) -> Self {
        Self { cells, address_mask: None, background: 0, painted: [[Colour::WHITE; _]; _] }
    }

    pub(super) fn reset(&mut self) {
        *self = Self::new(self.cells);
    }

    pub(super) fn write(&mut self, address: u16, byte: u8) {
        let mask = match address >> 12 {
            0xC => COARSE,
            0xD => FINE,
            _ => return,
        };
        self.address_mask = Some(mask);
        self.cells[usize::from(address as u8 & mask)] = Colour::new(byte);
    }

    pub(super) fn step_background(&mut self) {
        self.background = (self.background + 1) % 4;
    }

    pub(super) fn paint(&mut self, line: usize, column: usize, address: u16) {
        let cell = |mask: u8| self.cells[usize::from(address as u8 & mask)];
        self.painted[line][column] = self.address_mask.map_or(Colour::WHITE, cell);
    }

    pub(super) fn colours(&self) -> Colours {
        Colours { lit: self.painted, background: BACKGROUNDS[usize::from(self.background)] }
    }
}
