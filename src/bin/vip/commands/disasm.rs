//! `vip disasm`

use std::path::PathBuf;

use anyhow::{Result, ensure};
use cosmac_vip::asm::Disassembly;

use crate::files;
use crate::launch::ProgramOptions;
use crate::launch::program::parse_address;
use crate::report::Outcome;

#[derive(clap::Args, Debug)]
pub struct Args {
    /// A binary, a hex listing or a tape recording
    program: PathBuf,

    /// Where the source goes
    #[arg(short, long, value_name = "FILE", default_value = "-")]
    output: PathBuf,

    /// Follow CHIP-8 code from here too, where only a computed jump leads; repeatable
    #[arg(long, value_name = "ADDR", value_parser = parse_address)]
    chip8_at: Vec<u16>,

    /// Follow 1802 code from here too; repeatable
    #[arg(long = "1802-at", value_name = "ADDR", value_parser = parse_address)]
    cdp1802_at: Vec<u16>,

    #[command(flatten)]
    options: ProgramOptions,
}

pub fn run(args: Args) -> Result<Outcome> {
    files::ensure_distinct([args.program.as_path()], [args.output.as_path()])?;
    let program = args.options.read(&args.program)?;
    let (name, span) = (args.program.display(), program.span());
    for &address in args.chip8_at.iter().chain(&args.cdp1802_at) {
        let (first, last) = (span.start, span.end - 1);
        ensure!(span.contains(&address.into()), "{address:04X} is not in {name}, which covers {first:04X}-{last:04X}");
    }
    let mut disassembly = Disassembly::of(&program);
    args.chip8_at.iter().for_each(|&address| disassembly.follow_chip8(address));
    args.cdp1802_at.iter().for_each(|&address| disassembly.follow_1802(address));
    files::write(&args.output, disassembly.to_string().as_bytes())?;
    Ok(Outcome::Fine)
}
