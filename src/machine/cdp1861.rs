//! The CDP1861 video display controller.
//!
//! The chip counts machine cycles, 14 to a line and 262 lines to a frame. It has no address counter
//! and no frame store: it asks for DMA, and shows whatever R0 points at.
//!
//! | Lines | Signal |
//! |---|---|
//! | 76-79 and 204-207 | EF1, even with the display off |
//! | 78-79 | the interrupt request |
//! | 80-207 | the DMA request, in positions 2-9; the bytes arrive in positions 3-10 |
//!
//! The bytes come on time only if the CPU executes on even positions. So the chip watches the state
//! code at position 0, and makes the line one cycle short when it is not S1.
//!
//! Left out: sync and blanking, which software cannot see. Not checked on a real chip: the short
//! line, EF1 with the display off, and switching on in mid-frame.

use std::ops::Range;

use super::frame::{BLANK, Lines};
use crate::cdp1802::Requests;

pub(crate) const LINE: u32 = 14;
pub(crate) const FRAME: u32 = 262 * LINE;

const fn lines(first: u32, last: u32) -> Range<u32> {
    first * LINE..(last + 1) * LINE
}

const EF1_TOP: Range<u32> = lines(76, 79);
const INTERRUPT: Range<u32> = lines(78, 79);
pub(super) const PICTURE: Range<u32> = lines(80, 207);
const EF1_BOTTOM: Range<u32> = lines(204, 207);

/// The positions in a line at which DMA is requested.
pub(super) const BURST: Range<u32> = 2..10;

/// Where the beam is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Beam {
    /// 0 to 261. The picture is in lines 80 to 207.
    pub line: u16,
    /// The machine cycle in the line, 0 to 13.
    pub position: u8,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Cdp1861 {
    /// The place in the frame of the coming cycle.
    pub(crate) raster: u32,
    pub(crate) is_on: bool,
    /// Switched on too late for this line's DMA request.
    pub(crate) missed_line: bool,
    /// The frame being drawn.
    pub(crate) lines: Lines,
}

/// EF1 at a place in the frame.
#[inline(always)]
pub(super) fn display_status(raster: u32) -> bool {
    EF1_BOTTOM.contains(&raster) || EF1_TOP.contains(&raster)
}

impl Cdp1861 {
    /// The CPU's initialisation cycle and first fetch come before the frame's top.
    pub(super) const AFTER_RESET: Self = Self { raster: FRAME - 1, is_on: false, missed_line: false, lines: BLANK };

    pub(super) fn position(&self) -> u32 {
        self.raster % LINE
    }

    pub(super) fn beam(&self) -> Beam {
        Beam { line: (self.raster / LINE) as u16, position: self.position() as u8 }
    }

    pub(super) fn switch(&mut self, on: bool) {
        self.missed_line = on && (self.missed_line || !self.is_on && self.position() >= BURST.start);
        self.is_on = on;
    }

    /// The request lines during the cycle at `raster`.
    #[inline]
    pub(super) fn requests(&self, raster: u32) -> Requests {
        let is_showing = self.is_on && !self.missed_line && PICTURE.contains(&raster);
        Requests {
            dma_in: false,
            dma_out: is_showing && BURST.contains(&(raster % LINE)),
            interrupt: self.is_on && INTERRUPT.contains(&raster),
        }
    }

    /// How many cycles from now are sure to make no request that the CPU would take.
    #[inline]
    pub(super) fn quiet_cycles(&self, interrupts_enabled: bool) -> u32 {
        const LAST_BURST_END: u32 = PICTURE.end - LINE + BURST.end;
        let (raster, position) = (self.raster, self.position());
        if !self.is_on || raster >= LAST_BURST_END {
            FRAME - raster + INTERRUPT.start
        } else if interrupts_enabled && raster < INTERRUPT.end {
            INTERRUPT.start.saturating_sub(raster)
        } else if raster < PICTURE.start {
            PICTURE.start + BURST.start - raster
        } else if position < BURST.end {
            BURST.start.saturating_sub(position)
        } else {
            LINE + BURST.start - position
        }
    }

    /// The line and column that a DMA byte in this cycle lands on.
    #[inline]
    pub(crate) fn dma_target(&self) -> Option<(usize, usize)> {
        let column = self.position().checked_sub(BURST.start + 1).filter(|&column| column < 8)?;
        let line = PICTURE.contains(&self.raster).then(|| (self.raster - PICTURE.start) / LINE)?;
        Some((line as usize, column as usize))
    }

    /// Moves on by less than two frames. Returns whether that completed the picture.
    #[inline]
    pub(super) fn advance(&mut self, cycles: u32) -> bool {
        let (from, to) = (self.raster, self.raster + cycles);
        self.missed_line = self.missed_line && from / LINE == to / LINE;
        self.raster = to % FRAME;
        (from < PICTURE.end && to >= PICTURE.end) || to >= FRAME + PICTURE.end
    }

    /// How far the raster moves in one machine cycle: two places, where the line is cut short.
    #[inline]
    pub(super) fn stride(&self, cpu_is_executing: bool) -> u32 {
        if self.position() == 0 && !cpu_is_executing { 2 } else { 1 }
    }
}
