//! The monitor's cassette format, to and from sound, with no firmware.
//!
//! | Part | Form |
//! |---|---|
//! | bit | one period of a square wave, high half first: about 2 kHz for 0 and 750 Hz for 1 |
//! | leader | some eight seconds of 0 bits |
//! | byte | a 1, eight bits from the lowest, and a parity bit that makes the ones among those nine even |
//! | end | one more 1 |
//!
//! There is no header, so a tape says nothing of its address or length. Sound goes in and out as a
//! stream, and decoding needs the same memory for a tape of any length.
//!
//! ```
//! use cosmac_vip::tape::{self, Decoder, Signal};
//!
//! let signal = Signal::new(22_050, 1)?;
//! let sound: Vec<f32> = tape::encode(b"COSMAC", signal).collect();
//! let mut decoder = Decoder::new(signal);
//! let mut takes = decoder.feed(&sound);
//! takes.extend(decoder.finish());
//! assert_eq!(takes[0].bytes(), b"COSMAC");
//! # Ok::<(), tape::SignalError>(())
//! ```

mod bits;
mod comparator;
mod decode;
mod encode;
mod framing;
mod playback;

use std::ops::RangeInclusive;

use thiserror::Error;

pub use decode::Decoder;
pub use encode::encode;
pub use playback::Playback;

/// The monitor reads and writes up to the end of a page of this many bytes.
pub const PAGE: usize = 0x100;

/// A start bit, eight of data, and parity.
const BITS_PER_BYTE: usize = 10;

/// The sample rate and the channels of some sound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Signal {
    rate: u32,
    channels: u16,
}

/// Sound that cannot be a tape.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Error)]
#[non_exhaustive]
pub enum SignalError {
    /// The rate is outside [`Signal::RATES`].
    #[error("its sample rate is {0} Hz, and a tape needs 8000 to 384000")]
    Rate(u32),
    /// The channels are outside [`Signal::CHANNELS`].
    #[error("it has {0} channels, and a tape can have 1 to 8")]
    Channels(u16),
}

impl Signal {
    /// The sample rates that serve, in hertz.
    pub const RATES: RangeInclusive<u32> = 8_000..=384_000;
    /// The numbers of channels that serve.
    pub const CHANNELS: RangeInclusive<u16> = 1..=8;

    /// Sound with so many frames a second, each of one sample for every channel.
    pub fn new(rate: u32, channels: u16) -> Result<Self, SignalError> {
        if !Self::RATES.contains(&rate) {
            Err(SignalError::Rate(rate))
        } else if !Self::CHANNELS.contains(&channels) {
            Err(SignalError::Channels(channels))
        } else {
            Ok(Self { rate, channels })
        }
    }

    /// Frames a second.
    pub fn rate(self) -> u32 {
        self.rate
    }

    /// Samples in a frame.
    pub fn channels(self) -> u16 {
        self.channels
    }
}

/// One recording on a tape: a leader and the bytes after it.
#[derive(Clone, Debug, PartialEq)]
pub struct Take {
    bytes: Vec<u8>,
    faults: Vec<Fault>,
    start: f64,
    end: f64,
    source: Source,
    /// How cleanly its bits fell into two lengths, from 0 to 1.
    clarity: f64,
}

/// Where in the sound a take was heard, and how.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Source {
    channel: usize,
    is_inverted: bool,
    /// The mean square of its leader.
    power: f64,
    /// The length of its leader's bits, in seconds.
    period: f64,
}

impl Take {
    /// What was recovered. Bytes that were lost are zeros, so that those after them keep their places.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// What went wrong, in order.
    pub fn faults(&self) -> &[Fault] {
        &self.faults
    }

    /// When its leader starts, in seconds from the start of the sound.
    pub fn start(&self) -> f64 {
        self.start
    }

    /// When its last bit ends.
    pub fn end(&self) -> f64 {
        self.end
    }
}

/// A place where a take is damaged.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fault {
    /// What is wrong.
    pub damage: Damage,
    /// The first byte that it touches, counted from the start of the take.
    pub offset: usize,
    /// Seconds from the start of the sound.
    pub time: f64,
}

/// What can be wrong with a take.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Damage {
    /// A byte has the wrong parity or start bit. It is kept as it was heard.
    Parity,
    /// The signal was lost for about so many bytes. The bytes after them are right, but may be out of place.
    Dropout(usize),
    /// The take stops in the middle.
    CutShort,
}
