//! One pass over the source, and the loop that repeats it until nothing changes.

mod blocks;
mod directives;
mod image;
mod instructions;
mod macros;

use std::collections::HashMap;
use std::rc::Rc;

use super::Assembly;
use super::error::{AsmError, Diagnostic, Fault};
use super::expression::{Context, Operand, unexpected};
use super::listing::{Entry, Listing};
use super::names::Names;
use super::source::{Library, MAX_LINES, MAX_SOURCE_BYTES, SourceFile};
use super::token::{Line, Span, Token};
use crate::program::Program;
use image::Image;
use instructions::Sets;
use macros::Macro;

const MAX_PASSES: usize = 256;
/// How many passes a source of the largest size gets.
const LARGEST_PASSES: usize = 4;
const MAX_ERRORS: usize = 20;
/// The most text that a pass may read and bytes that it may write, with those of every expansion.
const MAX_WORK: usize = 2 * MAX_SOURCE_BYTES;

pub(super) fn run_until_settled(
    file: SourceFile,
    constants: &[(String, i64)],
    library: &mut Library<'_>,
) -> Result<Assembly, AsmError> {
    let start = file.start();
    library.admit(&file, &start)?;
    let lines = library.lines(&file)?;
    let (mut names, mut sets) = (Names::default(), Sets::default());
    let (mut passes, mut lines_read, mut work) = (0, 0, 0);
    while passes < MAX_PASSES && lines_read < LARGEST_PASSES * MAX_LINES && work < LARGEST_PASSES * MAX_WORK {
        let origin = sets.origin();
        let mut pass = Pass::new(library, names.next_pass(constants), sets.next_pass(), origin);
        if let Err(fault) = pass.run(&lines) {
            return Err(AsmError::new(vec![Diagnostic::new(&fault, &pass.trail)], 0));
        }
        if pass.names.unsettled().is_none() && pass.sets.is_settled() {
            return pass.finish(&start);
        }
        (names, sets) = (pass.names, pass.sets);
        (passes, lines_read, work) = (passes + 1, lines_read + pass.lines_read, work + pass.work);
    }
    let why = format!("has not settled after {passes} passes: an address or a condition depends on itself");
    Err(match names.unsettled() {
        Some(name) => Fault::at(name, format!("`{}` {why}", name.text())).into(),
        None => Fault::fatal(&start, format!("the origin {why}")).into(),
    })
}

struct Pass<'a, 'l> {
    library: &'a mut Library<'l>,
    names: Names,
    sets: Sets,
    image: Image,
    macros: HashMap<String, Rc<Macro>>,
    /// The `INCLUDE`s, `REPT`s and macro calls that are under way.
    trail: Vec<Token>,
    /// How many of those are expansions.
    expanding: usize,
    expansions: u32,
    lines_read: usize,
    work: usize,
    entries: Vec<Entry>,
    faults: Vec<(Fault, Vec<Token>)>,
    untold: usize,
    warnings: Vec<(Fault, Vec<Token>)>,
}

impl<'a, 'l> Pass<'a, 'l> {
    fn new(library: &'a mut Library<'l>, names: Names, sets: Sets, origin: u16) -> Self {
        Self {
            library,
            names,
            sets,
            image: Image::new(origin),
            macros: HashMap::new(),
            trail: Vec::new(),
            expanding: 0,
            expansions: 0,
            lines_read: 0,
            work: 0,
            entries: Vec::new(),
            faults: Vec::new(),
            untold: 0,
            warnings: Vec::new(),
        }
    }

    fn finish(self, start: &Span) -> Result<Assembly, AsmError> {
        if !self.faults.is_empty() {
            let mut diagnostics: Vec<_> = self.faults.iter().map(|(it, trail)| Diagnostic::new(it, trail)).collect();
            diagnostics.dedup();
            return Err(AsmError::new(diagnostics, self.untold));
        }
        let (address, cells) = self.image.contents();
        let program = Program::with_gaps(self.sets.kind(address), address, cells)
            .map_err(|_| Fault::fatal(start, "there is nothing to assemble: no instruction and no data"))?;
        let warnings = self.warnings.iter().map(|(it, trail)| Diagnostic::new(it, trail)).collect();
        Ok(Assembly { program, symbols: self.names.symbols(), listing: Listing::new(self.entries), warnings })
    }

    fn context(&self) -> Context<'_> {
        Context { names: &self.names, here: self.image.here }
    }

    /// Notes a fault and goes on, unless it is fatal.
    fn tolerate<T>(&mut self, result: Result<T, Fault>) -> Result<Option<T>, Fault> {
        match result {
            Ok(value) => return Ok(Some(value)),
            Err(fault) if fault.is_fatal => return Err(fault),
            Err(fault) if self.faults.len() < MAX_ERRORS => self.faults.push((fault, self.trail.clone())),
            Err(_) => self.untold += 1,
        }
        Ok(None)
    }

    fn warn(&mut self, fault: Fault) {
        if self.warnings.len() < MAX_ERRORS {
            self.warnings.push((fault, self.trail.clone()));
        }
    }

    /// Keeps a small source from asking for endless time or memory.
    fn spend(&mut self, lines: usize, work: usize, at: &Span) -> Result<(), Fault> {
        self.lines_read += lines;
        self.work += work;
        if self.lines_read > MAX_LINES || self.work > MAX_WORK {
            let limit = format!("{MAX_LINES} lines or {} MB", MAX_WORK >> 20);
            return Err(Fault::fatal(at, format!("the source expands too far: the limit is {limit}")));
        }
        Ok(())
    }

    /// Counts a line, and gives it a place in the listing.
    fn read(&mut self, line: &Line) -> Result<(), Fault> {
        self.spend(1, line.span.range.len(), &line.span)?;
        let is_expansion = self.expanding > 0;
        self.entries.push(Entry { line: line.clone(), is_expansion, address: None, bytes: vec![], instruction: None });
        Ok(())
    }

    fn label(&mut self, label: Option<&Token>) -> Result<(), Fault> {
        let Some(label) = label else { return Ok(()) };
        self.entries.last_mut().into_iter().for_each(|entry| entry.address = Some(self.image.here));
        self.sets.chip8_runs_to = None;
        let defined = self.names.define_label(label, self.image.here);
        self.tolerate(defined).map(drop)
    }

    /// Assembles a line that neither opens nor closes a block.
    fn statement(&mut self, line: &Line) -> Result<(), Fault> {
        let statement = line.statement();
        let word = statement.word();
        let Some(operation) = statement.operation else { return self.label(statement.label) };
        if matches!(word.as_str(), "=" | "EQU") {
            return self.constant(statement.label, operation, statement.operands);
        }
        // A label on a line that moves on names the place where it arrives.
        let moves_on = matches!(word.as_str(), "ORG" | "ALIGN");
        self.label(statement.label.filter(|_| !moves_on))?;
        if !operation.is_name() {
            return Err(unexpected(operation, "a label, an instruction or a directive"));
        }
        let operands = Operand::split(statement.operands)?;
        let done = match self.macros.get(&word).cloned() {
            Some(definition) => self.call(&definition, operation, &operands),
            None if directives::usage(&word).is_some() => self.directive(&word, operation, &operands),
            None => self.instruction(&word, operation, &operands),
        };
        self.tolerate(done)?;
        self.label(statement.label.filter(|_| moves_on))
    }

    fn constant(&mut self, name: Option<&Token>, operation: &Token, tokens: &[Token]) -> Result<(), Fault> {
        let (Some(name), &[operand]) = (name, &Operand::split(tokens)?[..]) else {
            return Err(Fault::at(operation, "write `name = value`"));
        };
        let value = self.context().value(operand);
        let value = self.tolerate(value)?;
        self.names.define_constant(name, value)
    }

    fn emit(&mut self, bytes: Vec<u8>, at: &Token) -> Result<(), Fault> {
        self.spend(0, bytes.len(), &at.span)?;
        let address = self.image.here;
        let written = self.image.write(&bytes).map_err(|why| Fault::at(at, why));
        if let Some(entry) = self.entries.last_mut() {
            (entry.address, entry.bytes) = (Some(address), bytes);
        }
        written
    }
}
