//! What is checked as each CHIP-8 instruction starts.

use super::fault::{Fault, Place};
use super::inspector::Inspector;
use super::shadow::{Noise, Source, Use};
use crate::cdp1802::{Activity, Reg};
use crate::chip8::register::{INDEX, RANDOM, TIMERS};
use crate::chip8::{Area, Dialect, Layout, Op, Opcode, State};
use crate::debug::code::Code;
use crate::debug::context::word_at;
use crate::firmware::Trespass;
use crate::machine::{Cycles, Machine};

/// The interpreter ends with the CHIP-8 instructions that it starts with, and a program may jump back to them.
const START_UP_BYTES: u16 = 6;

/// Longer than any instruction that does not wait for a key.
const LONGEST_INSTRUCTION: Cycles = Cycles::from_frames(10);

/// An instruction that may crash the interpreter. Nothing that it does is reported, and the run
/// goes on only if the interpreter comes out of it in good order.
#[derive(Clone, Debug)]
pub(super) struct Suspect {
    before: State,
    /// What to report if it does crash, where nothing has been reported yet.
    fault: Option<Fault>,
}

impl Inspector {
    pub(super) fn inspect_chip8(&mut self, machine: &Machine) {
        let (Some(state), Some(dialect)) = (self.context.chip8, self.context.dialect) else { return };
        if self.layout.is_none() {
            self.begin_program(machine);
        }
        if let Some(Suspect { before, .. }) = self.suspect {
            let has_survived = matches!(state.pc.wrapping_sub(before.pc), 2 | 4)
                && state.depth == before.depth
                && self.layout == Some(Layout::of(machine));
            if !has_survived {
                return self.convict(machine);
            }
            self.suspect = None;
        }
        // Hi-res programs restart the interpreter with another layout.
        if self.layout.replace(Layout::of(machine)) != Some(Layout::of(machine)) {
            self.name_variables(machine, false);
        }
        self.op = self.context.op();
        self.trespass = self.trespass.or_else(|| Trespass::before(&state, machine));
        if let Some(place) = self.data_at(machine, &state) {
            return self.crash(machine, Fault::JumpIntoData(state.pc, place));
        }
        self.trail.push(Code::Chip8(state.pc, state.op, dialect));
        [state.pc, state.pc.wrapping_add(1)].into_iter().for_each(|address| self.map.at(address).run = true);
        if !self.has_own_interpreter {
            self.inspect_opcode(machine, &state);
        }
        self.inspect_operands(machine, &state);
    }

    /// Whatever a firmware may happen to leave in the CHIP-8 registers, RCA's sets none of them.
    fn begin_program(&mut self, machine: &Machine) {
        let layout = Layout::of(machine);
        self.layout = Some(layout);
        let too_large = Fault::of_size(self.program.clone(), Some(layout), machine.config().ram);
        if let Some(fault) = too_large.filter(|_| self.kind.needs_interpreter()) {
            self.log.report(fault, Cycles(0), Vec::new());
        }
        if !self.is_from_power_on {
            return;
        }
        self.name_variables(machine, true);
        self.shadow.r[INDEX] = [Noise::from(Source::Index); 2];
        self.shadow.r[TIMERS] = [Noise::from(Source::Timers), Noise::NONE];
        self.shadow.r[RANDOM] = [Noise::NONE; 2];
    }

    fn name_variables(&mut self, machine: &Machine, even_if_set: bool) {
        for (x, address) in (0..).zip(Layout::of(machine).area(Area::Variables)) {
            let is_given = self.program.contains(&address.into()) || self.pokes.contains(&address);
            if !is_given && (even_if_set || self.shadow.get(machine, address).source().is_some()) {
                self.shadow.set(machine, address, Noise::from(Source::Variable(x)));
            }
        }
    }

    /// What the program counter points at, if that is not code.
    fn data_at(&mut self, machine: &Machine, state: &State) -> Option<Place> {
        let addresses = [state.pc, state.pc.wrapping_add(1)];
        let is_unloaded = |address| {
            machine.ram_offset(address).is_none()
                || matches!(self.shadow.get(machine, address).source(), Some(Source::Memory(at)) if at == address)
        };
        let is_in_program = self.program.contains(&state.pc.into());
        let area = self.layout.and_then(|layout| layout.area_at(state.pc)).filter(|_| !is_in_program);
        if let Some(area) = area.filter(|_| !self.has_own_interpreter) {
            return Some(Place::Area(area));
        } else if addresses.into_iter().any(is_unloaded) {
            return Some(Place::Unloaded);
        } else if state.pc < self.interpreter_end() - START_UP_BYTES && !self.has_own_interpreter {
            return Some(Place::Interpreter);
        }
        let [first, second] = addresses.map(|address| *self.map.at(address));
        if first.drawn && second.drawn && !first.run && !first.written && !second.written {
            return Some(Place::Sprite);
        } else if self.has_own_interpreter || first.run {
            return None;
        }
        // Nonsense in the midst of code is a wrong opcode; at the end of a jump, or in a table, it is data.
        let has_jumped = self.trail.last().is_some_and(|last| !matches!(state.pc.wrapping_sub(last.address()), 2 | 4));
        let is_undefined = self.op.is_none() && state.op.foreign_dialect().is_none();
        let is_meaningless = self.op.is_none() || state.op.foreign_dialect().is_some();
        if state.op == Opcode(0) && (has_jumped || word_at(machine, state.pc.wrapping_add(2)) == 0) {
            Some(Place::Zeros)
        } else if is_meaningless && (first.read || state.i == state.pc) {
            Some(Place::Data)
        } else {
            (is_undefined && has_jumped).then_some(Place::Nonsense(state.op))
        }
    }

    fn inspect_opcode(&mut self, machine: &Machine, state: &State) {
        let opcode = state.op;
        let is_large_sprite = self.op == Some(Op::Draw) && opcode.n() == 0;
        let is_native = !matches!(self.op, None | Some(Op::MachineCode));
        let foreign = opcode.foreign_dialect().filter(|_| !is_native).or(is_large_sprite.then_some(Dialect::SuperChip));
        let unproven = match (foreign, self.op) {
            (Some(dialect), _) => {
                self.report(machine, Fault::Foreign(opcode, dialect));
                None
            }
            (None, None) => {
                self.report(machine, Fault::Undefined(opcode));
                None
            }
            // Programs of the time call parts of the interpreter on purpose.
            (None, Some(Op::MachineCode)) if opcode.nnn() < self.interpreter_end() => Some(Fault::Undefined(opcode)),
            _ => return,
        };
        self.suspect = Some(Suspect { before: *state, fault: unproven });
    }

    pub(super) fn await_suspect(&mut self, machine: &Machine, activity: &Activity) {
        if let Some(write) = activity.write() {
            self.shadow.set(machine, write.address, Noise::NONE);
        }
        if self.suspect.as_ref().is_some_and(|suspect| machine.cycle() > suspect.before.cycle + LONGEST_INSTRUCTION) {
            self.convict(machine);
        }
    }

    fn convict(&mut self, machine: &Machine) {
        if let Some(fault) = self.suspect.take().and_then(|suspect| suspect.fault) {
            self.report(machine, fault);
        }
        self.has_crashed = true;
    }

    fn inspect_operands(&mut self, machine: &Machine, state: &State) {
        let (Some(op), Some(layout)) = (self.op, self.layout) else { return };
        let registers = state.op.x() as u16 + 1;
        match op {
            Op::Call => self.last_call = self.trail.clone(),
            Op::Return if machine.registers()[Reg::R2] == *layout.area(Area::Stack).end() => {
                self.crash(machine, Fault::StackUnderflow);
            }
            Op::Draw if !machine.is_display_on() && !self.has_own_interpreter => self.crash(machine, Fault::DisplayOff),
            Op::LoadIndex => {
                self.named_index = (!self.map.at(state.pc.wrapping_add(1)).written).then(|| state.op.nnn())
            }
            // A program that wants noise draws its own code, but it gets there by arithmetic.
            Op::Draw => {
                for address in self.indexed(machine, state, state.op.n().into()) {
                    self.map.at(address).drawn |= self.named_index == Some(state.i);
                }
            }
            Op::Load => _ = self.indexed(machine, state, registers),
            Op::Store => self.inspect_store(machine, state, registers),
            Op::Decimal => self.inspect_store(machine, state, 3),
            // Only the interrupt handler looks at the sound timer, and it is not held to account.
            Op::SetSound => {
                let variable = layout.area(Area::Variables).start().wrapping_add(registers - 1);
                if let Some(source) = self.shadow.get(machine, variable).source() {
                    self.report(machine, Fault::Uninitialised(source, Use::Output));
                }
            }
            _ => {}
        }
    }

    /// The places in RAM of the bytes from I upwards. None, if I is arbitrary: that is the fault then.
    fn indexed(&mut self, machine: &Machine, state: &State, len: u16) -> Vec<u16> {
        if self.shadow.r[INDEX].iter().any(|noise| noise.source().is_some()) {
            return Vec::new();
        }
        let addresses = (0..len).map(|offset| state.i.wrapping_add(offset));
        // The font is in the ROM, so to read there is no fault.
        let is_store = matches!(self.op, Some(Op::Store | Op::Decimal));
        let is_missing = |&address: &u16| machine.ram_offset(address).is_none() && (is_store || address < 0x8000);
        if let Some(address) = addresses.clone().find(is_missing) {
            self.report(machine, Fault::MissingRam(address, machine.config().ram));
        }
        addresses.filter_map(|address| Some(machine.ram_offset(address)? as u16)).collect()
    }

    fn inspect_store(&mut self, machine: &Machine, state: &State, len: u16) {
        for address in self.indexed(machine, state, len) {
            match self.layout.and_then(|layout| layout.area_at(address)) {
                _ if address < self.interpreter_end() => self.patch(machine, address),
                // To draw by writing to the screen's page is an old and sound trick.
                None | Some(Area::Screen) => {}
                Some(area) => self.report(machine, Fault::WritesArea(address, area)),
            }
        }
    }
}
