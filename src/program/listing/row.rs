//! Tells a line of hex from a line of words, and a line's hex from the remark after it.

use super::labels;
use super::line::Token;
use crate::program::slip::Slip;

/// A line that starts with hex, or with something meant as hex.
#[derive(Debug)]
pub(super) struct Row<'a> {
    /// Its address, once that is known to be one.
    pub(super) address: Option<Token<'a>>,
    /// All the other tokens: cells, then perhaps a remark.
    pub(super) tokens: Vec<Token<'a>>,
}

/// Whether a token is a word, and not hex that may be mistyped.
pub(super) fn is_word(token: &Token<'_>) -> bool {
    !token.is_nearly_hex()
}

impl<'a> Row<'a> {
    /// `None` for a title or other prose.
    pub(super) fn of(line: &[Token<'a>]) -> Option<Self> {
        let mut tokens = labels::without_inner(after_declaration(line));
        let address = take_marked_address(&mut tokens);
        if address.is_none() && !reads_as_hex(&tokens) {
            return None;
        }
        let mut row = Self { address, tokens };
        row.drop_gutter();
        Some(row)
    }

    /// Takes the first token for the address.
    pub(super) fn split_address(&mut self) {
        if !self.tokens.is_empty() {
            self.address = Some(self.tokens.remove(0));
            self.drop_gutter();
        }
    }

    fn drop_gutter(&mut self) {
        const WIDEST_DUMP: usize = 64;
        let mut bytes = Vec::new();
        for (index, token) in self.tokens.iter().enumerate().take(WIDEST_DUMP) {
            if token.is_set_apart && bytes.len() > 2 && token.starts_gutter_of(&bytes) {
                return self.tokens.truncate(index);
            }
            let Ok(more) = token.bytes() else { return };
            bytes.extend(more);
        }
    }

    /// How many tokens at its start are whole bytes.
    pub(super) fn cells(&self) -> usize {
        self.tokens.iter().take_while(|token| token.is_cell()).count()
    }

    pub(super) fn is_bare_address(&self) -> bool {
        self.address.is_some() && self.tokens.is_empty()
    }

    pub(super) fn has_remark(&self) -> bool {
        self.tokens.iter().skip(1).any(is_word)
    }

    /// How many cells hold exactly `len` bytes, if the row could end there.
    pub(super) fn cells_holding(&self, skip: usize, len: usize) -> Option<usize> {
        let lens = self.tokens.iter().skip(skip).take_while(|token| token.is_cell()).scan(0, |sum, cell| {
            *sum += cell.width() / 2;
            Some(*sum)
        });
        (1..).zip(lens).find(|&(_, sum)| sum == len).map(|(count, _)| count)
    }

    /// The row's bytes. `room` is the distance to the next row's address, and `is_annotated` says
    /// that this listing is in the habit of remarks with nothing to mark them.
    pub(super) fn bytes(&self, room: Option<usize>, is_annotated: bool) -> Result<Vec<u8>, Slip> {
        let confirmed = room.and_then(|room| self.cells_holding(0, room));
        let confirmed = confirmed.filter(|&count| self.is_remark_from(count, is_annotated));
        let count = confirmed.map_or_else(|| self.count_unconfirmed(is_annotated), Ok)?;
        Ok(self.tokens[..count].iter().map(Token::bytes).collect::<Result<Vec<_>, _>>()?.concat())
    }

    /// A remark may start with a word that is also hex, such as `ADD` or `10`, but one more cell is one too many.
    fn is_remark_from(&self, index: usize, is_annotated: bool) -> bool {
        let rest = &self.tokens[index..];
        let could_be_cell = |token: &Token<'_>| token.is_cell() && token.width() == self.tokens[0].width();
        let is_mnemonic = |token: &Token<'_>| token.is_set_apart && !token.has_numeral() && !could_be_cell(token);
        rest.first().is_none_or(|first| {
            rest.iter().any(is_word) && (is_annotated || !could_be_cell(first)) || is_annotated && is_mnemonic(first)
        })
    }

    /// Where nothing says how long the row is, whatever might be a mistyped cell is reported.
    fn count_unconfirmed(&self, is_annotated: bool) -> Result<usize, Slip> {
        let count = self.cells();
        let rest = &self.tokens[count..];
        let Some(next) = rest.first() else {
            let ends_in_word = is_annotated && count > 1 && self.tokens[count - 1].is_capitalised();
            return Ok(count - usize::from(ends_in_word));
        };
        let Some(width) = self.tokens.first().filter(|_| count > 0).map(Token::width) else { return Err(next.slip()) };

        let is_english = ["do", "of", "code"].contains(&next.text.to_ascii_lowercase().as_str());
        let is_mistyped = next.is_nearly_hex() && (next.has_numeral() || next.width() == width && !is_english);
        let hides_cells = rest.iter().any(|token| token.is_cell() && token.width() == width);
        let is_filler =
            (next.width() == width || next.text.len() == self.tokens[0].text.len()) && !next.is_pronounceable();
        if is_mistyped || !rest.iter().any(is_word) || !is_annotated && (hides_cells || is_filler) {
            return Err(next.slip());
        }
        Ok(self.remark_start(count))
    }

    /// The remark's first words may look like cells, as in `6A0A   10 lives`, and then only the layout tells.
    fn remark_start(&self, cells: usize) -> usize {
        let opens_column = |index: usize| {
            let is_first_wide_gap = index == 1 || !self.tokens[index - 1].is_set_apart;
            self.tokens[index].is_set_apart && is_first_wide_gap && !self.tokens[cells].is_set_apart
        };
        let last = &self.tokens[cells - 1];
        let is_odd_one_out = last.width() != self.tokens[0].width() && !self.tokens[cells].is_set_apart;
        if cells > 1 && (last.is_capitalised() || opens_column(cells - 1) || is_odd_one_out) {
            cells - 1
        } else {
            cells
        }
    }
}

/// Passes over the `uint8_t rom[] =` before an array's first bytes.
fn after_declaration<'t, 'a>(tokens: &'t [Token<'a>]) -> &'t [Token<'a>] {
    let opens_array = |token: &Token<'_>| {
        token.text.ends_with('=') && token.tail[token.text.len()..].trim_start().starts_with(['{', '['])
    };
    tokens.iter().position(opens_array).map_or(tokens, |index| &tokens[index + 1..])
}

/// Takes an address that is marked as one: `!M0200`, `:0200`, `@0200`, `0200:`, `0200 -` or `ORG 0200`.
fn take_marked_address<'a>(tokens: &mut Vec<Token<'a>>) -> Option<Token<'a>> {
    const BEFORE: [&str; 4] = ["!M", "!m", ":", "@"];
    const AFTER: [&str; 5] = [":", "-", "=", "–", "—"];
    let first = *tokens.first()?;
    let is_mark = |token: &Token<'_>| BEFORE.contains(&token.text) || token.text.eq_ignore_ascii_case("org");
    let (address, taken, glued) = match tokens.get(1) {
        Some(&second) if is_mark(&first) => (second, 2, None),
        Some(second) if AFTER.contains(&second.text) => (first, 2, None),
        _ => match (BEFORE.iter().find(|mark| first.text.starts_with(*mark)), first.text.find([':', '-'])) {
            (Some(mark), _) => (first.trimmed(mark.len(), 0), 1, None),
            (None, Some(at)) => (first.trimmed(0, first.text.len() - at), 1, Some(first.trimmed(at + 1, 0))),
            (None, None) => return None,
        },
    };
    let glued = glued.filter(|cell| !cell.text.is_empty());
    // Neither a date, nor a range such as `0200-02FF Main loop`, nor a heading such as `1977: the year`.
    let is_range = glued.is_some_and(|cell| first.text.contains('-') && (cell.width() != 2 || !cell.is_hex()));
    let rest: Vec<Token<'a>> = glued.into_iter().chain(tokens[taken..].iter().copied()).collect();
    let is_number = address.has_numeral() || address.is_cell() && rest.first().is_some_and(Token::is_cell);
    let is_address = is_number && address.is_nearly_hex() && address.width() >= 3;
    (is_address && !is_range && (rest.is_empty() || reads_as_hex(&rest))).then(|| {
        *tokens = rest;
        address
    })
}

/// A line that starts with a word is prose, unless so much hex follows that the word must be a slip.
fn reads_as_hex(tokens: &[Token<'_>]) -> bool {
    let Some((first, rest)) = tokens.split_first() else { return false };
    // RCA's UT4 monitor takes this to run what `!M` loaded.
    if first.text.starts_with("$P") || first.text.starts_with("$p") {
        return false;
    }
    let has_words = rest.iter().any(is_word);
    if first.is_cell() || first.is_nearly_hex() && !has_words {
        return true;
    }
    let Some(last) = rest.last() else { return false };
    let is_mistyped = first.is_nearly_hex() && first.has_numeral();
    let leads_cell = rest[0].is_cell() && rest[0].has_numeral();
    let is_whole_word = first.width() == 4 && first.text.chars().all(char::is_alphanumeric);
    let cells = rest.iter().filter(|token| token.is_cell() && token.width() == last.width()).count();
    let only_cells_follow = cells >= 2 && cells == rest.len() && !first.is_pronounceable();
    let many_cells_follow = cells >= 4 && cells * 4 > rest.len() * 3;
    is_mistyped && (leads_cell || is_whole_word) || only_cells_follow || many_cells_follow
}
