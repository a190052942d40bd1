//! Real programs on both firmwares. `docs/firmware.md` gives these counts.

use std::collections::BTreeMap;

use cosmac_vip::Digest;
use cosmac_vip::firmware::{Firmware, Trespass};
use cosmac_vip::machine::Limit;
use cosmac_vip::program::{Hints, Kind, Program};

use crate::record::{Case, difference};
use crate::support::{corpus_keys, corpus_program, corpus_table, rca, read_data};

/// A corpus program with the frames and keys of its expected result, or else the usual ones.
fn case(path: &str, program: Program, expected: &[Vec<String>]) -> Case {
    let row = expected.iter().find(|row| row[0] == path);
    let mut case = Case::new(program, row.map_or(600, |row| row[1].parse().unwrap()));
    case.script.press(corpus_keys(row.map_or("keys.txt", |row| &row[2])));
    case
}

#[test]
#[cfg_attr(not(has_data), ignore = "needs RCA's firmware and the corpus")]
fn every_program_keeps_in_lock_step_or_is_noticed() {
    let (rca, open, expected) = (rca(Kind::Chip8), Firmware::open(), corpus_table("expected/chip8.tsv"));
    let mut counts = BTreeMap::<String, (usize, usize)>::new();
    for row in corpus_table("INDEX.tsv") {
        let (path, class) = (row[0].as_str(), row[1].as_str());
        let file = read_data(&format!("corpus/{path}"));
        let binary = |kind| Program::new(kind, &file).unwrap();
        let (class, program) = match class {
            "chip8" | "hybrid" | "hires" => (class, binary(Kind::Chip8)),
            "raw1802" => (class, binary(Kind::Cdp1802)),
            "image" => (class, binary(Kind::Image)),
            // A listing with a typing slip is refused, whatever the firmware.
            "hexlisting" | "ihex" => match Program::read(&file, Hints::default()) {
                Ok(program) => ("listing", program),
                Err(_) => continue,
            },
            _ => continue,
        };
        if program.kind() == Kind::Chip8x {
            continue;
        }
        let case = case(path, program, &expected);
        let (difference, trespass) = (difference(&case.record(&rca), &case.record(&open)), case.trespass());
        match (&difference, trespass) {
            (Some(difference), None) => panic!("{path} parts from RCA's firmware unnoticed {difference}"),
            // It draws one row from I = 0006, where both interpreters happen to hold the same byte.
            (None, Some(Trespass::Read(6))) if path.contains("space-intercept") => {}
            (None, Some(trespass)) => panic!("{path} runs well, but is told that it {trespass}"),
            _ => {}
        }
        let (same, all) = counts.entry(class.to_owned()).or_default();
        (*same, *all) = (*same + usize::from(difference.is_none()), *all + 1);
    }
    let counts: Vec<String> = counts.iter().map(|(class, (same, all))| format!("{class} {same}/{all}")).collect();
    assert_eq!(counts.join(", "), "chip8 104/104, hires 1/5, hybrid 16/17, image 5/5, listing 18/18, raw1802 16/16");
}

#[test]
#[cfg_attr(not(has_data), ignore = "needs RCA's firmware and the corpus")]
fn timendus_tests_1_to_7_give_the_expected_traces_and_screens() {
    let expected = corpus_table("expected/chip8.tsv");
    let rows: Vec<_> = expected.iter().filter(|row| row[0].starts_with("timendus/")).collect();
    assert_eq!(rows.len(), 7);
    for row in rows {
        let case = case(&row[0], corpus_program(&row[0]), &expected);
        let (mut session, mut trace) = (case.boot(&Firmware::open()), Vec::new());
        session.trace(Limit::Frames(case.frames)).for_each(|state| state.write_tsv(&mut trace));
        assert_eq!(Digest::of(&trace).to_string(), row[4], "the trace of {}", row[0]);

        let frame = session.machine().frame();
        let line = |y| (0..64).map(move |x| if frame.is_lit(x, y) { b'#' } else { b'.' }).chain(*b"\n");
        let screen: Vec<u8> = (0..128).flat_map(line).collect();
        assert_eq!(Digest::of(&screen).to_string(), row[5], "the screen of {}: {frame:?}", row[0]);
    }
}

#[test]
#[cfg_attr(not(has_data), ignore = "needs RCA's firmware and the corpus")]
fn the_other_two_parts_of_the_keypad_test_keep_in_lock_step() {
    for choice in ["1", "2"] {
        let mut case = Case::new(corpus_program("timendus/6-keypad.ch8"), 500);
        case.script.press(corpus_keys(&format!("{choice}:100:120,5:300:340,A:320:400")));
        assert_eq!(difference(&case.record(&rca(Kind::Chip8)), &case.record(&Firmware::open())), None);
    }
}
