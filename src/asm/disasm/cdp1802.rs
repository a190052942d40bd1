//! Follows 1802 code. Any register can be the program counter, so a path carries the constants that
//! were put in the registers along it, to see where a `SEP` or an interrupt leads.

use super::map::{Cell, Map, Role};
use crate::cdp1802::Instruction;

/// LDA R6, PHI R3, LDA R6, PLO R3: the heart of RCA's standard call routine, with which `SEP R4`
/// is a call to the address after it and `SEP R5` a return.
const STANDARD_CALL: [u8; 4] = [0x46, 0xB3, 0x46, 0xA3];

/// A place in the code, and what is known of the CPU there.
#[derive(Clone, Copy, Default)]
pub(super) struct Path {
    address: u16,
    p: usize,
    x: Option<usize>,
    d: Option<u8>,
    high: [Option<u8>; 16],
    low: [Option<u8>; 16],
    /// `SEP R4` goes back to the interpreter.
    is_from_chip8: bool,
}

impl Path {
    pub fn from_reset(address: u16) -> Self {
        Self { address, x: Some(0), ..Self::default() }
    }

    pub fn from_chip8(address: u16) -> Self {
        Self { address, p: 3, x: Some(2), is_from_chip8: true, ..Self::default() }
    }

    fn at(self, address: u16) -> Self {
        Self { address, ..self }
    }

    fn skip(self, bytes: u16) -> Self {
        self.at(self.address.wrapping_add(bytes))
    }

    fn register(&self, n: usize) -> Option<u16> {
        Some(u16::from_be_bytes([self.high[n]?, self.low[n]?]))
    }

    /// The path that starts when Rn becomes the program counter.
    fn switch_to(self, n: usize) -> Option<Self> {
        let mut path = Self { p: n, ..self.at(self.register(n)?) };
        (path.high[self.p], path.low[self.p]) = (None, None);
        Some(path)
    }

    /// Steps over an instruction, and keeps track of the constants.
    fn execute(mut self, instruction: &Instruction) -> Self {
        self = self.skip(instruction.opcode().size());
        [self.high[self.p], self.low[self.p]] = self.address.to_be_bytes().map(Some);
        let n = usize::from(instruction.opcode().0 & 0xF);
        match instruction.opcode().mnemonic() {
            "LDI" => self.d = instruction.bytes().last().copied(),
            "GHI" => self.d = self.high[n],
            "GLO" => self.d = self.low[n],
            "PHI" => self.high[n] = self.d,
            "PLO" => self.low[n] = self.d,
            "SEX" => self.x = Some(n),
            "INC" | "DEC" => self.low[n] = None,
            "LDA" => (self.d, self.low[n]) = (None, None),
            "STR" | "STXD" | "OUT" | "SEQ" | "REQ" | "NOP" => {}
            _ => self.d = None,
        }
        self
    }
}

struct Walk<'m, 'a> {
    map: &'m mut Map<'a>,
    pending: Vec<Path>,
}

pub(super) fn follow(map: &mut Map<'_>, start: Path) {
    let mut walk = Walk { map, pending: vec![start] };
    while let Some(path) = walk.pending.pop() {
        let instruction = Instruction::at(path.address, |address| walk.map.byte(address).unwrap_or_default());
        let is_padding = (0..3).all(|offset| walk.map.byte(path.skip(offset).address) == Some(0));
        if !is_padding && walk.map.claim(path.address, instruction.opcode().size(), Cell::Cdp1802) {
            let next = walk.step(path.execute(&instruction), &instruction);
            walk.pending.extend(next);
        }
    }
}

impl Walk<'_, '_> {
    fn branch(&mut self, path: Option<Path>, role: Role) {
        path.iter().for_each(|path| self.map.label(path.address, role));
        self.pending.extend(path);
    }

    /// Notes where else an instruction may lead, and gives the path that goes straight on, if any.
    fn step(&mut self, path: Path, instruction: &Instruction) -> Option<Path> {
        self.branch(instruction.target().map(|target| path.at(target)), Role::Target);
        let (opcode, reads_code) = (instruction.opcode(), path.x == Some(path.p));
        match opcode.mnemonic() {
            "BR" | "LBR" => return None,
            "SKP" => return Some(path.skip(1)),
            "LSKP" => return Some(path.skip(2)),
            "SEP" => return self.set_p(path, usize::from(opcode.0 & 0xF)),
            "RET" | "DIS" if reads_code => return self.restore(path),
            "RET" | "DIS" => return None,
            "OUT" if reads_code => return self.map.claim(path.address, 1, Cell::InlineByte).then_some(path.skip(1)),
            // The display comes on, so R1 is ready.
            "INP" if opcode.0 & 7 == 1 => self.interrupt(path),
            skip if skip.starts_with("LS") => self.pending.push(path.skip(2)),
            _ => {}
        }
        Some(path)
    }

    fn interrupt(&mut self, path: Path) {
        let handler = path.switch_to(1).map(|path| Path { x: Some(2), is_from_chip8: false, ..path });
        self.branch(handler, Role::Interrupt);
    }

    /// With X = P, `RET` and `DIS` take the new X and P from the next byte.
    fn restore(&mut self, path: Path) -> Option<Path> {
        let byte = self.map.byte(path.address).filter(|_| self.map.claim(path.address, 1, Cell::InlineByte))?;
        self.set_p(Path { x: Some(usize::from(byte >> 4)), ..path.skip(1) }, usize::from(byte & 0xF))
    }

    fn set_p(&mut self, path: Path, n: usize) -> Option<Path> {
        let is_standard =
            |map: &Map<'_>| path.p == 3 && memchr::memmem::find(map.program.bytes(), &STANDARD_CALL).is_some();
        if n == path.p {
            return Some(path);
        }
        if n == 4 && path.is_from_chip8 {
            self.interrupt(path);
            return None;
        }
        self.branch(path.switch_to(n), Role::Subroutine);
        // Whatever runs next may come back, with another D and X.
        let resumed = Path { d: None, x: None, ..path };
        match n {
            4 if is_standard(self.map) => {
                let target =
                    self.map.word(path.address).filter(|_| self.map.claim(path.address, 2, Cell::InlineAddress))?;
                self.branch(Some(resumed.at(target)), Role::Subroutine);
                Some(resumed.skip(2))
            }
            5 if is_standard(self.map) => None,
            // Start-up code leaves R0 to the DMA for good.
            3 if path.p == 0 => None,
            _ => Some(resumed),
        }
    }
}
