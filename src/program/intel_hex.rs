//! Intel HEX, with any titles and comments that people put around the records.

use ihex::{ReaderError, Record};

use super::contents::Contents;
use super::listing::{Line, Token};
use super::slip::{Place, Slip};

/// The digits of a length, an address, a type and a checksum.
const SHORTEST_RECORD: usize = 10;

/// A colon before a listing's address has only four digits after it.
pub(super) fn recognises(lines: &[Line<'_>]) -> bool {
    lines
        .iter()
        .filter_map(|line| line.tokens.first())
        .any(|token| token.text.starts_with(':') && is_long_hex(token.text))
}

/// Long enough for a record, and near enough to hex to be one that was mistyped.
fn is_long_hex(text: &str) -> bool {
    let digits = text.bytes().filter(u8::is_ascii_hexdigit).count();
    digits >= SHORTEST_RECORD - 2 && digits * 4 >= text.len() * 3 - 3 && text.contains(|c: char| c.is_ascii_digit())
}

pub(super) fn read(lines: &[Line<'_>]) -> Result<Contents, Slip> {
    let (mut contents, mut base, mut last) = (Contents::default(), 0, None);
    for token in lines.iter().flat_map(records) {
        let record = parse(token)?;
        match &record {
            Record::Data { offset, value } => {
                contents.add(token.place.right(3), usize::from(*offset).saturating_add(base), value.clone())?;
            }
            Record::ExtendedSegmentAddress(segment) => base = usize::from(*segment) << 4,
            Record::ExtendedLinearAddress(high) => base = usize::from(*high) << 16,
            // A VIP always starts at 0000.
            Record::StartSegmentAddress { .. } | Record::StartLinearAddress(_) | Record::EndOfFile => {}
        }
        if !is_end(&record) && last.is_some_and(|(_, had_ended)| had_ended) {
            contents.warnings.push(token.place.slip("the file goes on after its end record; this part is loaded too"));
        }
        last = Some((token.place, is_end(&record)));
    }
    if let Some((place, false)) = last {
        contents.warnings.push(place.slip("no end record (:00000001FF) follows, so the file may be cut short"));
    }
    let disabled = lines.iter().filter(|line| line.tokens.is_empty() && is_record_after_semicolon(line.text));
    let warning = |line: &Line<'_>| line.start().slip("this record starts with ; and not :, so it is a comment");
    contents.warnings.extend(disabled.map(warning));
    Ok(contents)
}

/// The two share a key.
fn is_record_after_semicolon(text: &str) -> bool {
    text.trim().strip_prefix(';').is_some_and(|rest| Record::from_record_string(&format!(":{rest}")).is_ok())
}

/// CP/M's tools end a file with an empty data record.
fn is_end(record: &Record) -> bool {
    matches!(record, Record::EndOfFile) || matches!(record, Record::Data { value, .. } if value.is_empty())
}

/// What is meant as a record: whatever starts with a colon and a digit, or lacks only the colon.
fn records<'a>(line: &'a Line<'_>) -> impl Iterator<Item = &'a Token<'a>> {
    let starts_record =
        |text: &str| text.strip_prefix(':').is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()));
    let is_record = move |token: &&Token<'_>| {
        starts_record(token.text) || is_long_hex(token.text) && !token.text.contains(['-', '/', '.'])
    };
    line.tokens.iter().take_while(is_record)
}

fn parse(token: &Token<'_>) -> Result<Record, Slip> {
    let Token { text, place, .. } = *token;
    let digits = text.strip_prefix(':').ok_or_else(|| place.slip("this record does not start with a colon"))?;
    if let Some(slip) = place.right(1).stray_character(digits) {
        return Err(slip);
    }
    check_length(digits, place)?;
    Record::from_record_string(text).map_err(|error| match error {
        ReaderError::ChecksumMismatch(computed, stated) => place.right(text.len() - 2).slip(format_args!(
            "the checksum is {stated:02X}, but the record's bytes give {computed:02X}; one of its digits is wrong"
        )),
        error => place.right(7).slip(error),
    })
}

/// Done before the checksum, which a lost digit also breaks, but which would point at the wrong thing.
fn check_length(digits: &str, place: Place) -> Result<(), Slip> {
    let count = digits.get(..2).and_then(|count| usize::from_str_radix(count, 16).ok()).unwrap_or(0);
    let (found, expected) = (digits.len(), SHORTEST_RECORD + 2 * count);
    if found == expected {
        return Ok(());
    }
    Err(place
        .right(1 + found.min(expected))
        .slip(format_args!("this record has {found} digits, but its length of {count} bytes calls for {expected}")))
}
