//! Drives the crate `chip8_core`, which keeps its own time and does not show its memory.

use chip8_core::{Chip8, KeyState};
use vip_adapters::{Emulator, Registers, serve};

struct Core(Chip8);

impl Emulator for Core {
    fn load(program: &[u8]) -> Result<Self, String> {
        let mut chip = Chip8::new(1);
        chip.load(program);
        Ok(Self(chip))
    }

    fn set_key(&mut self, key: u8, is_down: bool) {
        self.0.handle_key_event(key.into(), if is_down { KeyState::Pressed } else { KeyState::Released });
    }

    fn step(&mut self) -> Result<(), String> {
        self.0.step();
        Ok(())
    }

    fn tick(&mut self) {}

    fn registers(&self) -> Registers {
        let chip8_core::Registers { pc, v, i, dt, st, sp } = self.0.registers();
        Registers { pc: pc.into(), v, i: i.into(), dt, st, sp: sp.into() }
    }

    fn pixels(&self) -> Vec<bool> {
        self.0.frame().buffer.chunks(4).map(|rgba| rgba[0] != 0).collect()
    }

    fn memory(&self) -> Option<&[u8]> {
        None
    }
}

fn main() -> std::io::Result<()> {
    serve::<Core>()
}
