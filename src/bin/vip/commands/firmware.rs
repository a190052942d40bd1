//! `vip firmware`

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use clap::Subcommand;
use cosmac_vip::Digest;
use cosmac_vip::firmware::{Known, Manifest, Role, Standing};
use serde::Serialize;

use crate::firmware::{Store, download, search};
use crate::report::{Outcome, notice, print_json, warning};

/// The top page that the monitor's probe for RAM starts from, and what the patch makes of it.
const PATCH_32K: (usize, u8) = (0x010, 0x7F);

#[derive(clap::Args, Debug)]
pub struct Args {
    #[command(subcommand)]
    action: Action,
}

#[derive(Debug, Subcommand)]
enum Action {
    /// Show the known images, and which are installed
    List {
        /// Print JSON
        #[arg(long)]
        json: bool,
    },
    /// Install the known images in files, folders or zip archives, whatever their names
    Import {
        #[arg(required = true, value_name = "PATH")]
        paths: Vec<PathBuf>,
    },
    /// Download RCA's images from pinned addresses
    Fetch {
        /// Look under this address in place of GitHub; repeatable [env: VIP_FIRMWARE_MIRROR]
        #[arg(long = "mirror", value_name = "URL")]
        mirrors: Vec<String>,

        /// Give up on a source after this long
        #[arg(long, value_name = "SECONDS", default_value_t = download::DEFAULT_TIMEOUT_SECONDS, value_parser = clap::value_parser!(u64).range(1..=3600))]
        timeout: u64,
    },
    /// Make a copy of RCA's monitor that finds up to 32K of RAM, for --monitor-rom
    #[command(name = "patch-32k")]
    Patch32k,
}

pub fn run(args: Args) -> Result<Outcome> {
    let mut store = Store::open()?;
    match args.action {
        Action::List { json } => list(&store, json),
        Action::Import { paths } => import(&mut store, &paths),
        Action::Fetch { mirrors, timeout } => {
            download::fetch(&mut store, &download::hosts(&mirrors), Duration::from_secs(timeout))
        }
        Action::Patch32k => patch(&mut store),
    }?;
    Ok(Outcome::Fine)
}

#[derive(Serialize)]
struct Row<'a> {
    #[serde(flatten)]
    known: &'a Known,
    installed: Option<String>,
}

fn list(store: &Store, json: bool) -> Result<()> {
    let row = |known| Row { known, installed: store.holding(known).map(|found| found.path.display().to_string()) };
    let rows: Vec<Row<'_>> = Manifest::get().images.iter().map(row).collect();
    if json {
        return print_json(&serde_json::json!({ "folder": store.folder.display().to_string(), "images": rows }));
    }
    let mut out = io::stdout();
    writeln!(out, "Firmware folder: {}", store.folder.display())?;
    for Row { known, installed } in rows {
        if installed.is_some() || known.standing == Standing::Original {
            let place = installed.unwrap_or_else(|| "not installed".to_owned());
            writeln!(out, "\n{}\n  {place}\n  SHA-256 {}", known.description, known.sha256)?;
        }
    }
    Ok(())
}

fn import(store: &mut Store, paths: &[PathBuf]) -> Result<()> {
    let mut usable = 0;
    for path in paths {
        let images = search(path)?;
        if images.is_empty() {
            warning(format_args!("{} holds no known image", path.display()));
        }
        for found in images {
            let (from, known) = (found.path.display(), found.known);
            if known.standing == Standing::BadDump {
                warning(format_args!("{from} is {}. It was not installed", known.description));
                continue;
            }
            usable += 1;
            if store.holding(known).is_some() {
                notice(format_args!("{from} is {}, which is already installed", known.description));
            } else {
                let stored = store.add(known, found.bytes)?;
                announce(known, &stored);
            }
        }
    }
    ensure!(
        usable > 0,
        "nothing was imported. `vip firmware list` gives the hashes; any other image runs with --monitor-rom or --interpreter"
    );
    Ok(())
}

fn patch(store: &mut Store) -> Result<()> {
    let monitor = store.find(Role::Monitor, Standing::Original);
    let mut bytes =
        monitor.context("RCA's monitor ROM is not installed; get it with `vip firmware fetch`")?.bytes.clone();
    bytes[PATCH_32K.0] = PATCH_32K.1;
    let known = Manifest::get().identify(Digest::of(&bytes)).context("the patched ROM is not the known one")?;
    let stored = match store.holding(known) {
        Some(found) => found.path.clone(),
        None => store.add(known, bytes)?,
    };
    announce(known, &stored);
    Ok(())
}

fn announce(known: &Known, stored: &Path) {
    notice(format_args!("Installed {} as {}", known.description, stored.display()));
    if known.standing == Standing::Patch {
        notice(format_args!("It is used only when you ask: --monitor-rom {}", stored.display()));
    }
}
