//! Mistakes in a text file, and where they are.

use std::fmt;

use thiserror::Error;

/// A mistake in a listing, or something in it that may be one.
#[derive(Clone, Debug, PartialEq, Eq, Error)]
#[error("line {line}, column {column}: {message}")]
pub struct Slip {
    line: usize,
    column: usize,
    message: String,
}

impl Slip {
    /// The line, counted from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// The character within the line, counted from 1.
    pub fn column(&self) -> usize {
        self.column
    }
}

/// A line and a column.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Place {
    pub(super) line: usize,
    pub(super) column: usize,
}

impl Place {
    pub(super) fn slip(self, message: impl fmt::Display) -> Slip {
        Slip { line: self.line, column: self.column, message: message.to_string() }
    }

    pub(super) fn right(self, characters: usize) -> Self {
        Self { column: self.column + characters, ..self }
    }

    /// Points out the first character that is no hex digit, in text that starts here.
    pub(super) fn stray_character(self, text: &str) -> Option<Slip> {
        let (index, stray) = text.chars().enumerate().find(|(_, digit)| !digit.is_ascii_hexdigit())?;
        let way_out = match lookalike(stray) {
            Some(digit) => format!("; is it meant to be the digit {digit}?"),
            None => "; correct it, or put ; before a remark".to_owned(),
        };
        Some(self.right(index).slip(format_args!("{stray:?} in {} is not a hex digit{way_out}", quote(text))))
    }
}

/// The digit that a letter is often typed or scanned for.
pub(super) fn lookalike(letter: char) -> Option<char> {
    match letter {
        'O' | 'o' | 'Ø' => Some('0'),
        'I' | 'l' => Some('1'),
        _ => None,
    }
}

/// A piece of the file, short enough for a message.
pub(super) fn quote(text: &str) -> String {
    const LONGEST: usize = 48;
    match text.char_indices().nth(LONGEST) {
        Some((end, _)) => format!("{:?}...", &text[..end]),
        None => format!("{text:?}"),
    }
}
