//! The code that a VIP needs before it can run a program: a ROM, and for CHIP-8 an interpreter.

mod built_in;
mod manifest;
mod trespass;

pub use manifest::{Known, Manifest, Role, Standing};
pub use trespass::Trespass;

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

    /// The built-in firmware: our own ROM and CHIP-8 interpreter, written to match RCA's in results
    /// and timing. It has no monitor screen and no CHIP-8X. `docs/firmware.md` lists the differences.
    ///
    /// ```
    /// use cosmac_vip::firmware::Firmware;
    /// use cosmac_vip::machine::{Config, Cycles};
    /// use cosmac_vip::program::{Kind, Program};
    /// use cosmac_vip::session::Session;
    ///
    /// let program = Program::new(Kind::Chip8, &[0x12, 0x00])?;
    /// let session = Session::boot(&program, &Firmware::open(), Config::default())?;
    /// assert_eq!(session.origin().start, Cycles(3250));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn open() -> Self {
        Self::new(built_in::ROM, built_in::INTERPRETER).expect("the built-in ROM has a size that fits")
    }

    /// The built-in image with this hash, from this release or an earlier one.
    pub fn built_in_image(sha256: Digest) -> Option<&'static [u8]> {
        built_in::RELEASED.iter().copied().find(|image| Digest::of(image) == sha256)
    }

    /// The ROM.
    pub fn monitor(&self) -> &Rom {
        &self.monitor
    }

    /// The interpreter's image.
    pub fn interpreter(&self) -> &[u8] {
        &self.interpreter
    }

    /// `rca` for RCA's own images and `open` for the built-in ones; else each image's name, or the
    /// start of its hash, joined by `+`.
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
        None if built_in::RELEASED.contains(&image) => "open".to_owned(),
        None => format!("{sha256:.8}"),
    }
}
