//! Measures sound.

/// The one stretch of a recording that is not silent.
#[derive(Debug)]
pub struct Beep {
    pub seconds: f32,
    pub hertz: f32,
    pub peak: f32,
}

impl Beep {
    pub fn in_samples(samples: &[f32], rate: f32) -> Self {
        let peak = samples.iter().fold(0.0, |peak: f32, sample| peak.max(sample.abs()));
        let is_loud = |sample: &f32| sample.abs() > peak / 4.0;
        let (first, last) = (samples.iter().position(is_loud).unwrap(), samples.iter().rposition(is_loud).unwrap());
        let rises = samples[first..=last].windows(2).filter(|pair| pair[0] < 0.0 && pair[1] >= 0.0).count();
        let seconds = (last - first) as f32 / rate;
        Self { seconds, hertz: rises as f32 / seconds, peak }
    }

    /// To within a third of a frame, and one part in a hundred.
    #[track_caller]
    pub fn assert_is(&self, seconds: f32, hertz: f32) {
        assert!((self.seconds - seconds).abs() < 0.005 && (self.hertz / hertz - 1.0).abs() < 0.01, "{self:?}");
    }
}
