//! Version 1 of the stored form. These structs *are* the format: never change them.

use serde::{Deserialize, Serialize};

use crate::cdp1802::State;
use crate::machine::{self, Board, Colour, PowerOn, frame};
use crate::program::Kind;
use crate::session::Session;

/// Things that are stored as their place in a list.
pub(super) const KINDS: [Kind; 4] = [Kind::Chip8, Kind::Chip8x, Kind::Cdp1802, Kind::Image];
pub(super) const STATES: [State; 7] =
    [State::Fetch, State::Execute, State::ExecuteLong, State::Idle, State::DmaIn, State::DmaOut, State::Interrupt];

#[derive(Serialize, Deserialize)]
pub(super) struct Snapshot {
    pub(super) kind: u8,
    pub(super) address: u16,
    pub(super) len: u32,
    pub(super) program_sha256: [u8; 32],
    pub(super) interpreter_sha256: [u8; 32],
    pub(super) firmware: Vec<u8>,
    pub(super) start: u64,
    pub(super) machine: Machine,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Machine {
    pub(super) cycle: u64,
    pub(super) is_running: bool,
    pub(super) ended_instruction: bool,
    pub(super) power_on_seed: Option<u64>,
    pub(super) cpu: Cpu,
    pub(super) reset_latch: bool,
    pub(super) key_latch: u8,
    pub(super) output_latch: u8,
    pub(super) keys: [u16; 2],
    pub(super) has_sound_board: bool,
    pub(super) has_second_keypad: bool,
    pub(super) video: Video,
    pub(super) ram: Vec<u8>,
    pub(super) rom: Vec<u8>,
    pub(super) colour_board: Option<ColourBoard>,
    pub(super) cassette: Option<Cassette>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Cpu {
    pub(super) r: [u16; 16],
    pub(super) d: u8,
    pub(super) df: bool,
    pub(super) p: u8,
    pub(super) x: u8,
    pub(super) t: u8,
    pub(super) ie: bool,
    pub(super) q: bool,
    pub(super) state: u8,
    pub(super) opcode: u8,
    pub(super) b: u8,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Video {
    pub(super) raster: u16,
    pub(super) is_on: bool,
    pub(super) missed_line: bool,
    pub(super) drawing: Vec<u8>,
    pub(super) shown: Vec<u8>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct ColourBoard {
    pub(super) cells: Vec<u8>,
    pub(super) address_mask: Option<u8>,
    pub(super) background_step: u8,
    pub(super) drawing: Vec<u8>,
    pub(super) shown: Vec<u8>,
    pub(super) shown_background: u8,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Cassette {
    pub(super) played: u64,
    pub(super) playing_since: Option<u64>,
    pub(super) edges: Vec<u32>,
}

fn place<T: PartialEq>(list: &[T], item: T) -> u8 {
    list.iter().take_while(|&other| *other != item).count() as u8
}

fn colour_bits(colours: &[Colour]) -> Vec<u8> {
    colours.iter().map(|colour| colour.bits()).collect()
}

impl Snapshot {
    pub(super) fn of(session: &Session) -> Self {
        let origin = session.origin();
        Self {
            kind: place(&KINDS, origin.kind),
            address: origin.address,
            len: origin.len as u32,
            program_sha256: origin.program.0,
            interpreter_sha256: origin.interpreter.0,
            firmware: origin.firmware.clone().into_bytes(),
            start: origin.start.0,
            machine: Machine::of(session.machine()),
        }
    }
}

impl Machine {
    pub(super) fn of(machine: &machine::Machine) -> Self {
        let (cpu, registers, devices) = (machine.cpu(), machine.registers(), &machine.devices);
        let colour_board = |(board, shown): (&machine::vp590::Vp590, &frame::Colours)| ColourBoard {
            cells: colour_bits(&board.cells),
            address_mask: board.address_mask,
            background_step: board.background,
            drawing: colour_bits(board.painted.as_flattened()),
            shown: colour_bits(shown.lit.as_flattened()),
            shown_background: shown.background.bits(),
        };
        Self {
            cycle: machine.cycle().0,
            is_running: machine.is_running(),
            ended_instruction: machine.ended_instruction(),
            power_on_seed: match devices.config.power_on {
                PowerOn::Zero => None,
                PowerOn::Random(seed) => Some(seed),
            },
            cpu: Cpu {
                r: registers.r,
                d: registers.d,
                df: registers.df,
                p: registers.p.number(),
                x: registers.x.number(),
                t: registers.t,
                ie: registers.ie,
                q: registers.q,
                state: place(&STATES, cpu.state()),
                opcode: cpu.opcode(),
                b: cpu.b,
            },
            reset_latch: machine.is_reset_latched(),
            key_latch: devices.keypads.latch.value(),
            output_latch: devices.output_latch,
            keys: devices.keypads.down.map(|keys| keys.0),
            has_sound_board: devices.config.boards.has(Board::Sound),
            has_second_keypad: devices.config.boards.has(Board::Keypad),
            video: Video {
                raster: devices.video.raster as u16,
                is_on: devices.video.is_on,
                missed_line: devices.video.missed_line,
                drawing: devices.video.lines.as_flattened().to_vec(),
                shown: devices.frame.lines.as_flattened().to_vec(),
            },
            ram: machine.ram().to_vec(),
            rom: machine.rom().to_vec(),
            colour_board: devices.colour.as_deref().zip(devices.frame.colours.as_deref()).map(colour_board),
            cassette: devices.cassette.as_ref().map(|tape| Cassette {
                played: tape.played.0,
                playing_since: tape.playing_since.map(|since| since.0),
                edges: tape.recording.edges().map(|at| at.0 as u32).collect(),
            }),
        }
    }
}
