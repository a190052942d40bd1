//! What `xxd`, `hexdump -C` and their like print: a long offset, bytes, and the bytes again as characters.

use super::line::{Line, Token};
use crate::program::contents::{ADDRESS_SPACE, Contents};
use crate::program::slip::Slip;

const USUAL_ROW: usize = 16;

pub(super) fn recognises(lines: &[Line<'_>]) -> bool {
    let is_row = |line: &Line<'_>| match &line.tokens[..] {
        [first, second, ..] if offset(first).is_some() => {
            second.is_nearly_hex() && (first.text.ends_with(':') || second.width() <= 4)
        }
        _ => false,
    };
    lines.iter().any(is_row)
}

fn offset(token: &Token<'_>) -> Option<usize> {
    let number = token.trimmed(0, usize::from(token.text.ends_with(':')));
    number.value().filter(|_| (6..=8).contains(&number.text.len()) && number.text.starts_with("00"))
}

pub(super) fn read(lines: &[Line<'_>]) -> Result<Contents, Slip> {
    let (mut contents, mut last_row, mut star) = (Contents::default(), Vec::new(), None);
    for line in lines {
        let [first, cells @ ..] = &line.tokens[..] else { continue };
        let Some(address) = offset(first) else {
            if line.text.trim() == "*" && !last_row.is_empty() {
                star = Some(first.place);
            } else if first.trimmed(0, 1).is_nearly_hex()
                && first.width() >= 5
                && cells.first().is_some_and(Token::is_cell)
            {
                let stray = first.place.stray_character(first.text.trim_end_matches(':'));
                return Err(stray.unwrap_or_else(|| first.place.slip("this is not an offset within 64K")));
            }
            continue;
        };
        let mut next = contents.next().unwrap_or(address);
        if let Some(place) = star.take() {
            let repeats = address.min(ADDRESS_SPACE + last_row.len()).saturating_sub(next) / last_row.len();
            contents.add(place, next, last_row.repeat(repeats))?;
            next = contents.next().unwrap_or(address);
        }
        if address != next {
            return Err(first.place.slip(format_args!(
                "the offset is {address:04X}, but the line before leads on to {next:04X}; a dump has hex offsets and no gaps"
            )));
        }
        let row = row(first, cells, last_row.len().max(USUAL_ROW), &mut contents.warnings)?;
        if !row.is_empty() {
            last_row.clone_from(&row);
        }
        contents.add(first.place, address, row)?;
    }
    match star {
        Some(place) => Err(place.slip("no line follows to say how far this * repeats; the dump is cut short")),
        None => Ok(contents),
    }
}

fn row(offset: &Token<'_>, cells: &[Token<'_>], full: usize, warnings: &mut Vec<Slip>) -> Result<Vec<u8>, Slip> {
    let is_xxd = offset.text.ends_with(':');
    let Some(first) = cells.first() else { return Ok(Vec::new()) };
    if !is_xxd && first.is_cell() && first.width() == 4 {
        return Err(first.place.slip(
            "plain `hexdump` and `od -x` print words with their bytes swapped; dump with `hexdump -C` or `xxd`",
        ));
    }
    // The separators that led to a token show whether it is inside `hexdump`'s bars.
    let bar = first.tail.find(['|', '>']).map_or(0, |at| first.tail.len() - at);
    let mut bytes = Vec::new();
    for cell in cells {
        let is_full = bytes.len() >= full && (cell.is_set_apart || !cell.is_nearly_hex());
        let is_past_columns = is_xxd && cell.is_set_apart && !first.is_set_apart;
        if cell.tail.len() <= bar || cell.starts_gutter_of(&bytes) {
            break;
        } else if is_past_columns || is_full && !cell.is_cell() {
            if is_xxd && cell.tail.trim_end().len() == bytes.len() {
                warnings.push(
                    cell.place.slip("these characters are not those of the line's bytes; the hex is what counts"),
                );
            }
            break;
        }
        bytes.extend(cell.bytes()?);
    }
    Ok(bytes)
}
