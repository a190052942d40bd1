//! The symbol table, and its file.

use std::fmt;
use std::str::FromStr;

use thiserror::Error;

use super::expression::parse_number;
use super::token::is_in_word;
use crate::text::parse_hex;

/// A program's labels and constants. Names match in any letter case.
///
/// `Display` writes a symbol file and `FromStr` reads one: `0200 main` for a label, `SPEED = 3` for
/// a constant, and `;` before a comment.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Symbols {
    /// By address, and then in the order of the source.
    labels: Vec<(u16, String)>,
    constants: Vec<(String, i64)>,
}

impl Symbols {
    pub(super) fn new(mut labels: Vec<(u16, String)>, constants: Vec<(String, i64)>) -> Self {
        labels.sort_by_key(|&(address, _)| address);
        Self { labels, constants }
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.labels.is_empty() && self.constants.is_empty()
    }

    /// The labels, by address. A local one is named `outer.local`.
    pub fn labels(&self) -> impl Iterator<Item = (u16, &str)> {
        self.labels.iter().map(|(address, name)| (*address, name.as_str()))
    }

    /// The constants, in the order of the source.
    pub fn constants(&self) -> impl Iterator<Item = (&str, i64)> {
        self.constants.iter().map(|(name, value)| (name.as_str(), *value))
    }

    /// The address of a label, or the value of a constant that could be an address.
    pub fn address_of(&self, name: &str) -> Option<u16> {
        let constants = self.constants().filter_map(|(name, value)| Some((value.try_into().ok()?, name)));
        self.labels().chain(constants).find(|(_, known)| known.eq_ignore_ascii_case(name)).map(|(address, _)| address)
    }

    /// The label at an address. Of several it is the first that is not local.
    pub fn label_at(&self, address: u16) -> Option<&str> {
        let first = self.labels.partition_point(|&(at, _)| at < address);
        let here = self.labels[first..].iter().take_while(|&&(at, _)| at == address);
        here.map(|(_, name)| name.as_str()).min_by_key(|name| name.contains('.'))
    }

    /// The nearest label at or below an address, and how far below it lies.
    pub fn label_before(&self, address: u16) -> Option<(&str, u16)> {
        let &(at, _) = self.labels[..self.labels.partition_point(|&(at, _)| at <= address)].last()?;
        Some((self.label_at(at)?, address - at))
    }
}

impl fmt::Display for Symbols {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.labels().try_for_each(|(address, name)| writeln!(f, "{address:04X} {name}"))?;
        self.constants().try_for_each(|(name, value)| match value {
            10.. => writeln!(f, "{name} = ${value:X}"),
            _ => writeln!(f, "{name} = {value}"),
        })
    }
}

/// A line that does not belong in a symbol file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Error)]
#[error("line {line} is neither a label such as `0200 main` nor a constant such as `SPEED = 3`")]
#[non_exhaustive]
pub struct ParseSymbolsError {
    /// Its number, from 1.
    pub line: usize,
}

impl FromStr for Symbols {
    type Err = ParseSymbolsError;

    fn from_str(text: &str) -> Result<Self, ParseSymbolsError> {
        let (mut labels, mut constants) = (Vec::new(), Vec::new());
        for (text, line) in text.lines().zip(1..) {
            let (text, error) = (text.split(';').next().unwrap_or_default().trim(), ParseSymbolsError { line });
            if let Some((name, value)) = text.split_once('=') {
                let value = value.trim().parse().ok().or_else(|| parse_number(value.trim()));
                constants.push(parse_name(name).zip(value).ok_or(error)?);
            } else if !text.is_empty() {
                let (address, name) = text.split_once(char::is_whitespace).ok_or(error)?;
                labels.push(parse_hex(address).zip(parse_name(name)).ok_or(error)?);
            }
        }
        Ok(Self::new(labels, constants))
    }
}

fn parse_name(text: &str) -> Option<String> {
    let name = text.trim();
    let starts_well = name.starts_with(|first: char| !first.is_ascii_digit());
    (starts_well && name.chars().all(is_in_word)).then(|| name.to_owned())
}
