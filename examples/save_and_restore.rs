//! Saves a game in the middle of an instruction, and shows that the restored one goes on the same.
//!
//! `cargo run --example save_and_restore`

use std::error::Error;

use cosmac_vip::firmware::Firmware;
use cosmac_vip::machine::{Config, Cycles, Limit};
use cosmac_vip::program::{Kind, Program};
use cosmac_vip::session::Session;
use cosmac_vip::snapshot;

fn main() -> Result<(), Box<dyn Error>> {
    let program = Program::new(Kind::Chip8, include_bytes!("../roms/lure.ch8"))?;
    let mut session = Session::boot(&program, &Firmware::open(), Config::default())?;
    session.run(Limit::Cycles(Cycles(123_457)), &mut ());

    // These are the bytes of a .vipstate file. They hold the firmware too.
    let mut bytes = snapshot::save(&session);
    let mut restored = snapshot::restore(&bytes)?;
    println!("Saved {} bytes at cycle {}.", bytes.len(), restored.machine().cycle());

    session.run(Limit::Frames(600), &mut ());
    restored.run(Limit::Frames(600), &mut ());
    assert!(restored.machine() == session.machine());
    println!("Ten seconds later, the two machines are still equal.");

    bytes[1000] ^= 1;
    if let Err(refusal) = snapshot::restore(&bytes) {
        println!("With one bit changed, {refusal}.");
    }
    Ok(())
}
