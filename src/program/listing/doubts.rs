//! What reads as a remark or as code, but could as well be a slip. Each gets a warning.

use super::line::{Line, Token};
use super::row::Row;
use crate::program::slip::{Slip, quote};

pub(super) fn passed_over(first: &Token<'_>) -> Slip {
    let start = quote(first.text);
    first
        .place
        .slip(format_args!("the line that starts with {start} is read as a remark; put ; before it if it is one"))
}

/// A row's last word, if it is the only one that was not loaded, and has the shape of those that were.
pub(super) fn lone_word(row: &Row<'_>, loaded: usize) -> Option<Slip> {
    let (last, cells) = row.tokens.split_last()?;
    let is_lone = row.cells_holding(0, loaded) == Some(cells.len()) && last.width() == cells[0].width();
    is_lone.then(|| {
        last.place.slip(format_args!("{} is read as a remark; put ; before it if it is one", quote(last.text)))
    })
}

/// A cell that spells its own address, as when two lines have been run together.
pub(super) fn joined_line(row: &Row<'_>, address: usize) -> Option<Slip> {
    let (width, mut at) = (row.address?.width(), address);
    let is_own_address = |cell: &&Token<'_>| {
        let own = at;
        at = at.saturating_add(cell.width() / 2);
        own - address > 2 && cell.width() == width && cell.value() == Some(own)
    };
    let cell = row.tokens[..row.cells()].iter().find(is_own_address)?;
    Some(cell.place.slip(format_args!("{} is loaded as code, but may be the address of a new line", quote(cell.text))))
}

/// A comment's mark in the place of a digit, as in `F0;7 3000`.
pub(super) fn stray_comment(line: &Line<'_>) -> Option<Slip> {
    let at = line.text.find([';', '#', '('])?;
    let (before, after) = (&line.text[..at], &line.text[at + 1..]);
    let word = [before.rsplit(char::is_whitespace).next()?, after.split(char::is_whitespace).next()?];
    let is_hex = |text: &str| text.chars().all(|c| c.is_ascii_hexdigit() || c.is_whitespace());
    let is_cell = matches!(word.concat().len(), 1 | 3) && !word[1].is_empty() && is_hex(word[0]) && is_hex(after);
    let place = line.start().right(before.chars().count());
    is_cell
        .then(|| place.slip("this starts a comment, but may be a mistyped digit; put a space after it if it is meant"))
}
