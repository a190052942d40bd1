//! Bits to bytes.
//!
//! A byte has no stop bit, so one lost bit would garble all that follows. After damage, the bytes
//! are found again by looking for several sound ones in a row.

use super::bits::Bit;
use super::{BITS_PER_BYTE, Damage, Fault, PAGE};

/// So many bytes in a row are unlikely to look right by chance.
const PROOF: usize = 6;

/// The bits of one byte.
#[derive(Clone, Copy)]
struct Frame {
    byte: u8,
    has_start: bool,
    has_parity: bool,
}

impl Frame {
    /// `None` past the end, and where a bit is missing.
    fn at(bits: &[Bit], at: usize) -> Option<Self> {
        let frame = bits.get(at..at + BITS_PER_BYTE)?;
        let word = frame.iter().rev().try_fold(0u16, |word, bit| Some(word << 1 | u16::from(bit.value?)))?;
        Some(Self { byte: (word >> 1) as u8, has_start: word & 1 == 1, has_parity: (word >> 1).count_ones() % 2 == 0 })
    }

    fn is_sound(self) -> bool {
        self.has_start && self.has_parity
    }
}

/// The frames from `at` on that could prove it the start of a byte.
fn witnesses(bits: &[Bit], at: usize) -> impl Iterator<Item = Option<Frame>> {
    (at..bits.len().saturating_sub(BITS_PER_BYTE - 1)).step_by(BITS_PER_BYTE).take(PROOF).map(|at| Frame::at(bits, at))
}

/// `end` is when the last bit ends, and `was_interrupted` says that the sound ended with it.
pub(super) fn read(bits: &[Bit], end: f64, was_interrupted: bool) -> (Vec<u8>, Vec<Fault>) {
    let (mut bytes, mut faults, mut at) = (Vec::new(), Vec::new(), 0);
    while at + BITS_PER_BYTE <= bits.len() && bytes.len() < 0x100 * PAGE {
        let fault = |damage| Fault { damage, offset: bytes.len(), time: bits[at].time };
        let next = at + BITS_PER_BYTE;
        let stays_in_step = || witnesses(bits, next).all(|frame| frame.is_some_and(|frame| frame.has_start));
        match Frame::at(bits, at) {
            Some(frame) if frame.is_sound() => bytes.push(frame.byte),
            // What follows the last page is the noise of the recorder stopping, unless bytes follow that.
            _ if is_whole(&bytes) && find_bytes(bits, at).is_none() => break,
            Some(frame) if stays_in_step() => {
                faults.push(fault(Damage::Parity));
                bytes.push(frame.byte);
            }
            heard => {
                let Some(found) = find_bytes(bits, at) else { break };
                let lost = bytes_between(bits, at, found);
                faults.push(fault(if heard.is_some() && lost == 1 { Damage::Parity } else { Damage::Dropout(lost) }));
                bytes.extend(heard.map(|frame| frame.byte).into_iter().chain(std::iter::repeat(0)).take(lost));
                at = found;
                continue;
            }
        }
        at = next;
    }
    bytes.truncate(0x100 * PAGE);
    // The closing bit may be left over, and its echo.
    if !is_whole(&bytes) && (was_interrupted || bits.len() - at > 2) {
        let time = bits.get(at).map_or(end, |bit| bit.time);
        faults.push(Fault { damage: Damage::CutShort, offset: bytes.len(), time });
    }
    (bytes, faults)
}

fn is_whole(bytes: &[u8]) -> bool {
    !bytes.is_empty() && bytes.len().is_multiple_of(PAGE)
}

/// Where sound bytes start again after the bad one at `at`. A run of equal bytes can look sound from
/// any of its ones, so the places nearest to where the next byte was due come first.
fn find_bytes(bits: &[Bit], at: usize) -> Option<usize> {
    let near = [10, 9, 11, 8, 12, 7, 13, 6, 14, 5].map(|distance| at + distance);
    near.into_iter().chain(at + 15..bits.len()).find(|&at| {
        witnesses(bits, at).count() >= 2 && witnesses(bits, at).all(|frame| frame.is_some_and(Frame::is_sound))
    })
}

/// Counted in bits where they all seem to be there, and else in time, at the pace of the bytes around.
fn bytes_between(bits: &[Bit], from: usize, to: usize) -> usize {
    if to - from < 2 * BITS_PER_BYTE - 4 && bits[from..to].iter().all(|bit| bit.value.is_some()) {
        return 1;
    }
    let span = PROOF * BITS_PER_BYTE;
    let (first, last) = (from.saturating_sub(span), (to + span).min(bits.len() - 1));
    let around = bits[from].time - bits[first].time + bits[last].time - bits[to].time;
    let byte_seconds = around / (from - first + last - to) as f64 * BITS_PER_BYTE as f64;
    (((bits[to].time - bits[from].time) / byte_seconds).round() as usize).clamp(1, 0x100 * PAGE)
}
