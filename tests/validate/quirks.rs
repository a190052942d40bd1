//! Each of the model's quirks, switched on alone, is caught and named.

use cosmac_vip::firmware::Firmware;
use cosmac_vip::model::{Quirk, Setting, Spec};
use cosmac_vip::program::Kind;
use cosmac_vip::validate::{ModelSubject, Options};

use crate::{allowing, assert_agrees, assert_names, boot, causes, conform, diff, support};

fn settings() -> impl Iterator<Item = Setting> {
    Quirk::ALL.iter().flat_map(|quirk| quirk.settings().skip(1))
}

fn model(setting: &str) -> ModelSubject {
    ModelSubject::new(Spec::VIP_STRICT.with(setting.parse().unwrap()), 1)
}

fn check_each_quirk(firmware: &Firmware) {
    for setting in settings() {
        let name = setting.to_string();
        let card = conform(|| model(&name), firmware, Options::default());
        assert!(card.failures.iter().all(|it| causes(&it.finding) == [&name]), "{name}: {:#?}", card.failures);
        // Where the font lies is named, but is no fault.
        assert_eq!(card.failures.is_empty(), setting.quirk() == Quirk::Font, "{name}");
        if setting.quirk() == Quirk::Load {
            continue;
        }
        let others = card.quirks.iter().filter(|it| it.actual.as_ref() != Some(&it.expected));
        let others: Vec<_> = others.map(|it| format!("{}={}", it.quirk, it.actual.as_deref().unwrap_or("?"))).collect();
        assert_eq!(others, std::slice::from_ref(&name));

        let card = conform(|| model(&name), firmware, allowing(&[setting.quirk().name()]));
        assert!(card.failures.is_empty(), "{name}: {:#?}", card.failures);
        assert!(card.quirks.iter().any(|it| it.allowed && it.actual == Some(setting.value())), "{name}");
    }
}

#[test]
fn each_quirk_alone_is_named_and_can_be_allowed() {
    check_each_quirk(&Firmware::open());
}

#[test]
#[cfg_attr(not(has_data), ignore = "needs RCA's firmware and the corpus")]
fn each_quirk_alone_is_named_on_rcas_firmware() {
    check_each_quirk(&support::rca(Kind::Chip8));
}

#[test]
fn each_named_model_is_its_own_nearest() {
    for spec in Spec::NAMED {
        let card = conform(|| ModelSubject::new(*spec, 0), &Firmware::open(), Options::default());
        assert_eq!((card.nearest_model, &card.nearest_model_quirks[..]), (Some(spec.name()), &[][..]));
        assert!(card.failures.iter().all(|it| causes(&it.finding).iter().all(|name| name.contains('='))), "{spec}");
    }
}

#[test]
fn only_strict_fails_another_clock() {
    let strict = || Options::default().strict(true);
    let card = conform(|| ModelSubject::new(Spec::VIP_STRICT, 0), &Firmware::open(), strict());
    assert!(card.failures.is_empty() && card.timing.len() == 33, "{card:#?}");

    // Sommerich's table has 6xnn at 27 microseconds, and leaves out the 68 cycles of fetching it.
    let sommerich = || ModelSubject::new("sommerich".parse().unwrap(), 0);
    let card = conform(sommerich, &Firmware::open(), Options::default());
    let timing = card.timing.iter().find(|it| it.opcode == "6xnn").unwrap();
    assert!(card.failures.is_empty() && timing.expected == 74 && (5..=6).contains(&timing.actual), "{card:#?}");
    assert!(conform(sommerich, &Firmware::open(), strict()).failures.iter().any(|it| it.name == "6xnn-timing"));
}

#[test]
fn strict_names_a_missing_display_wait_and_can_go_on_past_it() {
    let session = boot(&[0xA200, 0xD001, 0x7001, 0x3010, 0x1202, 0x120A]);
    let subject = || model("display-wait=off");
    assert_agrees(&diff(subject(), &session, &Options::default()));
    assert_names(&diff(subject(), &session, &Options::default().strict(true)), "display-wait=off");
    assert_eq!(diff(subject(), &session, &allowing(&["display-wait"]).strict(true)).instructions, 65);
}

#[test]
fn allowing_one_quirk_uncovers_the_next() {
    let session = boot(&[0x6008, 0x6105, 0x8016, 0xA300, 0xF155, 0x120A]);
    let modern = || ModelSubject::new("modern".parse().unwrap(), 0);
    assert_names(&diff(modern(), &session, &Options::default()), "shift=vx");
    assert_names(&diff(modern(), &session, &allowing(&["shift"])), "memory=unchanged");
    assert_names(&diff(modern(), &session, &allowing(&["shift", "memory=x"])), "memory=unchanged");
    assert_agrees(&diff(modern(), &session, &allowing(&["shift", "memory"])));
}

#[test]
fn two_quirks_in_one_instruction_are_both_named() {
    let both = Spec::VIP_STRICT.with("shift=vx".parse().unwrap()).with("flag-order=first".parse().unwrap());
    let report = diff(ModelSubject::new(both, 0), &boot(&[0x6F24, 0x6181, 0x8F16]), &Options::default());
    assert_eq!(causes(&report.finding.unwrap()), ["shift=vx", "flag-order=first"]);
}
