//! Drives the crate `rust8`.

use rust8::Chip8;
use rust8::data_register::DataRegister;
use rust8::graphic::Pixel;
use rust8::keyboard::Key;
use vip_adapters::{Emulator, Registers, serve};

struct Rust8 {
    chip: Chip8,
    /// A key's release ends Fx0A by itself, so that step has no instruction left to run.
    has_just_woken: bool,
}

impl Emulator for Rust8 {
    fn load(program: &[u8]) -> Result<Self, String> {
        let mut chip = Chip8::new();
        chip.load_program(program).map_err(|error| error.to_string())?;
        Ok(Self { chip, has_just_woken: false })
    }

    fn set_key(&mut self, key: u8, is_down: bool) {
        let key = Key::try_from(key).expect("there are sixteen keys");
        self.has_just_woken |= !is_down && self.chip.is_blocked();
        if is_down { self.chip.key_down(key) } else { self.chip.key_up(key) }
    }

    fn step(&mut self) -> Result<(), String> {
        if std::mem::take(&mut self.has_just_woken) {
            return Ok(());
        }
        self.chip.cycle().map_err(|error| format!("{error:?}"))
    }

    fn tick(&mut self) {
        self.chip.update_timers();
    }

    fn registers(&self) -> Registers {
        let chip = &self.chip;
        Registers {
            // It steps past Fx0A before it waits.
            pc: chip.program_counter - if chip.is_blocked() { 2 } else { 0 },
            v: std::array::from_fn(|x| chip.data_registers[DataRegister::try_from(x as u8).expect("x is below 16")]),
            i: chip.address_register,
            dt: chip.delay_timer,
            st: chip.sound_timer,
            sp: chip.stack.len(),
        }
    }

    fn pixels(&self) -> Vec<bool> {
        self.chip.screen.framebuffer().as_flattened().iter().map(|&pixel| pixel == Pixel::On).collect()
    }

    fn memory(&self) -> Option<&[u8]> {
        Some(&self.chip.memory.raw_data)
    }
}

fn main() -> std::io::Result<()> {
    serve::<Rust8>()
}
