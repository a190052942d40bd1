//! Tape recordings in WAV files.

mod wav;

use std::io::Read;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use cosmac_vip::machine::Recording;
use cosmac_vip::program::Program;
use cosmac_vip::tape::{self, Damage, Decoder, Fault, PAGE, Playback, Signal, Take};
use hound::{SampleFormat, WavSpec, WavWriter};

use crate::files::{self, Output};
use crate::launch::program::{ProgramOptions, warn_of_each};
use crate::report::{notice, progress_bar, warning};
use wav::Wav;
pub use wav::is_wav as is_recording;

pub const USUAL_RATE: u32 = 44_100;

/// A WAV file that is open for reading.
pub struct Tape<'a, R> {
    wav: Wav<R>,
    path: &'a Path,
}

impl<'a, R: Read> Tape<'a, R> {
    pub fn open(file: R, path: &'a Path) -> Result<Self> {
        Ok(Self { wav: Wav::open(file).with_context(|| format!("cannot read {}", path.display()))?, path })
    }

    fn play(&mut self, mut hear: impl FnMut(&[f32]) -> Result<()>) -> Result<()> {
        let length = self.wav.seconds().unwrap_or(0);
        let bar = progress_bar(length, "seconds");
        while let Some(block) = self.wav.next_block().with_context(|| format!("cannot read {}", self.path.display()))? {
            hear(block)?;
            bar.set_position(length - self.wav.seconds().unwrap_or(0).min(length));
        }
        Ok(())
    }

    /// Hands over each recording as it ends, with its number from 1, and counts them. None at all is an error.
    pub fn decode(mut self, mut found: impl FnMut(usize, Take) -> Result<()>) -> Result<usize> {
        let (mut decoder, mut count) = (Decoder::new(self.wav.signal()), 0);
        let mut hand_over = |take| {
            count += 1;
            found(count, take)
        };
        self.play(|block| decoder.feed(block).into_iter().try_for_each(&mut hand_over))?;
        decoder.finish().into_iter().try_for_each(hand_over)?;
        ensure!(
            count > 0,
            "{} holds no VIP recording: a steady tone of about 2 kHz with data after it was not found",
            self.path.display()
        );
        Ok(count)
    }
}

/// A tape gives no address. Most start at 0000, so that is where one goes unless it reads as CHIP-8.
pub fn program_of(take: &Take, options: ProgramOptions, path: &Path) -> Result<Program> {
    let extension = options.load_at.is_none().then_some("bin");
    Program::detect(take.bytes(), options.hints(extension)).with_context(|| format!("cannot load {}", path.display()))
}

/// The first recording on a tape, which must be whole.
pub fn read_program(file: impl Read, path: &Path, options: ProgramOptions) -> Result<Program> {
    let mut first = None;
    let count = Tape::open(file, path)?.decode(|_, take| {
        first.get_or_insert(take);
        Ok(())
    })?;
    let take = first.context("the tape is empty")?;
    let program = program_of(&take, options, path)?;
    report_faults(&take, program.address(), path);
    if !take.faults().is_empty() {
        bail!("{} is damaged; `vip tape decode` saves what can be read of it", path.display());
    } else if count > 1 {
        notice(format_args!(
            "{}: this is the first of {count} recordings; `vip tape decode` saves them all",
            files::short_name(path)
        ));
    }
    Ok(program)
}

pub fn read_recording(path: &Path) -> Result<Recording> {
    let mut tape = Tape::open(files::open(path)?, path)?;
    let mut playback = Playback::new(tape.wav.signal());
    tape.play(|block| {
        playback.feed(block);
        Ok(())
    })?;
    let too_long = || {
        format!("{} is too long to play: the limit is about an hour; cut out the part that you need", path.display())
    };
    let recording = playback.finish().with_context(too_long)?;
    if recording.edges().len() == 0 {
        warning(format_args!("{} is silent", path.display()));
    }
    Ok(recording)
}

pub fn report_faults(take: &Take, address: u16, path: &Path) {
    warn_of_each(path, take.faults().iter().map(|fault| describe_fault(fault, address)));
    let is_cut_short = take.faults().iter().any(|fault| fault.damage == Damage::CutShort);
    if !is_cut_short && !(usize::from(address) + take.bytes().len()).is_multiple_of(PAGE) {
        warning(format_args!(
            "{}: the recording at {} stops in the middle of a page, which the monitor's never do; its end may be lost",
            path.display(),
            clock(take.start())
        ));
    }
}

/// `address` is where the take loads.
pub fn describe_fault(fault: &Fault, address: u16) -> String {
    let (address, time) = (usize::from(address) + fault.offset, clock(fault.time));
    let place = format!("at {address:04X} (offset {:04X} in the recording), {time} into the tape", fault.offset);
    match fault.damage {
        Damage::Parity => format!("parity error {place}"),
        Damage::Dropout(bytes) => format!("about {bytes} bytes lost {place}; those after them may be out of place"),
        Damage::CutShort => format!("the recording breaks off {place}"),
        _ => format!("damage {place}"),
    }
}

/// Minutes and seconds, as a sound editor shows them.
pub fn clock(seconds: f64) -> String {
    let hundredths = (seconds * 100.0).round() as u64;
    format!("{}:{:02}.{:02}", hundredths / 6000, hundredths / 100 % 60, hundredths % 100)
}

/// Writes a program as the monitor would, up to the end of its last page, and says how to load it.
pub fn write(program: &Program, path: &Path, rate: u32) -> Result<()> {
    let span = program.span();
    let mut bytes = program.bytes().to_vec();
    bytes.resize(span.end.next_multiple_of(PAGE) - span.start, 0);

    let output = Output::create(path)?;
    let samples = tape::encode(&bytes, Signal::new(rate, 1)?);
    let count = write_samples(&output, rate, samples).with_context(|| format!("cannot write {}", path.display()))?;
    output.finish()?;

    let pages = bytes.len().div_ceil(PAGE);
    let keys = match pages {
        ..16 => format!("type {:04X} B {pages:X} at the monitor to load it", span.start),
        // One digit counts the pages, and 0 stands for 256.
        _ => format!("type {:04X} B 0 at the monitor to load it, and reset when the tape ends", span.start),
    };
    let (plural, length) = (if pages == 1 { "" } else { "s" }, clock(f64::from(count) / f64::from(rate)));
    notice(format_args!("{}: {pages} page{plural}, {length} long; {keys}", files::short_name(path)));
    Ok(())
}

fn write_samples(output: &Output, rate: u32, samples: impl Iterator<Item = f32>) -> Result<u32> {
    let spec = WavSpec { channels: 1, sample_rate: rate, bits_per_sample: 16, sample_format: SampleFormat::Int };
    let mut writer = WavWriter::new(std::io::BufWriter::new(output.handle()?), spec)?;
    for sample in samples {
        writer.write_sample((sample * f32::from(i16::MAX)) as i16)?;
    }
    let count = writer.len();
    writer.finalize()?;
    Ok(count)
}
