//! How long a model's instructions take on the clocks that are not the VIP's.

use cosmac_vip::machine::{Cycles, Limit, Sound};
use cosmac_vip::model::{Clock, Event, Model, Rate, Spec};
use cosmac_vip::session::Script;

use crate::rig::{FRAME, model_after, spec};

const SECOND: u64 = 220_080;

fn modern_at(clock: &str) -> Spec {
    spec("modern").with_clock(clock.parse().unwrap())
}

fn events(model: &mut Model, frames: u64) -> Vec<Event> {
    let mut events = Vec::new();
    model.play(&Script::default(), Limit::Frames(frames), |event| events.push(event)).unwrap();
    events
}

#[test]
fn a_fixed_rate_does_not_drift() {
    for (clock, each_second) in [("1", 1), ("700", 700), ("2040Hz", 2040), ("30/frame", 1800), ("free", 220_080)] {
        let mut model = model_after(modern_at(clock), &[0x1200], 0);
        assert_eq!(events(&mut model, 180).len(), 3 * each_second, "{clock}");
        assert_eq!(model.cycle(), Cycles(3 * SECOND));
    }
}

#[test]
fn timers_keep_their_own_rate() {
    for (clock, timers, left) in [("7", 60, 140), ("free", 60, 140), ("sommerich", 60, 140), ("700", 50, 150)] {
        let mut spec = modern_at(clock);
        spec.timer_rate = Rate::per_second(timers).unwrap();
        let mut model = model_after(spec, &[0x60C8, 0xF015, 0x1204], 2);
        let set = model.state().dt;
        model.run(Limit::Frames(60)).unwrap();
        assert_eq!(model.state().dt + (200 - set), left, "{clock}");
    }
}

#[test]
fn the_tone_lasts_while_the_sound_timer_runs() {
    let mut model = model_after(modern_at("free"), &[0x6003, 0xF018, 0xF00A], 0);
    let changes: Vec<Event> =
        events(&mut model, 9).into_iter().filter(|event| matches!(event, Event::Sound(..))).collect();
    assert_eq!(
        changes,
        [(1, true), (3 * FRAME, false)].map(|(at, is_on)| Event::Sound(Cycles(at), Sound::tone(is_on)))
    );
}

#[test]
fn display_wait_allows_one_sprite_a_frame() {
    let mut model = model_after(spec("chip48").with("display-wait=on".parse().unwrap()), &[0xD001, 0x7101, 0x1200], 0);
    model.run(Limit::Frames(51)).unwrap();
    assert_eq!(model.state().v[1], 50);
}

#[test]
fn sommerich_takes_the_published_microseconds() {
    #[rustfmt::skip]
    let rows = [
        (0x00E0, 109), (0x1200, 100), (0x1300, 110), (0x2200, 100), (0x3000, 46), (0x4000, 64), (0x5000, 64),
        (0x9000, 82), (0x6000, 27), (0x7000, 45), (0x8000, 200), (0x800E, 200), (0xA000, 55), (0xB200, 100),
        (0xC000, 164), (0xD001, 22_734), (0xE09E, 82), (0xE0A1, 64), (0xF007, 45), (0xF01E, 72), (0xF029, 91),
        (0xF033, 364), (0xF055, 128), (0xFF65, 1088),
    ];
    for (opcode, microseconds) in rows {
        let cycles = model_after(spec("sommerich"), &[opcode], 1).cycle().0;
        assert_eq!(cycles, microseconds * SECOND / 1_000_000, "{opcode:04X}");
    }
    // 100 µs is 22.008 cycles, and the fraction counts.
    assert_eq!(model_after(spec("sommerich"), &[0x1200], 10_000).cycle().0, SECOND);
}

#[test]
fn a_rate_out_of_range_is_refused() {
    for text in ["", "0", "-5", "7.5", "220081", "3669/frame", "4294967295/frame", "fast"] {
        assert!(text.parse::<Clock>().is_err(), "{text}");
    }
}
