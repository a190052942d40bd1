//! `vip demo`

use std::io::{self, Write};

use anyhow::Result;
use clap::ValueEnum;
use cosmac_vip::program::{Kind, Program};

use crate::launch::Source;
use crate::play::PlayOptions;
use crate::report::{Outcome, notice};

#[derive(clap::Args, Debug)]
pub struct Args {
    /// Which program
    #[arg(default_value = "lure", ignore_case = true)]
    name: Demo,

    /// List the programs, and run none
    #[arg(long, conflicts_with = "name")]
    list: bool,

    #[command(flatten)]
    play: PlayOptions,
}

/// The programs in `roms/`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum Demo {
    /// A game: gather diamonds, and lure the hunters onto your mines
    Lure,
    /// A hybrid: CHIP-8 draws, and a 0nnn routine scrolls
    Marquee,
    /// Raw 1802 code at 64x128: a cellular automaton
    Rule30,
    /// A probe: a tick or a cross for each CHIP-8 instruction
    Opcodes,
    /// A probe: how often each of eight loops goes round in half a second
    Timing,
    /// A probe: the keypad, with the keys that are down
    Keys,
    /// A probe: tones of 1 to 64 frames
    Sound,
}

impl Demo {
    fn file(self) -> (&'static str, Kind, &'static [u8]) {
        macro_rules! rom {
            ($name:literal, $kind:ident) => {
                ($name, Kind::$kind, include_bytes!(concat!("../../../../roms/", $name)))
            };
        }
        match self {
            Self::Lure => rom!("lure.ch8", Chip8),
            Self::Marquee => rom!("marquee.ch8", Chip8),
            Self::Rule30 => rom!("rule30.bin", Cdp1802),
            Self::Opcodes => rom!("opcodes.ch8", Chip8),
            Self::Timing => rom!("timing.ch8", Chip8),
            Self::Keys => rom!("keys.ch8", Chip8),
            Self::Sound => rom!("sound.ch8", Chip8),
        }
    }
}

pub fn run(args: Args) -> Result<Outcome> {
    if args.list {
        return list();
    }
    let (name, kind, bytes) = args.name.file();
    let options = args.play.machine.program;
    let kind = options.kind.unwrap_or(kind);
    let program = Program::at(kind, options.load_at.unwrap_or(kind.origin()), bytes)?;
    if args.name == Demo::Lure {
        notice("Lure: Space (6 on the keypad) starts a game and lays a mine, and the arrow keys (5, 7, 8, 9) move.");
    }
    args.play.play(Source::BuiltIn(name, program))
}

fn list() -> Result<Outcome> {
    for demo in Demo::value_variants().iter().filter_map(Demo::to_possible_value) {
        writeln!(io::stdout(), "{:<8} {}", demo.get_name(), demo.get_help().cloned().unwrap_or_default())?;
    }
    Ok(Outcome::Fine)
}
