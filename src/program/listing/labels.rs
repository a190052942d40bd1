//! Labels, as an assembler or a programmer puts them beside the hex: `LOOP: 0204 7001`, `0204 LOOP: 7001`.

use super::line::Token;
use super::row::is_word;

fn is_label(token: &Token<'_>) -> bool {
    token.text.len() > 1
        && token.text.ends_with(':')
        && token.text.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
        && is_word(&token.trimmed(0, 1))
}

/// The line without a label that stands between its address and its hex.
pub(super) fn without_inner<'a>(tokens: &[Token<'a>]) -> Vec<Token<'a>> {
    match tokens {
        [address, label, cell, rest @ ..] if is_label(label) && address.text.starts_with('0') => {
            let is_code = cell.is_cell() && (cell.width() > 2 || rest.first().is_none_or(Token::is_cell));
            if is_code { [&[*address, *cell], rest].concat() } else { tokens.to_vec() }
        }
        _ => tokens.to_vec(),
    }
}

/// What follows a label that starts the line, if that is a number. It may yet be prose, as `Year: 1978` is.
pub(super) fn after_leading<'t, 'a>(tokens: &'t [Token<'a>]) -> Option<&'t [Token<'a>]> {
    let (label, rest) = tokens.split_first()?;
    let number = rest.first()?;
    let number = number.trimmed(0, usize::from(number.text.ends_with(':')));
    (is_label(label) && number.is_cell() && number.has_numeral()).then_some(rest)
}

/// Whether what follows a label is code beyond doubt.
pub(super) fn is_plainly_code(tokens: &[Token<'_>]) -> bool {
    let numbers: Vec<&Token<'_>> =
        tokens.iter().take_while(|token| token.is_cell() || token.text.ends_with(':')).collect();
    numbers.len() >= 2 && numbers.iter().any(|token| token.is_opcode())
}
