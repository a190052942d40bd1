//! Any bytes, of any kind, disassemble to source that gives them back.

#![no_main]

use cosmac_vip::asm::{Disassembly, assemble};
use cosmac_vip::program::{Kind, Program};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let [kind, bytes @ ..] = input else { return };
    let kind = [Kind::Chip8, Kind::Chip8x, Kind::Cdp1802, Kind::Image][usize::from(kind % 4)];
    if let Ok(program) = Program::new(kind, bytes) {
        let source = Disassembly::of(&program).to_string();
        assert_eq!(assemble(&source).unwrap().program().bytes(), bytes);
    }
});
