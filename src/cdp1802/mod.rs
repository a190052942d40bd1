//! The RCA CDP1802 microprocessor.
//!
//! The chip reaches the world through a [`Bus`], which it borrows for each step. Time is counted in
//! machine cycles of eight clocks, and each cycle is spent in one [`State`]:
//!
//! | State | Work | Then |
//! |---|---|---|
//! | S0 | fetch an opcode at R(P) | S1 |
//! | S1 | execute it; opcodes C0 to CF take two | DMA, else interrupt, else S0 |
//! | S2 | move one byte at R0 | DMA, else interrupt, else S0 |
//! | S3 | save X and P in T, and go to the handler at R1 | DMA, else S0 |
//!
//! Requests are levels, sampled at the end of a cycle, so nothing can come between a fetch and its
//! execution. Left out: the clocks within a cycle, and the load and pause modes.
//!
//! ```
//! use cosmac_vip::cdp1802::{Cdp1802, FlatRam};
//!
//! let mut ram = FlatRam::new(&[0xF8, 0x2A]); // LDI 2A
//! let mut cpu = Cdp1802::default();
//! assert_eq!(cpu.step_instruction(&mut ram), 2);
//! assert_eq!(cpu.registers.d, 0x2A);
//! ```

mod activity;
mod bus;
mod execute;
mod opcodes;
mod registers;

pub use activity::{Activity, Transfer};
pub use bus::{Bus, Flag, FlatRam, Port, Requests};
pub(crate) use execute::{Core, Flow};
pub use opcodes::{Instruction, Opcode, Operand};
pub use registers::{Reg, Registers};

use activity::Recorder;

/// What the CPU does in one machine cycle.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum State {
    /// S0.
    #[default]
    Fetch,
    /// S1.
    Execute,
    /// The second S1 of a long branch or skip.
    ExecuteLong,
    /// S1, repeated by `IDL` until a DMA cycle or an interrupt.
    Idle,
    /// S2, from a device to memory.
    DmaIn,
    /// S2, from memory to a device.
    DmaOut,
    /// S3.
    Interrupt,
}

impl State {
    /// Whether the state code pins show S1.
    pub fn is_execute(self) -> bool {
        matches!(self, Self::Execute | Self::ExecuteLong | Self::Idle)
    }
}

/// The processor. The default is a chip with zeroed registers that has just been reset.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Cdp1802 {
    /// Everything that a program can see.
    pub registers: Registers,
    pub(crate) state: State,
    /// The I and N registers.
    pub(crate) opcode: u8,
    /// Holds the high byte of a long branch between its two execute cycles.
    pub(crate) b: u8,
}

impl Cdp1802 {
    /// A processor that is about to fetch with these registers.
    pub fn new(registers: Registers) -> Self {
        Self { registers, ..Self::default() }
    }

    /// The state of the coming machine cycle.
    pub fn state(&self) -> State {
        self.state
    }

    /// The opcode fetched last.
    pub fn opcode(&self) -> u8 {
        self.opcode
    }

    /// Reset, and the initialisation cycle after it. D, DF, T and R1 to RF survive.
    pub fn reset(&mut self) {
        let registers = &mut self.registers;
        (registers.q, registers.ie) = (false, true);
        (registers.x, registers.p) = (Reg::R0, Reg::R0);
        registers[Reg::R0] = 0;
        (self.state, self.opcode) = (State::Fetch, 0);
    }

    /// Runs one machine cycle, and says what went over the pins.
    #[inline]
    pub fn step(&mut self, bus: &mut impl Bus) -> Activity {
        let bus = &mut Recorder::new(bus, self.state);
        let mut core = Core::load(&mut self.registers);
        let flow = match self.state {
            State::Fetch => {
                self.opcode = core.fetch(bus);
                core.store();
                self.state = State::Execute;
                return bus.activity();
            }
            State::Execute => match core.execute(bus, self.opcode) {
                Flow::Long => {
                    self.b = core.start_long(bus, self.opcode);
                    Flow::Long
                }
                flow => flow,
            },
            State::ExecuteLong => core.finish_long(bus, self.opcode, self.b),
            State::Idle => Flow::Idle,
            State::DmaIn => core.dma_in(bus),
            State::DmaOut => core.dma_out(bus),
            State::Interrupt => core.interrupt(),
        };
        core.store();
        self.sequence(flow, bus.requests());
        bus.activity()
    }

    /// Runs up to the end of the next instruction, or its start of idling, and returns the machine
    /// cycles spent. A device that holds a DMA request for ever is given up on after 65,535 cycles.
    pub fn step_instruction(&mut self, bus: &mut impl Bus) -> u16 {
        (1..u16::MAX)
            .find(|_| self.step(bus).state().is_execute() && self.state != State::ExecuteLong)
            .unwrap_or(u16::MAX)
    }

    /// Chooses the next state at the end of any cycle but a fetch.
    #[inline]
    pub(crate) fn sequence(&mut self, flow: Flow, requests: Requests) {
        self.state = match flow {
            Flow::Long => State::ExecuteLong,
            _ if requests.dma_in => State::DmaIn,
            _ if requests.dma_out => State::DmaOut,
            _ if requests.interrupt && self.registers.ie => State::Interrupt,
            Flow::Idle => State::Idle,
            Flow::Next | Flow::Jump | Flow::Port | Flow::Signal => State::Fetch,
        };
    }
}
