//! `vip vectors`

use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

use anyhow::{Context, Result, bail, ensure};
use clap::{ValueEnum, value_parser};
use cosmac_vip::cdp1802;
use cosmac_vip::chip8::Op;
use cosmac_vip::firmware::Firmware;
use cosmac_vip::machine::RamSize;
use cosmac_vip::program::Kind;
use cosmac_vip::text::parse_hex;
use cosmac_vip::validate::vectors;
use rayon::prelude::*;
use serde::Serialize;
use serde_json::json;

use crate::files::{self, Output};
use crate::firmware::FirmwareOptions;
use crate::report::{Outcome, notice, progress_bar};

#[derive(clap::Args, Debug)]
pub struct Args {
    /// The folder for a file of each opcode, or - to print one opcode's
    #[arg(long, short, value_name = "FOLDER", default_value = "vectors")]
    output: PathBuf,

    /// Only this instruction set
    #[arg(long, value_enum, ignore_case = true)]
    set: Option<Set>,

    /// Only this opcode: a CHIP-8 pattern such as 8xy4, or an 1802 byte such as F4; repeatable
    #[arg(long = "opcode", value_name = "OPCODE", value_delimiter = ',', value_parser = parse_opcode, conflicts_with = "set")]
    opcodes: Vec<Opcode>,

    /// How many vectors for each opcode
    #[arg(long, value_name = "N", default_value_t = 1000, value_parser = value_parser!(u32).range(1..=1_000_000))]
    count: u32,

    /// Where they come from
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,

    #[command(flatten)]
    firmware: FirmwareOptions,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum Set {
    Chip8,
    #[value(name = "1802")]
    Cdp1802,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Opcode {
    Chip8(Op),
    Cdp1802(u8),
}

impl Opcode {
    fn all() -> impl Iterator<Item = Self> {
        let chip8 = Op::plain().map(Self::Chip8);
        chip8.chain((0..=u8::MAX).map(Self::Cdp1802))
    }

    fn set(self) -> Set {
        if matches!(self, Self::Chip8(_)) { Set::Chip8 } else { Set::Cdp1802 }
    }

    fn file(self) -> String {
        match self {
            Self::Chip8(op) => format!("chip8/{}.json", op.form().pattern),
            Self::Cdp1802(byte) => format!("1802/{byte:02X}.json"),
        }
    }
}

fn parse_opcode(text: &str) -> Result<Opcode, &'static str> {
    let pattern = text.to_ascii_lowercase().replace("kk", "nn");
    let chip8 =
        Opcode::all().find(|it| matches!(it, Opcode::Chip8(op) if op.form().pattern.eq_ignore_ascii_case(&pattern)));
    chip8
        .or(parse_hex(text).map(Opcode::Cdp1802))
        .ok_or("expected a CHIP-8 pattern such as 8xy4, or an 1802 byte such as F4")
}

pub fn run(args: Args) -> Result<Outcome> {
    let is_wanted = |it: &Opcode| {
        args.set.is_none_or(|set| set == it.set()) && (args.opcodes.is_empty() || args.opcodes.contains(it))
    };
    let opcodes: Vec<Opcode> = Opcode::all().filter(is_wanted).collect();
    let is_piped = files::is_standard_stream(&args.output);
    ensure!(!is_piped || opcodes.len() == 1, "standard output takes the vectors of one opcode; name it with --opcode");
    let needs_firmware = opcodes.iter().any(|opcode| opcode.set() == Set::Chip8);
    let firmware = needs_firmware.then(|| args.firmware.load(Kind::Chip8, RamSize::default())).transpose()?;
    if is_piped {
        firmware.iter().for_each(|firmware| notice(format_args!("firmware {}", firmware.name())));
        write_opcode(&args, opcodes[0], firmware.as_ref(), &mut BufWriter::new(io::stdout()))?;
    } else {
        write_folder(&args, &opcodes, firmware.as_ref())?;
    }
    Ok(Outcome::Fine)
}

fn write_folder(args: &Args, opcodes: &[Opcode], firmware: Option<&Firmware>) -> Result<()> {
    let progress = progress_bar(opcodes.len() as u64, "opcodes");
    opcodes.par_iter().try_for_each(|&opcode| {
        let path = args.output.join(opcode.file());
        let folder = path.parent().unwrap_or(&args.output);
        fs::create_dir_all(folder).with_context(|| format!("cannot make the folder {}", folder.display()))?;
        let mut file = Output::create(&path)?;
        write_opcode(args, opcode, firmware, &mut file).with_context(|| format!("cannot write {}", path.display()))?;
        progress.inc(1);
        file.finish()
    })?;
    drop(progress);
    let about = json!({
        "generator": format!("vip {}", env!("CARGO_PKG_VERSION")),
        "firmware": firmware.map(Firmware::name),
        "seed": args.seed,
        "count": args.count,
        "files": opcodes.iter().map(|opcode| opcode.file()).collect::<Vec<_>>(),
    });
    files::write(&args.output.join("vectors.json"), format!("{about:#}\n").as_bytes())?;
    let made_on = firmware.map(|firmware| format!("; firmware {}", firmware.name())).unwrap_or_default();
    notice(format_args!(
        "Wrote {} vectors each for {} opcodes to {}{made_on}",
        args.count,
        opcodes.len(),
        args.output.display()
    ));
    Ok(())
}

fn write_opcode(args: &Args, opcode: Opcode, firmware: Option<&Firmware>, out: &mut impl Write) -> Result<()> {
    let count = args.count as usize;
    match (opcode, firmware) {
        (Opcode::Cdp1802(byte), _) => {
            write_array(vectors::cdp1802(cdp1802::Opcode(byte), args.seed).map(Ok).take(count), out)
        }
        (Opcode::Chip8(op), Some(firmware)) => {
            write_array(vectors::chip8(op, firmware, args.seed)?.map(|it| Ok(it?)).take(count), out)
        }
        (Opcode::Chip8(_), None) => bail!("CHIP-8 vectors need firmware"),
    }
}

/// A JSON array with an item on each line.
fn write_array(items: impl Iterator<Item = Result<impl Serialize>>, out: &mut impl Write) -> Result<()> {
    for (index, item) in items.enumerate() {
        write!(out, "{}\n{}", if index == 0 { '[' } else { ',' }, serde_json::to_string(&item?)?)?;
    }
    writeln!(out, "\n]")?;
    Ok(out.flush()?)
}
