//! Times each opcode's own work, and holds it against both tables.

use super::bench::{Bench, Lap, ROUTINE_CYCLES};
use super::errata::{ERRATA, Table};
use super::report::{Difference, Miss, Row, Span, microseconds};
use super::trials::{Trial, Variation, trials};
use crate::chip8::Op;
use crate::model::tables::schuemann::{self, CORRECTED, PUBLISHED};
use crate::model::tables::sommerich;

/// From the last interrupt's return to the end of Fx0A, as published and as corrected.
const PUBLISHED_KEY_TAIL: Span = Span { min: 0, max: 10 };
const KEY_TAIL: Span = Span { min: 20, max: 24 };

/// Sommerich rounds, but never by as much as half a cycle.
const ROUNDING: u64 = 2;

pub(super) fn measure(op: Op, bench: &Bench) -> (Row, Option<Difference>) {
    let (name, trials) = (op.form().pattern, trials(op, bench));
    let time = |trial: &Trial| Lap::of_instruction(bench.set_up(&trial.code)?, &trial.touch);
    // One case that hangs is enough, and each would take long.
    let laps: Vec<Lap> = trials.iter().map_while(time).collect();
    let hang = trials.get(laps.len()).map(|trial| Miss {
        case: trial.describe(),
        measured: "no end".to_owned(),
        expected: "the next instruction to start".to_owned(),
    });
    let outcomes = trials.iter().zip(&laps).map(|(trial, lap)| {
        let (measured, expected) = against_schuemann(op, trial, lap).or(against_sommerich(op, trial, lap))?;
        Some(Miss { case: trial.describe(), measured, expected })
    });
    (row(op, &trials, &laps), Difference::among(name, outcomes.chain(hang.map(Some))))
}

fn row(op: Op, trials: &[Trial], laps: &[Lap]) -> Row {
    let cycles = Span::of(laps.iter().map(|lap| own_cycles(op, lap)));
    let published = Span::of(trials.iter().flat_map(|trial| match trial.variation {
        Variation::Count(count) => [schuemann::row(op).total(count); 2],
        Variation::Sprite(sprite) => [PUBLISHED.preparation(sprite) + PUBLISHED.drawing(sprite); 2],
        Variation::KeyWait => [PUBLISHED_KEY_TAIL.min, PUBLISHED_KEY_TAIL.max],
    }));
    let mut row = Row::new(op.form().pattern, laps.len(), cycles, published);
    row.plus = match op {
        Op::MachineCode => Some("routine"),
        Op::Draw | Op::WaitForKey => Some("wait"),
        _ => None,
    };
    if op != Op::MachineCode {
        let sommerich::Row { average, variance, .. } = sommerich::row(op);
        row.sommerich = Span::of([average - variance, average + variance].map(u64::from));
        let has_net_time = op != Op::WaitForKey;
        row.net_microseconds = cycles.filter(|_| has_net_time).map(|span| span.map(|n| net_microseconds(op, n)));
    }
    row
}

/// Fx0A works all the while that it waits, so only its last stretch has a figure.
fn own_cycles(op: Op, lap: &Lap) -> u64 {
    match op {
        Op::MachineCode => lap.work.saturating_sub(ROUTINE_CYCLES),
        Op::WaitForKey => lap.work_since_interrupt,
        _ => lap.work,
    }
}

fn net_microseconds(op: Op, cycles: u64) -> u64 {
    let fetch = if matches!(op, Op::Clear | Op::Return) { 40 } else { 68 };
    microseconds(cycles.saturating_sub(fetch))
}

/// What was measured and what was expected, if they differ.
fn against_schuemann(op: Op, trial: &Trial, lap: &Lap) -> Option<(String, String)> {
    let cycles = own_cycles(op, lap);
    match trial.variation {
        Variation::Count(count) => {
            let expected = schuemann::row(op).total(count);
            (cycles != expected).then(|| (format!("{cycles} cycles"), expected.to_string()))
        }
        Variation::Sprite(sprite) => {
            let (before, after) = (CORRECTED.preparation(sprite), CORRECTED.drawing(sprite));
            // A sprite that is ready just as the interrupt comes does not idle at all.
            let waited_after = lap.work_before_idle.unwrap_or(cycles - lap.work_since_interrupt);
            let measured = || format!("{waited_after} cycles + wait + {}", cycles - waited_after);
            ((waited_after, cycles) != (before, before + after))
                .then(|| (measured(), format!("{before} + wait + {after}")))
        }
        Variation::KeyWait => (!(KEY_TAIL.min..=KEY_TAIL.max).contains(&cycles))
            .then(|| (format!("{cycles} cycles after its last interrupt"), KEY_TAIL.to_string())),
    }
}

fn against_sommerich(op: Op, trial: &Trial, lap: &Lap) -> Option<(String, String)> {
    let Variation::Count(count) = trial.variation else { return None };
    let is_known_wrong =
        ERRATA.iter().any(|erratum| erratum.table == Table::Sommerich && erratum.rows.contains(&op.form().pattern));
    let (measured, expected) = (net_microseconds(op, lap.work), sommerich::row(op).microseconds(count));
    let differs = op != Op::MachineCode && !is_known_wrong && measured.abs_diff(expected.into()) > ROUNDING;
    differs.then(|| (format!("{measured} µs"), format!("Sommerich's {expected}")))
}
