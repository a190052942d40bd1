//! What a comparison found. `Display` gives the text of `vip diff`, and `Serialize` its JSON.

use std::fmt;

use serde::ser::SerializeStruct;
use serde::{Serialize, Serializer};

use super::cause::Cause;
use super::{Fault, Screen};
use crate::chip8::{Dialect, Op, Opcode};

/// The outcome of comparing a subject with the VIP on one program.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// The name of the firmware that the VIP ran.
    pub firmware: String,
    /// The fields that were compared, such as `pc`, `v0` and `screen`.
    pub compared: Vec<String>,
    /// How many instructions agreed.
    pub instructions: u64,
    /// What else the reader should know, a sentence each.
    pub notes: Vec<String>,
    /// The first divergence, if there is one.
    pub finding: Option<Finding>,
    /// The allowed causes that made a difference.
    #[serde(skip)]
    pub(super) used: Vec<Cause>,
}

/// Where a subject departs from the VIP, and why.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Finding {
    /// The instruction after which they differ. There is none if they differ before the first, or
    /// only in the look at the whole screen and memory that ends a run.
    pub instruction: Option<Instruction>,
    /// The line of the log that shows the difference.
    pub line: Option<u64>,
    /// The few instructions before it, oldest first.
    pub before: Vec<Instruction>,
    /// The values that differ.
    pub differences: Vec<Difference>,
    /// Both screens, if they differ.
    pub screens: Option<Screens>,
    /// How the subject failed, if it gave no answer.
    pub fault: Option<Fault>,
    /// What explains it: nothing known, one cause, or two together.
    pub causes: Vec<Explanation>,
    /// The earlier instruction in which the cause last acted, if its effect was hidden until now.
    pub origin: Option<Instruction>,
    /// Other causes that would give the same result.
    pub alternatives: Vec<Explanation>,
    /// How many more there were, before other programs spoke against them.
    #[serde(skip)]
    pub(super) ruled_out: usize,
}

impl Finding {
    pub(super) fn rule_out(&mut self, cause: Cause) {
        self.ruled_out += 1;
        self.alternatives.retain(|it| it.cause != cause);
        if matches!(&self.causes[..], [only] if only.cause == cause) {
            self.causes = self.alternatives.drain(..self.alternatives.len().min(1)).collect();
        }
    }
}

/// One instruction of a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Instruction {
    /// Its place in the run, from 1.
    pub number: u64,
    /// Where it is.
    pub address: u16,
    /// What it is.
    pub opcode: Opcode,
    dialect: Dialect,
}

impl Instruction {
    pub(super) fn new(number: u64, address: u16, opcode: Opcode, dialect: Dialect) -> Self {
        Self { number, address, opcode, dialect }
    }

    /// Which instruction it is, if it is defined.
    #[inline]
    pub fn op(self) -> Option<Op> {
        self.opcode.op_in(self.dialect)
    }

    fn disassembly(self) -> String {
        self.opcode.disassemble(self.dialect)
    }
}

impl fmt::Display for Instruction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:04X} at {:04X} ({})", self.opcode, self.address, self.disassembly())
    }
}

impl Serialize for Instruction {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut object = serializer.serialize_struct("Instruction", 4)?;
        object.serialize_field("number", &self.number)?;
        object.serialize_field("pc", &self.address)?;
        object.serialize_field("op", &self.opcode.0)?;
        object.serialize_field("disassembly", &self.disassembly())?;
        object.end()
    }
}

/// One value that differs.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Difference {
    /// A field, or a byte of memory as `[0300]`.
    pub field: String,
    /// What the VIP has, for people to read.
    pub expected: String,
    /// What the subject has.
    pub actual: String,
}

impl Difference {
    pub(super) fn new(field: impl fmt::Display, expected: String, actual: String) -> Self {
        Self { field: field.to_string(), expected, actual }
    }
}

/// A named cause.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Explanation {
    /// As an [`Allowance`](super::Allowance) spells it: a quirk's `NAME=VALUE`, or the name of a mistake.
    pub name: String,
    /// What the subject did, and what the VIP does.
    pub text: String,
    #[serde(skip)]
    pub(super) cause: Cause,
}

impl fmt::Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} [{}]", self.text, self.name)
    }
}

/// Two screens that differ. In JSON each is 32 strings of `.` and `#`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Screens {
    /// The VIP's.
    #[serde(serialize_with = "serialize_screen")]
    pub expected: Screen,
    /// The subject's.
    #[serde(serialize_with = "serialize_screen")]
    pub actual: Screen,
}

fn pixels(row: u64) -> String {
    format!("{row:064b}").replace('0', ".").replace('1', "#")
}

fn serialize_screen<S: Serializer>(screen: &Screen, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(screen.map(pixels))
}

impl fmt::Display for Screens {
    /// The rows that differ, and their neighbours, side by side.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let differs = |y: usize| self.expected.get(y) != self.actual.get(y);
        writeln!(f, "   row {:64}  subject", "VIP")?;
        for y in (0..32_usize).filter(|&y| (y.saturating_sub(1)..=y + 1).any(differs)) {
            let mark = if differs(y) { '>' } else { ' ' };
            writeln!(f, "  {mark} {y:2} {}  {}", pixels(self.expected[y]), pixels(self.actual[y]))?;
        }
        Ok(())
    }
}

/// Field names in a line, with all sixteen V as one.
pub(super) fn list_fields(names: &[String]) -> String {
    let all_v: Vec<String> = (0..16).map(|x| format!("v{x:x}")).collect();
    names.join(", ").replace(&all_v.join(", "), "v0-vf")
}

impl Finding {
    /// What is wrong, in one line.
    pub fn summary(&self) -> String {
        let causes = self.causes.iter().map(Explanation::to_string);
        let parts: Vec<String> = causes.chain(self.fault.iter().map(Fault::to_string)).collect();
        let value = |it: &Difference| format!("{} is {}, and on the VIP {}", it.field, it.actual, it.expected);
        if parts.is_empty() {
            self.differences.iter().take(3).map(value).collect::<Vec<_>>().join("; ")
        } else {
            parts.join("; ")
        }
    }

    fn write_heading(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.instruction {
            Some(instruction) => write!(f, "First divergence: instruction {}, {instruction}", instruction.number)?,
            None if self.differences.is_empty() && self.fault.is_none() => write!(f, "Seen over the whole program")?,
            None if self.before.is_empty() => write!(f, "First divergence: before the first instruction")?,
            None => {
                write!(f, "First divergence: by the end of the run, in an instruction that should not have caused it")?
            }
        }
        self.line.map_or(Ok(()), |line| write!(f, ", seen on line {line}"))?;
        writeln!(f)
    }

    fn write_causes(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(fault) = &self.fault {
            writeln!(f, "Fault: {fault}")?;
        } else if self.causes.is_empty() {
            writeln!(f, "Cause: no known quirk or common mistake explains it.")?;
        }
        self.causes.iter().try_for_each(|cause| writeln!(f, "Cause: {cause}"))?;
        if let Some(origin) = self.origin {
            writeln!(f, "       It acted unseen, last in instruction {}, {origin}.", origin.number)?;
        }
        self.alternatives.iter().try_for_each(|cause| writeln!(f, "   Or: {cause}"))
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write_heading(f)?;
        if self.instruction.is_some() || !self.before.is_empty() {
            writeln!(f)?;
        }
        let listing = self.before.iter().map(|it| (' ', it)).chain(self.instruction.iter().map(|it| ('>', it)));
        for (mark, it) in listing {
            writeln!(f, "  {mark} {:04X}  {:04X}  {}", it.address, it.opcode, it.disassembly())?;
        }
        if !self.differences.is_empty() {
            let width = self.differences.iter().map(|it| it.expected.len()).fold(6, usize::max);
            writeln!(f, "\n    {:8}{:width$}  subject", "", "VIP")?;
            for Difference { field, expected, actual } in &self.differences {
                writeln!(f, "    {field:8}{expected:width$}  {actual}")?;
            }
        }
        self.screens.iter().try_for_each(|screens| write!(f, "\n{screens}"))?;
        writeln!(f)?;
        self.write_causes(f)
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let compared = if self.compared.is_empty() { "nothing".to_owned() } else { list_fields(&self.compared) };
        writeln!(f, "Compared {compared} with a VIP on firmware {}.", self.firmware)?;
        self.notes.iter().try_for_each(|note| writeln!(f, "{note}"))?;
        match &self.finding {
            Some(finding) => write!(f, "\n{finding}"),
            None => writeln!(
                f,
                "No difference in {} instruction{}.",
                self.instructions,
                if self.instructions == 1 { "" } else { "s" }
            ),
        }
    }
}
