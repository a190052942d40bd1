//! The library's own costs, on the built-in firmware. `tools/benchmark` measures the command, beside MAME.

use cosmac_vip::firmware::Firmware;
use cosmac_vip::machine::{Config, Limit};
use cosmac_vip::program::{Kind, Program};
use cosmac_vip::session::Session;
use cosmac_vip::snapshot;
use divan::Bencher;
use divan::counter::ItemsCount;

const FRAMES: u64 = 1000;

fn main() {
    divan::main();
}

/// A 4K machine, five seconds into a program.
fn running(kind: Kind, bytes: &[u8]) -> Session {
    let program = Program::new(kind, bytes).unwrap();
    let mut session = Session::boot(&program, &Firmware::open(), Config::default()).unwrap();
    session.script_mut().press(["6:130:140", "5:400:460", "9:600:700"].map(|press| press.parse().unwrap()));
    session.run(Limit::Frames(300), &mut ());
    session
}

fn game() -> Session {
    running(Kind::Chip8, include_bytes!("../roms/lure.ch8"))
}

#[divan::bench(args = ["game", "key wait", "1802"])]
fn frames(bencher: Bencher, workload: &str) {
    let session = match workload {
        "game" => game(),
        "key wait" => running(Kind::Chip8, &[0xF0, 0x0A, 0x12, 0x00]),
        _ => running(Kind::Cdp1802, include_bytes!("../roms/rule30.bin")),
    };
    bencher
        .counter(ItemsCount::new(FRAMES))
        .with_inputs(|| session.clone())
        .bench_refs(|session| session.run(Limit::Frames(FRAMES), &mut ()));
}

#[divan::bench]
fn save(bencher: Bencher) {
    let session = game();
    bencher.bench(|| snapshot::save(divan::black_box(&session)));
}

#[divan::bench]
fn restore(bencher: Bencher) {
    let bytes = snapshot::save(&game());
    bencher.bench(|| snapshot::restore(divan::black_box(&bytes)).unwrap());
}
