//! Everything of a run that the two firmwares must agree on.

use std::fmt;

use cosmac_vip::Digest;
use cosmac_vip::cdp1802::Registers;
use cosmac_vip::chip8::{Area, Layout, NextInstruction, State};
use cosmac_vip::firmware::{Firmware, Trespass};
use cosmac_vip::machine::{Config, Cycles, Limit, Machine, Sound, Stop};
use cosmac_vip::program::{Kind, Program};
use cosmac_vip::session::{Script, Session};

use crate::generate::Dice;

/// A program, and what is done to it.
#[derive(Clone)]
pub struct Case {
    pub program: Program,
    pub config: Config,
    pub script: Script,
    pub frames: u64,
}

#[derive(PartialEq)]
pub enum Event {
    /// When a raw program starts, and its R0 to RF, D, DF, X, P and IE then.
    Start(Cycles, Vec<u16>),
    /// The CHIP-8 state, and the 1802 registers that machine code may rely on.
    Instruction(State, [u16; 7]),
    /// RAM above the interpreter, at a frame's first instruction.
    Memory(Vec<u8>),
    Tone(Cycles, bool),
    Picture(u64, Vec<u64>),
}

impl Case {
    pub fn new(program: Program, frames: u64) -> Self {
        Self { program, config: Config::default(), script: Script::default(), frames }
    }

    pub fn boot(&self, firmware: &Firmware) -> Session {
        let mut session = Session::boot(&self.program, firmware, self.config).unwrap();
        *session.script_mut() = self.script.clone();
        session
    }

    /// The first use of RCA's code that is noticed on the built-in firmware.
    pub fn trespass(&self) -> Option<Trespass> {
        let (mut session, mut found) = (self.boot(&Firmware::open()), None);
        session.trace_with(Limit::Frames(self.frames), |state, machine| {
            found = found.or_else(|| Trespass::before(state, machine));
        });
        found.or_else(|| Trespass::so_far(session.machine()))
    }

    /// Runs it, with each result of Cxnn replaced by one that does not depend on the firmware.
    pub fn record(&self, firmware: &Firmware) -> Vec<Event> {
        let mut session = self.boot(firmware);
        let mut recorder = Recorder { events: Vec::new(), dice: Dice::new(0), last: None, deepest: u16::MAX };
        if self.program.kind() == Kind::Cdp1802 {
            session.run(Limit::Until(session.origin().start), &mut ());
            recorder.start(session.machine());
        }
        for frame in 1..=self.frames {
            let (end, mut sounds) = (Limit::Until(Cycles::from_frames(frame)), Vec::<(Cycles, Sound)>::new());
            while let Stop::Observer(state) = session.run(end, &mut (&mut sounds, NextInstruction)) {
                if state.cycle >= session.origin().start {
                    recorder.instruction(session.machine_mut());
                }
            }
            recorder.events.extend(sounds.iter().map(|(at, sound)| Event::Tone(*at, sound.q)));
            recorder.events.push(Event::Picture(frame, (0..128).map(|y| session.machine().frame().line(y)).collect()));
        }
        recorder.events
    }
}

struct Recorder {
    events: Vec<Event>,
    dice: Dice,
    last: Option<State>,
    /// The lowest that the stack pointer has been.
    deepest: u16,
}

impl Recorder {
    fn start(&mut self, machine: &Machine) {
        let Registers { r, d, df, x, p, ie, .. } = *machine.registers();
        let small = [d, df.into(), x.number(), p.number(), ie.into()].map(u16::from);
        self.events.push(Event::Start(machine.cycle(), [&r[..], &small].concat()));
        self.events.push(Event::Memory(machine.ram().to_vec()));
    }

    fn instruction(&mut self, machine: &mut Machine) {
        if let Some(op) = self.last.map(|last| last.op).filter(|op| op.0 >> 12 == 0xC) {
            let byte = self.dice.below(0x100) as u8;
            machine.poke(Layout::of(machine).area(Area::Variables).start() + op.x() as u16, byte & op.nn());
            let seed = &mut machine.registers_mut().r[9];
            *seed = u16::from_be_bytes([byte, *seed as u8]);
        }
        let (state, r) = (State::of(machine), machine.registers().r);
        self.deepest = self.deepest.min(r[2]);
        self.events.push(Event::Instruction(state, [0x0, 0x1, 0x2, 0x6, 0x7, 0x9, 0xB].map(|n| r[n])));
        if self.last.is_none_or(|last| last.cycle.frames() != state.cycle.frames()) {
            self.events.push(Event::Memory(self.memory(machine)));
        }
        self.last = Some(state);
    }

    /// What lies below the stack pointer is left out: the firmware's own scraps are there.
    fn memory(&self, machine: &Machine) -> Vec<u8> {
        let floor = self.deepest.saturating_sub(4).min(*Layout::of(machine).area(Area::Stack).start());
        let is_scrap = |address| address < 0x200 || (floor..machine.registers().r[2]).contains(&address);
        (0..).zip(machine.ram()).map(|(address, &byte)| if is_scrap(address) { 0 } else { byte }).collect()
    }
}

/// Where two records part, if they do.
pub fn difference(rca: &[Event], open: &[Event]) -> Option<String> {
    let index = (0..rca.len().max(open.len())).find(|&index| rca.get(index) != open.get(index))?;
    let last = rca[..index].iter().rfind(|event| matches!(event, Event::Instruction(..)));
    let place = match (rca.get(index), open.get(index)) {
        (Some(Event::Memory(a)), Some(Event::Memory(b))) => a.iter().zip(b).position(|(a, b)| a != b),
        (Some(Event::Picture(_, a)), Some(Event::Picture(_, b))) => a.iter().zip(b).position(|(a, b)| a != b),
        _ => None,
    };
    let place = place.map(|place| format!(", first at {place:X}")).unwrap_or_default();
    Some(format!("after {last:?}\n  RCA's {:?}\n  open  {:?}{place}", rca.get(index), open.get(index)))
}

pub fn digest(events: &[Event]) -> Digest {
    let mut bytes = Vec::new();
    for event in events {
        match event {
            Event::Start(at, registers) => {
                bytes.extend(at.0.to_be_bytes());
                bytes.extend(registers.iter().flat_map(|register| register.to_be_bytes()));
            }
            Event::Instruction(state, registers) => {
                state.write_tsv(&mut bytes);
                bytes.extend(registers.iter().flat_map(|register| register.to_be_bytes()));
            }
            Event::Memory(ram) => bytes.extend(ram),
            Event::Tone(at, q) => bytes.extend(at.0.to_be_bytes().into_iter().chain([u8::from(*q)])),
            Event::Picture(_, lines) => bytes.extend(lines.iter().flat_map(|line| line.to_be_bytes())),
        }
    }
    Digest::of(&bytes)
}

impl fmt::Debug for Event {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Start(at, registers) => write!(f, "the start at cycle {} with {registers:04X?}", at.0),
            Self::Instruction(State { cycle, pc, op, v, i, dt, st, .. }, r) => {
                write!(f, "cycle {} {pc:04X} {op:04X} V {v:02X?} I {i:04X} DT {dt} ST {st} R {r:04X?}", cycle.0)
            }
            Self::Memory(_) => write!(f, "memory"),
            Self::Tone(at, q) => write!(f, "Q {q} at cycle {}", at.0),
            Self::Picture(frame, _) => write!(f, "the picture of frame {frame}"),
        }
    }
}
