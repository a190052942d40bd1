//! A VIP that keeps in step with a subject.
//!
//! For each [`Sighting`] it runs one instruction and works out what the subject should show
//! (`expect`), compares that (`check`), and then takes on whatever the subject was free to choose (`adopt`).

mod adopt;
mod allow;
mod check;
mod expect;
mod trespass;

use std::ops::Range;

use super::cause::Cause;
use super::row::{Field, Fields, Row};
use super::view::{Freedom, View, WINDOW};
use super::vip::Vip;
use super::{Error, Fault, Instruction, Options, Screen, mistakes};
use crate::chip8::{Area, Dialect, Layout, Op, Opcode};
use crate::machine::Keys;
use crate::model::Quirk;
use crate::session::Session;

/// The instructions that a report shows before the one at fault.
const HISTORY: usize = 5;
/// Even a very fast emulator repeats a line less often than this in one frame.
const MOST_REPEATS: u64 = 200_000;

/// What a subject showed after one step, or on one line of its log.
#[derive(Clone)]
pub(super) struct Sighting {
    pub row: Row,
    pub line: Option<u64>,
    /// What a live subject was told. A log's keys are not known.
    pub keys: Option<KeyFacts>,
    pub screen: Option<Box<Screen>>,
    /// An address, and the bytes from there.
    pub memory: Option<(u16, Vec<u8>)>,
}

impl Sighting {
    pub fn of(row: Row) -> Self {
        Self { row, line: None, keys: None, screen: None, memory: None }
    }

    pub fn on_line(row: Row, line: u64) -> Self {
        Self { line: Some(line), ..Self::of(row) }
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct KeyFacts {
    pub down: Keys,
    /// Those that changed so lately that a subject which polls once a frame may not have noticed.
    pub unsettled: Keys,
    /// Those that have been down, and those that have come up, since the instruction started.
    pub pressed: Keys,
    pub released: Keys,
}

/// A sighting that the VIP does not agree with.
#[derive(Clone)]
pub(super) struct Mismatch {
    /// `None` if no instruction was run: at the start, and in the last look round.
    pub instruction: Option<Instruction>,
    pub before: View,
    pub expected: View,
    pub sighting: Sighting,
    pub fields: Fields,
    /// The cause, where it is plain without a search.
    pub cause: Option<Cause>,
    pub fault: Option<Fault>,
}

#[derive(Clone)]
pub(super) struct Follower {
    pub vip: Vip,
    pub options: Options,
    /// A cause that is on trial: it is applied to every instruction, or every one of a kind.
    pub assumed: Option<(Cause, Option<Op>)>,
    /// The last instruction that it changed, and how many it has.
    pub assumed_at: Option<(Instruction, u64)>,
    /// How often each allowed cause made a difference.
    pub used: Vec<(Cause, u64)>,
    pub now: View,
    /// The instructions that have agreed.
    pub count: u64,
    pub compared: Fields,
    /// The lines repeated since the last instruction.
    pub repeats: u64,
    pub has_started: bool,
    /// The subject started with registers that are not the VIP's.
    pub had_own_start: bool,
    /// The first instruction that left what CHIP-8 defines, and how.
    pub trespass: Option<(Instruction, String)>,
    /// The last instruction at which the subject showed too little to be followed, and what was missing.
    pub doubt: Option<(Instruction, &'static str)>,
    /// The last 0nnn.
    pub machine_code: Option<Instruction>,
    /// Where on the VIP the views' window is.
    window_at: u16,
    /// The memory that is the program's, and not the interpreter's.
    pub own: Range<u16>,
    /// Which bytes of that are free.
    free_memory: Vec<bool>,
    dialect: Dialect,
    history: [(u16, Opcode); HISTORY],
    last_row: Row,
    /// The subject's address for each glyph that it has pointed at, and the VIP's.
    glyphs: [Option<(u16, u16)>; 16],
    /// What a call adds to the subject's stack pointer.
    stack_step: Option<u8>,
    deepest: u8,
    /// What is added to the VIP's cycle to give the subject's.
    cycle_offset: u64,
}

impl Follower {
    pub fn new(session: Session, options: &Options) -> Result<Self, Error> {
        let is_fresh = session.machine().cycle() <= session.origin().start;
        let vip = Vip::start(session).ok_or(Error::NoInstructions)?;
        let (origin, state) = (vip.session.origin(), vip.state);
        let top = (*Layout::of(vip.machine()).area(Area::Stack).start()).min(0x1000);
        let own = origin.kind.origin().max(0x200)..top;
        // What lies beyond the program was never set, on a real VIP.
        let end = if is_fresh { usize::from(origin.address) + origin.len } else { usize::MAX };
        let now = View {
            pc: state.pc,
            v: state.v,
            i: state.i,
            dt: state.dt..=state.dt,
            st: state.st..=state.st,
            sp: state.depth,
            cycle: state.cycle.0,
            screen: vip.screen(),
            window: [0; WINDOW],
            // A long program, or noise at power-on, leaves something in the registers that the subject need not have.
            free: Freedom {
                v: state.v.map(|value| if is_fresh && value != 0 { 0xFF } else { 0 }),
                i: is_fresh && state.i != 0,
                ..Freedom::default()
            },
        };
        Ok(Self {
            options: options.clone(),
            assumed: options.assumed,
            assumed_at: None,
            used: Vec::new(),
            now,
            count: 0,
            compared: Fields::NONE,
            repeats: 0,
            has_started: false,
            had_own_start: false,
            trespass: None,
            doubt: None,
            machine_code: None,
            window_at: 0,
            free_memory: (0..usize::from(own.end)).map(|address| address >= end).collect(),
            own,
            dialect: origin.kind.dialect().unwrap_or(Dialect::Chip8),
            history: [(0, Opcode(0)); HISTORY],
            last_row: Row::EMPTY,
            glyphs: [None; 16],
            stack_step: None,
            deepest: 0,
            cycle_offset: 0,
            vip,
        })
    }

    /// The instruction that runs next.
    #[inline]
    pub fn coming(&self) -> Instruction {
        Instruction::new(self.count + 1, self.now.pc, self.vip.state.op, self.dialect)
    }

    /// The last few that agreed, oldest first.
    pub fn history(&self) -> impl DoubleEndedIterator<Item = Instruction> {
        (self.count.saturating_sub(HISTORY as u64)..self.count).map(|index| {
            let (pc, opcode) = self.history[index as usize % HISTORY];
            Instruction::new(index + 1, pc, opcode, self.dialect)
        })
    }

    /// Whether the coming instruction jumps to itself, which is how a program ends.
    pub fn is_halting(&self) -> bool {
        self.vip.state.op.0 == 0x1000 | self.now.pc
    }

    /// Whether a row shows the subject still waiting, at an instruction that waits or just after one.
    #[inline]
    pub fn is_repeat(&self, row: &Row) -> bool {
        let (pc, opcode) = (self.now.pc, self.vip.state.op);
        let has_stayed = match (row.get(Field::PC), row.get(Field::OP)) {
            (Some(shown), _) => shown == u32::from(pc),
            (None, Some(shown)) => shown == u32::from(opcode.0) && self.vip.opcode_at(pc.wrapping_add(2)) != opcode,
            (None, None) => false,
        };
        if !has_stayed || self.is_halting() {
            return false;
        }
        let changing = |instruction: Instruction| match instruction.op() {
            Some(Op::Draw | Op::Clear) => Some(Field::v(0xF)),
            Some(Op::WaitForKey) => Some(Field::v(instruction.opcode.x())),
            _ => None,
        };
        let changing = changing(self.coming()).or_else(|| self.history().next_back().and_then(changing));
        changing.is_some_and(|field| row.is_like(&self.last_row, (Fields::V | Field::I) & !Fields::from(field)))
    }

    #[inline]
    pub fn see(&mut self, sighting: &Sighting) -> Result<(), Box<Mismatch>> {
        if !self.has_started {
            return self.start(sighting);
        } else if self.is_repeat(&sighting.row) {
            return self.repeat(sighting);
        }
        let instruction = self.coming();
        let op = instruction.op();
        self.prepare(instruction, op);
        let (mut expected, cause) = self.expect(instruction, op, sighting);
        if cause.is_none()
            && let Some(op) = op
        {
            self.apply_causes(instruction, op, sighting, &mut expected);
        }
        self.adopt_clock(&sighting.row, &mut expected);
        let fields = self.check(&expected, sighting);
        if fields != Fields::NONE || cause.is_some() {
            let cause = cause.or_else(|| self.plain_cause(op, fields, &expected, &sighting.row));
            return Err(Box::new(Mismatch { expected, fields, cause, ..self.mismatch(Some(instruction), sighting) }));
        }
        self.history[self.count as usize % HISTORY] = (instruction.address, instruction.opcode);
        (self.count, self.repeats) = (self.count + 1, 0);
        self.now = expected;
        self.adopt(op, sighting);
        Ok(())
    }

    /// Compares a sighting with the present state, and runs nothing.
    pub fn look(&mut self, sighting: &Sighting) -> Result<(), Box<Mismatch>> {
        let fields = self.check(&self.now, sighting);
        if fields != Fields::NONE {
            return Err(Box::new(Mismatch { fields, ..self.mismatch(None, sighting) }));
        }
        self.adopt(None, sighting);
        Ok(())
    }

    /// The subject has failed to run the coming instruction.
    pub fn fail(&mut self, cause: Option<Cause>, fault: Option<Fault>) -> Box<Mismatch> {
        let instruction = self.has_started.then(|| self.coming());
        let op = instruction.and_then(Instruction::op);
        if let Some(instruction) = instruction {
            self.prepare(instruction, op);
            self.excuse_fault(instruction);
        }
        let cause = cause.or(match op {
            Some(Op::MachineCode) => Some(Cause::Mistake(&mistakes::MACHINE_CODE)),
            Some(Op::Call) if self.vip.state.depth > 0 => {
                Some(Cause::quirk(Quirk::Stack, &self.vip.state.depth.to_string()))
            }
            _ => None,
        });
        Box::new(Mismatch { cause, fault, ..self.mismatch(instruction, &Sighting::of(Row::EMPTY)) })
    }

    fn mismatch(&self, instruction: Option<Instruction>, sighting: &Sighting) -> Mismatch {
        let (before, expected, sighting) = (self.now.clone(), self.now.clone(), sighting.clone());
        Mismatch { instruction, before, expected, sighting, fields: Fields::NONE, cause: None, fault: None }
    }

    fn start(&mut self, sighting: &Sighting) -> Result<(), Box<Mismatch>> {
        let pc = sighting.row.fitting::<u16>(Field::PC).filter(|&pc| pc != self.now.pc);
        // A low-level subject shows the interpreter's own start-up, which ends just below the program.
        if pc.is_some_and(|pc| (self.own.start - 6..self.own.start).contains(&pc)) && sighting.line.is_some() {
            return Ok(());
        }
        // A program that loads higher is reached by a jump of ours, which the subject need not have.
        let address = self.vip.session.origin().address;
        if pc == Some(address) && self.vip.state.op.0 == 0x1000 | address && self.vip.step() {
            (self.now.pc, self.now.cycle) = (address, self.vip.state.cycle.0);
        }
        self.adopt_start(&sighting.row);
        self.look(sighting).map_err(|mut mismatch| {
            mismatch.cause = match pc.filter(|_| mismatch.fields.has(Field::PC)) {
                Some(pc) => Quirk::Load.parse_value(&format!("{pc:X}")).ok().map(Cause::Quirk),
                None => Some(Cause::Mistake(&mistakes::OTHER_PROGRAM))
                    .filter(|_| mismatch.fields.has_any(Fields::of(&[Field::OP, Field::MEMORY]))),
            };
            mismatch
        })?;
        self.has_started = true;
        Ok(())
    }

    fn repeat(&mut self, sighting: &Sighting) -> Result<(), Box<Mismatch>> {
        self.repeats += 1;
        let waited = [Some(self.coming()), self.history().next_back()];
        match waited.map(|instruction| instruction.filter(|instruction| instruction.op() == Some(Op::WaitForKey))) {
            [Some(_), _] => {}
            // Some emulators step past Fx0A and then block, so the key turns up on a later line.
            [None, Some(wait)] => self.adopt_late_key(wait.opcode.x(), &sighting.row),
            _ if self.repeats > MOST_REPEATS => {
                let mut mismatch = self.fail(Some(Cause::Mistake(&mistakes::STUCK)), None);
                mismatch.sighting.line = sighting.line;
                return Err(mismatch);
            }
            _ => {}
        }
        Ok(())
    }

    /// Whether the subject is free to hold anything at an address.
    #[inline]
    fn is_free(&self, address: u16) -> bool {
        !self.own.contains(&address) || self.free_memory[usize::from(address)]
    }
}
