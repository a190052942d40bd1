//! The effect and the cycles of all 256 opcodes, against the data sheet's definitions.

use std::collections::BTreeMap;

use cosmac_vip::cdp1802::{Bus, Cdp1802, Flag, Port, Reg, Registers, State};
use proptest::prelude::*;

/// Flat RAM that holds a pattern until it is written, and devices that keep a record.
#[derive(Clone, Debug, PartialEq)]
struct Bench {
    pattern: u8,
    written: BTreeMap<u16, u8>,
    flags: [bool; 4],
    sent: Vec<(u8, u8)>,
}

impl Bus for Bench {
    fn read(&mut self, address: u16) -> u8 {
        let background = (address.wrapping_mul(0x9E37) >> 5) as u8 ^ self.pattern;
        self.written.get(&address).copied().unwrap_or(background)
    }

    fn write(&mut self, address: u16, byte: u8) {
        self.written.insert(address, byte);
    }

    fn input(&mut self, port: Port) -> u8 {
        0xA0 + port.number()
    }

    fn output(&mut self, port: Port, byte: u8) {
        self.sent.push((port.number(), byte));
    }

    fn flag(&mut self, flag: Flag) -> bool {
        self.flags[flag as usize]
    }
}

/// The data sheet's table, in wide integers. Returns the cycles.
fn define(cpu: &mut Registers, bus: &mut Bench) -> u16 {
    let step = |cpu: &mut Registers, n: Reg, by: i16| {
        let before = cpu[n];
        cpu[n] = before.wrapping_add_signed(by);
        before
    };
    let (p, x) = (cpu.p, cpu.x);
    let opcode = bus.read(step(cpu, p, 1));
    let (i, n, reg) = (opcode >> 4, opcode & 0xF, Reg::new(opcode));
    let (d, df) = (i32::from(cpu.d), i32::from(cpu.df));
    match (i, n) {
        (0x0, 0) => {}
        (0x0, _) => cpu.d = bus.read(cpu[reg]),
        (0x1, _) => _ = step(cpu, reg, 1),
        (0x2, _) => _ = step(cpu, reg, -1),
        (0x3, _) => {
            let [ef1, ef2, ef3, ef4] = bus.flags;
            let test = [true, cpu.q, d == 0, cpu.df, ef1, ef2, ef3, ef4][usize::from(n % 8)];
            let operand = step(cpu, p, 1);
            if test == (n < 8) {
                cpu[p] = operand / 256 * 256 + u16::from(bus.read(operand));
            }
        }
        (0x4, _) => cpu.d = bus.read(step(cpu, reg, 1)),
        (0x5, _) => bus.write(cpu[reg], cpu.d),
        (0x6, 0) => _ = step(cpu, x, 1),
        (0x6, 1..=7) => {
            let byte = bus.read(step(cpu, x, 1));
            bus.sent.push((n, byte));
        }
        (0x6, _) => {
            cpu.d = 0xA0 + n - 8;
            bus.write(cpu[x], cpu.d);
        }
        (0x7, 0 | 1) => {
            let byte = bus.read(step(cpu, x, 1));
            (cpu.x, cpu.p, cpu.ie) = (Reg::new(byte / 16), Reg::new(byte % 16), n == 0);
        }
        (0x7, 2) => cpu.d = bus.read(step(cpu, x, 1)),
        (0x7, 3) => bus.write(step(cpu, x, -1), d as u8),
        (0x7, 8) => bus.write(cpu[x], cpu.t),
        (0x7, 9) => {
            (cpu.t, cpu.x) = (16 * x.number() + p.number(), p);
            bus.write(step(cpu, Reg::R2, -1), cpu.t);
        }
        (0x7, 0xA | 0xB) => cpu.q = n == 0xB,
        (0x7 | 0xF, 6) => (cpu.d, cpu.df) = ((d / 2 + if i == 7 { 128 * df } else { 0 }) as u8, d % 2 == 1),
        (0x7 | 0xF, 0xE) => (cpu.d, cpu.df) = ((d * 2 + if i == 7 { df } else { 0 }) as u8, d >= 128),
        (0x7 | 0xF, _) => {
            let m = i32::from(bus.read(if n < 8 { cpu[x] } else { step(cpu, p, 1) }));
            let (carry, borrow) = if i == 7 { (df, 1 - df) } else { (0, 0) };
            let (result, df) = match n % 8 {
                0 => (m, cpu.df),
                1 => (m | d, cpu.df),
                2 => (m & d, cpu.df),
                3 => (m ^ d, cpu.df),
                4 => (m + d + carry, m + d + carry > 255),
                5 => (m - d - borrow, m - d - borrow >= 0),
                _ => (d - m - borrow, d - m - borrow >= 0),
            };
            (cpu.d, cpu.df) = (result as u8, df);
        }
        (0x8, _) => cpu.d = (cpu[reg] % 256) as u8,
        (0x9, _) => cpu.d = (cpu[reg] / 256) as u8,
        (0xA, _) => cpu[reg] = cpu[reg] / 256 * 256 + d as u16,
        (0xB, _) => cpu[reg] = cpu[reg] % 256 + 256 * d as u16,
        (0xC, _) => {
            let (q, z, f) = (cpu.q, d == 0, cpu.df);
            let test = [true, q, z, f, false, !q, !z, !f, false, !q, !z, !f, cpu.ie, q, z, f][usize::from(n)];
            let is_branch = n % 8 < 4;
            if is_branch && test {
                cpu[p] = u16::from_be_bytes([bus.read(cpu[p]), bus.read(cpu[p].wrapping_add(1))]);
            } else if is_branch || test {
                step(cpu, p, 2);
            }
            return 3;
        }
        (0xD, _) => cpu.p = reg,
        _ => cpu.x = reg,
    }
    2
}

fn registers() -> impl Strategy<Value = Registers> {
    // Page ends and zero are where the mistakes are.
    let word = prop_oneof![any::<u16>(), any::<u16>().prop_map(|r| r | 0xFE), Just(0), Just(0xFFFF)];
    let byte = prop_oneof![any::<u8>(), Just(0), Just(0xFF)];
    (proptest::array::uniform16(word), byte, any::<[u8; 3]>(), any::<[bool; 3]>())
        .prop_map(|(r, d, [p, x, t], [df, ie, q])| Registers { r, d, df, p: Reg::new(p), x: Reg::new(x), t, ie, q })
}

fn check_row(row: u8) {
    proptest!(crate::support::seeded(500), |(before in registers(), pattern: u8, flags: [bool; 4])| {
        for opcode in 16 * row..=16 * row + 15 {
            let mut bus = Bench { pattern, written: [(before.pc(), opcode)].into(), flags, sent: Vec::new() };
            let (mut expected, mut expected_bus) = (before, bus.clone());
            let expected_cycles = define(&mut expected, &mut expected_bus);

            let mut cpu = Cdp1802::new(before);
            let cycles = cpu.step_instruction(&mut bus);
            prop_assert_eq!((cycles, cpu.registers, bus), (expected_cycles, expected, expected_bus), "{:02X}", opcode);
            prop_assert_eq!(cpu.state(), if opcode == 0 { State::Idle } else { State::Fetch });
        }
    });
}

macro_rules! rows {
    ($($name:ident = $row:literal,)*) => {$(
        #[test]
        fn $name() {
            check_row($row);
        }
    )*};
}

rows! {
    row_0_idle_and_load = 0x0,
    row_1_increment = 0x1,
    row_2_decrement = 0x2,
    row_3_short_branch = 0x3,
    row_4_load_and_advance = 0x4,
    row_5_store = 0x5,
    row_6_input_and_output = 0x6,
    row_7_control_and_carry = 0x7,
    row_8_get_low = 0x8,
    row_9_get_high = 0x9,
    row_a_put_low = 0xA,
    row_b_put_high = 0xB,
    row_c_long_branch_and_skip = 0xC,
    row_d_set_p = 0xD,
    row_e_set_x = 0xE,
    row_f_logic_and_arithmetic = 0xF,
}
