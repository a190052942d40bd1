//! Holds the built-in firmware to RCA's: side by side where RCA's is at hand, and everywhere by the
//! digests in `digests.tsv`, which were recorded on it.

use std::{env, fs};

use cosmac_vip::Digest;
use cosmac_vip::firmware::Firmware;
use cosmac_vip::machine::Limit;
use cosmac_vip::program::{Kind, Program};

use crate::record::{Case, Event, difference, digest};
use crate::support::rca;
use crate::{generate, suites};

const DIGESTS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/open_firmware/digests.tsv");
const HOW_TO_RECORD: &str = "If a program has changed, run these tests with RCA's firmware and VIP_RECORD=1";

/// A line for each suite: its name, its size and the digest of its records.
fn table(mut record: impl FnMut(&str, &Case) -> Vec<Event>) -> String {
    let line = |(name, cases): suites::Suite| {
        let digest = |(n, case)| digest(&record(&format!("{name}, case {n}"), case)).0;
        let digests: Vec<u8> = cases.iter().enumerate().flat_map(digest).collect();
        format!("{name}\t{}\t{}\n", cases.len(), Digest::of(&digests))
    };
    suites::all().into_iter().map(line).collect()
}

#[track_caller]
fn assert_is_recorded(table: &str) {
    let recorded = fs::read_to_string(DIGESTS).unwrap();
    for (line, recorded) in table.lines().zip(recorded.lines()) {
        assert_eq!(line, recorded, "{HOW_TO_RECORD}");
    }
    assert_eq!(table.lines().count(), recorded.lines().count(), "{HOW_TO_RECORD}");
}

#[test]
fn the_built_in_firmware_gives_the_recorded_digests() {
    let open = Firmware::open();
    assert_is_recorded(&table(|_, case| case.record(&open)));
}

#[test]
#[cfg_attr(not(has_data), ignore = "needs RCA's firmware and the corpus")]
fn rcas_firmware_agrees_at_every_step_and_gives_the_recorded_digests() {
    let (rca, open) = (rca(Kind::Chip8), Firmware::open());
    let table = table(|name, case| {
        let events = case.record(&rca);
        if let Some(difference) = difference(&events, &case.record(&open)) {
            panic!("{name}: {difference}");
        }
        events
    });
    if env::var_os("VIP_RECORD").is_some() {
        fs::write(DIGESTS, &table).unwrap();
    }
    assert_is_recorded(&table);
}

#[test]
#[cfg_attr(not(has_data), ignore = "needs RCA's firmware and the corpus")]
fn rcas_interpreter_runs_the_same_on_the_built_in_rom() {
    let rca = rca(Kind::Chip8);
    let mixed = Firmware::new(Firmware::open().monitor().bytes(), rca.interpreter()).unwrap();
    assert_eq!(mixed.name(), "open+rca");
    for (seed, case) in (0..40).map(generate::case).enumerate() {
        assert_eq!(difference(&case.record(&rca), &case.record(&mixed)), None, "seed {seed}");
    }
}

#[test]
#[cfg_attr(not(has_data), ignore = "needs RCA's firmware and the corpus")]
fn an_interrupt_that_finds_the_cpu_out_of_step_costs_the_same() {
    // The machine code is one long NOP among short ones. That frame's picture is spoilt on both, differently.
    let trace = |firmware: &Firmware, at: usize| {
        let mut code = [[0x02, 0x04, 0x12, 0x02].as_slice(), &[0xE2; 800], &[0xD4]].concat();
        code[at] = 0xC4;
        let mut session = Case::new(Program::new(Kind::Chip8, &code).unwrap(), 0).boot(firmware);
        session.trace(Limit::Frames(3)).collect::<Vec<_>>()
    };
    for at in 700..800 {
        assert_eq!(trace(&Firmware::open(), at), trace(&rca(Kind::Chip8), at), "at {at}");
    }
}
