//! The observer that looks at every cycle. What it checks of CHIP-8 instructions is in `chip8`.

use std::ops::{ControlFlow, Range};

use super::chip8::Suspect;
use super::coverage::Map;
use super::fault::{Fault, Place};
use super::log::{Log, Trail};
use super::shadow::{Noise, Shadow, Source, Use};
use crate::cdp1802::{Activity, Reg, State};
use crate::chip8::register::{RANDOM, TIMERS};
use crate::chip8::{Area, Layout, Op};
use crate::debug::code::Code;
use crate::debug::context::Context;
use crate::firmware::Trespass;
use crate::machine::{Attention, Cycles, Key, Keys, Machine, Observer};
use crate::program::{Kind, Program};
use crate::session::{Action, Session};

const ROM_START: u16 = 0x8000;

/// The 1802's opcode, less its register.
const INC: usize = 0x10;

const LONGEST_COUNTDOWN: Cycles = Cycles::from_frames(256);

/// Programs turn the display on and then clear it. Noise that stays longer than this is a fault.
const LONGEST_FLASH: Cycles = Cycles::from_frames(60);

#[derive(Debug)]
pub(super) struct Inspector {
    pub(super) context: Context,
    pub(super) kind: Kind,
    pub(super) program: Range<usize>,
    start: Cycles,
    pub(super) pokes: Vec<u16>,
    pub(super) shadow: Shadow,
    pub(super) map: Map,
    pub(super) trail: Trail,
    pub(super) log: Log,
    /// Known from the program's first CHIP-8 instruction.
    pub(super) layout: Option<Layout>,
    /// What the CHIP-8 instruction in progress means.
    pub(super) op: Option<Op>,
    /// The trail of the last 2nnn, which is to blame if the stack overflows.
    pub(super) last_call: Trail,
    pub(super) suspect: Option<Suspect>,
    /// The program has its own interpreter, or has changed ours, so nobody can say what its opcodes mean.
    pub(super) has_own_interpreter: bool,
    /// It is of a kind that is made to work so.
    may_patch: bool,
    /// The address that the last Annn named, unless the program had made that instruction itself.
    pub(super) named_index: Option<u16>,
    pub(super) is_from_power_on: bool,
    noisy_picture_since: Option<Cycles>,
    /// The keys that the program has looked at.
    pub(super) polled: Keys,
    pub(super) trespass: Option<Trespass>,
    pub(super) has_crashed: bool,
}

impl Inspector {
    pub(super) fn new(session: &Session) -> Self {
        let (machine, origin) = (session.machine(), session.origin());
        let program = usize::from(origin.address)..usize::from(origin.address) + origin.len;
        let is_from_power_on = machine.cycle() == Cycles(0);
        let mut shadow = if is_from_power_on { Shadow::at_power_on(machine) } else { Shadow::all_known(machine) };
        // Below the program lie the interpreter and, if it loads high, a jump to it.
        let jump_len = if origin.kind.dialect().is_some() { 2 } else { 3 };
        shadow.load(0..program.start.min(usize::from(origin.kind.origin()) + jump_len));
        shadow.load(program.clone());
        let poked = |(_, action)| if let Action::Poke(address, _) = action { Some(address) } else { None };
        let pokes: Vec<u16> = session.script().events().filter_map(poked).collect();
        pokes.iter().for_each(|&address| shadow.set(machine, address, Noise::NONE));
        let loaded = machine.ram().get(program.clone()).and_then(|bytes| Program::new(origin.kind, bytes).ok());
        let is_hi_res = loaded.is_some_and(|program| program.describe().starts_with("hi-res"));
        Self {
            context: Context::of(session),
            kind: origin.kind,
            program,
            start: origin.start,
            pokes,
            shadow,
            map: Map::new(),
            trail: Trail::default(),
            log: Log::default(),
            layout: None,
            op: None,
            last_call: Trail::default(),
            suspect: None,
            has_own_interpreter: origin.kind == Kind::Image,
            may_patch: origin.kind == Kind::Image || is_hi_res,
            named_index: None,
            is_from_power_on,
            noisy_picture_since: None,
            polled: Keys::NONE,
            trespass: None,
            has_crashed: false,
        }
    }

    pub(super) fn report(&mut self, machine: &Machine, fault: Fault) {
        self.log.report(fault, machine.cycle(), self.trail.to_vec());
    }

    pub(super) fn crash(&mut self, machine: &Machine, fault: Fault) {
        self.report(machine, fault);
        self.has_crashed = true;
    }

    /// Whether the instruction fetched last is the program's, and not the firmware's.
    fn is_own_code(&self) -> bool {
        let fetched = self.context.fetched;
        match self.context.dialect {
            Some(_) => self.op == Some(Op::MachineCode) && (self.interpreter_end()..ROM_START).contains(&fetched),
            None => fetched < ROM_START,
        }
    }

    pub(super) fn interpreter_end(&self) -> u16 {
        if self.kind == Kind::Image { Kind::Chip8.origin() } else { self.kind.origin() }
    }

    fn inspect(&mut self, machine: &Machine, activity: &Activity, reliance: Option<(Source, Use)>) {
        match activity.state() {
            State::Fetch => self.inspect_fetch(machine, reliance),
            State::Execute | State::ExecuteLong => self.inspect_execution(machine, activity),
            State::DmaOut => activity.read().into_iter().for_each(|read| self.map.at(read.address).read = true),
            _ => {}
        }
        if let Some((source, how)) = reliance.filter(|_| !self.has_crashed) {
            self.inspect_reliance(machine, source, how);
        }
    }

    fn inspect_fetch(&mut self, machine: &Machine, reliance: Option<(Source, Use)>) {
        let address = self.context.fetched;
        if self.context.is_in_interrupt() && usize::from(machine.cpu().opcode()) == INC | RANDOM {
            self.shadow.r[RANDOM] = [Noise::NONE; 2];
        }
        if !self.is_own_code() {
            return;
        } else if matches!(reliance, Some((Source::Memory(_), Use::Opcode))) || machine.ram_offset(address).is_none() {
            return self.crash(machine, Fault::JumpIntoData(address, Place::Unloaded));
        }
        let code = Code::cpu(machine, address);
        (0..code.size()).for_each(|offset| self.map.at(address.wrapping_add(offset)).run = true);
        self.trail.push(code);
        if machine.cpu().opcode() == 0x68 {
            self.report(machine, Fault::UndefinedCpu);
        }
    }

    fn inspect_execution(&mut self, machine: &Machine, activity: &Activity) {
        if let Some(read) = activity.read() {
            self.map.at(read.address).read = true;
            if activity.port().is_some_and(|port| port.number() == 2) {
                self.polled = self.polled.with(Key::new(read.byte), true);
            }
        }
        if let Some(write) = activity.write() {
            self.map.at(write.address).written = true;
            self.inspect_write(machine, write.address);
        }
    }

    fn inspect_write(&mut self, machine: &Machine, address: u16) {
        let Some((layout, offset)) = self.layout.zip(machine.ram_offset(address)) else { return };
        let (target, stack_pointer) = (offset as u16, machine.registers()[Reg::R2]);
        let stack = layout.area(Area::Stack);
        if self.op == Some(Op::Draw) && layout.area(Area::Screen).contains(&target) {
            // The sprite is to blame, and not each later one that collides with it.
            if let Some(source) = self.shadow.get(machine, address).source() {
                self.report(machine, Fault::Uninitialised(source, Use::Picture));
                self.shadow.set(machine, address, Noise::NONE);
            }
        } else if address.abs_diff(stack_pointer) <= 1 {
            if target.wrapping_add(1) == *stack.start() {
                let depth = self.context.chip8.map_or(0, |state| state.depth + u8::from(self.op == Some(Op::Call)));
                let trail = if self.last_call.last().is_some() { &self.last_call } else { &self.trail };
                self.log.report(Fault::StackOverflow(depth, target), machine.cycle(), trail.to_vec());
            }
            // From here on the program is being eaten, and anything may follow.
            let is_in_program = target < *stack.start() && self.program.contains(&offset);
            self.has_crashed |= is_in_program && self.log.has_overflow();
        } else if self.is_own_code() && target < self.interpreter_end() {
            self.patch(machine, target);
        } else if self.is_own_code() && stack.contains(&target) && target > stack_pointer && target < *stack.end() {
            self.report(machine, Fault::WritesArea(target, Area::Stack));
        }
    }

    pub(super) fn patch(&mut self, machine: &Machine, address: u16) {
        if !self.may_patch {
            self.report(machine, Fault::WritesInterpreter(address));
        }
        self.has_own_interpreter = true;
    }

    fn inspect_reliance(&mut self, machine: &Machine, source: Source, how: Use) {
        let is_timers = matches!(source, Source::Timers) || source == Source::Register(TIMERS as u8);
        let is_firmware = self.context.dialect.is_some() || self.context.fetched >= ROM_START;
        if is_timers && is_firmware && self.context.is_in_interrupt() {
            if machine.cycle() > self.start + LONGEST_COUNTDOWN {
                self.shadow.r[TIMERS] = [Noise::NONE; 2];
            }
        } else if how != Use::Picture {
            self.report(machine, Fault::Uninitialised(source, how));
        } else if machine.cycle() >= *self.noisy_picture_since.get_or_insert(machine.cycle()) + LONGEST_FLASH {
            self.report(machine, Fault::Uninitialised(source, how));
            self.noisy_picture_since = Some(Cycles::NEVER);
        }
    }
}

impl Observer for Inspector {
    type Hit = ();

    fn attention(&self) -> Attention {
        Attention::Cycles
    }

    fn cycle(&mut self, machine: &Machine, activity: &Activity) -> ControlFlow<()> {
        self.context.begin(machine, activity);
        let reliance = self.shadow.follow(machine, activity);
        let has_started = self.context.chip8.is_some() || self.context.dialect.is_none();
        if self.suspect.is_some() {
            self.await_suspect(machine, activity);
        } else if has_started && machine.cycle() > self.start && !machine.is_reset_latched() {
            self.inspect(machine, activity, reliance);
        }
        self.context.conclude(machine, activity);
        if !self.has_crashed && self.context.is_starting_chip8(machine) {
            self.inspect_chip8(machine);
        }
        if self.has_crashed { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}
