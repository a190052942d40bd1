//! Where the user's own things are kept.

use std::env;
use std::path::PathBuf;

use anyhow::{Context, Result};
use etcetera::{BaseStrategy, choose_base_strategy};

const NAME: &str = "cosmac-vip";

fn user() -> Result<impl BaseStrategy> {
    choose_base_strategy().context("cannot find your home folder")
}

pub fn data() -> Result<PathBuf> {
    Ok(user()?.data_dir().join(NAME))
}

pub fn config() -> Result<PathBuf> {
    Ok(user()?.config_dir().join(NAME))
}

pub fn firmware() -> Result<PathBuf> {
    match env::var_os("VIP_FIRMWARE_DIR").filter(|folder| !folder.is_empty()) {
        Some(folder) => Ok(folder.into()),
        None => Ok(data()?.join("firmware")),
    }
}
