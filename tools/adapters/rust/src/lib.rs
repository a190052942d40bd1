//! The line protocol of `vip diff --exec`, for an emulator that is a Rust crate.

use std::io::{self, Write};

pub struct Registers {
    pub pc: usize,
    pub v: [u8; 16],
    pub i: usize,
    pub dt: u8,
    pub st: u8,
    pub sp: usize,
}

pub trait Emulator: Sized {
    fn load(program: &[u8]) -> Result<Self, String>;
    fn set_key(&mut self, key: u8, is_down: bool);
    fn step(&mut self) -> Result<(), String>;
    fn tick(&mut self);
    fn registers(&self) -> Registers;
    /// Row by row.
    fn pixels(&self) -> Vec<bool>;
    fn memory(&self) -> Option<&[u8]>;
}

/// Answers until standard input ends.
pub fn serve<E: Emulator>() -> io::Result<()> {
    let (mut emulator, mut held) = (None::<E>, 0);
    for line in io::stdin().lines() {
        let line = line?;
        let answer = match (&line.split(' ').collect::<Vec<_>>()[..], &mut emulator) {
            (["load", hex], _) => {
                let program: Vec<u8> = (0..hex.len()).step_by(2).map(|at| number(&hex[at..at + 2]) as u8).collect();
                held = 0;
                E::load(&program).map(|loaded| registers(emulator.insert(loaded)))
            }
            (["step", keys], Some(emulator)) => {
                let keys = number(keys);
                for key in (0..16).filter(|key| (keys ^ held) >> key & 1 != 0) {
                    emulator.set_key(key, keys >> key & 1 != 0);
                }
                held = keys;
                emulator.step().map(|()| registers(emulator))
            }
            (["tick"], Some(emulator)) => {
                emulator.tick();
                Ok("ok".to_owned())
            }
            (["screen"], Some(emulator)) => {
                Ok(emulator.pixels().iter().map(|&lit| if lit { '1' } else { '0' }).collect())
            }
            (["memory", address, len], Some(emulator)) => {
                Ok(emulator.memory().map_or("?".to_owned(), |memory| hex(&memory[number(address)..][..number(len)])))
            }
            _ => Ok("?".to_owned()),
        };
        writeln!(io::stdout(), "{}", answer.unwrap_or_else(|reason| format!("error {reason}")))?;
    }
    Ok(())
}

fn registers(emulator: &impl Emulator) -> String {
    let Registers { pc, v, i, dt, st, sp } = emulator.registers();
    format!("pc={pc:X} v={} i={i:X} dt={dt:X} st={st:X} sp={sp:X}", hex(&v))
}

fn number(hex: &str) -> usize {
    usize::from_str_radix(hex, 16).expect("vip sends hex")
}

fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02X}")).collect()
}
