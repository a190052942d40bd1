//! Lure, played through the keypad by a simple player that can see the game's registers.

use cosmac_vip::asm::Assembly;
use cosmac_vip::chip8::{self, State};
use cosmac_vip::firmware::Firmware;
use cosmac_vip::machine::{Config, Key, Keys, Limit, Pad, PowerOn};
use cosmac_vip::session::Session;

use crate::assemble;

const ME: usize = 4;
const PRIZE: usize = 5;
const HUNTERS: std::ops::Range<usize> = 6..9;
const MINES: usize = 0xC;
const LIVES: usize = 0xE;
const FIRE: u8 = 6;
/// Each key, and what it adds to a cell's number.
const STEPS: [(u8, i8); 4] = [(5, -32), (7, -2), (8, 32), (9, 2)];

fn place(cell: u8) -> Option<(u8, u8)> {
    Some((cell % 32 / 2, cell / 32)).filter(|&(column, row)| column < 12 && row < 7)
}

fn distance(a: u8, b: u8) -> u8 {
    place(a).zip(place(b)).map_or(99, |(a, b)| a.0.abs_diff(b.0) + a.1.abs_diff(b.1))
}

struct Game {
    assembly: Assembly,
    session: Session,
    has_beeped: bool,
}

impl Game {
    /// At its first beat. The seed is the power-on noise, and the wait at the title.
    fn start(seed: u64) -> Self {
        let (assembly, config) = (assemble("lure"), Config::default().with_power_on(PowerOn::Random(seed)));
        let session = Session::boot(assembly.program(), &Firmware::open(), config).unwrap();
        let mut game = Self { assembly, session, has_beeped: false };
        game.session.run(Limit::Frames(300 + 7 * seed), &mut ());
        game.tap_and_start();
        game.has_beeped = false;
        game
    }

    fn tap_and_start(&mut self) -> State {
        self.hold(Some(FIRE));
        self.session.run(Limit::Frames(5), &mut ());
        self.hold(None);
        self.next_beat().unwrap()
    }

    fn hold(&mut self, key: Option<u8>) {
        self.session.machine_mut().set_keys(Pad::Main, key.map_or(Keys::NONE, |key| Key::new(key).into()));
    }

    fn address(&self, label: &str) -> u16 {
        self.assembly.symbols().address_of(label).unwrap()
    }

    /// Runs until the game is about to read the keys, unless it is over.
    fn next_beat(&mut self) -> Option<State> {
        let (after_wait, over) = (self.address("beat") + 6, self.address("game_over"));
        let states = std::iter::from_fn(|| self.session.next_instruction(Limit::Frames(10)));
        let states = states.inspect(|state| self.has_beeped |= state.st > 0);
        states.take(50_000).take_while(|state| state.pc != over).find(|state| state.pc == after_wait)
    }

    fn number(&self, label: &str) -> u32 {
        (0..3).fold(0, |sum, digit| 10 * sum + u32::from(self.session.machine().peek(self.address(label) + digit)))
    }

    fn has_mine(&self, cell: u8) -> bool {
        self.session.machine().peek(self.address("minefield") + u16::from(cell)) != 0
    }

    /// Makes for the diamond, shuns hunters and mines, and lays a mine when a hunter is close.
    fn choose(&self, state: &State) -> Option<u8> {
        let danger = |cell| state.v[HUNTERS].iter().map(|&hunter| distance(cell, hunter)).min().unwrap();
        if danger(state.v[ME]) == 3 && state.v[MINES] > 0 && !self.has_mine(state.v[ME]) {
            return Some(FIRE);
        }
        let cost = |cell| distance(cell, state.v[PRIZE]) + 5 * 3u8.saturating_sub(danger(cell)).pow(2);
        let moves = STEPS.iter().map(|&(key, step)| (key, state.v[ME].wrapping_add_signed(step)));
        let safe = moves.filter(|&(_, cell)| place(cell).is_some() && !self.has_mine(cell));
        safe.min_by_key(|&(_, cell)| cost(cell)).map(|(key, _)| key)
    }

    /// Every move is an XOR, so one wrong draw would stay on the screen for good.
    fn assert_field_matches(&self, state: &State) {
        let screen = chip8::screen(self.session.machine());
        for (cell, (column, row)) in (0..=255).step_by(2).filter_map(|cell| Some((cell, place(cell)?))) {
            let things = [
                (cell == state.v[ME], 0x7770),
                (cell == state.v[PRIZE], 0x2720),
                (state.v[HUNTERS].contains(&cell), 0x5250),
                (self.has_mine(cell), 0x0200),
            ];
            let expected = things.iter().filter(|(is_here, _)| *is_here).fold(0, |all, (_, rows)| all ^ rows);
            let rows = &screen[2 + 4 * usize::from(row)..][..4];
            let shown = rows.iter().fold(0, |all, row| all << 4 | row >> (59 - 4 * column) & 0xF);
            assert_eq!(shown, expected, "column {column}, row {row}: {:?}", self.session.machine().frame());
        }
    }

    /// Plays to the end, and gives the state at each beat.
    fn play(&mut self) -> Vec<State> {
        let mut beats = Vec::new();
        while let Some(state) = self.next_beat() {
            self.assert_field_matches(&state);
            self.hold(self.choose(&state));
            beats.push(state);
            assert!(state.cycle.seconds() < 1200.0, "the game never gets too hard");
        }
        self.hold(None);
        beats
    }
}

/// Steps of the hunters for each second that one of them is on the field.
fn hunters_speed(beats: &[State]) -> f64 {
    let on_field =
        |state: &State| state.v[HUNTERS].iter().copied().filter(|&it| place(it).is_some()).collect::<Vec<_>>();
    let (mut steps, mut seconds) = (0, 0.0);
    for pair in beats.windows(2).filter(|pair| pair[0].v[LIVES] == pair[1].v[LIVES]) {
        let (before, after) = (on_field(&pair[0]), on_field(&pair[1]));
        steps += before.iter().filter(|cell| !after.contains(cell)).count();
        seconds += (pair[1].cycle - pair[0].cycle).seconds() * before.len() as f64;
    }
    steps as f64 / seconds
}

#[test]
fn it_starts_gently_gets_harder_and_ends() {
    for seed in 1..=6 {
        let mut game = Game::start(seed);
        let beats = game.play();
        let (early, late) = (hunters_speed(&beats[..200]), hunters_speed(&beats[beats.len() - 200..]));
        let summary = format!(
            "seed {seed}: {} points in {:.0} s, hunters {early:.1} to {late:.1} steps a second",
            game.number("score"),
            game.session.machine().cycle().seconds()
        );
        println!("{summary}");
        assert!(game.number("score") >= 30 && early < 2.5 && late > 1.25 * early, "{summary}");
        assert!(beats.iter().any(|state| state.v[HUNTERS].iter().all(|&cell| place(cell).is_some())), "{summary}");
        assert!(game.has_beeped, "{summary}");
    }
}

#[test]
fn a_new_game_keeps_only_the_best_score() {
    let mut game = Game::start(1);
    game.play();
    let first = game.number("score");
    game.session.run(Limit::Frames(240), &mut ());
    let state = game.tap_and_start();
    assert_eq!((game.number("score"), game.number("best"), state.v[LIVES]), (0, first, 3));

    // Standing still loses, and a worse score leaves the best alone.
    assert!(std::iter::from_fn(|| game.next_beat()).take(2000).count() < 2000);
    game.session.run(Limit::Frames(240), &mut ());
    assert!(first > 0 && game.number("best") == first);
}

#[test]
fn the_player_is_in_every_picture_of_a_walk() {
    let mut game = Game::start(1);
    game.hold(Some(9));
    for _ in 0..60 {
        game.session.run(Limit::Frames(1), &mut ());
        let middle_row = [14, 15, 16].map(|y| game.session.machine().frame().line(4 * y));
        let is_solid = |column: u32| middle_row.iter().all(|row| row >> (59 - 4 * column) & 7 == 7);
        assert_eq!((0..12).filter(|&column| is_solid(column)).count(), 1, "{:?}", game.session.machine().frame());
    }
    assert_eq!(place(game.next_beat().unwrap().v[ME]), Some((11, 3)), "it stops at the wall");
}

#[test]
fn a_tap_of_a_tenth_of_a_second_is_one_step() {
    for delay in 0..16 {
        let mut game = Game::start(1);
        game.session.run(Limit::Frames(20 + delay), &mut ());
        game.hold(Some(7));
        game.session.run(Limit::Frames(6), &mut ());
        game.hold(None);
        game.next_beat();
        assert_eq!(place(game.next_beat().unwrap().v[ME]), Some((4, 3)), "after {delay} frames");
    }
}
