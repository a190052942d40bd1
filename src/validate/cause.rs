//! The things that can explain a difference: the model's quirks, and common mistakes.

use std::str::FromStr;

use thiserror::Error;

use super::Explanation;
use super::mistakes::{MISTAKES, Mistake};
use super::view::{VF, View};
use crate::chip8::{Op, Opcode, State};
use crate::model::{Clock, Model, ParseQuirkError, Quirk, Quirks, Setting, Spec};
use crate::program::{Kind, Program};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Cause {
    Quirk(Setting),
    Mistake(&'static Mistake),
}

/// The instructions that a quirk bears on.
pub(super) fn ops_of(quirk: Quirk) -> &'static [Op] {
    use Op::*;
    match quirk {
        Quirk::VfReset => &[Or, And, Xor],
        Quirk::Shift => &[ShiftRight, ShiftLeft],
        Quirk::Memory => &[Store, Load],
        Quirk::Jump => &[JumpIndexed],
        Quirk::Edges | Quirk::WrapStart | Quirk::DisplayWait => &[Draw],
        Quirk::IndexFlag => &[AddIndex],
        Quirk::FlagOrder => &[Or, And, Xor, Add, Subtract, SubtractFrom, ShiftRight, ShiftLeft],
        Quirk::KeyWait => &[WaitForKey],
        Quirk::Stack => &[Call],
        Quirk::Font => &[Glyph],
        Quirk::Load => &[],
    }
}

impl Cause {
    /// Every cause, the likeliest first.
    pub fn all() -> impl Iterator<Item = Self> {
        // Where a quirk has two other values, the last is the commoner or the narrower.
        let others = |quirk: &Quirk| quirk.settings().skip(1).collect::<Vec<_>>().into_iter().rev();
        let settings = Quirk::ALL.iter().flat_map(others);
        settings.map(Self::Quirk).chain(MISTAKES.iter().map(Self::Mistake))
    }

    /// A quirk with a value that is not the VIP's; the usual one, if that value cannot be had.
    pub fn quirk(quirk: Quirk, value: &str) -> Self {
        let usual = || quirk.settings().last().unwrap_or(Quirks::VIP.get(quirk));
        Self::Quirk(quirk.parse_value(value).unwrap_or_else(|_| usual()))
    }

    pub fn is_quirk(self) -> bool {
        matches!(self, Self::Quirk(_))
    }

    /// Whether to allow this is to allow `other`. Any depth of stack and any address stands for all.
    pub fn covers(self, other: Self) -> bool {
        match (self, other) {
            (Self::Quirk(one), Self::Quirk(other)) if matches!(one.quirk(), Quirk::Stack | Quirk::Load) => {
                one.quirk() == other.quirk()
            }
            _ => self == other,
        }
    }

    /// Whether it can change what one instruction of this kind leaves behind.
    pub fn varies(self, op: Op) -> bool {
        match self {
            Self::Quirk(setting) => {
                let quirk = setting.quirk();
                let is_of_another_sort =
                    matches!(quirk, Quirk::DisplayWait | Quirk::KeyWait | Quirk::Stack | Quirk::Font);
                !is_of_another_sort && ops_of(quirk).contains(&op)
            }
            Self::Mistake(mistake) => mistake.make.is_some() && mistake.ops.contains(&op),
        }
    }

    /// Whether it says how an instruction is written, and so holds every time. A wrong skip only says what happened once.
    pub fn is_habit(self) -> bool {
        !matches!(self, Self::Mistake(mistake) if mistake.ops.contains(&Op::SkipIfEqual))
    }

    pub fn name(self) -> String {
        match self {
            Self::Quirk(setting) => setting.to_string(),
            Self::Mistake(mistake) => mistake.name.to_owned(),
        }
    }

    /// Its name, and what it means for an instruction.
    pub fn explain(self, op: Option<Op>) -> Explanation {
        let text = match self {
            Self::Quirk(setting) => describe(setting),
            Self::Mistake(mistake) => mistake.text.to_owned(),
        };
        let text = text.replace("{op}", op.map_or("the instruction", |op| op.form().pattern));
        Explanation { name: self.name(), text, cause: self }
    }
}

fn describe(setting: Setting) -> String {
    let value = setting.value();
    let text = match (setting.quirk(), value.as_str()) {
        (Quirk::VfReset, _) => "{op} left VF alone; the VIP resets it to 0",
        (Quirk::Shift, _) => "{op} shifted Vx; the VIP shifts Vy",
        (Quirk::Memory, "x") => "{op} added x to I; the VIP adds x+1",
        (Quirk::Memory, _) => "{op} left I alone; the VIP adds x+1",
        (Quirk::Jump, _) => "{op} added Vx; the VIP adds V0",
        (Quirk::Edges, _) => "{op} wrapped the sprite round the screen; the VIP clips it at the edge",
        (Quirk::WrapStart, _) => "{op} did not wrap an off-screen start position; the VIP takes it modulo 64 and 32",
        (Quirk::DisplayWait, _) => "Dxyn drew at once; the VIP waits for the next frame",
        (Quirk::IndexFlag, "carry") => "{op} changed VF, to whether I passed FFF; the VIP leaves VF alone",
        (Quirk::IndexFlag, _) => "{op} changed VF, to 1 as I passed FFF; the VIP leaves VF alone",
        (Quirk::FlagOrder, _) => "{op} left its result in VF; the VIP writes the flag last, so that is what stays",
        (Quirk::KeyWait, _) => "{op} ended while the key was down; the VIP waits for its release",
        (Quirk::Stack, _) => "the stack was full at {value} levels; the VIP's has no check, and room for over 20",
        (Quirk::Load, _) => "the subject started at {value}; either it loads programs there, or its log begins later",
        (Quirk::Font, _) => return setting.describe(),
    };
    text.replace("{value}", &value)
}

/// What would follow `before` if the subject had these causes, given what follows on the VIP.
pub(super) fn vary(causes: &[Cause], before: &View, opcode: Opcode, on_vip: &View) -> View {
    let (mut after, mut quirks) = (on_vip.clone(), Quirks::VIP);
    for cause in causes {
        if let Cause::Quirk(setting) = cause {
            quirks = quirks.with(*setting);
        }
    }
    if quirks != Quirks::VIP {
        run_model(quirks, before, opcode, &mut after);
    }
    for cause in causes {
        if let Cause::Mistake(Mistake { make: Some(make), .. }) = cause {
            make(before, opcode, &mut after);
        }
    }
    after
}

fn run_model(quirks: Quirks, before: &View, opcode: Opcode, after: &mut View) -> Option<()> {
    let mut spec = Spec::VIP_STRICT.with_clock(Clock::Free);
    spec.quirks = quirks.with(Quirk::DisplayWait.parse_value("off").ok()?);
    // The instruction may be anywhere but in the memory that it uses.
    let (pc, data) = (if before.i & 0x800 == 0 { 0xC00 } else { 0x400 }, before.i & 0xFFF);
    let mut model = Model::new(spec, &Program::at(Kind::Chip8, pc, &opcode.0.to_be_bytes()).ok()?).ok()?;
    (data..).zip(before.window).for_each(|(address, byte)| model.poke(address, byte));
    *model.screen_mut() = before.screen;
    let op = opcode.op()?;
    let i = if op == Op::AddIndex { before.i } else { data };
    model.set_state(&State { pc, v: before.v, i, ..State::default() });
    model.step().ok()?;

    let state = model.state();
    (after.v, after.screen) = (state.v, *model.screen());
    after.i = before.i.wrapping_add(state.i.wrapping_sub(i));
    match op {
        Op::JumpIndexed => after.pc = state.pc,
        Op::AddIndex if after.free.i => after.free.v[VF] = 0xFF,
        Op::Draw if quirks.get(Quirk::Edges) != Quirks::VIP.get(Quirk::Edges) => {
            after.spread_freedom_by_drawing(before, opcode, true);
        }
        _ => {}
    }
    Some(())
}

/// A difference to accept. It parses from the name of a cause as a report gives it, such as
/// `shift=vx`, or from a quirk's name alone, which stands for all its values.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Allowance(Vec<Cause>);

impl Allowance {
    pub(super) fn causes(&self) -> &[Cause] {
        &self.0
    }
}

/// Text that is no [`Allowance`].
#[derive(Clone, Debug, PartialEq, Eq, Error)]
#[non_exhaustive]
pub enum ParseAllowanceError {
    /// It is neither a quirk nor a mistake, or the quirk has no such value.
    #[error("{0}; the name of any cause in a report will do too")]
    Unknown(#[from] ParseQuirkError),
    /// It is what the VIP does itself.
    #[error("{0} is what the VIP does; to allow anything else, give the name alone")]
    NoDifference(Setting),
}

impl FromStr for Allowance {
    type Err = ParseAllowanceError;

    fn from_str(text: &str) -> Result<Self, ParseAllowanceError> {
        if let Some(mistake) = MISTAKES.iter().find(|mistake| mistake.name.eq_ignore_ascii_case(text)) {
            return Ok(Self(vec![Cause::Mistake(mistake)]));
        }
        if !text.contains('=') {
            return Ok(Self(text.parse::<Quirk>()?.settings().skip(1).map(Cause::Quirk).collect()));
        }
        match text.parse::<Setting>()? {
            setting if Quirks::VIP.get(setting.quirk()) == setting => Err(ParseAllowanceError::NoDifference(setting)),
            setting => Ok(Self(vec![Cause::Quirk(setting)])),
        }
    }
}
