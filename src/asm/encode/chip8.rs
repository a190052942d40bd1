//! CHIP-8's instructions.

use std::collections::HashMap;
use std::sync::LazyLock;

use super::{Call, Instruction};
use crate::asm::error::Fault;
use crate::asm::expression::{Context, Operand};
use crate::asm::names::Value;
use crate::chip8::{Dialect, FORMS, Form, Op, Opcode};

/// A row of the opcode table, with the words that stand for its operands.
struct Template {
    form: &'static Form,
    slots: Vec<&'static str>,
}

static TEMPLATES: LazyLock<HashMap<&str, Vec<Template>>> = LazyLock::new(|| {
    let mut table: HashMap<_, Vec<_>> = HashMap::new();
    for form in FORMS {
        let (mnemonic, slots) = form.syntax.split_once(' ').unwrap_or((form.syntax, ""));
        let templates = table.entry(mnemonic).or_default();
        templates.push(Template { form, slots: slots.split_terminator(", ").collect() });
        // Shifting a register into itself means the same on every interpreter.
        if matches!(form.op, Op::ShiftLeft | Op::ShiftRight) {
            templates.push(Template { form, slots: vec!["Vxy"] });
        }
    }
    table
});

fn templates(mnemonic: &str, dialect: Dialect) -> impl Iterator<Item = &'static Template> + use<> {
    let all = TEMPLATES.get(mnemonic).into_iter().flatten();
    all.filter(move |template| [Dialect::Chip8, dialect].contains(&template.form.dialect))
}

pub(super) fn has(mnemonic: &str, operands: usize, dialect: Dialect) -> bool {
    templates(mnemonic, dialect).any(|template| template.slots.len() == operands)
}

pub(super) fn syntaxes(mnemonic: &str, dialect: Dialect) -> Vec<String> {
    let mut syntaxes: Vec<String> = templates(mnemonic, dialect).map(|it| it.form.syntax.to_owned()).collect();
    syntaxes.dedup();
    syntaxes
}

/// The dialect of a mnemonic that no VIP interpreter has.
pub(super) fn foreign_dialect(mnemonic: &str) -> Option<Dialect> {
    TEMPLATES.get(mnemonic)?.first().map(|template| template.form.dialect)
}

pub(super) fn is_variable(operand: Operand<'_>, context: Context<'_>) -> bool {
    matches!(context.value(operand), Ok(Value::Variable(_)))
}

pub(super) fn encode(call: Call<'_>, context: Context<'_>, dialect: Dialect) -> Result<(Instruction, Vec<u8>), Fault> {
    let fits = |template: &&Template| {
        template.slots.len() == call.operands.len()
            && template.slots.iter().zip(call.operands).all(|(slot, &operand)| fits(slot, operand, context))
    };
    // `LD Vx, DT` comes after `LD Vx, nn`, which would take DT for a name.
    let template = templates(call.mnemonic, dialect).filter(fits).last().ok_or_else(|| misfit(call, context))?;
    if template.form.op == Op::JumpIndexed && dialect == Dialect::Chip8x {
        return Err(Fault::at(call.token, "CHIP-8X has no `JP V0, nnn`: its opcode is `COL` there"));
    }
    let mut opcode = template.form.bits;
    for (slot, &operand) in template.slots.iter().zip(call.operands) {
        opcode |= field(slot, operand, context)?;
    }
    Ok((Instruction::Chip8(template.form.op, Opcode(opcode)), opcode.to_be_bytes().to_vec()))
}

fn fits(slot: &str, operand: Operand<'_>, context: Context<'_>) -> bool {
    match slot {
        "Vx" | "Vy" | "Vxy" => is_variable(operand, context),
        "V0" => matches!(context.value(operand), Ok(Value::Variable(0))),
        "n" | "nn" | "nnn" => !is_variable(operand, context),
        keyword => operand.upper() == keyword,
    }
}

/// An operand that is faulty in itself is the likelier cause.
fn misfit(call: Call<'_>, context: Context<'_>) -> Fault {
    let is_keyword = |word: String| TEMPLATES.values().flatten().any(|template| template.slots.contains(&&*word));
    let mut values = call.operands.iter().filter(|operand| !is_keyword(operand.upper()));
    values.find_map(|&operand| context.value(operand).err()).unwrap_or_else(|| call.misfit())
}

/// The bits that an operand gives the opcode.
fn field(slot: &str, operand: Operand<'_>, context: Context<'_>) -> Result<u16, Fault> {
    Ok(match (slot, context.value(operand)) {
        ("Vx", Ok(Value::Variable(x))) => u16::from(x) << 8,
        ("Vy", Ok(Value::Variable(y))) => u16::from(y) << 4,
        ("Vxy", Ok(Value::Variable(both))) => u16::from(both) * 0x110,
        ("n", _) => context.within(operand, 0..=0xF, "a number of rows")? as u16,
        ("nn", _) => context.byte(operand)?.into(),
        ("nnn", _) => context.within(operand, 0..=0xFFF, "a CHIP-8 address")? as u16,
        ("K" | "DT", Ok(_)) => {
            return Err(operand.fault(format!("`{slot}` is both an operand of `LD` and a name of yours; rename yours")));
        }
        _ => 0,
    })
}
