//! Bytes to sound.

use std::iter;

use super::Signal;
use crate::machine::Cycles;

/// The high and the low half of each bit, in cycles, as the monitor times them.
pub(super) const ZERO: [u64; 2] = [46, 66];
const ONE: [u64; 2] = [134, 158];

const LEADER_BITS: usize = 16_129;
const SILENCE: u64 = Cycles::SECOND.0 / 2;
const VOLUME: f32 = 0.75;

/// The samples of a tape that holds these bytes, between -1 and 1, with half a second of silence at each end.
///
/// The monitor stops reading only at the end of a [`PAGE`](super::PAGE), so pad the bytes to one.
pub fn encode(bytes: &[u8], signal: Signal) -> impl Iterator<Item = f32> {
    let bits = iter::repeat_n(false, LEADER_BITS).chain(bytes.iter().flat_map(|&byte| frame(byte))).chain([true]);
    let halves = bits.flat_map(|bit| iter::zip(if bit { ONE } else { ZERO }, [VOLUME, -VOLUME]));
    let levels = iter::once((SILENCE, 0.0)).chain(halves).chain([(SILENCE, 0.0)]);
    sample(levels, signal.rate).flat_map(move |sample| iter::repeat_n(sample, signal.channels.into()))
}

fn frame(byte: u8) -> impl Iterator<Item = bool> {
    iter::once(true).chain((0..8).map(move |bit| byte >> bit & 1 == 1)).chain([byte.count_ones() % 2 == 1])
}

/// Each sample is the mean of its span, so an edge keeps its exact moment at any rate.
fn sample(mut levels: impl Iterator<Item = (u64, f32)>, rate: u32) -> impl Iterator<Item = f32> {
    // In ticks of which a cycle has `rate` and a sample `Cycles::SECOND`, all lengths are whole.
    let (mut left, mut level) = (0, 0.0);
    iter::from_fn(move || {
        let (mut wanted, mut sum) = (Cycles::SECOND.0, 0.0);
        while wanted > 0 {
            if left == 0 {
                (left, level) = levels.next().map(|(cycles, level)| (cycles * u64::from(rate), level))?;
            }
            let ticks = wanted.min(left);
            (wanted, left, sum) = (wanted - ticks, left - ticks, sum + level * ticks as f32);
        }
        Some(sum / Cycles::SECOND.0 as f32)
    })
}
