//! Feeds a log file to the comparison.

use std::io::{ErrorKind, Read};
use std::path::Path;

use anyhow::{Context, Result};
use cosmac_vip::validate::{LogDiff, Report};

use crate::files;

pub fn name(path: &Path) -> String {
    if files::is_standard_stream(path) { "the log on standard input".to_owned() } else { path.display().to_string() }
}

pub fn compare(path: &Path, mut diff: LogDiff) -> Result<Report> {
    let (mut file, mut piece) = (files::open(path)?, vec![0; 1 << 16]);
    loop {
        match file.read(&mut piece) {
            Ok(len) if len == 0 || diff.feed(&piece[..len]).is_break() => break,
            Err(error) if error.kind() != ErrorKind::Interrupted => {
                return Err(error).with_context(|| format!("cannot read {}", name(path)));
            }
            _ => {}
        }
    }
    diff.finish().with_context(|| format!("cannot compare {}", name(path)))
}
