//! What `conform` found. `Serialize` gives its JSON.

use serde::{Serialize, Serializer};

use super::bench::Results;
use super::case::Case;
use super::{Suite, habits};
use crate::chip8::{Op, Opcode};
use crate::model::{Clock, Quirk, Quirks, Setting, Spec};
use crate::validate::cause::{Cause, ops_of};
use crate::validate::mistakes::{BAD_GLYPHS, NOT_RANDOM, TIMER_STOPPED, TIMING};
use crate::validate::{FaultKind, Finding, ModelSubject, Options};

/// How a subject compares with the VIP. It conforms if there are no [`failures`](Self::failures).
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Scorecard {
    /// The name of the firmware that the VIP ran.
    pub firmware: String,
    /// Whether cycles and timers could fail.
    pub strict: bool,
    /// Where the random programs came from.
    pub seed: u64,
    /// The fields that were compared.
    pub compared: Vec<String>,
    /// A score for each opcode; none if the subject could not run the simplest program.
    pub opcodes: Vec<OpcodeScore>,
    /// How the subject has each quirk.
    pub quirks: Vec<QuirkScore>,
    /// A score for each opcode's cycles; none if the subject does not show them.
    pub timing: Vec<TimingScore>,
    /// The random programs that were run.
    pub programs: usize,
    /// Those that failed, even with the probes' findings allowed.
    pub programs_failed: usize,
    /// The named model with the fewest other quirks.
    pub nearest_model: Option<&'static str>,
    /// The `NAME=VALUE` settings that would make that model like the subject.
    pub nearest_model_quirks: Vec<String>,
    /// One for each distinct fault.
    pub failures: Vec<Failure>,
}

/// How one opcode's probes came out.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct OpcodeScore {
    /// Its pattern, such as `8xy4`.
    pub opcode: &'static str,
    /// The probes on which the subject agreed.
    pub passed: usize,
    /// Those on which it did not.
    pub failed: usize,
    /// Those that another opcode's fault spoilt or that a hang cut off, and 0nnn's if the subject has no 1802.
    pub skipped: usize,
}

/// How the subject has one quirk.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct QuirkScore {
    /// Its name.
    pub quirk: &'static str,
    /// The VIP's value.
    pub expected: String,
    /// The subject's, if it could be told.
    pub actual: Option<String>,
    /// Whether another value than the VIP's is accepted.
    pub allowed: bool,
}

/// How long one opcode took.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct TimingScore {
    /// Its pattern.
    pub opcode: &'static str,
    /// How often it was timed.
    pub measured: usize,
    /// How often the subject's cycles differed.
    pub wrong: usize,
    /// The VIP's cycles, with any interrupt, the first time that they differed; else the first time.
    pub expected: u64,
    /// The subject's cycles that time.
    pub actual: u64,
}

/// A fault, and a small program that shows it.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Failure {
    /// A name that no other failure has, fit for a file: the opcode's pattern and the cause.
    pub name: String,
    /// The pattern of the opcode at fault, if one is.
    pub opcode: Option<&'static str>,
    /// The program, to load at 0200. In JSON it is hex.
    #[serde(serialize_with = "serialize_hex")]
    pub program: Vec<u8>,
    /// Its instructions, disassembled. The rest of it is data.
    pub listing: Vec<String>,
    /// The options that `vip diff` needs to show it again.
    pub options: Vec<String>,
    /// What happened.
    pub finding: Finding,
    #[serde(skip)]
    pub(super) op: Option<Op>,
}

fn serialize_hex<S: Serializer>(bytes: &[u8], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(&bytes.iter().map(|byte| format!("{byte:02X}")).collect::<String>())
}

impl Failure {
    pub(super) fn new(op: Option<Op>, case: &Case, allowed: &[Cause], is_strict: bool, finding: Finding) -> Self {
        let opcode = op.map(|op| op.form().pattern);
        let what = match (finding.causes.last(), &finding.fault) {
            (Some(cause), _) => cause.name.replace('=', "-"),
            (None, Some(fault)) => format!("{:?}", fault.kind).to_lowercase(),
            (None, None) => "wrong".to_owned(),
        };
        let keys = case.keys.iter().map(|it| ["--key".to_owned(), format!("{}:{}:{}", it.key, it.from, it.to)]);
        let allowed = allowed.iter().map(|cause| ["--allow".to_owned(), cause.name()]);
        let line = |(address, opcode): (u16, Opcode)| format!("{address:04X}  {opcode:04X}  {opcode}");
        Self {
            name: format!("{}-{what}", opcode.unwrap_or("run")),
            opcode,
            program: case.bytes(),
            listing: (0x200..).step_by(2).zip(case.opcodes()).map(line).collect(),
            options: keys.chain(allowed).flatten().chain(is_strict.then(|| "--strict".to_owned())).collect(),
            finding,
            op,
        }
    }

    fn causes(&self) -> impl Iterator<Item = Cause> {
        self.finding.causes.iter().map(|it| it.cause)
    }

    /// Whether it leaves the opcode's result unknown, so that nothing more can be learnt from that opcode.
    pub(super) fn is_obscure(&self) -> bool {
        let is_harmless = |cause: Cause| match cause {
            Cause::Quirk(_) => true,
            Cause::Mistake(it) => {
                it.make.is_some() || [&TIMING, &TIMER_STOPPED, &NOT_RANDOM, &BAD_GLYPHS].contains(&it)
            }
        };
        self.causes().next().is_none() || !self.causes().all(is_harmless)
    }
}

impl Scorecard {
    pub(super) fn new(firmware: String, suite: &Suite) -> Self {
        Self {
            firmware,
            strict: suite.options.is_strict,
            seed: suite.seed,
            compared: Vec::new(),
            opcodes: Vec::new(),
            quirks: Vec::new(),
            timing: Vec::new(),
            programs: 0,
            programs_failed: 0,
            nearest_model: None,
            nearest_model_quirks: Vec::new(),
            failures: Vec::new(),
        }
    }

    pub(super) fn add(&mut self, failure: Failure) {
        let is_known =
            |cause: Cause| self.failures.iter().any(|it| it.op == failure.op && it.causes().any(|it| it == cause));
        let is_old = failure.causes().count() > 0 && failure.causes().all(is_known)
            || failure.finding.alternatives.iter().any(|it| is_known(it.cause));
        if !is_old && self.failures.iter().all(|other| other.name != failure.name) {
            self.failures.push(failure);
        }
    }

    /// Takes in some results, and gives the allowed causes that made a difference to them.
    pub(super) fn take(&mut self, results: Results) -> Vec<Cause> {
        results.failures.into_iter().for_each(|failure| self.add(failure));
        if results.compared.len() > self.compared.len() {
            self.compared = results.compared;
        }
        results.used
    }

    pub(super) fn has_hang(&self) -> bool {
        self.failures.iter().filter_map(|it| it.finding.fault.as_ref()).any(|fault| fault.kind == FaultKind::Hung)
    }

    /// Works out the quirks and the nearest model. `seen` has what was seen and is no failure.
    pub(super) fn conclude(&mut self, seen: &[Cause], options: &Options, pace: &[u64]) {
        let found: Vec<Option<Setting>> = Quirk::ALL.iter().map(|&quirk| self.setting_of(quirk, seen)).collect();
        let score = |(&quirk, &setting): (&Quirk, &Option<Setting>)| QuirkScore {
            quirk: quirk.name(),
            expected: Quirks::VIP.get(quirk).value(),
            actual: setting.map(Setting::value),
            allowed: quirk == Quirk::Font || setting.is_some_and(|setting| options.allows(Cause::Quirk(setting))),
        };
        self.quirks = Quirk::ALL.iter().zip(&found).map(score).collect();

        let others = |spec: &Spec| -> Vec<Setting> {
            // Sommerich's time for Dxyn has the wait in it, so from outside that model does wait.
            let waits = Quirks::VIP.get(Quirk::DisplayWait);
            let quirks = if spec.clock == Clock::Sommerich { spec.quirks.with(waits) } else { spec.quirks };
            found.iter().flatten().copied().filter(|&setting| quirks.get(setting.quirk()) != setting).collect()
        };
        let distance = |spec: &&Spec| {
            let its_pace = if pace.is_empty() { Vec::new() } else { habits::pace(&mut ModelSubject::new(**spec, 0)) };
            let (minor, major): (Vec<Setting>, _) =
                others(spec).into_iter().partition(|it| matches!(it.quirk(), Quirk::Font | Quirk::Stack));
            (major.len(), pace.iter().zip(its_pace).filter(|(ours, its)| *ours != its).count(), minor.len())
        };
        if let Some(nearest) = Spec::NAMED.iter().min_by_key(distance) {
            self.nearest_model = Some(nearest.name());
            self.nearest_model_quirks = others(nearest).iter().map(Setting::to_string).collect();
        }
    }

    fn setting_of(&self, quirk: Quirk, seen: &[Cause]) -> Option<Setting> {
        let setting = |cause: Cause| match cause {
            Cause::Quirk(setting) => (setting.quirk() == quirk).then_some(setting),
            // That is one way to write the flag first.
            Cause::Mistake(it) => quirk.parse_value("first").ok().filter(|_| it.name == "flag-before-operands"),
        };
        let is_obscured =
            self.failures.iter().any(|it| it.is_obscure() && it.op.is_some_and(|op| ops_of(quirk).contains(&op)));
        let is_probed = !matches!(quirk, Quirk::DisplayWait | Quirk::Font) && !is_obscured;
        let failed = self.failures.iter().flat_map(Failure::causes).find_map(setting);
        // Two values may agree in a corner, where the wrong one is then seen too.
        let times = |&it: &Setting| seen.iter().filter(|&&cause| setting(cause) == Some(it)).count();
        failed
            .or_else(|| seen.iter().copied().filter_map(setting).max_by_key(times))
            .or(is_probed.then(|| Quirks::VIP.get(quirk)))
    }
}
