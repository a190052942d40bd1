//! Choosing the firmware for a run.

pub mod download;
mod offer;
mod store;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use clap::{Args, ValueEnum};
use cosmac_vip::Digest;
use cosmac_vip::firmware::{Firmware, Manifest, Role, Standing};
use cosmac_vip::machine::{RamSize, Rom};
use cosmac_vip::program::Kind;

use crate::files;
use crate::report::{notice, warning};
pub use store::{Store, search};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum Choice {
    /// RCA's if it is installed, else the built-in
    #[default]
    Auto,
    /// RCA's, or an error
    Rca,
    /// The built-in
    Open,
}

#[derive(Args, Clone, Debug, Default)]
#[command(next_help_heading = "Firmware")]
pub struct FirmwareOptions {
    /// Whose firmware to run
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    pub firmware: Choice,

    /// Use this image as the ROM
    #[arg(long, value_name = "FILE")]
    pub monitor_rom: Option<PathBuf>,

    /// Use this image as the interpreter
    #[arg(long, value_name = "FILE")]
    pub interpreter: Option<PathBuf>,
}

impl FirmwareOptions {
    /// The firmware that a program of this kind runs on. It may ask a question and print notices, so call it once.
    pub fn load(&self, kind: Kind, ram: RamSize) -> Result<Firmware> {
        let interpreter_role = match kind {
            Kind::Chip8x => Some(Role::Chip8x),
            _ => kind.needs_interpreter().then_some(Role::Chip8),
        };
        let mut store = Store::open()?;
        let needed = [(&self.monitor_rom, Some(Role::Monitor)), (&self.interpreter, interpreter_role)];
        let lacks = |store: &Store| {
            let mut roles = needed.iter().filter(|(file, _)| file.is_none()).filter_map(|&(_, role)| role);
            roles.find(|&role| store.find(role, Standing::Original).is_none())
        };
        if lacks(&store).is_some() {
            offer::offer_download(&mut store)?;
        }
        if let Some(role) = lacks(&store) {
            bail!("{}", not_installed(&store, role));
        }
        let image = |file: &Option<PathBuf>, role: Option<Role>| match (file, role) {
            (_, None) => Ok(Vec::new()),
            (Some(file), _) => read_image(file),
            (None, Some(role)) => Ok(store.find(role, Standing::Original).context("missing")?.bytes.clone()),
        };
        if self.monitor_rom.is_none() && ram > RamSize::default() {
            offer_patch(&store);
        }
        Ok(Firmware::new(
            &image(&self.monitor_rom, Some(Role::Monitor))?,
            &image(&self.interpreter, interpreter_role)?,
        )?)
    }
}

fn read_image(path: &Path) -> Result<Vec<u8>> {
    let bytes = files::read(path, Rom::MAX_LEN)?;
    if let Some(known) = Manifest::get().identify(Digest::of(&bytes))
        && known.standing == Standing::BadDump
    {
        warning(format_args!("{} is {}", path.display(), known.description));
    }
    Ok(bytes)
}

fn not_installed(store: &Store, role: Role) -> String {
    let bad_dump = store.find(role, Standing::BadDump);
    format!(
        "RCA's {role} is not in {}{}. Get it with `vip firmware fetch`, or `vip firmware import PATH`",
        store.folder.display(),
        bad_dump
            .map(|found| format!(" ({} is {})", files::short_name(&found.path), found.known.description))
            .unwrap_or_default(),
    )
}

fn offer_patch(store: &Store) {
    let way = match store.find(Role::Monitor, Standing::Patch) {
        Some(patch) => format!("add --monitor-rom {}", patch.path.display()),
        None => "`vip firmware patch-32k` makes it".to_owned(),
    };
    notice(format_args!(
        "The monitor looks for no more than 4K, so the stack and screen stay below 1000. A modern patch finds up to 32K: {way}."
    ));
}
