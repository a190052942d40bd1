//! The loudspeaker.

use anyhow::{Context, Result, bail};
use cpal::traits::{DeviceTrait, HostTrait, StreamTrait};
use cpal::{BufferSize, Device, FromSample, SampleFormat, SizedSample, Stream, StreamConfig};
use rtrb::{Producer, RingBuffer};

use super::queue::Queue;
use super::{Passage, Synth, Voice};

/// About five milliseconds.
const DEVICE_BUFFER: u32 = 256;

pub struct Speaker {
    synth: Synth,
    samples: Producer<f32>,
    /// Dropped after `samples`, whose end tells the device's thread not to wait for more.
    _stream: Stream,
}

impl Speaker {
    pub fn open(voice: Voice, speed: f64) -> Result<Self> {
        // ALSA would print a screenful about a missing sound card, where the caller says it in one line.
        #[cfg(target_os = "linux")]
        let _ = alsa::Output::local_error_handler();
        let device = cpal::default_host().default_output_device().context("there is no sound device")?;
        let supported = device.default_output_config()?;
        let format = supported.sample_format();
        let usual: StreamConfig = supported.into();
        let rate = usual.sample_rate;
        let start = |config: StreamConfig| -> Result<Self> {
            let (samples, consumer) = RingBuffer::new(rate as usize);
            let stream = stream_in(format, &device, config, Queue::new(consumer, rate))?;
            stream.play()?;
            Ok(Self { synth: Synth::new(voice, rate, speed), samples, _stream: stream })
        };
        start(StreamConfig { buffer_size: BufferSize::Fixed(DEVICE_BUFFER), ..usual }).or_else(|_| start(usual))
    }

    pub fn play(&mut self, passage: &Passage) {
        // The queue is full only if the device has stopped, and then nobody is listening.
        self.synth.play(passage, |sample| _ = self.samples.push(sample));
    }
}

fn stream_in(format: SampleFormat, device: &Device, config: StreamConfig, queue: Queue) -> Result<Stream> {
    match format {
        SampleFormat::F32 => stream::<f32>(device, config, queue),
        SampleFormat::F64 => stream::<f64>(device, config, queue),
        SampleFormat::I16 => stream::<i16>(device, config, queue),
        SampleFormat::I24 => stream::<cpal::I24>(device, config, queue),
        SampleFormat::I32 => stream::<i32>(device, config, queue),
        SampleFormat::U8 => stream::<u8>(device, config, queue),
        SampleFormat::U16 => stream::<u16>(device, config, queue),
        other => bail!("the sound device wants {other} samples"),
    }
}

fn stream<T: SizedSample + FromSample<f32>>(device: &Device, config: StreamConfig, mut queue: Queue) -> Result<Stream> {
    let channels = usize::from(config.channels).max(1);
    let fill = move |buffer: &mut [T], _: &cpal::OutputCallbackInfo| {
        let samples = queue.take(buffer.len() / channels);
        buffer.chunks_exact_mut(channels).zip(samples).for_each(|(all, sample)| all.fill(T::from_sample(sample)));
    };
    // A gap in the sound is heard for itself, and the game should go on.
    Ok(device.build_output_stream(config, fill, |_error| {}, None)?)
}
