//! The walk through a run of lines, with the directives that open and close blocks.

use super::Pass;
use crate::asm::error::Fault;
use crate::asm::expression::{Operand, unexpected};
use crate::asm::token::{Kind, Line, Statement, Token};

const MAX_DEPTH: usize = 64;

pub(super) const WORDS: [&str; 13] =
    ["IF", "IFDEF", "IFNDEF", "ELIF", "ELSEIF", "ELSE", "ENDIF", "MACRO", "ENDM", "REPT", "ENDR", "END", "EQU"];

/// An `IF` whose `ENDIF` is still to come.
struct Conditional {
    opening: Token,
    is_active: bool,
    /// No later branch can be taken.
    is_decided: bool,
    has_else: bool,
}

impl Pass<'_, '_> {
    /// Assembles a file or an expansion. Only a fatal fault ends it early.
    pub(super) fn run(&mut self, mut lines: &[Line]) -> Result<(), Fault> {
        let mut open: Vec<Conditional> = Vec::new();
        while let Some(line) = lines.split_off_first() {
            self.read(line)?;
            let statement = line.statement();
            let is_active = open.last().is_none_or(|conditional| conditional.is_active);
            let done = match (statement.word().as_str(), statement.operation) {
                ("IF" | "IFDEF" | "IFNDEF", Some(token)) => self.open(&mut open, is_active, token, &statement),
                ("ELIF" | "ELSEIF" | "ELSE" | "ENDIF", Some(token)) => {
                    self.label(statement.label.filter(|_| is_active))?;
                    self.next_branch(&mut open, token, &statement)
                }
                _ if !is_active => Ok(()),
                ("MACRO", Some(token)) => {
                    let body = take_body(&mut lines, token, "MACRO", "ENDM")?;
                    body.iter().try_for_each(|line| self.read(line))?;
                    self.define_macro(token, &statement, without_closing(body))
                }
                ("REPT", Some(token)) => {
                    let body = take_body(&mut lines, token, "REPT", "ENDR")?;
                    self.label(statement.label)?;
                    body.iter().try_for_each(|line| self.read(line))?;
                    self.repeat(token, statement.operands, without_closing(body))
                }
                ("ENDM" | "ENDR", Some(token)) => Err(Fault::at(token, "there is no MACRO or REPT for this to end")),
                ("END", _) => return self.label(statement.label),
                _ => self.statement(line),
            };
            self.tolerate(done)?;
        }
        open.first().map_or(Ok(()), |it| Err(Fault::fatal(&it.opening.span, "this IF has no ENDIF")))
    }

    /// Assembles the lines that an `INCLUDE`, a `REPT` or a macro call stands for.
    pub(super) fn nested(&mut self, call: &Token, lines: &[Line]) -> Result<(), Fault> {
        if self.trail.len() == MAX_DEPTH {
            let message = format!("this is recursive: includes and macros nest more than {MAX_DEPTH} deep");
            return Err(Fault::fatal(&call.span, message));
        }
        self.trail.push(call.clone());
        self.run(lines)?;
        self.trail.pop();
        Ok(())
    }

    fn open(
        &mut self,
        open: &mut Vec<Conditional>,
        is_active: bool,
        token: &Token,
        statement: &Statement<'_>,
    ) -> Result<(), Fault> {
        self.label(statement.label.filter(|_| is_active))?;
        let mut conditional =
            Conditional { opening: token.clone(), is_active: false, is_decided: !is_active, has_else: false };
        let tried = self.try_branch(&mut conditional, token, statement);
        open.push(conditional);
        tried
    }

    fn next_branch(&self, open: &mut Vec<Conditional>, token: &Token, statement: &Statement<'_>) -> Result<(), Fault> {
        let word = statement.word();
        let conditional = open.last_mut().ok_or_else(|| Fault::at(token, format!("this {word} has no IF")))?;
        if word == "ENDIF" {
            open.pop();
        } else if std::mem::replace(&mut conditional.has_else, word == "ELSE") {
            return Err(Fault::at(token, format!("this {word} comes after the ELSE")));
        } else {
            self.try_branch(conditional, token, statement)?;
        }
        match (word.as_str(), statement.operands) {
            ("ELSE" | "ENDIF", [extra, ..]) => Err(unexpected(extra, "the end of the line")),
            _ => Ok(()),
        }
    }

    /// A condition with no value yet takes no branch at all; a later pass will know better.
    fn try_branch(&self, conditional: &mut Conditional, token: &Token, statement: &Statement<'_>) -> Result<(), Fault> {
        conditional.is_active = false;
        if !std::mem::replace(&mut conditional.is_decided, true) {
            conditional.is_active = self.condition(token, statement)?;
            conditional.is_decided = conditional.is_active;
        }
        Ok(())
    }

    fn condition(&self, token: &Token, statement: &Statement<'_>) -> Result<bool, Fault> {
        let word = statement.word();
        match (word.as_str(), &Operand::split(statement.operands)?[..]) {
            ("ELSE", _) => Ok(true),
            ("IFDEF" | "IFNDEF", [name]) => {
                let name = name.only(Kind::Name).ok_or_else(|| name.fault("expected a name"))?;
                Ok((self.names.is_defined(name) || self.macros.contains_key(&name.upper())) == (word == "IFDEF"))
            }
            (_, &[condition]) => Ok(self.context().number(condition)? != 0),
            _ => Err(Fault::at(token, format!("{word} takes one operand"))),
        }
    }
}

/// Takes the lines of a block, up to and with the one that closes it.
fn take_body<'a>(lines: &mut &'a [Line], token: &Token, opening: &str, closing: &str) -> Result<&'a [Line], Fault> {
    let mut depth = 1;
    let closes = |line: &Line| {
        let word = line.statement().word();
        depth += i32::from(word == opening) - i32::from(word == closing);
        depth == 0
    };
    let body = lines.iter().position(closes).and_then(|last| lines.split_off(..=last));
    body.ok_or_else(|| Fault::fatal(&token.span, format!("this {opening} has no {closing}")))
}

/// Of the closing line only a label counts.
fn without_closing(body: &[Line]) -> Vec<Line> {
    let mut body = body.to_vec();
    if let Some(closing) = body.pop().filter(|line| line.statement().label.is_some()) {
        body.push(Line { tokens: closing.tokens[..2].into(), ..closing });
    }
    body
}
