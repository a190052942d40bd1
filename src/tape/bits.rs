//! Edges to bits, for one channel at one polarity.
//!
//! A bit is timed over its whole period, which an offset or a lopsided wave does not change, and
//! against the leader, so the tape's speed does not matter.

use std::ops::Range;

use super::comparator::Edge;
use super::encode::ZERO;
use super::{BITS_PER_BYTE, Source, Take, framing};
use crate::machine::Cycles;

/// The period of a leader at the right speed, in seconds.
pub(super) const NOMINAL_PERIOD: f64 = (ZERO[0] + ZERO[1]) as f64 / Cycles::SECOND.0 as f64;

// Periods, as multiples of the leader's. A 0 is 1 to 1.15, and a 1 is 2.5 to 2.7.
const SHORTEST_ZERO: f64 = 0.55;
const SHORTEST_ONE: f64 = 1.8;
const LONGEST_ONE: f64 = 3.6;
/// The least that sound goes on for after a whole recording's last byte.
const CLOSING_BIT: f64 = 2.3;
/// What a leader keeps to, and hiss does not for long.
const EVEN: Range<f64> = 0.7..1.35;

/// So many even periods make a leader.
const LEADER_BITS: u32 = 200;
/// Data never has ten zeros in a row, so this many are the next leader.
const ZEROS_THAT_END: usize = 64;
/// So many good bits in a row are signal, and not a click.
const STEADY_BITS: usize = 8;
/// A bit with less than this share of the take's power is hiss.
const FAINTEST: f64 = 0.2;
const LONGEST_DROPOUT: f64 = 2.0;
/// The 256 pages that the monitor can write, and room for noise.
const MOST_BITS: usize = 0x1_0100 * BITS_PER_BYTE;

#[derive(Clone, Copy, Debug)]
pub(super) struct Bit {
    /// When it starts.
    pub(super) time: f64,
    /// `None` if it was too long to be either.
    pub(super) value: Option<bool>,
}

#[derive(Clone, Debug)]
pub(super) struct Listener {
    source: Source,
    /// When the period under way began, and the power of its first half.
    began: f64,
    first_half: f64,
    /// Rises with each period that is like those before, and falls fast with any other.
    evenness: u32,
    leader_start: f64,
    data: Option<Data>,
}

/// What has come since a leader.
#[derive(Clone, Debug, Default)]
struct Data {
    bits: Vec<Bit>,
    /// The power of late, which follows a tape that fades.
    power: f64,
    /// The latest runs of good bits, and of zeros as even as a leader's.
    steady: usize,
    zeros: usize,
    /// How many of the bits are followed by signal, and when the last of those ends.
    kept: (usize, f64),
    /// The sum of the good bits' distances from the wrong value, and their number.
    clarity: (f64, f64),
}

impl Listener {
    pub(super) fn new(channel: usize, is_inverted: bool) -> Self {
        let source = Source { channel, is_inverted, power: 0.0, period: NOMINAL_PERIOD };
        Self { source, began: 0.0, first_half: 0.0, evenness: 0, leader_start: 0.0, data: None }
    }

    pub(super) fn is_in_take(&self) -> bool {
        self.data.is_some()
    }

    /// Gives a take once it is over.
    pub(super) fn hear(&mut self, edge: Edge) -> Option<Take> {
        if edge.rises == self.source.is_inverted {
            self.first_half = edge.power;
            return None;
        }
        let (time, period, power) = (self.began, edge.time - self.began, (self.first_half + edge.power) / 2.0);
        let length = period / self.source.period;
        if self.evenness >= LEADER_BITS && length < SHORTEST_ZERO {
            return None;
        }
        self.began = edge.time;

        let is_start_bit = (SHORTEST_ONE..LONGEST_ONE).contains(&length) && power > self.source.power * FAINTEST;
        if self.data.is_none() && self.evenness >= LEADER_BITS && is_start_bit {
            self.data = Some(Data { power: self.source.power, steady: STEADY_BITS, ..Data::default() });
        }
        let Some(data) = &mut self.data else {
            self.follow_leader(time, period, power);
            return None;
        };
        data.add(time, edge.time, length, power);
        if data.zeros >= 2 * BITS_PER_BYTE && data.bits.len() < data.zeros + 3 * BITS_PER_BYTE {
            // That was no start bit, but a click in the leader.
            self.data = None;
        } else if data.zeros >= ZEROS_THAT_END || data.bits.len() >= MOST_BITS {
            return self.end_take(false);
        }
        self.wait_until(edge.time)
    }

    fn follow_leader(&mut self, time: f64, period: f64, power: f64) {
        let is_even = EVEN.contains(&(period / self.source.period));
        if is_even && (0.6..1.6).contains(&(period / NOMINAL_PERIOD)) {
            self.evenness = (self.evenness + 1).min(2 * LEADER_BITS);
            self.source.period += (period - self.source.period) / 32.0;
            self.source.power += (power - self.source.power) / 32.0;
        } else {
            // A long silence ends a leader as surely as noise does.
            let periods = (period / NOMINAL_PERIOD) as u32;
            self.evenness = self.evenness.saturating_sub(periods.max(12));
        }
        if self.evenness == 0 {
            (self.leader_start, self.source.period) = (time + period, NOMINAL_PERIOD);
        }
    }

    /// Ends the take if nothing has been heard of it for too long.
    pub(super) fn wait_until(&mut self, now: f64) -> Option<Take> {
        let last_heard = self.data.as_ref()?.kept.1;
        (now - last_heard > LONGEST_DROPOUT).then(|| self.end_take(false))?
    }

    /// The sound ends now.
    pub(super) fn finish(&mut self, now: f64) -> Option<Take> {
        // The closing bit is not seen to end, but it takes its time.
        let was_interrupted = now - self.data.as_ref()?.kept.1 < CLOSING_BIT * self.source.period;
        self.end_take(was_interrupted)
    }

    fn end_take(&mut self, was_interrupted: bool) -> Option<Take> {
        let Data { mut bits, kept: (kept, mut end), clarity, zeros, .. } = self.data.take()?;
        let start = std::mem::replace(&mut self.leader_start, self.began);
        self.evenness = 0;
        if zeros >= ZEROS_THAT_END {
            let leader = bits.len() - zeros;
            (end, self.leader_start) = (end.min(bits[leader].time), bits[leader].time);
            bits.truncate(leader);
        }
        bits.truncate(kept);
        let (bytes, faults) = framing::read(&bits, end, was_interrupted);
        let clarity = clarity.0 / clarity.1.max(1.0);
        (!bytes.is_empty()).then_some(Take { bytes, faults, start, end, source: self.source, clarity })
    }
}

impl Data {
    fn add(&mut self, time: f64, end: f64, length: f64, power: f64) {
        let value = (length < LONGEST_ONE).then_some(length >= SHORTEST_ONE);
        self.bits.push(Bit { time, value });
        self.zeros = if EVEN.contains(&length) { self.zeros + 1 } else { 0 };
        self.steady = if value.is_some() && power > self.power * FAINTEST { self.steady + 1 } else { 0 };
        if self.steady >= STEADY_BITS {
            self.kept = (self.bits.len(), end);
            // Recorders lose treble, so the zeros are the fainter, and set the mark.
            self.power += if value == Some(false) { (power - self.power) / 64.0 } else { 0.0 };
            self.clarity = (self.clarity.0 + ((length - SHORTEST_ONE).abs() / 0.7).min(1.0), self.clarity.1 + 1.0);
        }
    }
}
