//! Real programs against what other emulators agree that a VIP does with them: a test for each.

mod support;

use cosmac_vip::Digest;
use cosmac_vip::machine::{Frame, Limit};
use cosmac_vip::program::{Kind, Program};
use libtest_mimic::{Arguments, Completion, Trial};
use support::{boot_rca, corpus_keys, corpus_program, corpus_table, read_data};

fn main() {
    let trials = if cfg!(has_data) {
        trials()
    } else {
        let reason = "needs RCA's firmware and the corpus in VIP_TEST_DATA";
        vec![Trial::ignorable_test("corpus", move || Ok(Completion::ignored_with(reason)))]
    };
    libtest_mimic::run(&Arguments::from_args(), trials).exit();
}

fn trials() -> Vec<Trial> {
    let trial = |name: String, check: fn(&[String]), row: Vec<String>| {
        Trial::test(name, move || {
            check(&row);
            Ok(())
        })
    };
    let chip8 = corpus_table("expected/chip8.tsv").into_iter().map(|row| trial(row[0].clone(), check_chip8, row));
    let raw = corpus_table("expected/raw1802.tsv").into_iter().map(|row| trial(row[0].clone(), check_raw, row));
    let exercisers =
        (1..=16).map(|n| format!("exerciser/{n:02}")).map(|name| trial(name.clone(), check_exerciser, vec![name]));
    chip8.chain(raw).chain(exercisers).collect()
}

fn screen_digest(frame: &Frame) -> String {
    let pixel = |x, y| if frame.is_lit(x, y) { '#' } else { '.' };
    let text: String = (0..128).flat_map(|y| (0..64).map(move |x| pixel(x, y)).chain(['\n'])).collect();
    Digest::of(text.as_bytes()).to_string()
}

fn check_chip8(row: &[String]) {
    let [path, frames, keys, rows, trace_sha256, screen_sha256] = row else { panic!("bad row {row:?}") };
    let mut session = boot_rca(&corpus_program(path));
    session.script_mut().press(corpus_keys(keys));
    let mut trace = Vec::new();
    for state in session.trace(Limit::Frames(frames.parse().unwrap())) {
        state.write_tsv(&mut trace);
    }
    assert_eq!(&trace.iter().filter(|&&byte| byte == b'\n').count().to_string(), rows, "rows");
    assert_eq!(&Digest::of(&trace).to_string(), trace_sha256, "trace");
    assert_eq!(&screen_digest(session.machine().frame()), screen_sha256, "{:?}", session.machine().frame());
}

fn check_raw(row: &[String]) {
    let [path, frames, screen_sha256] = row else { panic!("bad row {row:?}") };
    let mut session = boot_rca(&corpus_program(path));
    session.run(Limit::Frames(frames.parse().unwrap()), &mut ());
    assert_eq!(&screen_digest(session.machine().frame()), screen_sha256, "{:?}", session.machine().frame());
}

fn check_exerciser(row: &[String]) {
    let code = read_data(&format!("corpus/{}.bin", row[0]));
    let mut session = boot_rca(&Program::new(Kind::Cdp1802, &code).unwrap());
    session.run(Limit::Frames(5), &mut ());
    assert_eq!(session.machine().ram(), read_data(&format!("corpus/{}.expected", row[0])));
}
