//! Watching a run.

use std::convert::Infallible;
use std::ops::ControlFlow;

use super::{Cycles, Machine};
use crate::cdp1802::{Activity, Registers};

/// What drives the loudspeaker.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Sound {
    /// Q, which gates the tone, lights the Q lamp and is the tape output.
    pub q: bool,
    /// The pitch in hertz of a VP-595. Without one it is the VIP's own oscillator, near [`Self::TONE`].
    pub pitch: Option<f32>,
}

impl Sound {
    /// The pitch in hertz of the 555 oscillator. It is an RC circuit, so machines varied.
    pub const TONE: f32 = 1400.0;

    /// The VIP's own tone, on or off.
    pub fn tone(q: bool) -> Self {
        Self { q, pitch: None }
    }
}

/// How closely an observer needs to watch. The less it asks for, the faster the machine runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Attention {
    /// Only [`Observer::sound`].
    Sound,
    /// Also [`Observer::instruction`], at least whenever a branch, `SEP` or `RET` goes to this address.
    Jump(u16),
    /// Also [`Observer::instruction`], at least whenever an instruction leaves R(P) at this address.
    Address(u16),
    /// Every instruction and every machine cycle.
    Cycles,
}

impl Attention {
    /// The least attention that serves both.
    #[must_use]
    pub fn and(self, other: Self) -> Self {
        match (self, other) {
            (Self::Sound, either) | (either, Self::Sound) => either,
            (Self::Jump(a), Self::Address(b)) | (Self::Address(a), Self::Jump(b)) if a == b => Self::Address(a),
            _ if self == other => self,
            _ => Self::Cycles,
        }
    }
}

/// Why a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop<Hit> {
    /// It reached its limit.
    Limit,
    /// The observer stopped it.
    Observer(Hit),
}

/// Something that watches a run and may stop it. It cannot change the machine.
///
/// `()` watches nothing. A pair, an `Option` and a `&mut` of observers are observers too.
pub trait Observer {
    /// What it says when it stops a run. [`Infallible`] if it never does.
    type Hit;

    /// Asked once, at the start of a run.
    fn attention(&self) -> Attention;

    /// A quick look at the watched address, with the registers and all 64K as the CPU would read
    /// it. On `false`, the machine may run on without calling [`instruction`](Self::instruction).
    fn glance(&self, _registers: &Registers, _memory: &[u8; 0x1_0000]) -> bool {
        self.attention() != Attention::Sound
    }

    /// The sound changed at this moment.
    fn sound(&mut self, _at: Cycles, _sound: Sound) {}

    /// A machine cycle has just ended.
    fn cycle(&mut self, _machine: &Machine, _activity: &Activity) -> ControlFlow<Self::Hit> {
        ControlFlow::Continue(())
    }

    /// An instruction has just ended, or begun to idle. A DMA cycle or an interrupt may come before the next.
    fn instruction(&mut self, _machine: &Machine) -> ControlFlow<Self::Hit> {
        ControlFlow::Continue(())
    }
}

impl Observer for () {
    type Hit = Infallible;

    fn attention(&self) -> Attention {
        Attention::Sound
    }
}

impl<O: Observer + ?Sized> Observer for &mut O {
    type Hit = O::Hit;

    fn attention(&self) -> Attention {
        (**self).attention()
    }

    #[inline]
    fn glance(&self, registers: &Registers, memory: &[u8; 0x1_0000]) -> bool {
        (**self).glance(registers, memory)
    }

    fn sound(&mut self, at: Cycles, sound: Sound) {
        (**self).sound(at, sound);
    }

    fn cycle(&mut self, machine: &Machine, activity: &Activity) -> ControlFlow<O::Hit> {
        (**self).cycle(machine, activity)
    }

    fn instruction(&mut self, machine: &Machine) -> ControlFlow<O::Hit> {
        (**self).instruction(machine)
    }
}

impl<O: Observer> Observer for Option<O> {
    type Hit = O::Hit;

    fn attention(&self) -> Attention {
        self.as_ref().map_or(Attention::Sound, O::attention)
    }

    #[inline]
    fn glance(&self, registers: &Registers, memory: &[u8; 0x1_0000]) -> bool {
        self.as_ref().is_some_and(|observer| observer.glance(registers, memory))
    }

    fn sound(&mut self, at: Cycles, sound: Sound) {
        if let Some(observer) = self {
            observer.sound(at, sound);
        }
    }

    fn cycle(&mut self, machine: &Machine, activity: &Activity) -> ControlFlow<O::Hit> {
        self.as_mut().map_or(ControlFlow::Continue(()), |observer| observer.cycle(machine, activity))
    }

    fn instruction(&mut self, machine: &Machine) -> ControlFlow<O::Hit> {
        self.as_mut().map_or(ControlFlow::Continue(()), |observer| observer.instruction(machine))
    }
}

/// The first of a pair only watches, and the second may stop the run. Nest pairs for more.
impl<A: Observer<Hit = Infallible>, B: Observer> Observer for (A, B) {
    type Hit = B::Hit;

    fn attention(&self) -> Attention {
        self.0.attention().and(self.1.attention())
    }

    #[inline]
    fn glance(&self, registers: &Registers, memory: &[u8; 0x1_0000]) -> bool {
        self.0.glance(registers, memory) || self.1.glance(registers, memory)
    }

    fn sound(&mut self, at: Cycles, sound: Sound) {
        self.0.sound(at, sound);
        self.1.sound(at, sound);
    }

    fn cycle(&mut self, machine: &Machine, activity: &Activity) -> ControlFlow<B::Hit> {
        let ControlFlow::Continue(()) = self.0.cycle(machine, activity);
        self.1.cycle(machine, activity)
    }

    fn instruction(&mut self, machine: &Machine) -> ControlFlow<B::Hit> {
        let ControlFlow::Continue(()) = self.0.instruction(machine);
        self.1.instruction(machine)
    }
}

/// Collects each change of the sound.
impl Observer for Vec<(Cycles, Sound)> {
    type Hit = Infallible;

    fn attention(&self) -> Attention {
        Attention::Sound
    }

    fn sound(&mut self, at: Cycles, sound: Sound) {
        self.push((at, sound));
    }
}
