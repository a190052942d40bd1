//! The files of one assembly, each read once however many passes there are.

use std::collections::HashMap;
use std::rc::Rc;

use super::Loader;
use super::error::Fault;
use super::token::{Line, Span, Text, Token, split_lines};
use crate::text;

/// The most that a source and all that it includes may come to.
pub const MAX_SOURCE_BYTES: usize = 4 << 20;

/// The most lines in a pass, with those of every expansion.
pub(super) const MAX_LINES: usize = 500_000;

/// A file's name, for messages and for finding what it includes, and its bytes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SourceFile {
    name: String,
    bytes: Vec<u8>,
}

impl SourceFile {
    /// The bytes may be in any encoding that [`text::decode`] reads.
    pub fn new(name: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Self {
        Self { name: name.into(), bytes: bytes.into() }
    }

    /// The place of a fault that belongs to the whole file.
    pub(super) fn start(&self) -> Span {
        Span { file: Text::new(self.name.clone(), String::new()), range: 0..0 }
    }
}

pub(super) struct Library<'a> {
    loader: &'a mut Loader<'a>,
    /// By the including file and the name that it asks for.
    files: HashMap<(String, String), Result<Rc<SourceFile>, String>>,
    lines: HashMap<String, Rc<[Line]>>,
    size: usize,
}

impl<'a> Library<'a> {
    pub fn new(loader: &'a mut Loader<'a>) -> Self {
        Self { loader, files: HashMap::new(), lines: HashMap::new(), size: 0 }
    }

    /// Counts a file towards the limit.
    pub fn admit(&mut self, file: &SourceFile, at: &Span) -> Result<(), Fault> {
        self.size += file.bytes.len();
        if self.size > MAX_SOURCE_BYTES {
            let limit = MAX_SOURCE_BYTES >> 20;
            return Err(Fault::fatal(at, format!("the source is too large: the limit is {limit} MB, with includes")));
        }
        Ok(())
    }

    /// The file that a quoted name asks for.
    pub fn load(&mut self, quoted: &Token) -> Result<Rc<SourceFile>, Fault> {
        // No escapes here, for the sake of Windows paths.
        let text = quoted.span.text();
        let name = ['"', '\''].iter().find_map(|&quote| text.strip_prefix(quote)?.strip_suffix(quote));
        let name = name.ok_or_else(|| Fault::at(quoted, "expected a file's name in quotes"))?;
        let key = (quoted.span.file.name.clone(), name.to_owned());
        if !self.files.contains_key(&key) {
            let file = (self.loader)(&key.0, name);
            file.iter().try_for_each(|file| self.admit(file, &quoted.span))?;
            self.files.insert(key.clone(), file.map(Rc::new));
        }
        self.files[&key].clone().map_err(|why| Fault::fatal(&quoted.span, why))
    }

    pub fn bytes(&mut self, quoted: &Token) -> Result<Vec<u8>, Fault> {
        Ok(self.load(quoted)?.bytes.clone())
    }

    pub fn lines(&mut self, file: &SourceFile) -> Result<Rc<[Line]>, Fault> {
        if let Some(lines) = self.lines.get(&file.name) {
            return Ok(lines.clone());
        }
        let text = text::decode(&file.bytes);
        if text.contains('\0') {
            return Err(Fault::fatal(&file.start(), "this is a binary file, not assembly source"));
        }
        if text.lines().count() > MAX_LINES {
            return Err(Fault::fatal(&file.start(), format!("the source is too long: the limit is {MAX_LINES} lines")));
        }
        let lines: Rc<[Line]> = split_lines(&Text::new(file.name.clone(), text)).into();
        self.lines.insert(file.name.clone(), lines.clone());
        Ok(lines)
    }
}
