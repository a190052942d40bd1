//! How the ports and flags are wired.
//!
//! | Line | Use |
//! |---|---|
//! | `INP 1`, `OUT 1` | display on, display off |
//! | `OUT 2` | the keypad latch |
//! | `OUT 3` | the output latch, which sets the pitch of a VP-595 |
//! | ports 4-7 | release the reset latch; `OUT 5` also steps the background of a VP-590 |
//! | EF1, EF2, EF3, EF4 | display status, tape, keypad, second keypad |

use super::cassette::Cassette;
use super::cdp1861::{self, Cdp1861};
use super::frame::BLANK;
use super::keypad::Keypads;
use super::memory::{Map, Memory, OPEN_BUS};
use super::vp590::Vp590;
use super::{Board, Config, Cycles, Frame, Key, Pad};
use crate::cdp1802::{Bus, Flag, Port, Requests};

pub(super) const DISPLAY_PORT: Port = Port::new(1);
pub(super) const KEYPAD_PORT: Port = Port::new(2);
const OUTPUT_PORT: Port = Port::new(3);
const BACKGROUND_PORT: Port = Port::new(5);

/// Everything on the CPU's pins but memory.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Devices {
    pub(crate) config: Config,
    pub(crate) now: Cycles,
    pub(crate) video: Cdp1861,
    pub(crate) keypads: Keypads,
    pub(crate) output_latch: u8,
    pub(crate) colour: Option<Box<Vp590>>,
    pub(crate) cassette: Option<Cassette>,
    /// The last frame that was completed.
    pub(crate) frame: Frame,
}

impl Devices {
    /// A flag as it will be `later` cycles from now.
    #[inline(always)]
    pub(super) fn flag(&mut self, flag: Flag, later: u32) -> bool {
        match flag {
            Flag::Ef1 => cdp1861::display_status((self.video.raster + later) % cdp1861::FRAME),
            Flag::Ef2 => self.cassette.as_mut().is_some_and(|tape| tape.listen(self.now + Cycles(later.into()))),
            Flag::Ef3 => self.keypads.is_latched_key_down(Pad::Main),
            Flag::Ef4 => self.config.boards.has(Board::Keypad) && self.keypads.is_latched_key_down(Pad::Second),
        }
    }

    /// Lets time pass, in which the raster moves by `places`.
    #[inline]
    pub(super) fn advance(&mut self, cycles: u32, places: u32) {
        self.now += Cycles(cycles.into());
        if self.video.advance(places) {
            self.complete_frame();
        }
    }

    /// Draws the picture's first lines, from bursts that begin at these addresses. Each comes `TIMES` times over.
    pub(super) fn show_bursts<const TIMES: usize>(&mut self, addresses: &[u16], map: &Map) {
        let each_byte = |address: u16| std::array::from_fn(|column| address.wrapping_add(column as u16));
        for (lines, addresses) in self.video.lines.as_chunks_mut().0.iter_mut().zip(addresses.chunks_exact(TIMES)) {
            let wrapping_round = || each_byte(addresses[0]).map(|address| map[usize::from(address)]);
            *lines = [map[usize::from(addresses[0])..].first_chunk().copied().unwrap_or_else(wrapping_round); TIMES];
        }
        if let Some(board) = &mut self.colour {
            for (line, &address) in addresses.iter().enumerate() {
                (0..).zip(each_byte(address)).for_each(|(column, address)| board.paint(line, column, address));
            }
        }
    }

    pub(super) fn complete_frame(&mut self) {
        self.frame.lines = self.video.lines;
        self.video.lines = BLANK;
        if let Some(board) = &self.colour {
            self.frame.colours = Some(Box::new(board.colours()));
        }
    }
}

/// The bus for one machine cycle.
pub(super) struct Wiring<'a> {
    pub(super) memory: &'a mut Memory,
    pub(super) devices: &'a mut Devices,
}

impl Wiring<'_> {
    /// The latch looks at the N2 line alone.
    fn select(&mut self, port: Port) {
        self.memory.reset_latch &= port.number() & 4 == 0;
    }
}

impl Bus for Wiring<'_> {
    #[inline]
    fn read(&mut self, address: u16) -> u8 {
        self.memory.read(address)
    }

    fn write(&mut self, address: u16, byte: u8) {
        if !self.memory.reset_latch {
            self.memory.write(address, byte);
        }
        if let Some(board) = &mut self.devices.colour {
            board.write(address, byte);
        }
    }

    fn input(&mut self, port: Port) -> u8 {
        self.select(port);
        if port == DISPLAY_PORT {
            self.devices.video.switch(true);
        }
        OPEN_BUS
    }

    fn output(&mut self, port: Port, byte: u8) {
        self.select(port);
        match (port, &mut self.devices.colour) {
            (DISPLAY_PORT, _) => self.devices.video.switch(false),
            (KEYPAD_PORT, _) => self.devices.keypads.latch = Key::new(byte),
            (OUTPUT_PORT, _) => self.devices.output_latch = byte,
            (BACKGROUND_PORT, Some(board)) => board.step_background(),
            _ => {}
        }
    }

    fn flag(&mut self, flag: Flag) -> bool {
        self.devices.flag(flag, 0)
    }

    #[inline]
    fn requests(&self) -> Requests {
        self.devices.video.requests(self.devices.video.raster)
    }

    #[inline]
    fn dma_out(&mut self, address: u16, byte: u8) {
        let Some((line, column)) = self.devices.video.dma_target() else { return };
        self.devices.video.lines[line][column] = byte;
        if let Some(board) = &mut self.devices.colour {
            board.paint(line, column, address);
        }
    }
}
