//! What the window shows, and where.

use cosmac_vip::machine::{Frame, Key, Keys, Pad};

use super::Hotkey;
use super::canvas::{Canvas, GLYPH, Rect};
use crate::keymap::{Keymap, PadKey};
use crate::picture::{Rgb, Scale};

const CASE: Rgb = Rgb(0x1D2733);
const KEY_UP: Rgb = Rgb(0x34455A);
const KEY_DOWN: Rgb = Rgb(0xF2C14E);
const LETTERING: Rgb = Rgb(0xE8EDF2);
const SMALL_PRINT: Rgb = Rgb(0x8FA3B8);
const LAMP_ON: Rgb = Rgb(0xFF3B30);
const LAMP_OFF: Rgb = Rgb(0x47232A);

/// Everything around the picture.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Panel {
    pub keys: Keys,
    pub q: bool,
    pub tape: bool,
    pub status: String,
    pub shows_help: bool,
}

/// All that a drawing depends on, so that an equal scene need not be drawn again.
#[derive(PartialEq, Eq)]
pub(super) struct Scene {
    pub(super) size: (usize, usize),
    pub(super) pixels: Vec<Rgb>,
    pub(super) panel: Panel,
}

/// The front of the machine, centred in the window. Its unit is one of the VIP's pixels, which is
/// always a whole number of the host's, and so the picture stays sharp.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    unit: usize,
    left: usize,
    top: usize,
}

impl Layout {
    const WIDTH: usize = 90;
    const HEIGHT: usize = 37;
    const PANEL: usize = 66;

    pub(super) fn size_at(scale: Scale) -> (usize, usize) {
        (Self::WIDTH * usize::from(scale.0), Self::HEIGHT * usize::from(scale.0))
    }

    pub(super) fn fitting((width, height): (usize, usize)) -> Self {
        let unit = (width / Self::WIDTH).min(height / Self::HEIGHT).clamp(1, 256);
        Self {
            unit,
            left: width.saturating_sub(Self::WIDTH * unit) / 2,
            top: height.saturating_sub(Self::HEIGHT * unit) / 2,
        }
    }

    fn area(self, x: usize, y: usize, width: usize, height: usize) -> Rect {
        let unit = self.unit;
        Rect { x: self.left + x * unit, y: self.top + y * unit, width: width * unit, height: height * unit }
    }

    fn screen(self) -> Rect {
        self.area(1, 1, 64, 32)
    }

    fn keys(self) -> impl Iterator<Item = (Key, Rect)> {
        let place = move |index: usize| self.area(Self::PANEL + 6 * (index % 4), 10 + 6 * (index / 4), 5, 5);
        Key::LAYOUT.into_iter().flatten().zip((0..).map(place))
    }

    pub(super) fn key_at(self, x: usize, y: usize) -> Option<Key> {
        self.keys().find(|(_, area)| area.contains(x, y)).map(|(key, _)| key)
    }

    /// The size of text whose characters are at most this many tenths of a unit high.
    fn text_size(self, tenths: usize) -> usize {
        (self.unit * tenths / (10 * GLYPH)).max(1)
    }
}

impl Scene {
    pub(super) fn paint(&self, canvas: &mut Canvas, keymap: &Keymap) {
        let layout = Layout::fitting(self.size);
        canvas.clear(self.size, CASE);
        if self.panel.shows_help {
            paint_help(canvas, layout);
        } else {
            self.paint_screen(canvas, layout);
        }
        self.paint_lamps(canvas, layout);
        self.paint_keypad(canvas, layout, keymap);
        let status = layout.area(1, 34, 88, 2);
        canvas.text(status.x, status.y + layout.unit / 3, layout.text_size(14), SMALL_PRINT, &self.panel.status);
    }

    fn paint_screen(&self, canvas: &mut Canvas, layout: Layout) {
        for (y, row) in canvas.rows(layout.screen()).enumerate() {
            let line = &self.pixels[Scale(layout.unit as u16).line_at(y) * Frame::WIDTH..];
            row.chunks_mut(layout.unit).zip(line).for_each(|(pixel, colour)| pixel.fill(colour.0));
        }
    }

    fn paint_lamps(&self, canvas: &mut Canvas, layout: Layout) {
        let title = layout.area(Layout::PANEL, 1, 23, 3);
        canvas.centred_text(title, title.y, layout.text_size(22), LETTERING, "COSMAC VIP");
        for (x, name, is_on) in [(2, "Q", self.panel.q), (12, "TAPE", self.panel.tape)] {
            let lamp = layout.area(Layout::PANEL + x, 5, 2, 2);
            canvas.fill(lamp, if is_on { LAMP_ON } else { LAMP_OFF });
            canvas.text(lamp.x + 3 * layout.unit, lamp.y + layout.unit / 3, layout.text_size(14), SMALL_PRINT, name);
        }
    }

    fn paint_keypad(&self, canvas: &mut Canvas, layout: Layout, keymap: &Keymap) {
        for (key, area) in layout.keys() {
            let is_down = self.panel.keys.contains(key);
            let (face, digit, label) = if is_down { (KEY_DOWN, CASE, CASE) } else { (KEY_UP, LETTERING, SMALL_PRINT) };
            canvas.fill(area, face);
            canvas.centred_text(area, area.y + layout.unit * 3 / 4, layout.text_size(22), digit, &key.to_string());
            if let Some(host) = keymap.label(PadKey(Pad::Main, key)).filter(|_| layout.unit >= 6) {
                let host: String = host.trim_start_matches("numpad").to_uppercase().chars().take(5).collect();
                canvas.centred_text(area, area.y + layout.unit * 7 / 2, layout.text_size(10), label, &host);
            }
        }
    }
}

fn paint_help(canvas: &mut Canvas, layout: Layout) {
    canvas.fill(layout.screen(), KEY_UP);
    for (row, (keys, meaning)) in Hotkey::HELP.into_iter().enumerate() {
        let (line, size) = (layout.area(5, 3 + 2 * row, 56, 2), layout.text_size(16));
        canvas.text(line.x, line.y + layout.unit / 3, size, KEY_DOWN, keys);
        canvas.text(line.x + 11 * GLYPH * size, line.y + layout.unit / 3, size, LETTERING, meaning);
    }
}
