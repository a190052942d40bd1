//! Scores a subject on programs of our own making.

mod bench;
mod case;
mod habits;
mod probes;
mod random;
mod scorecard;

use std::num::NonZero;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

pub(super) use random::telling_byte;
pub use scorecard::{Failure, OpcodeScore, QuirkScore, Scorecard, TimingScore};

use super::cause::Cause;
use super::mistakes::TIMING;
use super::{Error, Finding, Options, Subject};
use crate::chip8::Op;
use crate::firmware::Firmware;
use crate::model::Quirk;
use crate::random::Random;
use bench::{Bench, Results};
use case::{Case, Line};
use habits::Habits;

/// The random programs that one thread takes at a time.
const BATCH: usize = 25;

/// What [`conform`] runs.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Suite {
    /// What counts as a failure.
    pub options: Options,
    /// Where the random programs come from.
    pub seed: u64,
    /// How many there are.
    pub programs: usize,
    /// How many subjects run at once. The default is one for each core.
    pub jobs: NonZero<usize>,
}

impl Default for Suite {
    fn default() -> Self {
        let jobs = thread::available_parallelism().unwrap_or(NonZero::<usize>::MIN);
        Self { options: Options::default(), seed: 0, programs: 200, jobs }
    }
}

/// Runs probes of every opcode and then random programs, on subjects that `make` gives to each
/// thread, and shrinks each failure to a few instructions.
pub fn conform<S: Subject>(
    make: impl Fn() -> S + Sync,
    firmware: &Firmware,
    suite: &Suite,
) -> Result<Scorecard, Error> {
    let crew = Crew { make, firmware, jobs: suite.jobs };
    let mut card = Scorecard::new(firmware.name(), suite);
    // Cycles are compared apart, so that one slow opcode does not fail every probe that uses it.
    let lenient = suite.options.clone().strict(false);

    let mut subject = (crew.make)();
    let simplest = [Case::of([Line::set(0, 1)])];
    let first = Bench { firmware, subject: &mut subject }.run_all(&simplest, None, &Options::default())?;
    if first.failures.iter().any(|it| it.finding.fault.is_some() || it.finding.instruction.is_none()) {
        card.take(first);
        return Ok(card);
    }
    drop(subject);

    let mut used = run_probes(&crew, &mut card, &lenient)?;
    // A subject that hangs has been reported for it, and would only hang again.
    let (habits, pace) = if card.has_hang() { Default::default() } else { observe(&mut (crew.make)()) };
    for (op, cause, case) in habits.bad.into_iter().filter(|&(_, cause, _)| !suite.options.allows(cause)) {
        let finding = Finding { causes: vec![cause.explain(Some(op))], ..Finding::default() };
        card.add(Failure::new(Some(op), &case, &[], cause.is_quirk(), finding));
    }
    used.extend(run_random_programs(&crew, &mut card, suite)?);
    used.extend(habits.settings.into_iter().map(Cause::Quirk));
    card.conclude(&used, &suite.options, &pace);
    Ok(card)
}

fn observe(subject: &mut dyn Subject) -> (Habits, Vec<u64>) {
    (Habits::of(subject), habits::pace(subject))
}

/// Gives the allowed causes that made a difference.
fn run_probes<S: Subject>(
    crew: &Crew<'_, impl Fn() -> S + Sync>,
    card: &mut Scorecard,
    options: &Options,
) -> Result<Vec<Cause>, Error> {
    let probes: Vec<(Op, Vec<Case>)> = Op::plain().map(|op| (op, probes::probes(op))).collect();
    let results = crew.run(probes.len(), |bench, at| bench.run_all(&probes[at].1, Some(probes[at].0), options))?;
    let (mut used, mut strays) = (Vec::new(), Vec::new());
    for ((op, cases), mut results) in probes.iter().zip(results) {
        card.opcodes.push(results.score(*op, cases.len()));
        if let Some((score, failure)) = results.timing(*op, cases) {
            let is_excused = *op == Op::Draw && options.allows(Cause::quirk(Quirk::DisplayWait, "off"));
            let counts = card.strict && !is_excused && !options.allows(Cause::Mistake(&TIMING));
            card.timing.push(score);
            results.failures.extend(failure.filter(|_| counts));
        }
        strays.extend(results.failures.extract_if(.., |failure| failure.op != Some(*op)));
        used.extend(card.take(results));
    }
    // An opcode's own probes name its faults best, so what others have stumbled on comes after.
    strays.into_iter().for_each(|failure| card.add(failure));
    Ok(used)
}

/// Whatever the probes have found is allowed, or left out, so that these can find something new.
fn run_random_programs<S: Subject>(
    crew: &Crew<'_, impl Fn() -> S + Sync>,
    card: &mut Scorecard,
    suite: &Suite,
) -> Result<Vec<Cause>, Error> {
    let mut options = suite.options.clone().strict(card.strict && card.failures.is_empty());
    let mut ops: Vec<Op> = Op::plain().collect();
    for failure in &card.failures {
        let Some(op) = failure.op else { continue };
        let causes = failure.finding.causes.iter().map(|it| it.cause);
        causes.clone().filter(|cause| cause.varies(op)).for_each(|cause| options.add(cause, Some(op)));
        if failure.is_obscure() {
            ops.retain(|&other| other != op && (op, other) != (Op::Draw, Op::Glyph));
        }
    }
    let results = crew.run(suite.programs.div_ceil(BATCH), |bench, batch| {
        let mut random = Random::new(Random::new(suite.seed).next().wrapping_add(batch as u64));
        let count = BATCH.min(suite.programs - batch * BATCH);
        let cases: Vec<Case> = (0..count).map(|_| random::program(&ops, &mut random)).collect();
        bench.run_all(&cases, None, &options)
    })?;
    card.programs = results.iter().map(|results| results.passed + results.failed).sum();
    card.programs_failed = results.iter().map(|results| results.failed).sum();
    Ok(results.into_iter().flat_map(|results| card.take(results)).collect())
}

/// Threads, each with a subject of its own.
struct Crew<'a, Make> {
    make: Make,
    firmware: &'a Firmware,
    jobs: NonZero<usize>,
}

impl<S: Subject, Make: Fn() -> S + Sync> Crew<'_, Make> {
    /// Does so many numbered tasks, and gives their results in order.
    fn run(
        &self,
        tasks: usize,
        task: impl Fn(&mut Bench<'_>, usize) -> Result<Results, Error> + Sync,
    ) -> Result<Vec<Results>, Error> {
        let next = AtomicUsize::new(0);
        let work = || {
            let mut subject = (self.make)();
            let mut bench = Bench { firmware: self.firmware, subject: &mut subject };
            let numbers = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed)).take_while(|&at| at < tasks);
            numbers.map(|at| (at, task(&mut bench, at))).collect::<Vec<_>>()
        };
        let mut done: Vec<_> = thread::scope(|scope| {
            let threads: Vec<_> = (0..self.jobs.get().min(tasks)).map(|_| scope.spawn(work)).collect();
            threads
                .into_iter()
                .flat_map(|thread| thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
                .collect()
        });
        done.sort_by_key(|&(at, _)| at);
        done.into_iter().map(|(_, results)| results).collect()
    }
}
