//! Notices a program that depends on the bytes of RCA's code, while the built-in firmware runs it.

use std::fmt;
use std::ops::Range;

use super::built_in::{INTERPRETER, ROM};
use crate::chip8::{Area, Layout, Op, State};
use crate::machine::Machine;

/// The part of the interpreter that is ours alone. The byte before it, which programs read to know a
/// VIP and write to size its RAM, and the two instructions after it are as in RCA's.
const PRIVATE: Range<usize> = 1..0x1FC;

/// The glyphs and the table of their addresses, which are as in RCA's ROM.
const FONT: Range<u16> = 0x8100..0x8143;

/// Where I nearly always points: 16 bytes from here reach neither the interpreter nor its mirror.
const PLAINLY_SAFE: Range<u16> = 0x200..0xFF0;

const ROM_START: u16 = 0x8000;
const DISPLAY_ON: u16 = 0x004B;
const SHORT_BRANCH: u8 = 0x30;

/// A use of the inside of RCA's interpreter or ROM, where the built-in firmware has other bytes.
/// `Display` says what the program does, such as "patches RCA's interpreter at 01F2".
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Trespass {
    /// It changes the interpreter at this address.
    Patch(u16),
    /// It calls or jumps to this address.
    Call(u16),
    /// It takes the byte at this address as data.
    Read(u16),
    /// Its machine code has jumped into an unused stretch, and is parked at this address, the stretch's end.
    Stranded(u16),
}

impl Trespass {
    /// What the instruction that is about to run does, or else what [`so_far`](Self::so_far) finds.
    /// It is cheap enough to ask before each instruction, and always `None` on other firmware.
    pub fn before(state: &State, machine: &Machine) -> Option<Self> {
        if machine.rom().len() != ROM.len() {
            return None;
        }
        let found = patch(machine).or_else(|| by_instruction(state, machine).filter(|_| !has_crashed(machine)))?;
        (machine.rom() == ROM && holds_our_interpreter(machine)).then_some(found)
    }

    /// What shows in a machine at any moment. Machine code that goes astray never reaches another
    /// CHIP-8 instruction, so ask this now and then, such as after each frame.
    pub fn so_far(machine: &Machine) -> Option<Self> {
        if machine.rom() != ROM {
            return None;
        }
        let has_ours = holds_our_interpreter(machine);
        let is_firmware = |&at: &u16| at >= ROM_START || has_ours && is_private(machine, at);
        let parked = parked_at(machine).filter(is_firmware).filter(|_| !(has_ours && has_crashed(machine)));
        patch(machine).filter(|_| has_ours).or(parked.map(Self::Stranded))
    }
}

impl fmt::Display for Trespass {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let part = |address| if address < ROM_START { "interpreter" } else { "ROM" };
        match *self {
            Self::Patch(address) => write!(f, "patches RCA's interpreter at {address:04X}"),
            Self::Call(address) => write!(f, "calls into RCA's {} at {address:04X}", part(address)),
            Self::Read(address) => write!(f, "reads RCA's {} at {address:04X}", part(address)),
            Self::Stranded(address) => write!(f, "calls into RCA's {} from its machine code", part(address)),
        }
    }
}

fn by_instruction(state: &State, machine: &Machine) -> Option<Trespass> {
    let op = state.op;
    let suspects = |len: usize| if PLAINLY_SAFE.contains(&state.i) { 0 } else { len as u16 };
    let from_i = |len| (0..suspects(len)).map(|offset| state.i.wrapping_add(offset));
    let is_code = |&address: &u16| is_private(machine, address) || address >= ROM_START && !FONT.contains(&address);
    let writes = |len| from_i(len).find(|&address| is_private(machine, address)).map(Trespass::Patch);
    let reads = |len| from_i(len).find(is_code).map(Trespass::Read);
    if is_code(&state.pc) {
        return Some(Trespass::Call(state.pc));
    } else if !matches!(op.0 >> 12, 0x0 | 0xD..) {
        return None;
    }
    let found = match op.op() {
        Some(Op::MachineCode) if op.0 < 0x200 && !matches!(op.0, 0 | DISPLAY_ON) => Some(Trespass::Call(op.0)),
        Some(Op::Store) => writes(op.x() + 1),
        Some(Op::Decimal) => writes(3),
        Some(Op::Load) => reads(op.x() + 1),
        Some(Op::Draw) => reads(op.n().into()),
        // RCA's interpreter takes an undefined Exnn or Fxnn as a jump to 01nn.
        None => Some(Trespass::Call(0x100 | u16::from(op.nn()))),
        Some(_) => None,
    };
    // An instruction of a later dialect needs another emulator, not other firmware.
    found.filter(|_| op.foreign_dialect().is_none())
}

fn is_private(machine: &Machine, address: u16) -> bool {
    machine.ram_offset(address).is_some_and(|offset| PRIVATE.contains(&offset))
}

fn patch(machine: &Machine) -> Option<Trespass> {
    let (now, original) = (&machine.ram()[PRIVATE], &INTERPRETER[PRIVATE]);
    // Comparing the slices whole is far quicker than the search, and nearly always settles it.
    let offset = (now != original).then(|| now.iter().zip(original).position(|(now, original)| now != original))??;
    Some(Trespass::Patch((PRIVATE.start + offset) as u16))
}

/// Tells a patched copy of ours from a program's own interpreter or code, which shares next to no bytes with it.
fn holds_our_interpreter(machine: &Machine) -> bool {
    machine.ram().iter().zip(INTERPRETER).filter(|(now, original)| now == original).count() > INTERPRETER.len() / 8
}

/// A program that runs into empty memory meets 0000, which starts the interpreter again with its screen
/// in the ROM. RCA's does the same, so whatever follows is no reason to get it.
fn has_crashed(machine: &Machine) -> bool {
    *Layout::of(machine).area(Area::Screen).start() == FONT.start
}

/// The address of the branch to itself that the CPU is in, if it is in one.
fn parked_at(machine: &Machine) -> Option<u16> {
    let pc = machine.registers().pc();
    let is_loop = |&at: &u16| machine.peek(at) == SHORT_BRANCH && machine.peek(at.wrapping_add(1)) == at as u8;
    [pc, pc.wrapping_sub(1)].into_iter().find(is_loop).filter(|_| !machine.is_reset_latched())
}
