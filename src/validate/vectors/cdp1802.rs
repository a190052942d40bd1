//! Vectors for the bare CPU.

use std::collections::BTreeMap;

use serde::Serialize;

use crate::cdp1802::{Activity, Bus, Cdp1802, Flag, Instruction, Opcode, Port, Reg, Registers, State};
use crate::random::Random;
use crate::validate::conform::telling_byte;

/// One test of an 1802 instruction.
#[derive(Clone, Debug, Serialize)]
pub struct Cdp1802Vector {
    name: String,
    /// EF1 to EF4: 1 where the branch on that flag is taken.
    ef: [u8; 4],
    /// The byte on the bus, for an `INP`.
    #[serde(skip_serializing_if = "Option::is_none")]
    input: Option<u8>,
    initial: Chip,
    r#final: Chip,
    cycles: Vec<Cycle>,
}

#[derive(Clone, Debug, Serialize)]
struct Chip {
    r: [u16; 16],
    d: u8,
    df: u8,
    p: u8,
    x: u8,
    t: u8,
    ie: u8,
    q: u8,
    idle: u8,
    ram: Vec<(u16, u8)>,
}

/// The address and the byte, `r`, `w` or `-`, and the N lines.
#[derive(Clone, Debug, Serialize)]
struct Cycle(Option<u16>, Option<u8>, char, u8);

/// Endless vectors for one opcode.
pub fn cdp1802(opcode: Opcode, seed: u64) -> impl Iterator<Item = Cdp1802Vector> {
    let mut random = super::random_for(seed, opcode.0.into());
    (0..).map(move |number: u64| vector(opcode, number, &mut random))
}

fn vector(opcode: Opcode, number: u64, random: &mut Random) -> Cdp1802Vector {
    let mut cpu = Cdp1802::new(registers(random));
    let (before, pc) = (cpu.clone(), cpu.registers.pc());
    let ef = [(); 4].map(|()| random.byte() & 1);
    // Opcode 68 selects no device, so it reads the open bus.
    let input = (0x68..=0x6F).contains(&opcode.0).then(|| if opcode.0 == 0x68 { 0xFF } else { random.byte() });
    let mut bus = Sparse { random, before: BTreeMap::from([(pc, opcode.0)]), written: BTreeMap::new(), ef, input };
    for offset in 1..opcode.size() {
        bus.read(pc.wrapping_add(offset));
    }
    let name = format!("{} #{number}", Instruction::at(pc, |address| bus.before.get(&address).copied().unwrap_or(0)));
    let cycles = (0..opcode.cycles()).map(|_| Cycle::of(cpu.step(&mut bus))).collect();
    let mut after = bus.before.clone();
    after.extend(bus.written);
    Cdp1802Vector { name, ef, input, initial: Chip::of(&before, bus.before), r#final: Chip::of(&cpu, after), cycles }
}

fn registers(random: &mut Random) -> Registers {
    let r = [(); 16].map(|()| u16::from_be_bytes([telling_byte(random), telling_byte(random)]));
    let [p, x] = [(); 2].map(|()| Reg::new(random.byte()));
    let [df, ie, q] = [(); 3].map(|()| random.below(2) == 1);
    Registers { r, d: telling_byte(random), df, p, x, t: random.byte(), ie, q }
}

impl Chip {
    fn of(cpu: &Cdp1802, ram: BTreeMap<u16, u8>) -> Self {
        let Registers { r, d, df, p, x, t, ie, q } = cpu.registers;
        let [df, ie, q, idle] = [df, ie, q, cpu.state() == State::Idle].map(u8::from);
        Self { r, d, df, p: p.number(), x: x.number(), t, ie, q, idle, ram: ram.into_iter().collect() }
    }
}

impl Cycle {
    fn of(activity: Activity) -> Self {
        let port = activity.port().map_or(0, Port::number);
        match (activity.read(), activity.write()) {
            (_, Some(write)) => Self(Some(write.address), Some(write.byte), 'w', port),
            (Some(read), _) => Self(Some(read.address), Some(read.byte), 'r', port),
            (None, None) => Self(None, None, '-', port),
        }
    }
}

/// Memory that makes up each byte as it is first touched.
struct Sparse<'a> {
    random: &'a mut Random,
    before: BTreeMap<u16, u8>,
    written: BTreeMap<u16, u8>,
    ef: [u8; 4],
    input: Option<u8>,
}

impl Bus for Sparse<'_> {
    fn read(&mut self, address: u16) -> u8 {
        let before = *self.before.entry(address).or_insert_with(|| telling_byte(self.random));
        self.written.get(&address).copied().unwrap_or(before)
    }

    fn write(&mut self, address: u16, byte: u8) {
        self.read(address);
        self.written.insert(address, byte);
    }

    fn input(&mut self, _port: Port) -> u8 {
        self.input.unwrap_or(0xFF)
    }

    fn flag(&mut self, flag: Flag) -> bool {
        self.ef[flag as usize] == 1
    }
}
