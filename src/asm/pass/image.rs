//! The 64K that a pass writes into.

const SIZE: usize = 0x1_0000;

pub(super) struct Image {
    memory: Vec<Option<u8>>,
    /// Where the next byte goes.
    pub here: usize,
}

impl Image {
    pub fn new(origin: u16) -> Self {
        Self { memory: vec![None; SIZE], here: origin.into() }
    }

    /// Moves on even if it fails, so that one fault does not shift every label after it.
    pub fn write(&mut self, bytes: &[u8]) -> Result<(), String> {
        let start = self.here;
        self.here += bytes.len();
        let cells = self.memory.get_mut(start..self.here).ok_or("this runs past FFFF, the end of memory")?;
        if let Some(offset) = cells.iter().position(Option::is_some) {
            return Err(format!("this overlaps what is already at {:04X}; check the ORG lines", start + offset));
        }
        cells.iter_mut().zip(bytes).for_each(|(cell, &byte)| *cell = Some(byte));
        Ok(())
    }

    /// The lowest address written, and all from there to the highest.
    pub fn contents(&self) -> (u16, &[Option<u8>]) {
        let start = self.memory.iter().position(Option::is_some).unwrap_or_default();
        let end = self.memory.iter().rposition(Option::is_some).map_or(start, |last| last + 1);
        (start as u16, &self.memory[start..end])
    }
}
