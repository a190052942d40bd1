//! How well some bytes read as CHIP-8.

use std::collections::{BTreeSet, VecDeque};

use super::{Bits, FIRM, OPENING, Placed};
use crate::chip8::{Dialect, Op, Opcode};
use crate::program::Kind;

/// What a step that no working program takes costs.
const FAULT: Bits = -8.0;

/// The addresses that an instruction can name.
const REACH: usize = 0x1000;

/// The words after a call that machine code is allowed to take for itself.
const MOST_ARGUMENTS: u16 = 3;

/// What lies on the paths from a program's first instruction.
#[derive(Debug, Default)]
pub(in crate::program) struct Survey {
    pub(super) bits: Bits,
    /// The bits of the first instructions alone.
    pub(super) opening: Bits,
    instructions: usize,
    /// Undefined opcodes, and addresses that lead out of the program.
    faults: usize,
    /// Whether it calls 1802 code of its own.
    pub(in crate::program) is_hybrid: bool,
    /// SUPER-CHIP or XO-CHIP, if it has their instructions.
    pub(in crate::program) foreign: Option<Dialect>,
}

/// A place that the program can get to.
#[derive(Clone, Copy)]
struct Path {
    pc: u16,
    /// How many of the next words may be the arguments of machine code that was just called.
    arguments: u16,
}

impl Path {
    fn to(pc: u16) -> Self {
        Self { pc, arguments: 0 }
    }

    fn ahead(self, words: u16) -> Self {
        Self { pc: self.pc + 2 * words, arguments: self.arguments.saturating_sub(words) }
    }
}

struct Surveyor<'a> {
    code: Placed<'a>,
    dialect: Dialect,
    /// Where the interpreter ends.
    origin: u16,
    paths: VecDeque<Path>,
    survey: Survey,
}

impl Survey {
    pub(in crate::program) fn of(code: Placed<'_>, dialect: Dialect) -> Self {
        let origin = if dialect == Dialect::Chip8x { Kind::Chip8x } else { Kind::Chip8 }.origin();
        let start = Path::to(code.address.max(origin));
        let mut surveyor = Surveyor { code, dialect, origin, paths: [start].into(), survey: Self::default() };
        let mut seen = BTreeSet::new();
        while let Some(path) = surveyor.paths.pop_front() {
            if usize::from(path.pc) < REACH && seen.insert(path.pc) {
                surveyor.visit(path);
            }
        }
        surveyor.survey
    }

    /// Compares the same bytes read at two addresses. At the wrong one jumps still land on good
    /// code, but the paths soon come to a fault or to a dead end.
    pub(super) fn is_sounder_than(&self, other: &Self) -> bool {
        let fault_rate = |survey: &Self| survey.faults as f32 / survey.instructions.max(1) as f32;
        let has_fewer_faults = 2.0 * fault_rate(self) < fault_rate(other);
        let goes_much_further = fault_rate(self) < 0.01 && self.bits > 2.0 * other.bits.max(3.0 * FIRM);
        self.bits > other.bits && (has_fewer_faults || goes_much_further)
    }
}

impl Surveyor<'_> {
    fn visit(&mut self, path: Path) {
        let bits = match self.code.word(path.pc).map(Opcode).and_then(|opcode| self.follow(path, opcode)) {
            Some(bits) => bits,
            None if path.arguments > 0 => {
                self.paths.push_back(path.ahead(1));
                0.0
            }
            None => {
                self.survey.faults += 1;
                FAULT
            }
        };
        self.survey.instructions += 1;
        self.survey.bits += bits;
        if self.survey.instructions <= OPENING {
            self.survey.opening = self.survey.bits;
        }
    }

    /// Queues what can run next and weighs the instruction, unless it is a fault.
    fn follow(&mut self, path: Path, opcode: Opcode) -> Option<Bits> {
        let op = self.decode(path, opcode)?;
        let target = opcode.nnn();
        let bits = self.weigh(op, opcode)?;
        match op {
            Op::Return | Op::Exit | Op::JumpIndexed => {}
            Op::Jump => self.paths.push_back(Path::to(target)),
            Op::Call => self.paths.extend([Path::to(target), path.ahead(1)]),
            Op::MachineCode => {
                self.survey.is_hybrid |= self.code.holds(target);
                self.paths.push_back(Path { arguments: MOST_ARGUMENTS, ..path.ahead(1) });
            }
            Op::LoadLongIndex => self.paths.push_back(path.ahead(2)),
            _ if matches!(opcode.0 >> 12, 0x3 | 0x4 | 0xE) || matches!(op, Op::SkipIfEqual | Op::SkipUnlessEqual) => {
                self.paths.extend([path.ahead(1), path.ahead(2)]);
            }
            _ => self.paths.push_back(path.ahead(1)),
        }
        Some(bits)
    }

    fn decode(&mut self, path: Path, opcode: Opcode) -> Option<Op> {
        match opcode.foreign_dialect() {
            Some(dialect) if self.dialect == Dialect::Chip8 && path.arguments == 0 && !self.survey.is_hybrid => {
                if self.survey.foreign != Some(Dialect::XoChip) {
                    self.survey.foreign = Some(dialect);
                }
                opcode.op_in(dialect)
            }
            _ => opcode.op_in(self.dialect),
        }
    }

    fn weigh(&self, op: Op, opcode: Opcode) -> Option<Bits> {
        let target = opcode.nnn();
        let hit = (target >= self.origin && self.code.holds(target)).then(|| self.code.hit(REACH));
        Some(match op {
            Op::Jump => hit?,
            Op::Call => hit? + self.starts_routine(target),
            Op::JumpIndexed => hit? - 4.0,
            // A call into the interpreter, as to switch the display off.
            Op::MachineCode if (1..0x200).contains(&target) => -4.0,
            Op::MachineCode => hit? - 3.0,
            // No CHIP-8X program keeps data in the page that its interpreter takes over.
            Op::LoadIndex if (0x200..self.origin).contains(&target) => return None,
            Op::LoadIndex => hit.unwrap_or(-1.0),
            Op::LoadByte => 1.5,
            Op::Random | Op::ColourZones | Op::ColourRows => -1.5,
            // In 1802 code, F8 is the commonest opcode of all.
            _ if opcode.0 >> 8 == 0xF8 => 0.0,
            // The more bits an opcode fixes, the less often noise has it.
            _ => match op.form().mask.count_ones() {
                0..=4 => 0.0,
                5..=8 => 1.0,
                9..=12 => 4.0,
                _ => 9.0,
            },
        })
    }

    /// A subroutine mostly comes just after the end of other code.
    fn starts_routine(&self, address: u16) -> Bits {
        let before = self.code.word(address.wrapping_sub(2)).and_then(|word| Opcode(word).op());
        if matches!(before, Some(Op::Return | Op::Jump)) { 3.0 } else { -1.0 }
    }
}
