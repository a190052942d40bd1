//! Snapshots and replays.

#[path = "../support/mod.rs"]
mod support;

#[cfg(feature = "cli")]
mod command;
mod damage;
mod released;
mod replays;
mod round_trip;

use cosmac_vip::firmware::Firmware;
use cosmac_vip::machine::{Config, Cycles, Limit};
use cosmac_vip::program::{Kind, Program};
use cosmac_vip::session::Session;

const LURE: &[u8] = include_bytes!("../../roms/lure.ch8");

fn lure(config: Config) -> Session {
    Session::boot(&Program::new(Kind::Chip8, LURE).unwrap(), &Firmware::open(), config).unwrap()
}

/// A game in play, stopped in the middle of a DMA burst.
fn game_in_play() -> Session {
    let mut session = lure(Config::default());
    session.script_mut().press(["6:130:140", "5:200:260", "9:290:310"].map(|press| press.parse().unwrap()));
    session.run(Limit::Until(Cycles::from_frames(300) + Cycles(1127)), &mut ());
    session
}
