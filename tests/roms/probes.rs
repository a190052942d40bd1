//! Each demo and probe against what its source says of it.

use std::convert::Infallible;

use cosmac_vip::chip8::{self, State};
use cosmac_vip::machine::{Attention, Cycles, Key, Keys, Limit, Observer, Pad, Sound};
use cosmac_vip::session::Session;

use crate::{assemble, boot};

fn run(session: &mut Session, frames: u64) {
    session.run(Limit::Frames(frames), &mut ());
}

#[test]
fn opcodes_ends_with_no_cross() {
    let assembly = assemble("opcodes");
    let end = boot(&assembly).trace(Limit::Frames(400)).last().unwrap();
    assert_eq!((Some(end.pc), end.v[0xE]), (assembly.symbols().address_of("done"), 0));
}

#[test]
fn opcodes_counts_a_wrong_result() {
    let assembly = assemble("opcodes");
    let mut session = boot(&assembly);
    // `once` now adds 2.
    session.poke_at_start(assembly.symbols().address_of("once").unwrap() + 1, 2);
    assert_eq!(session.trace(Limit::Frames(400)).last().unwrap().v[0xE], 1);
}

#[test]
fn timing_counts_what_the_published_costs_predict() {
    const LOOP: u64 = 78 + 80 + 78 + 78 + 80;
    const HALF_A_SECOND: u64 = 30 * (3668 - 1832 - 8);
    let assembly = assemble("timing");
    let mut session = boot(&assembly);
    run(&mut session, 450);
    let counts = &session.machine().ram()[assembly.symbols().address_of("counts").unwrap().into()..][..8];
    for (&count, cost) in counts.iter().zip([3118, 74, 112, 94 + 50, 152 + 16 * 19, 86 + 14 * 10]) {
        assert!(u64::from(count).abs_diff(HALF_A_SECOND / (LOOP + cost)) <= 1, "{cost} cycles: {counts:?}");
    }
    // A draw takes whole frames: one for no rows, and three for fifteen that need the most shifting.
    assert!(counts[6] == 30 && (10..=11).contains(&counts[7]), "{counts:?}");
}

#[test]
fn keys_lights_just_the_keys_that_are_down() {
    let mut session = boot(&assemble("keys"));
    run(&mut session, 60);
    for keys in (0..16).map(|key| Keys(1 << key)).chain([Keys(0xFFFF), Keys(0x1234), Keys::NONE]) {
        session.machine_mut().set_keys(Pad::Main, keys);
        run(&mut session, 60);
        let screen = chip8::screen(session.machine());
        for (y, row) in Key::LAYOUT.iter().enumerate() {
            let lit = [0, 1, 2, 3].map(|x| screen[8 * y] >> (63 - 13 - 10 * x) & 1 == 1);
            assert_eq!(lit, row.map(|key| keys.contains(key)), "{keys:?}");
        }
    }
}

struct Edges(Vec<Cycles>);

impl Observer for Edges {
    type Hit = Infallible;

    fn attention(&self) -> Attention {
        Attention::Sound
    }

    fn sound(&mut self, at: Cycles, _: Sound) {
        self.0.push(at);
    }
}

#[test]
fn sound_doubles_the_length_of_each_tone() {
    let mut edges = Edges(Vec::new());
    boot(&assemble("sound")).run(Limit::Frames(700), &mut edges);
    let frames = edges.0.chunks_exact(2).map(|tone| (tone[1] - tone[0] + Cycles(100)).frames());
    assert_eq!(frames.take(8).collect::<Vec<_>>(), [1, 2, 4, 8, 16, 32, 64, 1]);
}

#[test]
fn marquee_scrolls_by_one_pixel_between_two_pictures() {
    let mut session = boot(&assemble("marquee"));
    run(&mut session, 300);
    let picture = |session: &Session| (0..32).map(|y| session.machine().frame().line(4 * y)).collect::<Vec<u64>>();
    let mut scrolls = 0;
    for _ in 0..120 {
        let before = picture(&session);
        run(&mut session, 1);
        // New things appear in the last three columns.
        let has_moved_by =
            |pixels: u32| before.iter().zip(picture(&session)).all(|(old, new)| (old << pixels ^ new) < 16);
        assert!(has_moved_by(0) != has_moved_by(1), "a torn picture: {:?}", State::of(session.machine()));
        scrolls += u32::from(has_moved_by(1));
    }
    assert!((24..=30).contains(&scrolls), "{scrolls}");
}

#[test]
fn rule30_shows_128_generations_and_gains_one_in_each_frame() {
    let next = |cells: &u64| Some(cells.rotate_right(1) ^ (cells | cells.rotate_left(1)));
    let generations: Vec<u64> = std::iter::successors(Some(1 << 31), next).take(600).collect();
    let mut session = boot(&assemble("rule30"));
    run(&mut session, 150);
    let first = generations.iter().position(|&cells| cells == session.machine().frame().line(0)).unwrap();
    for expected in generations[first..].windows(128).take(300) {
        assert_eq!((0..128).map(|y| session.machine().frame().line(y)).collect::<Vec<_>>(), expected);
        run(&mut session, 1);
    }
}
