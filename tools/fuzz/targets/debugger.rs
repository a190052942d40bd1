//! The debugger's commands and expressions.

#![no_main]

use cosmac_vip::asm::assemble;
use cosmac_vip::debug::Debugger;
use cosmac_vip::firmware::Firmware;
use cosmac_vip::machine::{Config, Cycles};
use cosmac_vip::session::Session;

const SOURCE: &str = "main: CALL inner\n JP main\ninner: SYS beep\n DRW V0, V1, 3\n RET\nbeep: SEQ\n SEP R4\n";

libfuzzer_sys::fuzz_target!(|script: &str| {
    let assembly = assemble(SOURCE).unwrap();
    let session = Session::boot(assembly.program(), &Firmware::open(), Config::default()).unwrap();
    let mut debugger = Debugger::new(session, assembly.symbols().clone(), Some(Cycles::from_frames(3)));
    for line in script.lines().take(16) {
        _ = debugger.command(line);
        if debugger.is_moving() {
            debugger.advance(Cycles::from_frames(4));
        }
    }
});
