//! Puts firmware and a program into a machine, as a person would have from tape, before raising RUN.

use std::ops::{ControlFlow, Range};

use thiserror::Error;

use super::{Origin, Script, Session};
use crate::Digest;
use crate::chip8::NextInstruction;
use crate::firmware::Firmware;
use crate::machine::{Attention, Config, Cycles, Limit, Machine, Observer, RamSize, Stop};
use crate::program::{Kind, Program};

/// Firmware that has not reached the program after this long is taken never to.
const LONGEST_START_UP: Limit = Limit::Frames(30);

/// Something does not fit in memory.
#[derive(Clone, Debug, PartialEq, Eq, Error)]
#[non_exhaustive]
pub enum BootError {
    /// The program ends above the RAM.
    #[error("it would fill {first:04X}-{last:04X}, but {ram} of RAM ends at {:04X}", ram.bytes() - 1)]
    #[non_exhaustive]
    ProgramTooLarge {
        /// Its first address.
        first: usize,
        /// Its last address.
        last: usize,
        /// The RAM that is fitted.
        ram: RamSize,
    },
    /// The interpreter ends above the RAM.
    #[error("the interpreter has {len} bytes, which is more than the {ram} of RAM")]
    #[non_exhaustive]
    InterpreterTooLarge {
        /// Its length.
        len: usize,
        /// The RAM that is fitted.
        ram: RamSize,
    },
    /// The program needs an interpreter, and the firmware has none.
    #[error("it needs an interpreter, and the firmware has none")]
    NoInterpreter,
}

impl Session {
    /// A machine at cycle 0, with the program and its interpreter in RAM. A CHIP-8X program gets
    /// its three boards. One that is loaded above its usual address gets a jump to it there.
    pub fn boot(program: &Program, firmware: &Firmware, config: Config) -> Result<Self, BootError> {
        let (kind, span, ram) = (program.kind(), program.span(), config.ram);
        let interpreter = if kind.needs_interpreter() { firmware.interpreter() } else { &[] };
        if kind.needs_interpreter() && interpreter.is_empty() {
            return Err(BootError::NoInterpreter);
        } else if interpreter.len() > ram.bytes() {
            return Err(BootError::InterpreterTooLarge { len: interpreter.len(), ram });
        } else if span.end > ram.bytes() {
            return Err(BootError::ProgramTooLarge { first: span.start, last: span.end - 1, ram });
        }

        let mut machine = Machine::new(config.with_boards(program.boards().iter().copied()), firmware.monitor());
        let origin = usize::from(kind.origin());
        let jump = jump_to(program).filter(|jump| interpreter.len() <= origin && origin + jump.len() <= span.start);
        machine.memory.fill_ram(|ram| {
            let below = [(0, interpreter), (kind.origin(), jump.as_deref().unwrap_or(&[]))];
            for (address, bytes) in below.into_iter().chain(program.segments()) {
                ram[address.into()..][..bytes.len()].copy_from_slice(bytes);
            }
        });

        let first = if jump.is_some() { origin } else { span.start.max(0x200) };
        let start = match kind {
            Kind::Cdp1802 => None,
            _ => first_chip8_instruction(machine.clone(), first..span.end),
        };
        let origin = Origin {
            kind,
            address: program.address(),
            len: program.bytes().len(),
            program: program.digest(),
            interpreter: Digest::of(interpreter),
            firmware: firmware.name(),
            start: start.or_else(|| first_instruction_in_ram(machine.clone())).unwrap_or_default(),
        };
        Ok(Self { machine, script: Script::default(), origin })
    }
}

fn jump_to(program: &Program) -> Option<Vec<u8>> {
    let [high, low] = program.address().to_be_bytes();
    match program.kind() {
        Kind::Cdp1802 => Some(vec![0xC0, high, low]),
        Kind::Chip8 | Kind::Chip8x if high < 0x10 => Some(vec![0x10 | high, low]),
        _ => None,
    }
}

fn first_chip8_instruction(mut machine: Machine, program: Range<usize>) -> Option<Cycles> {
    let end = Limit::Until(LONGEST_START_UP.end(machine.cycle()));
    while let Stop::Observer(state) = machine.run(end, &mut NextInstruction) {
        if program.contains(&state.pc.into()) {
            return Some(state.cycle);
        }
    }
    None
}

fn first_instruction_in_ram(mut machine: Machine) -> Option<Cycles> {
    struct LeavesRom;

    impl Observer for LeavesRom {
        type Hit = Cycles;

        fn attention(&self) -> Attention {
            Attention::Cycles
        }

        fn instruction(&mut self, machine: &Machine) -> ControlFlow<Cycles> {
            let is_in_ram = !machine.is_reset_latched() && machine.ram_offset(machine.registers().pc()).is_some();
            if is_in_ram { ControlFlow::Break(machine.cycle()) } else { ControlFlow::Continue(()) }
        }
    }

    match machine.run(LONGEST_START_UP, &mut LeavesRom) {
        Stop::Observer(start) => Some(start),
        Stop::Limit => None,
    }
}
