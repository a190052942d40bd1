//! A stretch of instructions, run while the devices' clock stands still.
//!
//! This is threaded code. Each opcode has its own copy of [`run_opcode`], in which the compiler
//! boils the CPU's `match` down to one arm, and which ends by calling the next opcode's. Those calls
//! become jumps, and their arguments stay in the host's registers. In a build that does not optimise
//! they stay calls, no deeper than a sprint is long, which is less than two frames.

use std::hint::cold_path;
use std::ops::Range;

use seq_macro::seq;

use super::cdp1861::{BURST, LINE};
use super::devices::{Devices, KEYPAD_PORT};
use super::memory::{Decoder, Map, Memory, OPEN_BUS};
use super::{Attention, Frame, Key};
use crate::cdp1802::{Bus, Core, Flag, Flow, Port, Reg, Registers, Transfer};

const BURST_LEN: usize = (BURST.end - BURST.start) as usize;
const INSTRUCTIONS_BETWEEN_BURSTS: u32 = (LINE - BURST_LEN as u32) / 2;

/// How far a sprint may go: a first leg of so many instructions, and then for each line a burst and another leg.
pub(super) struct Course {
    pub(super) instructions: u32,
    pub(super) lines: Range<usize>,
}

/// Where a sprint must stop for an observer.
#[derive(Clone, Copy)]
pub(super) struct Watch<'a> {
    /// Above FFFF if there is none.
    address: u32,
    opcodes: &'static Opcodes,
    glance: &'a dyn Fn(&Registers, &Map) -> bool,
}

impl<'a> Watch<'a> {
    pub(super) fn new(attention: Attention, glance: &'a dyn Fn(&Registers, &Map) -> bool) -> Self {
        let (address, opcodes) = match attention {
            Attention::Address(address) => (address.into(), &WATCHING_ALL),
            Attention::Jump(address) => (address.into(), &WATCHING_JUMPS),
            _ => (u32::MAX, &WATCHING_JUMPS),
        };
        Self { address, opcodes, glance }
    }

    pub(super) fn address(&self) -> Option<u16> {
        self.address.try_into().ok()
    }

    #[inline(always)]
    pub(super) fn is_at(&self, pc: u16) -> bool {
        self.address == u32::from(pc)
    }
}

/// How a sprint ended.
#[derive(Clone, Copy, Default)]
pub(super) struct Finish {
    pub(super) cycles: u32,
    pub(super) opcode: u8,
    /// The B register, if the last instruction was a long one.
    pub(super) b: Option<u8>,
    /// What the last instruction did to a port, which the devices have yet to hear of.
    pub(super) port: Option<PortUse>,
}

#[derive(Clone, Copy)]
pub(super) enum PortUse {
    Input(Port),
    Output(Port, u8),
}

pub(super) struct Sprint<'a> {
    registers: Registers,
    board: Board<'a>,
    lines: Range<usize>,
    watch: Watch<'a>,
}

struct Board<'a> {
    devices: &'a mut Devices,
    decoder: Decoder,
    unusual_write: Option<Transfer>,
    /// As it will be if the sprint ends with this leg.
    finish: Finish,
}

/// Takes R(P) and D, which are out of date in the sprint's registers, and the instructions left in the leg, this one included.
type Run = fn(&mut Sprint<'_>, &mut Map, u16, u32, u32, &Opcodes);

struct Opcodes([Run; 256]);

static WATCHING_JUMPS: Opcodes = seq!(OPCODE in 0..=255 { Opcodes([#(run_opcode::<OPCODE, false>,)*]) });
static WATCHING_ALL: Opcodes = seq!(OPCODE in 0..=255 { Opcodes([#(run_opcode::<OPCODE, true>,)*]) });

impl Sprint<'_> {
    #[inline]
    pub(super) fn run(
        registers: &mut Registers,
        memory: &mut Memory,
        devices: &mut Devices,
        Course { instructions, lines }: Course,
        watch: Watch<'_>,
    ) -> Finish {
        let (map, decoder) = memory.map_mut();
        let finish = Finish { cycles: 2 * instructions, ..Finish::default() };
        let board = Board { devices, decoder, unusual_write: None, finish };
        let mut sprint = Sprint { registers: *registers, board, lines, watch };
        fetch(&mut sprint, map, registers.pc(), registers.d.into(), instructions, watch.opcodes);
        *registers = sprint.registers;
        sprint.board.finish
    }

    #[inline(always)]
    fn store(&mut self, pc: u16, d: u32) {
        Core { registers: &mut self.registers, pc, d }.store();
    }

    #[inline(always)]
    fn stop(&mut self, pc: u16, d: u32, left: u32, opcode: u8) {
        self.store(pc, d);
        self.board.finish.cycles -= 2 * left;
        self.board.finish.opcode = opcode;
    }
}

#[inline(always)]
fn fetch(sprint: &mut Sprint<'_>, map: &mut Map, pc: u16, d: u32, left: u32, opcodes: &Opcodes) {
    opcodes.0[usize::from(map[usize::from(pc)])](sprint, map, pc, d, left, opcodes);
}

fn run_opcode<const OPCODE: u8, const WATCHES_ALL: bool>(
    sprint: &mut Sprint<'_>,
    map: &mut Map,
    pc: u16,
    d: u32,
    left: u32,
    opcodes: &Opcodes,
) {
    let mut core = Core { registers: &mut sprint.registers, pc: pc.wrapping_add(1), d };
    let mut bus = SprintBus { map, board: &mut sprint.board, left, unusual_write: None };
    let flow = core.execute(&mut bus, OPCODE);
    if flow == Flow::Long {
        let high = core.start_long(&mut bus, OPCODE);
        core.finish_long(&mut bus, OPCODE, high);
        bus.board.finish.cycles += 1;
        bus.board.finish.b = Some(high);
    }
    let (pc, d, unusual_write) = (core.pc, core.d, bus.unusual_write);
    let concerns_devices = match flow {
        Flow::Next | Flow::Jump => false,
        Flow::Port => sprint.board.finish.port.is_some(),
        // A third cycle puts the CPU out of step with the display.
        Flow::Long | Flow::Signal | Flow::Idle => true,
    };
    if unusual_write.is_some() {
        sprint.board.unusual_write = unusual_write;
        look_up(sprint, map, pc, d, left, OPCODE);
    } else if concerns_devices {
        sprint.stop(pc, d, left - 1, OPCODE);
    } else if (WATCHES_ALL || flow == Flow::Jump) && sprint.watch.is_at(pc) {
        look_up(sprint, map, pc, d, left, OPCODE);
    } else {
        go_on(sprint, map, pc, d, left, opcodes, OPCODE);
    }
}

#[inline(always)]
fn go_on(sprint: &mut Sprint<'_>, map: &mut Map, pc: u16, d: u32, left: u32, opcodes: &Opcodes, last: u8) {
    match left - 1 {
        0 => end_leg(sprint, map, pc, d, last, opcodes),
        left => fetch(sprint, map, pc, d, left, opcodes),
    }
}

/// The end of an instruction that made an unusual write, or came to the watched address. Both take
/// calls that return, for which `run_opcode` would have to save registers on every path.
#[cold]
#[inline(never)]
fn look_up(sprint: &mut Sprint<'_>, map: &mut Map, pc: u16, d: u32, left: u32, last: u8) {
    let board = &mut sprint.board;
    if let Some(Transfer { address, byte }) = board.unusual_write.take() {
        board.decoder.write(map, address, byte);
        board.devices.colour.iter_mut().for_each(|colour| colour.write(address, byte));
    }
    sprint.store(pc, d);
    let is_wanted = sprint.watch.is_at(pc) && (sprint.watch.glance)(&sprint.registers, map);
    if is_wanted || sprint.board.finish.port.is_some() {
        sprint.stop(pc, d, left - 1, last);
    } else {
        go_on(sprint, map, pc, d, left, sprint.watch.opcodes, last);
    }
}

/// Copies a line of the picture and starts another leg, if the course has one.
#[inline(never)]
fn end_leg(sprint: &mut Sprint<'_>, map: &mut Map, pc: u16, d: u32, last: u8, opcodes: &Opcodes) {
    let address = sprint.registers[Reg::R0];
    // A burst that moves the program counter, or that wraps round, is left to the slow path.
    if sprint.registers.p != Reg::R0
        && let Some(&bytes) = map[usize::from(address)..].first_chunk::<BURST_LEN>()
        && let Some(line) = sprint.lines.next()
    {
        sprint.board.devices.video.lines[line % Frame::HEIGHT] = bytes;
        sprint.registers[Reg::R0] = address.wrapping_add(BURST_LEN as u16);
        sprint.board.finish.cycles += LINE;
        fetch(sprint, map, pc, d, INSTRUCTIONS_BETWEEN_BURSTS, opcodes);
    } else {
        cold_path();
        sprint.stop(pc, d, 0, last);
    }
}

/// The bus for one instruction of a sprint.
struct SprintBus<'a, 'b> {
    map: &'a mut Map,
    board: &'a mut Board<'b>,
    left: u32,
    unusual_write: Option<Transfer>,
}

impl Bus for SprintBus<'_, '_> {
    #[inline(always)]
    fn read(&mut self, address: u16) -> u8 {
        self.map[usize::from(address)]
    }

    #[inline(always)]
    fn write(&mut self, address: u16, byte: u8) {
        if !self.board.decoder.write_usual(self.map, address, byte) {
            cold_path();
            self.unusual_write = Some(Transfer { address, byte });
        }
    }

    #[inline(always)]
    fn input(&mut self, port: Port) -> u8 {
        self.board.finish.port = Some(PortUse::Input(port));
        OPEN_BUS
    }

    /// A key wait does little but select keys, and nothing else depends on when.
    #[inline(always)]
    fn output(&mut self, port: Port, byte: u8) {
        match port {
            KEYPAD_PORT => self.board.devices.keypads.latch = Key::new(byte),
            _ => self.board.finish.port = Some(PortUse::Output(port, byte)),
        }
    }

    #[inline(always)]
    fn flag(&mut self, flag: Flag) -> bool {
        self.board.devices.flag(flag, self.board.finish.cycles - 2 * self.left + 1)
    }
}
