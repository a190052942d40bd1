//! Runs cases on a subject, and boils those that fail down to one small program for each fault.

use super::case::Case;
use super::scorecard::{Failure, OpcodeScore, TimingScore};
use crate::chip8::Op;
use crate::firmware::Firmware;
use crate::machine::{Config, Limit};
use crate::program::{Kind, Program};
use crate::session::Session;
use crate::validate::cause::Cause;
use crate::validate::live::{Agreement, diff_watching};
use crate::validate::mistakes::{MACHINE_CODE, STUCK, TIMER_WRAPS, TIMING};
use crate::validate::{Difference, Error, FaultKind, Finding, Instruction, Options, Report, Subject};

const LONGEST_CASE: Limit = Limit::Frames(300);
/// Once a fault is named it is allowed, to find what it was hiding; but only so many times over.
const ROUNDS: usize = 6;
/// A fault may mean a restart, and a hang a long wait, so each uses up this much of a budget.
const BUDGET: u32 = 1000;
const COST_OF_FAULT: u32 = 40;
const COST_OF_HANG: u32 = 500;

pub(super) struct Bench<'a> {
    pub firmware: &'a Firmware,
    pub subject: &'a mut dyn Subject,
}

/// What came of some cases.
#[derive(Default)]
pub(super) struct Results {
    pub passed: usize,
    pub failed: usize,
    pub failures: Vec<Failure>,
    /// The allowed causes that made a difference.
    pub used: Vec<Cause>,
    pub compared: Vec<String>,
    /// The instructions of the kind under test that agreed, each with the case that it was in.
    timed: Vec<(usize, Agreement)>,
}

impl Bench<'_> {
    fn run(
        &mut self,
        case: &Case,
        options: &Options,
        watch: &mut dyn FnMut(Agreement),
    ) -> Result<Option<Report>, Error> {
        let program = Program::new(Kind::Chip8, &case.bytes()).map_err(|_| Error::NoInstructions)?;
        let mut session = Session::boot(&program, self.firmware, Config::default())?;
        session.script_mut().press(case.keys.iter().copied());
        match diff_watching(self.subject, &session, LONGEST_CASE, options, watch) {
            Err(Error::Ambiguous(_)) => Ok(None),
            result => result.map(Some),
        }
    }

    /// Runs cases that test the instruction `op`, or any.
    pub fn run_all(&mut self, cases: &[Case], op: Option<Op>, options: &Options) -> Result<Results, Error> {
        let (mut results, mut options) = (Results::default(), options.clone());
        let mut verdicts = vec![None; cases.len()];
        let mut open: Vec<usize> = (0..cases.len()).collect();
        for round in 1..=ROUNDS {
            let failed = self.run_round(cases, &open, op, &options, (round == 1).then_some(&mut results))?;
            for (index, finding) in failed.iter().map(|(index, finding)| (*index, finding)) {
                // A probe that trips over another opcode says nothing of its own.
                let is_own = |finding: &Finding| op.is_none() || blamed(finding) == op;
                verdicts[index] =
                    verdicts[index].or(finding.as_ref().map_or(Some(true), |it| is_own(it).then_some(false)));
            }
            let failed: Vec<(usize, Finding)> =
                failed.into_iter().filter_map(|(index, it)| Some((index, it?))).collect();
            open = failed.iter().filter(|(_, finding)| cost(Some(finding)) == 1).map(|&(index, _)| index).collect();
            let mut failed: Vec<_> = failed.into_iter().map(|(index, finding)| (&cases[index], finding)).collect();
            if let Some(op) = op {
                let passed = cases.iter().zip(&verdicts).filter(|(_, verdict)| **verdict == Some(true));
                self.drop_coincidences(&mut failed, &passed.map(|(case, _)| case).collect::<Vec<_>>(), op, &options)?;
            }
            let found = self.boil_down(failed, &options, round == ROUNDS, &mut results.failures)?;
            if found.is_empty() {
                break;
            }
            found.into_iter().for_each(|(cause, op)| options.add(cause, op));
        }
        [results.passed, results.failed] =
            [true, false].map(|it| verdicts.iter().filter(|&&verdict| verdict == Some(it)).count());
        Ok(results)
    }

    /// Gives the finding, if any, of each case that it ran before faults used up its budget.
    fn run_round(
        &mut self,
        cases: &[Case],
        chosen: &[usize],
        op: Option<Op>,
        options: &Options,
        mut results: Option<&mut Results>,
    ) -> Result<Vec<(usize, Option<Finding>)>, Error> {
        let (mut outcomes, mut budget) = (Vec::new(), BUDGET / 4);
        for &index in chosen {
            let mut timed = Vec::new();
            let mut watch = |it: Agreement| timed.extend((it.instruction.op() == op).then_some((index, it)));
            let Some(mut report) = self.run(&cases[index], options, &mut watch)? else { continue };
            let finding = report.finding.take().filter(|finding| !is_plain_refusal_of_machine_code(finding));
            budget = budget.saturating_sub(cost(finding.as_ref()) - 1);
            outcomes.push((index, finding));
            if let Some(results) = &mut results {
                results.note(report, timed);
            }
            if budget == 0 {
                break;
            }
        }
        Ok(outcomes)
    }

    /// Takes out each cause that fits a failed probe by chance: a subject that had it would have failed another.
    /// Real bugs are not quite like ours, so it goes only for another quirk, or when as many failures have no cause at all.
    fn drop_coincidences(
        &mut self,
        failed: &mut [(&Case, Finding)],
        passed: &[&Case],
        op: Op,
        options: &Options,
    ) -> Result<(), Error> {
        let is_own = |finding: &Finding| blamed(finding) == Some(op) && finding.fault.is_none();
        let unexplained = failed.iter().filter(|(_, finding)| is_own(finding) && finding.causes.is_empty()).count();
        for cause in Cause::all().filter(|cause| cause.varies(op) && cause.is_habit()) {
            let support = failed.iter().filter(|(_, it)| is_own(it) && theories(it).any(|it| it == [cause])).count();
            let is_named = |finding: &Finding| {
                let has_rival = finding.alternatives.iter().any(|it| it.cause.is_quirk()) && cause.is_quirk();
                is_own(finding) && theories(finding).any(|it| it == [cause]) && (has_rival || unexplained >= support)
            };
            if !failed.iter().any(|(_, finding)| is_named(finding)) {
                continue;
            }
            let trial = Options { assumed: Some((cause, Some(op))), ..options.clone() };
            let mut outcomes = passed.iter().map(|case| self.run(case, &trial, &mut |_| {}));
            let fails = |outcome: &Result<Option<Report>, Error>| match outcome {
                Ok(report) => report.as_ref().is_some_and(|report| report.finding.is_some()),
                Err(_) => true,
            };
            if outcomes.find(fails).transpose()?.is_some() {
                failed.iter_mut().filter(|(_, it)| is_named(it)).for_each(|(_, finding)| finding.rule_out(cause));
            }
        }
        Ok(())
    }

    /// Adds one failure for each distinct fault, and gives the new causes that the VIP can follow.
    ///
    /// One case may fit several theories, so the one that fits the most cases is taken first. Once
    /// an opcode has a new cause, the rest of its cases wait for the next round, in which that is allowed.
    fn boil_down(
        &mut self,
        mut failed: Vec<(&Case, Finding)>,
        options: &Options,
        is_last_round: bool,
        known: &mut Vec<Failure>,
    ) -> Result<Vec<(Cause, Option<Op>)>, Error> {
        let mut found = Vec::new();
        while let Some(symptom) = Symptom::commonest(failed.iter().map(|(_, finding)| finding)) {
            let alike;
            (alike, failed) = failed.into_iter().partition::<Vec<_>, _>(|(_, finding)| symptom.is_in(finding));
            let clearest = alike.into_iter().min_by_key(|(_, finding)| finding.alternatives.len());
            let Some((case, finding)) = clearest.filter(|_| !known.iter().any(|it| symptom.is_in(&it.finding))) else {
                continue;
            };
            known.push(self.shrink(case, finding, &symptom, options)?);
            let is_followed = |cause: &&Cause| symptom.op.is_some_and(|op| cause.varies(op) || op == Op::WaitForKey);
            if symptom.causes.iter().any(|cause| is_followed(&cause)) && !is_last_round {
                found.extend(symptom.causes.iter().filter(is_followed).map(|&cause| (cause, symptom.op)));
                failed.retain(|(_, finding)| blamed(finding) != symptom.op || cost(Some(finding)) > 1);
            }
        }
        Ok(found)
    }

    fn shrink(
        &mut self,
        case: &Case,
        finding: Finding,
        symptom: &Symptom,
        options: &Options,
    ) -> Result<Failure, Error> {
        let (mut budget, most_alternatives) = (BUDGET, finding.alternatives.len() + finding.ruled_out);
        let mut fails = |case: &Case| {
            let report = (budget > 0).then(|| self.run(case, options, &mut |_| {}).ok()?).flatten();
            let finding = report.and_then(|report| report.finding);
            budget = budget.saturating_sub(cost(finding.as_ref()));
            // A subject's own random numbers may let a case pass, which only leaves it longer than it need be.
            finding.is_some_and(|finding| symptom.is_in(&finding) && finding.alternatives.len() <= most_alternatives)
        };
        let small = case.clone().shrink(&mut fails);
        let report =
            if small == *case && fault(&finding).is_some() { None } else { self.run(&small, options, &mut |_| {})? };
        let again =
            report.and_then(|report| Some((report.finding.filter(|finding| symptom.is_in(finding))?, report.used)));
        let (case, (mut finding, used)) =
            again.map_or((case, (finding, options.allowed.iter().map(|it| it.0).collect())), |again| (&small, again));
        symptom.put_first(&mut finding);
        Ok(Failure::new(symptom.op, case, &used, options.is_strict, finding))
    }
}

impl Results {
    fn note(&mut self, report: Report, timed: Vec<(usize, Agreement)>) {
        self.timed.extend(timed);
        self.used.extend(report.used);
        if report.compared.len() > self.compared.len() {
            self.compared = report.compared;
        }
    }

    pub fn score(&self, op: Op, probes: usize) -> OpcodeScore {
        let is_unsupported = op == Op::MachineCode && self.failed == 0 && self.timed.is_empty();
        let passed = if is_unsupported { 0 } else { self.passed };
        OpcodeScore { opcode: op.form().pattern, passed, failed: self.failed, skipped: probes - passed - self.failed }
    }

    /// How the subject's cycles compare, if it shows them, and the first instruction that was wrong.
    pub fn timing(&self, op: Op, cases: &[Case]) -> Option<(TimingScore, Option<Failure>)> {
        let timed = self.timed.iter().filter(|_| op != Op::WaitForKey);
        let timed: Vec<_> =
            timed.filter_map(|(case, it)| Some((*case, it.instruction, it.cycles.0, it.cycles.1?))).collect();
        let wrong: Vec<_> = timed.iter().filter(|(.., expected, actual)| expected != actual).collect();
        let &(case, instruction, expected, actual) = wrong.first().copied().or(timed.first())?;
        let score =
            TimingScore { opcode: op.form().pattern, measured: timed.len(), wrong: wrong.len(), expected, actual };
        let finding = Finding {
            instruction: Some(instruction),
            differences: vec![Difference::new("cycles", expected.to_string(), actual.to_string())],
            causes: vec![Cause::Mistake(&TIMING).explain(Some(op))],
            ..Finding::default()
        };
        Some((score, (!wrong.is_empty()).then(|| Failure::new(Some(op), &cases[case], &[], true, finding))))
    }
}

/// What makes two findings the same fault.
struct Symptom {
    op: Option<Op>,
    fault: Option<FaultKind>,
    causes: Vec<Cause>,
}

impl Symptom {
    /// Of those with one cause if there are any, since they may account for the rest.
    fn commonest<'a>(findings: impl Iterator<Item = &'a Finding> + Clone) -> Option<Self> {
        let of = |finding: &'a Finding| {
            theories(finding).map(|causes| Self { op: blamed(finding), fault: fault(finding), causes })
        };
        let support = |symptom: &Self| findings.clone().filter(|finding| symptom.is_in(finding)).count();
        let rank = |it: &Self| (it.causes.len() != 1, std::cmp::Reverse(support(it)));
        findings.clone().flat_map(of).min_by_key(rank)
    }

    fn is_in(&self, finding: &Finding) -> bool {
        (blamed(finding), fault(finding)) == (self.op, self.fault)
            && theories(finding).any(|causes| causes == self.causes)
    }

    fn put_first(&self, finding: &mut Finding) {
        if let Some(at) = finding.alternatives.iter().position(|it| [it.cause] == self.causes[..]) {
            let chosen = vec![finding.alternatives.remove(at)];
            finding.alternatives.splice(..0, std::mem::replace(&mut finding.causes, chosen));
        }
    }
}

/// The causes that a finding names, and each alternative.
fn theories(finding: &Finding) -> impl Iterator<Item = Vec<Cause>> {
    let named = finding.causes.iter().map(|it| it.cause).collect();
    std::iter::once(named).chain(finding.alternatives.iter().map(|it| vec![it.cause]))
}

fn blamed(finding: &Finding) -> Option<Op> {
    // A timer runs down whichever instruction is at work.
    let is_timer = finding.causes.iter().any(|it| it.cause == Cause::Mistake(&TIMER_WRAPS));
    finding.origin.or(finding.instruction).and_then(Instruction::op).filter(|_| !is_timer)
}

fn fault(finding: &Finding) -> Option<FaultKind> {
    finding.fault.as_ref().map(|fault| fault.kind)
}

fn cost(finding: Option<&Finding>) -> u32 {
    let is_stuck = finding.is_some_and(|finding| theories(finding).any(|causes| causes == [Cause::Mistake(&STUCK)]));
    match finding.and_then(fault) {
        _ if is_stuck => COST_OF_HANG,
        Some(FaultKind::Hung) => COST_OF_HANG,
        Some(FaultKind::Crashed | FaultKind::Garbled) => COST_OF_FAULT,
        _ => 1,
    }
}

/// A high-level emulator has no 1802. It may pass over 0nnn or refuse it, but not fall over.
fn is_plain_refusal_of_machine_code(finding: &Finding) -> bool {
    let is_machine_code = theories(finding).any(|causes| causes == [Cause::Mistake(&MACHINE_CODE)]);
    is_machine_code && fault(finding).is_none_or(|kind| kind == FaultKind::Refused)
}
