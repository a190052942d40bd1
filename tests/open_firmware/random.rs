//! Cxnn has its own sequence, which must be well distributed however a program paces its calls.

use std::collections::HashSet;

use cosmac_vip::firmware::Firmware;
use cosmac_vip::machine::Limit;

use crate::record::Case;
use crate::support::chip8;

/// The first results of the C0nn that a loop starts with.
fn draws(code: &[u16], count: usize) -> Vec<u8> {
    let mut session = Case::new(chip8(code), 0).boot(&Firmware::open());
    let states = std::iter::from_fn(|| session.next_instruction(Limit::Frames(300)));
    states.filter(|state| state.pc == 0x202).map(|state| state.v[0]).take(count).collect()
}

/// Pearson's statistic for 256 equally likely values. Chance puts it above 347 once in 10,000 times.
fn chi_squared(values: impl IntoIterator<Item = u8>) -> f64 {
    let mut counts = [0.0; 256];
    values.into_iter().for_each(|value| counts[usize::from(value)] += 1.0);
    let expected = counts.iter().sum::<f64>() / 256.0;
    counts.iter().map(|count| (count - expected) * (count - expected) / expected).sum()
}

#[test]
fn bytes_and_pairs_are_even_at_any_pace() {
    let paces: [(&str, &[u16]); 4] = [
        ("flat out", &[0xC0FF, 0x1200]),
        ("once a frame", &[0xC0FF, 0xD000, 0x1200]),
        ("twice a frame", &[0xC0FF, 0xC1FF, 0xD000, 0x1200]),
        ("every third frame", &[0xC0FF, 0xD000, 0xD000, 0xD000, 0x1200]),
    ];
    for (pace, code) in paces {
        let bytes = draws(code, 4096);
        let pairs = |join: fn(u8, u8) -> u8| chi_squared(bytes.chunks(2).map(|pair| join(pair[0], pair[1])));
        let statistics = [
            chi_squared(bytes.iter().copied()),
            pairs(|a, b| a << 4 | b & 0xF),
            pairs(|a, b| a & 0xF0 | b >> 4),
            pairs(u8::wrapping_sub),
        ];
        assert!(statistics.iter().all(|&statistic| statistic < 347.0), "{pace}: {statistics:?}");
    }
}

#[test]
fn the_mask_is_applied() {
    let seen: HashSet<u8> = draws(&[0xC091, 0x1200], 200).into_iter().collect();
    assert_eq!(seen, HashSet::from([0x00, 0x01, 0x10, 0x11, 0x80, 0x81, 0x90, 0x91]));
}
