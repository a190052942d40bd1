//! What each quirk does, and which of them each named model has.

use std::collections::BTreeSet;

use cosmac_vip::model::{FaultKind, Model, Quirk, Quirks, Setting, Spec};

use crate::rig::{model_after, spec};

fn strict_but(setting: &str) -> Spec {
    Spec::VIP_STRICT.with(setting.parse().unwrap())
}

/// Runs all of the code with each setting, and checks what `look` then sees.
#[track_caller]
fn check<T: PartialEq + std::fmt::Debug>(code: &[u16], look: impl Fn(&Model) -> T, cases: &[(&str, T)]) {
    for (setting, expected) in cases {
        assert_eq!(look(&model_after(strict_but(setting), code, code.len())), *expected, "{setting} on {code:04X?}");
    }
}

fn vf(model: &Model) -> u8 {
    model.state().v[0xF]
}

#[test]
fn vf_reset() {
    for opcode in [0x8011, 0x8012, 0x8013] {
        check(&[0x6F07, opcode], vf, &[("vf-reset=on", 0), ("vf-reset=off", 7)]);
    }
}

#[test]
fn shift() {
    let look = |model: &Model| (model.state().v[0], vf(model));
    check(&[0x6081, 0x6106, 0x8016], look, &[("shift=vy", (0x03, 0)), ("shift=vx", (0x40, 1))]);
    check(&[0x6081, 0x6106, 0x801E], look, &[("shift=vy", (0x0C, 0)), ("shift=vx", (0x02, 1))]);
}

#[test]
fn memory() {
    for opcode in [0xF355, 0xF365] {
        let cases = [("memory=x+1", 0x304), ("memory=x", 0x303), ("memory=unchanged", 0x300)];
        check(&[0xA300, opcode], |model| model.state().i, &cases);
    }
}

#[test]
fn jump() {
    check(&[0x6001, 0x6302, 0xB340], |model| model.state().pc, &[("jump=v0", 0x341), ("jump=vx", 0x342)]);
}

#[test]
fn edges() {
    // The top two rows of a 0, F0 and 90, from two pixels short of the bottom right corner.
    let code = [0x603E, 0x611F, 0xF229, 0xD012];
    let look = |model: &Model| [model.screen()[31], model.screen()[0]];
    check(&code, look, &[("edges=clip", [0b11, 0]), ("edges=wrap", [0b11 | 0b11 << 62, 0b10 | 0b01 << 62])]);
}

#[test]
fn wrap_start() {
    for (x, y) in [(64, 0), (0, 32)] {
        let code = [0x6000 | x, 0x6100 | y, 0xF229, 0xD011];
        check(&code, |model| model.screen()[0], &[("wrap-start=on", 0xF << 60), ("wrap-start=off", 0)]);
    }
}

#[test]
fn display_wait() {
    let cases = [("display-wait=on", 4762 + 1832 + 28), ("display-wait=off", 3250 + 134 + 28)];
    check(&[0xD000], |model| model.cycle().0, &cases);
}

#[test]
fn index_flag() {
    let settings = ["index-flag=untouched", "index-flag=carry", "index-flag=set-only"];
    for (index, flags) in [(0xAFFE, [7, 0, 7]), (0xAFFF, [7, 1, 1])] {
        check(&[0x6F07, 0x6001, index, 0xF01E], vf, &Vec::from_iter(settings.into_iter().zip(flags)));
    }
}

#[test]
fn flag_order() {
    for (opcode, flag, result) in [(0x8F11, 0, 0xF6), (0x8F14, 1, 0x76), (0x8F15, 1, 0x6A), (0x8F16, 0, 0x43)] {
        check(&[0x6FF0, 0x6186, opcode], vf, &[("flag-order=last", flag), ("flag-order=first", result)]);
    }
}

#[test]
fn key_wait_on_every_clock() {
    for named in Spec::NAMED {
        for (setting, ends_while_down) in [("key-wait=press", true), ("key-wait=release", false)] {
            let mut model = model_after(named.with(setting.parse().unwrap()), &[0xF30A, 0x1202], 0);
            assert_eq!(model.step(), Ok(false));
            model.set_keys(cosmac_vip::machine::Key::new(0xB).into());
            assert_eq!(model.step(), Ok(ends_while_down), "{named} with {setting}");
            model.set_keys(Default::default());
            assert_eq!((model.step(), model.state().v[3], model.state().pc), (Ok(true), 0xB, 0x202));
        }
    }
}

#[test]
fn stack() {
    for (setting, depth) in [("stack=1", 1), ("stack=12", 12), ("stack=unlimited", 2048)] {
        let mut model = model_after(strict_but(setting), &[0x2200], depth.into());
        assert_eq!(model.step().unwrap_err().kind, FaultKind::StackFull(depth));
    }
}

#[test]
fn font() {
    let look = |model: &Model| (model.state().i, [0, 1, 2, 3, 4].map(|row| model.peek(model.state().i + row)));
    let (common, vip) = ([0x90, 0x90, 0xF0, 0x10, 0x10], [0xA0, 0xA0, 0xF0, 0x20, 0x20]);
    check(
        &[0x6014, 0xF029],
        look,
        &[("font=vip", (0x813E, vip)), ("font=050", (0x64, common)), ("font=0", (0x14, common))],
    );
}

#[test]
fn load() {
    let look = |model: &Model| (model.state().pc, model.peek(0x200), model.peek(0x600));
    check(&[0x6001], look, &[("load=200", (0x202, 0x60, 0)), ("load=0x600", (0x602, 0, 0x60))]);
}

#[test]
fn named_models_are_as_their_sources_describe_them() {
    let modern = "vf-reset=off shift=vx memory=unchanged display-wait=off key-wait=press stack=16 font=050";
    let models = [
        ("vip-strict", "vip", "", ""),
        ("schuemann", "schuemann", "", ""),
        ("sommerich", "sommerich", "", "display-wait=off"),
        ("modern", "700/s", modern, ""),
        ("cowgod", "2040/s", modern, ""),
        ("mikolay", "2040/s", modern, "shift=vy memory=x+1"),
        ("tortilla8", "700/s", modern, "stack=12 index-flag=set-only edges=wrap"),
        ("chip48", "1800/s", modern, "memory=x jump=vx"),
    ];
    assert_eq!(Spec::NAMED.len(), models.len());
    for (name, clock, base, own) in models {
        let settings = base.split_whitespace().chain(own.split_whitespace()).map(|setting| setting.parse().unwrap());
        assert_eq!(spec(name).quirks, settings.fold(Quirks::VIP, Quirks::with), "{name}");
        assert_eq!(spec(name).clock.to_string(), clock);
    }
}

#[test]
fn every_setting_reads_back_and_has_words_of_its_own() {
    let mut descriptions = BTreeSet::new();
    for &quirk in Quirk::ALL {
        assert_eq!(quirk.settings().next(), Some(Quirks::VIP.get(quirk)));
        assert!(quirk.settings().count() >= 2);
        for setting in quirk.settings() {
            assert_eq!(setting.to_string().to_uppercase().parse(), Ok(setting));
            assert_eq!(Quirks::VIP.with(setting).get(quirk), setting);
            assert!(descriptions.insert(setting.describe()));
        }
    }
}

#[test]
fn a_bad_setting_says_what_would_do() {
    let error = |text: &str| text.parse::<Setting>().unwrap_err().to_string();
    assert!(error("shifts=vx").starts_with("the quirks are vf-reset, shift, "));
    assert_eq!(error("shift"), "expected shift=VALUE, where VALUE is vy or vx");
    for text in ["stack=0", "stack=2049", "stack=-1", "font=FB1", "load=FFF", "load=", "vf-reset=2"] {
        assert!(error(text).starts_with("expected "), "{text}");
    }
}

#[test]
fn an_adjusted_model_says_how() {
    let adjusted = spec("CHIP-48").with("stack=3".parse().unwrap()).with_clock("free".parse().unwrap());
    assert_eq!(adjusted.to_string(), "chip48 (stack=3, rate free)");
    assert_eq!(spec("Schümann").to_string(), "schuemann");
}
