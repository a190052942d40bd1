//! The listing: each line of source beside what it became.

use std::fmt;

use super::encode::Instruction;
use super::token::Line;
use crate::chip8::{Dialect, Op, Opcode};
use crate::model::tables::schuemann;

const BYTES_IN_A_ROW: usize = 4;

/// A line as a pass met it.
pub(super) struct Entry {
    pub line: Line,
    pub is_expansion: bool,
    /// None for a line that has neither a label nor bytes.
    pub address: Option<usize>,
    pub bytes: Vec<u8>,
    pub instruction: Option<Instruction>,
}

#[derive(Clone, Debug)]
struct Row {
    /// The file's name, where it differs from the row's before.
    file: Option<String>,
    number: usize,
    is_expansion: bool,
    address: Option<usize>,
    bytes: Vec<u8>,
    instruction: Option<Instruction>,
    text: String,
}

#[derive(Clone, Debug)]
pub(super) struct Listing(Vec<Row>);

impl Listing {
    pub fn new(entries: Vec<Entry>) -> Self {
        let mut current = String::new();
        let row = |Entry { line, is_expansion, address, bytes, instruction }| {
            let name = &line.span.file.name;
            let file = (!is_expansion && *name != current).then(|| name.clone());
            file.iter().for_each(|name| current.clone_from(name));
            let text = if is_expansion { expanded_text(&line) } else { line.span.text().to_owned() };
            Row { file, number: line.span.line(), is_expansion, address, bytes, instruction, text }
        };
        Self(entries.into_iter().map(row).collect())
    }
}

/// A macro's line with the arguments in it.
fn expanded_text(line: &Line) -> String {
    let statement = line.statement();
    let label = statement.label.map(|label| format!("{}:", label.text())).unwrap_or_default();
    let mut text = format!("{label:<7} {} ", statement.operation.map(|word| word.text()).unwrap_or_default());
    for token in statement.operands {
        if text.ends_with(|last: char| last == ',' || last.is_alphanumeric() && !token.is_mark()) {
            text.push(' ');
        }
        text += &token.text();
    }
    text
}

impl fmt::Display for Listing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "addr  bytes           cycles   line  source")?;
        self.0.iter().try_for_each(|row| row.fmt(f))
    }
}

impl fmt::Display for Row {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let hex = |bytes: &[u8]| bytes.iter().map(|byte| format!("{byte:02X}")).collect::<Vec<_>>().join(" ");
        if let Some(file) = &self.file {
            writeln!(f, "{:37}; {file}", "")?;
        }
        let mut chunks = self.bytes.chunks(BYTES_IN_A_ROW);
        let address = self.address.map(|address| format!("{address:04X}")).unwrap_or_default();
        let bytes = chunks.next().map(hex).unwrap_or_default();
        let cycles = self.instruction.map(cycles).unwrap_or_default();
        let mark = if self.is_expansion { '+' } else { ' ' };
        let row = format!("{address:<4}  {bytes:<11} {cycles:>10} {:>6}{mark} {}", self.number, self.text);
        writeln!(f, "{}", row.trim_end())?;

        // Padding can be thousands of bytes, and says nothing.
        if self.bytes.len() > 2 * BYTES_IN_A_ROW && self.bytes.windows(2).all(|pair| pair[0] == pair[1]) {
            return writeln!(f, "      ({} bytes)", self.bytes.len());
        }
        let addresses = (self.address.unwrap_or_default()..).step_by(BYTES_IN_A_ROW).skip(1);
        addresses.zip(chunks).try_for_each(|(address, bytes)| writeln!(f, "{address:04X}  {}", hex(bytes)))
    }
}

fn cycles(instruction: Instruction) -> String {
    match instruction {
        Instruction::Cdp1802(opcode) => opcode.cycles().to_string(),
        Instruction::Chip8(op, opcode) => chip8_cycles(op, opcode),
    }
}

/// The cost on RCA's interpreter, from the published table, without any interrupt that falls inside.
fn chip8_cycles(op: Op, opcode: Opcode) -> String {
    /// That of 199.
    const LARGEST_DIGIT_SUM: u8 = 19;
    let row = schuemann::row(op);
    let range = |count| format!("{}-{}", row.total(0), row.total(count));
    match op {
        _ if op.form().dialect != Dialect::Chip8 => String::new(),
        Op::Draw | Op::WaitForKey => "waits".to_owned(),
        Op::MachineCode => format!("{}+", row.total(0)),
        Op::Store | Op::Load => row.total(opcode.x() as u8 + 1).to_string(),
        Op::Decimal => range(LARGEST_DIGIT_SUM),
        _ if row.total(1) > row.total(0) => range(1),
        _ => row.total(0).to_string(),
    }
}
