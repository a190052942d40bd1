//! Tells one kind of program from another.
//!
//! The bytes are read as each kind in turn, from the first instruction along every branch. Each
//! instruction earns or loses [`Bits`]. The reading that earns most wins, and what the file's name
//! or addresses suggest gets a head start, which settles programs too short to speak for themselves.

mod bytecode;
mod machine_code;

pub(super) use bytecode::Survey;
pub(super) use machine_code::interpreter;

use super::{Hints, Kind};
use crate::chip8::Dialect;

/// Weight of evidence: roughly, the logarithm of how much likelier something is in a real program than in noise.
type Bits = f32;

/// Only so many instructions tell CHIP-8 from 1802 code, since a hybrid or an image holds both further on.
const OPENING: usize = 64;

/// The head start from something that is seldom wrong, and from something that often is.
const FIRM: Bits = 14.0;
const SLIGHT: Bits = 3.0;

/// Bytes as they would lie in memory.
#[derive(Clone, Copy)]
pub(super) struct Placed<'a> {
    pub(super) address: u16,
    pub(super) bytes: &'a [u8],
}

impl Placed<'_> {
    fn byte(self, address: u16) -> Option<u8> {
        self.bytes.get(usize::from(address.checked_sub(self.address)?)).copied()
    }

    fn word(self, address: u16) -> Option<u16> {
        Some(u16::from_be_bytes([self.byte(address)?, self.byte(address.checked_add(1)?)?]))
    }

    fn holds(self, address: u16) -> bool {
        self.byte(address).is_some()
    }

    /// What it is worth that an operand, which could have named any of `reach` addresses, names one of these.
    fn hit(self, reach: usize) -> Bits {
        (reach as Bits / self.bytes.len().clamp(1, reach) as Bits).log2()
    }
}

/// The kind that an extension stands for, and how far to trust it.
fn by_extension(extension: Option<&str>) -> Option<(Kind, Bits)> {
    match extension?.to_ascii_lowercase().as_str() {
        "ch8" | "c8" | "chip8" | "c8h" | "hc8" | "sc8" | "xo8" => Some((Kind::Chip8, FIRM)),
        "c8x" | "ch8x" => Some((Kind::Chip8x, FIRM)),
        "ram" | "cos" | "vip" | "1802" => Some((Kind::Cdp1802, FIRM)),
        // Collections of CHIP-8 games use these too.
        "bin" | "rom" => Some((Kind::Cdp1802, SLIGHT)),
        _ => None,
    }
}

pub(super) fn is_binary_extension(extension: Option<&str>) -> bool {
    by_extension(extension).is_some()
}

/// The kind of a program whose file gives no address.
pub(super) fn kind(bytes: &[u8], hints: Hints<'_>) -> Kind {
    let by_address = hints.load_at.and_then(|address| match address {
        0 => Some((Kind::Cdp1802, SLIGHT)),
        0x300 => Some((Kind::Chip8x, SLIGHT)),
        _ => None,
    });
    let suggested = by_extension(hints.extension).or(by_address).unwrap_or((Kind::Chip8, 0.0));
    weigh(bytes, hints.load_at, suggested)
}

/// The kind of a program whose file says where it loads.
pub(super) fn kind_at(code: Placed<'_>) -> Kind {
    let suggested = match code.address {
        0 if interpreter(code).is_some() => return Kind::Image,
        0 | 0x1000.. => return Kind::Cdp1802,
        0x200 => (Kind::Chip8, FIRM),
        0x300 => (Kind::Chip8x, FIRM),
        _ => (Kind::Cdp1802, 0.0),
    };
    weigh(code.bytes, Some(code.address), suggested)
}

fn weigh(bytes: &[u8], address: Option<u16>, (suggested, head_start): (Kind, Bits)) -> Kind {
    let placed = |kind: Kind| Placed { address: address.unwrap_or(kind.origin()), bytes };
    if interpreter(placed(Kind::Image)).is_some() {
        return Kind::Image;
    }
    let plain = Survey::of(placed(Kind::Chip8), Dialect::Chip8);
    let colour = Survey::of(placed(Kind::Chip8x), Dialect::Chip8x);
    let is_colour = match suggested {
        Kind::Chip8x => address.is_some_and(|address| address >= 0x300) || !plain.is_sounder_than(&colour),
        _ => colour.is_sounder_than(&plain) && colour.bits >= head_start,
    };
    let (chip8, survey) = if is_colour { (Kind::Chip8x, colour) } else { (Kind::Chip8, plain) };

    let (as_chip8, as_1802) = (survey.opening, machine_code::weigh(placed(Kind::Cdp1802)));
    // That a program is bad code of one kind does not make it the other kind.
    let overturns = |challenger: Bits, holder: Bits| challenger > head_start && challenger > holder + head_start;
    let is_1802 = match suggested {
        Kind::Cdp1802 => !overturns(as_chip8, as_1802),
        _ => overturns(as_1802, as_chip8),
    };
    if is_1802 { Kind::Cdp1802 } else { chip8 }
}
