//! The disassembler: [`map`] holds what is known of each byte, [`chip8`] and [`cdp1802`] fill it in by
//! following the program's paths, and [`print`] writes it as source.
//!
//! A wrong guess costs only legibility, since code and data alike are printed from the bytes.

mod cdp1802;
mod chip8;
mod map;
mod print;

use std::fmt;

use crate::program::{Kind, Program};
use map::{Map, Role};

/// A program as source that assembles to the same bytes. `Display` writes it.
///
/// ```
/// use cosmac_vip::asm::{Disassembly, assemble};
/// use cosmac_vip::program::{Kind, Program};
///
/// let program = Program::new(Kind::Chip8, &[0xA2, 0x06, 0xD0, 0x01, 0x12, 0x02, 0x3C])?;
/// let source = Disassembly::of(&program).to_string();
/// assert!(source.contains("LD I, sprite_0206") && source.contains("..####.."));
/// assert_eq!(assemble(&source)?.program(), &program);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Disassembly<'a> {
    map: Map<'a>,
}

impl<'a> Disassembly<'a> {
    /// Follows every path from where the program starts. What no path reaches is data.
    pub fn of(program: &'a Program) -> Self {
        let mut map = Map::new(program);
        let origin = program.kind().origin();
        let start = if map.byte(origin).is_some() { origin } else { program.address() };
        map.label(start, Role::Start);
        match program.kind() {
            Kind::Cdp1802 => cdp1802::follow(&mut map, cdp1802::Path::from_reset(start)),
            Kind::Image => {
                cdp1802::follow(&mut map, cdp1802::Path::from_reset(start));
                chip8::follow_from(&mut map, Kind::Chip8.origin());
            }
            Kind::Chip8 | Kind::Chip8x => chip8::follow_from(&mut map, start),
        }
        // The usual hi-res programs start with 1260, and their patched interpreter goes on at 02C0.
        if map.word(0x200) == Some(0x1260) && program.kind() == Kind::Chip8 {
            chip8::follow_from(&mut map, 0x2C0);
        }
        Self { map }
    }

    /// Follows CHIP-8 code from an address that only a computed jump reaches.
    pub fn follow_chip8(&mut self, address: u16) {
        chip8::follow_from(&mut self.map, address);
    }

    /// Follows 1802 code from an address that only a computed jump reaches.
    pub fn follow_1802(&mut self, address: u16) {
        self.map.label(address, Role::MachineCode);
        cdp1802::follow(&mut self.map, cdp1802::Path::from_chip8(address));
    }
}

impl fmt::Display for Disassembly<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        print::write(&self.map, f)
    }
}
