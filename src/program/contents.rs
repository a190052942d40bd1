//! Gathers the lines of a text file into one program.

use std::collections::BTreeMap;

use super::slip::{Place, Slip};

pub(super) const ADDRESS_SPACE: usize = 0x1_0000;

/// Bytes by address, and the lines that they came from.
#[derive(Debug, Default)]
pub(super) struct Contents {
    lines: BTreeMap<usize, (Place, Vec<u8>)>,
    /// Where the line that was added last ends.
    next: Option<usize>,
    pub(super) warnings: Vec<Slip>,
}

impl Contents {
    pub(super) fn next(&self) -> Option<usize> {
        self.next
    }

    pub(super) fn add(&mut self, place: Place, address: usize, bytes: Vec<u8>) -> Result<(), Slip> {
        if bytes.is_empty() {
            return Ok(());
        }
        let end = address.saturating_add(bytes.len());
        if end > ADDRESS_SPACE {
            return Err(place.slip("this line goes past FFFF, the last address that an 1802 has"));
        }
        if let Some((&start, (other, taken))) = self.lines.range(..end).next_back()
            && address < start + taken.len()
        {
            let hint = self.next.map(|next| format!("; the line before leads on to {next:04X}")).unwrap_or_default();
            return Err(place.slip(format_args!(
                "{address:04X}-{:04X} overlaps {start:04X}-{:04X} on line {}{hint}",
                end - 1,
                start + taken.len() - 1,
                other.line
            )));
        }
        self.lines.insert(address, (place, bytes));
        self.next = Some(end);
        Ok(())
    }

    /// A gap is often meant, but it is also what a lost line, a lost byte or a wrong address leaves.
    pub(super) fn warn_of_gaps(&mut self) {
        for ((start, (_, bytes)), (next, (place, _))) in self.lines.iter().zip(self.lines.iter().skip(1)) {
            let end = start + bytes.len();
            if end < *next {
                self.warnings
                    .push(place.slip(format_args!("no line fills {end:04X}-{:04X}, just below this one", next - 1)));
            }
        }
    }

    /// The first address, and the bytes from there on, where `None` is a gap.
    pub(super) fn flatten(&self) -> (u16, Vec<Option<u8>>) {
        let first = self.lines.keys().next().copied().unwrap_or(0);
        let mut cells = Vec::new();
        for (address, (_, bytes)) in &self.lines {
            cells.resize(address - first, None);
            cells.extend(bytes.iter().copied().map(Some));
        }
        (first as u16, cells)
    }
}
