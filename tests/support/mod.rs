//! What the test programs share.
//!
//! RCA's firmware and the corpus are not in the repository. A test that needs them is marked
//! `#[cfg_attr(not(has_data), ignore = "needs RCA's firmware and the corpus in VIP_TEST_DATA")]`;
//! `build.rs` lists the other things that a test can ask for.

#![allow(dead_code, reason = "each test program uses its own part")]

pub mod sound;
pub mod x11;

use std::fs;
use std::path::{Path, PathBuf};

use cosmac_vip::firmware::Firmware;
use cosmac_vip::machine::Config;
use cosmac_vip::program::{Hints, Kind, Program};
use cosmac_vip::session::{Press, Session};
use tempfile::TempDir;

/// A path in the test data folder.
pub fn data(path: &str) -> PathBuf {
    Path::new(env!("VIP_TEST_DATA")).join(path)
}

pub fn read_data(path: &str) -> Vec<u8> {
    fs::read(data(path)).unwrap_or_else(|error| panic!("cannot read {}: {error}", data(path).display()))
}

/// RCA's firmware for a kind of program.
pub fn rca(kind: Kind) -> Firmware {
    let interpreter = if kind == Kind::Chip8x { "firmware/chip8x.bin" } else { "firmware/chip8.bin" };
    Firmware::new(&read_data("firmware/monitor.rom"), &read_data(interpreter)).unwrap()
}

/// The seeded settings of a property test.
pub fn seeded(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(1977);
    proptest::test_runner::Config { cases, rng_seed, failure_persistence: None, ..Default::default() }
}

/// A CHIP-8 program from its opcodes.
pub fn chip8(opcodes: &[u16]) -> Program {
    Program::new(Kind::Chip8, &opcodes.iter().flat_map(|opcode| opcode.to_be_bytes()).collect::<Vec<u8>>()).unwrap()
}

/// A plain 4K machine on RCA's firmware.
pub fn boot_rca(program: &Program) -> Session {
    Session::boot(program, &rca(program.kind()), Config::default()).unwrap()
}

/// A program of the corpus, read as `vip run` would read it.
pub fn corpus_program(path: &str) -> Program {
    let extension = path.rsplit_once('.').map(|(_, extension)| extension);
    Program::read(&read_data(&format!("corpus/{path}")), Hints::new(extension, None, None)).unwrap()
}

/// The rows of a tab-separated file in the corpus, after its header.
pub fn corpus_table(path: &str) -> Vec<Vec<String>> {
    let text = String::from_utf8(read_data(&format!("corpus/{path}"))).unwrap();
    text.lines().skip(1).map(|line| line.split('\t').map(str::to_owned).collect()).collect()
}

/// The presses that a `keys` cell of `expected/chip8.tsv` stands for; `keys.txt` is the usual one.
pub fn corpus_keys(cell: &str) -> Vec<Press> {
    let list = match cell {
        "keys.txt" => String::from_utf8(read_data("corpus/expected/keys.txt")).unwrap(),
        _ => cell.replace(',', " "),
    };
    list.split_whitespace().map(|press| press.parse().unwrap()).collect()
}

/// A new user's empty home folder, to run `vip` in.
pub struct Home(TempDir);

impl Home {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> PathBuf {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
        self.path(name)
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    /// Any command, run here and cut off from the real user's files, display and network.
    pub fn command(&self, program: impl AsRef<std::ffi::OsStr>) -> std::process::Command {
        let mut command = std::process::Command::new(program);
        command.current_dir(self.0.path()).env("VIP_FIRMWARE_MIRROR", "http://127.0.0.1:9");
        for name in ["HOME", "APPDATA", "XDG_DATA_HOME", "XDG_CONFIG_HOME"] {
            command.env(name, self.0.path());
        }
        for name in ["VIP_FIRMWARE_DIR", "DISPLAY", "WAYLAND_DISPLAY", "TMUX"] {
            command.env_remove(name);
        }
        for name in ["ALL_PROXY", "HTTP_PROXY", "HTTPS_PROXY"] {
            command.env_remove(name).env_remove(name.to_lowercase());
        }
        command
    }

    /// `vip` with these words, and no firmware installed.
    #[cfg(feature = "cli")]
    pub fn vip(&self, words: &str) -> assert_cmd::Command {
        let mut command = assert_cmd::Command::from_std(self.command(env!("CARGO_BIN_EXE_vip")));
        command.args(words.split_whitespace()).timeout(std::time::Duration::from_secs(300));
        command
    }

    /// `vip` with these words, and RCA's firmware installed.
    #[cfg(feature = "cli")]
    pub fn vip_rca(&self, words: &str) -> assert_cmd::Command {
        let mut command = self.vip(words);
        command.env("VIP_FIRMWARE_DIR", data("firmware"));
        command
    }
}

/// Runs a command, checks its exit status, and gives its standard output and standard error.
#[track_caller]
pub fn expect_exit(command: &mut assert_cmd::Command, status: i32) -> (String, String) {
    let output = command.assert().code(status).get_output().clone();
    (String::from_utf8_lossy(&output.stdout).into_owned(), String::from_utf8_lossy(&output.stderr).into_owned())
}

#[track_caller]
pub fn assert_contains(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "expected {part:?} in:\n{text}");
    }
}
