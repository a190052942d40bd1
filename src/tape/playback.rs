//! Sound to what a machine's tape input hears.

use super::comparator::Edge;
use super::{Decoder, Signal, Source, Take};
use crate::machine::{Cycles, Recording};

/// Between takes, what has less than this share of their power is hiss, which the real input is too deaf to hear.
const FAINTEST: f32 = 0.2;

/// Makes a [`Recording`] from a stream of sound, for the machine's own routines to read.
///
/// The edges are those of the sound, whatever its format. Where it holds takes in the monitor's
/// format, they do what a person would at the recorder: pick the channel, the polarity and the volume.
#[derive(Clone, Debug)]
pub struct Playback {
    decoder: Decoder,
    /// For each channel, edges that rise and fall in turn.
    tracks: Vec<Vec<Mark>>,
    takes: Vec<Take>,
    is_too_long: bool,
}

/// An [`Edge`] in a third of the room.
#[derive(Clone, Copy, Debug)]
struct Mark {
    cycle: u32,
    power: f32,
}

fn cycle_at(seconds: f64) -> u32 {
    (seconds * Cycles::SECOND.0 as f64).round() as u32
}

impl Playback {
    /// A playback at the start of the sound.
    pub fn new(signal: Signal) -> Self {
        let tracks = vec![Vec::new(); signal.channels.into()];
        Self { decoder: Decoder::new(signal), tracks, takes: Vec::new(), is_too_long: false }
    }

    /// Takes the next samples, with their channels interleaved.
    pub fn feed(&mut self, samples: &[f32]) {
        if self.is_too_long {
            return;
        }
        let takes = self.decoder.feed_and_show(samples, |Edge { channel, time, power, .. }| {
            let (track, cycle) = (&mut self.tracks[channel], cycle_at(time));
            self.is_too_long |= cycle == u32::MAX || track.len() == Recording::MAX_EDGES;
            track.extend((!self.is_too_long).then_some(Mark { cycle, power: power as f32 }));
        });
        self.takes.extend(takes);
    }

    /// Ends the sound. `None` if it is more than a [`Recording`] holds.
    pub fn finish(mut self) -> Option<Recording> {
        self.takes.extend(self.decoder.finish());
        let energy = |track: &[Mark]| track.iter().map(|mark| f64::from(mark.power)).sum::<f64>();
        let loudest =
            (0..self.tracks.len()).max_by(|&a, &b| energy(&self.tracks[a]).total_cmp(&energy(&self.tracks[b])))?;
        let mut source = Source { channel: loudest, ..Source::default() };
        let (mut edges, mut from) = (Vec::new(), 0);
        for take in &self.takes {
            let (start, end) = (cycle_at(take.start).max(from), cycle_at(take.end).max(from));
            source = take.source;
            add_pulses(&mut edges, &self.tracks, source, from..start);
            add_pulses(&mut edges, &self.tracks, Source { power: 0.0, ..source }, start..end);
            from = end;
        }
        add_pulses(&mut edges, &self.tracks, source, from..u32::MAX);
        Recording::new(edges).filter(|_| !self.is_too_long)
    }
}

/// Adds the high halves that start within `span` and are loud enough.
fn add_pulses(edges: &mut Vec<Cycles>, tracks: &[Vec<Mark>], source: Source, span: std::ops::Range<u32>) {
    let marks = tracks[source.channel].get(usize::from(source.is_inverted)..).unwrap_or_default();
    let (pulses, _) = marks.as_chunks::<2>();
    let first = pulses.partition_point(|[rise, _]| rise.cycle < span.start);
    for [rise, fall] in pulses[first..].iter().take_while(|[rise, _]| rise.cycle < span.end) {
        let [rise_at, fall_at] = [rise, fall].map(|mark| Cycles(mark.cycle.into()));
        if fall.power >= source.power as f32 * FAINTEST && edges.last().is_none_or(|&last| last <= rise_at) {
            edges.extend([rise_at, fall_at.max(rise_at)]);
        }
    }
}
