//! `vip snapshot`

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::Subcommand;
use cosmac_vip::chip8;
use cosmac_vip::machine::{Limit, Pad};
use cosmac_vip::session::Session;
use cosmac_vip::{Digest, snapshot};
use serde_json::{Map, Value, json};

use crate::launch::read_snapshot;
use crate::report::{Outcome, print_json};

#[derive(clap::Args, Debug)]
pub struct Args {
    #[command(subcommand)]
    action: Action,

    /// Print JSON
    #[arg(long, global = true)]
    json: bool,
}

#[derive(Debug, Subcommand)]
enum Action {
    /// Show a snapshot's firmware, cycle, registers and screen
    Info { file: PathBuf },
    /// Show how two snapshots differ; exit 1 if they do
    Diff { a: PathBuf, b: PathBuf },
}

pub fn run(args: Args) -> Result<Outcome> {
    match args.action {
        Action::Info { file } => info(&file, args.json),
        Action::Diff { a, b } => diff(&read_snapshot(&a)?, &read_snapshot(&b)?, args.json),
    }
}

/// One thing that is shown and compared: hex for people, and a number for programs.
struct Fact {
    group: Option<&'static str>,
    name: String,
    text: String,
    value: Value,
}

fn facts(session: &Session) -> Vec<Fact> {
    let (machine, origin) = (session.machine(), session.origin());
    let (config, cpu, beam) = (machine.config(), machine.registers(), machine.beam());
    let plain = |name: &str, value: Value| {
        let text = value.as_str().map_or_else(|| value.to_string(), str::to_owned);
        Fact { group: None, name: name.to_owned(), text, value }
    };
    let hex = |group, name: &str, digits: usize, value: u16| Fact {
        group,
        name: name.to_owned(),
        text: format!("{value:0digits$X}"),
        value: value.into(),
    };
    let keys = |pad| machine.keys(pad).iter().map(|key| key.to_string()).collect::<String>();
    let mut facts = vec![
        plain("firmware", json!(origin.firmware)),
        plain("rom_sha256", json!(Digest::of(machine.rom()))),
        plain("kind", json!(origin.kind.to_string())),
        plain("program_sha256", json!(origin.program)),
        plain("ram", json!(config.ram.to_string())),
        plain("power_on", json!(config.power_on.to_string())),
        plain("boards", json!(config.boards.to_string())),
        plain("cycle", json!(machine.cycle())),
        plain("frame", json!(machine.cycle().frames())),
        plain("cpu_state", json!(format!("{:?}", machine.cpu().state()))),
        plain("display_on", json!(machine.is_display_on())),
        plain("beam_line", json!(beam.line)),
        plain("beam_position", json!(beam.position)),
        plain("keys_down", json!(keys(Pad::Main))),
        plain("second_keys_down", json!(keys(Pad::Second))),
        plain("tape_seconds", machine.tape().map_or(Value::Null, |tape| json!(tape.position.seconds()))),
        plain("state_sha256", json!(snapshot::state_digest(machine))),
    ];

    let group = Some("cpu");
    let small = [
        ("p", cpu.p.number()),
        ("x", cpu.x.number()),
        ("df", cpu.df.into()),
        ("ie", cpu.ie.into()),
        ("q", cpu.q.into()),
    ];
    facts.extend((0..).zip(cpu.r).map(|(n, value): (u8, u16)| hex(group, &format!("r{n:x}"), 4, value)));
    facts.extend([hex(group, "d", 2, cpu.d.into()), hex(group, "t", 2, cpu.t.into())]);
    facts.extend(small.map(|(name, value)| hex(group, name, 1, value.into())));
    if origin.kind.dialect().is_some() {
        let (group, state) = (Some("chip8"), chip8::State::of(machine));
        facts.extend((0..).zip(state.v).map(|(x, value): (u8, u8)| hex(group, &format!("v{x:x}"), 2, value.into())));
        // In mid-instruction the program counter may be half-way through a fetch, so these are of the next to start.
        let next = session.clone().trace(Limit::Frames(4)).next().unwrap_or(state);
        facts.extend(
            [("pc", next.pc), ("op", next.op.0), ("i", state.i)].map(|(name, value)| hex(group, name, 4, value)),
        );
        facts.extend(
            [("dt", state.dt), ("st", state.st), ("sp", state.depth)]
                .map(|(name, value)| hex(group, name, 2, value.into())),
        );
    }
    facts
}

fn info(path: &Path, as_json: bool) -> Result<Outcome> {
    let session = read_snapshot(path)?;
    let (facts, screen) = (facts(&session), session.machine().frame().to_string());
    if as_json {
        let mut report = Value::Object(Map::new());
        for Fact { group, name, value, .. } in facts {
            match group {
                Some(group) => report[group][name] = value,
                None => report[name] = value,
            }
        }
        report["screen"] = screen.lines().collect();
        print_json(&report)?;
        return Ok(Outcome::Fine);
    }
    let mut out = io::stdout();
    for fact in facts.iter().filter(|fact| fact.group.is_none() && !fact.text.is_empty() && !fact.value.is_null()) {
        writeln!(out, "{:<16}{}", fact.name.replace('_', " "), fact.text)?;
    }
    for (group, title) in [("cpu", "1802"), ("chip8", "CHIP-8")] {
        let members = facts.iter().filter(|fact| fact.group == Some(group));
        let pairs: Vec<String> = members.map(|fact| format!("{}={}", fact.name.to_uppercase(), fact.text)).collect();
        for (row, pairs) in pairs.chunks(8).enumerate() {
            writeln!(out, "{:<16}{}", if row == 0 { title } else { "" }, pairs.join(" "))?;
        }
    }
    write!(out, "\n{screen}")?;
    Ok(Outcome::Fine)
}

fn diff(a: &Session, b: &Session, as_json: bool) -> Result<Outcome> {
    let (facts_a, facts_b) = (facts(a), facts(b));
    // Only the CHIP-8 registers, which come last, can be missing from one side.
    let fields: Vec<(String, &Fact, &Fact)> = (facts_a.iter().zip(&facts_b))
        .filter(|(a, b)| a.value != b.value)
        .map(|(a, b)| (a.group.map_or(a.name.clone(), |group| format!("{group}.{}", a.name)), a, b))
        .collect();
    let bytes = a.machine().ram().iter().zip(b.machine().ram()).enumerate();
    let ram: Vec<(usize, u8, u8)> =
        bytes.filter(|(_, (a, b))| a != b).map(|(address, (&a, &b))| (address, a, b)).collect();
    let (frame_a, frame_b) = (a.machine().frame(), b.machine().frame());
    let is_same = fields.is_empty();

    let mut out = io::stdout();
    if as_json {
        print_json(&json!({
            "same": is_same,
            "fields": fields.iter().map(|(name, a, b)| json!({ "name": name, "a": a.value, "b": b.value })).collect::<Value>(),
            "ram": ram.iter().map(|(address, a, b)| json!({ "address": address, "a": a, "b": b })).collect::<Value>(),
            "same_screen": frame_a == frame_b,
        }))?;
    } else if is_same {
        writeln!(out, "The snapshots are the same.")?;
    } else {
        fields.iter().try_for_each(|(name, a, b)| writeln!(out, "{name:<16}{} -> {}", a.text, b.text))?;
        for run in ram.chunk_by(|left, right| left.0 + 1 == right.0).flat_map(|run| run.chunks(8)) {
            let (was, is): (Vec<_>, Vec<_>) =
                run.iter().map(|(_, a, b)| (format!("{a:02X}"), format!("{b:02X}"))).unzip();
            writeln!(out, "ram {:04X}        {} -> {}", run[0].0, was.join(" "), is.join(" "))?;
        }
        if frame_a != frame_b {
            writeln!(out, "\nThe screens differ: - is lit only in the first, and + only in the second.")?;
            let rows = frame_a.rows().len().max(frame_b.rows().len());
            for y in (0..128).step_by(128 / rows) {
                let pixel =
                    |x| ['.', '-', '+', '#'][usize::from(frame_a.is_lit(x, y)) + 2 * usize::from(frame_b.is_lit(x, y))];
                writeln!(out, "{}", (0..64).map(pixel).collect::<String>())?;
            }
        }
    }
    Ok(Outcome::fine_if(is_same))
}
