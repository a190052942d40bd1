//! Reading within a limit, and writing without loss. The name `-` is standard input or output.

use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use anyhow::{Context, Result, bail, ensure};
use tempfile::NamedTempFile;

pub const MEGABYTE: usize = 1 << 20;

pub fn is_standard_stream(path: &Path) -> bool {
    path == Path::new("-")
}

/// A file's name without its folder, for messages that come up often.
pub fn short_name(path: &Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
}

/// The extension in lower case, or nothing.
pub fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// Opens a file to read as a stream.
pub fn open(path: &Path) -> Result<Box<dyn Read>> {
    if is_standard_stream(path) {
        return Ok(Box::new(io::stdin()));
    }
    ensure!(!path.is_dir(), "{} is a folder, not a file", path.display());
    Ok(Box::new(File::open(path).with_context(|| format!("cannot read {}", path.display()))?))
}

/// Reads a whole file that is neither empty nor longer than `limit`.
pub fn read(path: &Path, limit: usize) -> Result<Vec<u8>> {
    read_rest(open(path)?, path, limit)
}

/// The files that [`read_and_keep`] has read.
static KEPT: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// As [`read`], for a file that the command line may not name, such as an include. No [`Output`] will replace it.
pub fn read_and_keep(path: &Path, limit: usize) -> Result<Vec<u8>> {
    KEPT.lock().unwrap_or_else(PoisonError::into_inner).extend(fs::canonicalize(path));
    read(path, limit)
}

fn ensure_not_kept(path: &Path) -> Result<()> {
    let is_kept = KEPT.lock().unwrap_or_else(PoisonError::into_inner).contains(&Output::target(path));
    ensure!(!is_kept, "{} is read by this command, and would be overwritten; choose another name", path.display());
    Ok(())
}

/// As [`read`], for a file that is open already.
pub fn read_rest(file: impl Read, path: &Path, limit: usize) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    file.take(limit as u64 + 1).read_to_end(&mut bytes).with_context(|| format!("cannot read {}", path.display()))?;
    ensure!(!bytes.is_empty(), "{} is empty", path.display());
    ensure!(bytes.len() <= limit, "{} is too large: the limit is {}", path.display(), size_name(limit));
    Ok(bytes)
}

fn size_name(bytes: usize) -> String {
    if bytes >= MEGABYTE { format!("{} MB", bytes / MEGABYTE) } else { format!("{}K", bytes / 1024) }
}

/// Writes a whole file, or leaves the earlier one as it was.
pub fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    Output::create(path)?.finish_with(bytes)
}

/// As [`write`], in a folder of ours that may not be there yet.
pub fn write_with_folder(path: &Path, bytes: &[u8]) -> Result<()> {
    if let Some(folder) = path.parent() {
        fs::create_dir_all(folder).with_context(|| format!("cannot make the folder {}", folder.display()))?;
    }
    write(path, bytes)
}

/// Refuses a command that would write over one of its own inputs, or write one file twice.
pub fn ensure_distinct<'a>(
    inputs: impl IntoIterator<Item = &'a Path>,
    outputs: impl IntoIterator<Item = &'a Path>,
) -> Result<()> {
    let identity = |path: &Path| fs::canonicalize(path).or_else(|_| std::path::absolute(path)).ok();
    let mut taken: Vec<PathBuf> = inputs.into_iter().filter_map(identity).collect();
    for output in outputs.into_iter().filter(|path| !is_standard_stream(path) && !is_device(path)) {
        let Some(file) = identity(output) else { continue };
        ensure!(
            !taken.contains(&file),
            "{} is named twice, and would be overwritten; choose another name",
            output.display()
        );
        taken.push(file);
    }
    Ok(())
}

/// A pipe, a terminal, `/dev/null` and the like, which must be written to and not replaced.
fn is_device(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|metadata| !metadata.is_file() && !metadata.is_dir())
}

/// A file being written. It takes its name only in [`finish`](Self::finish), so that a failure or
/// a kill leaves the earlier file whole.
pub struct Output {
    path: PathBuf,
    draft: BufWriter<NamedTempFile>,
}

impl Output {
    /// Create it before long work, to learn early that it cannot be written.
    pub fn create(path: &Path) -> Result<Self> {
        ensure!(!path.is_dir(), "cannot write {}: it is a folder", path.display());
        ensure_not_kept(path)?;
        let draft = Self::draft(path).with_context(|| format!("cannot write {}", path.display()))?;
        Ok(Self { path: path.to_owned(), draft: BufWriter::new(draft) })
    }

    fn draft(path: &Path) -> Result<NamedTempFile> {
        if is_standard_stream(path) || is_device(path) {
            return Ok(NamedTempFile::new()?);
        }
        let target = Self::target(path);
        let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        ensure!(folder.is_dir(), "there is no folder {}", folder.display());
        let permissions = fs::metadata(&target).ok().map(|metadata| metadata.permissions());
        if permissions.as_ref().is_some_and(fs::Permissions::readonly) {
            bail!("it is read-only");
        }
        let draft = tempfile::Builder::new().prefix(".vip-").make_in(folder, |name| File::create_new(name));
        // The error's own text names the draft, which means nothing to the user.
        let draft = draft.map_err(|error| io::Error::from(error.kind()))?;
        if let Some(permissions) = permissions {
            draft.as_file().set_permissions(permissions)?;
        }
        Ok(draft)
    }

    /// A symbolic link is written through, not replaced.
    fn target(path: &Path) -> PathBuf {
        fs::canonicalize(path).unwrap_or_else(|_| path.to_owned())
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The file itself, for an encoder that never gives its writer back.
    pub fn handle(&self) -> io::Result<File> {
        self.draft.get_ref().as_file().try_clone()
    }

    pub fn finish_with(mut self, bytes: &[u8]) -> Result<()> {
        self.write_all(bytes).with_context(|| format!("cannot write {}", self.path.display()))?;
        self.finish()
    }

    pub fn finish(self) -> Result<()> {
        let Self { path, draft } = self;
        ensure_not_kept(&path)?;
        Self::publish(&path, draft).with_context(|| format!("cannot write {}", path.display()))
    }

    fn publish(path: &Path, draft: BufWriter<NamedTempFile>) -> io::Result<()> {
        let mut draft = draft.into_inner()?;
        draft.rewind()?;
        if is_standard_stream(path) {
            io::copy(&mut draft, &mut io::stdout())?;
            io::stdout().flush()
        } else if is_device(path) {
            io::copy(&mut draft, &mut File::create(path)?).map(drop)
        } else {
            draft.as_file().sync_all()?;
            draft.persist(Self::target(path))?;
            Ok(())
        }
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.draft.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.draft.flush()
    }
}

impl Seek for Output {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.draft.seek(to)
    }
}
