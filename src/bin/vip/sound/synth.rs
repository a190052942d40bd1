//! Makes samples from Q.

use std::f64::consts::TAU;

use clap::ValueEnum;
use cosmac_vip::machine::{Cycles, Sound};
use serde::Deserialize;

use super::Passage;

/// How long the tone takes to swell and to die, which is what keeps it from clicking.
const RAMP_SECONDS: f64 = 0.001;
/// A loudspeaker's cone drifts back to rest, however long Q stays high.
const LOWEST_HERTZ: f64 = 20.0;

/// What is listened to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Source {
    /// The oscillator that Q switches on, as from the VIP's own loudspeaker
    #[default]
    Tone,
    /// Q itself, as from the tape socket: for music programs
    Q,
}

#[derive(Clone, Copy, Debug)]
pub struct Voice {
    pub source: Source,
    /// The pitch of the VIP's own oscillator, in hertz.
    pub tone: f32,
    /// 0 to 1.
    pub volume: f32,
}

pub struct Synth {
    voice: Voice,
    rate: f64,
    cycles_per_sample: f64,
    /// How much of the sample under way has passed, and for how much of that Q was high.
    filled: f64,
    high: f64,
    /// In periods.
    phase: f64,
    envelope: f64,
    resting_level: f64,
}

impl Synth {
    /// At a `speed` other than 1 the machine's time is squeezed or stretched, but the tone keeps its pitch.
    pub fn new(voice: Voice, rate: u32, speed: f64) -> Self {
        let rate = f64::from(rate);
        let cycles_per_sample = Cycles::SECOND.0 as f64 * speed / rate;
        Self { voice, rate, cycles_per_sample, filled: 0.0, high: 0.0, phase: 0.0, envelope: 0.0, resting_level: 0.0 }
    }

    /// An edge that falls inside a sample counts for its exact share of it.
    pub fn play(&mut self, passage: &Passage, mut emit: impl FnMut(f32)) {
        for (length, sound) in passage.stretches() {
            let mut samples = length.0 as f64 / self.cycles_per_sample;
            while samples > 0.0 {
                let share = samples.min(1.0 - self.filled);
                samples -= share;
                self.filled += share;
                self.high += if sound.q { share } else { 0.0 };
                if self.filled >= 1.0 - 1e-6 {
                    emit(self.sample(sound) as f32 * self.voice.volume);
                    (self.filled, self.high) = (0.0, 0.0);
                }
            }
        }
    }

    fn sample(&mut self, sound: Sound) -> f64 {
        match self.voice.source {
            Source::Tone => self.tone(sound.pitch.unwrap_or(self.voice.tone).into()),
            Source::Q => {
                self.resting_level += (self.high - self.resting_level) * TAU * LOWEST_HERTZ / self.rate;
                self.high - self.resting_level
            }
        }
    }

    /// The first two harmonics of a square wave, as far as the sample rate can carry them.
    fn tone(&mut self, hertz: f64) -> f64 {
        let step = 1.0 / (RAMP_SECONDS * self.rate);
        self.envelope = (self.envelope + step * (2.0 * self.high - 1.0)).clamp(0.0, 1.0);
        if self.envelope == 0.0 {
            self.phase = 0.0;
            return 0.0;
        }
        self.phase = (self.phase + hertz / self.rate).fract();
        let harmonics = [1.0, 3.0].into_iter().filter(|n| n * hertz < self.rate / 2.0);
        self.envelope * harmonics.map(|n| (TAU * n * self.phase).sin() / n).sum::<f64>()
    }
}
