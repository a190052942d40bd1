//! `vip debug`

mod desk;
mod monitor;
mod plain;
mod signals;
mod symbols;
mod tui;

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use anyhow::{Result, ensure};
use cosmac_vip::debug::Debugger;

use crate::files;
use crate::launch::{Launch, MachineOptions};
use crate::report::{Outcome, warning};
use crate::settings::Settings;
use desk::Desk;
use monitor::Monitor;
use signals::Signals;
pub(super) use symbols::SymbolOptions;

#[derive(clap::Args, Debug)]
pub struct Args {
    /// A binary, a hex listing, assembly source, a tape recording or a snapshot
    #[arg(required_unless_present = "load_state")]
    program: Option<PathBuf>,

    /// Take commands from this file, and answer in plain text, as for a pipe
    #[arg(long, value_name = "FILE")]
    script: Option<PathBuf>,

    /// Answer in plain text at a terminal too
    #[arg(long)]
    plain: bool,

    /// Show the picture in a window as well, and take keys from it
    #[arg(long)]
    window: bool,

    #[command(flatten)]
    symbols: SymbolOptions,

    #[command(flatten)]
    machine: MachineOptions,

    #[command(flatten)]
    settings: Settings,
}

pub fn run(mut args: Args) -> Result<Outcome> {
    let settings = std::mem::take(&mut args.settings).over_file()?;
    let script = args.script.as_deref().filter(|path| !files::is_standard_stream(path));
    let program = args.program.as_deref();
    ensure!(
        script.is_some()
            || !program.into_iter().chain(args.machine.load_state.as_deref()).any(files::is_standard_stream),
        "the program and the commands cannot both come from standard input; give the commands with --script"
    );
    files::ensure_distinct(script.into_iter().chain(args.symbols.path()), args.machine.outputs())?;
    let script = script.map(plain::Script::read).transpose()?;
    let Launch { session, name, end, ending } = args.machine.launch(program)?;
    let mut desk = Desk {
        title: format!("{name}, firmware {}", session.origin().firmware),
        debugger: Debugger::new(session, args.symbols.read(program)?, end),
        monitor: if args.window { Monitor::open(&name, &settings)? } else { Monitor::default() },
        signals: Signals::catch()?,
    };

    let is_at_terminal = io::stdin().is_terminal() && io::stdout().is_terminal();
    let is_dumb = std::env::var_os("TERM").is_some_and(|name| name == "dumb");
    let outcome = if is_at_terminal && !is_dumb && !args.plain && args.script.is_none() {
        tui::run(&mut desk, settings.keymap())
    } else {
        plain::run(&mut desk, script.unwrap_or_else(plain::Script::from_standard_input), end.is_some())
    };

    // Whatever went wrong, keep all that can be kept.
    if args.machine.record.is_some() && !desk.debugger.is_replayable() {
        warning(
            "a replay holds keys, resets and bytes, but not a `load` or a register that was set, so this one will differ",
        );
    }
    let ended = ending.finish(&desk.debugger.session());
    Ok(Outcome::fine_if([outcome?, ended?] == [Outcome::Fine; 2]))
}
