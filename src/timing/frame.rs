//! Times what is not an opcode: start-up, the frame and the interrupt.

use super::INTERRUPT_AT;
use super::bench::{Bench, Lap};
use super::report::{Difference, Miss, Row, Span};
use crate::machine::{Config, RamSize};
use crate::model::tables::schuemann::{self, FRAME, START_UP, THRESHOLD};

/// The monitor tries each kilobyte from the fourth down, and each that is missing takes this long.
const PROBE: u64 = 20;

pub(super) fn measure(bench: &Bench, config: Config) -> Vec<(Row, Option<Difference>)> {
    let missing = RamSize::default().bytes().saturating_sub(config.ram.bytes()) as u64 / 1024;
    let quiet = two_interrupts(bench, false, false);
    let starts = quiet.as_ref().map(|lap| (lap.interrupts[0].start, lap.interrupts[1].start));
    let interrupt = |name, has_delay, has_sound| {
        let lap = two_interrupts(bench, has_delay, has_sound);
        let expected = schuemann::interrupt(has_delay, has_sound);
        figure(name, lap.map(|lap| lap.interrupts[1].end - lap.interrupts[1].start), expected, expected)
    };
    vec![
        figure("start-up", Some(bench.start_up()), START_UP, START_UP + PROBE * missing),
        figure("frame", starts.map(|(first, second)| second - first), FRAME, FRAME),
        figure(INTERRUPT_AT, starts.map(|(first, _)| first % FRAME), THRESHOLD, schuemann::INTERRUPT_AT),
        interrupt("interrupt", false, false),
        interrupt("interrupt, sound on", false, true),
        interrupt("interrupt, delay on", true, false),
        interrupt("interrupt, both on", true, true),
    ]
}

fn two_interrupts(bench: &Bench, has_delay: bool, has_sound: bool) -> Option<Lap> {
    let load = |is_on: bool| if is_on { 0x60FF } else { 0x6000 };
    let code = [load(has_delay), 0xF015, load(has_sound), 0xF018, 0x1008 | bench.origin()];
    Lap::of_two_interrupts(bench.set_up(&code)?)
}

fn figure(name: &'static str, measured: Option<u64>, published: u64, expected: u64) -> (Row, Option<Difference>) {
    let miss = (measured != Some(expected)).then(|| Miss {
        case: "in a program that only loops".to_owned(),
        measured: measured.map_or("no interrupt".to_owned(), |cycles| format!("{cycles} cycles")),
        expected: expected.to_string(),
    });
    (Row::new(name, 1, Span::of(measured), Span::of([published])), Difference::among(name, [miss]))
}
