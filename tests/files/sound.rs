//! Rough recordings, made from the format's description and not by our encoder.

use std::f64::consts::TAU;
use std::io::Cursor;
use std::iter;

use hound::{SampleFormat, WavSpec, WavWriter};

pub const LEADER: usize = 3000;

/// The high and low halves of a 0 and of a 1, in seconds.
pub type Timing = [[f64; 2]; 2];
const CYCLE: f64 = 1.0 / 220_080.0;
/// The ROM's, with its longest gaps.
pub const ROM: Timing = [[46.0 * CYCLE, 72.0 * CYCLE], [134.0 * CYCLE, 164.0 * CYCLE]];
/// The manual's 2 kHz and 0.8 kHz.
pub const NOMINAL: Timing = [[0.000_25; 2], [0.000_625; 2]];

/// Every byte value, in no simple order.
pub fn page() -> Vec<u8> {
    (0..=255u8).map(|n| n.wrapping_mul(167).wrapping_add(13)).collect()
}

pub fn bits(bytes: &[u8]) -> Vec<bool> {
    let mut bits = vec![false; LEADER];
    for byte in bytes {
        let data = (0..8).map(|bit| byte & (1 << bit) != 0);
        bits.extend(iter::once(true).chain(data).chain([byte.count_ones() % 2 == 1]));
    }
    bits.push(true);
    bits
}

#[derive(Clone, Copy, Debug)]
pub struct Recorder {
    pub rate: u32,
    pub timing: Timing,
    pub speed: f64,
    /// How far the speed swings, three times a second.
    pub wow: f64,
    /// Negative for the other polarity.
    pub level: f64,
    pub offset: f64,
    /// The RMS of the hiss and the peak of the hum, as shares of the level.
    pub hiss: f64,
    pub hum: f64,
    /// Where the response falls off at each end, in hertz.
    pub band: Option<[f64; 2]>,
    /// Seconds before and after.
    pub silence: f64,
}

pub const CLEAN: Recorder = Recorder {
    rate: 22_050,
    timing: ROM,
    speed: 1.0,
    wow: 0.0,
    level: 0.5,
    offset: 0.0,
    hiss: 0.0,
    hum: 0.0,
    band: None,
    silence: 0.2,
};

/// One for each way to be rough, then several ways at once.
pub fn rough_recorders() -> Vec<Recorder> {
    let worn = Recorder { level: -0.05, offset: 0.2, hiss: 0.15, wow: 0.02, silence: 3.0, ..CLEAN };
    vec![
        Recorder { rate: 11_025, ..CLEAN },
        Recorder { rate: 96_000, ..CLEAN },
        Recorder { timing: NOMINAL, ..CLEAN },
        Recorder { level: -0.5, ..CLEAN },
        Recorder { level: 0.1, offset: -0.6, ..CLEAN },
        Recorder { level: 0.002, ..CLEAN },
        Recorder { rate: 44_100, hiss: 0.3, silence: 4.0, ..CLEAN },
        Recorder { level: 0.2, hum: 2.0, ..CLEAN },
        Recorder { speed: 0.9, ..CLEAN },
        Recorder { speed: 1.1, ..CLEAN },
        Recorder { band: Some([200.0, 3000.0]), ..CLEAN },
        Recorder { rate: 11_025, speed: 1.1, hiss: 0.1, ..worn },
        Recorder { rate: 11_025, speed: 0.9, hiss: 0.1, ..worn },
        Recorder { rate: 48_000, speed: 1.1, band: Some([100.0, 5000.0]), ..worn },
        Recorder { rate: 44_100, speed: 0.9, timing: NOMINAL, ..worn },
    ]
}

impl Recorder {
    pub fn record(self, bits: &[bool]) -> Vec<f32> {
        let step = 1.0 / f64::from(self.rate);
        let halves = bits.iter().flat_map(|&bit| iter::zip(self.timing[usize::from(bit)], [1.0, -1.0]));
        let (mut wave, mut ahead) = (Vec::new(), 0.0);
        for (seconds, level) in iter::once((self.silence, 0.0)).chain(halves).chain([(self.silence, 0.0)]) {
            let swing = 1.0 + self.wow * (TAU * 3.0 * step * wave.len() as f64).sin();
            ahead += seconds / (self.speed * swing);
            while ahead > 0.0 {
                wave.push(level);
                ahead -= step;
            }
        }
        if let Some([low, high]) = self.band.map(|band| band.map(|hertz| 1.0 - (-TAU * hertz * step).exp())) {
            let (mut bass, mut passed) = (0.0, 0.0);
            for sample in &mut wave {
                bass += (*sample - bass) * low;
                passed += (*sample - bass - passed) * high;
                *sample = passed;
            }
        }
        let noisy = wave.iter().zip(noise()).enumerate().map(|(index, (sample, noise))| {
            sample + self.hiss * noise + self.hum * (TAU * 50.0 * step * index as f64).sin()
        });
        noisy.map(|sample| (sample * self.level + self.offset) as f32).collect()
    }
}

/// Nearly Gaussian, with an RMS of 1.
pub fn noise() -> impl Iterator<Item = f64> {
    let mut state = 0x1802_u64;
    iter::repeat_with(move || {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state.to_be_bytes()[..6].iter().map(|&byte| f64::from(byte)).sum::<f64>() - 765.0) / 181.0
    })
}

/// A WAV file of integers, or of floats if `bits` is `None`.
#[cfg(feature = "cli")]
pub fn wav(samples: &[f32], rate: u32, channels: u16, bits: Option<u16>) -> Vec<u8> {
    let sample_format = if bits.is_some() { SampleFormat::Int } else { SampleFormat::Float };
    let spec = WavSpec { channels, sample_rate: rate, bits_per_sample: bits.unwrap_or(32), sample_format };
    let mut file = Cursor::new(Vec::new());
    let mut writer = WavWriter::new(&mut file, spec).unwrap();
    for sample in samples.iter().map(|sample| sample.clamp(-0.99, 0.99)) {
        match bits {
            Some(bits) => writer.write_sample((sample * 2f32.powi(i32::from(bits) - 1)).round() as i32),
            None => writer.write_sample(sample),
        }
        .unwrap();
    }
    writer.finalize().unwrap();
    file.into_inner()
}
