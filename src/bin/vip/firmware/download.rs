//! The only code that touches the network.

use std::env;
use std::time::Duration;

use anyhow::{Result, ensure};
use cosmac_vip::Digest;
use cosmac_vip::firmware::{Known, Manifest, Standing};

use super::Store;
use crate::report::{notice, warning};

/// Far above any image, and small enough that a wrong answer costs nothing.
const MAX_SIZE: u64 = 64 * 1024;

pub const DEFAULT_TIMEOUT_SECONDS: u64 = 15;

/// Where the manifest's pinned paths are looked for: its own host, unless the user names others.
pub fn hosts(mirrors: &[String]) -> Vec<String> {
    let from_environment = env::var("VIP_FIRMWARE_MIRROR").unwrap_or_default();
    let choices = [mirrors.join(","), from_environment, Manifest::get().host.clone()];
    let list = choices.iter().find(|list| !list.trim().is_empty()).map_or("", String::as_str);
    list.split(',').map(|host| host.trim().trim_end_matches('/').to_owned()).collect()
}

/// Fetches each of RCA's images that the store lacks.
pub fn fetch(store: &mut Store, hosts: &[String], timeout: Duration) -> Result<()> {
    let agent: ureq::Agent = ureq::Agent::config_builder().timeout_global(Some(timeout)).build().into();
    let mut missing = Vec::new();
    for known in Manifest::get().images.iter().filter(|known| known.standing == Standing::Original) {
        if let Some(found) = store.holding(known) {
            notice(format_args!("{} is already installed: {}", known.description, found.path.display()));
            continue;
        }
        let mut addresses =
            hosts.iter().flat_map(|host| known.sources.iter().map(move |path| format!("{host}/{path}")));
        let attempt = |address: String| {
            download(&agent, &address, known).inspect_err(|error| warning(format_args!("{address}: {error:#}"))).ok()
        };
        match addresses.find_map(attempt) {
            Some(bytes) => {
                notice(format_args!("Saved {} as {}", known.description, store.add(known, bytes)?.display()))
            }
            None => missing.push(known.description.as_str()),
        }
    }
    ensure!(
        missing.is_empty(),
        "no source could give {}. If you have a copy, use `vip firmware import PATH`",
        missing.join(" or ")
    );
    Ok(())
}

fn download(agent: &ureq::Agent, address: &str, known: &Known) -> Result<Vec<u8>> {
    let bytes = agent.get(address).call()?.body_mut().with_config().limit(MAX_SIZE).read_to_vec()?;
    ensure!(Digest::of(&bytes) == known.sha256, "this is not {}: its SHA-256 differs", known.description);
    Ok(bytes)
}
