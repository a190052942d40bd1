//! The options of every command that runs a program.

use std::hash::{BuildHasher, RandomState};
use std::path::{Path, PathBuf};

use clap::Args;
use cosmac_vip::machine::{Board, Config, ConfigError, Key, PowerOn, RamSize};
use cosmac_vip::session::Press;
use cosmac_vip::text::parse_hex;

use super::ProgramOptions;
use crate::firmware::FirmwareOptions;

#[derive(Args, Clone, Debug, Default)]
#[command(next_help_heading = "Hardware")]
pub struct HardwareOptions {
    /// 1K to 4K, or a multiple of 4K up to 32K [default: 4K]
    #[arg(long, value_name = "SIZE")]
    pub ram: Option<RamSize>,

    /// What RAM and registers hold at first: zero, random or random:SEED [default: zero]
    #[arg(long, value_name = "FILL", value_parser = parse_power_on)]
    pub power_on: Option<PowerOn>,

    /// Fit a board: vp590 (colour), vp595 (sound) or vp580 (second keypad); repeatable
    #[arg(long = "board", value_name = "NAME", value_delimiter = ',')]
    pub boards: Vec<Board>,
}

impl HardwareOptions {
    pub fn config(&self) -> Config {
        Config::default()
            .with_ram(self.ram.unwrap_or_default())
            .with_power_on(self.power_on.unwrap_or_default())
            .with_boards(self.boards.iter().copied())
    }
}

/// What a snapshot or a replay settles for itself.
const BUILD: [&str; 5] = ["kind", "load_at", "ram", "power_on", "boards"];

#[derive(Args, Clone, Debug, Default)]
pub struct MachineOptions {
    #[command(flatten)]
    pub program: ProgramOptions,

    #[command(flatten)]
    pub firmware: FirmwareOptions,

    #[command(flatten)]
    pub hardware: HardwareOptions,

    /// Run N x 3668 cycles from where the machine starts
    #[arg(long, value_name = "N", help_heading = "Input")]
    pub frames: Option<u64>,

    /// Hold hex key K from frame FROM until frame TO (2/K on the second pad); repeatable
    #[arg(long = "key", value_name = "K:FROM:TO", value_delimiter = ',', help_heading = "Input")]
    pub keys: Vec<Press>,

    /// Type these hex keys, one each half second, starting after one second
    #[arg(long = "type", value_name = "KEYS", value_parser = parse_typing, help_heading = "Input")]
    pub typing: Option<Typing>,

    /// Write a byte as the program starts; repeatable
    #[arg(long = "poke", value_name = "ADDR=BYTE", value_parser = parse_poke, help_heading = "Input")]
    pub pokes: Vec<(u16, u8)>,

    /// Put this recording in the cassette recorder; it plays when the program listens
    #[arg(long, value_name = "WAV", help_heading = "Input")]
    pub tape_in: Option<PathBuf>,

    /// Start from this snapshot; the program may then be left out
    #[arg(long, value_name = "FILE", conflicts_with_all = BUILD, help_heading = "Snapshots and replays")]
    pub load_state: Option<PathBuf>,

    /// Write a snapshot at the end
    #[arg(long, value_name = "FILE", help_heading = "Snapshots and replays")]
    pub save_state: Option<PathBuf>,

    /// Play this replay, and check that it ends as it did
    #[arg(long, value_name = "FILE", conflicts_with_all = BUILD, conflicts_with_all = ["keys", "typing", "pokes"], help_heading = "Snapshots and replays")]
    pub replay: Option<PathBuf>,

    /// Write a replay at the end
    #[arg(long, value_name = "FILE", help_heading = "Snapshots and replays")]
    pub record: Option<PathBuf>,

    /// Begin with C held.
    #[arg(skip)]
    pub enters_monitor: bool,

    /// Leave the program's `--resume` state as it is.
    #[arg(skip)]
    pub spares_resume: bool,
}

impl MachineOptions {
    /// The files that a run reads, which it must not write. A snapshot may replace the one that it started from.
    pub fn inputs(&self) -> impl Iterator<Item = &Path> {
        let files = [&self.firmware.monitor_rom, &self.firmware.interpreter, &self.tape_in, &self.replay];
        files.into_iter().filter_map(Option::as_deref)
    }
}

/// Keys to type, where `None` is a reset.
#[derive(Clone, Debug, Default)]
pub struct Typing(pub Vec<Option<Key>>);

fn parse_typing(text: &str) -> Result<Typing, String> {
    let key = |letter: char| match (letter, Key::from_digit(letter)) {
        ('R' | 'r', _) => Ok(None),
        (_, Some(key)) => Ok(Some(key)),
        _ => Err(format!("{letter:?} is not a key: use 0-9 and A-F, R for reset, and spaces as you like")),
    };
    text.chars().filter(|letter| !letter.is_whitespace()).map(key).collect::<Result<_, _>>().map(Typing)
}

fn parse_poke(text: &str) -> Result<(u16, u8), &'static str> {
    let poke = text.split_once('=').and_then(|(address, byte)| parse_hex(address).zip(parse_hex(byte)));
    poke.ok_or("expected ADDR=BYTE in hex, such as 1FF=01")
}

fn parse_power_on(text: &str) -> Result<PowerOn, ConfigError> {
    let fresh_seed = || RandomState::new().hash_one(()) % 1_000_000_000;
    if text.eq_ignore_ascii_case("random") { Ok(PowerOn::Random(fresh_seed())) } else { text.parse() }
}
