//! Vectors for CHIP-8, each run on the whole machine.

use std::collections::BTreeMap;
use std::ops::{ControlFlow, Range};

use serde::Serialize;

use crate::cdp1802::{self, Activity};
use crate::chip8::{self, Dialect, NextInstruction, Op, Opcode, State};
use crate::firmware::Firmware;
use crate::machine::{Attention, Config, Cycles, Key, Keys, Limit, Machine, Observer, Pad, Stop};
use crate::program::{Kind, Program};
use crate::random::Random;
use crate::session::{Action, Session};
use crate::validate::conform::telling_byte;
use crate::validate::vip::Vip;
use crate::validate::{Error, Screen};

/// Where instructions and data lie: clear of the interpreter at both ends.
const OWN: Range<u16> = 0x200..0xE80;
/// As many calls as RCA's manual promises.
const DEEPEST_CALL: usize = 12;
/// Fx0A's key is down from the start until this frame.
const RELEASE_FRAME: u64 = 8;

/// One test of a CHIP-8 instruction.
#[derive(Clone, Debug, Serialize)]
pub struct Chip8Vector {
    name: String,
    opcode: u16,
    /// Bit *n* is set while key *n* is down.
    keys: u16,
    /// What Cxnn takes from its source, before the mask.
    #[serde(skip_serializing_if = "Option::is_none")]
    random: Option<u8>,
    initial: Snapshot,
    r#final: Snapshot,
    /// The instruction's own work, with no interrupt and no wait. Fx0A has no such figure.
    cycles: Option<u64>,
    elapsed: u64,
}

#[derive(Clone, Debug, Serialize)]
struct Snapshot {
    pc: u16,
    v: [u8; 16],
    i: u16,
    dt: u8,
    st: u8,
    /// Outermost first.
    stack: Vec<u16>,
    ram: Vec<(u16, u8)>,
    /// Each row as sixteen hex digits, for the instructions that change it.
    #[serde(skip_serializing_if = "Option::is_none")]
    screen: Option<[String; 32]>,
}

/// Endless vectors for one instruction of plain CHIP-8, or none for any other. They hold no byte of the firmware.
pub fn chip8(
    op: Op,
    firmware: &Firmware,
    seed: u64,
) -> Result<impl Iterator<Item = Result<Chip8Vector, Error>>, Error> {
    let program = Program::new(Kind::Chip8, &[0x12, 0x00]).map_err(|_| Error::NoInstructions)?;
    let start = Vip::start(Session::boot(&program, firmware, Config::default())?).ok_or(Error::NoInstructions)?;
    let mut random = super::random_for(seed, op.form().bits);
    let numbers = (0..).take_while(move |_: &u64| op.form().dialect == Dialect::Chip8);
    Ok(numbers.map(move |number| Setup::new(op, &mut random).run(start.clone(), number)))
}

struct Setup {
    op: Op,
    state: State,
    stack: Vec<u16>,
    ram: BTreeMap<u16, u8>,
    screen: Option<Screen>,
    keys: Keys,
    random: Option<u8>,
}

fn address(random: &mut Random) -> u16 {
    OWN.start + random.below(OWN.len()) as u16
}

impl Setup {
    fn new(op: Op, random: &mut Random) -> Self {
        let (form, pc) = (op.form(), address(random));
        // Data, and machine code, keep clear of the instruction.
        let mut apart = || std::iter::repeat_with(|| address(random)).find(|at| at.abs_diff(pc) > 16).unwrap_or(pc);
        let (i, routine) = (apart(), apart());
        let operands = match op {
            Op::MachineCode => routine,
            Op::Jump | Op::Call | Op::JumpIndexed => routine.min(OWN.end - 0x100),
            _ => u16::from_be_bytes([
                random.byte(),
                if form.pattern.ends_with("nn") { telling_byte(random) } else { random.byte() },
            ]),
        };
        let opcode = Opcode(form.bits | operands & !form.mask);
        // An interrupt falls within these, and its tick is no part of the instruction.
        let is_long = matches!(op, Op::Clear | Op::Draw | Op::WaitForKey);
        let [dt, st] = [(); 2].map(|()| if is_long { 0 } else { telling_byte(random) });
        let v = [(); 16].map(|()| telling_byte(random));
        let depth = random.below(DEEPEST_CALL) + usize::from(op == Op::Return);
        let mut setup = Self {
            op,
            state: State { pc, op: opcode, v, i, dt, st, ..State::default() },
            stack: (0..depth).map(|_| address(random)).collect(),
            ram: (pc..).zip(opcode.0.to_be_bytes()).collect(),
            screen: None,
            keys: Keys(random.next() as u16),
            random: None,
        };
        setup.suit_to_instruction(random);
        setup
    }

    fn suit_to_instruction(&mut self, random: &mut Random) {
        let State { op: opcode, i, ref mut v, .. } = self.state;
        let (x, is_heads) = (opcode.x(), random.below(2) == 0);
        let mut data = 0;
        match self.op {
            // Left to chance, these would hardly ever find their operands equal.
            Op::SkipIfEqualByte | Op::SkipUnlessByte if is_heads => v[x] = opcode.nn(),
            Op::SkipIfEqual | Op::SkipUnlessEqual if is_heads => v[x] = v[opcode.y()],
            Op::SkipIfKey | Op::SkipUnlessKey | Op::Glyph if is_heads => v[x] &= 0xF,
            Op::AddIndex if is_heads => self.state.i = 0xF00 | u16::from(random.byte()),
            Op::WaitForKey => self.keys = Key::new(random.byte()).into(),
            Op::Random => self.random = Some(random.byte()),
            // `LDI F0+x; PLO R6; LDI nn; STR R6; SEP R4`, which sets Vx.
            Op::MachineCode => self.ram.extend((opcode.nnn()..).zip([
                0xF8,
                0xF0 | random.byte(),
                0xA6,
                0xF8,
                random.byte(),
                0x56,
                0xD4,
            ])),
            Op::Decimal => data = 3,
            Op::Store | Op::Load => data = x + 1,
            Op::Draw | Op::Clear => {
                // Only a sparse screen lets a tall sprite miss.
                let layers = 1 + random.below(7);
                self.screen = Some([(); 32].map(|()| (0..layers).fold(u64::MAX, |row, _| row & random.next())));
                data = if self.op == Op::Draw { opcode.n().into() } else { 0 };
            }
            _ => {}
        }
        self.ram.extend((i..).take(data).map(|address| (address, random.byte())));
    }

    fn run(self, mut vip: Vip, number: u64) -> Result<Chip8Vector, Error> {
        let opcode = self.state.op;
        self.load(&mut vip);
        let (initial, start) = (self.snapshot(vip.machine()), vip.state.cycle);
        let mut work = Work(0);
        let Stop::Observer(end) = vip.session.run(Limit::Frames(60), &mut work) else {
            return Err(Error::NoInstructions);
        };
        let mut after = self.snapshot(vip.machine());
        if let Some(byte) = self.random {
            // The firmware's own numbers are made from its bytes, and no emulator need match them.
            after.v[opcode.x()] = byte & opcode.nn();
        }
        Ok(Chip8Vector {
            name: format!("{opcode:04X} {opcode} #{number}"),
            opcode: opcode.0,
            keys: self.keys.0,
            random: self.random,
            initial,
            r#final: after,
            cycles: (self.op != Op::WaitForKey).then_some(work.0),
            elapsed: (end.cycle - start).0,
        })
    }

    fn load(&self, vip: &mut Vip) {
        let State { pc, v, i, dt, st, .. } = self.state;
        self.ram.iter().for_each(|(&address, &byte)| vip.write(address, &[byte]));
        self.stack.iter().for_each(|&address| vip.push(address));
        vip.set_screen(&self.screen.unwrap_or_default());
        vip.set_v(&v);
        vip.set_i(i);
        vip.set_timers(dt, st);
        vip.set_pc(pc);
        vip.session.machine_mut().set_keys(Pad::Main, self.keys);
        for key in self.keys.iter() {
            vip.session.script_mut().add(Cycles::from_frames(RELEASE_FRAME), Action::Up(Pad::Main, key));
        }
    }

    fn snapshot(&self, machine: &Machine) -> Snapshot {
        let State { pc, v, i, dt, st, .. } = State::of(machine);
        let stack = chip8::call_stack(machine).into_iter().rev().collect();
        let ram = self.ram.keys().map(|&address| (address, machine.peek(address))).collect();
        let screen = self.screen.map(|_| chip8::screen(machine).map(|row| format!("{row:016X}")));
        Snapshot { pc, v, i, dt, st, stack, ram, screen }
    }
}

/// Counts the cycles of the 1802 instructions that run outside the interrupt, up to the next CHIP-8 instruction.
struct Work(u64);

impl Observer for Work {
    type Hit = State;

    fn attention(&self) -> Attention {
        Attention::Cycles
    }

    fn cycle(&mut self, machine: &Machine, activity: &Activity) -> ControlFlow<State> {
        if activity.state() == cdp1802::State::Fetch && machine.registers().ie {
            self.0 += u64::from(cdp1802::Opcode(machine.cpu().opcode()).cycles());
        }
        ControlFlow::Continue(())
    }

    fn instruction(&mut self, machine: &Machine) -> ControlFlow<State> {
        NextInstruction.instruction(machine)
    }
}
