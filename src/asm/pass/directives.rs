//! The directives that stand on one line.

use super::Pass;
use crate::asm::encode::Cpu;
use crate::asm::error::Fault;
use crate::asm::expression::{Operand, unquote};
use crate::asm::token::{Kind, Token};

/// How a directive is written, if this word is one.
pub(super) fn usage(word: &str) -> Option<&'static str> {
    Some(match word {
        "CPU" => "CPU 1802`, `CPU chip8` or `CPU chip8x",
        "ORG" => "ORG address",
        "ALIGN" => "ALIGN size[, fill]",
        "DB" | "BYTE" => "DB byte or \"text\", ...",
        "DW" | "WORD" => "DW word, ...",
        "DS" => "DS size[, fill]",
        "PIXELS" => "PIXELS \"#..#\", ...",
        "INCLUDE" => "INCLUDE \"file\"",
        "INCBIN" => "INCBIN \"file\"",
        "ASSERT" => "ASSERT condition[, \"why\"]",
        "ERROR" => "ERROR \"why\"",
        _ => return None,
    })
}

impl Pass<'_, '_> {
    pub(super) fn directive(&mut self, word: &str, token: &Token, operands: &[Operand<'_>]) -> Result<(), Fault> {
        let misuse = || Fault::at(token, format!("write `{}`", usage(word).unwrap_or_default()));
        let quoted = |operand| Operand::only(operand, Kind::Quoted).ok_or_else(misuse);
        let context = self.context();
        match (word, operands) {
            ("CPU", [name]) => self.sets.choose(cpu_named(&name.upper()).ok_or_else(misuse)?),
            ("ORG", &[address]) => self.image.here = context.address(address)?.into(),
            ("ALIGN", &[size] | &[size, _]) => {
                let size = context.within(size, 1..=0x1_0000, "an alignment")?;
                self.fill(context.here.next_multiple_of(size) - context.here, operands.get(1), token)?;
            }
            ("DS", &[size] | &[size, _]) => {
                self.fill(context.within(size, 0..=0x1_0000, "a size")?, operands.get(1), token)?;
            }
            ("DB" | "BYTE", [_, ..]) => self.data(operands, token, 1, Self::bytes)?,
            ("DW" | "WORD", [_, ..]) => self.data(operands, token, 2, Self::word)?,
            ("PIXELS", [_, ..]) => self.data(operands, token, 1, |_, row| pixels(quoted(row)?))?,
            ("INCLUDE", &[name]) => self.include(token, quoted(name)?)?,
            ("INCBIN", &[name]) => {
                let bytes = self.library.bytes(quoted(name)?)?;
                self.emit(bytes, token)?;
            }
            ("ASSERT", &[condition] | &[condition, _]) => {
                let why = operands.get(1).map(|&why| quoted(why)).transpose()?;
                if context.number(condition)? == 0 {
                    return Err(condition.fault(why.map_or("this assertion is false", message)));
                }
            }
            ("ERROR", &[why]) => return Err(Fault::at(token, message(quoted(why)?))),
            _ => return Err(misuse()),
        }
        Ok(())
    }

    fn fill(&mut self, size: usize, byte: Option<&Operand<'_>>, token: &Token) -> Result<(), Fault> {
        let byte = byte.map_or(Ok(0), |&byte| self.context().byte(byte));
        let byte = self.tolerate(byte)?.unwrap_or_default();
        self.emit(vec![byte; size], token)
    }

    /// An item with no value yet still takes up its `size`.
    fn data<'o>(
        &mut self,
        items: &[Operand<'o>],
        token: &Token,
        size: usize,
        encode: impl Fn(&Self, Operand<'o>) -> Result<Vec<u8>, Fault>,
    ) -> Result<(), Fault> {
        let mut bytes = Vec::new();
        for &item in items {
            let encoded = encode(self, item);
            bytes.extend(self.tolerate(encoded)?.unwrap_or_else(|| vec![0; size]));
        }
        self.emit(bytes, token)
    }

    fn bytes(&self, item: Operand<'_>) -> Result<Vec<u8>, Fault> {
        item.only(Kind::Quoted).map_or_else(|| Ok(vec![self.context().byte(item)?]), unquote)
    }

    fn word(&self, item: Operand<'_>) -> Result<Vec<u8>, Fault> {
        Ok((self.context().within(item, -0x8000..=0xFFFF, "a word")? as u16).to_be_bytes().to_vec())
    }

    fn include(&mut self, token: &Token, name: &Token) -> Result<(), Fault> {
        let file = self.library.load(name)?;
        let lines = self.library.lines(&file)?;
        self.nested(token, &lines)
    }
}

fn cpu_named(name: &str) -> Option<Cpu> {
    let name = name.trim_start_matches("CDP").replace('-', "");
    Cpu::ALL.into_iter().find(|cpu| cpu.name().eq_ignore_ascii_case(&name))
}

fn message(quoted: &Token) -> &str {
    quoted.span.text().trim_matches(['"', '\''])
}

/// A byte for each eight pixels, the first in bit 7.
fn pixels(row: &Token) -> Result<Vec<u8>, Fault> {
    let pixels = unquote(row)?;
    if pixels.is_empty() || !pixels.iter().all(|pixel| b"#. ".contains(pixel)) {
        return Err(Fault::at(row, "draw a row with `#` for a lit pixel and `.` for a dark one"));
    }
    let byte = |eight: &[u8]| eight.iter().enumerate().map(|(x, &pixel)| u8::from(pixel == b'#') << (7 - x)).sum();
    Ok(pixels.chunks(8).map(byte).collect())
}
