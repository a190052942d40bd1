//! The question that a first run asks.

use std::io::{self, IsTerminal, Write};
use std::time::Duration;

use anyhow::Result;

use super::{Store, download};
use crate::report::{notice, warning};
use crate::{files, folders};

/// On a terminal, asks whether to fetch RCA's images, unless the user has said no before.
pub fn offer_download(store: &mut Store) -> Result<()> {
    let refusal = folders::data()?.join("download-declined");
    if !io::stdin().is_terminal() || !io::stderr().is_terminal() || refusal.exists() {
        return Ok(());
    }
    let hosts = download::hosts(&[]);
    notice("RCA's firmware is not installed. It is RCA's copyright, so it does not come with this program.");
    write!(io::stderr(), "Download it (2K) from {}? [y/N] ", hosts.join(" or "))?;
    let mut answer = String::new();
    io::stdin().read_line(&mut answer)?;

    let result = if matches!(answer.trim().to_lowercase().as_str(), "y" | "yes") {
        download::fetch(store, &hosts, Duration::from_secs(download::DEFAULT_TIMEOUT_SECONDS))
    } else {
        notice("You will not be asked again. `vip firmware fetch` downloads it at any time.");
        files::write_with_folder(&refusal, b"Delete this file to be asked again whether to download RCA's firmware.\n")
    };
    // The run may well go on without it.
    result.unwrap_or_else(|error| warning(format_args!("{error:#}")));
    Ok(())
}
