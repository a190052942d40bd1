//! The fast way to where [`Machine::step`] would get.
//!
//! The CDP1861 says how long it will leave the CPU alone, and the CPU sprints that far with no look
//! at the devices between instructions. Whatever does not fit a sprint is left to `step`.

use super::cdp1861::{BURST, LINE, PICTURE};
use super::devices::{Devices, KEYPAD_PORT, Wiring};
use super::memory::{Map, OPEN_BUS};
use super::{Cycles, Key, Machine};
use crate::cdp1802::{Bus, Core, Flag, Flow, Port, Reg, State};

const BURST_CYCLES: u32 = BURST.end - BURST.start;

impl Machine {
    /// Runs until `end`, a change in the sound, or an instruction that leaves R(P) at `watched`.
    pub(super) fn hurry(&mut self, end: Cycles, watched: Option<u16>) {
        let sound = self.sound_inputs();
        loop {
            let room = u32::try_from((end - self.cycle()).0).unwrap_or(u32::MAX);
            let is_plain = !self.memory.reset_latch && !self.devices.video.missed_line;
            self.ended_instruction = match (self.cpu.state(), watched) {
                (State::Fetch, None) if is_plain && room >= 2 => self.sprint(room, |_| false),
                (State::Fetch, Some(address)) if is_plain && room >= 2 => self.sprint(room, |pc| pc == address),
                (State::Idle, _) if is_plain => self.sleep(room),
                (State::DmaOut, _) if room >= BURST_CYCLES && self.devices.video.position() == BURST.start + 1 => {
                    self.burst()
                }
                _ => {
                    self.step();
                    self.ended_instruction
                }
            };
            if self.cycle() >= end
                || self.ended_instruction && watched == Some(self.registers().pc())
                || sound != self.sound_inputs()
            {
                return;
            }
        }
    }

    /// Lets `cycles` pass, and has the CPU sample the requests in the last of them.
    #[inline(always)]
    fn catch_up(&mut self, cycles: u32, flow: Flow) {
        self.devices.advance(cycles - 1, cycles - 1);
        self.cpu.sequence(flow, self.devices.video.requests(self.devices.video.raster));
        self.devices.advance(1, 1);
    }

    /// Idles up to the next request.
    fn sleep(&mut self, room: u32) -> bool {
        let quiet = self.devices.video.quiet_cycles(self.registers().ie);
        self.catch_up(room.min(quiet + 1), Flow::Idle);
        false
    }

    /// One line's eight DMA cycles.
    fn burst(&mut self) -> bool {
        let mut bus = Wiring { memory: &mut self.memory, devices: &mut self.devices };
        for _ in 0..BURST_CYCLES {
            let address = self.cpu.registers[Reg::R0];
            self.cpu.registers[Reg::R0] = address.wrapping_add(1);
            let byte = bus.read(address);
            bus.dma_out(address, byte);
            bus.devices.advance(1, 1);
        }
        self.cpu.sequence(Flow::Next, Default::default());
        false
    }

    /// Runs instructions up to the next request, and on through the picture's bursts.
    #[inline(never)]
    fn sprint(&mut self, room: u32, is_watched: impl Fn(u16) -> bool) -> bool {
        let video = &mut self.devices.video;
        // A fetch at position 0 cuts the line short, which is as if the fetch were at position 1.
        video.raster += video.stride(false) - 1;
        let position = video.position();
        let is_in_step = position % 2 == 1;
        let mut count = (video.quiet_cycles(self.cpu.registers.ie) / 2 + 1).min(room / 2);
        if !is_in_step {
            count = count.min((LINE - position) / 2);
        }

        // If the last of these instructions meets a burst, so will every third one after it.
        let last_cycle = video.raster + 2 * count - 1;
        let meets_burst = video.is_on && PICTURE.contains(&last_cycle) && last_cycle % LINE == BURST.start;
        let (mut line, mut end_line) = (0, 0);
        if meets_burst && self.devices.colour.is_none() {
            line = ((last_cycle - PICTURE.start) / LINE) as usize;
            end_line = (line + ((room - 2 * count) / LINE) as usize).min(video.lines.len());
        }

        let mut core = Core::load(&mut self.cpu.registers);
        let mut bus = SprintBus {
            map: self.memory.map_mut(),
            devices: &mut self.devices,
            goal: 2 * count,
            left: count,
            port: None,
        };
        let (opcode, flow) = loop {
            let opcode = core.fetch(&mut bus);
            let flow = core.execute(&mut bus, opcode);
            bus.left -= 1;
            if flow != Flow::Next && !(opcode == 0x62 && flow == Flow::Signal) || is_watched(core.pc()) {
                break (opcode, flow);
            }
            if bus.left == 0 {
                let address = core.r(Reg::R0);
                let bytes = bus.map.bytes[usize::from(address)..].first_chunk();
                let (true, Some(bytes)) = (line < end_line, bytes) else { break (opcode, flow) };
                bus.devices.video.lines[line % 128] = *bytes;
                core.set(Reg::R0, address.wrapping_add(8));
                line += 1;
                bus.goal += LINE;
                bus.left = 3;
            }
        };
        core.store();
        let (cycles, port) = (bus.goal - 2 * bus.left, bus.port);
        self.cpu.opcode = opcode;

        self.devices.advance(cycles - 1, cycles - 1);
        if flow == Flow::Long {
            self.cpu.state = State::Execute;
            return false;
        }
        let mut bus = Wiring { memory: &mut self.memory, devices: &mut self.devices };
        match port {
            Some((port, Some(byte))) => bus.output(port, byte),
            Some((port, None)) => drop(bus.input(port)),
            None => {}
        }
        self.catch_up(1, flow);
        true
    }
}

/// The bus during a sprint, while the devices' clock stands at the sprint's start.
struct SprintBus<'a> {
    map: Map<'a>,
    devices: &'a mut Devices,
    /// The cycles from the start to the end of this leg.
    goal: u32,
    /// The instructions left in this leg, the one under way included.
    left: u32,
    /// The use of a port that ended the sprint, with the byte if it was `OUT`.
    port: Option<(Port, Option<u8>)>,
}

impl Bus for SprintBus<'_> {
    #[inline(always)]
    fn read(&mut self, address: u16) -> u8 {
        self.map.bytes[usize::from(address)]
    }

    #[inline(always)]
    fn write(&mut self, address: u16, byte: u8) {
        if !self.map.write(address, byte)
            && let Some(board) = &mut self.devices.colour
        {
            board.write(address, byte);
        }
    }

    #[inline(always)]
    fn input(&mut self, port: Port) -> u8 {
        self.port = Some((port, None));
        OPEN_BUS
    }

    #[inline(always)]
    fn output(&mut self, port: Port, byte: u8) {
        match port {
            KEYPAD_PORT => self.devices.keypads.latch = Key::new(byte),
            _ => self.port = Some((port, Some(byte))),
        }
    }

    #[inline(always)]
    fn flag(&mut self, flag: Flag) -> bool {
        self.devices.flag(flag, self.goal - 2 * self.left + 1)
    }
}
