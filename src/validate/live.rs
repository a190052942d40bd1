//! Runs a live subject beside the VIP.

use std::collections::VecDeque;

use super::cause::Cause;
use super::follower::{KeyFacts, Sighting};
use super::referee::Referee;
use super::row::{Field, Fields, Row};
use super::subject::guarded;
use super::view::WINDOW;
use super::{Error, Fault, Instruction, Options, Report, Subject, mistakes};
use crate::chip8::Op;
use crate::machine::{Cycles, Key, Keys, Limit, Pad};
use crate::program::Kind;
use crate::session::{Action, Session};

/// A subject that polls the keys once a frame has seen a change after this long.
const SETTLING: Cycles = Cycles::from_frames(3);
/// The steps, each with a tick, that a subject is given to finish what the VIP has finished.
const PATIENCE: u32 = 2000;
/// The VIP's Fx0A ends well within this time of the release.
const LONGEST_RELEASE: Cycles = Cycles::from_frames(30);

/// Compares a subject with a session that has not run yet, up to the limit or until the program
/// jumps to itself. The subject is given the session's program, and its script's keys and pokes.
pub fn diff(subject: &mut dyn Subject, session: &Session, limit: Limit, options: &Options) -> Result<Report, Error> {
    diff_watching(subject, session, limit, options, &mut |_| {})
}

/// An instruction on which both agreed.
pub(super) struct Agreement {
    pub instruction: Instruction,
    /// How long it took on the VIP, and on the subject if that shows its cycles.
    pub cycles: (u64, Option<u64>),
}

pub(super) fn diff_watching(
    subject: &mut dyn Subject,
    session: &Session,
    limit: Limit,
    options: &Options,
    watch: &mut dyn FnMut(Agreement),
) -> Result<Report, Error> {
    let (origin, events) = (session.origin(), session.script().events());
    let (keys, others): (VecDeque<_>, VecDeque<_>) =
        events.partition(|(_, it)| matches!(it, Action::Down(..) | Action::Up(..)));
    if origin.kind != Kind::Chip8 {
        return Err(Error::NotPlain(origin.kind));
    } else if session.machine().cycle() > Cycles(0)
        || others.iter().any(|&(at, it)| it == Action::Reset || at > origin.start)
    {
        return Err(Error::NotFromStart);
    }
    let start = usize::from(Kind::Chip8.origin());
    let program = session.machine().ram().get(start..usize::from(origin.address) + origin.len);
    let program = program.filter(|_| usize::from(origin.address) >= start).ok_or(Error::NotPlain(Kind::Image))?;

    // The keys reach the VIP through the sightings, so that both see them at the same instruction.
    let mut keyless = session.clone();
    keyless.script_mut().retain(|_, action| matches!(action, Action::Poke(..)));
    let mut run = Run {
        subject,
        referee: Referee::new(keyless, limit, options)?,
        keypad: Keypad { events: keys, down: Keys::NONE, changed: [None; 16] },
        waited: Cycles(0),
        ticks: origin.start.frames(),
        row: Row::EMPTY,
        offers_screen: true,
        offers_memory: true,
    };
    let mut takes_pokes = true;
    let outcome = guarded(|| {
        run.row = run.subject.load(program)?;
        for (_, action) in others {
            if let Action::Poke(address, byte) = action {
                takes_pokes &= run.subject.poke(address, byte)?;
                run.row.fields = run.row.fields & !Fields::from(Field::OP);
            }
        }
        if takes_pokes { run.until(limit.end(Cycles(0)), watch) } else { Ok(()) }
    });
    if let Err(fault) = outcome {
        run.referee.fail(None, Some(fault));
    }
    if takes_pokes { run.referee.report() } else { Err(Error::CannotPoke) }
}

struct Run<'a> {
    subject: &'a mut dyn Subject,
    referee: Referee,
    keypad: Keypad,
    /// The time that the subject has spent waiting for keys, in which the VIP stood still.
    waited: Cycles,
    /// The frames that the subject has been told of.
    ticks: u64,
    row: Row,
    offers_screen: bool,
    offers_memory: bool,
}

impl Run<'_> {
    fn now(&self) -> Cycles {
        self.referee.follower.vip.state.cycle + self.waited
    }

    fn until(&mut self, end: Cycles, watch: &mut dyn FnMut(Agreement)) -> Result<(), Fault> {
        let first = self.look_at_everything(Sighting::of(self.row))?;
        self.referee.see(first);
        while !self.referee.is_over() && self.now() < end {
            let follower = &self.referee.follower;
            let (instruction, is_last) = (follower.coming(), follower.is_halting());
            let started = (follower.vip.state.cycle, self.row.cycle());
            let Some(keys) = self.step(instruction, end)? else { break };
            let sighting = self.look_after(instruction, Sighting { keys: Some(keys), ..Sighting::of(self.row) })?;
            self.referee.see(sighting);
            if self.referee.has_mismatch() {
                break;
            }
            let on_subject = self.row.cycle().zip(started.1).map(|(now, then)| now.wrapping_sub(then));
            let cycles = ((self.referee.follower.vip.state.cycle - started.0).0, on_subject);
            watch(Agreement { instruction, cycles });
            if is_last {
                break;
            }
            while self.ticks < self.now().frames() {
                self.tick()?;
            }
        }
        // A subject that is waiting may be half-way through something.
        if !self.referee.has_mismatch() && self.referee.follower.repeats == 0 {
            let last = self.look_at_everything(Sighting::of(Row::EMPTY))?;
            self.referee.look(&last);
        }
        Ok(())
    }

    fn tick(&mut self) -> Result<(), Fault> {
        self.ticks += 1;
        self.subject.tick()
    }

    /// Steps the subject until it has finished an instruction, and says what it was told of the
    /// keys. Gives nothing if it is stuck, or still rightly waiting at the end.
    fn step(&mut self, instruction: Instruction, end: Cycles) -> Result<Option<KeyFacts>, Fault> {
        let mut keys = self.keypad.at(self.now());
        let mut wait = KeyWait::new(keys, self.now());
        let mut patience = PATIENCE;
        loop {
            self.row = self.subject.step(keys.down)?;
            if !self.referee.follower.is_repeat(&self.row) {
                return Ok(Some(keys));
            }
            self.tick()?;
            if instruction.op() == Some(Op::WaitForKey) && !wait.is_overdue(keys, self.now()) {
                self.waited += Cycles::FRAME;
                let later = self.keypad.at(self.now());
                let (pressed, released) = (keys.pressed.0 | later.pressed.0, keys.released.0 | later.released.0);
                keys = KeyFacts { pressed: Keys(pressed), released: Keys(released), ..later };
                if self.now() >= end || self.keypad.has_finished(self.now()) {
                    return Ok(None);
                }
            } else if let Some(less) = patience.checked_sub(1) {
                patience = less;
            } else {
                self.referee.fail(Some(Cause::Mistake(&mistakes::STUCK)), None);
                return Ok(None);
            }
        }
    }

    /// Adds whatever an instruction may have changed besides the registers.
    fn look_after(&mut self, instruction: Instruction, mut sighting: Sighting) -> Result<Sighting, Fault> {
        let follower = &self.referee.follower;
        let (i, own) = (follower.vip.state.i, follower.own.clone());
        match instruction.op() {
            Some(Op::Draw | Op::Clear) => self.look_at_screen(&mut sighting)?,
            Some(Op::Decimal | Op::Store) if own.contains(&i) => {
                self.look_at_memory(i, (own.end - i).min(WINDOW as u16), &mut sighting)?;
            }
            Some(Op::MachineCode) | None => return self.look_at_everything(sighting),
            _ => {}
        }
        Ok(sighting)
    }

    fn look_at_everything(&mut self, mut sighting: Sighting) -> Result<Sighting, Fault> {
        let own = self.referee.follower.own.clone();
        self.look_at_screen(&mut sighting)?;
        self.look_at_memory(own.start, own.end.saturating_sub(own.start), &mut sighting)?;
        Ok(sighting)
    }

    fn look_at_screen(&mut self, sighting: &mut Sighting) -> Result<(), Fault> {
        if self.offers_screen {
            sighting.screen = self.subject.screen()?.map(Box::new);
            self.offers_screen = sighting.screen.is_some();
        }
        Ok(())
    }

    fn look_at_memory(&mut self, address: u16, len: u16, sighting: &mut Sighting) -> Result<(), Fault> {
        if self.offers_memory && len > 0 {
            sighting.memory = self.subject.memory(address, len)?.map(|bytes| (address, bytes));
            self.offers_memory = sighting.memory.is_some();
        }
        match &sighting.memory {
            Some((_, bytes)) if bytes.len() != usize::from(len) => {
                Err(Fault::garbled(format_args!("it was asked for {len} bytes of memory, and gave {}", bytes.len())))
            }
            _ => Ok(()),
        }
    }
}

/// The script's keys, as time goes on.
struct Keypad {
    events: VecDeque<(Cycles, Action)>,
    down: Keys,
    changed: [Option<Cycles>; 16],
}

impl Keypad {
    fn at(&mut self, now: Cycles) -> KeyFacts {
        while let Some((at, action)) = self.events.pop_front_if(|(at, _)| *at <= now) {
            if let Action::Down(Pad::Main, key) | Action::Up(Pad::Main, key) = action {
                self.down = self.down.with(key, matches!(action, Action::Down(..)));
                self.changed[usize::from(key.value())] = Some(at);
            }
        }
        let is_unsettled = |key: &Key| self.changed[usize::from(key.value())].is_some_and(|at| now < at + SETTLING);
        let unsettled = Keys(u16::MAX).iter().filter(is_unsettled).fold(Keys::NONE, |keys, key| keys.with(key, true));
        let (pressed, released) = (Keys(self.down.0 | unsettled.0), Keys(unsettled.0 & !self.down.0));
        KeyFacts { down: self.down, unsettled, pressed, released }
    }

    /// Whether no key will change again, and any wait that the last change could end has had time to.
    fn has_finished(&self, now: Cycles) -> bool {
        let last = self.changed.into_iter().flatten().max().unwrap_or_default();
        self.events.is_empty() && now > last + LONGEST_RELEASE + LONGEST_RELEASE
    }
}

/// Tells when any right Fx0A would have ended.
struct KeyWait {
    /// Emulators differ on keys that were down already, so those do not count.
    stale: Keys,
    has_seen_press: bool,
    last_down: Cycles,
}

impl KeyWait {
    fn new(keys: KeyFacts, now: Cycles) -> Self {
        Self { stale: keys.pressed, has_seen_press: false, last_down: now }
    }

    fn is_overdue(&mut self, keys: KeyFacts, now: Cycles) -> bool {
        self.stale.0 &= keys.down.0;
        self.has_seen_press |= keys.down.0 & !keys.unsettled.0 & !self.stale.0 != 0;
        if keys.down != Keys::NONE {
            self.last_down = now;
        }
        self.has_seen_press && now > self.last_down + LONGEST_RELEASE
    }
}
