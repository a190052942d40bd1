//! How well some bytes read as 1802 code.
//!
//! Every byte but one is an opcode, so the evidence lies in the habits of real code: it loads D in
//! order to use it, it aims a register before making it the program counter, and it branches within itself.

use std::collections::{BTreeSet, VecDeque};

use super::{Bits, OPENING, Placed};
use crate::cdp1802::{Instruction, Operand};
use crate::chip8::{Dialect, FETCH_LOOP};

const FAULT: Bits = -8.0;
const ROM: std::ops::Range<u16> = 0x8000..0x8200;

/// A place that the program can get to, and what is known of the CPU there.
#[derive(Clone, Copy, Default)]
struct Path {
    pc: u16,
    p: usize,
    x: usize,
    d: Option<u8>,
    /// The high and low byte of each register.
    r: [[Option<u8>; 2]; 16],
    /// The last instruction put a new value in D.
    has_just_loaded: bool,
}

impl Path {
    /// As the monitor hands over: R0 is both the program counter and the data pointer.
    fn start(pc: u16) -> Self {
        let mut path = Self { pc, ..Self::default() };
        path.r[0][0] = Some(pc.to_be_bytes()[0]);
        path
    }

    fn register(&self, n: usize) -> Option<u16> {
        Some(u16::from_be_bytes([self.r[n][0]?, self.r[n][1]?]))
    }

    /// Carries out as much of an instruction as can be known, but no branch.
    fn pass(&mut self, instruction: &Instruction) {
        let (opcode, mnemonic) = (instruction.opcode(), instruction.opcode().mnemonic());
        let n = usize::from(opcode.0 & 0xF);
        let takes_next_byte = self.x == self.p && matches!(mnemonic, "OUT" | "RET" | "DIS");
        self.pc = self.pc.wrapping_add(opcode.size() + u16::from(takes_next_byte));
        match mnemonic {
            "LDI" => self.d = instruction.bytes().get(1).copied(),
            "GHI" => self.d = self.r[n][0],
            "GLO" => self.d = self.r[n][1],
            "PHI" => self.r[n][0] = self.d,
            "PLO" => self.r[n][1] = self.d,
            "SEX" => self.x = n,
            "SEP" => self.p = n,
            _ if loads_d(mnemonic) || computes(opcode.0) => self.d = None,
            _ => {}
        }
        self.has_just_loaded = loads_d(mnemonic);
    }
}

fn loads_d(mnemonic: &str) -> bool {
    matches!(mnemonic, "LDI" | "GHI" | "GLO" | "LDN" | "LDA" | "LDX" | "LDXA")
}

fn computes(opcode: u8) -> bool {
    matches!(opcode, 0x74..=0x77 | 0x7C..=0x7F | 0xF1..=0xF7 | 0xF9..=0xFF)
}

fn fetch(code: Placed<'_>, address: u16) -> Instruction {
    Instruction::at(address, |address| code.byte(address).unwrap_or(0))
}

pub(super) fn weigh(code: Placed<'_>) -> Bits {
    let (mut paths, mut seen) = (VecDeque::from([Path::start(code.address)]), BTreeSet::new());
    let mut bits = 0.0;
    while let Some(path) = paths.pop_front().filter(|_| seen.len() < OPENING) {
        if !code.holds(path.pc) {
            bits += FAULT / 2.0;
        } else if seen.insert(path.pc) {
            let instruction = fetch(code, path.pc);
            bits += habit(&path, &instruction) + follow(code, path, &instruction, &mut paths);
        }
    }
    bits
}

/// Weighs an instruction in the light of the one before.
fn habit(path: &Path, instruction: &Instruction) -> Bits {
    let (opcode, mnemonic) = (instruction.opcode().0, instruction.opcode().mnemonic());
    let uses_d = computes(opcode) || matches!(mnemonic, "PHI" | "PLO" | "STR" | "STXD" | "BZ" | "BNZ");
    match mnemonic {
        _ if path.has_just_loaded && loads_d(mnemonic) => -4.0,
        "LDI" => 4.0,
        "PHI" | "PLO" if path.d.is_some() => 2.5,
        _ if path.has_just_loaded && uses_d => 1.0,
        _ if path.has_just_loaded => -2.0,
        "SEQ" | "REQ" => 2.0,
        // A VIP has nothing on the other ports.
        "OUT" | "INP" if !matches!(opcode, 0x61..=0x64 | 0x69 | 0x6B) => -3.0,
        _ => -0.5,
    }
}

/// Queues what can run next, and weighs where the instruction leads.
fn follow(code: Placed<'_>, before: Path, instruction: &Instruction, paths: &mut VecDeque<Path>) -> Bits {
    let (opcode, mut path) = (instruction.opcode(), before);
    path.pass(instruction);
    let (target, reach, goes_on) = match opcode.mnemonic() {
        "SEP" if path.p != before.p => (path.register(path.p), 0x1000, false),
        "RET" | "DIS" if before.x != before.p => (None, 1, false),
        "IDL" if code.byte(path.pc) == Some(0) => (None, 1, false),
        "SKP" | "LSKP" => {
            paths.push_back(Path { pc: path.pc.wrapping_add(if opcode.0 == 0x38 { 1 } else { 2 }), ..path });
            (None, 1, false)
        }
        mnemonic => {
            let reach = if opcode.operand() == Operand::Long { 0x1_0000 } else { 0x100 };
            (instruction.target(), reach, !matches!(mnemonic, "BR" | "LBR"))
        }
    };
    paths.extend(goes_on.then_some(path));
    match target {
        Some(pc) if code.holds(pc) => {
            paths.push_back(Path { pc, ..path });
            // Waiting on the spot for a flag, or for ever.
            code.hit(reach) + if pc == before.pc { 3.0 } else { 0.0 }
        }
        Some(pc) if ROM.contains(&pc) => 4.0,
        Some(_) => FAULT,
        None => 0.0,
    }
}

/// The dialect of the CHIP-8 interpreter that these bytes start with, if they do.
///
/// People changed the interpreter freely, so it is known by its plan: start-up code that hands over
/// to R4 at the fetch loop, which reads an instruction through R5.
pub(in crate::program) fn interpreter(code: Placed<'_>) -> Option<Dialect> {
    const SEP_R4: u8 = 0xD4;
    const LDA_R5: u8 = 0x45;
    let mut path = Path::start(0);
    for _ in 0..OPENING {
        let instruction = fetch(code, path.pc);
        path.pass(&instruction);
        match instruction.opcode().0 {
            SEP_R4 => break,
            0x30 | 0xC0 => path.pc = instruction.target()?,
            _ => {}
        }
    }
    let fetches = (FETCH_LOOP..FETCH_LOOP + 16).any(|address| code.byte(address) == Some(LDA_R5));
    let is_interpreter = code.address == 0 && path.p == 4 && path.register(4) == Some(FETCH_LOOP) && fetches;
    // CHIP-8X is a page longer, and begins with a few instructions of its own just below 0300.
    let is_colour = path.register(5).is_some_and(|start| (0x2F0..0x300).contains(&start));
    is_interpreter.then_some(if is_colour { Dialect::Chip8x } else { Dialect::Chip8 })
}
