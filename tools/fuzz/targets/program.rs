//! Binaries, Intel HEX, listings and dumps. What is read survives being written and read again.

#![no_main]

use cosmac_vip::program::{Hints, Program};

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    match Program::read(file, Hints::default()) {
        Ok(program) => {
            program.describe();
            for text in [program.to_intel_hex(), program.to_listing()] {
                let again = Program::read(text.as_bytes(), Hints::default()).unwrap();
                assert_eq!((again.address(), again.bytes()), (program.address(), program.bytes()));
            }
        }
        Err(error) => _ = error.to_string(),
    }
});
