//! From the stored form to a live machine, trusting nothing.

use super::SnapshotError::{self, Impossible};
use super::v1;
use crate::Digest;
use crate::cdp1802::{Cdp1802, Reg, Registers, State};
use crate::machine::cassette::Cassette;
use crate::machine::cdp1861::{Cdp1861, FRAME};
use crate::machine::frame::Colours;
use crate::machine::keypad::Keypads;
use crate::machine::vp590::{COARSE, FINE, Vp590};
use crate::machine::{Board, Colour, Config, Cycles, Key, Keys, Machine, PowerOn, RamSize, Recording, Rom};
use crate::session::{Origin, Script, Session};

/// Over half a million years, and far from overflow.
const LAST_CYCLE: u64 = 1 << 62;

fn require(is_possible: bool, otherwise: &'static str) -> Result<(), SnapshotError> {
    if is_possible { Ok(()) } else { Err(Impossible(otherwise)) }
}

/// One value for each byte of a picture.
fn picture<T: Copy>(values: &[T]) -> Result<[[T; 8]; 128], SnapshotError> {
    match values.as_chunks() {
        (lines, []) => lines.try_into().ok(),
        _ => None,
    }
    .ok_or(Impossible("a picture does not have 1024 bytes"))
}

fn colours(bits: &[u8]) -> Result<Vec<Colour>, SnapshotError> {
    require(bits.iter().all(|&bits| bits < 8), "a colour has more than three bits")?;
    Ok(bits.iter().map(|&bits| Colour::new(bits)).collect())
}

impl v1::Snapshot {
    pub(super) fn restore(self) -> Result<Session, SnapshotError> {
        let machine = self.machine.restore()?;
        let is_name = self.firmware.len() < 256 && self.firmware.iter().all(u8::is_ascii_graphic);
        require(is_name, "the firmware's name is not a name")?;
        let program_end = u64::from(self.address) + u64::from(self.len);
        require(program_end <= machine.ram().len() as u64, "the program lies outside the RAM")?;
        let origin = Origin {
            kind: *v1::KINDS.get(usize::from(self.kind)).ok_or(Impossible("the kind of program is unknown"))?,
            address: self.address,
            len: self.len as usize,
            program: Digest(self.program_sha256),
            interpreter: Digest(self.interpreter_sha256),
            firmware: self.firmware.into_iter().map(char::from).collect(),
            start: Cycles(self.start),
        };
        Ok(Session { machine, script: Script::default(), origin })
    }
}

impl v1::Machine {
    pub(super) fn restore(self) -> Result<Machine, SnapshotError> {
        let ram = RamSize::holding(self.ram.len()).filter(|size| size.bytes() == self.ram.len());
        let ram = ram.ok_or(Impossible("that much RAM cannot be fitted"))?;
        let rom = Rom::new(&self.rom).map_err(|_| Impossible("the ROM is empty or over 32K"))?;
        let boards = [
            self.colour_board.is_some().then_some(Board::Colour),
            self.has_sound_board.then_some(Board::Sound),
            self.has_second_keypad.then_some(Board::Keypad),
        ];
        let config = Config::default().with_ram(ram).with_boards(boards.into_iter().flatten());
        require(self.cycle <= LAST_CYCLE, "the clock is out of range")?;
        require(self.key_latch < 16, "the keypad latch has more than four bits")?;

        let mut machine = Machine::new(config, &rom);
        machine.cpu = self.cpu.restore()?;
        (machine.is_running, machine.ended_instruction) = (self.is_running, self.ended_instruction);
        machine.memory.fill_ram(|ram| ram.copy_from_slice(&self.ram));
        machine.memory.reset_latch = self.reset_latch;

        let devices = &mut machine.devices;
        devices.config.power_on = self.power_on_seed.map_or(PowerOn::Zero, PowerOn::Random);
        devices.now = Cycles(self.cycle);
        devices.keypads = Keypads { latch: Key::new(self.key_latch), down: self.keys.map(Keys) };
        devices.output_latch = self.output_latch;
        devices.video = self.video.restore(machine.cpu.state())?;
        devices.frame.lines = picture(&self.video.shown)?;
        if let Some(board) = self.colour_board {
            let (board, shown) = board.restore()?;
            (devices.colour, devices.frame.colours) = (Some(Box::new(board)), Some(Box::new(shown)));
        }
        devices.cassette = self.cassette.map(|tape| tape.restore(self.cycle)).transpose()?;
        Ok(machine)
    }
}

impl v1::Cpu {
    fn restore(self) -> Result<Cdp1802, SnapshotError> {
        let Self { r, d, df, p, x, t, ie, q, state, opcode, b } = self;
        require(p < 16 && x < 16, "P or X has more than four bits")?;
        let state = *v1::STATES.get(usize::from(state)).ok_or(Impossible("the CPU's state is unknown"))?;
        let fits_opcode = match state {
            State::ExecuteLong => opcode >> 4 == 0xC,
            State::Idle => opcode == 0,
            _ => true,
        };
        require(fits_opcode, "the CPU's state does not go with its opcode")?;
        let registers = Registers { r, d, df, p: Reg::new(p), x: Reg::new(x), t, ie, q };
        Ok(Cdp1802 { registers, state, opcode, b })
    }
}

impl v1::Video {
    fn restore(&self, cpu: State) -> Result<Cdp1861, SnapshotError> {
        let Self { raster, is_on, missed_line, .. } = *self;
        require(u32::from(raster) < FRAME, "the beam is outside the frame")?;
        require(is_on || !missed_line, "the display is off, and yet was switched on in this line")?;
        let video = Cdp1861 { raster: raster.into(), is_on, missed_line, lines: picture(&self.drawing)? };
        let was_requested = match cpu {
            State::DmaIn => false,
            State::DmaOut => is_on && video.dma_target().is_some(),
            State::Interrupt => is_on,
            _ => true,
        };
        require(was_requested, "the CPU is answering a request that nothing made")?;
        Ok(video)
    }
}

impl v1::ColourBoard {
    fn restore(self) -> Result<(Vp590, Colours), SnapshotError> {
        require(matches!(self.address_mask, None | Some(COARSE | FINE)), "the colour mode is unknown")?;
        require(self.background_step < 4 && self.shown_background < 8, "the background colour is unknown")?;
        let board = Vp590 {
            cells: colours(&self.cells)?.try_into().map_err(|_| Impossible("the colour board needs 256 cells"))?,
            address_mask: self.address_mask,
            background: self.background_step,
            painted: picture(&colours(&self.drawing)?)?,
        };
        Ok((board, Colours { lit: picture(&colours(&self.shown)?)?, background: Colour::new(self.shown_background) }))
    }
}

impl v1::Cassette {
    fn restore(self, now: u64) -> Result<Cassette, SnapshotError> {
        require(self.played <= now && self.playing_since.unwrap_or(0) <= now, "the tape is ahead of the clock")?;
        let recording = Recording::new(self.edges.into_iter().map(|at| Cycles(at.into())));
        Ok(Cassette {
            recording: recording.ok_or(Impossible("the tape runs backwards"))?,
            played: Cycles(self.played),
            playing_since: self.playing_since.map(Cycles),
        })
    }
}
