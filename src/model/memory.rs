//! A model's 4K, and the two fonts.

pub(super) const SIZE: usize = 0x1000;

/// Each glyph is five rows of four pixels, a hex digit to a row.
type Font = [u32; 16];

/// The font that nearly every emulator since CHIP-48 has used.
const COMMON: Font = [
    0xF999F, 0x26227, 0xF1F8F, 0xF1F1F, 0x99F11, 0xF8F1F, 0xF8F9F, 0xF1244, //
    0xF9F9F, 0xF9F1F, 0xF9F99, 0xE9E9E, 0xF888F, 0xE999E, 0xF8F8F, 0xF8F88,
];

/// The VIP's shapes, which differ in 1, 4, 7, B and D.
const VIP: Font = [
    0xF999F, 0x62227, 0xF1F8F, 0xF1F1F, 0xAAF22, 0xF8F1F, 0xF8F9F, 0xF1111, //
    0xF9F9F, 0xF9F1F, 0xF9F99, 0xF575F, 0xF888F, 0xF555F, 0xF8F8F, 0xF8F88,
];

/// Where the VIP's glyphs are. They overlap, to save ROM.
const VIP_ADDRESSES: [u16; 16] = [
    0x8130, 0x8139, 0x8122, 0x812A, 0x813E, 0x8120, 0x8124, 0x8134, //
    0x8126, 0x8128, 0x812E, 0x8118, 0x8114, 0x811C, 0x8110, 0x8112,
];

fn glyph_row(glyph: u32, row: u16) -> u8 {
    (glyph >> (16 - 4 * row) << 4) as u8
}

/// RAM that repeats every 4K. With the VIP's font, the upper 32K is a ROM that holds only the glyphs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Memory {
    pub(super) ram: Box<[u8; SIZE]>,
    /// Where the common font is, if it is used.
    font: Option<u16>,
}

impl Memory {
    pub(super) fn new(font: Option<u16>) -> Self {
        let mut memory = Self { ram: Box::new([0; SIZE]), font: None };
        memory.install_font(font);
        memory
    }

    fn install_font(&mut self, font: Option<u16>) {
        self.font = font;
        let rows = COMMON.into_iter().flat_map(|glyph| (0..5).map(move |row| glyph_row(glyph, row)));
        if let Some(start) = font {
            (start..).zip(rows).for_each(|(address, row)| self.write(address, row));
        }
    }

    pub(super) fn glyph_address(&self, digit: u8) -> u16 {
        let digit = digit & 0xF;
        self.font.map_or(VIP_ADDRESSES[usize::from(digit)], |start| start + 5 * u16::from(digit))
    }

    #[inline]
    fn is_rom(&self, address: u16) -> bool {
        address >= 0x8000 && self.font.is_none()
    }

    #[inline]
    pub(super) fn read(&self, address: u16) -> u8 {
        if self.is_rom(address) { read_rom(address) } else { self.ram[usize::from(address) % SIZE] }
    }

    #[inline]
    pub(super) fn write(&mut self, address: u16, byte: u8) {
        if !self.is_rom(address) {
            self.ram[usize::from(address) % SIZE] = byte;
        }
    }
}

fn read_rom(address: u16) -> u8 {
    let mut rows = VIP_ADDRESSES.into_iter().map(|start| address.wrapping_sub(start)).zip(VIP);
    rows.find(|&(row, _)| row < 5).map_or(0, |(row, glyph)| glyph_row(glyph, row))
}
