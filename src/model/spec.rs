//! The named models.

use std::fmt;
use std::str::FromStr;

use thiserror::Error;

use super::quirks::Value::*;
use super::{Clock, Quirks, Rate, Setting};

/// What a [`Model`](super::Model) is to be: a named one, perhaps adjusted.
///
/// `FromStr` reads a name. `Display` gives the name and then, in brackets, any adjustments.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Spec {
    name: &'static str,
    description: &'static str,
    /// What its instructions do.
    pub quirks: Quirks,
    /// How long they take.
    pub clock: Clock,
    /// How fast the timers count down, unless the clock [has an interrupt](Clock::has_interrupt) to do that.
    pub timer_rate: Rate,
}

/// Also fills in whatever the other emulators' descriptions leave unsaid.
const MODERN: Quirks =
    Quirks::VIP.and(&[KeepVf, ShiftVx, IndexUnmoved, DrawAtOnce, KeyPress, Depth(16), FontAt(0x050)]);

impl Spec {
    /// The model that keeps in step with the machine, to the cycle.
    pub const VIP_STRICT: Self = Self::new(
        "vip-strict",
        "the VIP, by Schümann's cycle table with its errata corrected",
        Clock::Vip,
        Quirks::VIP,
    );

    /// Every named model.
    pub const NAMED: &[Self] = &[
        Self::VIP_STRICT,
        Self::new("schuemann", "the VIP, by Schümann's cycle table as published", Clock::Schuemann, Quirks::VIP),
        // The table's time for Dxyn has an average wait in it already.
        Self::new(
            "sommerich",
            "the VIP, by Sommerich's microseconds",
            Clock::Sommerich,
            Quirks::VIP.and(&[DrawAtOnce]),
        ),
        Self::new("modern", "the emulator that today's guides describe", Clock::Fixed(Rate(700)), MODERN),
        Self::new("cowgod", "Cowgod's definitions, as in CHIP8 for DOS", Clock::Fixed(Rate(2040)), MODERN),
        Self::new(
            "mikolay",
            "Mikolay's shifts, loads and stores, as in CHIP8 for DOS with -M",
            Clock::Fixed(Rate(2040)),
            MODERN.and(&[ShiftVy, IndexPastLast]),
        ),
        Self::new(
            "tortilla8",
            "the Python emulator Tortilla8",
            Clock::Fixed(Rate(700)),
            MODERN.and(&[Wrap, IndexSetsOnly, Depth(12)]),
        ),
        Self::new(
            "chip48",
            "CHIP-48, for the HP 48 calculator",
            Clock::Fixed(Rate(30 * Rate::FRAME.0)),
            MODERN.and(&[IndexOnLast, JumpVx]),
        ),
    ];

    const fn new(name: &'static str, description: &'static str, clock: Clock, quirks: Quirks) -> Self {
        Self { name, description, quirks, clock, timer_rate: Rate::FRAME }
    }

    /// The name of the model that it began as.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// What that model stands for, in a few words.
    pub fn description(&self) -> &'static str {
        self.description
    }

    /// The same, with one quirk changed.
    #[must_use]
    pub fn with(self, setting: Setting) -> Self {
        Self { quirks: self.quirks.with(setting), ..self }
    }

    /// The same, with another clock.
    #[must_use]
    pub fn with_clock(self, clock: Clock) -> Self {
        Self { clock, ..self }
    }
}

impl fmt::Display for Spec {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let named = self.name.parse().unwrap_or(*self);
        let changes: Vec<String> = (self.quirks.differences(named.quirks).map(|setting| setting.to_string()))
            .chain((self.clock != named.clock).then(|| format!("rate {}", self.clock)))
            .chain((self.timer_rate != named.timer_rate).then(|| format!("timers {}", self.timer_rate)))
            .collect();
        if changes.is_empty() { f.pad(self.name) } else { f.pad(&format!("{} ({})", self.name, changes.join(", "))) }
    }
}

/// Text that names no model.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Error)]
#[error("the models are {}", Spec::NAMED.iter().map(Spec::name).collect::<Vec<_>>().join(", "))]
#[non_exhaustive]
pub struct ParseSpecError;

impl FromStr for Spec {
    type Err = ParseSpecError;

    fn from_str(text: &str) -> Result<Self, ParseSpecError> {
        let plain = |name: &str| name.to_lowercase().replace('ü', "ue").replace(['-', '_'], "");
        Self::NAMED.iter().copied().find(|spec| plain(spec.name) == plain(text)).ok_or(ParseSpecError)
    }
}
