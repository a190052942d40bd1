//! What is known of each byte of a program.

use std::collections::BTreeMap;

use crate::chip8::Dialect;
use crate::program::Program;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Cell {
    /// No path has come here.
    Data,
    /// A row of a sprite.
    Pixels,
    /// The first byte of a CHIP-8 instruction.
    Chip8,
    /// The first byte of an 1802 instruction.
    Cdp1802,
    /// A byte that the instruction before it reads from the code.
    InlineByte,
    /// The first byte of a subroutine's address, after the `SEP` that calls it.
    InlineAddress,
    /// A later byte of any of those.
    Rest,
}

/// Why an address has a label. The first that applies gives the name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Role {
    Start,
    Interrupt,
    MachineCode,
    Subroutine,
    JumpTable,
    Target,
    Sprite,
    /// Loaded or stored, and never seen to be drawn.
    Variables,
    /// I points here, for no reason that we can see.
    Pointed,
}

#[derive(Clone, Debug)]
pub(super) struct Map<'a> {
    pub program: &'a Program,
    /// None in a gap.
    cells: Vec<Option<Cell>>,
    labels: BTreeMap<u16, Role>,
}

impl<'a> Map<'a> {
    pub fn new(program: &'a Program) -> Self {
        let mut cells = vec![None; 0x1_0000];
        for (address, bytes) in program.segments() {
            cells[address.into()..][..bytes.len()].fill(Some(Cell::Data));
        }
        Self { program, cells, labels: BTreeMap::new() }
    }

    pub fn dialect(&self) -> Dialect {
        self.program.kind().dialect().unwrap_or(Dialect::Chip8)
    }

    pub fn cell(&self, address: u16) -> Option<Cell> {
        self.cells[usize::from(address)]
    }

    pub fn byte(&self, address: u16) -> Option<u8> {
        self.cell(address).map(|_| self.program.bytes()[usize::from(address - self.program.address())])
    }

    pub fn word(&self, address: u16) -> Option<u16> {
        Some(u16::from_be_bytes([self.byte(address)?, self.byte(address.checked_add(1)?)?]))
    }

    /// Marks bytes as code, unless one of them is code already or outside the program.
    pub fn claim(&mut self, address: u16, len: u16, first: Cell) -> bool {
        let is_free = |cells: &&mut [_]| cells.iter().all(|cell| matches!(cell, Some(Cell::Data | Cell::Pixels)));
        let start = usize::from(address);
        let Some(cells) = self.cells.get_mut(start..start + usize::from(len)).filter(is_free) else { return false };
        cells.fill(Some(Cell::Rest));
        cells[0] = Some(first);
        true
    }

    pub fn mark_pixels(&mut self, address: u16, rows: usize) {
        let rows = self.cells.iter_mut().skip(address.into()).take(rows).flatten();
        rows.filter(|cell| **cell == Cell::Data).for_each(|cell| *cell = Cell::Pixels);
    }

    /// Labels an address, if it is in the program.
    pub fn label(&mut self, address: u16, role: Role) {
        if self.cell(address).is_some() {
            self.labels.entry(address).and_modify(|known| *known = role.min(*known)).or_insert(role);
        }
    }

    pub fn role(&self, address: u16) -> Option<Role> {
        self.labels.get(&address).copied()
    }

    /// How many bytes lie between an address and the next label or code, up to a limit.
    pub fn extent(&self, address: u16, limit: usize) -> usize {
        let is_data = |&at: &u16| matches!(self.cell(at), Some(Cell::Data | Cell::Pixels));
        let is_unlabelled = |&at: &u16| at == address || self.role(at).is_none();
        (address..=u16::MAX).take(limit).take_while(is_data).take_while(is_unlabelled).count()
    }
}
