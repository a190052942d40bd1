//! The points on which CHIP-8 interpreters differ, each a named switch.

use std::fmt;
use std::str::FromStr;

use thiserror::Error;

use crate::text::parse_hex;

/// More calls than 4K of memory could hold. It bounds even an unlimited stack.
const DEEPEST_STACK: u16 = 2048;
/// The last address at which all sixteen glyphs fit.
const LAST_FONT: u16 = 0x1000 - 80;

/// A point on which interpreters differ. `Display` and `FromStr` use its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Quirk {
    /// Whether 8xy1, 8xy2 and 8xy3 clear VF.
    VfReset,
    /// The register that 8xy6 and 8xyE shift.
    Shift,
    /// What Fx55 and Fx65 add to I.
    Memory,
    /// The register that Bnnn adds.
    Jump,
    /// What becomes of a sprite at the screen's edge.
    Edges,
    /// Whether Dxyn wraps a position that is off the screen.
    WrapStart,
    /// Whether Dxyn waits for the next frame.
    DisplayWait,
    /// What Fx1E does to VF.
    IndexFlag,
    /// Whether 8xyn writes VF before or after its result.
    FlagOrder,
    /// What ends Fx0A.
    KeyWait,
    /// How deep calls may nest.
    Stack,
    /// The glyphs, and where they are.
    Font,
    /// Where the program loads and starts.
    Load,
}

impl Quirk {
    /// Every quirk.
    pub const ALL: &[Self] = &[
        Self::VfReset,
        Self::Shift,
        Self::Memory,
        Self::Jump,
        Self::Edges,
        Self::WrapStart,
        Self::DisplayWait,
        Self::IndexFlag,
        Self::FlagOrder,
        Self::KeyWait,
        Self::Stack,
        Self::Font,
        Self::Load,
    ];

    /// As it is typed.
    pub fn name(self) -> &'static str {
        match self {
            Self::VfReset => "vf-reset",
            Self::Shift => "shift",
            Self::Memory => "memory",
            Self::Jump => "jump",
            Self::Edges => "edges",
            Self::WrapStart => "wrap-start",
            Self::DisplayWait => "display-wait",
            Self::IndexFlag => "index-flag",
            Self::FlagOrder => "flag-order",
            Self::KeyWait => "key-wait",
            Self::Stack => "stack",
            Self::Font => "font",
            Self::Load => "load",
        }
    }

    /// Its settings, the VIP's first. Where it takes any number, these are the usual ones.
    pub fn settings(self) -> impl Iterator<Item = Setting> {
        Value::USUAL.into_iter().filter(move |value| value.quirk() == self).map(Setting)
    }

    /// The setting that is typed after `NAME=`.
    pub(crate) fn parse_value(self, text: &str) -> Result<Setting, ParseQuirkError> {
        let text = text.trim().to_ascii_lowercase();
        let word = match text.as_str() {
            "true" | "yes" => "on",
            "false" | "no" => "off",
            word => word,
        };
        let named = self.settings().find(|setting| setting.value() == word);
        named.or_else(|| self.parse_number(word).map(Setting)).ok_or(ParseQuirkError::Value(self))
    }

    fn parse_number(self, text: &str) -> Option<Value> {
        match self {
            Self::Stack => text.parse().ok().filter(|depth| (1..=DEEPEST_STACK).contains(depth)).map(Value::Depth),
            Self::Font => parse_hex(text).filter(|&address| address <= LAST_FONT).map(Value::FontAt),
            Self::Load => parse_hex(text).filter(|&address| address < 0xFFF).map(Value::LoadAt),
            _ => None,
        }
    }

    /// What may be typed after `NAME=`, in words.
    pub fn expected(self) -> String {
        match self {
            Self::Stack => format!("unlimited, or a depth from 1 to {DEEPEST_STACK}"),
            Self::Font => format!("vip, or a hex address up to {LAST_FONT:X}"),
            Self::Load => "a hex address up to FFE".to_owned(),
            _ => self.settings().map(Setting::value).collect::<Vec<_>>().join(" or "),
        }
    }
}

impl fmt::Display for Quirk {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Quirk {
    type Err = ParseQuirkError;

    fn from_str(text: &str) -> Result<Self, ParseQuirkError> {
        let name = text.trim().to_ascii_lowercase().replace('_', "-");
        Self::ALL.iter().copied().find(|quirk| quirk.name() == name).ok_or(ParseQuirkError::Name)
    }
}

/// Text that is no [`Quirk`] or no [`Setting`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Error)]
#[non_exhaustive]
pub enum ParseQuirkError {
    /// No quirk has the name.
    #[error("the quirks are {}", Quirk::ALL.iter().map(|quirk| quirk.name()).collect::<Vec<_>>().join(", "))]
    Name,
    /// The value is missing, or is not one of this quirk's.
    #[error("expected {}=VALUE, where VALUE is {}", .0, .0.expected())]
    Value(Quirk),
}

/// Every value of every quirk.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Value {
    ResetVf,
    KeepVf,
    ShiftVy,
    ShiftVx,
    IndexPastLast,
    IndexOnLast,
    IndexUnmoved,
    JumpV0,
    JumpVx,
    Clip,
    Wrap,
    WrapStart,
    KeepStart,
    WaitForDisplay,
    DrawAtOnce,
    NoIndexFlag,
    IndexCarry,
    IndexSetsOnly,
    FlagLast,
    FlagFirst,
    KeyRelease,
    KeyPress,
    AnyDepth,
    Depth(u16),
    VipFont,
    FontAt(u16),
    LoadAt(u16),
}

impl Value {
    #[rustfmt::skip]
    const USUAL: [Self; 30] = [
        Self::ResetVf, Self::KeepVf,
        Self::ShiftVy, Self::ShiftVx,
        Self::IndexPastLast, Self::IndexOnLast, Self::IndexUnmoved,
        Self::JumpV0, Self::JumpVx,
        Self::Clip, Self::Wrap,
        Self::WrapStart, Self::KeepStart,
        Self::WaitForDisplay, Self::DrawAtOnce,
        Self::NoIndexFlag, Self::IndexCarry, Self::IndexSetsOnly,
        Self::FlagLast, Self::FlagFirst,
        Self::KeyRelease, Self::KeyPress,
        Self::AnyDepth, Self::Depth(16), Self::Depth(12),
        Self::VipFont, Self::FontAt(0x050), Self::FontAt(0x000),
        Self::LoadAt(0x200), Self::LoadAt(0x600),
    ];

    /// Its quirk, its name and its meaning. `#` stands for its number.
    #[inline]
    const fn row(self) -> (Quirk, &'static str, &'static str) {
        match self {
            Self::ResetVf => (Quirk::VfReset, "on", "8xy1, 8xy2 and 8xy3 clear VF"),
            Self::KeepVf => (Quirk::VfReset, "off", "8xy1, 8xy2 and 8xy3 leave VF alone"),
            Self::ShiftVy => (Quirk::Shift, "vy", "8xy6 and 8xyE shift Vy into Vx"),
            Self::ShiftVx => (Quirk::Shift, "vx", "8xy6 and 8xyE shift Vx and ignore Vy"),
            Self::IndexPastLast => (Quirk::Memory, "x+1", "Fx55 and Fx65 add x+1 to I"),
            Self::IndexOnLast => (Quirk::Memory, "x", "Fx55 and Fx65 add x to I"),
            Self::IndexUnmoved => (Quirk::Memory, "unchanged", "Fx55 and Fx65 leave I alone"),
            Self::JumpV0 => (Quirk::Jump, "v0", "Bnnn jumps to nnn + V0"),
            Self::JumpVx => (Quirk::Jump, "vx", "Bxnn jumps to xnn + Vx"),
            Self::Clip => (Quirk::Edges, "clip", "Dxyn clips a sprite at the edges"),
            Self::Wrap => (Quirk::Edges, "wrap", "Dxyn wraps a sprite round the edges"),
            Self::WrapStart => (Quirk::WrapStart, "on", "Dxyn wraps a start position that is off the screen"),
            Self::KeepStart => (Quirk::WrapStart, "off", "Dxyn does not wrap a start position that is off the screen"),
            Self::WaitForDisplay => (Quirk::DisplayWait, "on", "Dxyn waits for the next frame"),
            Self::DrawAtOnce => (Quirk::DisplayWait, "off", "Dxyn draws at once"),
            Self::NoIndexFlag => (Quirk::IndexFlag, "untouched", "Fx1E leaves VF alone"),
            Self::IndexCarry => (Quirk::IndexFlag, "carry", "Fx1E sets VF if I passes FFF, and else clears it"),
            Self::IndexSetsOnly => (Quirk::IndexFlag, "set-only", "Fx1E sets VF if I passes FFF, and never clears it"),
            Self::FlagLast => (Quirk::FlagOrder, "last", "8xyn writes VF last, so 8Fyn leaves the flag"),
            Self::FlagFirst => (Quirk::FlagOrder, "first", "8xyn writes VF first, so 8Fyn leaves the result"),
            Self::KeyRelease => (Quirk::KeyWait, "release", "Fx0A ends when the key is released"),
            Self::KeyPress => (Quirk::KeyWait, "press", "Fx0A ends as soon as a key is down"),
            Self::AnyDepth => (Quirk::Stack, "unlimited", "calls nest with no check"),
            Self::Depth(_) => (Quirk::Stack, "#", "calls nest # deep"),
            Self::VipFont => (Quirk::Font, "vip", "Fx29 points at the VIP's glyphs, in ROM from 8110"),
            Self::FontAt(_) => (Quirk::Font, "#", "Fx29 points at the common glyphs, in RAM from #"),
            Self::LoadAt(_) => (Quirk::Load, "#", "the program loads and starts at #"),
        }
    }

    #[inline]
    const fn quirk(self) -> Quirk {
        self.row().0
    }

    fn fill(self, text: &str) -> String {
        match self {
            Self::Depth(depth) => text.replace('#', &depth.to_string()),
            Self::FontAt(address) | Self::LoadAt(address) => text.replace('#', &format!("{address:03X}")),
            _ => text.to_owned(),
        }
    }
}

/// A quirk with one of its values. `Display` and `FromStr` use `NAME=VALUE`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Setting(Value);

impl Setting {
    /// The quirk that it sets.
    pub fn quirk(self) -> Quirk {
        self.0.quirk()
    }

    /// The value, as it is typed.
    pub fn value(self) -> String {
        self.0.fill(self.0.row().1)
    }

    /// What an interpreter with this setting does, as a clause: `8xy6 and 8xyE shift Vy into Vx`.
    pub fn describe(self) -> String {
        self.0.fill(self.0.row().2)
    }
}

impl fmt::Display for Setting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{}={}", self.quirk(), self.value()))
    }
}

impl FromStr for Setting {
    type Err = ParseQuirkError;

    fn from_str(text: &str) -> Result<Self, ParseQuirkError> {
        let (name, value) = text.split_once('=').unwrap_or((text, ""));
        name.parse::<Quirk>()?.parse_value(value)
    }
}

/// A setting for every quirk.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Quirks([Value; Quirk::ALL.len()]);

impl Quirks {
    /// What the VIP's interpreter does.
    pub const VIP: Self = Self([
        Value::ResetVf,
        Value::ShiftVy,
        Value::IndexPastLast,
        Value::JumpV0,
        Value::Clip,
        Value::WrapStart,
        Value::WaitForDisplay,
        Value::NoIndexFlag,
        Value::FlagLast,
        Value::KeyRelease,
        Value::AnyDepth,
        Value::VipFont,
        Value::LoadAt(0x200),
    ]);

    /// How a quirk is set.
    pub fn get(&self, quirk: Quirk) -> Setting {
        Setting(self.0[quirk as usize])
    }

    /// The same, with one quirk changed.
    #[must_use]
    pub const fn with(self, setting: Setting) -> Self {
        self.and(&[setting.0])
    }

    /// Every setting, in the order of [`Quirk::ALL`].
    pub fn iter(&self) -> impl Iterator<Item = Setting> + use<> {
        self.0.into_iter().map(Setting)
    }

    /// The settings that `other` does not share.
    pub fn differences(&self, other: Self) -> impl Iterator<Item = Setting> + use<> {
        self.iter().filter(move |setting| !other.has(setting.0))
    }

    pub(super) const fn and(mut self, mut values: &[Value]) -> Self {
        while let [value, rest @ ..] = values {
            self.0[value.quirk() as usize] = *value;
            values = rest;
        }
        self
    }

    #[inline]
    pub(super) fn has(&self, value: Value) -> bool {
        self.0[value.quirk() as usize] == value
    }

    pub(super) fn stack_depth(&self) -> u16 {
        if let Value::Depth(depth) = self.0[Quirk::Stack as usize] { depth } else { DEEPEST_STACK }
    }

    /// Where the common font is in RAM, unless the font is the VIP's.
    pub(super) fn font_address(&self) -> Option<u16> {
        if let Value::FontAt(address) = self.0[Quirk::Font as usize] { Some(address) } else { None }
    }

    pub(super) fn load_address(&self) -> u16 {
        if let Value::LoadAt(address) = self.0[Quirk::Load as usize] { address } else { 0x200 }
    }
}
