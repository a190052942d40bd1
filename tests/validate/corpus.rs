//! No false alarm on real programs.

use std::thread;

use cosmac_vip::firmware::Firmware;
use cosmac_vip::machine::{Config, Limit};
use cosmac_vip::model::Spec;
use cosmac_vip::program::{Kind, Program};
use cosmac_vip::session::Session;
use cosmac_vip::validate::{Error, ModelSubject, Options, Report};

use crate::emulator::{self, Emulator, Step};
use crate::{diff, diff_log, support};

/// Checks each program of some kinds on both firmwares, and gives the instructions that agreed.
fn check(kinds: &[&str], compare: impl Fn(&Program, &Session) -> Vec<Result<Report, Error>> + Sync) -> u64 {
    let index = support::corpus_table("INDEX.tsv");
    let paths: Vec<&String> = index.iter().filter(|row| kinds.contains(&&*row[1])).map(|row| &row[0]).collect();
    assert!(paths.len() >= 100);
    let on = |firmware: Firmware| {
        let (mut alarms, mut instructions) = (Vec::new(), 0);
        for path in &paths {
            let program = support::corpus_program(path);
            let mut session = Session::boot(&program, &firmware, Config::default()).unwrap();
            session.script_mut().press(support::corpus_keys("keys.txt"));
            for (which, result) in compare(&program, &session).into_iter().enumerate() {
                match result {
                    Ok(report) if report.finding.is_none() => instructions += report.instructions,
                    Ok(report) => alarms.push(format!("{path}, {which}: {report}")),
                    Err(error) => alarms.push(format!("{path}, {which}: {error}")),
                }
            }
        }
        assert!(alarms.is_empty(), "{} alarms:\n{}", alarms.len(), alarms.join("\n"));
        instructions
    };
    thread::scope(|scope| {
        let open = scope.spawn(|| on(Firmware::open()));
        on(support::rca(Kind::Chip8)).min(open.join().unwrap())
    })
}

#[test]
#[cfg_attr(not(has_data), ignore = "needs RCA's firmware and the corpus")]
fn a_right_live_subject_gives_no_finding() {
    let other = Spec::VIP_STRICT.with("font=050".parse().unwrap()).with_clock("1000".parse().unwrap());
    let instructions = check(&["chip8"], |_, session| {
        let options = Options::default();
        let reports = [
            diff(Emulator::right(), session, &options),
            diff(Emulator::right().showing_only_registers(), session, &options),
            diff(ModelSubject::new(other, 9), session, &options),
        ];
        reports.map(Ok).into()
    });
    // A comparison that gave up early would raise no alarm either.
    assert!(instructions > 1_800_000, "{instructions}");
}

#[test]
#[cfg_attr(not(has_data), ignore = "needs RCA's firmware and the corpus")]
fn a_right_log_gives_no_finding_whichever_fields_it_has() {
    let lines: [fn(&Step) -> String; 4] = [
        emulator::cadmium,
        |it| format!("pc={:x} op={:x}", it.pc, it.op),
        |it| format!("pc={} op={} i={} vf={} dt={}", it.pc, it.op, it.i, it.v[15], it.dt),
        |it| format!("pc={:x} v={}", it.pc, emulator::all_v(it, "", |_, value| format!("{value:02x}"))),
    ];
    let instructions = check(&["chip8"], |program, session| {
        let steps = emulator::record(Emulator::right(), program.bytes(), 3000);
        lines.map(|line| diff_log(emulator::log(&steps, line), session, &Options::default())).into()
    });
    assert!(instructions > 600_000, "{instructions}");
}

#[test]
#[cfg_attr(not(has_data), ignore = "needs RCA's firmware and the corpus")]
fn the_machines_own_trace_passes_strictly_with_its_keys_unknown() {
    let instructions = check(&["chip8"], |_, session| {
        let mut log = format!("{}\n", cosmac_vip::chip8::State::TSV_HEADER).into_bytes();
        session.clone().trace(Limit::Frames(300)).for_each(|state| state.write_tsv(&mut log));
        let mut keyless = session.clone();
        keyless.script_mut().retain(|_, _| false);
        vec![diff_log(log, &keyless, &Options::default().strict(true))]
    });
    assert!(instructions > 300_000, "{instructions}");
}
