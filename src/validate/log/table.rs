//! Lines whose values are named by a header: TSV, CSV, and columns set apart by spaces.

use super::cells::{Cells, Number, field_named};
use crate::validate::row::{Field, Fields};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Table {
    separator: u8,
    columns: Vec<Option<Field>>,
    pub fields: Fields,
}

impl Table {
    /// The table that this line would be the header of.
    pub fn headed_by(line: &[u8]) -> Option<Self> {
        let with = |separator: u8| {
            let name = |cell: &[u8]| field_named(cell).filter(|_| !cell.contains(&b'=') && !cell.contains(&b':'));
            let mut columns: Vec<Option<Field>> = split(line, separator).map(name).collect();
            let blank_at_end =
                split(line, separator).fold(0, |blank, cell| if cell.is_empty() { blank + 1 } else { 0 });
            columns.truncate(columns.len() - blank_at_end);
            let fields = columns.iter().flatten().fold(Fields::NONE, |fields, &field| fields | field);
            Self { separator, columns, fields }
        };
        // Of equals the last is taken, and a space is the least telling.
        let best = b" |;,\t".map(with).into_iter().max_by_key(|table| table.fields.len())?;
        (best.fields != Fields::NONE).then_some(best)
    }

    /// The values on a line, and whether it has more cells than can be matched with the header.
    /// `None` if it is no row of this table.
    #[inline]
    pub fn read(&self, line: &[u8]) -> Option<(Cells, bool)> {
        self.read_plain(line).map(|cells| (cells, false)).or_else(|| self.read_any(line))
    }

    /// The quick way, for a line that has a bare number in every column.
    #[inline]
    fn read_plain(&self, line: &[u8]) -> Option<Cells> {
        let (mut cells, mut rest) = (Cells::EMPTY, line);
        for &column in &self.columns {
            let (number, len) = Number::at(rest)?;
            rest = match &rest[len..] {
                [separator, rest @ ..] if *separator == self.separator => rest,
                [] => &[],
                _ => return None,
            };
            column.into_iter().for_each(|field| cells.set(field, number));
        }
        (rest.is_empty() && cells.unreadable == Fields::NONE).then_some(cells)
    }

    fn read_any(&self, line: &[u8]) -> Option<(Cells, bool)> {
        let (mut cells, mut texts) = (Cells::EMPTY, split(line, self.separator));
        let mut count = 0;
        for (column, text) in self.columns.iter().zip(texts.by_ref()) {
            count += 1;
            let Some(field) = column.filter(|_| !text.is_empty()) else { continue };
            match Number::at(text) {
                Some((number, len)) if len == text.len() => cells.set(field, number),
                _ => cells.unreadable |= field,
            }
        }
        let has_more = texts.any(|text| !text.is_empty());
        let looks_whole = count == self.columns.len() && !has_more && self.separator != b' ';
        let numbers = cells.fields().len();
        let is_row = 2 * numbers > self.fields.len() || looks_whole && numbers >= cells.unreadable.len().max(1);
        // Text in a column that is not read may hold the separator, which moves every column after it.
        let is_shifted = has_more && self.columns.iter().skip_while(|column| column.is_some()).any(Option::is_some);
        is_row.then_some((cells, is_shifted))
    }
}

/// A line's cells, without their padding and quotes.
#[inline]
fn split(line: &[u8], separator: u8) -> impl Iterator<Item = &[u8]> {
    let mut is_quoted = false;
    let cells = line.split(move |&byte| {
        is_quoted ^= byte == b'"';
        byte == separator && !is_quoted
    });
    cells.filter(move |cell| separator != b' ' || !cell.is_empty()).map(|cell| match cell.trim_ascii() {
        // The last two are how a spreadsheet is told to keep leading zeros.
        [b'"', text @ .., b'"'] | [b'\'', text @ .., b'\''] | [b'=', b'"', text @ .., b'"'] | [b'\'', text @ ..] => {
            text.trim_ascii()
        }
        text => text,
    })
}
