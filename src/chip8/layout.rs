//! Where the interpreter keeps its things, which depends on the RAM that the monitor finds.

use std::fmt;
use std::ops::RangeInclusive;

use crate::machine::RamSize;

/// A part of the interpreter's memory at the top of RAM.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Area {
    /// Return addresses, and the interrupt's saved registers. It grows downwards, unchecked.
    Stack,
    /// Where Dxyn shifts a sprite before it draws.
    Work,
    /// V0 to VF.
    Variables,
    /// 32 rows of 8 bytes.
    Screen,
}

impl Area {
    /// From the lowest address up.
    pub const ALL: [Self; 4] = [Self::Stack, Self::Work, Self::Variables, Self::Screen];
}

impl fmt::Display for Area {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Stack => "stack",
            Self::Work => "sprite work area",
            Self::Variables => "variables",
            Self::Screen => "screen",
        })
    }
}

/// The addresses of the [`Area`]s.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Layout {
    /// The page below the screen.
    page: u16,
}

impl Layout {
    /// The layout under RCA's monitor, which looks no higher than 4K.
    pub fn with_ram(ram: RamSize) -> Self {
        Self { page: ram.bytes().min(0x1000) as u16 - 0x200 }
    }

    /// The layout in which V0 to VF lie in this page.
    pub(crate) fn with_variables_in(page: u8) -> Self {
        Self { page: u16::from(page) << 8 }
    }

    /// The first and last address of an area.
    pub fn area(self, area: Area) -> RangeInclusive<u16> {
        let (first, last) = match area {
            Area::Stack => (0xA0, 0xCF),
            Area::Work => (0xD0, 0xEF),
            Area::Variables => (0xF0, 0xFF),
            Area::Screen => (0x100, 0x1FF),
        };
        self.page.wrapping_add(first)..=self.page.wrapping_add(last)
    }

    /// The area that an address lies in, if any.
    pub(crate) fn area_at(self, address: u16) -> Option<Area> {
        Area::ALL.into_iter().find(|&area| self.area(area).contains(&address))
    }
}
