//! Text as people save it. Every text format that the crate reads comes through here.

/// How a text file's characters are stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Encoding {
    /// UTF-8, or a legacy code page.
    Bytes,
    Utf16Le,
    Utf16Be,
}

impl Encoding {
    /// Tells the encoding from a file's first bytes, and gives the length of its byte-order mark.
    pub(crate) fn sniff(start: &[u8]) -> (Self, usize) {
        let is_ascii_text = |byte: u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
        match *start {
            [0xEF, 0xBB, 0xBF, ..] => (Self::Bytes, 3),
            [0xFF, 0xFE, ..] => (Self::Utf16Le, 2),
            [0xFE, 0xFF, ..] => (Self::Utf16Be, 2),
            [a, 0, b, 0, ..] if is_ascii_text(a) && is_ascii_text(b) => (Self::Utf16Le, 0),
            [0, a, 0, b, ..] if is_ascii_text(a) && is_ascii_text(b) => (Self::Utf16Be, 0),
            _ => (Self::Bytes, 0),
        }
    }
}

/// Decodes UTF-8 or UTF-16, with or without a byte-order mark, and ends every line with `\n`.
///
/// Anything else is read as Latin-1. Our formats are ASCII outside their comments, so the code
/// page cannot change what a file means.
pub fn decode(bytes: &[u8]) -> String {
    let (encoding, mark) = Encoding::sniff(bytes);
    let bytes = &bytes[mark..];
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        let (pairs, rest) = bytes.as_chunks();
        let units = pairs.iter().map(|&pair| unit(pair)).chain(rest.iter().map(|_| 0xFFFD));
        String::from_utf16_lossy(&units.collect::<Vec<u16>>())
    };
    let text = match encoding {
        Encoding::Utf16Le => utf16(u16::from_le_bytes),
        Encoding::Utf16Be => utf16(u16::from_be_bytes),
        Encoding::Bytes => match str::from_utf8(bytes) {
            Ok(text) => text.to_owned(),
            Err(_) => bytes.iter().map(|&byte| char::from(byte)).collect(),
        },
    };
    // DOS ends a text file with Ctrl-Z.
    text.trim_end_matches('\x1A').replace("\r\n", "\n").replace('\r', "\n")
}

/// Reads a hex number, with or without `0x` or `$`, if it fits the type.
pub fn parse_hex<T: TryFrom<u64>>(text: &str) -> Option<T> {
    let digits = ["0x", "0X", "$"].iter().find_map(|prefix| text.strip_prefix(prefix)).unwrap_or(text);
    let is_plain = digits.bytes().all(|digit| digit.is_ascii_hexdigit());
    u64::from_str_radix(digits, 16).ok().filter(|_| is_plain)?.try_into().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_gives_the_same_text() {
        let text = "A2 1E ; é\r\nD0\r";
        let le: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let be: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
        let files = [
            text.as_bytes().to_vec(),
            [b"\xEF\xBB\xBF", text.as_bytes()].concat(),
            b"A2 1E ; \xE9\nD0\n\x1A".to_vec(),
            [b"\xFF\xFE", &le[..]].concat(),
            [b"\xFE\xFF", &be[..]].concat(),
            le,
            be,
        ];
        for file in files {
            assert_eq!(decode(&file), "A2 1E ; é\nD0\n");
        }
    }

    #[test]
    fn hex_takes_a_prefix_but_no_sign() {
        assert_eq!(["1f", "0x1F", "$1F"].map(parse_hex::<u8>), [Some(31); 3]);
        assert_eq!(["", "0x", "+1", "100", "g"].map(parse_hex::<u8>), [None; 5]);
    }
}
