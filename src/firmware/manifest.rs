//! The images that we know by their hashes, from `firmware/manifest.json`.

use std::fmt;
use std::sync::LazyLock;

use serde::{Deserialize, Serialize};

use crate::Digest;

/// What an image is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Role {
    /// The ROM.
    Monitor,
    /// The CHIP-8 interpreter.
    Chip8,
    /// The CHIP-8X interpreter.
    Chip8x,
}

impl fmt::Display for Role {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Monitor => "monitor ROM",
            Self::Chip8 => "CHIP-8 interpreter",
            Self::Chip8x => "CHIP-8X interpreter",
        })
    }
}

/// How an image stands to what RCA shipped.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Standing {
    /// It is what RCA shipped.
    Original,
    /// Someone changed it on purpose.
    Patch,
    /// It was misread.
    BadDump,
}

/// One known image. The manifest holds none of its bytes.
#[derive(Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Known {
    /// The name that it is stored under.
    pub file: String,
    /// What it is for.
    pub role: Role,
    /// Whether to trust it.
    pub standing: Standing,
    /// What it is, and for a bad dump what it breaks.
    pub description: String,
    /// Its length in bytes.
    pub size: usize,
    /// Its hash.
    pub sha256: Digest,
    /// Paths under [`Manifest::host`] that hold it, each pinned to a commit.
    pub sources: Vec<String>,
}

/// Every known image.
#[derive(Debug, Default, Deserialize)]
#[non_exhaustive]
pub struct Manifest {
    /// The address that the sources are relative to.
    pub host: String,
    /// The images.
    pub images: Vec<Known>,
}

impl Manifest {
    /// The manifest that was built in.
    pub fn get() -> &'static Self {
        static MANIFEST: LazyLock<Manifest> =
            LazyLock::new(|| serde_json::from_str(include_str!("../../firmware/manifest.json")).unwrap_or_default());
        &MANIFEST
    }

    /// The image with this hash.
    pub fn identify(&self, sha256: Digest) -> Option<&Known> {
        self.images.iter().find(|known| known.sha256 == sha256)
    }
}
