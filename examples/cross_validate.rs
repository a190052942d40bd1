//! Checks a CHIP-8 emulator against the VIP from Rust, as its own `cargo test` would.
//!
//! The emulator here knows a few instructions, and has one bug. `cargo run --example cross_validate` names it.

use std::error::Error;

use cosmac_vip::firmware::Firmware;
use cosmac_vip::machine::{Config, Keys, Limit};
use cosmac_vip::program::{Kind, Program};
use cosmac_vip::session::Session;
use cosmac_vip::validate::{self, Fault, Options, Row, Subject};

#[derive(Default)]
struct Emulator {
    program: Vec<u8>,
    pc: u16,
    v: [u8; 16],
}

impl Emulator {
    fn row(&self) -> Row {
        Row::new(self.pc).with_v(self.v)
    }
}

impl Subject for Emulator {
    fn load(&mut self, program: &[u8]) -> Result<Row, Fault> {
        *self = Self { program: program.to_vec(), pc: 0x200, v: [0; 16] };
        Ok(self.row())
    }

    fn step(&mut self, _keys: Keys) -> Result<Row, Fault> {
        let at = usize::from(self.pc - 0x200);
        let (high, low) = (self.program[at], self.program[at + 1]);
        let x = usize::from(high & 0xF);
        self.pc += 2;
        match (high >> 4, low & 0xF) {
            (0x1, _) => self.pc = u16::from_be_bytes([high & 0xF, low]),
            (0x6, _) => self.v[x] = low,
            (0x8, 0x6) => (self.v[x], self.v[0xF]) = (self.v[x] >> 1, self.v[x] & 1),
            _ => return Err(Fault::refused("not written yet")),
        }
        Ok(self.row())
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    // V0 = 08, V1 = 05, SHR V0, V1, and stop.
    let program = Program::new(Kind::Chip8, &[0x60, 0x08, 0x61, 0x05, 0x80, 0x16, 0x12, 0x06])?;
    let session = Session::boot(&program, &Firmware::open(), Config::default())?;

    let report = validate::diff(&mut Emulator::default(), &session, Limit::Frames(60), &Options::default())?;
    println!("{report}");

    // A deliberate quirk can be allowed. A test would assert that nothing is then found.
    let options = Options::default().allow(&"shift=vx".parse()?);
    let report = validate::diff(&mut Emulator::default(), &session, Limit::Frames(60), &options)?;
    println!("{report}");
    assert!(report.finding.is_none());
    Ok(())
}
