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

/// Has an opcode spend two more cycles, and do nothing else that is new.
pub fn slowed(firmware: &Firmware, code: &[u16]) -> Firmware {
    let path = path_of(firmware, code);
    let machine = Rig::new(firmware, code).session.machine().clone();
    let is_padding = |&&at: &&u16| [machine.peek(at), machine.peek(at + 1)] == [0x30, (at + 2) as u8];
    if let Some(&padding) = path.iter().rev().take(5).find(is_padding) {
        // INC RD and DEC RD take twice as long as the branch.
        return patch_page(firmware, padding, |page, at| page[at..at + 2].copy_from_slice(&[0x1D, 0x2D]));
    }
    // Moves the last two instructions to a spare place, and branches there.
    let [.., before_last, last] = path[..] else { panic!() };
    assert_eq!(before_last + 1, last, "{code:04X?} does not end in two one-byte instructions");
    patch_page(firmware, before_last, |page, at| {
        let is_filler = |bytes: &[u8]| bytes == [0x00; 4] || bytes == [0xE2; 4];
        let spare = page.windows(4).rposition(is_filler).unwrap_or_else(|| panic!("no room for {code:04X?}")) + 1;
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
        ("6xnn", &[0x6000], 74),
        ("7xnn", &[0x7000], 78),
        ("Annn", &[0xA000], 80),
        ("Cxnn", &[0xC000], 104),
        ("Fx07", &[0xF007], 78),
        ("Fx18", &[0xF018], 78),
        ("Fx29", &[0xF029], 88),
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
    let early = patch_page(&firmware, pad, |page, at| {
        page.copy_within(at + 2..at + 4, at);
        page[at + 2..at + 4].copy_from_slice(&[0x30, at as u8 + 4]);
    });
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

/// Whatever a wrong instruction in the fetch loop leads to, the measurement ends, and does not pass it.
#[test]
fn a_damaged_fetch_loop_is_survived() {
    let firmware = Firmware::open();
    for &address in path_of(&firmware, &[0x6000]).iter().take(24).step_by(6) {
        // LBR, to wherever the next two bytes say.
        let damaged = patch_page(&firmware, address, |page, at| page[at] = 0xC0);
        let verdict = timing::measure(&damaged, Config::default());
        assert!(!verdict.is_ok_and(|report| report.differences.is_empty()), "{address:04X}");
    }
}
