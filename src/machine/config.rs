//! How a machine is built.

use std::fmt;
use std::str::FromStr;

use thiserror::Error;

/// Hardware that no VIP can have.
#[derive(Clone, Debug, PartialEq, Eq, Error)]
#[non_exhaustive]
pub enum ConfigError {
    /// Not an amount of RAM that can be fitted.
    #[error("a VIP has 1K, 2K, 3K or 4K of RAM, or a multiple of 4K up to 32K")]
    RamSize,
    /// Not a way to fill memory.
    #[error("expected zero, random or random:SEED, where SEED is a decimal number")]
    PowerOn,
    /// Not the name of a board.
    #[error("the boards are vp590 (colour), vp595 (sound) and vp580 (keypad)")]
    Board,
    /// A ROM image of this many bytes.
    #[error("a ROM holds 1 to {} bytes, and this image has {}", Rom::MAX_LEN, .0)]
    RomSize(usize),
}

/// An amount of RAM: up to 4K on the board, and then 4K for each VP-570.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct RamSize(u8);

impl RamSize {
    /// So many kilobytes, if that much can be fitted.
    pub fn from_kilobytes(kilobytes: u8) -> Result<Self, ConfigError> {
        match kilobytes {
            1..=4 | 8 | 12 | 16 | 20 | 24 | 28 | 32 => Ok(Self(kilobytes)),
            _ => Err(ConfigError::RamSize),
        }
    }

    /// The least RAM that holds so many bytes.
    pub fn holding(bytes: usize) -> Option<Self> {
        (1..=32).filter_map(|k| Self::from_kilobytes(k).ok()).find(|size| size.bytes() >= bytes)
    }

    /// The size in bytes.
    pub fn bytes(self) -> usize {
        usize::from(self.0) * 1024
    }
}

impl Default for RamSize {
    fn default() -> Self {
        Self(4)
    }
}

impl FromStr for RamSize {
    type Err = ConfigError;

    /// Reads `4K`, `4k`, `4KB`, `4` or `4096`.
    fn from_str(text: &str) -> Result<Self, ConfigError> {
        let text = text.to_ascii_uppercase();
        let digits = ["KIB", "KB", "K"].iter().find_map(|unit| text.strip_suffix(unit));
        let number: u32 = digits.unwrap_or(&text).parse().map_err(|_| ConfigError::RamSize)?;
        let in_bytes = digits.is_none() && number.is_multiple_of(1024);
        let kilobytes = if in_bytes { number / 1024 } else { number };
        Self::from_kilobytes(kilobytes.try_into().map_err(|_| ConfigError::RamSize)?)
    }
}

impl fmt::Display for RamSize {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}K", self.0)
    }
}

/// What RAM and the registers hold when the power comes on. On real hardware it is arbitrary.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum PowerOn {
    /// Zeros.
    #[default]
    Zero,
    /// Noise from this seed, the same on every platform and in every release.
    Random(u64),
}

impl FromStr for PowerOn {
    type Err = ConfigError;

    /// Reads `zero` or `random:SEED`.
    fn from_str(text: &str) -> Result<Self, ConfigError> {
        match text.to_ascii_lowercase().split_once(':') {
            None if text.eq_ignore_ascii_case("zero") => Ok(Self::Zero),
            Some(("random", seed)) => seed.parse().map(Self::Random).map_err(|_| ConfigError::PowerOn),
            _ => Err(ConfigError::PowerOn),
        }
    }
}

impl fmt::Display for PowerOn {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Zero => write!(f, "zero"),
            Self::Random(seed) => write!(f, "random:{seed}"),
        }
    }
}

/// An expansion board.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Board {
    /// VP-590: eight foreground colours and four backgrounds.
    Colour,
    /// VP-595: the tone's pitch comes from port 3.
    Sound,
    /// VP-580: a second keypad.
    Keypad,
}

impl Board {
    const ALL: [Self; 3] = [Self::Colour, Self::Sound, Self::Keypad];
}

impl FromStr for Board {
    type Err = ConfigError;

    fn from_str(text: &str) -> Result<Self, ConfigError> {
        match text.to_ascii_lowercase().replace('-', "").as_str() {
            "vp590" | "colour" | "color" => Ok(Self::Colour),
            "vp595" | "sound" => Ok(Self::Sound),
            "vp580" | "keypad" => Ok(Self::Keypad),
            _ => Err(ConfigError::Board),
        }
    }
}

impl fmt::Display for Board {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Colour => "vp590",
            Self::Sound => "vp595",
            Self::Keypad => "vp580",
        })
    }
}

/// A set of expansion boards. Collect it from [`Board`]s.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Boards(u8);

impl Boards {
    /// Whether this board is fitted.
    pub fn has(self, board: Board) -> bool {
        self.0 >> board as u8 & 1 != 0
    }

    /// The boards that are fitted.
    pub fn iter(self) -> impl Iterator<Item = Board> {
        Board::ALL.into_iter().filter(move |&board| self.has(board))
    }
}

impl FromIterator<Board> for Boards {
    fn from_iter<I: IntoIterator<Item = Board>>(boards: I) -> Self {
        Self(boards.into_iter().fold(0, |bits, board| bits | 1 << board as u8))
    }
}

impl fmt::Display for Boards {
    /// `none`, or the names with commas between.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names: Vec<String> = self.iter().map(|board| board.to_string()).collect();
        f.write_str(&if names.is_empty() { "none".to_owned() } else { names.join(",") })
    }
}

/// The choices that make one VIP differ from another. The default is 4K, zeroed, with no boards.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Config {
    /// How much RAM is fitted.
    pub ram: RamSize,
    /// What it holds at first.
    pub power_on: PowerOn,
    /// The expansion boards.
    pub boards: Boards,
}

impl Config {
    /// The same, with this much RAM.
    #[must_use]
    pub fn with_ram(self, ram: RamSize) -> Self {
        Self { ram, ..self }
    }

    /// The same, with these power-on contents.
    #[must_use]
    pub fn with_power_on(self, power_on: PowerOn) -> Self {
        Self { power_on, ..self }
    }

    /// The same, with these boards as well.
    #[must_use]
    pub fn with_boards(self, boards: impl IntoIterator<Item = Board>) -> Self {
        Self { boards: self.boards.iter().chain(boards).collect(), ..self }
    }
}

/// The contents of the ROM socket.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rom(Vec<u8>);

impl Rom {
    /// The largest image: the whole upper half of the address space.
    pub const MAX_LEN: usize = 0x8000;

    /// A ROM with this image in the smallest chip that holds it, a power of two in size.
    pub fn new(image: &[u8]) -> Result<Self, ConfigError> {
        match image.len() {
            1..=Self::MAX_LEN => Ok(Self(image.to_vec())),
            len => Err(ConfigError::RomSize(len)),
        }
    }

    /// The image.
    pub fn bytes(&self) -> &[u8] {
        &self.0
    }
}
