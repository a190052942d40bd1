//! The text of a replay, version 1.

use std::collections::BTreeMap;
use std::fmt;
use std::str::FromStr;

use thiserror::Error;

use super::Replay;
use crate::machine::{Board, Config, Cycles, Key, Pad};
use crate::session::{Action, Script, parse_key};
use crate::text::{decode, parse_hex};

const VERSION: u32 = 1;
const SETTINGS: [&str; 10] =
    ["program", "monitor", "interpreter", "as", "load-at", "ram", "power-on", "boards", "tape", "snapshot"];

/// A mistake in a replay.
#[derive(Clone, Debug, PartialEq, Eq, Error)]
#[error("{}{cause}", line.map(|line| format!("line {line}: ")).unwrap_or_default())]
pub struct ParseReplayError {
    line: Option<usize>,
    cause: String,
}

fn mistake(line: impl Into<Option<usize>>, cause: impl fmt::Display) -> ParseReplayError {
    ParseReplayError { line: line.into(), cause: cause.to_string() }
}

/// A moment as whole frames, and after a `+` any cycles more.
struct Moment(Cycles);

impl fmt::Display for Moment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.0.frames(), self.0.0 % Cycles::FRAME.0) {
            (frames, 0) => write!(f, "{frames}"),
            (frames, cycles) => write!(f, "{frames}+{cycles}"),
        }
    }
}

fn parse_moment(text: &str) -> Option<Cycles> {
    let (frames, cycles) = text.split_once('+').unwrap_or((text, "0"));
    Some(Cycles::from_frames(frames.parse().ok()?) + Cycles(cycles.parse().ok()?))
}

fn key_name(pad: Pad, key: Key) -> String {
    format!("{}{key}", if pad == Pad::Second { "2/" } else { "" })
}

fn parse_action(words: &[&str]) -> Option<Action> {
    match *words {
        ["down", key] => parse_key(key).map(|(pad, key)| Action::Down(pad, key)),
        ["up", key] => parse_key(key).map(|(pad, key)| Action::Up(pad, key)),
        ["reset"] => Some(Action::Reset),
        ["poke", address, byte] => Some(Action::Poke(parse_hex(address)?, parse_hex(byte)?)),
        _ => None,
    }
}

impl fmt::Display for Replay {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "vip-replay {VERSION}")?;
        writeln!(f, "program {}\nmonitor {}\ninterpreter {}", self.program, self.monitor, self.interpreter)?;
        writeln!(f, "as {}\nload-at {:04X}", self.kind, self.address)?;
        writeln!(f, "ram {}\npower-on {}\nboards {}", self.config.ram, self.config.power_on, self.config.boards)?;
        for (name, digest) in [("tape", self.tape), ("snapshot", self.snapshot)] {
            digest.map_or(Ok(()), |digest| writeln!(f, "{name} {digest}"))?;
        }
        writeln!(f, "\n# FRAME, then: down K, up K, reset, poke ADDR BYTE, or end HASH")?;
        for (at, action) in self.script.events() {
            let at = Moment(at);
            match action {
                Action::Down(pad, key) => writeln!(f, "{at} down {}", key_name(pad, key)),
                Action::Up(pad, key) => writeln!(f, "{at} up {}", key_name(pad, key)),
                Action::Reset => writeln!(f, "{at} reset"),
                Action::Poke(address, byte) => writeln!(f, "{at} poke {address:04X} {byte:02X}"),
            }?;
        }
        let result = self.result.map(|digest| format!(" {digest}"));
        writeln!(f, "{} end{}", Moment(self.end), result.unwrap_or_default())
    }
}

/// The lines that come before the events: for each name, its line number and value.
#[derive(Default)]
struct Settings<'a>(BTreeMap<&'a str, (usize, String)>);

impl Settings<'_> {
    fn optional<T, E: fmt::Display>(
        &self,
        name: &str,
        parse: impl Fn(&str) -> Result<T, E>,
    ) -> Result<Option<T>, ParseReplayError> {
        self.0.get(name).map(|(line, value)| parse(value).map_err(|cause| mistake(*line, cause))).transpose()
    }

    fn required<T: FromStr<Err: fmt::Display>>(&self, name: &str) -> Result<T, ParseReplayError> {
        self.optional(name, str::parse)?.ok_or_else(|| mistake(None, format!("the `{name}` line is missing")))
    }

    fn config(&self) -> Result<Config, ParseReplayError> {
        let boards = |list: &str| -> Result<Vec<Board>, _> {
            list.split(',').filter(|&name| name != "none").map(str::parse).collect()
        };
        Ok(Config::default()
            .with_ram(self.optional("ram", str::parse)?.unwrap_or_default())
            .with_power_on(self.optional("power-on", str::parse)?.unwrap_or_default())
            .with_boards(self.optional("boards", boards)?.unwrap_or_default()))
    }
}

impl Replay {
    /// Reads a replay file, in any encoding and letter case. Its events may be in any order.
    pub fn parse(file: &[u8]) -> Result<Self, ParseReplayError> {
        let text = decode(file).to_lowercase();
        let words = text.lines().map(|line| line.split('#').next().unwrap_or(line).split_whitespace().collect());
        let mut lines = (1..).zip(words).filter(|(_, words): &(usize, Vec<&str>)| !words.is_empty());
        check_version(lines.next())?;

        let (mut settings, mut events, mut end) = (Settings::default(), Vec::new(), None);
        for (line, words) in lines {
            let (name, rest) = (words[0], &words[1..]);
            match (parse_moment(name), rest) {
                (Some(_), ["end", ..]) if end.is_some() => return Err(mistake(line, "there is an `end` already")),
                (Some(at), ["end"]) => end = Some((at, None)),
                (Some(at), ["end", hash]) => end = Some((at, Some(hash.parse().map_err(|e| mistake(line, e))?))),
                (Some(at), _) => {
                    let expected = "after the frame, expected down K, up K, reset, poke ADDR BYTE or end";
                    events.push((at, line, parse_action(rest).ok_or_else(|| mistake(line, expected))?));
                }
                (None, _) if !SETTINGS.contains(&name) => {
                    return Err(mistake(line, format!("{name:.40?} is neither a frame number nor a setting")));
                }
                (None, _) => {
                    if settings.0.insert(name, (line, rest.concat())).is_some() {
                        return Err(mistake(line, format!("`{name}` is given twice")));
                    }
                }
            }
        }

        let (end, result) = end.ok_or_else(|| mistake(None, "the `end` line is missing; is the file cut short?"))?;
        events.sort_by_key(|&(at, line, _)| (at, line));
        let mut script = Script::default();
        for (at, line, action) in events {
            if at > end {
                return Err(mistake(line, format!("this comes after the end, at frame {}", Moment(end))));
            }
            script.add(at, action);
        }
        let kind: crate::program::Kind = settings.required("as")?;
        let address = settings.optional("load-at", |text| parse_hex(text).ok_or("expected a hex address"))?;
        Ok(Self {
            program: settings.required("program")?,
            monitor: settings.required("monitor")?,
            interpreter: settings.required("interpreter")?,
            kind,
            address: address.unwrap_or(kind.origin()),
            config: settings.config()?,
            tape: settings.optional("tape", str::parse)?,
            snapshot: settings.optional("snapshot", str::parse)?,
            script,
            end,
            result,
        })
    }
}

fn check_version(first: Option<(usize, Vec<&str>)>) -> Result<(), ParseReplayError> {
    let version = first.and_then(|(_, words)| match words[..] {
        ["vip-replay", version] => version.parse::<u32>().ok(),
        _ => None,
    });
    match version {
        Some(VERSION) => Ok(()),
        Some(newer @ 2..) => Err(mistake(
            None,
            format!(
                "it is a version {newer} replay, and this release reads up to version {VERSION}; use a newer release"
            ),
        )),
        _ => Err(mistake(None, "it is not a replay: it does not start with `vip-replay 1`")),
    }
}
