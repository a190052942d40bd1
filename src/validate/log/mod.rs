//! Compares a log with the VIP, as a stream.

mod cells;
mod format;
mod lines;
mod pairs;
mod reading;
mod table;

use std::cmp::Reverse;
use std::ops::ControlFlow;

use super::cause::Cause;
use super::mistakes::TIMING;
use super::referee::Referee;
use super::row::{Field, Fields};
use super::{Error, Explanation, Options, Report};
use crate::chip8::Op;
use crate::machine::Limit;
use crate::session::Session;
use cells::Cells;
use format::Format;
use lines::Lines;
use reading::{Reading, groups_of};

/// The format is judged from this many lines, or bytes.
const SAMPLE_LINES: usize = 4096;
const SAMPLE_BYTES: usize = 4 << 20;

/// When a log shows the registers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Moment {
    /// Before the instruction on the same line runs.
    Before,
    /// After it has run.
    After,
}

/// A comparison with a log of any length, which is fed to it in pieces of any size.
pub struct LogDiff {
    lines: Lines,
    reader: Reader,
}

impl LogDiff {
    /// Starts a comparison that ends with the log, or at the limit. Unless `moment` says when the
    /// log shows the registers, that is found out.
    pub fn new(session: &Session, limit: Limit, options: &Options, moment: Option<Moment>) -> Result<Self, Error> {
        let reader = Reader {
            start: Referee::new(session.clone(), limit, options)?,
            moment,
            wanted: if options.is_strict { !Fields::NONE } else { Fields::REGISTERS },
            format: None,
            sample: Vec::new(),
            sample_bytes: 0,
            number: 0,
            passed_over: 0,
            row_lengths: [0; 2],
            hex: Fields::NONE,
            running: Vec::new(),
            over: Vec::new(),
            error: None,
        };
        Ok(Self { lines: Lines::default(), reader })
    }

    /// Takes the next bytes of the log. It breaks when the rest cannot change the result.
    pub fn feed(&mut self, bytes: &[u8]) -> ControlFlow<()> {
        self.reader.flow()?;
        self.lines.feed(bytes, &mut |line| self.reader.line(line))
    }

    /// Ends the log.
    pub fn finish(self) -> Result<Report, Error> {
        let Self { lines, mut reader } = self;
        let last = lines.finish(&mut |line| reader.line(line)).continue_value().unwrap_or_default();
        let is_cut = reader.last_line(&last);
        let mut report = reader.conclude()?;
        report.notes.extend(is_cut.then(|| "The log's last line is cut short, and was left out.".to_owned()));
        Ok(report)
    }
}

struct Reader {
    start: Referee,
    moment: Option<Moment>,
    wanted: Fields,
    format: Option<Format>,
    /// The lines that wait for the format to be known.
    sample: Vec<Vec<u8>>,
    sample_bytes: usize,
    /// The lines that have been dealt with, and those of them that were not rows.
    number: u64,
    passed_over: u64,
    /// Of the last two rows.
    row_lengths: [usize; 2],
    /// The fields that have shown themselves to be hex.
    hex: Fields,
    running: Vec<Reading>,
    over: Vec<Reading>,
    error: Option<Error>,
}

impl Reader {
    fn flow(&self) -> ControlFlow<()> {
        let is_over = self.error.is_some() || self.format.is_some() && self.running.is_empty();
        if is_over { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    #[inline]
    fn line(&mut self, line: &[u8]) -> ControlFlow<()> {
        self.flow()?;
        let Some(format) = &self.format else {
            self.sample.push(line.to_vec());
            self.sample_bytes += line.len();
            if self.sample.len() >= SAMPLE_LINES || self.sample_bytes >= SAMPLE_BYTES {
                self.choose_format(false);
            }
            return self.flow();
        };
        self.number += 1;
        match format.read(line, self.number, self.wanted) {
            Ok(Some(cells)) => {
                self.row_lengths = [self.row_lengths[1], line.len()];
                self.row(&cells);
            }
            Ok(None) => self.passed_over += u64::from(self.row_lengths[1] > 0 && !line.trim_ascii().is_empty()),
            Err(error) => self.error = Some(error),
        }
        self.flow()
    }

    fn choose_format(&mut self, is_whole: bool) {
        let mut sample = std::mem::take(&mut self.sample);
        if format::is_json_document(&sample) {
            self.error = Some(Error::NotJsonLines);
            return;
        }
        let rows = |format: &Format, lines: &[Vec<u8>]| -> Vec<Cells> {
            lines.iter().filter_map(|line| format.read(line, 0, Fields::NONE).ok()?).collect()
        };
        // A stray `PC=0200` in a long preamble is not yet the log.
        let format = Format::of(&sample).filter(|format| is_whole || rows(format, &sample).len() > 1);
        let Some(mut format) = format else {
            // The newer half may hold a header whose rows are still to come.
            self.sample = sample.split_off(sample.len() / 2);
            self.sample_bytes = self.sample.iter().map(Vec::len).sum();
            self.number += sample.len() as u64;
            return;
        };
        format.notice_row_counter(&rows(&format, &sample));
        self.hex = rows(&format, &sample).iter().fold(Fields::NONE, |hex, cells| hex | groups_of(cells.lettered));
        self.running = Reading::all(&self.start, format.fields, self.moment);
        self.format = Some(format);
        _ = sample.iter().try_for_each(|line| self.line(line));
    }

    #[inline]
    fn row(&mut self, cells: &Cells) {
        if !self.hex.has_all(cells.lettered) {
            self.hex |= groups_of(cells.lettered);
            for readings in [&mut self.running, &mut self.over] {
                readings.retain(|reading| !reading.decimal.has_any(self.hex));
            }
        }
        let mut at = 0;
        while let Some(reading) = self.running.get_mut(at) {
            if let Some(twin) = reading.fork(cells, self.hex) {
                self.running.insert(at + 1, twin);
                continue;
            }
            reading.see(cells, self.number);
            if reading.referee.is_over() { self.over.push(self.running.remove(at)) } else { at += 1 }
        }
    }

    /// Deals with a line that has no end, and says whether it was cut short, as when an emulator is killed.
    fn last_line(&mut self, line: &[u8]) -> bool {
        if self.format.is_none() {
            self.sample.push(line.to_vec());
            let is_needed = Format::of(&self.sample[..self.sample.len() - 1]).is_none();
            if !is_needed {
                self.sample.pop();
            }
            self.choose_format(true);
            if is_needed {
                return false;
            }
        }
        let Some(format) = self.format.as_ref().filter(|_| !line.is_empty() && self.flow().is_continue()) else {
            return false;
        };
        let [earlier, latest] = self.row_lengths;
        let is_cut = match format.read(line, 0, self.wanted) {
            Ok(None) => false,
            Ok(Some(cells)) => !cells.fields().has_all(format.fields & self.wanted),
            Err(_) => true,
        };
        // A row may also end in the middle of its last number; then it is short, and it disagrees.
        let (running, over) = (self.running.clone(), self.over.clone());
        let is_short = line.len() < latest.min(earlier) && !line.ends_with(b"}");
        if !is_cut && self.line(line).is_break() && is_short {
            (self.running, self.over) = (running, over);
            return true;
        }
        is_cut
    }

    fn conclude(mut self) -> Result<Report, Error> {
        if let Some(error) = self.error {
            return Err(error);
        }
        let Format { fields, counts_rows, .. } = self.format.ok_or(Error::NoRows)?;
        let is_strict = self.wanted.has(Field::CYCLE);
        if !is_strict && !fields.has_any(Fields::REGISTERS & !Fields::TIMERS) {
            return Err(Error::OnlyTiming);
        }
        self.running.iter_mut().for_each(|reading| reading.finish(self.number));
        let readings: Vec<Reading> = self.running.into_iter().chain(self.over).collect();
        let (reading, mut report, is_close) = choose(&readings)?;
        let has_reason = matches!(reading.referee.follower.coming().op(), Some(Op::MachineCode | Op::WaitForKey));
        if report.instructions == 0 && !reading.referee.is_over() && !has_reason {
            return Err(Error::OnlyStart);
        }
        report.notes.splice(..0, reading.remarks(fields));
        report.notes.extend(
            counts_rows.then(|| "The log's `i` or `index` counts its rows, so it is not taken for I.".to_owned()),
        );
        if self.passed_over > 0 {
            report.notes.push(format!("Lines between the rows that were passed over: {}.", self.passed_over));
        }
        if is_close {
            let advice = "The log departs too early to be sure whether it shows the state before or after each \
                          instruction; --log-state settles that.";
            report.notes.push(advice.to_owned());
        }
        Ok(report)
    }
}

/// The reading that makes the most sense, its report, and whether one with another [`Moment`] made as much.
fn choose(readings: &[Reading]) -> Result<(&Reading, Report, bool), Error> {
    /// A named cause is worth this many rows of agreement: a wrong reading fails at random.
    const NAMED: u64 = 2;
    let rows = |reading: &Reading| reading.referee.agreement();
    let furthest = readings.iter().map(rows).max().ok_or(Error::NoRows)?;
    let near = readings.iter().filter(|reading| rows(reading).saturating_add(NAMED + 1) >= furthest);
    let mut judged: Vec<_> = near
        .map(|reading| {
            let report = reading.referee.report();
            let finding = report.as_ref().ok().and_then(|report| report.finding.as_ref());
            // A wrong reading puts every cycle out of place, so that cause is no evidence.
            let is_telling = |named: &Explanation| named.cause != Cause::Mistake(&TIMING);
            let is_named = finding.is_some_and(|it| it.instruction.is_some() && it.causes.iter().any(is_telling));
            let score = rows(reading).saturating_add(NAMED * u64::from(is_named) + u64::from(reading.is_usual()));
            let rank = (Reverse(score), finding.map_or(0, |finding| finding.differences.len()), Reverse(rows(reading)));
            (rank, reading, report)
        })
        .collect();
    judged.sort_by_key(|&(rank, ..)| rank);
    let mut judged = judged.into_iter();
    let (rank, best, report) = judged.next().ok_or(Error::NoRows)?;
    let report = report?;
    let is_rival = |other: &Reading, score: u64| other.moment() != best.moment() && score >= rank.0.0;
    let is_close = report.finding.is_some() && judged.any(|((score, ..), other, _)| is_rival(other, score.0));
    Ok((best, report, is_close))
}
