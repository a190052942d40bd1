//! The observer that charges each cycle.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::convert::Infallible;
use std::ops::ControlFlow;

use super::rate::Meter;
use super::tree::{Mnemonic, NodeId, Routine, Tree};
use super::{Profile, Row, Tally};
use crate::asm::Symbols;
use crate::cdp1802::{Activity, State};
use crate::chip8::Op;
use crate::debug::Level;
use crate::debug::code::Code;
use crate::debug::context::{Call, Context, chip8_calls};
use crate::machine::{Attention, Cycles, Limit, Machine, Observer};
use crate::session::Session;

const START_UP: Mnemonic = ("(start-up)", "");
const UNDEFINED: Mnemonic = ("(undefined)", "");

/// What is left of an instruction that began before the profile did.
const UNDER_WAY: Mnemonic = ("(under way)", "");

/// Measures a run.
#[derive(Debug)]
pub struct Profiler(Accounts);

#[derive(Debug)]
struct Accounts {
    level: Level,
    context: Context,
    payer: Payer,
    /// The calls that were open at the last instruction.
    open: Option<Vec<Routine>>,
    all: Tally,
    by_address: BTreeMap<u16, (Code, Tally)>,
    /// The cycles that belong to no instruction.
    unplaced: BTreeMap<Mnemonic, Tally>,
    tree: Tree,
    meter: Meter,
}

/// The instruction that cycles are being charged to.
#[derive(Clone, Copy, Debug)]
struct Payer {
    code: Option<Code>,
    opcode: Mnemonic,
    node: NodeId,
    tally: Tally,
    /// Neither waiting for a key nor halted.
    is_busy: bool,
}

impl Profiler {
    /// A profiler for a session as it is now. A program with no CHIP-8 is measured at [`Level::Cpu`] regardless.
    pub fn new(session: &Session, level: Level) -> Self {
        let (context, mut tree) = (Context::of(session), Tree::new());
        let has_started = session.machine().cycle() > session.origin().start;
        let (routine, opcode) = if has_started { (Routine::Main, UNDER_WAY) } else { (Routine::StartUp, START_UP) };
        Self(Accounts {
            level: if context.dialect.is_some() { level } else { Level::Cpu },
            payer: Payer::nobody(opcode, tree.find([routine])),
            open: None,
            all: Tally::default(),
            by_address: BTreeMap::new(),
            unplaced: BTreeMap::new(),
            meter: Meter::default(),
            context,
            tree,
        })
        .with_first_instruction(session.machine())
    }

    fn with_first_instruction(mut self, machine: &Machine) -> Self {
        self.0.notice_chip8(machine);
        self
    }

    /// Runs the session on, and measures it. Call it as often as you like.
    pub fn run(&mut self, session: &mut Session, limit: Limit) {
        let (start, counted) = (session.machine().cycle(), self.0.counted());
        session.run(limit, &mut self.0);
        // With RUN down, time passes and no cycle is seen.
        let unseen = (session.machine().cycle() - start) - (self.0.counted() - counted);
        self.0.payer.tally.cycles.waiting += unseen;
    }

    /// The result.
    pub fn finish(self, symbols: &Symbols) -> Profile {
        let mut accounts = self.0;
        accounts.settle();
        let Accounts { level, all, by_address, unplaced, tree, meter, .. } = accounts;
        let placed = by_address.into_values().map(|(code, tally)| Row::of_line(&code.line(symbols), tally));
        let unplaced = unplaced.into_iter().map(|((name, _), tally)| Row::new(name.to_owned(), None, tally));
        let costliest_first = |mut rows: Vec<Row>| {
            rows.sort_by_key(|row| Reverse(row.cycles.total()));
            rows
        };
        Profile {
            level,
            cycles: all.cycles,
            instructions: all.count,
            instructions_per_frame: meter.rate(all),
            by_address: costliest_first(placed.chain(unplaced).collect()),
            by_subroutine: costliest_first(tree.by_subroutine(symbols)),
            by_opcode: costliest_first(tree.by_opcode()),
            flames: tree.flames(symbols),
        }
    }
}

impl Payer {
    fn nobody(opcode: Mnemonic, node: NodeId) -> Self {
        Self { code: None, opcode, node, tally: Tally::default(), is_busy: false }
    }
}

impl Accounts {
    fn counted(&self) -> Cycles {
        self.all.cycles.total() + self.payer.tally.cycles.total()
    }

    /// Enters what the payer has run up. An instruction that starts just as the run ends is not in it.
    fn settle(&mut self) {
        let Payer { code, opcode, node, tally, is_busy } = self.payer;
        self.payer.tally = Tally::default();
        if tally.cycles.total() == Cycles(0) {
            return;
        }
        self.all += tally;
        self.tree.charge(node, opcode, tally);
        if is_busy {
            self.meter.busy += tally;
        }
        if let Some(code) = code {
            let entry = self.by_address.entry(code.address()).or_insert((code, Tally::default()));
            entry.0 = code;
            entry.1 += tally;
        } else {
            *self.unplaced.entry(opcode).or_default() += tally;
        }
    }

    fn charge_to(&mut self, code: Code, opcode: Mnemonic, node: NodeId, is_busy: bool) {
        self.settle();
        self.meter.count_instruction();
        self.payer = Payer { code: Some(code), opcode, node, tally: Tally { count: 1, ..Tally::default() }, is_busy };
    }

    /// Finds the node for a chain of calls, and counts those that are new in it.
    fn enter(&mut self, calls: &[Routine]) -> NodeId {
        let chain = |depth: usize| [Routine::Main].into_iter().chain(calls[..depth].iter().copied());
        let open = self.open.get_or_insert_with(|| calls.to_vec());
        let kept = open.iter().zip(calls).take_while(|(before, now)| before == now).count();
        calls.clone_into(open);
        for depth in kept + 1..=calls.len() {
            let node = self.tree.find(chain(depth));
            self.tree.count_call(node);
        }
        self.tree.find(chain(calls.len()))
    }

    fn notice_chip8(&mut self, machine: &Machine) {
        if self.level != Level::Chip8 || !self.context.is_starting_chip8(machine) {
            return;
        }
        let (Some(state), Some(dialect)) = (self.context.chip8, self.context.dialect) else { return };
        let calls: Vec<Routine> =
            chip8_calls(machine).rev().map(|call| call.entry.map_or(Routine::Unknown, Routine::At)).collect();
        let mut node = self.enter(&calls);
        if let Some(address) = self.context.routine() {
            node = self.tree.find([Routine::Main].into_iter().chain(calls).chain([Routine::MachineCode(address)]));
            self.tree.count_call(node);
        }
        let op = self.context.op();
        let is_busy = op != Some(Op::WaitForKey) && !(op == Some(Op::Jump) && state.op.nnn() == state.pc);
        let opcode = op.map(Op::form).map_or(UNDEFINED, |form| (form.pattern, form.syntax));
        self.charge_to(Code::Chip8(state.pc, state.op, dialect), opcode, node, is_busy);
    }

    fn notice_fetch(&mut self, machine: &Machine) {
        if self.level == Level::Cpu {
            let routine = |call: &Call| if call.is_interrupt { Routine::Interrupt } else { Routine::At }(call.entry);
            let node = self.enter(&self.context.calls.iter().map(routine).collect::<Vec<_>>());
            let mnemonic = crate::cdp1802::Opcode(machine.cpu().opcode()).mnemonic();
            self.charge_to(Code::cpu(machine, self.context.fetched), (mnemonic, ""), node, false);
        } else if machine.is_reset_latched() && self.payer.opcode != START_UP {
            self.settle();
            self.payer = Payer::nobody(START_UP, self.tree.find([Routine::StartUp]));
        }
    }
}

impl Observer for Accounts {
    type Hit = Infallible;

    fn attention(&self) -> Attention {
        Attention::Cycles
    }

    fn cycle(&mut self, machine: &Machine, activity: &Activity) -> ControlFlow<Infallible> {
        self.context.begin(machine, activity);
        if activity.state() == State::Fetch {
            self.notice_fetch(machine);
        }
        let cycles = &mut self.payer.tally.cycles;
        *match activity.state() {
            State::DmaIn | State::DmaOut => &mut cycles.dma,
            _ if self.context.is_in_interrupt() => &mut cycles.interrupt,
            State::Idle => &mut cycles.waiting,
            _ => &mut cycles.work,
        } += Cycles(1);
        self.meter.count_cycle();
        self.context.conclude(machine, activity);
        self.notice_chip8(machine);
        ControlFlow::Continue(())
    }
}
