//! The check can fail: firmware that is patched to be slightly wrong is caught, and the opcode is named.

use cosmac_vip::cdp1802::State as CpuState;
use cosmac_vip::chip8;
use cosmac_vip::firmware::Firmware;
use cosmac_vip::machine::Config;
use cosmac_vip::timing::{self, MeasureError, Report};

use crate::rig::Rig;

on_both_firmwares!(two_more_cycles_in_one_opcode_are_caught_and_named, an_opcode_that_hangs_is_named);

/// Where the 1802 fetches from in the last of this code's instructions, up to its `SEP R4`.
fn path_of(firmware: &Firmware, code: &[u16]) -> Vec<u16> {
    let mut machine = Rig::new(firmware, code).session.machine().clone();
    let mut fetches = Vec::new();
    while fetches.is_empty() || !chip8::is_starting_instruction(&machine) {
        let activity = machine.step().unwrap();
        fetches.extend(activity.read().filter(|_| activity.state() == CpuState::Fetch));
    }
    let last = fetches.iter().rposition(|fetch| fetch.byte == 0xD4).unwrap();
    fetches[..=last].iter().map(|fetch| fetch.address).collect()
}

/// Changes the page of the firmware that holds an address. `patch` is given the address's place in it.
fn patch_page(firmware: &Firmware, address: u16, patch: impl FnOnce(&mut [u8], usize)) -> Firmware {
    let mut images = [firmware.interpreter().to_vec(), firmware.monitor().bytes().to_vec()];
    let page = images[usize::from(address >> 15)].chunks_mut(256).nth(usize::from(address >> 8 & 0x7F)).unwrap();
    patch(page, usize::from(address & 0xFF));
    Firmware::new(&images[1], &images[0]).unwrap()
}

/// Moves an opcode's last two 1802 instructions to a spare place, and branches there, which takes two cycles.
pub fn slowed(firmware: &Firmware, code: &[u16]) -> Firmware {
    let [.., before_last, last] = path_of(firmware, code)[..] else { panic!() };
    assert_eq!(before_last + 1, last, "{code:04X?} does not end in two one-byte instructions");
    patch_page(firmware, before_last, |page, at| {
        let spare = page.windows(4).rposition(|bytes| bytes == [0; 4]).expect("no room in the page") + 1;
        page.copy_within(at..at + 2, spare);
        page[at..at + 2].copy_from_slice(&[0x30, spare as u8]);
    })
}

fn measure(firmware: &Firmware) -> Report {
    timing::measure(firmware, Config::default()).unwrap()
}

fn named(report: &Report) -> Vec<&str> {
    report.differences.iter().map(|difference| difference.name).collect()
}

fn two_more_cycles_in_one_opcode_are_caught_and_named(firmware: &Firmware) {
    let cases: [(&str, &[u16], u64); 8] = [
        ("00EE", &[0x2202, 0x00EE], 50),
        ("6xnn", &[0x6000], 74),
        ("7xnn", &[0x7000], 78),
        ("Annn", &[0xA000], 80),
        ("Cxnn", &[0xC000], 104),
        ("Fx07", &[0xF007], 78),
        ("Fx18", &[0xF018], 78),
        ("Fx33", &[0xA300, 0xF033], 152),
    ];
    for (name, code, cycles) in cases {
        let report = measure(&slowed(firmware, code));
        assert_eq!(named(&report), [name]);
        let difference = &report.differences[0];
        assert_eq!(difference.measured, format!("{} cycles", cycles + 2));
        assert_eq!(difference.expected, cycles.to_string());
    }
}

fn an_opcode_that_hangs_is_named(firmware: &Firmware) {
    let [.., before_last, _] = path_of(firmware, &[0x7000])[..] else { panic!() };
    let report = measure(&patch_page(firmware, before_last, |page, at| {
        page[at..at + 2].copy_from_slice(&[0x30, at as u8]);
    }));
    assert_eq!((named(&report), report.differences[0].measured.as_str()), (vec!["7xnn"], "no end"));
}

/// The built-in Fx15 pads and then writes. The other way round it costs the same.
#[test]
fn the_right_cost_with_the_timer_written_early_is_caught() {
    let firmware = Firmware::open();
    let [.., pad, _, _, _] = path_of(&firmware, &[0xF015])[..] else { panic!() };
    let early = patch_page(&firmware, pad, |page, at| page[at..at + 3].rotate_left(1));
    assert_eq!(Rig::new(&early, &[0xF015]).cycles(), 78);
    let report = measure(&early);
    assert_eq!(named(&report), ["Fx15"]);
    assert_eq!(report.differences[0].case, format!("F015 from frame cycle {}", 1094 - 72));
}

#[test]
fn what_is_no_interpreter_is_an_error() {
    let monitor = Firmware::open().monitor().bytes().to_vec();
    for image in [vec![0], vec![0xFF; 512], vec![0x30; 4096]] {
        let measured = timing::measure(&Firmware::new(&monitor, &image).unwrap(), Config::default());
        assert_eq!(measured, Err(MeasureError::NeverStarts));
    }
}

/// Whatever one changed byte makes the interpreter do, the measurement ends, and does not panic.
#[test]
fn damaged_interpreters_are_survived() {
    let firmware = Firmware::open();
    let addresses = (0x1B..0x200).filter(|&address| firmware.interpreter()[usize::from(address)] != 0).step_by(29);
    let damaged = addresses.map(|address| patch_page(&firmware, address, |page, at| page[at] ^= 0x55));
    let verdicts = damaged.map(|firmware| timing::measure(&firmware, Config::default()));
    let caught = verdicts.filter(|verdict| !verdict.as_ref().is_ok_and(|report| report.differences.is_empty()));
    assert!(caught.count() > 0);
}
