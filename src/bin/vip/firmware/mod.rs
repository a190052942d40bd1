//! Choosing the firmware for a run.

pub mod download;
mod offer;
mod store;

use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};
use clap::{Args, ValueEnum};
use cosmac_vip::Digest;
use cosmac_vip::firmware::{Firmware, Manifest, Role, Standing};
use cosmac_vip::machine::{RamSize, Rom};
use cosmac_vip::program::Kind;
use cosmac_vip::replay::Replay;

use crate::files;
use crate::report::{notice, warning};
pub use store::{Store, search};

/// The way out of every message about RCA's firmware.
pub const HOW_TO_GET: &str = "Get it with `vip firmware fetch`, or `vip firmware import PATH`";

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

/// An image that a run needs, and its bytes if the command line gives them.
struct Need {
    role: Role,
    given: Option<Vec<u8>>,
}

impl FirmwareOptions {
    /// The firmware that a program of this kind runs on. It may ask a question and print notices, so call it once.
    pub fn load(&self, kind: Kind, ram: RamSize) -> Result<Firmware> {
        let needs = self.needs(kind)?;
        // One of our images, named as a file, brings the other with it.
        let names_ours = needs.iter().flat_map(|need| &need.given).any(|image| is_built_in(image));
        let firmware = match self.firmware {
            Choice::Open => built_in(&needs)?,
            Choice::Auto if names_ours && kind != Kind::Chip8x => built_in(&needs)?,
            Choice::Auto | Choice::Rca => self.installed(&needs, ram)?,
        };
        let (rom, interpreter) = (firmware.monitor().bytes(), firmware.interpreter());
        // A ROM that is named beside our interpreter may be someone's own build of ours.
        let may_be_ours = self.interpreter.is_some() && Manifest::get().identify(Digest::of(rom)).is_none();
        ensure!(
            !is_built_in(interpreter) || is_built_in(rom) || may_be_ours,
            "the built-in interpreter keeps most of its code in the built-in ROM, and cannot run with another. \
             Use both built-in images (--firmware open alone), or RCA's interpreter (--firmware rca)"
        );
        Ok(firmware)
    }

    /// The images that a replay was recorded on, from the files named, the built-in ones or those installed.
    pub fn load_matching(&self, replay: &Replay) -> Result<Firmware> {
        let needs = self.needs(replay.kind)?;
        let images = needs.into_iter().zip([replay.monitor, replay.interpreter]);
        assemble(images.map(|(need, sha256)| need.given.map_or_else(|| self.recorded_image(need.role, sha256), Ok)))
    }

    /// The ROM, and then the interpreter if there is to be one.
    fn needs(&self, kind: Kind) -> Result<Vec<Need>> {
        let interpreter = if kind == Kind::Chip8x { Role::Chip8x } else { Role::Chip8 };
        let roles = [(Role::Monitor, &self.monitor_rom), (interpreter, &self.interpreter)];
        let need =
            |(role, file): (Role, &Option<PathBuf>)| Ok(Need { role, given: file.as_deref().map(read).transpose()? });
        roles.into_iter().take(if kind.needs_interpreter() { 2 } else { 1 }).map(need).collect()
    }

    /// RCA's images for whatever is not given; under `auto`, the built-in ones if any of those is missing.
    fn installed(&self, needs: &[Need], ram: RamSize) -> Result<Firmware> {
        let wanted = || needs.iter().filter(|need| need.given.is_none()).map(|need| need.role);
        let lacks = |store: &Store| wanted().find(|&role| store.find(role, Standing::Original).is_none());
        let can_fall_back = self.firmware == Choice::Auto
            && !wanted().any(|role| role == Role::Chip8x || role == Role::Chip8 && self.monitor_rom.is_some());
        let mut store = match Store::open() {
            Ok(store) => store,
            Err(_) if wanted().next().is_none() => return built_in(needs),
            Err(error) if can_fall_back => return fall_back(needs, &format!("{error}, where RCA's firmware is kept")),
            Err(error) => return Err(error),
        };
        if lacks(&store).is_some() {
            offer::offer_download(&mut store)?;
        }
        if let Some(role) = lacks(&store) {
            ensure!(can_fall_back, "{}. {}{HOW_TO_GET}", not_installed(&store, role), self.why_not_built_in(needs));
            return fall_back(needs, &not_installed(&store, role));
        }
        if self.monitor_rom.is_none() && ram > RamSize::default() {
            offer_patch(&store);
        }
        let rca = |role| store.find(role, Standing::Original).map(|found| found.bytes.clone()).unwrap_or_default();
        assemble(needs.iter().map(|need| Ok(need.given.clone().unwrap_or_else(|| rca(need.role)))))
    }

    fn why_not_built_in(&self, needs: &[Need]) -> &'static str {
        match self.firmware {
            Choice::Rca => "",
            _ if needs.iter().any(|need| need.role == Role::Chip8x) => "CHIP-8X needs RCA's firmware. ",
            _ => "The built-in one runs only with the built-in ROM, so --monitor-rom needs RCA's. ",
        }
    }

    fn recorded_image(&self, role: Role, sha256: Digest) -> Result<Vec<u8>> {
        if let Some(image) = Firmware::built_in_image(sha256) {
            ensure!(
                self.firmware != Choice::Rca,
                "the replay was recorded on the built-in firmware; leave out --firmware rca"
            );
            return Ok(image.to_vec());
        }
        let option = if role == Role::Monitor { "--monitor-rom" } else { "--interpreter" };
        let Some(known) = Manifest::get().identify(sha256) else {
            bail!(
                "the replay was recorded with a {role} whose SHA-256 starts {sha256:.16}; name its file with {option}"
            )
        };
        let recorded = format!("the replay was recorded with {}", known.description);
        ensure!(self.firmware != Choice::Open, "{recorded}; leave out --firmware open");
        let mut store = Store::open()?;
        if store.holding(known).is_none() && known.standing == Standing::Original {
            offer::offer_download(&mut store)?;
        }
        match (store.holding(known), known.standing) {
            (Some(found), _) => Ok(found.bytes.clone()),
            (None, Standing::Original) => bail!("{recorded}, which is not in {}. {HOW_TO_GET}", store.folder.display()),
            (None, Standing::Patch) => bail!("{recorded}; `vip firmware patch-32k` makes it"),
            (None, _) => bail!("{recorded}; name its file with {option}"),
        }
    }
}

/// The built-in images for whatever is not given.
fn built_in(needs: &[Need]) -> Result<Firmware> {
    let open = Firmware::open();
    assemble(needs.iter().map(|need| match (&need.given, need.role) {
        (Some(image), _) => Ok(image.clone()),
        (None, Role::Monitor) => Ok(open.monitor().bytes().to_vec()),
        (None, Role::Chip8) => Ok(open.interpreter().to_vec()),
        (None, role) => bail!("the built-in firmware has no {role}, so this program needs RCA's. {HOW_TO_GET}"),
    }))
}

fn fall_back(needs: &[Need], cause: &str) -> Result<Firmware> {
    let has_interpreter = needs.iter().any(|need| need.given.is_some());
    let what = if has_interpreter { "ROM with your --interpreter" } else { "firmware" };
    notice(format_args!("Using the built-in {what}: {cause}. {HOW_TO_GET}."));
    built_in(needs)
}

/// Firmware from a ROM and perhaps an interpreter.
fn assemble(images: impl Iterator<Item = Result<Vec<u8>>>) -> Result<Firmware> {
    let images = images.collect::<Result<Vec<_>>>()?;
    let image = |index: usize| images.get(index).map_or(&[][..], Vec::as_slice);
    Ok(Firmware::new(image(0), image(1))?)
}

fn is_built_in(image: &[u8]) -> bool {
    Firmware::built_in_image(Digest::of(image)).is_some()
}

fn read(path: &Path) -> Result<Vec<u8>> {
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
        "RCA's {role} is not in {}{}",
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
