//! Where a run is, at both levels: what the machine itself does not keep.
//!
//! In mid-instruction the program counters have already moved on, and the 1802 has no call
//! instruction, so both are followed here, cycle by cycle. The debugger, profiler and audit share it.

use crate::cdp1802::{Activity, Instruction, Reg, State};
use crate::chip8::{self, Dialect, Op, Opcode};
use crate::machine::{Cycles, Machine};
use crate::session::Session;

/// The interpreter's program counters: of its fetch loop, and of the routine that 0nnn calls.
const FETCHER: Reg = Reg::new(4);
const ROUTINE: Reg = Reg::new(3);

/// Every interpreter lies below this address.
pub(crate) const INTERPRETER_END: u16 = 0x200;

/// A return may land this far past its call, having stepped over inline arguments.
const MOST_INLINE_BYTES: u16 = 64;

/// Code that switches program counters and never comes back would otherwise pile up calls for ever.
const MOST_CALLS: usize = 64;

/// An 1802 subroutine or interrupt that has not returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Call {
    pub(crate) entry: u16,
    /// The caller's program counter, and what it held.
    caller: Reg,
    pub(crate) back: u16,
    pub(crate) is_interrupt: bool,
}

/// A CHIP-8 subroutine that has not returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Chip8Call {
    /// The address of the 2nnn.
    pub(crate) site: u16,
    /// Unknown if the 2nnn has been overwritten, or the program pushed the address itself.
    pub(crate) entry: Option<u16>,
}

#[derive(Clone, Debug)]
pub(crate) struct Context {
    pub(crate) dialect: Option<Dialect>,
    start: Cycles,
    /// The CHIP-8 instruction in progress, with the state before it. `None` during start-up.
    pub(crate) chip8: Option<chip8::State>,
    /// The address of the 1802 instruction fetched last.
    pub(crate) fetched: u16,
    fetched_with: Reg,
    /// Outermost first. In a CHIP-8 program they start afresh with each of its instructions.
    pub(crate) calls: Vec<Call>,
    interrupts: usize,
    has_entered_routine: bool,
}

impl Context {
    /// As much as can be told of a session's past from its present.
    pub(crate) fn of(session: &Session) -> Self {
        let (machine, origin) = (session.machine(), session.origin());
        let registers = machine.registers();
        let mut context = Self {
            dialect: origin.kind.dialect(),
            start: origin.start,
            chip8: None,
            fetched: registers.pc().wrapping_sub((machine.cpu().state() != State::Fetch).into()),
            fetched_with: registers.p,
            calls: Vec::new(),
            interrupts: 0,
            has_entered_routine: false,
        };
        if registers.p == Reg::R1 && !registers.ie && machine.is_display_on() {
            let caller = Reg::new(registers.t);
            context.push(Call { entry: registers.pc(), caller, back: registers[caller], is_interrupt: true });
        }
        context.notice_chip8(machine);
        context
    }

    /// Follows a cycle that has just ended.
    #[inline]
    pub(crate) fn follow(&mut self, machine: &Machine, activity: &Activity) {
        self.begin(machine, activity);
        self.conclude(machine, activity);
    }

    /// The first half of [`follow`](Self::follow). After it, the context is the one that the cycle was spent in.
    #[inline]
    pub(crate) fn begin(&mut self, machine: &Machine, activity: &Activity) {
        let registers = machine.registers();
        match (activity.state(), activity.read()) {
            (State::Fetch, Some(opcode)) => {
                (self.fetched, self.fetched_with) = (opcode.address, registers.p);
                if machine.is_reset_latched() {
                    self.start_afresh(None);
                }
            }
            (State::Interrupt, _) => {
                let caller = Reg::new(registers.t);
                self.push(Call { entry: registers.pc(), caller, back: registers[caller], is_interrupt: true });
            }
            _ => {}
        }
    }

    /// The second half: the calls, returns and CHIP-8 instructions that the cycle led to.
    #[inline]
    pub(crate) fn conclude(&mut self, machine: &Machine, activity: &Activity) {
        if !machine.ended_instruction() || activity.state() == State::Idle {
            return;
        }
        let is_return = matches!(machine.cpu().opcode(), 0x70 | 0x71);
        if is_return && self.calls.last().is_some_and(|call| call.is_interrupt) {
            self.truncate(self.calls.len() - 1);
        } else if machine.registers().p != self.fetched_with {
            self.switch(machine);
        }
        self.notice_chip8(machine);
    }

    /// Catches up with a change that was made from outside.
    pub(crate) fn refresh(&mut self, machine: &Machine) {
        if machine.is_reset_latched() {
            self.start_afresh(None);
        }
        self.notice_chip8(machine);
    }

    #[inline]
    fn notice_chip8(&mut self, machine: &Machine) {
        if self.dialect.is_some() && machine.cycle() >= self.start && chip8::is_starting_instruction(machine) {
            self.start_afresh(Some(chip8::State::of(machine)));
        }
    }

    fn start_afresh(&mut self, chip8: Option<chip8::State>) {
        self.truncate(0);
        (self.chip8, self.has_entered_routine) = (chip8, false);
    }

    /// P has changed: a return, if that lands just after a call that is still open, and else a call.
    ///
    /// RCA's standard call and return go through a helper that redirects the caller's own register.
    /// Such a call takes the place of the call to the helper.
    fn switch(&mut self, machine: &Machine) {
        let registers = machine.registers();
        let (p, pc) = (registers.p, registers.pc());
        self.has_entered_routine |= p == ROUTINE && self.routine() == Some(pc);
        let redirected = self.calls.last().filter(|call| call.caller == p && !call.is_interrupt).copied();
        let is_standard_call = redirected.is_some_and(|call| call.back != pc && word_at(machine, call.back) == pc);
        let returns = self.calls.iter().enumerate().rev().filter(|(_, call)| call.caller == p);
        let nearest = returns.min_by_key(|(_, call)| pc.wrapping_sub(call.back));
        match (nearest, redirected) {
            (Some((level, call)), _) if !is_standard_call && pc.wrapping_sub(call.back) < MOST_INLINE_BYTES => {
                self.truncate(level);
            }
            (_, Some(call)) => {
                self.truncate(self.calls.len() - 1);
                self.push(Call { entry: pc, ..call });
            }
            // A program that gives R0 up to DMA is moving house, and will not come back.
            _ if self.fetched_with == Reg::R0 || self.fetched >= 0x8000 && p == Reg::R0 => self.truncate(0),
            _ => {
                let caller = self.fetched_with;
                self.push(Call { entry: pc, caller, back: registers[caller], is_interrupt: false });
            }
        }
    }

    fn push(&mut self, call: Call) {
        if self.calls.len() == MOST_CALLS {
            self.interrupts -= usize::from(self.calls.remove(0).is_interrupt);
        }
        self.interrupts += usize::from(call.is_interrupt);
        self.calls.push(call);
    }

    fn truncate(&mut self, len: usize) {
        self.interrupts -= self.calls.drain(len..).filter(|call| call.is_interrupt).count();
    }

    pub(crate) fn is_in_interrupt(&self) -> bool {
        self.interrupts > 0
    }

    /// Whether a CHIP-8 instruction of the program starts at this very moment.
    pub(crate) fn is_starting_chip8(&self, machine: &Machine) -> bool {
        self.chip8.as_ref().is_some_and(|state| state.cycle == machine.cycle())
    }

    /// What the CHIP-8 instruction in progress means.
    pub(crate) fn op(&self) -> Option<Op> {
        self.chip8.as_ref()?.op.op_in(self.dialect?)
    }

    /// The address of the machine code that the CHIP-8 instruction in progress calls, if it is a 0nnn.
    pub(crate) fn routine(&self) -> Option<u16> {
        let opcode = self.chip8.as_ref()?.op;
        (opcode.0 < 0x1000 && self.op() == Some(Op::MachineCode)).then_some(opcode.0)
    }

    /// Whether the 1802 is in the program's own code, or in an interrupt of it, and not interpreting.
    pub(crate) fn is_in_machine_code(&self, machine: &Machine) -> bool {
        let registers = machine.registers();
        let is_fetching = registers.p == FETCHER && registers.pc() < INTERPRETER_END;
        self.dialect.is_none() || self.has_entered_routine && !is_fetching
    }

    /// The address of the 1802 instruction that is in progress, or else of the one that comes next.
    pub(crate) fn cpu_address(&self, machine: &Machine) -> u16 {
        if machine.cpu().state().is_execute() { self.fetched } else { machine.registers().pc() }
    }
}

/// The open CHIP-8 calls, innermost first. Exact as an instruction starts.
pub(crate) fn chip8_calls(machine: &Machine) -> impl DoubleEndedIterator<Item = Chip8Call> {
    chip8::call_stack(machine).into_iter().map(|back| Chip8Call::returning_to(machine, back))
}

impl Chip8Call {
    pub(crate) fn returning_to(machine: &Machine, back: u16) -> Self {
        let site = back.wrapping_sub(2);
        let opcode = Opcode(word_at(machine, site));
        Self { site, entry: (opcode.op() == Some(Op::Call)).then_some(opcode.nnn()) }
    }
}

pub(crate) fn word_at(machine: &Machine, address: u16) -> u16 {
    u16::from_be_bytes([machine.read(address), machine.read(address.wrapping_add(1))])
}

pub(crate) fn instruction_at(machine: &Machine, address: u16) -> Instruction {
    Instruction::at(address, |address| machine.read(address))
}
