//! Cuts a stream of bytes into lines, whatever its encoding and line ends.

use std::ops::ControlFlow;

use crate::text::Encoding;

/// The rest of a longer line is dropped, which bounds the memory.
const LONGEST_LINE: usize = 1 << 16;
const ESCAPE: u8 = 0x1B;

#[derive(Default)]
pub(super) struct Lines {
    encoding: Option<Encoding>,
    /// Too few to tell the encoding by, or half of a UTF-16 unit.
    undecoded: Vec<u8>,
    /// The start of a line whose end has not come.
    unfinished: Vec<u8>,
    is_after_return: bool,
}

impl Lines {
    /// Calls `visit` with each line that these bytes complete.
    pub fn feed(&mut self, bytes: &[u8], visit: &mut impl FnMut(&[u8]) -> ControlFlow<()>) -> ControlFlow<()> {
        if self.encoding == Some(Encoding::Bytes) {
            return self.split(bytes, visit);
        }
        self.undecoded.extend_from_slice(bytes);
        if self.encoding.is_none() && self.undecoded.len() < 4 {
            return ControlFlow::Continue(());
        }
        let text = self.decode();
        self.split(&text, visit)
    }

    /// Ends the stream, and gives what follows its last line end.
    pub fn finish(mut self, visit: &mut impl FnMut(&[u8]) -> ControlFlow<()>) -> ControlFlow<(), Vec<u8>> {
        let text = self.decode();
        self.split(&text, visit)?;
        // DOS ends a text file with Ctrl-Z.
        self.unfinished.retain(|&byte| byte != 0x1A);
        ControlFlow::Continue(without_colours(&self.unfinished))
    }

    fn decode(&mut self) -> Vec<u8> {
        let encoding = *self.encoding.get_or_insert_with(|| {
            let (encoding, mark) = Encoding::sniff(&self.undecoded);
            self.undecoded.drain(..mark);
            encoding
        });
        let unit = match encoding {
            Encoding::Bytes => return std::mem::take(&mut self.undecoded),
            Encoding::Utf16Le => u16::from_le_bytes,
            Encoding::Utf16Be => u16::from_be_bytes,
        };
        // Only ASCII means anything in a log.
        let (pairs, rest) = self.undecoded.as_chunks();
        let text = pairs.iter().map(|&pair| u8::try_from(unit(pair)).unwrap_or(b'?')).collect();
        self.undecoded = rest.to_vec();
        text
    }

    fn split(&mut self, text: &[u8], visit: &mut impl FnMut(&[u8]) -> ControlFlow<()>) -> ControlFlow<()> {
        let mut start = 0;
        for end in memchr::memchr2_iter(b'\n', b'\r', text) {
            let piece = &text[start..end];
            let completes_crlf = self.is_after_return && piece.is_empty() && text[end] == b'\n';
            (start, self.is_after_return) = (end + 1, text[end] == b'\r');
            if completes_crlf {
                continue;
            }
            if self.unfinished.is_empty() && piece.len() <= LONGEST_LINE && memchr::memchr(ESCAPE, piece).is_none() {
                visit(piece)?;
            } else {
                self.keep(piece);
                visit(&without_colours(&std::mem::take(&mut self.unfinished)))?;
            }
        }
        self.is_after_return &= start == text.len();
        self.keep(&text[start..]);
        ControlFlow::Continue(())
    }

    fn keep(&mut self, piece: &[u8]) {
        self.unfinished.extend_from_slice(&piece[..piece.len().min(LONGEST_LINE - self.unfinished.len())]);
    }
}

/// A logger that takes its output for a terminal colours it, with sequences that end at a letter.
fn without_colours(line: &[u8]) -> Vec<u8> {
    let mut is_in_sequence = false;
    let is_text = |byte: &u8| {
        let is_text = !is_in_sequence && *byte != ESCAPE;
        is_in_sequence = !is_text && !byte.is_ascii_alphabetic();
        is_text
    };
    line.iter().copied().filter(is_text).collect()
}
