//! The known images that a folder or an archive holds, found by their hashes.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use cosmac_vip::Digest;
use cosmac_vip::firmware::{Known, Manifest, Role, Standing};

use crate::report::warning;
use crate::{files, folders};

/// Deep enough for another emulator's data folder, and an end to loops of links.
const MAX_DEPTH: usize = 6;

/// A known image, and where it was found.
pub struct Found {
    pub known: &'static Known,
    pub path: PathBuf,
    pub bytes: Vec<u8>,
}

/// The user's firmware folder.
pub struct Store {
    pub folder: PathBuf,
    pub images: Vec<Found>,
}

impl Store {
    pub fn open() -> Result<Self> {
        let folder = folders::firmware()?;
        Ok(Self { images: search(&folder).unwrap_or_default(), folder })
    }

    pub fn find(&self, role: Role, standing: Standing) -> Option<&Found> {
        self.images.iter().find(|found| (found.known.role, found.known.standing) == (role, standing))
    }

    pub fn holding(&self, known: &Known) -> Option<&Found> {
        self.images.iter().find(|found| found.known.sha256 == known.sha256)
    }

    /// Stores an image, under a name that no other file has.
    pub fn add(&mut self, known: &'static Known, bytes: Vec<u8>) -> Result<PathBuf> {
        let mut path = self.folder.join(&known.file);
        if path.exists() {
            path.set_file_name(format!("{:.8}-{}", known.sha256, known.file));
        }
        files::write_with_folder(&path, &bytes)?;
        self.images.push(Found { known, path: path.clone(), bytes });
        Ok(path)
    }
}

/// Every known image in a file, a zip archive or a folder. What cannot be read inside a folder is passed over.
pub fn search(path: &Path) -> Result<Vec<Found>> {
    let mut found = Vec::new();
    search_into(path, MAX_DEPTH, &mut found).with_context(|| format!("cannot read {}", path.display()))?;
    Ok(found)
}

fn search_into(path: &Path, depth: usize, found: &mut Vec<Found>) -> Result<()> {
    let metadata = fs::metadata(path)?;
    if metadata.is_dir() && depth > 0 {
        let mut entries: Vec<PathBuf> = fs::read_dir(path)?.flatten().map(|entry| entry.path()).collect();
        entries.sort();
        for entry in entries {
            _ = search_into(&entry, depth - 1, found);
        }
    } else if metadata.is_file() && files::extension(path) == "zip" {
        let mut archive = zip::ZipArchive::new(File::open(path)?)?;
        for index in 0..archive.len() {
            let unpacked = archive.by_index(index);
            let Ok(member) =
                unpacked.inspect_err(|error| warning(format_args!("{}: {error}; unpack it first", path.display())))
            else {
                continue;
            };
            let (name, size) = (path.join(member.mangled_name()), member.size());
            found.extend(identify(member, size, name)?);
        }
    } else if metadata.is_file() {
        found.extend(identify(File::open(path)?, metadata.len(), path.to_owned())?);
    }
    Ok(())
}

fn identify(file: impl Read, size: u64, path: PathBuf) -> Result<Option<Found>> {
    let manifest = Manifest::get();
    if !manifest.images.iter().any(|known| known.size as u64 == size) {
        return Ok(None);
    }
    let mut bytes = Vec::new();
    file.take(size).read_to_end(&mut bytes)?;
    Ok(manifest.identify(Digest::of(&bytes)).map(|known| Found { known, path, bytes }))
}
