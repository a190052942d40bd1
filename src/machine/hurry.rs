//! The fast way to where [`Machine::step`] would get.
//!
//! The CDP1861 says how long it will leave the CPU alone, and the CPU sprints or sleeps that far with
//! no look at the devices on the way. Whatever does not fit that pattern is left to `step`.

use super::cdp1861::{BURST, LINE, PICTURE};
use super::devices::Wiring;
use super::sprint::{Course, PortUse, Sprint, Watch};
use super::{Cycles, Machine, rerun};
use crate::cdp1802::{Bus, Flow, Reg, Requests, State};

const BURST_CYCLES: u32 = BURST.end - BURST.start;
const LONGEST_INSTRUCTION: u32 = 3;

impl Machine {
    /// Runs until `end`, a change in the sound, or an instruction that may be watched.
    pub(super) fn hurry(&mut self, end: Cycles, watch: Watch<'_>) {
        let sound = self.sound_inputs();
        loop {
            let room = u32::try_from((end - self.cycle()).0).unwrap_or(u32::MAX);
            let video = &self.devices.video;
            let is_plain = !self.memory.reset_latch && !video.missed_line;
            let starts_picture = video.raster == rerun::FIRST_BYTE && room >= rerun::LENGTH;
            let starts_burst = video.position() == BURST.start + 1;
            match self.cpu.state() {
                State::Fetch if is_plain && room >= LONGEST_INSTRUCTION => self.sprint(room, watch),
                State::Idle if is_plain => self.sleep(room),
                State::DmaOut if is_plain && starts_picture && self.rerun_picture(watch) => {}
                State::DmaOut if room >= BURST_CYCLES && starts_burst => self.burst(),
                _ => _ = self.step(),
            }
            let has_arrived = self.ended_instruction && watch.is_at(self.registers().pc());
            if has_arrived || self.cycle() >= end || sound != self.sound_inputs() {
                return;
            }
        }
    }

    /// Idles up to the next request.
    fn sleep(&mut self, room: u32) {
        let cycles = self.devices.video.quiet_cycles(self.registers().ie).min(room - 1);
        self.devices.advance(cycles, cycles);
        self.end_cycle(Flow::Idle);
        self.ended_instruction = false;
    }

    /// One line's eight DMA cycles.
    fn burst(&mut self) {
        let mut bus = Wiring { memory: &mut self.memory, devices: &mut self.devices };
        for _ in 0..BURST_CYCLES {
            let address = self.cpu.registers[Reg::R0];
            self.cpu.registers[Reg::R0] = address.wrapping_add(1);
            let byte = bus.read(address);
            bus.dma_out(address, byte);
            bus.devices.advance(1, 1);
        }
        self.cpu.sequence(Flow::Next, Requests::default());
        self.ended_instruction = false;
    }

    /// Runs instructions up to the next request, and on through the picture's bursts.
    fn sprint(&mut self, room: u32, watch: Watch<'_>) {
        // A fetch at position 0 cuts the line short, which is as if the fetch were at position 1.
        self.devices.video.raster += self.devices.video.stride(false) - 1;
        // The last instruction may turn out to be a long one.
        let course = self.course(room - 1);
        let finish = Sprint::run(&mut self.cpu.registers, &mut self.memory, &mut self.devices, course, watch);
        (self.cpu.opcode, self.cpu.b) = (finish.opcode, finish.b.unwrap_or(self.cpu.b));

        self.devices.advance(finish.cycles - 1, finish.cycles - 1);
        let mut bus = Wiring { memory: &mut self.memory, devices: &mut self.devices };
        match finish.port {
            Some(PortUse::Output(port, byte)) => bus.output(port, byte),
            Some(PortUse::Input(port)) => _ = bus.input(port),
            None => {}
        }
        self.end_cycle(if finish.opcode == 0 { Flow::Idle } else { Flow::Next });
        self.ended_instruction = true;
    }

    /// How far two-cycle instructions can go in `room` cycles.
    fn course(&self, room: u32) -> Course {
        let video = &self.devices.video;
        let position = video.position();
        let mut instructions = (video.quiet_cycles(self.registers().ie) / 2 + 1).min(room / 2);
        let is_in_step = position % 2 == 1;
        if !is_in_step {
            instructions = instructions.min((LINE - position) / 2);
        }

        // If the last of these instructions meets a burst, so will every third one after it.
        let last_cycle = video.raster + 2 * instructions - 1;
        let meets_burst = video.is_on && PICTURE.contains(&last_cycle) && last_cycle % LINE == BURST.start;
        let mut lines = 0..0;
        // The first burst of all is where a rerun may take over.
        if meets_burst && last_cycle > rerun::FIRST_BYTE && self.devices.colour.is_none() {
            lines.start = ((last_cycle - PICTURE.start) / LINE) as usize;
            lines.end = (lines.start + ((room - 2 * instructions) / LINE) as usize).min(video.lines.len());
        }
        Course { instructions, lines }
    }

    /// Has the CPU sample the requests, and lets the cycle pass.
    #[inline(always)]
    fn end_cycle(&mut self, flow: Flow) {
        self.cpu.sequence(flow, self.devices.video.requests(self.devices.video.raster));
        self.devices.advance(1, 1);
    }
}
