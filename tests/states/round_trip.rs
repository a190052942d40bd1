//! A run that is saved and restored at any cycle goes on as the unbroken one does.

use cosmac_vip::chip8::State;
use cosmac_vip::machine::{Board, Config, Cycles, Limit, Machine, PowerOn, Recording, Sound};
use cosmac_vip::session::Session;
use cosmac_vip::snapshot;
use proptest::prelude::*;

use crate::support::{boot_rca, corpus_keys, corpus_program, corpus_table, seeded};
use crate::{game_in_play, lure};

/// The trace, the sound, and the machine with its picture and RAM.
fn future(session: &Session) -> (Vec<State>, Vec<(Cycles, Sound)>, Machine) {
    let (mut traced, mut heard, mut sound) = (session.clone(), session.clone(), Vec::new());
    heard.run(Limit::Frames(40), &mut sound);
    (traced.trace(Limit::Frames(40)).collect(), sound, heard.machine().clone())
}

fn assert_survives(mut session: Session, cycle: u64) -> Result<(), TestCaseError> {
    session.run(Limit::Until(Cycles(cycle)), &mut ());
    let bytes = snapshot::save(&session);
    let mut restored = snapshot::restore(&bytes).unwrap();
    prop_assert!(snapshot::save(&restored) == bytes);
    *restored.script_mut() = session.script().clone();
    prop_assert!(restored == session);
    prop_assert!(future(&restored) == future(&session));
    Ok(())
}

#[test]
#[cfg_attr(not(has_data), ignore = "needs RCA's firmware and the corpus in VIP_TEST_DATA")]
fn every_corpus_program_at_random_cycles() {
    let index = corpus_table("INDEX.tsv");
    let kinds = ["chip8", "chip8x", "hires", "hybrid", "raw1802", "image"];
    let paths: Vec<&String> = index.iter().filter(|row| kinds.contains(&&*row[1])).map(|row| &row[0]).collect();
    assert!(paths.len() > 120, "{}", paths.len());
    let mut runner = proptest::test_runner::TestRunner::new(seeded(1));
    for path in paths {
        let mut session = boot_rca(&corpus_program(path));
        session.script_mut().press(corpus_keys("keys.txt"));
        for _ in 0..4 {
            let cycle = runner.rng().next_u64() % (400 * 3668);
            assert!(assert_survives(session.clone(), cycle).is_ok(), "{path} at cycle {cycle}");
        }
    }
}

#[test]
fn any_hardware_at_any_cycle() {
    let ram = prop::sample::select(vec!["3K", "4K", "32K"]);
    let cycle = prop_oneof![0..60_u64, 0..20_000_u64, 0..1_000_000_u64];
    proptest!(seeded(200), |(ram in ram, seed: u64, has_extras: bool, cycle in cycle)| {
        let boards = [Board::Colour, Board::Sound, Board::Keypad].into_iter().filter(|_| has_extras);
        let config = Config::default().with_ram(ram.parse().unwrap()).with_power_on(PowerOn::Random(seed));
        let mut session = lure(config.with_boards(boards));
        *session.script_mut() = game_in_play().script().clone();
        if has_extras {
            session.machine_mut().insert_tape(Recording::new((0..99).map(|n| Cycles(n * 50))).unwrap());
        }
        assert_survives(session, cycle)?;
    });
}

#[test]
fn a_machine_goes_through_any_serde_format() {
    let session = game_in_play();
    let json = serde_json::to_string(session.machine()).unwrap();
    assert!(serde_json::from_str::<Machine>(&json).unwrap() == *session.machine());
}
