//! The emulator under test.

use std::fmt;
use std::panic::{self, AssertUnwindSafe};

use serde::Serialize;

use super::Row;
use crate::chip8::State;
use crate::machine::{Keys, Limit};
use crate::model::{Model, Spec};
use crate::program::{Kind, Program};
use crate::session::Script;

/// 32 rows of 64 pixels. Bit 63 of a row is its leftmost.
pub type Screen = [u64; 32];

/// A CHIP-8 emulator that can be stepped. A panic in any method is caught, and reported as a crash.
pub trait Subject {
    /// Starts afresh with this program at 0200, and gives the registers. It is called again after a fault.
    fn load(&mut self, program: &[u8]) -> Result<Row, Fault>;

    /// Runs one instruction with these keys down, and gives the registers after it.
    ///
    /// It must not block. While Fx0A waits for a key, or Dxyn for the next frame, the pc stays at that instruction.
    fn step(&mut self, keys: Keys) -> Result<Row, Fault>;

    /// A sixtieth of a second has passed. A subject that keeps its own time does nothing.
    fn tick(&mut self) -> Result<(), Fault> {
        Ok(())
    }

    /// The screen, if it is on offer.
    fn screen(&mut self) -> Result<Option<Screen>, Fault> {
        Ok(None)
    }

    /// So many bytes of memory, all below 1000, if they are on offer.
    fn memory(&mut self, _address: u16, _len: u16) -> Result<Option<Vec<u8>>, Fault> {
        Ok(None)
    }

    /// Writes a byte, and says whether it did. Only a session that has pokes needs it.
    fn poke(&mut self, _address: u16, _byte: u8) -> Result<bool, Fault> {
        Ok(false)
    }
}

/// How a subject failed to answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum FaultKind {
    /// It said that it cannot do what was asked.
    Refused,
    /// It panicked or exited.
    Crashed,
    /// It did not answer in time.
    Hung,
    /// Its answer made no sense.
    Garbled,
}

/// A subject's failure to answer.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Fault {
    /// How it failed.
    pub kind: FaultKind,
    /// The particulars: one line of bounded length, with no control characters.
    pub message: String,
}

impl Fault {
    /// A fault of any kind.
    pub fn new(kind: FaultKind, message: impl fmt::Display) -> Self {
        Self { kind, message: printable(&message.to_string()) }
    }

    /// The subject cannot run an instruction, for this reason.
    pub fn refused(reason: impl fmt::Display) -> Self {
        Self::new(FaultKind::Refused, reason)
    }

    pub(super) fn garbled(message: impl fmt::Display) -> Self {
        Self::new(FaultKind::Garbled, message)
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let what = match self.kind {
            FaultKind::Refused => "reported an error",
            FaultKind::Crashed => "crashed",
            FaultKind::Hung => "hung",
            FaultKind::Garbled => "printed rubbish",
        };
        write!(f, "the subject {what}: {}", self.message)
    }
}

impl std::error::Error for Fault {}

/// A subject's text, made safe for a terminal and legal in XML.
pub(super) fn printable(text: &str) -> String {
    const LONGEST: usize = 400;
    let plain = |letter: char| match letter {
        _ if letter.is_whitespace() => ' ',
        // The second line has the marks that reverse the direction of text.
        '\0'..='\x1F' | '\x7F'..='\u{9F}' | '\u{FFFE}' | '\u{FFFF}' => char::REPLACEMENT_CHARACTER,
        '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}' => char::REPLACEMENT_CHARACTER,
        _ => letter,
    };
    let mut letters = text.trim().chars();
    let mut line: String = letters.by_ref().take(LONGEST).map(plain).collect();
    line.extend(letters.next().map(|_| '…'));
    line
}

/// Turns a subject's panic into a fault.
pub(super) fn guarded<T>(call: impl FnOnce() -> Result<T, Fault>) -> Result<T, Fault> {
    panic::catch_unwind(AssertUnwindSafe(call)).unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<&str>().copied().or(panic.downcast_ref::<String>().map(String::as_str));
        Err(Fault::new(FaultKind::Crashed, format_args!("it panicked: {}", text.unwrap_or("no message"))))
    })
}

/// One of the high-level models, as a subject.
#[derive(Clone, Debug)]
pub struct ModelSubject {
    spec: Spec,
    seed: u64,
    /// The model, and its state as the present instruction started.
    loaded: Option<(Model, State)>,
}

impl ModelSubject {
    /// A model whose random numbers come from this seed.
    pub fn new(spec: Spec, seed: u64) -> Self {
        Self { spec, seed, loaded: None }
    }

    fn loaded(&mut self) -> Result<&mut (Model, State), Fault> {
        self.loaded.as_mut().ok_or_else(|| Fault::refused("no program is loaded"))
    }
}

impl Subject for ModelSubject {
    fn load(&mut self, program: &[u8]) -> Result<Row, Fault> {
        let program = Program::new(Kind::Chip8, program).map_err(Fault::refused)?;
        let mut model = Model::new(self.spec, &program).map_err(Fault::refused)?;
        model.seed(self.seed);
        if !model.is_starting_instruction() {
            model.next_instruction(&Script::default(), Limit::Frames(2)).map_err(Fault::refused)?;
        }
        let state = model.state();
        self.loaded = Some((model, state));
        Ok(state.into())
    }

    fn step(&mut self, keys: Keys) -> Result<Row, Fault> {
        let (model, state) = self.loaded()?;
        model.set_keys(keys);
        if model.step().map_err(Fault::refused)? {
            *state = model.state();
        }
        Ok((*state).into())
    }

    fn screen(&mut self) -> Result<Option<Screen>, Fault> {
        Ok(Some(*self.loaded()?.0.screen()))
    }

    fn memory(&mut self, address: u16, len: u16) -> Result<Option<Vec<u8>>, Fault> {
        let (model, _) = self.loaded()?;
        Ok(Some((0..len).map(|offset| model.peek(address.wrapping_add(offset))).collect()))
    }

    fn poke(&mut self, address: u16, byte: u8) -> Result<bool, Fault> {
        self.loaded()?.0.poke(address, byte);
        Ok(true)
    }
}
