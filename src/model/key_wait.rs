//! Fx0A, which is the one instruction that is a small program.

use super::quirks::Value;
use super::tables::schuemann;
use super::{Clock, Model};
use crate::chip8::Op;
use crate::machine::Key;

/// What the sound timer is held at while the key is down.
const BEEP: u8 = 4;

/// The next thing that Fx0A looks at or does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Phase {
    /// Looks for a key that is down.
    Scan,
    /// Starts the first beep.
    Beep,
    /// Looks whether that has ended.
    Settle,
    /// Renews the beep.
    Hold,
    /// Looks whether the key is still down.
    Release,
    /// Looks whether the last beep has ended.
    Fade,
}

/// A phase, and the key that it is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct KeyWait {
    pub(super) phase: Phase,
    pub(super) key: Key,
}

/// The cycles of work to come, and the phase after them. With none, the instruction ends then.
type Next = (u64, Option<Phase>);

impl Model {
    /// The work before the first look at the keys.
    pub(super) fn work_before_key_wait(&self) -> u64 {
        match self.spec.clock {
            Clock::Vip => 104,
            Clock::Schuemann => schuemann::row(Op::WaitForKey).decode,
            _ => 0,
        }
    }

    pub(super) fn continue_key_wait(&mut self, wait: &mut KeyWait) -> Next {
        match self.spec.clock {
            Clock::Vip => self.wait_as_the_monitor_does(wait),
            Clock::Schuemann => self.wait_as_published(wait),
            _ => (self.cost(Op::WaitForKey, 0), self.wait_in_silence(wait)),
        }
    }

    /// Each loop's length decides where in it the interrupt falls, and so the very cycle on which Fx0A ends.
    fn wait_as_the_monitor_does(&mut self, KeyWait { phase, key }: &mut KeyWait) -> Next {
        const TAIL: Next = (18, None);
        let is_down = self.keys.contains(*key);
        match phase {
            Phase::Scan if is_down && self.has(Value::KeyPress) => TAIL,
            Phase::Scan if is_down => (4, Some(Phase::Beep)),
            Phase::Scan => {
                *key = Key::new(key.value().wrapping_sub(1));
                (16, Some(Phase::Scan))
            }
            Phase::Beep => self.beep((2, Some(Phase::Settle))),
            Phase::Settle if self.st > 0 => (4, Some(Phase::Settle)),
            Phase::Settle => (6, Some(Phase::Hold)),
            Phase::Hold => self.beep((2, Some(Phase::Release))),
            Phase::Release => (4, Some(if is_down { Phase::Hold } else { Phase::Fade })),
            // It tests the tone, which the interrupt stops one frame after the timer has run out.
            Phase::Fade if self.q => (2, Some(Phase::Release)),
            Phase::Fade => TAIL,
        }
    }

    /// Looks every two cycles, and ends ten after the interrupt in which the timer runs out.
    fn wait_as_published(&mut self, wait: &mut KeyWait) -> Next {
        const TAIL: Next = (8, None);
        match wait.phase {
            Phase::Fade if self.st > 0 => (2, Some(Phase::Fade)),
            Phase::Fade => TAIL,
            _ => match self.wait_in_silence(wait) {
                Some(Phase::Release) => self.beep((2, Some(Phase::Release))),
                None if self.has(Value::KeyPress) => TAIL,
                next => (2, next.or(Some(Phase::Fade))),
            },
        }
    }

    fn wait_in_silence(&self, wait: &mut KeyWait) -> Option<Phase> {
        if wait.phase != Phase::Scan {
            return self.keys.contains(wait.key).then_some(Phase::Release);
        }
        let Some(key) = self.keys.iter().next() else { return Some(Phase::Scan) };
        wait.key = key;
        self.has(Value::KeyRelease).then_some(Phase::Release)
    }

    fn beep(&mut self, next: Next) -> Next {
        self.st = BEEP;
        next
    }
}
