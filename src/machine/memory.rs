//! The memory map.
//!
//! | Addresses | What answers |
//! |---|---|
//! | 0000-0FFF | the on-board RAM; a 1K section that is not fitted is a gap |
//! | 1000-7FFF | a VP-570 where there is one, else the on-board RAM again |
//! | 8000-FFFF | the ROM, over and over |
//!
//! The map is kept as the CPU sees it, all 64K, with every mirror written out. A read is then one
//! array access, and a write, which is far rarer, goes to each mirror.

use std::fmt;

use super::{RamSize, Rom};

/// What the pull-up resistors make of a bus that nothing drives.
pub(super) const OPEN_BUS: u8 = 0xFF;

const ROM_START: usize = 0x8000;
const BLOCK: usize = 0x1000;

/// Every address, as the CPU would read it.
pub(super) type Map = [u8; 0x1_0000];

#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Memory {
    map: Box<Map>,
    ram_len: usize,
    rom_len: usize,
    /// Set by reset: the ROM answers at every address, so that the fetch from 0000 finds it.
    pub(crate) reset_latch: bool,
}

impl Memory {
    pub(super) fn new(ram: RamSize, rom: &Rom) -> Self {
        let mut map = Box::new([OPEN_BUS; 0x1_0000]);
        let rom = rom.bytes();
        for chip in map[ROM_START..].chunks_exact_mut(rom.len().next_power_of_two()) {
            chip[..rom.len()].copy_from_slice(rom);
        }
        Self { map, ram_len: ram.bytes(), rom_len: rom.len(), reset_latch: true }
    }

    pub(super) fn ram(&self) -> &[u8] {
        &self.map[..self.ram_len]
    }

    pub(super) fn rom(&self) -> &[u8] {
        &self.map[ROM_START..][..self.rom_len]
    }

    /// Changes RAM wholesale, and then brings the mirrors up to date.
    pub(crate) fn fill_ram(&mut self, fill: impl FnOnce(&mut [u8])) {
        fill(&mut self.map[..self.ram_len]);
        for mirror in mirrors(self.ram_len) {
            self.map.copy_within(..BLOCK, mirror);
        }
    }

    /// Where in RAM an address lands, if it does.
    pub(super) fn ram_offset(&self, address: u16) -> Option<usize> {
        self.decoder().ram_offset(address)
    }

    #[inline(always)]
    fn decoder(&self) -> Decoder {
        Decoder { ram_len: self.ram_len, on_board_only: if self.ram_len <= BLOCK { self.ram_len } else { 0 } }
    }

    /// The whole address space, with the reset latch released.
    #[inline(always)]
    pub(super) fn map(&self) -> &Map {
        &self.map
    }

    /// The address space, and the only right way to write to it.
    #[inline(always)]
    pub(super) fn map_mut(&mut self) -> (&mut Map, Decoder) {
        let decoder = self.decoder();
        (&mut self.map, decoder)
    }

    /// A read as the CPU makes it. The latch acts as if A15 were high.
    #[inline(always)]
    pub(super) fn read(&self, address: u16) -> u8 {
        self.map[usize::from(address | u16::from(self.reset_latch) << 15)]
    }

    /// Returns whether RAM took the byte.
    pub(super) fn write(&mut self, address: u16, byte: u8) -> bool {
        let (map, decoder) = self.map_mut();
        decoder.write(map, address, byte)
    }
}

/// Knows where in the map a write lands.
#[derive(Clone, Copy)]
pub(super) struct Decoder {
    ram_len: usize,
    /// Addresses below this are RAM that shows in all eight blocks: the usual case.
    on_board_only: usize,
}

impl Decoder {
    /// Makes a write if it is of the usual kind, and returns whether it was.
    #[inline(always)]
    pub(super) fn write_usual(&self, map: &mut Map, address: u16, byte: u8) -> bool {
        let address = usize::from(address);
        if address < self.on_board_only {
            for block in 0..ROM_START / BLOCK {
                map[block * BLOCK + address % BLOCK] = byte;
            }
        }
        address < self.on_board_only
    }

    /// Returns whether RAM took the byte.
    pub(super) fn write(&self, map: &mut Map, address: u16, byte: u8) -> bool {
        let Some(offset) = self.ram_offset(address) else { return false };
        map[offset] = byte;
        if offset < BLOCK {
            mirrors(self.ram_len).for_each(|mirror| map[mirror + offset] = byte);
        }
        true
    }

    fn ram_offset(&self, address: u16) -> Option<usize> {
        let address = usize::from(address);
        let offset = if address < self.ram_len { address } else { address % BLOCK };
        (address < ROM_START && offset < self.ram_len).then_some(offset)
    }
}

/// The 4K blocks above the RAM, in which the on-board RAM shows again.
fn mirrors(ram_len: usize) -> impl Iterator<Item = usize> {
    (ram_len.div_ceil(BLOCK)..ROM_START / BLOCK).map(|block| block * BLOCK)
}

impl fmt::Debug for Memory {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Memory")
            .field("ram_len", &self.ram_len)
            .field("rom_len", &self.rom_len)
            .field("reset_latch", &self.reset_latch)
            .finish_non_exhaustive()
    }
}
