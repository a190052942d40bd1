//! Random CHIP-8 programs that keep to defined opcodes and their own memory, on random machines.

use cosmac_vip::chip8::{Area, Layout};
use cosmac_vip::machine::{Config, Cycles, Key, Pad, PowerOn, RamSize};
use cosmac_vip::session::{Action, Script};

use crate::record::Case;
use crate::support::chip8;

/// Random numbers that never change, since digests are recorded from them.
pub struct Dice(u64);

impl Dice {
    pub fn new(seed: u64) -> Self {
        Self(seed.wrapping_mul(0x9E37_79B9_7F4A_7C15))
    }

    pub fn below(&mut self, bound: u16) -> u16 {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (((self.0 >> 32) * u64::from(bound)) >> 32) as u16
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[usize::from(self.below(choices.len() as u16))]
    }
}

// A 1K machine has room for a program up to 029F.
const SUBROUTINE: u16 = 0x202;
const MACHINE_CODE: u16 = 0x206;
const DATA: u16 = 0x20C;
const MAIN: u16 = 0x222;
const END: u16 = 0x294;

/// 1802 code that copies VY of the instruction before into its VX, adds the frame count, and returns.
const ROUTINE: [u16; 3] = [0x0756, 0xE689, 0xF456];

pub fn case(seed: u64) -> Case {
    let dice = &mut Dice::new(seed);
    let ram = RamSize::from_kilobytes(dice.pick(&[1, 2, 3, 4, 4, 4, 8, 32])).unwrap();
    let config = Config::default().with_ram(ram).with_power_on(PowerOn::Random(seed));
    let screen = *Layout::with_ram(ram).area(Area::Screen).start();

    let mut code = vec![0x1000 | MAIN, simple(dice), 0x00EE];
    code.extend(ROUTINE);
    code.push(0xD400);
    code.extend((DATA + 2..MAIN).step_by(2).map(|_| dice.below(0xFFFF)));
    let here = |code: &[u16]| 0x200 + 2 * code.len() as u16;
    while here(&code) < END {
        code.extend(step(dice, here(&code), screen));
    }
    code.push(0x1000 | MAIN);
    Case { config, script: keys(dice), ..Case::new(chip8(&code), 100) }
}

/// One instruction that is safe anywhere.
fn simple(dice: &mut Dice) -> u16 {
    let (x, y, nn) = (dice.below(16) << 8, dice.below(16) << 4, dice.below(0x100));
    let arithmetic = 0x8000 | y | dice.pick(&[0, 1, 2, 3, 4, 5, 6, 7, 0xE]);
    x | dice.pick(&[0x6000 | nn, 0x7000 | nn, arithmetic, arithmetic, 0xC000 | nn, 0xF007, 0xF015, 0xF018, 0xF01E])
}

/// A few instructions that end where the next ones begin.
fn step(dice: &mut Dice, here: u16, screen: u16) -> Vec<u16> {
    let (x, y, n) = (dice.below(16) << 8, dice.below(16) << 4, dice.below(16));
    let (in_data, in_screen) = (DATA + 2 + dice.below(4), screen + dice.below(0xF0));
    let point = 0xA000 | dice.pick(&[in_data, in_screen]);
    let skips = [0x3000 | n, 0x4000 | n, 0x5000 | y, 0x9000 | y, 0xE09E, 0xE0A1];
    match dice.below(48) {
        0 => vec![0x00E0],
        1 => vec![0xF00A | x],
        2 => vec![0xF029 | x, 0xD005 | x | y],
        3..6 => vec![point, 0xD000 | x | y | n],
        6..8 => vec![0x2000 | SUBROUTINE],
        8..10 => vec![0x8000 | x | y, MACHINE_CODE],
        10..12 => {
            let offset = dice.below(0x100);
            vec![0x6000 | offset, 0xB000 | (here + 4 - offset)]
        }
        12..18 => vec![point, x | dice.pick(&[0xF033, 0xF055, 0xF065])],
        18..21 => vec![0x6000 | x | dice.below(3), x | dice.pick(&[0xF015, 0xF018, 0x3001, 0x4001]), simple(dice)],
        21..30 => vec![x | dice.pick(&skips), simple(dice)],
        _ => vec![simple(dice)],
    }
}

/// Presses from one cycle to ten frames long, at any moment after start-up, some at the same time.
fn keys(dice: &mut Dice) -> Script {
    let (mut script, mut at) = (Script::default(), 100);
    while at < Cycles::from_frames(100).0 {
        let (key, longest) = (Key::new(dice.below(16) as u8), dice.pick(&[8, 300, 4000, 36_000]));
        script.add(Cycles(at), Action::Down(Pad::Main, key));
        script.add(Cycles(at + 1 + u64::from(dice.below(longest))), Action::Up(Pad::Main, key));
        at += u64::from(dice.below(6000));
    }
    script
}
