//! Runs raw 1802 code and times its Q line, and then has a CHIP-8 program call a 0nnn routine.
//!
//! `cargo run --example run_1802`

use std::error::Error;

use cosmac_vip::asm;
use cosmac_vip::chip8::State;
use cosmac_vip::firmware::Firmware;
use cosmac_vip::machine::{Config, Cycles, Limit, Sound};
use cosmac_vip::session::Session;

const SQUARE_WAVE: &str = "
loop:   SEQ
        NOP
        REQ
        BR loop
";

const HYBRID: &str = "
        LD V3, 21
        SYS double
stop:   JP stop

double: LDI $F3         ; R6 points into the page of V0 to VF
        PLO R6
        LDN R6
        SHL
        STR R6
        SEP R4          ; back to the interpreter
";

fn boot(source: &str) -> Result<Session, Box<dyn Error>> {
    Ok(Session::boot(asm::assemble(source)?.program(), &Firmware::open(), Config::default())?)
}

fn main() -> Result<(), Box<dyn Error>> {
    // A list of sounds is an observer: it collects each change.
    let mut changes: Vec<(Cycles, Sound)> = Vec::new();
    boot(SQUARE_WAVE)?.run(Limit::Cycles(Cycles(70)), &mut changes);
    for (cycle, sound) in changes {
        println!("cycle {cycle}: Q = {}", u8::from(sound.q));
    }

    let trace: Vec<State> = boot(HYBRID)?.trace(Limit::Frames(1)).collect();
    let (call, after) = (trace[1], trace[2]);
    println!(
        "{:04X} took {} cycles, and made V3 = {} into {}",
        call.op,
        after.cycle - call.cycle,
        call.v[3],
        after.v[3]
    );
    assert_eq!(after.v[3], 42);
    Ok(())
}
