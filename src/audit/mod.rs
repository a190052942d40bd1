//! Will this run on a real VIP?
//!
//! An [`Auditor`] runs a program and watches for what an emulator forgives and hardware does not.
//! It reports only what happened in the run, so [`Audit::coverage`] says how much that proves.

mod chip8;
mod coverage;
mod fault;
mod inspector;
mod log;
mod player;
mod shadow;

use std::fmt;

use serde::{Serialize, Serializer};

use crate::asm::Symbols;
use crate::chip8::Layout;
use crate::debug::Line;
use crate::firmware::Trespass;
use crate::machine::{Board, Cycles, Limit, RamSize};
use crate::program::Program;
use crate::session::Session;
pub use coverage::Coverage;
use fault::Fault;
use inspector::Inspector;
use player::Player;

macro_rules! problems {
    ($($variant:ident $name:literal $doc:literal,)*) => {
        /// A kind of finding. `Display` gives the name that reports use.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        #[non_exhaustive]
        pub enum Problem {
            $(#[doc = $doc] $variant,)*
        }

        impl fmt::Display for Problem {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(match self { $(Self::$variant => $name,)* })
            }
        }
    };
}

problems! {
    TooLarge              "too-large"              "The program does not fit in the RAM that is left to it.",
    MissingRam            "missing-ram"            "It reads or writes where no RAM is fitted.",
    StackOverflow         "stack-overflow"         "The stack grows out of its area.",
    StackUnderflow        "stack-underflow"        "00EE with no call open.",
    WritesInterpreter     "writes-interpreter"     "It writes over the interpreter.",
    WritesStack           "writes-stack"           "It writes data to the stack.",
    WritesWorkArea        "writes-work-area"       "It writes data to the sprite work area, or over V0 to VF.",
    UninitialisedMemory   "uninitialised-memory"   "It relies on a byte that nothing has set.",
    UninitialisedRegister "uninitialised-register" "It relies on a register that nothing has set.",
    UndefinedOpcode       "undefined-opcode"       "It runs an opcode that no dialect defines.",
    SuperChipOpcode       "super-chip-opcode"      "It runs an instruction of SUPER-CHIP.",
    XoChipOpcode          "xo-chip-opcode"         "It runs an instruction of XO-CHIP.",
    JumpIntoData          "jump-into-data"         "It runs what is not code.",
    DrawWithDisplayOff    "draw-with-display-off"  "Dxyn waits for an interrupt that cannot come.",
}

impl Serialize for Problem {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// One thing that would go wrong, as it first happened.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Finding {
    /// Its kind.
    pub kind: Problem,
    /// The instruction at fault; for a program that is too large, its first byte too many.
    pub address: u16,
    /// When it happened.
    pub cycle: Cycles,
    /// What happened.
    pub message: String,
    /// What to do.
    pub advice: String,
    /// The instructions that led to it, ending with the one at fault.
    pub trail: Vec<Line>,
}

/// The result of an audit.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Audit {
    /// In the order in which they happened.
    pub findings: Vec<Finding>,
    /// How much of the program was reached.
    pub coverage: Coverage,
    /// How long it ran.
    pub cycles: Cycles,
    /// The run was ended early, since the program had crashed or hung and all else would follow from that.
    pub crashed: bool,
    /// Why the findings may not hold: the program depends on RCA's code, and ran on the built-in firmware.
    pub caveat: Option<String>,
}

impl Audit {
    /// The audit of a program that cannot even be loaded into so much RAM, or `None` if it can.
    pub fn of_unloadable(program: &Program, ram: RamSize) -> Option<Self> {
        let (span, layout) = (program.span(), program.kind().needs_interpreter().then(|| Layout::with_ram(ram)));
        let fault = Fault::of_size(span.clone(), layout, ram).filter(|_| span.end > ram.bytes())?;
        let mut log = log::Log::default();
        log.report(fault, Cycles(0), Vec::new());
        let coverage = Coverage { bytes: span.len(), ..Coverage::default() };
        Some(Self {
            findings: log.findings(&Symbols::default()),
            coverage,
            cycles: Cycles(0),
            crashed: false,
            caveat: None,
        })
    }
}

/// Audits a run.
#[derive(Debug)]
pub struct Auditor {
    inspector: Inspector,
    player: Option<Player>,
    cycles: Cycles,
}

impl Auditor {
    /// An auditor for a session as it is now. Past cycle 0, all memory and registers are taken as set.
    pub fn new(session: &Session) -> Self {
        Self { inspector: Inspector::new(session), player: None, cycles: Cycles(0) }
    }

    /// As [`new`](Self::new), but it presses keys too, and adds them to the session's script.
    pub fn playing(session: &Session, seed: u64) -> Self {
        Self { player: Some(Player::new(seed, session.machine().cycle())), ..Self::new(session) }
    }

    /// Runs the session on, unless it has crashed. Call it as often as you like.
    pub fn run(&mut self, session: &mut Session, limit: Limit) {
        let start = session.machine().cycle();
        let end = limit.end(start);
        while session.machine().cycle() < end && !self.has_crashed() {
            if let Some(player) = self.player.as_mut().filter(|player| player.next <= session.machine().cycle()) {
                let has_second_pad = session.machine().config().boards.has(Board::Keypad);
                player.press(session.script_mut(), std::mem::take(&mut self.inspector.polled), has_second_pad);
            }
            let until = self.player.as_ref().map_or(end, |player| player.next.min(end));
            session.run(Limit::Until(until), &mut self.inspector);
        }
        self.inspector.trespass = self.inspector.trespass.or_else(|| Trespass::so_far(session.machine()));
        self.cycles += session.machine().cycle() - start;
    }

    /// Whether there is no point in going on.
    pub(crate) fn has_crashed(&self) -> bool {
        self.inspector.has_crashed
    }

    /// The result.
    pub fn finish(self, symbols: &Symbols) -> Audit {
        let Inspector { log, map, program, trespass, has_crashed: crashed, .. } = self.inspector;
        let caveat = trespass.map(|trespass| format!("It {trespass}, where the built-in firmware differs."));
        Audit { findings: log.findings(symbols), coverage: map.coverage(program), cycles: self.cycles, crashed, caveat }
    }
}
