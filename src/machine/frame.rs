//! The picture.

use std::fmt;

/// Eight pixels to a byte, with bit 7 on the left.
pub(crate) type Lines = [[u8; Frame::WIDTH / 8]; Frame::HEIGHT];

pub(crate) const BLANK: Lines = [[0; Frame::WIDTH / 8]; Frame::HEIGHT];

/// A colour of the VP-590, as its three guns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Colour(u8);

impl Colour {
    pub(crate) const BLACK: Self = Self(0);
    pub(crate) const RED: Self = Self(1);
    pub(crate) const BLUE: Self = Self(2);
    pub(crate) const GREEN: Self = Self(4);
    pub(crate) const WHITE: Self = Self(7);

    /// The colour that the low three bits name.
    pub const fn new(bits: u8) -> Self {
        Self(bits & 7)
    }

    /// Bit 0 is red, bit 1 blue and bit 2 green.
    pub const fn bits(self) -> u8 {
        self.0
    }
}

/// The colours of one frame: one for each byte's lit pixels, and one for all the rest.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Colours {
    pub(crate) lit: [[Colour; Frame::WIDTH / 8]; Frame::HEIGHT],
    pub(crate) background: Colour,
}

/// One television frame: the bytes that DMA delivered, 128 lines of 64 pixels.
///
/// `Display` prints it as `.` and `#`, in as few [`rows`](Self::rows) as lose nothing.
#[derive(Clone, PartialEq, Eq)]
pub struct Frame {
    pub(crate) lines: Lines,
    pub(crate) colours: Option<Box<Colours>>,
}

impl Frame {
    /// Pixels in a line.
    pub const WIDTH: usize = 64;
    /// Scan lines.
    pub const HEIGHT: usize = 128;

    /// A picture of 32 rows, each shown four times. Bit 63 is the leftmost pixel.
    pub fn from_rows(rows: &[u64; 32]) -> Self {
        Self { lines: std::array::from_fn(|line| rows[line / 4].to_be_bytes()), colours: None }
    }

    /// One scan line, with the leftmost pixel in bit 63. Lines past the last are dark.
    pub fn line(&self, y: usize) -> u64 {
        self.lines.get(y).map_or(0, |&bytes| u64::from_be_bytes(bytes))
    }

    /// Whether the pixel `x` of scan line `y` is lit.
    pub fn is_lit(&self, x: usize, y: usize) -> bool {
        x < Self::WIDTH && self.line(y) << x >> 63 != 0
    }

    /// The colour of a pixel, lit or not, if a colour board is fitted.
    pub fn colour(&self, x: usize, y: usize) -> Option<Colour> {
        let colours = self.colours.as_ref()?;
        Some(if self.is_lit(x, y) { colours.lit[y][x / 8] } else { colours.background })
    }

    /// The picture without repeats: 32 or 64 rows when every line is shown four or two times, else 128.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = u64> {
        let is_shown = |times: &usize| self.lines.chunks(*times).all(|row| row.iter().all(|line| *line == row[0]));
        let times = [4, 2].into_iter().find(is_shown).unwrap_or(1);
        (0..Self::HEIGHT).step_by(times).map(|y| self.line(y))
    }
}

impl Default for Frame {
    fn default() -> Self {
        Self { lines: BLANK, colours: None }
    }
}

impl fmt::Display for Frame {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.rows().try_for_each(|row| writeln!(f, "{}", format!("{row:064b}").replace('0', ".").replace('1', "#")))
    }
}

impl fmt::Debug for Frame {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\n{self}")
    }
}
