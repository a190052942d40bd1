//! The 1802's instructions.

use std::collections::HashMap;
use std::sync::LazyLock;

use super::{Call, Instruction};
use crate::asm::error::Fault;
use crate::asm::expression::{Context, Operand};
use crate::asm::names::Value;
use crate::cdp1802::{Opcode, Operand as Shape};

/// RCA's second names.
const ALIASES: [(&str, &str); 6] =
    [("BPZ", "BDF"), ("BGE", "BDF"), ("BM", "BNF"), ("BL", "BNF"), ("RSHR", "SHRC"), ("RSHL", "SHLC")];

/// Each mnemonic's lowest opcode, and what follows it.
static MNEMONICS: LazyLock<HashMap<&str, (Opcode, Shape)>> = LazyLock::new(|| {
    let opcodes = (0..=0xFF).rev().map(Opcode);
    let mut table: HashMap<_, _> = opcodes.map(|opcode| (opcode.mnemonic(), (opcode, opcode.operand()))).collect();
    for (alias, mnemonic) in ALIASES {
        table.insert(alias, table[mnemonic]);
    }
    // The skips, written as branches that are never taken.
    table.insert("NBR", (table["SKP"].0, Shape::Short));
    table.insert("NLBR", (table["LSKP"].0, Shape::Long));
    table
});

pub(super) fn operand_count(mnemonic: &str) -> Option<usize> {
    MNEMONICS.get(mnemonic).map(|&(_, shape)| usize::from(shape != Shape::None))
}

pub(super) fn size(mnemonic: &str) -> usize {
    match MNEMONICS.get(mnemonic) {
        Some((_, Shape::Long)) => 3,
        Some((_, Shape::Immediate | Shape::Short)) => 2,
        _ => 1,
    }
}

pub(super) fn syntax(mnemonic: &str) -> Option<String> {
    let operand = match MNEMONICS.get(mnemonic)?.1 {
        Shape::None => "",
        Shape::Register => " Rn",
        Shape::Port => " port",
        Shape::Immediate => " byte",
        Shape::Short | Shape::Long => " address",
    };
    Some(format!("{mnemonic}{operand}"))
}

pub(super) fn encode(call: Call<'_>, context: Context<'_>) -> Result<(Instruction, Vec<u8>), Fault> {
    let &(Opcode(lowest), shape) = MNEMONICS.get(call.mnemonic).ok_or_else(|| call.misfit())?;
    let bytes = match (shape, call.operands) {
        (Shape::None, []) => vec![lowest],
        (Shape::Register, &[operand]) => match register(operand, context)? {
            0 if lowest & 0xF != 0 => return Err(operand.fault("there is no `LDN R0`: its opcode would be `IDL`")),
            register => vec![lowest & 0xF0 | register],
        },
        (Shape::Port, &[port]) => vec![lowest & 0xF8 | context.within(port, (lowest & 7).into()..=7, "a port")? as u8],
        (Shape::Immediate, &[operand]) => vec![lowest, context.byte(operand)?],
        (Shape::Short, &[target]) => vec![lowest, short_target(target, context)?],
        (Shape::Long, &[target]) => [&[lowest][..], &context.address(target)?.to_be_bytes()].concat(),
        _ => return Err(call.misfit()),
    };
    Ok((Instruction::Cdp1802(Opcode(bytes[0])), bytes))
}

fn register(operand: Operand<'_>, context: Context<'_>) -> Result<u8, Fault> {
    match context.value(operand)? {
        Value::Register(register) => Ok(register),
        Value::Number(number @ 0..=15) => Ok(number as u8),
        _ => Err(operand.fault("expected one of the 1802's registers, R0 to RF")),
    }
}

/// The page is that of the operand's byte, so a branch whose opcode ends a page reaches the next.
fn short_target(operand: Operand<'_>, context: Context<'_>) -> Result<u8, Fault> {
    let (target, page) = (context.address(operand)?, (context.here + 1) as u16 & 0xFF00);
    if target & 0xFF00 == page {
        return Ok(target as u8);
    }
    Err(operand.fault(format!(
        "this short branch leaves its page: it can reach {page:04X} to {:04X}, but not {target:04X}; \
         use a long branch, or move the code with ALIGN 256",
        page | 0xFF
    )))
}
