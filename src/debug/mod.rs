//! A debugger for both levels, which runs backwards too.
//!
//! A [`Debugger`] takes commands as text and answers in text; `help` lists them. It only observes:
//! until a command changes something, the machine is at each cycle just what a plain run would make it.
//!
//! ```
//! # use cosmac_vip::{asm::Symbols, debug::{Debugger, Reply}, machine::Cycles, session::Session};
//! # fn example(session: Session) -> Result<(), cosmac_vip::debug::CommandError> {
//! let mut debugger = Debugger::new(session, Symbols::default(), None);
//! debugger.command("watch v3")?;
//! if debugger.command("continue")? == Reply::Moving {
//!     let report = debugger.advance(Cycles::from_frames(600)).unwrap_or_else(|| debugger.interrupt());
//!     println!("{report}");
//! }
//! # Ok(()) }
//! ```

mod arrival;
mod breakpoint;
pub(crate) mod code;
mod commands;
pub(crate) mod context;
mod expression;
mod motion;
mod naming;
mod timeline;
mod variable;
mod view;

use thiserror::Error;

use crate::asm::Symbols;
use crate::machine::{Cycles, Key, Machine, Pad};
use crate::session::{Action, Session};
use breakpoint::Breakpoints;
pub use code::{Level, Line};
use motion::{Direction, Motion};
use timeline::{Edit, Timeline};
use variable::Variable;
pub use view::Register;

/// Why a command was not carried out. It has changed nothing.
#[derive(Clone, Debug, PartialEq, Eq, Error)]
#[error("{0}")]
pub struct CommandError(String);

macro_rules! refuse {
    ($($message:tt)*) => {
        return Err($crate::debug::CommandError(format!($($message)*)))
    };
}
use refuse;

/// What came of a command. Files and leaving are for the caller to see to.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reply {
    /// It is done, and has this to say, which may be nothing.
    Text(String),
    /// It moves the machine: call [`Debugger::advance`] until it arrives.
    Moving,
    /// An `assert` did not hold.
    Failed(String),
    /// Write a snapshot of [`Debugger::session`] to this file.
    Save(String),
    /// Give [`Debugger::load`] the snapshot in this file.
    Load(String),
    /// The user has finished.
    Quit,
}

/// A session under the user's control.
#[derive(Debug)]
pub struct Debugger {
    timeline: Timeline,
    symbols: Symbols,
    breakpoints: Breakpoints,
    end: Cycles,
    motion: Option<Motion>,
    /// The byte that a `who` is looking for the writer of, and the moment to come back to.
    inquiry: Option<(u16, Cycles)>,
    /// The registers before the last command that could change them.
    earlier: Vec<(Variable, u64)>,
    /// The address that was last examined, written or watched.
    focus: Option<u16>,
    has_loaded: bool,
}

impl Debugger {
    /// Runs a session up to its program's first instruction. No command takes it past `end`.
    pub fn new(session: Session, symbols: Symbols, end: Option<Cycles>) -> Self {
        let mut debugger = Self {
            timeline: Timeline::new(session),
            symbols,
            breakpoints: Breakpoints::default(),
            end: end.unwrap_or(Cycles::NEVER),
            motion: None,
            inquiry: None,
            earlier: Vec::new(),
            focus: None,
            has_loaded: false,
        };
        debugger.timeline.seek(debugger.start());
        debugger
    }

    /// Carries out one line, which may be blank or a `#` comment. A motion that is under way is given up first.
    pub fn command(&mut self, line: &str) -> Result<Reply, CommandError> {
        if self.is_moving() {
            self.interrupt();
        }
        commands::execute(self, line)
    }

    /// Moves on by about so many cycles of running. On arrival, it says why and where it stopped.
    pub fn advance(&mut self, budget: Cycles) -> Option<String> {
        let arrival = self.motion.as_mut()?.advance(&mut self.timeline, &mut self.breakpoints, budget)?;
        let motion = self.motion.take()?;
        Some(self.arrive(&motion, arrival))
    }

    /// Gives up a motion where it has got to, and says where that is.
    pub fn interrupt(&mut self) -> String {
        self.motion = None;
        if let Some((_, moment)) = self.inquiry.take() {
            self.timeline.seek(moment);
        }
        self.location()
    }

    /// Whether a motion is under way.
    pub fn is_moving(&self) -> bool {
        self.motion.is_some()
    }

    /// Whether it goes forwards with no set end, so that a person may want to watch, and to press keys.
    pub fn is_playing(&self) -> bool {
        let is_open = |motion: &Motion| motion.direction == Direction::Forwards && !motion.at_bound.is_empty();
        self.motion.as_ref().is_some_and(is_open)
    }

    /// The machine.
    pub fn machine(&self) -> &Machine {
        self.timeline.machine()
    }

    /// The session as it is now. Its script includes the keys, resets and bytes that were given here.
    pub fn session(&self) -> Session {
        let mut session = self.timeline.session().clone();
        *session.script_mut() = self.timeline.whole_script();
        session
    }

    /// Whether that script tells the whole story, as it does unless a snapshot was loaded or an 1802 register set.
    pub fn is_replayable(&self) -> bool {
        let is_told = |(at, edit)| matches!(edit, Edit::Act(_)) || at > self.timeline.now();
        !self.has_loaded && self.timeline.edits().all(is_told)
    }

    /// Starts a new history from another session. Breakpoints, labels and the script of keys stay.
    pub fn load(&mut self, mut session: Session) -> String {
        *session.script_mut() = self.timeline.session().script().clone();
        if self.end < session.machine().cycle() {
            self.end = Cycles::NEVER;
        }
        self.note_registers();
        (self.timeline, self.motion, self.inquiry, self.has_loaded) = (Timeline::new(session), None, None, true);
        self.location()
    }

    /// Puts a key down or lets it up, now. Like any change, this forgets what was done at later moments.
    pub fn set_key(&mut self, pad: Pad, key: Key, is_down: bool) {
        self.timeline.edit(Edit::Act(if is_down { Action::Down(pad, key) } else { Action::Up(pad, key) }));
    }

    /// Holds a key down from now, for so long.
    pub fn press(&mut self, pad: Pad, key: Key, length: Cycles) {
        self.set_key(pad, key, true);
        self.timeline.plan(self.timeline.now() + length.max(Cycles(1)), Edit::Act(Action::Up(pad, key)));
    }

    /// The program's first instruction, or as near to it as the history goes.
    fn start(&self) -> Cycles {
        self.timeline.session().origin().start.min(self.end).max(self.timeline.beginning())
    }

    fn has_chip8(&self) -> bool {
        self.timeline.context().dialect.is_some()
    }

    fn read(&self, variable: Variable) -> u64 {
        variable.read(self.machine(), self.timeline.context())
    }

    fn note_registers(&mut self) {
        self.earlier =
            Variable::chip8().chain(Variable::cpu()).map(|variable| (variable, self.read(variable))).collect();
    }
}
