//! Hex as people type it from a magazine, or as a monitor or a dump tool prints it.
//!
//! Titles and remarks need no mark, so the hard part is to tell them from typing slips. A row whose
//! length the next address confirms may end in any remark. Elsewhere, what might be mistyped hex is
//! an error, and hex that is passed over as prose gets a warning.

mod addresses;
mod doubts;
mod dump;
mod labels;
mod line;
mod row;

pub(super) use line::{Line, Token};

use super::Form;
use super::contents::Contents;
use super::slip::{Slip, quote};
use doubts::passed_over;
use row::{Row, is_word};

/// `None` if the text is no listing at all.
pub(super) fn read(lines: &[Line<'_>]) -> Option<Result<(Form, Contents), Slip>> {
    if dump::recognises(lines) {
        return Some(dump::read(lines).map(|contents| (Form::Dump, contents)));
    }
    let is_unlabelled_row =
        |line: &Line<'_>| labels::after_leading(&line.tokens).is_none() && Row::of(&line.tokens).is_some();
    let body =
        lines.iter().position(is_unlabelled_row).unwrap_or(0)..lines.iter().rposition(is_unlabelled_row).unwrap_or(0);
    let (mut rows, mut prose) = (Vec::new(), Vec::new());
    let mut warnings: Vec<Slip> = lines.iter().filter_map(doubts::stray_comment).collect();
    for (index, line) in lines.iter().enumerate().filter(|(_, line)| !line.tokens.is_empty()) {
        let labelled = labels::after_leading(&line.tokens);
        let code = labelled.filter(|rest| labels::is_plainly_code(rest) || body.contains(&index));
        match Row::of(code.unwrap_or(&line.tokens)) {
            Some(row) => rows.push(row),
            None => {
                prose.push(&line.tokens[..]);
                warnings.extend(labelled.map(|_| passed_over(&line.tokens[0])));
            }
        }
    }
    is_listing(&rows, prose.len()).then(|| {
        addresses::find(&mut rows);
        let (form, mut contents) = if rows.iter().any(|row| row.address.is_some()) {
            (Form::Listing, read_addressed(&rows)?)
        } else {
            (Form::PlainListing, read_plain(&rows, &prose)?)
        };
        contents.warnings.extend(warnings);
        Ok((form, contents))
    })
}

/// Any long text has a few lines that start with a number.
fn is_listing(rows: &[Row<'_>], prose: usize) -> bool {
    let is_solid = |row: &&Row<'_>| !row.has_remark() || row.cells() >= 2 || row.address.is_some();
    let digits: usize = rows.iter().filter(is_solid).flat_map(|row| &row.tokens).map(Token::width).sum();
    let opcodes = rows.iter().filter(|row| row.tokens.first().is_some_and(Token::is_opcode)).count();
    digits >= 2 && digits + 4 > 2 * prose || opcodes > prose
}

fn is_annotated(rows: &[Row<'_>]) -> bool {
    let remarks = rows.iter().filter(|row| row.cells() > 0 && row.has_remark()).count();
    remarks >= 2 && 4 * remarks >= rows.len()
}

/// `0300 Subroutines` and `2048 game` are headings, but `0300 ZZZZ 6B0C` and `0300 DABO draw` are slips.
fn is_heading(row: &Row<'_>, next: Option<&Row<'_>>) -> bool {
    let (Some(address), Some(first)) = (row.address, row.tokens.first()) else { return false };
    let cells = row.tokens.iter().filter(|token| token.is_cell() && token.has_numeral()).count();
    let is_mostly_words = 2 * cells < row.tokens.len() && row.tokens.iter().any(Token::is_pronounceable);
    let is_repeated = next.and_then(|next| next.address?.value()) == address.value();
    is_mostly_words && (is_repeated || is_word(first) && !first.is_one_slip_from(4))
}

fn read_addressed(rows: &[Row<'_>]) -> Result<Contents, Slip> {
    let is_annotated = is_annotated(rows);
    let is_data = |&(index, row): &(usize, &Row<'_>)| row.cells() > 0 || !is_heading(row, rows.get(index + 1));
    let (data, headings): (Vec<_>, Vec<_>) = rows.iter().enumerate().partition(is_data);
    if let Some(word) = headings.first().and_then(|(_, row)| row.tokens.first()).filter(|_| headings.len() > data.len())
    {
        return Err(word.place.slip("most lines have an address and then a name, not hex; is this a symbol file?"));
    }
    let rows: Vec<&Row<'_>> = data.into_iter().map(|(_, row)| row).collect();
    let (mut contents, mut next) = (Contents::default(), None);
    for (index, row) in rows.iter().enumerate() {
        let following = rows.get(index + 1).and_then(|row| row.address?.value());
        let Some(first) = row.address.or(row.tokens.first().copied()) else { continue };
        let could_be_prose = row.tokens.len() == 1 || row.has_remark();
        let address = match (row.address, next) {
            (Some(address), _) => address_of(&address, next)?,
            // Between two rows that meet, it can only be a page number or a heading.
            (None, Some(next)) if following == Some(next) && could_be_prose => continue,
            (None, Some(next)) => next,
            (None, None) if could_be_prose => continue,
            (None, None) => return Err(first.place.slip("this line has no address, but the lines after it have")),
        };
        if row.is_bare_address() && next != Some(address) && index + 1 == rows.len() {
            let message = format_args!("{} is read as an address with no bytes", quote(first.text));
            contents.warnings.push(first.place.slip(message));
        }
        let bytes = row.bytes(following.and_then(|following| following.checked_sub(address)), is_annotated)?;
        next = Some(address.saturating_add(bytes.len()));
        if next != following {
            contents.warnings.extend(doubts::lone_word(row, bytes.len()).filter(|_| !is_annotated));
            contents.warnings.extend(doubts::joined_line(row, address));
        }
        contents.add(first.place, address, bytes)?;
    }
    contents.warn_of_gaps();
    Ok(contents)
}

fn address_of(token: &Token<'_>, expected: Option<usize>) -> Result<usize, Slip> {
    match token.value() {
        Some(address) if token.width() != 5 || expected.is_none_or(|expected| expected == address) => Ok(address),
        _ if token.is_hex() => {
            Err(token.place.slip(format_args!("the address {} has too many digits", quote(token.text))))
        }
        _ => Err(token.slip()),
    }
}

fn read_plain(rows: &[Row<'_>], prose: &[&[Token<'_>]]) -> Result<Contents, Slip> {
    let (mut contents, is_annotated) = (Contents::default(), is_annotated(rows));
    let usual = rows.get(rows.len() / 2).filter(|row| row.cells() > 0);
    for row in rows {
        let Some(first) = row.tokens.first() else { continue };
        let is_first = contents.next().is_none();
        if usual.is_some_and(|usual| is_title(row, usual, is_first, is_annotated)) {
            contents.warnings.push(passed_over(first));
        } else {
            let bytes = row.bytes(None, is_annotated)?;
            contents.warnings.extend(doubts::lone_word(row, bytes.len()).filter(|_| !is_annotated));
            contents.add(first.place, contents.next().unwrap_or(0), bytes)?;
        }
    }
    // With no addresses to show that a line was lost, one that has the shape of a row is worth a look.
    let width = usual.map(|row| row.tokens[0].width());
    let is_suspect = |first: &&Token<'_>| {
        width.is_some_and(|width| {
            first.width() == width && !first.is_pronounceable() || first.is_one_slip_from(width) && first.width() > 1
        })
    };
    contents.warnings.extend(prose.iter().filter_map(|tokens| tokens.first()).filter(is_suspect).map(passed_over));
    Ok(contents)
}

/// `15 Puzzle` and `1978` start with hex, but do not look like the rows around them.
fn is_title(row: &Row<'_>, usual: &Row<'_>, is_first: bool, is_annotated: bool) -> bool {
    let first = &row.tokens[0];
    if row.cells() > 1 || first.is_opcode() || !first.is_hex() {
        return false;
    }
    let is_other_width = first.width() != usual.tokens[0].width();
    if row.has_remark() && row.tokens[1..].iter().any(Token::is_pronounceable) {
        is_other_width && (is_first || !is_annotated)
            || !is_annotated && (is_first || usual.cells() > 1) && !std::ptr::eq(row, usual)
    } else {
        is_first
            && row.tokens.len() == 1
            && (usual.cells() > 1 && is_other_width || !first.has_numeral() && !first.is_cell())
    }
}
