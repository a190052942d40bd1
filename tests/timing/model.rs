//! A model as a thing to drive: loading, stopping, being set from outside, and surviving anything.

use cosmac_vip::machine::{Cycles, Limit};
use cosmac_vip::model::{Clock, Event, FaultKind, LoadError, Model, Quirk, Spec};
use cosmac_vip::program::{Kind, Program};
use cosmac_vip::session::Script;
use proptest::prelude::*;

use crate::rig::{model_after, spec};
use crate::support::{assert_contains, chip8, corpus_program};

#[test]
fn it_stops_unchanged_at_what_it_cannot_run() {
    let faults = [
        (0x0345, FaultKind::MachineCode, "0345 at 0202 calls 1802 machine code at 0345"),
        (0x0000, FaultKind::MachineCode, "empty memory"),
        (0x00FF, FaultKind::MachineCode, "SUPER-CHIP"),
        (0x8018, FaultKind::Undefined, "8018 at 0202 is not a CHIP-8 instruction"),
        (0xF000, FaultKind::Undefined, "XO-CHIP"),
        (0x00EE, FaultKind::StackEmpty, "no call to return from"),
    ];
    for (opcode, kind, words) in faults {
        let mut model = model_after(spec("modern"), &[0x6001, opcode], 1);
        let before = model.clone();
        let fault = model.run(Limit::Frames(1)).unwrap_err();
        assert_eq!((fault.kind, fault.pc, fault.cycle), (kind, 0x202, before.cycle()));
        assert_contains(&fault.to_string(), &[words]);
        assert_eq!(model, before);
    }
}

#[test]
fn it_takes_only_chip8_that_fits() {
    let load = |spec, kind, len| Model::new(spec, &Program::new(kind, &vec![0x12; len]).unwrap()).map(drop);
    assert_eq!(load(spec("modern"), Kind::Chip8, 0xE00), Ok(()));
    assert_contains(&load(spec("modern"), Kind::Chip8, 0xE01).unwrap_err().to_string(), &["0200-1000"]);
    assert!(load(spec("modern").with("load=600".parse().unwrap()), Kind::Chip8, 0xA01).is_err());
    assert_eq!(load(spec("modern"), Kind::Cdp1802, 2), Err(LoadError::NotChip8(Kind::Cdp1802)));
}

#[test]
fn a_program_at_its_own_address_is_jumped_to() {
    let mut model = Model::new(spec("modern"), &Program::at(Kind::Chip8, 0x600, &[0x60, 0x01]).unwrap()).unwrap();
    assert_eq!((model.state().pc, model.state().op.0), (0x200, 0x1600));
    model.step().unwrap();
    assert_eq!(model.state().op.0, 0x6001);
}

#[test]
fn everything_can_be_set_from_outside() {
    let mut model = model_after(Spec::VIP_STRICT, &[0x00E0, 0xC10F, 0x00EE, 0xD001], 0);
    model.run(Limit::Frames(1)).unwrap();
    let mut state = model.state();
    (state.pc, state.i, state.cycle) = (0x202, 0x300, Cycles(100 * 3668));
    model.set_state(&state);
    model.set_call_stack(&[0x206, 0x400]);
    model.set_next_random(0xA5);
    model.ram_mut()[0x300] = 0xC0;
    model.screen_mut()[0] = 1 << 63;
    (0..3).for_each(|_| assert_eq!(model.step(), Ok(true)));
    assert_eq!((model.state().v[1], model.state().v[0xF], model.screen()[0]), (0x05, 1, 1 << 62));
    assert_eq!((model.call_stack(), model.cycle().0), (vec![0x400], 100 * 3668 + 1094 + 1832 + 28 + 54));
}

#[test]
fn the_seed_decides_cxnn() {
    let numbers = |seed| {
        let mut model = model_after(spec("modern"), &[0xC0FF, 0xC1FF, 0xC2FF, 0xC30F], 0);
        model.seed(seed);
        (0..4).for_each(|_| assert_eq!(model.step(), Ok(true)));
        model.state().v
    };
    assert_eq!(numbers(1), numbers(1));
    assert_ne!(numbers(1), numbers(2));
    assert!((0..50).all(|seed| numbers(seed)[3] < 0x10));
}

#[test]
fn time_may_run_out() {
    for &named in Spec::NAMED {
        let mut model = model_after(named, &[0xD001, 0x1200], 0);
        let mut state = model.state();
        state.cycle = Cycles::NEVER - Cycles(5000);
        model.set_state(&state);
        model.run(Limit::Frames(u64::MAX)).unwrap();
        model.step().unwrap();
        assert_eq!(model.cycle(), Cycles::NEVER);
    }
}

#[test]
#[cfg_attr(not(has_data), ignore = "needs RCA's firmware and the corpus")]
fn later_games_play_for_a_minute_on_the_models_that_they_were_written_for() {
    for game in ["blinky-hans-christian-egeberg-1991", "space-invaders-david-winter"] {
        for name in ["modern", "cowgod", "chip48"] {
            let mut script = Script::default();
            script.press(["5:600:612", "4:700:760", "6:800:900", "5:900:1500"].map(|press| press.parse().unwrap()));
            let mut model = Model::new(spec(name), &corpus_program(&format!("chip48-era/{game}.ch8"))).unwrap();
            let mut most_lit = 0;
            for _ in 0..60 {
                model
                    .play(&script, Limit::Frames(60), |_| {})
                    .unwrap_or_else(|fault| panic!("{game} on {name}: {fault}"));
                most_lit = most_lit.max(model.screen().iter().map(|row| row.count_ones()).sum());
            }
            assert!(most_lit > 400, "{game} on {name} lit {most_lit} pixels");
        }
    }
}

fn any_spec() -> impl Strategy<Value = Spec> {
    let settings: Vec<_> = Quirk::ALL.iter().flat_map(|quirk| quirk.settings()).collect();
    let clocks = ["vip", "schuemann", "sommerich", "free", "7", "700"].map(|clock| clock.parse::<Clock>().unwrap());
    (prop::collection::vec(prop::sample::select(settings), 0..12), prop::sample::select(clocks.to_vec()))
        .prop_map(|(settings, clock)| settings.into_iter().fold(Spec::VIP_STRICT.with_clock(clock), Spec::with))
}

/// Mostly defined opcodes, or nearly every program would stop at once.
fn any_opcode() -> impl Strategy<Value = u16> {
    (0..35usize, any::<u16>()).prop_map(|(row, noise)| {
        let form = &cosmac_vip::chip8::FORMS[row];
        if matches!(form.bits >> 12, 0x1 | 0x2) {
            form.bits | 0x200 | noise & 0x3E
        } else {
            form.bits | noise & !form.mask
        }
    })
}

proptest! {
    #[test]
    fn a_run_is_the_same_however_it_is_cut(
        spec in any_spec(),
        code in prop::collection::vec(any_opcode(), 1..40),
        cuts in prop::collection::vec(0..3000u64, 1..30),
    ) {
        let mut script = Script::default();
        script.press(["5:1:3", "A:2:9"].map(|press| press.parse().unwrap()));
        let play = |cuts: &[u64]| {
            let (mut model, mut events) = (Model::new(spec, &chip8(&code)).unwrap(), Vec::<Event>::new());
            let mut run = |&cut| model.play(&script, Limit::Cycles(Cycles(cut)), |event| events.push(event));
            (cuts.iter().try_for_each(&mut run), model, events)
        };
        prop_assert_eq!(play(&cuts), play(&[cuts.iter().sum()]));
    }
}
