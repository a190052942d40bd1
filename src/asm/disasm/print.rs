//! Writes a map as source.

use std::fmt::{self, Formatter};

use super::map::{Cell, Map, Role};
use crate::asm::encode::Cpu;
use crate::cdp1802::Instruction;
use crate::chip8::{Dialect, Opcode};
use crate::program::Kind;

const BYTES_IN_A_ROW: usize = 8;

/// One line of source.
struct Item {
    len: usize,
    text: String,
    note: String,
    cpu: Option<Cpu>,
}

pub(super) fn write(map: &Map<'_>, f: &mut Formatter<'_>) -> fmt::Result {
    let program = map.program;
    let span = program.span();
    writeln!(f, "; {} bytes at {:04X}-{:04X}: {}\n", span.len(), span.start, span.end - 1, program.describe())?;
    let mut cpu = if program.kind() == Kind::Cdp1802 { Cpu::Cdp1802 } else { chip8_cpu(map) };
    writeln!(f, "        CPU {}", cpu.name())?;

    let (mut next, mut expected) = (span.start, None);
    while let Some(address) = (next..span.end).map(|at| at as u16).find(|&at| map.cell(at).is_some()) {
        if expected != Some(usize::from(address)) {
            writeln!(f, "        ORG ${address:04X}")?;
        }
        let item = item(map, address);
        write_labels(map, address, item.len, f)?;
        if let Some(needed) = item.cpu.filter(|&needed| needed != cpu) {
            cpu = needed;
            writeln!(f, "        CPU {}", cpu.name())?;
        }
        writeln!(f, "{}", format!("        {:<26} ; {address:04X}  {}", item.text, item.note).trim_end())?;
        next = usize::from(address) + item.len;
        expected = Some(next);
    }
    Ok(())
}

fn chip8_cpu(map: &Map<'_>) -> Cpu {
    if map.dialect() == Dialect::Chip8x { Cpu::Chip8x } else { Cpu::Chip8 }
}

/// A label inside an instruction, as self-modifying code has, becomes a constant.
fn write_labels(map: &Map<'_>, address: u16, len: usize, f: &mut Formatter<'_>) -> fmt::Result {
    for (offset, address) in (address..=u16::MAX).take(len).enumerate() {
        let Some(name) = label(map, address) else { continue };
        match offset {
            0 if map.role(address) == Some(Role::Target) => writeln!(f, "{name}:")?,
            0 => writeln!(f, "\n{name}:")?,
            _ => writeln!(f, "{name} = $ + {offset}")?,
        }
    }
    Ok(())
}

fn label(map: &Map<'_>, address: u16) -> Option<String> {
    let prefix = match map.role(address)? {
        Role::Start => return Some("start".to_owned()),
        Role::Interrupt => "interrupt",
        Role::MachineCode => "code",
        Role::Subroutine => "sub",
        Role::JumpTable => "table",
        Role::Target => "at",
        Role::Sprite => "sprite",
        Role::Variables | Role::Pointed => "data",
    };
    Some(format!("{prefix}_{address:04X}"))
}

/// Puts a label in place of the address that ends an instruction.
fn with_label(map: &Map<'_>, text: String, target: Option<u16>) -> String {
    match (text.rsplit_once('$'), target.and_then(|target| label(map, target))) {
        (Some((start, _)), Some(label)) => format!("{start}{label}"),
        _ => text,
    }
}

fn item(map: &Map<'_>, address: u16) -> Item {
    let (byte, word) = (map.byte(address).unwrap_or_default(), map.word(address).unwrap_or_default());
    let data = |len, text, note| Item { len, text, note, cpu: None };
    match map.cell(address) {
        Some(Cell::Chip8) => chip8(map, Opcode(word)),
        Some(Cell::Cdp1802) => cdp1802(map, address),
        Some(Cell::InlineAddress) => data(2, with_label(map, format!("DW ${word:04X}"), Some(word)), String::new()),
        Some(Cell::Pixels) => {
            let pixels = (0..8).rev().map(|bit| if byte >> bit & 1 == 1 { '#' } else { '.' }).collect();
            data(1, format!("DB ${byte:02X}"), pixels)
        }
        Some(Cell::Data) => plain_data(map, address),
        _ => data(1, format!("DB ${byte:02X}"), String::new()),
    }
}

fn chip8(map: &Map<'_>, opcode: Opcode) -> Item {
    let has_address = opcode.op_in(map.dialect()).is_some_and(|op| op.form().syntax.ends_with("nnn"));
    let text = with_label(map, opcode.disassemble(map.dialect()), has_address.then_some(opcode.nnn()));
    let note = match opcode.foreign_dialect() {
        Some(dialect) => format!("{opcode:04X}  {} in {dialect}", opcode.disassemble(dialect)),
        None => format!("{opcode:04X}"),
    };
    Item { len: 2, text, note, cpu: Some(chip8_cpu(map)) }
}

fn cdp1802(map: &Map<'_>, address: u16) -> Item {
    let instruction = Instruction::at(address, |address| map.byte(address).unwrap_or_default());
    let note = instruction.bytes().iter().map(|byte| format!("{byte:02X} ")).collect();
    let text = with_label(map, instruction.to_string(), instruction.target());
    Item { len: instruction.bytes().len(), text, note, cpu: Some(Cpu::Cdp1802) }
}

/// A row of bytes, or a long run of one.
fn plain_data(map: &Map<'_>, address: u16) -> Item {
    let is_plain = |&at: &u16| map.cell(at) == Some(Cell::Data) && (at == address || map.role(at).is_none());
    let bytes = (address..=u16::MAX).take_while(is_plain).filter_map(|at| map.byte(at));
    let row: Vec<u8> = bytes.clone().take(BYTES_IN_A_ROW).collect();
    let (len, text) = match bytes.take_while(|&byte| byte == row[0]).count() {
        run if run > BYTES_IN_A_ROW => (run, format!("DS {run}, ${:02X}", row[0])),
        _ => {
            (row.len(), format!("DB {}", row.iter().map(|byte| format!("${byte:02X}")).collect::<Vec<_>>().join(", ")))
        }
    };
    Item { len, text, note: String::new(), cpu: None }
}
