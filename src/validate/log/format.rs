//! Which lines of a log are its rows, judged from a sample of them.

use std::collections::BTreeMap;

use super::cells::Cells;
use super::pairs::{self, Pattern};
use super::table::Table;
use crate::validate::Error;
use crate::validate::row::{Field, Fields};
use crate::validate::subject::printable;

/// A header is looked for among this many lines that could be one.
const MOST_HEADERS: usize = 32;

pub(super) struct Format {
    syntax: Syntax,
    /// What a row holds.
    pub fields: Fields,
    /// What has the name of I is the row's number.
    pub counts_rows: bool,
}

enum Syntax {
    /// With the field that comes first.
    Pairs(Option<Field>, Pattern),
    Table(Table),
}

impl Format {
    fn new(syntax: Syntax, fields: Fields) -> Self {
        Self { syntax, fields, counts_rows: false }
    }

    /// No program steps I by one with each of its first instructions.
    pub fn notice_row_counter(&mut self, rows: &[Cells]) {
        let counts_in = |decimal: Fields| {
            let values = rows.iter().map(|cells| cells.row(decimal).get(Field::I));
            [0, 1].into_iter().any(|first| values.clone().zip(first..).all(|(value, number)| value == Some(number)))
        };
        self.counts_rows = rows.len() > 2 && (counts_in(Fields::NONE) || counts_in(Field::I.into()));
        if self.counts_rows {
            self.fields = self.fields & !Fields::from(Field::I);
        }
    }

    /// The format in which the lines say the most. Other lines may well outnumber the rows, but
    /// they seldom name more registers.
    pub fn of(sample: &[Vec<u8>]) -> Option<Self> {
        let mut found: Vec<(Self, usize)> = Self::of_pairs(sample).chain(Self::of_tables(sample)).collect();
        // One dump of all the registers, at the start or the end, is not the format of the rows.
        let most_rows = found.iter().map(|&(_, rows)| rows).max()?;
        found.retain(|&(_, rows)| rows > 1 && rows * 200 >= most_rows || most_rows == 1);
        found.into_iter().max_by_key(|(format, rows)| (format.fields.len(), *rows)).map(|(format, _)| format)
    }

    fn of_pairs(sample: &[Vec<u8>]) -> impl Iterator<Item = (Self, usize)> {
        let mut shapes = BTreeMap::new();
        for line in sample.iter().filter(|line| !is_comment(line)) {
            let cells = pairs::read(line);
            shapes.entry(cells.fields()).or_insert_with(|| (Syntax::Pairs(cells.first, Pattern::of(line)), 0)).1 += 1;
        }
        shapes.remove(&Fields::NONE);
        shapes.into_iter().map(|(fields, (syntax, rows))| (Self::new(syntax, fields), rows))
    }

    fn of_tables(sample: &[Vec<u8>]) -> impl Iterator<Item = (Self, usize)> {
        let mut headers: Vec<(usize, Table)> = Vec::new();
        for (at, table) in sample.iter().enumerate().filter_map(|(at, line)| Some((at, Table::headed_by(line)?))) {
            if headers.iter().all(|(_, earlier)| *earlier != table) {
                headers.push((at, table));
                headers.sort_by_key(|(_, table)| std::cmp::Reverse(table.fields.len()));
                headers.truncate(MOST_HEADERS);
            }
        }
        headers.into_iter().filter_map(|(at, table)| {
            let rows = sample[at + 1..].iter().filter(|line| table.read(line).is_some()).count();
            let fields = table.fields;
            (rows > 0).then_some((Self::new(Syntax::Table(table), fields), rows))
        })
    }

    /// The values on a line, or `None` if it is not a row. Only the `wanted` fields have to make sense.
    #[inline]
    pub fn read(&self, line: &[u8], number: u64, wanted: Fields) -> Result<Option<Cells>, Error> {
        let (mut cells, is_shifted) = match &self.syntax {
            _ if is_comment(line) => return Ok(None),
            Syntax::Table(table) => match table.read(line) {
                Some(row) => row,
                None => return Ok(None),
            },
            Syntax::Pairs(first, pattern) => {
                let cells = pattern.read(line);
                let named = (cells.fields() | cells.unreadable) & self.fields;
                let is_placed = self.fields.has_any(Fields::PLACE) && cells.first == *first;
                let is_alike = 2 * named.len() > self.fields.len() || is_placed;
                if !is_alike || !named.has_all(self.fields & Fields::PLACE) || !cells.fields().has_any(self.fields) {
                    return Ok(None);
                }
                (cells, false)
            }
        };
        if self.counts_rows {
            cells.hex.fields = cells.hex.fields & !Fields::from(Field::I);
            cells.two_faced = cells.two_faced & !Fields::from(Field::I);
        }
        let first_of = |fields: Fields| (fields & self.fields & wanted).iter().next();
        let problem = match (first_of(cells.unreadable), first_of(cells.doubled)) {
            _ if is_shifted => "it has more cells than the header; quote any text that holds the separator".to_owned(),
            (Some(field), _) => format!(
                "{field} is not a hex or decimal number{}",
                if line.windows(2).any(|pair| pair == b"E+") { "; has a spreadsheet rewritten it?" } else { "" }
            ),
            (_, Some(field)) => format!("it gives two values for {field}; log one state on each line"),
            _ => return Ok(Some(cells)),
        };
        Err(Error::BadLine { number, problem, text: printable(&String::from_utf8_lossy(line)) })
    }
}

/// Whether the rows are JSON objects that are all on one line, or each spread over many.
pub(super) fn is_json_document(sample: &[Vec<u8>]) -> bool {
    let lines = sample.iter().map(|line| line.trim_ascii()).filter(|line| !line.is_empty());
    match lines.take(2).collect::<Vec<_>>()[..] {
        [b"[", b"{"] => true,
        [b"{", member] => member.starts_with(b"\"") && pairs::read(member).fields() != Fields::NONE,
        [only] => only.strip_prefix(b"[").is_some_and(|rest| rest.trim_ascii_start().starts_with(b"{")),
        _ => false,
    }
}

/// `#` and a space: a `#` alone may number a row, or mark a hex number.
fn is_comment(line: &[u8]) -> bool {
    line.starts_with(b"# ") || line.starts_with(b"//")
}
