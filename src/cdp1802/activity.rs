//! What a logic analyser would see of one machine cycle.

use super::{Bus, Flag, Port, Requests, State};

/// One byte to or from memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Transfer {
    /// The address as the CPU put it out, before any mirroring.
    pub address: u16,
    /// The byte on the data bus.
    pub byte: u8,
}

/// The record of one machine cycle. A cycle reads or writes at most one byte.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Activity {
    state: State,
    read: Option<Transfer>,
    write: Option<Transfer>,
    port: Option<Port>,
}

impl Activity {
    /// The state that the cycle was spent in.
    pub fn state(&self) -> State {
        self.state
    }

    /// The byte read from memory: an opcode, an operand, data or a DMA byte.
    pub fn read(&self) -> Option<Transfer> {
        self.read
    }

    /// The byte written to memory.
    pub fn write(&self) -> Option<Transfer> {
        self.write
    }

    /// The port selected. `OUT` comes with a read, and `INP` with a write.
    pub fn port(&self) -> Option<Port> {
        self.port
    }
}

/// Passes everything on to a bus, and takes notes.
pub(super) struct Recorder<'a, B> {
    bus: &'a mut B,
    activity: Activity,
}

impl<'a, B> Recorder<'a, B> {
    pub(super) fn new(bus: &'a mut B, state: State) -> Self {
        Self { bus, activity: Activity { state, read: None, write: None, port: None } }
    }

    pub(super) fn activity(&self) -> Activity {
        self.activity
    }
}

impl<B: Bus> Bus for Recorder<'_, B> {
    fn read(&mut self, address: u16) -> u8 {
        let byte = self.bus.read(address);
        self.activity.read = Some(Transfer { address, byte });
        byte
    }

    fn write(&mut self, address: u16, byte: u8) {
        self.activity.write = Some(Transfer { address, byte });
        self.bus.write(address, byte);
    }

    fn input(&mut self, port: Port) -> u8 {
        self.activity.port = Some(port);
        self.bus.input(port)
    }

    fn output(&mut self, port: Port, byte: u8) {
        self.activity.port = Some(port);
        self.bus.output(port, byte);
    }

    fn flag(&mut self, flag: Flag) -> bool {
        self.bus.flag(flag)
    }

    fn requests(&self) -> Requests {
        self.bus.requests()
    }

    fn dma_in(&mut self) -> u8 {
        self.bus.dma_in()
    }

    fn dma_out(&mut self, address: u16, byte: u8) {
        self.bus.dma_out(address, byte);
    }
}
