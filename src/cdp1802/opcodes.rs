//! The opcode table, in RCA's mnemonics, for assemblers and debuggers.

use std::fmt;

/// What follows a mnemonic.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operand {
    /// Nothing.
    None,
    /// A register, in the opcode's low four bits.
    Register,
    /// A port, in the opcode's low three bits.
    Port,
    /// One byte of data.
    Immediate,
    /// The low byte of an address in the page that this byte lies in.
    Short,
    /// An address, high byte first.
    Long,
}

/// The first byte of an instruction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Opcode(pub u8);

const ROW_3: [&str; 16] =
    ["BR", "BQ", "BZ", "BDF", "B1", "B2", "B3", "B4", "SKP", "BNQ", "BNZ", "BNF", "BN1", "BN2", "BN3", "BN4"];
#[rustfmt::skip]
const ROW_7: [&str; 16] =
    ["RET", "DIS", "LDXA", "STXD", "ADC", "SDB", "SHRC", "SMB", "SAV", "MARK", "REQ", "SEQ", "ADCI", "SDBI", "SHLC", "SMBI"];
#[rustfmt::skip]
const ROW_C: [&str; 16] =
    ["LBR", "LBQ", "LBZ", "LBDF", "NOP", "LSNQ", "LSNZ", "LSNF", "LSKP", "LBNQ", "LBNZ", "LBNF", "LSIE", "LSQ", "LSZ", "LSDF"];
const ROW_F: [&str; 16] =
    ["LDX", "OR", "AND", "XOR", "ADD", "SD", "SHR", "SM", "LDI", "ORI", "ANI", "XRI", "ADI", "SDI", "SHL", "SMI"];

impl Opcode {
    /// The mnemonic. The undefined opcode 68 is `INP` of port 0.
    pub fn mnemonic(self) -> &'static str {
        self.form().0
    }

    /// What follows the mnemonic.
    pub fn operand(self) -> Operand {
        self.form().1
    }

    /// The instruction's length in bytes. What a skip passes over is not part of it.
    pub fn size(self) -> u16 {
        match self.operand() {
            Operand::None | Operand::Register | Operand::Port => 1,
            Operand::Immediate | Operand::Short => 2,
            Operand::Long => 3,
        }
    }

    /// The machine cycles that it takes, with its fetch.
    pub fn cycles(self) -> u8 {
        if self.0 >> 4 == 0xC { 3 } else { 2 }
    }

    fn form(self) -> (&'static str, Operand) {
        let n = usize::from(self.0 & 0xF);
        match self.0 {
            0x00 => ("IDL", Operand::None),
            0x01..=0x0F => ("LDN", Operand::Register),
            0x10..=0x1F => ("INC", Operand::Register),
            0x20..=0x2F => ("DEC", Operand::Register),
            0x38 => (ROW_3[n], Operand::None),
            0x30..=0x3F => (ROW_3[n], Operand::Short),
            0x40..=0x4F => ("LDA", Operand::Register),
            0x50..=0x5F => ("STR", Operand::Register),
            0x60 => ("IRX", Operand::None),
            0x61..=0x67 => ("OUT", Operand::Port),
            0x68..=0x6F => ("INP", Operand::Port),
            0x7C | 0x7D | 0x7F => (ROW_7[n], Operand::Immediate),
            0x70..=0x7F => (ROW_7[n], Operand::None),
            0x80..=0x8F => ("GLO", Operand::Register),
            0x90..=0x9F => ("GHI", Operand::Register),
            0xA0..=0xAF => ("PLO", Operand::Register),
            0xB0..=0xBF => ("PHI", Operand::Register),
            0xC0..=0xC3 | 0xC9..=0xCB => (ROW_C[n], Operand::Long),
            0xC4..=0xCF => (ROW_C[n], Operand::None),
            0xD0..=0xDF => ("SEP", Operand::Register),
            0xE0..=0xEF => ("SEX", Operand::Register),
            0xF0..=0xF7 | 0xFE => (ROW_F[n], Operand::None),
            0xF8..=0xFF => (ROW_F[n], Operand::Immediate),
        }
    }
}

/// An instruction in memory. `Display` disassembles it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Instruction {
    address: u16,
    bytes: [u8; 3],
}

impl Instruction {
    /// The instruction at an address of any memory.
    pub fn at(address: u16, read: impl Fn(u16) -> u8) -> Self {
        Self { address, bytes: [0, 1, 2].map(|offset| read(address.wrapping_add(offset))) }
    }

    /// Its first byte.
    pub fn opcode(&self) -> Opcode {
        Opcode(self.bytes[0])
    }

    /// Its one to three bytes.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes[..self.opcode().size().into()]
    }

    /// Where it goes, if it is a branch.
    pub fn target(&self) -> Option<u16> {
        let [_, first, second] = self.bytes;
        match self.opcode().operand() {
            Operand::Short => Some(self.address.wrapping_add(1) & 0xFF00 | u16::from(first)),
            Operand::Long => Some(u16::from_be_bytes([first, second])),
            _ => None,
        }
    }
}

impl fmt::Display for Instruction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (opcode, mnemonic) = (self.bytes[0], self.opcode().mnemonic());
        match (self.opcode().operand(), self.target()) {
            (_, Some(target)) => write!(f, "{mnemonic} ${target:04X}"),
            (Operand::Register, _) => write!(f, "{mnemonic} R{:X}", opcode & 0xF),
            (Operand::Port, _) => write!(f, "{mnemonic} {}", opcode & 7),
            (Operand::Immediate, _) => write!(f, "{mnemonic} ${:02X}", self.bytes[1]),
            _ => f.write_str(mnemonic),
        }
    }
}
