//! The manual's commands and links.
//!
//! Each page's `console` blocks are run in turn, in a new folder that holds `roms`. Where a block shows output, the
//! command must print it: `...` stands for any lines, and `[..]` for the rest of one. Where it shows none, the
//! command must succeed.

#![cfg(all(feature = "cli", unix))]

mod support;

use std::fs;
use std::path::{Path, PathBuf};

use support::Home;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

fn pages() -> Vec<(PathBuf, String)> {
    let docs = fs::read_dir(Path::new(ROOT).join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let others = ["README.md", "roms/README.md", "firmware/README.md"].map(|name| Path::new(ROOT).join(name));
    let paths = docs.filter(|path| path.is_file()).chain(others);
    paths.map(|path| (path.clone(), fs::read_to_string(path).unwrap())).collect()
}

fn blocks<'a>(page: &'a str, language: &'a str) -> impl Iterator<Item = &'a str> {
    page.split("```").skip(1).step_by(2).filter_map(move |block| block.strip_prefix(language))
}

fn matches(expected: &[&str], printed: &[&str]) -> bool {
    match (expected, printed) {
        (["...", rest @ ..], _) => (0..=printed.len()).any(|skipped| matches(rest, &printed[skipped..])),
        ([line, expected @ ..], [first, printed @ ..]) => {
            line.strip_suffix("[..]").map_or(line == first, |start| first.starts_with(start))
                && matches(expected, printed)
        }
        _ => expected.is_empty() && printed.is_empty(),
    }
}

/// Whether a line of shell succeeds, and its standard output with any error message.
fn shell(home: &Home, line: &str) -> (bool, String) {
    let folder = Path::new(env!("CARGO_BIN_EXE_vip")).parent().unwrap();
    let path = format!("{}:{}", folder.display(), std::env::var("PATH").unwrap());
    let output = home.command("sh").args(["-c", line]).env("PATH", path).output().unwrap();
    let notices = String::from_utf8_lossy(&output.stderr);
    let error = notices.find("error: ").map_or("", |at| &notices[at..]);
    (output.status.success(), format!("{}{error}", String::from_utf8_lossy(&output.stdout)))
}

#[test]
fn every_console_block_prints_what_it_shows() {
    let mut commands = 0;
    for (path, page) in pages() {
        let home = Home::new();
        std::os::unix::fs::symlink(Path::new(ROOT).join("roms"), home.path("roms")).unwrap();
        for exchange in blocks(&page, "console").flat_map(|block| block.split("\n$ ").skip(1)) {
            let lines: Vec<&str> = exchange.lines().collect();
            let (succeeded, printed) = shell(&home, lines[0]);
            let printed_lines: Vec<&str> = printed.trim_end().lines().collect();
            let is_right = if lines.len() == 1 { succeeded } else { matches(&lines[1..], &printed_lines) };
            assert!(is_right, "{}: `{}` printed:\n{printed}", path.display(), lines[0]);
            commands += 1;
        }
    }
    assert!(commands > 20, "{commands}");
}

/// `--help` is acted on only once the words before it have been accepted.
#[test]
fn every_other_command_has_its_options_right() {
    let (home, mut commands) = (Home::new(), 0);
    for (path, page) in pages() {
        for line in blocks(&page, "sh").flat_map(str::lines).map(str::trim).filter(|line| line.starts_with("vip ")) {
            let (succeeded, printed) = shell(&home, &format!("{} --help", line.split(" #").next().unwrap()));
            assert!(succeeded, "{}: `{line}` printed:\n{printed}", path.display());
            commands += 1;
        }
    }
    assert!(commands > 20, "{commands}");
}

#[test]
fn every_link_leads_somewhere() {
    let anchor = |heading: &str| -> String {
        let kept = heading.chars().filter(|letter| letter.is_alphanumeric() || " -".contains(*letter));
        kept.collect::<String>().trim().to_lowercase().replace(' ', "-")
    };
    for (path, page) in pages() {
        for link in page.split("](").skip(1).filter_map(|rest| Some(rest.split_once(')')?.0)) {
            let (file, fragment) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { path.clone() } else { path.with_file_name(file) };
            let has_heading = || {
                let text = fs::read_to_string(&target).unwrap();
                text.lines().any(|line| line.starts_with('#') && anchor(line) == fragment)
            };
            assert!(target.exists() && (fragment.is_empty() || has_heading()), "{}: {link}", path.display());
        }
    }
}
