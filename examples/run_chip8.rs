//! Runs a CHIP-8 game with a key pressed, and prints its first instructions and its picture.
//!
//! `cargo run --example run_chip8 [GAME.ch8]`

use std::error::Error;
use std::{env, fs};

use cosmac_vip::firmware::Firmware;
use cosmac_vip::machine::{Config, Limit};
use cosmac_vip::program::{Hints, Program};
use cosmac_vip::session::Session;

fn main() -> Result<(), Box<dyn Error>> {
    let file = match env::args_os().nth(1) {
        Some(path) => fs::read(path)?,
        None => include_bytes!("../roms/lure.ch8").to_vec(),
    };
    let program = Program::read(&file, Hints::default())?;

    // For RCA's own images, use `Firmware::new(&monitor, &interpreter)`.
    let mut session = Session::boot(&program, &Firmware::open(), Config::default())?;
    session.script_mut().press(["6:130:140".parse()?]);

    for state in session.trace(Limit::Frames(10)).take(5) {
        println!("cycle {:>5}: {:04X} at {:04X}", state.cycle, state.op, state.pc);
    }
    session.run(Limit::Frames(300), &mut ());
    print!("{}", session.machine().frame());
    Ok(())
}
