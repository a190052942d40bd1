//! Our own programs: that their files are current, that they do what they say, and that both
//! firmwares run them alike.

#[path = "../support/mod.rs"]
mod support;

#[cfg(feature = "cli")]
mod demo;
mod digests;
mod game;
mod probes;

use std::fs;
use std::path::{Path, PathBuf};

use cosmac_vip::asm::{Assembler, Assembly, SourceFile};
use cosmac_vip::firmware::Firmware;
use cosmac_vip::machine::Config;
use cosmac_vip::program::Kind;
use cosmac_vip::session::Session;

fn path(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("roms").join(name)
}

/// The name of every program in `roms/`, in order.
fn names() -> Vec<String> {
    let files = fs::read_dir(path("")).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let mut names: Vec<String> = files.filter_map(|file| file.strip_suffix(".asm").map(str::to_owned)).collect();
    names.sort();
    assert!(!names.is_empty());
    names
}

fn assemble(name: &str) -> Assembly {
    let read = |name: &str| SourceFile::new(name, fs::read(path(name)).unwrap());
    let assembled = Assembler::new().loader(|_, name| Ok(read(name))).assemble(read(&format!("{name}.asm")));
    assembled.unwrap_or_else(|error| panic!("{error}"))
}

fn file_name(name: &str) -> String {
    format!("{name}.{}", if assemble(name).program().kind() == Kind::Cdp1802 { "bin" } else { "ch8" })
}

fn boot(assembly: &Assembly) -> Session {
    Session::boot(assembly.program(), &Firmware::open(), Config::default()).unwrap()
}

#[test]
fn every_assembled_file_is_current() {
    for name in names() {
        let file = file_name(&name);
        let is_current = fs::read(path(&file)).is_ok_and(|bytes| bytes == assemble(&name).program().bytes());
        assert!(is_current, "run: cargo run -- asm roms/{name}.asm -o roms/{file}");
    }
}
