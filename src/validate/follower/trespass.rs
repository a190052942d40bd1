//! Notices when a program leaves what CHIP-8 defines. After that the VIP does what its
//! interpreter's insides make it do, and a high-level emulator that differs is not wrong.

use super::Follower;
use crate::chip8::{Op, Opcode};
use crate::validate::Instruction;

/// The stack has room for 24 addresses, and the interrupt borrows some of it.
const DEEPEST_CALL: u8 = 22;

impl Follower {
    #[inline]
    pub(super) fn watch_for_trespass(&mut self, instruction: Instruction, op: Option<Op>) {
        let (opcode, state) = (instruction.opcode, &self.vip.state);
        let is_own = |address: u16, len: u16| self.own.contains(&address) && address + len <= self.own.end;
        let how = match op {
            _ if self.trespass.is_some() => return,
            _ if !is_own(state.pc, 2) => "lies in the interpreter's own memory".to_owned(),
            None | Some(Op::MachineCode) if let Some(dialect) = opcode.foreign_dialect() => {
                format!("is an instruction of {dialect}")
            }
            None => "is not a CHIP-8 instruction".to_owned(),
            Some(Op::MachineCode) if opcode.0 == 0 => "is empty memory".to_owned(),
            Some(Op::Return) if state.depth == 0 => "returns with no call to return from".to_owned(),
            Some(Op::Call) if state.depth >= DEEPEST_CALL => "overflows the VIP's stack".to_owned(),
            Some(op @ (Op::Decimal | Op::Store)) if !is_own(state.i, reach(op, opcode)) => {
                format!("writes to {:04X}, outside the program's memory", self.now.i)
            }
            _ => return,
        };
        self.trespass = Some((instruction, how));
    }

    /// A subject may refuse to read past the end of its memory.
    pub(super) fn excuse_fault(&mut self, instruction: Instruction) {
        if let Some(op @ (Op::Draw | Op::Load)) = instruction.op()
            && self.now.i.saturating_add(reach(op, instruction.opcode)) > 0x1000
        {
            self.trespass.get_or_insert((instruction, "reads past the end of 4K".to_owned()));
        }
    }
}

/// The bytes that an instruction uses from I.
fn reach(op: Op, opcode: Opcode) -> u16 {
    match op {
        Op::Draw => opcode.n().into(),
        Op::Decimal => 3,
        _ => opcode.x() as u16 + 1,
    }
}
