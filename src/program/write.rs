//! Programs as text.

use ihex::Record;

use super::{Kind, Program};

const BYTES_PER_LINE: usize = 16;

impl Program {
    /// The program as Intel HEX, which keeps its addresses and its gaps.
    pub fn to_intel_hex(&self) -> String {
        let data = self.lines().map(|(offset, bytes)| Record::Data { offset, value: bytes.to_vec() });
        // Only a record of more than 255 bytes is refused.
        data.chain([Record::EndOfFile]).flat_map(|record| record.to_record_string()).map(|line| line + "\n").collect()
    }

    /// The program as a listing to read or key in: an address on each line, then words for CHIP-8 and else bytes.
    pub fn to_listing(&self) -> String {
        let cell_len = if self.kind() == Kind::Cdp1802 { 1 } else { 2 };
        let cell = |bytes: &[u8]| bytes.iter().map(|byte| format!("{byte:02X}")).collect::<String>();
        let line = |(address, bytes): (u16, &[u8])| {
            format!("{address:04X}: {}\n", bytes.chunks(cell_len).map(cell).collect::<Vec<_>>().join(" "))
        };
        self.lines().map(line).collect()
    }

    fn lines(&self) -> impl Iterator<Item = (u16, &[u8])> {
        self.segments()
            .flat_map(|(start, bytes)| (start..=u16::MAX).step_by(BYTES_PER_LINE).zip(bytes.chunks(BYTES_PER_LINE)))
    }
}
