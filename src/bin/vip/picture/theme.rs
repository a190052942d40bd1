//! Colours.

use std::str::FromStr;

use cosmac_vip::machine::Frame;
use cosmac_vip::text::parse_hex;

/// `0xRRGGBB`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Rgb(pub u32);

impl Rgb {
    pub fn channels(self) -> [u8; 3] {
        let [_, red, green, blue] = self.0.to_be_bytes();
        [red, green, blue]
    }

    pub fn from_channels([red, green, blue]: [u8; 3]) -> Self {
        Self(u32::from_be_bytes([0, red, green, blue]))
    }
}

/// The two colours of a VIP with no colour board.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Theme {
    lit: Rgb,
    dark: Rgb,
}

impl Theme {
    pub const NAMED: [(&str, Self); 5] = [
        ("white", Self::new(0xFFFFFF, 0x000000)),
        ("green", Self::new(0x4DFF7A, 0x04140A)),
        ("amber", Self::new(0xFFB627, 0x170D02)),
        ("paper", Self::new(0x23211C, 0xF2EDDF)),
        ("lcd", Self::new(0x1E3318, 0xA3B86C)),
    ];

    const fn new(lit: u32, dark: u32) -> Self {
        Self { lit: Rgb(lit), dark: Rgb(dark) }
    }

    pub fn palette(self) -> Palette {
        Palette(std::array::from_fn(|index| {
            let guns = |level: u8| Rgb::from_channels([1, 4, 2].map(|gun| if index & gun != 0 { level } else { 0 }));
            match index as u8 {
                Palette::DARK => self.dark,
                Palette::LIT => self.lit,
                // A VP-590 drives the background at about half strength.
                ..Palette::FOREGROUND => guns(0x80),
                _ => guns(0xFF),
            }
        }))
    }
}

impl Default for Theme {
    fn default() -> Self {
        Self::NAMED[0].1
    }
}

impl FromStr for Theme {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let colour = |text: &str| {
            let digits = text.trim().trim_start_matches('#');
            parse_hex(digits).filter(|_| digits.len() == 6)
        };
        let named = Self::NAMED.iter().find(|(name, _)| name.eq_ignore_ascii_case(text)).map(|&(_, theme)| theme);
        let custom = || text.split_once(',').and_then(|(lit, dark)| Some(Self::new(colour(lit)?, colour(dark)?)));
        named.or_else(custom).ok_or_else(|| {
            let names = Self::NAMED.map(|(name, _)| name).join(", ");
            format!("the themes are {names}, or two colours such as FFCC00,332200 for lit and dark")
        })
    }
}

/// Every colour that a frame can have: a colour board's backgrounds and foregrounds, then the theme's two.
pub struct Palette([Rgb; 18]);

impl Palette {
    const FOREGROUND: u8 = 8;
    const DARK: u8 = 16;
    const LIT: u8 = 17;

    pub fn index(frame: &Frame, x: usize, y: usize) -> u8 {
        match (frame.colour(x, y), frame.is_lit(x, y)) {
            (None, false) => Self::DARK,
            (None, true) => Self::LIT,
            (Some(colour), false) => colour.bits(),
            (Some(colour), true) => Self::FOREGROUND + colour.bits(),
        }
    }

    #[cfg(feature = "window")]
    pub fn pixel(&self, frame: &Frame, x: usize, y: usize) -> Rgb {
        self.0[usize::from(Self::index(frame, x, y))]
    }

    pub fn bytes(&self) -> Vec<u8> {
        self.0.iter().flat_map(|colour| colour.channels()).collect()
    }
}
