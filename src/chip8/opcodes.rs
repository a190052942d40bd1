//! The opcode table, in Cowgod's mnemonics.

use std::fmt;

/// A family of CHIP-8 interpreters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Dialect {
    /// The original, of 1977.
    Chip8,
    /// RCA's version for the colour and sound boards.
    Chip8x,
    /// For HP calculators. A VIP cannot run it.
    SuperChip,
    /// Octo's extension of SUPER-CHIP. A VIP cannot run it.
    XoChip,
}

impl fmt::Display for Dialect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Chip8 => "CHIP-8",
            Self::Chip8x => "CHIP-8X",
            Self::SuperChip => "SUPER-CHIP",
            Self::XoChip => "XO-CHIP",
        })
    }
}

/// One row of the opcode table.
#[derive(Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Form {
    /// Which instruction it is.
    pub op: Op,
    /// As people name it, such as `8xy4`. Lower-case letters are operands.
    pub pattern: &'static str,
    /// Its assembly, in which `Vx`, `Vy`, `n`, `nn` and `nnn` stand for the operands.
    pub syntax: &'static str,
    /// The dialect that brought it in.
    pub dialect: Dialect,
    /// The bits that the pattern fixes.
    pub mask: u16,
    /// Their values.
    pub bits: u16,
}

impl Form {
    const fn new(op: Op, pattern: &'static str, syntax: &'static str, dialect: Dialect) -> Self {
        let (mut mask, mut bits, mut index) = (0, 0, 0);
        while index < 4 {
            (mask, bits) = match (pattern.as_bytes()[index] as char).to_digit(16) {
                Some(digit) => (mask << 4 | 0xF, bits << 4 | digit as u16),
                None => (mask << 4, bits << 4),
            };
            index += 1;
        }
        Self { op, pattern, syntax, dialect, mask, bits }
    }

    /// Whether an opcode fits the pattern.
    pub fn matches(&self, opcode: Opcode) -> bool {
        opcode.0 & self.mask == self.bits
    }
}

macro_rules! table {
    ($($dialect:ident { $($op:ident $pattern:literal $syntax:literal,)* })*) => {
        /// An instruction, without its operands.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum Op {
            $($(#[doc = concat!($pattern, ": `", $syntax, "`")] $op,)*)*
        }

        /// Every instruction, in the order of [`Op`]. Within a dialect, the first that matches is meant.
        pub static FORMS: &[Form] = &[$($(Form::new(Op::$op, $pattern, $syntax, Dialect::$dialect),)*)*];
    };
}

table! {
    Chip8 {
        Clear           "00E0" "CLS",
        Return          "00EE" "RET",
        MachineCode     "0nnn" "SYS nnn",
        Jump            "1nnn" "JP nnn",
        Call            "2nnn" "CALL nnn",
        SkipIfEqualByte "3xnn" "SE Vx, nn",
        SkipUnlessByte  "4xnn" "SNE Vx, nn",
        SkipIfEqual     "5xy0" "SE Vx, Vy",
        LoadByte        "6xnn" "LD Vx, nn",
        AddByte         "7xnn" "ADD Vx, nn",
        Copy            "8xy0" "LD Vx, Vy",
        Or              "8xy1" "OR Vx, Vy",
        And             "8xy2" "AND Vx, Vy",
        Xor             "8xy3" "XOR Vx, Vy",
        Add             "8xy4" "ADD Vx, Vy",
        Subtract        "8xy5" "SUB Vx, Vy",
        ShiftRight      "8xy6" "SHR Vx, Vy",
        SubtractFrom    "8xy7" "SUBN Vx, Vy",
        ShiftLeft       "8xyE" "SHL Vx, Vy",
        SkipUnlessEqual "9xy0" "SNE Vx, Vy",
        LoadIndex       "Annn" "LD I, nnn",
        JumpIndexed     "Bnnn" "JP V0, nnn",
        Random          "Cxnn" "RND Vx, nn",
        Draw            "Dxyn" "DRW Vx, Vy, n",
        SkipIfKey       "Ex9E" "SKP Vx",
        SkipUnlessKey   "ExA1" "SKNP Vx",
        ReadDelay       "Fx07" "LD Vx, DT",
        WaitForKey      "Fx0A" "LD Vx, K",
        SetDelay        "Fx15" "LD DT, Vx",
        SetSound        "Fx18" "LD ST, Vx",
        AddIndex        "Fx1E" "ADD I, Vx",
        Glyph           "Fx29" "LD F, Vx",
        Decimal         "Fx33" "LD B, Vx",
        Store           "Fx55" "LD [I], Vx",
        Load            "Fx65" "LD Vx, [I]",
    }
    Chip8x {
        StepBackground  "02A0" "BGC",
        AddNibbles      "5xy1" "ADDN Vx, Vy",
        ColourZones     "Bxy0" "COL Vx, Vy",
        ColourRows      "Bxyn" "COL Vx, Vy, n",
        SkipIfKey2      "ExF2" "SKP2 Vx",
        SkipUnlessKey2  "ExF5" "SKNP2 Vx",
        Output          "FxF8" "OUT Vx",
        Input           "FxFB" "IN Vx",
    }
    SuperChip {
        ScrollDown      "00Cn" "SCD n",
        ScrollRight     "00FB" "SCR",
        ScrollLeft      "00FC" "SCL",
        Exit            "00FD" "EXIT",
        LowResolution   "00FE" "LOW",
        HighResolution  "00FF" "HIGH",
        LargeGlyph      "Fx30" "LD HF, Vx",
        StoreFlags      "Fx75" "LD R, Vx",
        LoadFlags       "Fx85" "LD Vx, R",
    }
    XoChip {
        ScrollUp        "00Dn" "SCU n",
        StoreRange      "5xy2" "SAVE Vx, Vy",
        LoadRange       "5xy3" "LOAD Vx, Vy",
        LoadLongIndex   "F000" "LDL I",
        SelectPlane     "Fx01" "PLANE Vx",
        LoadAudio       "F002" "AUDIO",
        SetPitch        "Fx3A" "PITCH Vx",
    }
}

impl Op {
    /// Every instruction of plain CHIP-8.
    pub fn plain() -> impl Iterator<Item = Self> {
        FORMS.iter().filter(|form| form.dialect == Dialect::Chip8).map(|form| form.op)
    }
    /// Its row of the table.
    pub fn form(self) -> &'static Form {
        &FORMS[self as usize]
    }
}

/// The two bytes of an instruction. `Display` disassembles it as plain CHIP-8.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Opcode(pub u16);

impl Opcode {
    /// The number of the register Vx.
    pub fn x(self) -> usize {
        usize::from(self.0 >> 8 & 0xF)
    }

    /// The number of the register Vy.
    pub fn y(self) -> usize {
        usize::from(self.0 >> 4 & 0xF)
    }

    /// The low four bits.
    pub fn n(self) -> u8 {
        self.nn() & 0xF
    }

    /// The low byte.
    pub fn nn(self) -> u8 {
        self.0 as u8
    }

    /// The low twelve bits.
    pub fn nnn(self) -> u16 {
        self.0 & 0xFFF
    }

    /// What it means in plain CHIP-8, if it is defined there.
    pub fn op(self) -> Option<Op> {
        self.op_in(Dialect::Chip8)
    }

    /// What it means in a dialect, which includes those that it builds on.
    pub(crate) fn op_in(self, dialect: Dialect) -> Option<Op> {
        let own = FORMS.iter().find(|form| form.dialect == dialect && form.matches(self));
        own.map(|form| form.op).or_else(|| match dialect {
            Dialect::Chip8 => None,
            Dialect::Chip8x | Dialect::SuperChip => self.op(),
            Dialect::XoChip => self.op_in(Dialect::SuperChip),
        })
    }

    /// The dialect that it comes from, if that is SUPER-CHIP or XO-CHIP.
    pub fn foreign_dialect(self) -> Option<Dialect> {
        let could_be_foreign = matches!(self.0 >> 12, 0x0 | 0x5 | 0xF);
        let dialect = could_be_foreign.then(|| self.op_in(Dialect::XoChip))??.form().dialect;
        (dialect != Dialect::Chip8).then_some(dialect)
    }

    /// Its assembly in a dialect; `DW` and its value if it is undefined there.
    pub fn disassemble(self, dialect: Dialect) -> String {
        let Some(op) = self.op_in(dialect) else { return format!("DW ${:04X}", self.0) };
        let word = |word: &str| match word.trim_end_matches([',', ' ']) {
            "Vx" => word.replace('x', &format!("{:X}", self.x())),
            "Vy" => word.replace('y', &format!("{:X}", self.y())),
            "n" => self.n().to_string(),
            "nn" => format!("${:02X}", self.nn()),
            "nnn" => format!("${:03X}", self.nnn()),
            _ => word.to_owned(),
        };
        op.form().syntax.split_inclusive(' ').map(word).collect()
    }
}

impl fmt::Display for Opcode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.disassemble(Dialect::Chip8))
    }
}

impl fmt::UpperHex for Opcode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::UpperHex::fmt(&self.0, f)
    }
}
