//! What is wrong with a source, and where.

use std::fmt;

use super::token::{Span, Token};

/// How much of a long line is shown on each side of the column.
const SHOWN: usize = 100;

/// A fault as it is found. Most are only names that a later pass will know, so it is cheap to make.
#[derive(Clone, Debug)]
pub(super) struct Fault {
    pub span: Span,
    pub message: String,
    /// It is past a limit, so that going on would take too long.
    pub is_fatal: bool,
}

impl Fault {
    pub fn at(token: &Token, message: impl Into<String>) -> Self {
        Self { span: token.span.clone(), message: message.into(), is_fatal: false }
    }

    pub fn fatal(span: &Span, message: impl Into<String>) -> Self {
        Self { span: span.clone(), message: message.into(), is_fatal: true }
    }
}

/// One error or warning in a source. `Display` shows it with its line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    file: String,
    line: usize,
    column: usize,
    message: String,
    source: String,
    notes: Vec<String>,
}

impl Diagnostic {
    /// `trail` holds the `INCLUDE`s and macro calls that led to the fault, outermost first.
    pub(super) fn new(fault: &Fault, trail: &[Token]) -> Self {
        let (line, column, source) = (fault.span.line(), fault.span.column(), fault.span.source());
        let note = |call: &Token| format!("in the `{}` at {}", call.text(), call.span.place());
        let mut notes: Vec<String> = trail.iter().rev().map(note).collect();
        notes.dedup();
        if notes.len() > 4 {
            notes.drain(3..notes.len() - 1);
        }
        let (file, message) = (fault.span.file.name.clone(), shorten(&fault.message));
        Self { file, line, column, message, source: source.to_owned(), notes }
    }

    /// The name of the file.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// The line, from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// The column in characters, from 1.
    pub fn column(&self) -> usize {
        self.column
    }

    /// What is wrong.
    pub fn message(&self) -> &str {
        &self.message
    }
}

/// A binary file given as source must not reach the terminal as it is.
fn printable(character: char) -> char {
    if character.is_control() && character != '\t' { char::REPLACEMENT_CHARACTER } else { character }
}

fn shorten(message: &str) -> String {
    let mut characters = message.chars().map(printable);
    let start: String = characters.by_ref().take(4 * SHOWN).collect();
    if characters.next().is_some() { start + "…" } else { start }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { file, line, column, message, .. } = self;
        let hidden = (column - 1).saturating_sub(SHOWN);
        let source: String = self.source.chars().skip(hidden).take(2 * SHOWN).map(printable).collect();
        // Tabs stay tabs, so that the caret lines up at any tab width.
        let indent: String =
            source.chars().take(column - 1 - hidden).map(|c| if c == '\t' { c } else { ' ' }).collect();
        write!(f, "{file}:{line}:{column}: {message}\n{line:>5} | {source}\n      | {indent}^")?;
        self.notes.iter().try_for_each(|note| write!(f, "\n      = {note}"))
    }
}

/// Why a source did not assemble.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct AsmError {
    diagnostics: Vec<Diagnostic>,
    untold: usize,
}

impl AsmError {
    pub(super) fn new(diagnostics: Vec<Diagnostic>, untold: usize) -> Self {
        Self { diagnostics, untold }
    }

    /// The first errors, in the order of the source. There is at least one.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }
}

impl From<Fault> for AsmError {
    fn from(fault: Fault) -> Self {
        Self::new(vec![Diagnostic::new(&fault, &[])], 0)
    }
}

impl fmt::Display for AsmError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let shown: Vec<String> = self.diagnostics.iter().map(Diagnostic::to_string).collect();
        f.write_str(&shown.join("\n"))?;
        if self.untold > 0 { write!(f, "\nand {} more", self.untold) } else { Ok(()) }
    }
}

impl std::error::Error for AsmError {}
