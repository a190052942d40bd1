//! Where a program's cycles go.
//!
//! Every machine cycle is charged to one instruction and to one of four uses, so each table of a
//! [`Profile`] adds up to the length of the run.
//!
//! ```
//! # use cosmac_vip::{asm::Symbols, debug::Level, machine::Limit, profile::Profiler, session::Session};
//! # fn example(mut session: Session) {
//! let mut profiler = Profiler::new(&session, Level::Chip8);
//! profiler.run(&mut session, Limit::Frames(600));
//! let profile = profiler.finish(&Symbols::default());
//! assert_eq!(profile.cycles.total().frames(), 600);
//! # }
//! ```

mod flame;
mod profiler;
mod rate;
mod tree;

use std::ops::AddAssign;

use serde::Serialize;

use crate::debug::{Level, Line};
use crate::machine::Cycles;
pub use profiler::Profiler;
pub use rate::Rate;

/// Cycles, by what the CPU did in them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Split {
    /// Running the program, or interpreting it.
    pub work: Cycles,
    /// Idling until the display's interrupt, as Dxyn does.
    pub waiting: Cycles,
    /// Taking an interrupt and running its handler.
    pub interrupt: Cycles,
    /// Feeding the display.
    pub dma: Cycles,
}

impl Split {
    /// All four parts.
    pub fn total(&self) -> Cycles {
        self.work + self.waiting + self.interrupt + self.dma
    }
}

impl AddAssign for Split {
    fn add_assign(&mut self, other: Self) {
        self.work += other.work;
        self.waiting += other.waiting;
        self.interrupt += other.interrupt;
        self.dma += other.dma;
    }
}

/// The cost of one address, subroutine or opcode.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Row {
    /// What to call it.
    pub name: String,
    /// Where it is, unless it is an opcode, the main program or the start-up.
    pub address: Option<u16>,
    /// How often it was run or called.
    pub count: u64,
    /// Its own cycles.
    pub cycles: Split,
    /// For a subroutine, its own cycles and those of all that it called.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub inclusive: Option<Cycles>,
}

/// A finished measurement. Each table has its costliest row first.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Profile {
    /// Whose instructions were counted.
    pub level: Level,
    /// The whole run.
    pub cycles: Split,
    /// The instructions that started in it.
    pub instructions: u64,
    /// How many of them a frame holds.
    pub instructions_per_frame: Rate,
    /// A row for each instruction. One that the program rewrites is named as it last ran.
    pub by_address: Vec<Row>,
    /// A row for each subroutine.
    pub by_subroutine: Vec<Row>,
    /// A row for each kind of instruction.
    pub by_opcode: Vec<Row>,
    #[serde(skip)]
    flames: Vec<flame::Flame>,
}

impl Profile {
    /// An SVG flame graph: subroutines on their callers, and on top of each, its opcodes.
    pub fn flame_graph(&self, title: &str) -> String {
        flame::svg(title, &self.flames, self.cycles.total())
    }
}

impl Row {
    fn new(name: String, address: Option<u16>, tally: Tally) -> Self {
        Self { name, address, count: tally.count, cycles: tally.cycles, inclusive: None }
    }

    fn of_line(line: &Line, tally: Tally) -> Self {
        Self::new(line.to_string(), Some(line.address), tally)
    }
}

#[derive(Clone, Copy, Debug, Default)]
struct Tally {
    count: u64,
    cycles: Split,
}

impl AddAssign for Tally {
    fn add_assign(&mut self, other: Self) {
        self.count += other.count;
        self.cycles += other.cycles;
    }
}
