//! Sound to edges: what the VIP's tape input does, with the filters and the gain control that it lacks.

use std::f64::consts::{FRAC_1_SQRT_2, TAU};

use super::Signal;

/// Below the band lie hum and any DC offset; above it, most of the hiss.
const LOWEST_HERTZ: f64 = 120.0;
const HIGHEST_HERTZ: f64 = 3_200.0;

/// How long the level is averaged over.
const LEVEL_SECONDS: f64 = 0.01;
/// How far past zero, as a share of the level, the signal must go to count as having crossed.
const HYSTERESIS: f64 = 0.3;
/// Anything below a third of a 16-bit sample's step is silence.
const FLOOR: f64 = 1e-5;

/// A moment at which one channel crosses zero.
#[derive(Clone, Copy, Debug)]
pub(super) struct Edge {
    pub(super) channel: usize,
    /// In seconds.
    pub(super) time: f64,
    pub(super) rises: bool,
    /// The mean square of the signal since the edge before.
    pub(super) power: f64,
}

/// A second-order Butterworth section.
#[derive(Clone, Debug)]
struct Filter {
    forward: [f64; 3],
    back: [f64; 2],
    state: [f64; 2],
}

impl Filter {
    fn new(hertz: f64, rate: f64, passes_high: bool) -> Self {
        let (sin, cos) = (TAU * hertz / rate).sin_cos();
        let damping = sin * FRAC_1_SQRT_2;
        let (edge, sign) = if passes_high { (1.0 + cos, -1.0) } else { (1.0 - cos, 1.0) };
        let scale = |coefficient: f64| coefficient / (1.0 + damping);
        Self {
            forward: [edge / 2.0, sign * edge, edge / 2.0].map(scale),
            back: [-2.0 * cos, 1.0 - damping].map(scale),
            state: [0.0; 2],
        }
    }

    fn pass(&mut self, input: f64) -> f64 {
        let output = self.forward[0] * input + self.state[0];
        self.state[0] = self.forward[1] * input - self.back[0] * output + self.state[1];
        self.state[1] = self.forward[2] * input - self.back[1] * output;
        output
    }
}

#[derive(Clone, Debug)]
struct Channel {
    filters: [Filter; 2],
    /// The mean magnitude.
    level: f64,
    last: f64,
    is_high: bool,
    /// When the signal last passed through zero, in samples.
    crossing: f64,
    /// The sum of the squares since the last edge, and their number.
    energy: (f64, f64),
}

impl Channel {
    /// Gives the time in samples and the power of an edge, if this sample makes one certain.
    fn pass(&mut self, input: f64, index: f64, level_weight: f64) -> Option<(f64, f64)> {
        let sample = self.filters.iter_mut().fold(input, |sample, filter| filter.pass(sample));
        if (sample > 0.0) != (self.last > 0.0) {
            self.crossing = index - sample / (sample - self.last);
        }
        self.last = sample;
        self.level += (sample.abs() - self.level) * level_weight;
        self.energy = (self.energy.0 + sample * sample, self.energy.1 + 1.0);
        let beyond_zero = if self.is_high { -sample } else { sample };
        (beyond_zero > FLOOR.max(self.level * HYSTERESIS)).then(|| {
            self.is_high = !self.is_high;
            let (sum, count) = std::mem::take(&mut self.energy);
            (self.crossing, sum / count)
        })
    }
}

/// Finds the edges on every channel.
#[derive(Clone, Debug)]
pub(super) struct Comparator {
    rate: f64,
    channels: Vec<Channel>,
    frames: u64,
    /// The channel that the next sample is of.
    turn: usize,
}

impl Comparator {
    pub(super) fn new(signal: Signal) -> Self {
        let rate = f64::from(signal.rate);
        let filters = [Filter::new(LOWEST_HERTZ, rate, true), Filter::new(HIGHEST_HERTZ, rate, false)];
        let channel = Channel { filters, level: 0.0, last: 0.0, is_high: false, crossing: 0.0, energy: (0.0, 0.0) };
        Self { rate, channels: vec![channel; signal.channels.into()], frames: 0, turn: 0 }
    }

    /// The seconds of sound so far.
    pub(super) fn time(&self) -> f64 {
        self.frames as f64 / self.rate
    }

    pub(super) fn feed(&mut self, samples: &[f32], mut found: impl FnMut(Edge)) {
        let level_weight = 1.0 / (LEVEL_SECONDS * self.rate);
        for &sample in samples {
            // In true silence the filters would decay into subnormal numbers, which are very slow.
            let dither = if self.frames % 8 < 4 { 1e-12 } else { -1e-12 };
            let input = if sample.is_finite() { f64::from(sample) } else { 0.0 } + dither;
            let channel = &mut self.channels[self.turn];
            if let Some((index, power)) = channel.pass(input, self.frames as f64, level_weight) {
                found(Edge { channel: self.turn, time: index.max(0.0) / self.rate, rises: channel.is_high, power });
            }
            self.turn += 1;
            if self.turn == self.channels.len() {
                (self.turn, self.frames) = (0, self.frames + 1);
            }
        }
    }
}
