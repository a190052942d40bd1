//! From a frame to coloured pixels, and to picture files.

mod animation;
mod theme;

use std::io::Write;

use anyhow::Result;
use cosmac_vip::machine::Frame;

use crate::files::{self, Output};
pub use animation::Animation;
#[cfg(feature = "window")]
pub use theme::Rgb;
pub use theme::{Palette, Theme};

/// The host pixels across one of the VIP's. The picture is twice as wide as it is high, so that
/// CHIP-8's pixels are square; with a multiple of four, every scan line is equally thick.
#[derive(Clone, Copy, Debug)]
pub struct Scale(pub u16);

impl Scale {
    pub const FOR_FILES: Self = Self(8);

    pub fn width(self) -> u16 {
        self.0 * Frame::WIDTH as u16
    }

    pub fn height(self) -> u16 {
        self.width() / 2
    }

    /// The scan line that a row of host pixels shows.
    pub fn line_at(self, y: usize) -> usize {
        y * Frame::HEIGHT / usize::from(self.height())
    }

    /// A frame as indices into a [`Palette`], row by row.
    fn enlarge(self, frame: &Frame) -> Vec<u8> {
        let row = |line: usize| {
            (0..Frame::WIDTH).flat_map(move |x| std::iter::repeat_n(Palette::index(frame, x, line), self.0.into()))
        };
        (0..self.height().into()).flat_map(|y| row(self.line_at(y))).collect()
    }
}

/// Writes text for `.txt` and `-`, and otherwise a PNG.
pub fn write_screenshot(mut output: Output, frame: &Frame, theme: Theme, scale: Scale) -> Result<()> {
    if files::is_standard_stream(output.path()) || files::extension(output.path()) == "txt" {
        write!(output, "{frame}")?;
        return output.finish();
    }
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, scale.width().into(), scale.height().into());
    encoder.set_color(png::ColorType::Indexed);
    encoder.set_palette(theme.palette().bytes());
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&scale.enlarge(frame))?;
    writer.finish()?;
    output.finish_with(&bytes)
}
