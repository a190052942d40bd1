//! `--speed`

use std::str::FromStr;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Speed {
    /// So many times as fast as a real VIP.
    Times(f64),
    /// As fast as the host can.
    Free,
}

impl FromStr for Speed {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match (text.to_lowercase().as_str(), text.trim_end_matches('x').parse()) {
            ("free" | "max", _) => Ok(Self::Free),
            (_, Ok(factor @ 0.01..=1000.0)) => Ok(Self::Times(factor)),
            _ => Err("expected a factor from 0.01 to 1000, or `free`"),
        }
    }
}
