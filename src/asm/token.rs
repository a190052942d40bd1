//! Lines of source, split into tokens.

use std::borrow::Cow;
use std::ops::Range;
use std::rc::Rc;

/// The longer before the shorter that it starts with.
const MARKS: [&str; 28] = [
    "<<", ">>", "<=", ">=", "==", "!=", "&&", "||", "+", "-", "*", "/", "%", "&", "|", "^", "~", "!", "<", ">", "=",
    "(", ")", "[", "]", ",", ":", "$",
];

/// A decoded file.
#[derive(Debug)]
pub(super) struct Text {
    pub name: String,
    pub text: String,
    line_starts: Vec<usize>,
}

impl Text {
    pub fn new(name: String, text: String) -> Rc<Self> {
        let line_starts = std::iter::once(0).chain(text.match_indices('\n').map(|(end, _)| end + 1)).collect();
        Rc::new(Self { name, text, line_starts })
    }
}

/// A stretch of one line of a file.
#[derive(Clone, Debug)]
pub(super) struct Span {
    pub file: Rc<Text>,
    pub range: Range<usize>,
}

impl Span {
    pub fn text(&self) -> &str {
        &self.file.text[self.range.clone()]
    }

    /// The number of its line, from 1.
    pub fn line(&self) -> usize {
        self.file.line_starts.partition_point(|&start| start <= self.range.start)
    }

    /// Its whole line.
    pub fn source(&self) -> &str {
        self.file.text[self.line_start()..].lines().next().unwrap_or_default()
    }

    /// The number of its first character in the line, from 1.
    pub fn column(&self) -> usize {
        self.file.text[self.line_start()..self.range.start].chars().count() + 1
    }

    pub fn starts_line(&self) -> bool {
        self.line_start() == self.range.start
    }

    /// The file and the line, for a message.
    pub fn place(&self) -> String {
        format!("{}:{}", self.file.name, self.line())
    }

    fn line_start(&self) -> usize {
        self.file.line_starts[self.line() - 1]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Name,
    Number,
    /// Text in either kind of quotes, which may lack its closing one.
    Quoted,
    Mark(&'static str),
    /// The value of a `REPT`'s counter, in place of its name.
    Count(u32),
    /// A character that means nothing. It is an error only in a line that is assembled.
    Stray,
}

#[derive(Clone, Debug)]
pub(super) struct Token {
    pub kind: Kind,
    pub span: Span,
    /// For a local name that a `MACRO` or `REPT` defines, the expansion that owns it.
    pub owner: Option<u32>,
}

impl Token {
    pub fn text(&self) -> Cow<'_, str> {
        match self.kind {
            Kind::Mark(mark) => mark.into(),
            Kind::Count(count) => count.to_string().into(),
            _ => self.span.text().into(),
        }
    }

    /// Whether it is this mark, or this word in any case.
    pub fn is(&self, text: &str) -> bool {
        match self.kind {
            Kind::Mark(mark) => mark == text,
            Kind::Name => self.span.text().eq_ignore_ascii_case(text),
            _ => false,
        }
    }

    pub fn is_name(&self) -> bool {
        self.kind == Kind::Name
    }

    pub fn is_mark(&self) -> bool {
        matches!(self.kind, Kind::Mark(_))
    }

    pub fn is_local(&self) -> bool {
        self.is_name() && self.span.text().starts_with('.')
    }

    /// The form in which names are compared.
    pub fn upper(&self) -> String {
        self.text().to_ascii_uppercase()
    }
}

#[derive(Clone, Debug)]
pub(super) struct Line {
    pub span: Span,
    pub tokens: Rc<[Token]>,
}

/// A line's parts: `label: operation operands`, or `label = operands`.
pub(super) struct Statement<'a> {
    pub label: Option<&'a Token>,
    pub operation: Option<&'a Token>,
    pub operands: &'a [Token],
}

impl Line {
    pub fn statement(&self) -> Statement<'_> {
        let names_its_subject = |word: &Token| ["=", "EQU", "MACRO"].iter().any(|text| word.is(text));
        let (label, rest) = match &*self.tokens {
            [label, colon, rest @ ..] if colon.is(":") => (Some(label), rest),
            [label, word, ..] if names_its_subject(word) => (Some(label), &self.tokens[1..]),
            all => (None, all),
        };
        Statement { label, operation: rest.first(), operands: rest.get(1..).unwrap_or_default() }
    }
}

impl Statement<'_> {
    /// The operation in upper case, without the dot that many assemblers put before a directive.
    pub fn word(&self) -> String {
        let word = self.operation.map(Token::upper).unwrap_or_default();
        word.strip_prefix('.').map(str::to_owned).unwrap_or(word)
    }
}

pub(super) fn split_lines(file: &Rc<Text>) -> Vec<Line> {
    let mut start = 0;
    let line = |text: &str| {
        let span = Span { file: file.clone(), range: start..start + text.len() };
        start += text.len() + 1;
        Line { tokens: tokenize(&span).into(), span }
    };
    file.text.split_terminator('\n').map(line).collect()
}

fn tokenize(line: &Span) -> Vec<Token> {
    let (mut rest, mut tokens) = (line.text().trim_start(), Vec::new());
    while let Some((kind, len)) = first_token(rest) {
        let start = line.range.end - rest.len();
        tokens.push(Token { kind, span: Span { file: line.file.clone(), range: start..start + len }, owner: None });
        rest = rest[len..].trim_start();
    }
    tokens
}

/// The kind and length of the token that starts a text, unless only a comment is left.
fn first_token(text: &str) -> Option<(Kind, usize)> {
    let first = text.chars().next().filter(|&first| first != ';' && !text.starts_with(".."))?;
    let tail = &text[first.len_utf8()..];
    let word_len = text.len() - tail.trim_start_matches(is_in_word).len();
    Some(match first {
        '0'..='9' => (Kind::Number, word_len),
        '$' | '#' if word_len > 1 => (Kind::Number, word_len),
        '"' | '\'' => (Kind::Quoted, 1 + quoted_len(tail, first)),
        _ if is_in_word(first) => (Kind::Name, word_len),
        _ => match MARKS.iter().find(|&mark| text.starts_with(mark)) {
            Some(mark) => (Kind::Mark(mark), mark.len()),
            None => (Kind::Stray, first.len_utf8()),
        },
    })
}

pub(super) fn is_in_word(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '.')
}

/// The length up to and with the closing quote, or else to the end.
fn quoted_len(text: &str, quote: char) -> usize {
    let mut is_escaped = false;
    for (index, character) in text.char_indices() {
        if character == quote && !is_escaped {
            return index + 1;
        }
        is_escaped = character == '\\' && !is_escaped;
    }
    text.len()
}
