//! Sound to takes.

use super::bits::Listener;
use super::comparator::{Comparator, Edge};
use super::{Damage, Signal, Take};

/// Finds the recordings in a stream of sound.
///
/// Nothing says which channel has the signal or which way up it is, so each channel is read both
/// ways, and the cleanest reading of each recording is kept.
#[derive(Clone, Debug)]
pub struct Decoder {
    comparator: Comparator,
    listeners: Vec<[Listener; 2]>,
    /// Readings of a recording that some listener has yet to finish.
    rivals: Vec<Take>,
}

impl Decoder {
    /// A decoder at the start of the sound.
    pub fn new(signal: Signal) -> Self {
        let both_ways = |channel| [false, true].map(|is_inverted| Listener::new(channel, is_inverted));
        let listeners = (0..signal.channels.into()).map(both_ways).collect();
        Self { comparator: Comparator::new(signal), listeners, rivals: Vec::new() }
    }

    /// Takes the next samples, with their channels interleaved, and gives the takes that are now complete.
    #[must_use]
    pub fn feed(&mut self, samples: &[f32]) -> Vec<Take> {
        self.feed_and_show(samples, |_| {})
    }

    pub(super) fn feed_and_show(&mut self, samples: &[f32], mut show: impl FnMut(Edge)) -> Vec<Take> {
        self.comparator.feed(samples, |edge| {
            self.rivals.extend(self.listeners[edge.channel].iter_mut().filter_map(|listener| listener.hear(edge)));
            show(edge);
        });
        let now = self.comparator.time();
        self.rivals.extend(self.listeners.iter_mut().flatten().filter_map(|listener| listener.wait_until(now)));
        if self.listeners.iter().flatten().any(Listener::is_in_take) { Vec::new() } else { self.choose() }
    }

    /// Ends the sound, and gives the remaining takes.
    #[must_use]
    pub fn finish(mut self) -> Vec<Take> {
        let now = self.comparator.time();
        self.rivals.extend(self.listeners.iter_mut().flatten().filter_map(|listener| listener.finish(now)));
        self.choose()
    }

    fn choose(&mut self) -> Vec<Take> {
        self.rivals.sort_by(|a, b| merit(b).total_cmp(&merit(a)));
        let mut chosen: Vec<Take> = Vec::new();
        for take in self.rivals.drain(..) {
            // One leader may follow another take at once, so ends that merely touch do not count.
            let shares_time = |other: &Take| take.end.min(other.end) - take.start.max(other.start) > 0.05;
            if !chosen.iter().any(shares_time) {
                chosen.push(take);
            }
        }
        chosen.sort_by(|a, b| a.start.total_cmp(&b.start));
        chosen
    }
}

/// Read the wrong way up, each period is half of one bit and half of the next, and so neither long nor short.
fn merit(take: &Take) -> f64 {
    let damaged = take.faults.iter().map(|fault| if let Damage::Dropout(bytes) = fault.damage { bytes + 1 } else { 2 });
    (take.bytes.len() as f64 - damaged.sum::<usize>() as f64).max(0.5) * take.clarity
}
