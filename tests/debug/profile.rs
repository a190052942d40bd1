//! The profiler.

use cosmac_vip::debug::Level;
use cosmac_vip::firmware::Firmware;
use cosmac_vip::machine::{Cycles, Limit};
use cosmac_vip::profile::{Profile, Profiler, Row, Split};
use cosmac_vip::program::Kind;
use cosmac_vip::session::Action;
use serde_json::Value;

use crate::rig::{HYBRID, STANDARD_CALLS, boot};
use crate::support::{Home, assert_contains, expect_exit, rca};

fn profile(firmware: &Firmware, source: &str, level: Level, frames: u64) -> Profile {
    let (mut session, symbols) = boot(firmware, source);
    let mut profiler = Profiler::new(&session, level);
    profiler.run(&mut session, Limit::Frames(frames));
    profiler.finish(&symbols)
}

#[track_caller]
fn row<'a>(rows: &'a [Row], start: &str) -> &'a Row {
    rows.iter().find(|row| row.name.starts_with(start)).unwrap_or_else(|| panic!("no {start} in {rows:#?}"))
}

#[track_caller]
fn assert_adds_up(profile: &Profile, length: Cycles) {
    assert_eq!(profile.cycles.total(), length);
    for table in [&profile.by_address, &profile.by_subroutine, &profile.by_opcode] {
        let mut sum = Split::default();
        table.iter().for_each(|row| sum += row.cycles);
        assert_eq!(sum, profile.cycles);
    }
    assert_eq!(profile.by_opcode.iter().map(|row| row.count).sum::<u64>(), profile.instructions);
}

on_both_firmwares! {
    fn every_table_adds_up_to_the_run(firmware) {
        let crashing = "LD V0, 1 / loop: CALL loop";
        for (source, level) in [HYBRID, STANDARD_CALLS, crashing].into_iter().flat_map(|s| [(s, Level::Chip8), (s, Level::Cpu)]) {
            for frames in [0, 1, 90] {
                assert_adds_up(&profile(firmware, source, level, frames), Cycles::from_frames(frames));
            }
        }
    }

    fn it_adds_up_from_mid_instruction_and_through_a_reset(firmware) {
        let (mut session, symbols) = boot(firmware, HYBRID);
        session.script_mut().add(Cycles(20_001), Action::Reset);
        session.run(Limit::Cycles(Cycles(5_001)), &mut ());
        let (mut plain, mut profiler) = (session.clone(), Profiler::new(&session, Level::Chip8));
        for _ in 0..7 {
            profiler.run(&mut session, Limit::Cycles(Cycles(4_999)));
        }
        plain.run(Limit::Cycles(Cycles(7 * 4_999)), &mut ());
        assert_eq!(session, plain);
        assert_adds_up(&profiler.finish(&symbols), Cycles(7 * 4_999));
    }

    fn it_counts_what_the_trace_shows(firmware) {
        let found = profile(firmware, HYBRID, Level::Chip8, 60);
        let trace: Vec<_> = boot(firmware, HYBRID).0.trace(Limit::Frames(60)).collect();
        let times = |address| trace.iter().filter(|state| state.pc == address).count() as u64;
        assert_eq!(found.instructions, trace.len() as u64);
        assert_eq!(found.instructions_per_frame.mean, trace.len() as f64 / 60.0);
        assert_eq!(row(&found.by_address, "020E <draw>").count, times(0x20E));
        assert_eq!(row(&found.by_subroutine, "inner").count, times(0x218));
        assert_eq!(row(&found.by_subroutine, "native (1802)").count, times(0x206));

        let [outer, inner] = ["outer", "inner"].map(|name| row(&found.by_subroutine, name));
        assert_eq!(outer.inclusive, Some(outer.cycles.total() + inner.cycles.total()));
        // The display comes on too late for the first frame, and then takes 128 lines of 8 bytes in each.
        assert_eq!(found.cycles.dma, Cycles(59 * 1024));
        assert!(found.cycles.waiting > Cycles(0));
        assert_eq!(row(&found.by_opcode, "Dxyn").cycles.waiting, found.cycles.waiting);
    }

    fn subroutines_of_the_1802_are_found(firmware) {
        let found = profile(firmware, STANDARD_CALLS, Level::Chip8, 3);
        assert_eq!((found.level, found.cycles.work), (Level::Cpu, Cycles::from_frames(3)));
        let (second, first) = (row(&found.by_subroutine, "second"), row(&found.by_subroutine, "first"));
        // REQ and SEP R5, at two cycles each.
        assert!(second.cycles.work.0.abs_diff(4 * second.count) <= 4 && second.count > 50, "{second:?}");
        assert!(first.inclusive > second.inclusive);
    }
}

/// The costs are Schümann's: 68 cycles to fetch, and 10 for 7xnn and 12 for 1nnn; 1832 for an interrupt with its DMA.
#[test]
#[cfg_attr(not(has_data), ignore = "needs RCA's firmware in VIP_TEST_DATA")]
fn it_gives_the_published_costs() {
    let found = profile(&rca(Kind::Chip8), "loop: ADD V0, 1 / JP loop", Level::Chip8, 100);
    assert_eq!(row(&found.by_address, "(start-up)").cycles.total(), Cycles(3250));
    assert_eq!((found.cycles.interrupt + found.cycles.dma, found.cycles.waiting), (Cycles(99 * 1832), Cycles(0)));
    for (pattern, cost) in [("7xnn", 78), ("1nnn", 80)] {
        let row = row(&found.by_opcode, pattern);
        assert_eq!(row.cycles.work.0.div_ceil(cost), row.count);
    }
    let rate = found.instructions_per_frame;
    assert!((rate.without_display_wait.unwrap() - (3668.0 - 1832.0) / 79.0).abs() < 0.1, "{rate:?}");
    assert_eq!((rate.median, rate.most), (23, 24));
}

#[test]
fn the_command_writes_text_json_and_a_flame_graph() {
    let home = Home::new();
    home.write("a<b>.asm", HYBRID);
    let (text, _) = expect_exit(&mut home.vip("profile a<b>.asm --frames 60 --top 3 --svg flames.svg"), 0);
    assert_contains(
        &text,
        &["220080 cycles (60 frames), firmware open", "waiting for the display", "a frame", "more)"],
    );
    let svg = String::from_utf8(home.read("flames.svg")).unwrap();
    assert_contains(&svg, &["<svg xmlns", "a&lt;b&gt;.asm", "<title>inner: ", "<title>Dxyn", "</svg>"]);

    let (json, _) = expect_exit(&mut home.vip("profile a<b>.asm --frames 60 --json"), 0);
    let json: Value = serde_json::from_str(&json).unwrap();
    let parts = json["cycles"].as_object().unwrap().values().map(|part| part.as_u64().unwrap());
    assert_eq!(
        (parts.sum::<u64>(), &json["total_cycles"], &json["firmware"]),
        (220_080, &220_080.into(), &"open".into())
    );

    assert_contains(&expect_exit(&mut home.vip("profile a<b>.asm --svg a<b>.asm"), 2).1, &["overwritten"]);
    assert_eq!(home.read("a<b>.asm"), HYBRID.as_bytes());
}
