//! The code that a VIP needs before it can run a program: a ROM, and for CHIP-8 an interpreter.

mod manifest;

pub use manifest::{Known, Manifest, Role, Standing};

use crate::Digest;
use crate::machine::{ConfigError, Rom};

/// A ROM, and an interpreter to load at address 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Firmware {
    monitor: Rom,
    interpreter: Vec<u8>,
}

impl Firmware {
    /// Firmware from any two images. The interpreter may be empty, for programs that need none.
    pub fn new(monitor: &[u8], interpreter: &[u8]) -> Result<Self, ConfigError> {
        Ok(Self { monitor: Rom::new(monitor)?, interpreter: interpreter.to_vec() })
    }

    /// The ROM.
    pub fn monitor(&self) -> &Rom {
        &self.monitor
    }

    /// The interpreter's image.
    pub fn interpreter(&self) -> &[u8] {
        &self.interpreter
    }

    /// `rca` for RCA's own images; else each image's name, or the start of its hash, joined by `+`.
    pub fn name(&self) -> String {
        let images = [self.monitor.bytes(), &self.interpreter];
        let mut names: Vec<String> = images.into_iter().filter(|image| !image.is_empty()).map(image_name).collect();
        names.dedup();
        names.join("+")
    }
}

fn image_name(image: &[u8]) -> String {
    let sha256 = Digest::of(image);
    match Manifest::get().identify(sha256) {
        Some(known) if known.standing == Standing::Original => "rca".to_owned(),
        Some(known) => known.file.clone(),
        None => format!("{sha256:.8}"),
    }
}
