//! What is done to a machine from outside, and when.

use std::str::FromStr;

use thiserror::Error;

use crate::machine::{Cycles, Key, Keys, Machine, Pad, Stop};

/// One thing done to a machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Action {
    /// A key goes down.
    Down(Pad, Key),
    /// A key comes up.
    Up(Pad, Key),
    /// RUN is flipped down and up.
    Reset,
    /// The byte at an address is replaced.
    Poke(u16, u8),
}

/// What a [`Script`] can be played on: the machine, or a model of it.
pub trait Target {
    /// The present moment.
    fn cycle(&self) -> Cycles;

    /// Does one thing, now.
    fn apply(&mut self, action: Action);
}

impl Target for Machine {
    #[inline]
    fn cycle(&self) -> Cycles {
        self.cycle()
    }

    fn apply(&mut self, action: Action) {
        match action {
            Action::Down(pad, key) => self.set_keys(pad, self.keys(pad).with(key, true)),
            Action::Up(pad, key) => self.set_keys(pad, self.keys(pad).with(key, false)),
            Action::Reset => self.reset(),
            Action::Poke(address, byte) => _ = self.poke(address, byte),
        }
    }
}

/// A key that is down from the start of one frame until the start of another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Press {
    /// The pad that it is on.
    pub pad: Pad,
    /// The key.
    pub key: Key,
    /// The first frame in which it is down.
    pub from: u64,
    /// The first frame in which it is up again.
    pub to: u64,
}

/// Text that is not a [`Press`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Error)]
#[non_exhaustive]
pub enum ParsePressError {
    /// It does not have the form.
    #[error("expected K:FROM:TO, a hex key and two frame numbers, such as 5:60:70 (2/5:60:70 for the second pad)")]
    Form,
    /// It ends before it starts.
    #[error("the key would never be down: TO must be a later frame than FROM")]
    Backwards,
}

/// Reads a key as presses and replays spell it: a hex digit, after `2/` for the second pad.
pub fn parse_key(text: &str) -> Option<(Pad, Key)> {
    let (pad, key) = text.strip_prefix("2/").map_or((Pad::Main, text), |key| (Pad::Second, key));
    crate::text::parse_hex::<u8>(key).filter(|&key| key < 16).map(|key| (pad, Key::new(key)))
}

impl FromStr for Press {
    type Err = ParsePressError;

    /// Reads `K:FROM:TO`.
    fn from_str(text: &str) -> Result<Self, ParsePressError> {
        let [key, from, to] = text.split(':').collect::<Vec<_>>()[..] else { return Err(ParsePressError::Form) };
        match (parse_key(key), from.parse(), to.parse()) {
            (Some((pad, key)), Ok(from), Ok(to)) if from < to => Ok(Self { pad, key, from, to }),
            (Some(_), Ok(_), Ok(_)) => Err(ParsePressError::Backwards),
            _ => Err(ParsePressError::Form),
        }
    }
}

/// Actions at exact moments.
///
/// A script keeps no place of its own: what is due follows from the target's clock. So a machine
/// can be taken back to an earlier state, and the same things happen to it again.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Script {
    events: Vec<(Cycles, Action)>,
}

impl Script {
    /// Adds an action, to be done just before the cycle `at` and after any others due then.
    pub fn add(&mut self, at: Cycles, action: Action) {
        self.events.insert(self.events.partition_point(|&(due, _)| due <= at), (at, action));
    }

    /// Adds key presses. Those of one key that overlap or touch become one.
    pub fn press(&mut self, presses: impl IntoIterator<Item = Press>) {
        let mut presses: Vec<Press> = presses.into_iter().filter(|press| press.from < press.to).collect();
        presses.sort_by_key(|press| (press.pad, press.key, press.from));
        presses.dedup_by(|next, press| {
            let joins = (next.pad, next.key) == (press.pad, press.key) && next.from <= press.to;
            if joins {
                press.to = press.to.max(next.to);
            }
            joins
        });
        for Press { pad, key, from, to } in presses {
            self.events.push((Cycles::from_frames(from), Action::Down(pad, key)));
            self.events.push((Cycles::from_frames(to), Action::Up(pad, key)));
        }
        self.events.sort_by_key(|&(at, _)| at);
    }

    /// Adds what it takes to get from the keys `held` to the keys `wanted`.
    pub fn change_keys(&mut self, at: Cycles, pad: Pad, held: Keys, wanted: Keys) {
        for key in Keys(held.0 ^ wanted.0).iter() {
            self.add(at, if wanted.contains(key) { Action::Down(pad, key) } else { Action::Up(pad, key) });
        }
    }

    /// The keys that the script holds down during the cycle `at`.
    pub fn keys_at(&self, at: Cycles, pad: Pad) -> Keys {
        self.events.iter().take_while(|&&(due, _)| due <= at).fold(Keys::NONE, |keys, &(_, action)| match action {
            Action::Down(on, key) if on == pad => keys.with(key, true),
            Action::Up(on, key) if on == pad => keys.with(key, false),
            _ => keys,
        })
    }

    /// Keeps only the actions for which `keep` is true.
    pub fn retain(&mut self, mut keep: impl FnMut(Cycles, Action) -> bool) {
        self.events.retain(|&(at, action)| keep(at, action));
    }

    /// The actions, in order.
    pub fn events(&self) -> impl DoubleEndedIterator<Item = (Cycles, Action)> {
        self.events.iter().copied()
    }

    /// Takes `target` to the moment `end`. Between actions it calls `run`, which must either reach
    /// the moment that it is given, or move on by at least one cycle and say why it stopped.
    #[inline]
    pub fn play<T: Target, Hit>(
        &self,
        target: &mut T,
        end: Cycles,
        mut run: impl FnMut(&mut T, Cycles) -> Stop<Hit>,
    ) -> Stop<Hit> {
        let mut coming = &self.events[self.events.partition_point(|&(due, _)| due < target.cycle())..];
        while target.cycle() < end {
            while let [(due, action), rest @ ..] = coming
                && *due <= target.cycle()
            {
                target.apply(*action);
                coming = rest;
            }
            if let Stop::Observer(hit) = run(target, coming.first().map_or(end, |&(due, _)| due.min(end))) {
                return Stop::Observer(hit);
            }
        }
        Stop::Limit
    }
}
