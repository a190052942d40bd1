//! Follows CHIP-8 code, and what I points at on the way, to find the sprites.

use std::collections::{BTreeSet, HashMap};

use super::cdp1802;
use super::map::{Cell, Map, Role};
use crate::asm::encode::is_skip;
use crate::chip8::{Op, Opcode};

/// How many values of I are followed through one instruction.
const MAX_VISITS: usize = 32;

/// The furthest that one `ADD I` and one `DRW` can reach.
const MAX_SHEET: usize = 0xFF + 15;

/// The last `LD I` on a path.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Index {
    address: u16,
    has_moved: bool,
}

struct Walk<'m, 'a> {
    map: &'m mut Map<'a>,
    pending: Vec<(u16, Option<Index>)>,
    visits: HashMap<u16, Vec<Option<Index>>>,
    routines: Vec<u16>,
    /// Every address that I is set to, and those from which it moves on before a `DRW`.
    pointed: BTreeSet<u16>,
    sheets: BTreeSet<u16>,
}

pub(super) fn follow_from(map: &mut Map<'_>, address: u16) {
    map.label(address, Role::Target);
    let (pointed, sheets) = Default::default();
    let mut walk =
        Walk { map, pending: vec![(address, None)], visits: HashMap::new(), routines: Vec::new(), pointed, sheets };
    while let Some((address, index)) = walk.pending.pop() {
        if let Some(opcode) = walk.enter(address, index) {
            let index = walk.track_index(opcode, index);
            let next = walk.successors(address, opcode);
            walk.pending.extend(next.into_iter().map(|address| (address, index)));
        }
    }
    walk.finish();
}

impl Walk<'_, '_> {
    /// The instruction at an address, if there is one and this path can tell us anything new.
    fn enter(&mut self, address: u16, index: Option<Index>) -> Option<Opcode> {
        let opcode = Opcode(self.map.word(address).filter(|&word| word != 0)?);
        let is_defined = opcode.op_in(self.map.dialect()).is_some() || opcode.foreign_dialect().is_some();
        let is_code = self.visits.contains_key(&address) || is_defined && self.map.claim(address, 2, Cell::Chip8);
        if !is_code {
            return None;
        }
        let visits = self.visits.entry(address).or_default();
        (visits.len() < MAX_VISITS && !visits.contains(&index)).then(|| {
            visits.push(index);
            opcode
        })
    }

    fn successors(&mut self, address: u16, opcode: Opcode) -> Vec<u16> {
        let (next, target) = (address.wrapping_add(2), opcode.nnn());
        let (role, successors) = match opcode.op_in(self.map.dialect()) {
            Some(Op::Return) => return Vec::new(),
            Some(Op::Jump) => (Role::Target, vec![target]),
            Some(Op::Call) => (Role::Subroutine, vec![next, target]),
            Some(Op::JumpIndexed) => (Role::JumpTable, self.jump_table(target)),
            Some(Op::MachineCode) => {
                self.routines.push(target);
                (Role::MachineCode, vec![next])
            }
            Some(op) if is_skip(op) => return vec![next.wrapping_add(2), next],
            // XO-CHIP's `LD I` with a long address.
            None if opcode.0 == 0xF000 => return vec![next.wrapping_add(2)],
            _ => return vec![next],
        };
        self.map.label(target, role);
        successors
    }

    /// Its first entry, and as many more as are jumps.
    fn jump_table(&self, start: u16) -> Vec<u16> {
        let is_jump = |&entry: &u16| self.map.word(entry).is_some_and(|word| Opcode(word).op() == Some(Op::Jump));
        (start..start + 0x100).step_by(2).take_while(|entry| *entry == start || is_jump(entry)).collect()
    }

    fn track_index(&mut self, opcode: Opcode, index: Option<Index>) -> Option<Index> {
        let moved = index.map(|index| Index { has_moved: true, ..index });
        match (opcode.op_in(self.map.dialect()), index) {
            (Some(Op::LoadIndex), _) => {
                self.map.label(opcode.nnn(), Role::Pointed);
                self.pointed.insert(opcode.nnn());
                return Some(Index { address: opcode.nnn(), has_moved: false });
            }
            (Some(Op::Glyph), _) => return None,
            (Some(Op::AddIndex), _) => return moved,
            (Some(Op::Load | Op::Store | Op::Decimal), Some(Index { address, .. })) => {
                self.map.label(address, Role::Variables);
                return None;
            }
            (Some(Op::Draw), Some(Index { address, has_moved })) => {
                self.map.label(address, Role::Sprite);
                self.map.mark_pixels(address, opcode.n().into());
                self.sheets.extend(has_moved.then_some(address));
            }
            _ => {}
        }
        index
    }

    /// Machine code comes after all the CHIP-8, which is the surer guess where they overlap.
    fn finish(self) {
        for routine in self.routines {
            cdp1802::follow(self.map, cdp1802::Path::from_chip8(routine));
        }
        // What a subroutine points I at, its caller most often draws.
        let unexplained: Vec<u16> =
            self.pointed.into_iter().filter(|&at| self.map.role(at) == Some(Role::Pointed)).collect();
        for address in self.sheets.into_iter().chain(unexplained) {
            self.map.mark_pixels(address, self.map.extent(address, MAX_SHEET));
        }
    }
}
