//! Finds the column of addresses in a listing that does nothing to mark it.
//!
//! `0200 6A02 6B0C` could be three words. The first is an address if the next line's follows from it.

use super::line::Token;
use super::row::{Row, is_word};

/// Gives every row that starts with an address that address. The other rows go on from the one before.
pub(super) fn find(rows: &mut [Row<'_>]) {
    let has_column = has_column(rows) || counts_up(rows);
    let (mut next, mut cells_column) = (None, None);
    for row in rows {
        if let (None, Some(first)) = (row.address, row.tokens.first()) {
            let follows =
                row.tokens.len() > 1 && next.is_some() && first.value() == next && (3..=4).contains(&first.width());
            let goes_on = row.tokens.iter().take(2).all(|token| token.width() == 2 || is_word(token))
                || first.width() > 8
                || !follows && cells_column.is_some_and(|column| first.place.column >= column);
            if (follows || has_column) && !goes_on {
                row.split_address();
            }
        }
        if let Some(address) = row.address {
            next = address.value();
            cells_column = row.tokens.first().map(|cell| cell.place.column).or(cells_column);
        }
        let len: usize = row.tokens[..row.cells()].iter().map(|cell| cell.width() / 2).sum();
        next = next.map(|next| next.saturating_add(len));
    }
}

fn has_column(rows: &[Row<'_>]) -> bool {
    let is_candidate = |row: &&Row<'_>| match &row.tokens[..] {
        [first, second, ..] => row.address.is_none() && (3..=5).contains(&first.width()) && second.is_nearly_hex(),
        _ => false,
    };
    let candidates: Vec<&Row<'_>> = rows.iter().filter(is_candidate).collect();
    let Some(&first) = candidates.first() else { return false };
    let all = candidates.len();
    let most = |test: &dyn Fn(&Row<'_>) -> bool| 4 * candidates.iter().filter(|row| test(row)).count() > 3 * all;
    let start = first.tokens[0].value();
    let is_low = start.is_some_and(|start| start < 0x1000);
    // A lone `000` or `00E00` is more likely a mistyped cell.
    if all == 1 && first.tokens[0].width() != 4 && !matches!(start, Some(0x200 | 0x300)) {
        return false;
    }

    // `6000 6100` and then `6002 6101` follow from each other by chance, so high addresses need more proof.
    let in_step = candidates.windows(2).filter(|pair| leads_to(pair[0], pair[1])).count();
    let are_in_step = 2 * in_step >= all && (is_low || in_step >= 3 && start.is_some_and(|start| start % 8 == 0));
    let are_wider_than_cells = most(&|row| row.tokens[1].width() == 2) && 2 * all >= rows.len() && is_low;

    // Only a title comes before a program's first instruction, which is seldom 0nnn and never 0000 or 0200.
    let could_open =
        |row: &&Row<'_>| row.cells() > 1 || is_candidate(row) || row.tokens.first().is_some_and(Token::is_opcode);
    let opens = rows.iter().find(could_open).is_some_and(|row| std::ptr::eq(row, first));
    let looks_low = |row: &Row<'_>| {
        let is_padding = row.tokens[0].value() == Some(0) && !std::ptr::eq(row, first);
        !is_padding && (row.tokens[0].digits().starts_with(['0', 'O', 'o']) || row.tokens[0].width() == 3)
    };
    let are_low = most(&looks_low) && 2 * all >= rows.len();
    let is_first_address = match start {
        Some(0 | 0x200) => true,
        Some(0x00E0) => false,
        Some(start) => are_low && (start % 0x100 == 0 || all >= 2 && start % 0x10 == 0 || in_step > 0),
        None => are_low,
    };
    are_in_step || are_wider_than_cells || opens && is_first_address
}

/// Whatever stands beside them, numbers that climb in small steps from where programs load are addresses.
fn counts_up(rows: &[Row<'_>]) -> bool {
    let first = |row: &Row<'_>| row.tokens.first().filter(|first| row.address.is_none() && first.width() == 4)?.value();
    let Some(firsts) = rows.iter().map(first).collect::<Option<Vec<usize>>>() else { return false };
    let is_small_step = |pair: &[usize]| (pair[0]..=pair[0] + 0x20).contains(&pair[1]);
    matches!(firsts[..], [0x200 | 0x300, _, _, ..]) && firsts.windows(2).all(is_small_step)
}

fn leads_to(row: &Row<'_>, next: &Row<'_>) -> bool {
    let distance = next.tokens[0].value().zip(row.tokens[0].value()).and_then(|(next, this)| next.checked_sub(this));
    distance
        .and_then(|len| row.cells_holding(1, len))
        .is_some_and(|cells| cells + 1 == row.tokens.len() || row.has_remark())
}
