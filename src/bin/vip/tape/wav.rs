//! Reads a WAV file as a stream of samples.
//!
//! `hound` writes our files, but refuses some that recorders make: a chunk of odd length, 64-bit
//! floats, and the missing length of a recording that was piped or never closed.

use std::io::{self, Read, Take};

use anyhow::{Context, Result, bail, ensure};
use cosmac_vip::tape::Signal;

const PCM: u16 = 1;
const FLOAT: u16 = 3;
const EXTENSIBLE: u16 = 0xFFFE;

const BLOCK_SAMPLES: usize = 1 << 14;

/// Turns the bytes of some samples into numbers from -1 to 1.
type Convert = fn(&[u8], &mut Vec<f32>);

pub struct Wav<R> {
    data: Take<R>,
    format: Format,
    bytes: Vec<u8>,
    samples: Vec<f32>,
}

#[derive(Clone, Copy)]
struct Format {
    signal: Signal,
    sample_len: usize,
    convert: Convert,
}

/// Whether a file that starts with these bytes is a WAV file.
pub fn is_wav(start: &[u8]) -> bool {
    (start.starts_with(b"RIFF") || start.starts_with(b"RF64")) && start.get(8..12) == Some(b"WAVE")
}

impl<R: Read> Wav<R> {
    pub fn open(mut file: R) -> Result<Self> {
        ensure!(is_wav(&read_up_to(&mut file, 12)?), "it is not a WAV file; convert the recording to one");
        let mut format = None;
        loop {
            let header = read_up_to(&mut file, 8)?;
            let Some((name, &[a, b, c, d])) = header.split_at_checked(4) else {
                bail!("it ends before its sound begins")
            };
            let len = u64::from(u32::from_le_bytes([a, b, c, d]));
            if name == b"data" {
                let format = format.context("its sound comes with no description of its format")?;
                // Programs that cannot go back to fill in the length leave zero or something huge.
                let len = if len == 0 || len >= 0x7FFF_0000 { u64::MAX } else { len };
                return Ok(Self { data: file.take(len), format, bytes: Vec::new(), samples: Vec::new() });
            }
            let mut chunk = file.by_ref().take(len.next_multiple_of(2));
            if name == b"fmt " {
                format = Some(Format::parse(&read_up_to(&mut chunk, 40)?)?);
            }
            io::copy(&mut chunk, &mut io::sink())?;
        }
    }

    pub fn signal(&self) -> Signal {
        self.format.signal
    }

    /// The seconds that are left, if the file says.
    pub fn seconds(&self) -> Option<u64> {
        let Format { signal, sample_len, .. } = self.format;
        let second = u64::from(signal.rate()) * u64::from(signal.channels()) * sample_len as u64;
        (self.data.limit() <= u32::MAX.into()).then(|| self.data.limit() / second)
    }

    /// The next samples, with their channels interleaved. A file that is cut short just ends early.
    pub fn next_block(&mut self) -> io::Result<Option<&[f32]>> {
        self.bytes.clear();
        self.samples.clear();
        self.data.by_ref().take((BLOCK_SAMPLES * self.format.sample_len) as u64).read_to_end(&mut self.bytes)?;
        (self.format.convert)(&self.bytes, &mut self.samples);
        Ok((!self.samples.is_empty()).then_some(&self.samples))
    }
}

fn read_up_to(file: &mut impl Read, len: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    file.take(len).read_to_end(&mut bytes).map(|_| bytes)
}

impl Format {
    fn parse(chunk: &[u8]) -> Result<Self> {
        let word = |at: usize| match chunk.get(at..at + 2) {
            Some(&[low, high]) => Ok(u16::from_le_bytes([low, high])),
            _ => bail!("the description of its format is cut short"),
        };
        let signal = Signal::new(u32::from(word(6)?) << 16 | u32::from(word(4)?), word(2)?)?;
        let encoding = if word(0)? == EXTENSIBLE { word(24)? } else { word(0)? };
        // A sample with fewer bits than its room fills the high ones, so only the room matters.
        let sample_len = usize::from(word(12)? / signal.channels());
        let convert: Convert = match (encoding, sample_len) {
            (PCM, 1) => |bytes, out| convert(bytes, out, |[byte]| f32::from(byte) / 128.0 - 1.0),
            (PCM, 2) => |bytes, out| convert(bytes, out, |[a, b]| from_integer([0, 0, a, b])),
            (PCM, 3) => |bytes, out| convert(bytes, out, |[a, b, c]| from_integer([0, a, b, c])),
            (PCM, 4) => |bytes, out| convert(bytes, out, from_integer),
            (FLOAT, 4) => |bytes, out| convert(bytes, out, f32::from_le_bytes),
            (FLOAT, 8) => |bytes, out| convert(bytes, out, |sample| f64::from_le_bytes(sample) as f32),
            _ => bail!("its sound is compressed or of an unusual kind; save it as 16-bit PCM"),
        };
        Ok(Self { signal, sample_len, convert })
    }
}

fn convert<const LEN: usize>(bytes: &[u8], out: &mut Vec<f32>, sample: impl Fn([u8; LEN]) -> f32) {
    out.extend(bytes.as_chunks().0.iter().map(|&bytes| sample(bytes)));
}

fn from_integer(bytes: [u8; 4]) -> f32 {
    i32::from_le_bytes(bytes) as f32 / -(i32::MIN as f32)
}
