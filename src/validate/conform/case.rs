//! A generated program, in a form that instructions can be taken out of.

use crate::chip8::{Op, Opcode};
use crate::machine::{Key, Pad};
use crate::session::Press;

const ORIGIN: usize = 0x200;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Line {
    Plain(u16),
    /// An instruction whose nnn is the address of a line, less something that it adds back.
    To {
        bits: u16,
        line: usize,
        less: u8,
    },
    /// One whose nnn is an offset into the data.
    Data {
        bits: u16,
        offset: usize,
    },
}

impl Line {
    pub fn byte(bits: u16, x: usize, nn: u8) -> Self {
        Self::Plain(bits | (x as u16) << 8 | u16::from(nn))
    }

    /// 6xnn.
    pub fn set(x: usize, value: u8) -> Self {
        Self::byte(0x6000, x, value)
    }

    /// An instruction with these registers, where its pattern has room for them.
    pub fn of(op: Op, x: usize, y: usize) -> Self {
        let form = op.form();
        Self::Plain(form.bits | ((x << 8 | y << 4) as u16 & !form.mask))
    }

    pub fn draw(x: usize, y: usize, rows: u8) -> Self {
        Self::byte(0xD000, x, (y as u8) << 4 | rows)
    }

    pub fn to(op: Op, line: usize) -> Self {
        Self::To { bits: op.form().bits, line, less: 0 }
    }

    /// Annn, at the data.
    pub fn point(offset: usize) -> Self {
        Self::Data { bits: 0xA000, offset }
    }
}

/// Its lines, then a jump to itself, then its data.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Case {
    pub lines: Vec<Line>,
    pub data: Vec<u8>,
    pub keys: Vec<Press>,
}

impl Case {
    pub fn of(lines: impl IntoIterator<Item = Line>) -> Self {
        Self { lines: lines.into_iter().collect(), ..Self::default() }
    }

    pub fn with_data(self, data: &[u8]) -> Self {
        Self { data: data.to_vec(), ..self }
    }

    pub fn with_key(mut self, key: u8, from: u64, to: u64) -> Self {
        self.keys.push(Press { pad: Pad::Main, key: Key::new(key), from, to });
        self
    }

    /// The jumps to themselves that end it: two, if a skip could pass over the first.
    fn halts(&self) -> usize {
        let could_skip =
            |line: &Line| matches!(line, Line::Plain(opcode) if matches!(opcode >> 12, 0x3..=0x5 | 0x9 | 0xE));
        1 + usize::from(self.lines.last().is_some_and(could_skip))
    }

    pub fn opcodes(&self) -> impl Iterator<Item = Opcode> {
        let address = |line: usize| (ORIGIN + 2 * line) as u16;
        let data = self.lines.len() + self.halts();
        let code = self.lines.iter().map(move |line| match *line {
            Line::Plain(opcode) => opcode,
            Line::To { bits, line, less } => bits | (address(line) - u16::from(less)),
            Line::Data { bits, offset } => bits | (address(data) + offset as u16),
        });
        code.chain((self.lines.len()..data).map(move |line| 0x1000 | address(line))).map(Opcode)
    }

    pub fn bytes(&self) -> Vec<u8> {
        self.opcodes().flat_map(|opcode| opcode.0.to_be_bytes()).chain(self.data.iter().copied()).collect()
    }

    fn without(&self, first: usize, count: usize) -> Self {
        let mut case = self.clone();
        case.lines.drain(first..first + count);
        for line in &mut case.lines {
            if let Line::To { line, .. } = line {
                *line -= line.saturating_sub(first).min(count);
            }
        }
        case
    }

    /// The least of it that still `fails`. Runs of lines are taken out, of half the length each time.
    pub fn shrink(mut self, mut fails: impl FnMut(&Self) -> bool) -> Self {
        let mut count = self.lines.len().div_ceil(2);
        while count > 0 {
            let was = self.lines.len();
            let mut end = was;
            while let Some(first) = end.checked_sub(count) {
                let smaller = self.without(first, count);
                if fails(&smaller) {
                    self = smaller;
                }
                end = first;
            }
            // Taking one line out may have made another needless.
            count = if count == 1 && self.lines.len() < was { 1 } else { count / 2 };
        }
        if !self.lines.iter().any(|line| matches!(line, Line::Data { .. })) {
            self.data.clear();
        }
        let keyless = Self { keys: Vec::new(), ..self.clone() };
        if keyless != self && fails(&keyless) { keyless } else { self }
    }
}
