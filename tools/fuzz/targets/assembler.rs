//! Assembly source and symbol files.

#![no_main]

use cosmac_vip::asm::{Assembler, SourceFile, Symbols};

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    let includes_itself = Assembler::new().loader(|_, name| Ok(SourceFile::new(name, file)));
    match includes_itself.assemble(SourceFile::new("source", file)) {
        Ok(assembly) => {
            assembly.listing();
            assembly.symbols().to_string().parse::<Symbols>().unwrap();
        }
        Err(error) => _ = error.to_string(),
    }
    _ = String::from_utf8_lossy(file).parse::<Symbols>();
});
