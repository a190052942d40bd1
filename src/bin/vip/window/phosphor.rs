//! The glow of the tube. CHIP-8 moves a sprite by erasing it, and a slow fade hides the gap.

use cosmac_vip::machine::Frame;

use crate::picture::{Palette, Rgb};

/// The share of its glow that a pixel keeps from one frame to the next, in 256ths.
const PERSISTENCE: i32 = 180;

#[derive(Default)]
pub(super) struct Phosphor(Vec<Rgb>);

impl Phosphor {
    /// The colour of each pixel, line by line. A pixel lights at once, and goes dark slowly if it `fades`.
    pub(super) fn expose(&mut self, frame: &Frame, palette: &Palette, fades: bool) -> &[Rgb] {
        self.0.resize(Frame::WIDTH * Frame::HEIGHT, Rgb::default());
        for (index, glow) in self.0.iter_mut().enumerate() {
            let (x, y) = (index % Frame::WIDTH, index / Frame::WIDTH);
            let target = palette.pixel(frame, x, y);
            *glow = if fades && !frame.is_lit(x, y) { fade(*glow, target) } else { target };
        }
        &self.0
    }
}

fn fade(from: Rgb, to: Rgb) -> Rgb {
    let (from, to) = (from.channels().map(i32::from), to.channels().map(i32::from));
    Rgb::from_channels([0, 1, 2].map(|gun| (to[gun] + (from[gun] - to[gun]) * PERSISTENCE / 256) as u8))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::picture::Theme;

    #[test]
    fn a_pixel_lights_at_once_and_fades_all_the_way() {
        let (mut phosphor, palette) = (Phosphor::default(), Theme::default().palette());
        assert_eq!(phosphor.expose(&Frame::from_rows(&[u64::MAX; 32]), &palette, true)[0], Rgb(0xFFFFFF));
        let glow: Vec<u8> =
            (0..20).map(|_| phosphor.expose(&Frame::default(), &palette, true)[0].channels()[0]).collect();
        assert!(glow[0] > 128 && glow.is_sorted_by(|earlier, later| earlier >= later) && glow[19] == 0, "{glow:?}");
    }
}
