//! Our own programs: those in `roms/`, and many more made to find where two firmwares could part.

use std::fs;
use std::ops::Range;
use std::path::Path;

use cosmac_vip::machine::{Config, Cycles, Key, Pad, PowerOn, RamSize};
use cosmac_vip::program::{Kind, Program};
use cosmac_vip::session::{Action, Press};

use crate::generate;
use crate::record::Case;
use crate::support::chip8;

/// The cycles of a frame that the interrupt leaves to the program, and a few more.
const FREE_CYCLES: u16 = 1850;

/// Each instruction whose inside an interrupt can show, after what it needs to show that.
const SUBJECTS: [(&str, &[u16], &[u16]); 9] = [
    ("Fx07", &[0x6009, 0xF015], &[0xF107]),
    ("Fx15", &[0x6009], &[0xF015]),
    ("Fx18", &[0x6009], &[0xF018]),
    ("stopping the timers", &[0x6009, 0xF015, 0xF018, 0x6000], &[0xF015, 0xF018]),
    ("Dxyn", &[0x603B, 0x611E, 0xA300], &[0xD013]),
    ("Dxy0", &[0xA300], &[0xD010]),
    ("Fx55 into the screen", &[0xA300, 0xFF65, 0xAF00], &[0xFF55]),
    ("Fx33 into the screen", &[0x60C7, 0xAF00], &[0xF033]),
    ("00E0", &[0xA300, 0xFF65, 0xAF00, 0xFF55, 0xAF70, 0xFF55, 0xAFF0, 0xFF55], &[0x00E0]),
];

const DEMOS: [&str; 7] =
    ["keys.ch8", "lure.ch8", "marquee.ch8", "opcodes.ch8", "rule30.bin", "sound.ch8", "timing.ch8"];

pub type Suite = (String, Vec<Case>);

pub fn all() -> Vec<Suite> {
    let interrupted = SUBJECTS.map(|(name, set_up, subject)| {
        (format!("{name} at each phase"), phases().map(|delay| delayed(set_up, delay, subject, 5)).collect())
    });
    let tapped = [0xE09E, 0xE0A1, 0xF00A].map(|op| (format!("{op:04X} with a one-cycle press"), taps(op, 3250..3650)));
    let others = [
        ("generated programs", (0..300).map(generate::case).collect()),
        ("Fx0A at each phase", phases().map(waiting_for_a_key).collect()),
        ("the key routine", (0..256).map(calling_the_key_routine).collect()),
        ("the registers at 0nnn", entering_machine_code()),
        ("the glyphs", (0..16).map(|digit| Case::new(chip8(&[0x60A0 | digit, 0xF029, 0xF465, 0x1206]), 1)).collect()),
        ("the last digit of 5xyn and 9xyn", vec![Case::new(chip8(&[0x5017, 0x6101, 0x901F, 0x7101, 0x1200]), 2)]),
        ("a raw program's start", [1, 2, 3, 4, 8, 32].map(starting_raw).into()),
    ];
    let others = others.map(|(name, cases)| (name.to_owned(), cases));
    DEMOS.map(demo).into_iter().chain(others).chain(interrupted).chain(tapped).collect()
}

/// One of `roms/` for twenty seconds, while each key is pressed in turn.
fn demo(name: &str) -> Suite {
    let kind = if name.ends_with(".bin") { Kind::Cdp1802 } else { Kind::Chip8 };
    let bytes = fs::read(Path::new(env!("CARGO_MANIFEST_DIR")).join("roms").join(name)).unwrap();
    let mut case = Case::new(Program::new(kind, &bytes).unwrap(), 1200);
    let press = |n: u64| Press { pad: Pad::Main, key: Key::new((5 * n) as u8), from: 24 * n, to: 24 * n + 14 };
    case.script.press((1..50).map(press));
    (format!("roms/{name}"), vec![case])
}

fn phases() -> impl Iterator<Item = u16> {
    (0..FREE_CYCLES).step_by(2)
}

/// A program that spends `delay` more cycles in machine code between `set_up` and `subject`.
fn delayed(set_up: &[u16], delay: u16, subject: &[u16], frames: u64) -> Case {
    const SLED_END: u16 = 0x700;
    let mut code = [set_up, &[SLED_END - delay / 2], subject].concat();
    code.push(0x1200 + 2 * code.len() as u16);
    code.resize(usize::from(SLED_END - 0x200) / 2, 0xE2E2);
    code.push(0xD400);
    Case::new(chip8(&code), frames)
}

fn with_press(mut case: Case, key: u8, cycles: Range<u64>) -> Case {
    case.script.add(Cycles(cycles.start), Action::Down(Pad::Main, Key::new(key)));
    case.script.add(Cycles(cycles.end), Action::Up(Pad::Main, Key::new(key)));
    case
}

fn taps(op: u16, moments: Range<u64>) -> Vec<Case> {
    moments.map(|at| with_press(Case::new(chip8(&[op, 0x1202, 0x1204]), 11), 0, at..at + 1)).collect()
}

/// The release falls anywhere from the first beep to well after it.
fn waiting_for_a_key(delay: u16) -> Case {
    with_press(delayed(&[], delay, &[0xF30A], 18), (delay % 7) as u8, 3000..9000 + 17 * u64::from(delay))
}

fn hybrid(source: &str) -> Program {
    cosmac_vip::asm::assemble(source).unwrap().program().clone()
}

fn calling_the_key_routine(n: u64) -> Case {
    let program = hybrid(
        "       LD I, $300
                SYS twice
        halt:   JP halt
        twice:  LDI $81
                PHI RC
                LDI $95
                PLO RC
                SEP RC
                STR RA
                INC RA
                SEP RC
                LDX
                STR RA
                SEP R4",
    );
    let first = with_press(Case::new(program, 26), (n % 16) as u8, 3300 + 7 * n..9000);
    with_press(first, 5, 45_000..50_000 + 90 * n)
}

/// After each kind of instruction, a routine stores what it finds in D, DF, X, R3, R4 and RC.1.
fn entering_machine_code() -> Vec<Case> {
    let fetches = ["SHLC", "LDX", "GLO R3", "GLO R4", "GHI R4", "GHI RC"];
    let stores = fetches.map(|fetch| format!(" {fetch}\n INC RA\n STR RA\n")).concat();
    let program = |op: u16| {
        hybrid(&format!(
            "       DW {op}
                    LD I, $300
                    SYS keep
            halt:   JP halt
            keep:   STR RA
                    {stores}
                    SEP R4"
        ))
    };
    let config = Config::default().with_power_on(PowerOn::Random(1));
    [0x00E0, 0x004B, 0x6123, 0x8125, 0xF129].map(|op| Case { config, ..Case::new(program(op), 4) }).into()
}

/// It sounds the tone when the key that was left latched goes down. Its registers are recorded as it starts.
fn starting_raw(kilobytes: u8) -> Case {
    let config = Config::default().with_ram(RamSize::from_kilobytes(kilobytes).unwrap());
    let case = Case::new(Program::new(Kind::Cdp1802, &[0x3E, 0x00, 0x7B, 0x30, 0x03]).unwrap(), 1);
    with_press(Case { config: config.with_power_on(PowerOn::Random(kilobytes.into())), ..case }, 0xC, 200..300)
}
