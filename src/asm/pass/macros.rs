//! `MACRO` and `REPT`: lines that are assembled with tokens put in for their parameters.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use super::{Pass, blocks, directives};
use crate::asm::encode::is_mnemonic;
use crate::asm::error::Fault;
use crate::asm::expression::Operand;
use crate::asm::token::{Kind, Line, Statement, Token};

pub(super) struct Macro {
    /// Each one's place in the call, by its name in upper case.
    parameters: HashMap<String, usize>,
    body: Vec<Line>,
    /// The local names that the body defines. Any other is the caller's.
    locals: HashSet<(String, Option<u32>)>,
}

impl Macro {
    fn new(names: &[Operand<'_>], body: Vec<Line>) -> Result<Self, Fault> {
        let mut parameters = HashMap::new();
        for (index, name) in names.iter().enumerate() {
            name.only(Kind::Name).ok_or_else(|| name.fault("expected a name for a parameter"))?;
            if parameters.insert(name.upper(), index).is_some() {
                return Err(name.fault("there is a parameter of this name already"));
            }
        }
        let labels = body.iter().filter_map(|line| line.statement().label);
        let locals = labels.filter(|label| label.is_local()).map(|label| (label.upper(), label.owner)).collect();
        Ok(Self { parameters, body, locals })
    }

    /// What a token of the body becomes in an expansion.
    fn substitute(&self, token: &Token, arguments: &[Vec<Token>], expansion: u32) -> Vec<Token> {
        let name = if token.is_name() { token.upper() } else { return vec![token.clone()] };
        match self.parameters.get(&name) {
            Some(&index) => arguments[index].clone(),
            None if self.locals.contains(&(name, token.owner)) => {
                vec![Token { owner: Some(expansion), ..token.clone() }]
            }
            None => vec![token.clone()],
        }
    }
}

impl Pass<'_, '_> {
    /// Takes `MACRO name a, b` and `name MACRO a, b`.
    pub(super) fn define_macro(
        &mut self,
        token: &Token,
        statement: &Statement<'_>,
        body: Vec<Line>,
    ) -> Result<(), Fault> {
        let named = statement.label.map(|name| (name, statement.operands)).or_else(|| statement.operands.split_first());
        let (name, parameters) = named
            .filter(|(name, _)| name.is_name() && !name.is_local())
            .ok_or_else(|| Fault::at(token, "write `MACRO name` and then any parameters"))?;
        let word = name.upper();
        let is_directive = directives::usage(&word).is_some() || blocks::WORDS.contains(&word.as_str());
        if is_directive || is_mnemonic(&word) || self.macros.contains_key(&word) {
            return Err(Fault::at(name, format!("`{}` is an instruction, directive or macro already", name.text())));
        }
        self.macros.insert(word, Rc::new(Macro::new(&Operand::split(parameters)?, body)?));
        Ok(())
    }

    pub(super) fn call(&mut self, definition: &Macro, name: &Token, operands: &[Operand<'_>]) -> Result<(), Fault> {
        let (wanted, given) = (definition.parameters.len(), operands.len());
        if wanted != given {
            let plural = if wanted == 1 { "" } else { "s" };
            return Err(Fault::at(name, format!("`{}` takes {wanted} argument{plural}, not {given}", name.text())));
        }
        self.expand(definition, name, &operands.iter().map(|&operand| argument(operand)).collect::<Vec<_>>())
    }

    pub(super) fn repeat(&mut self, token: &Token, operands: &[Token], body: Vec<Line>) -> Result<(), Fault> {
        let operands = Operand::split(operands)?;
        let (&[count] | &[count, _]) = &operands[..] else {
            return Err(Fault::at(token, "write `REPT count` or `REPT count, counter`"));
        };
        let definition = Macro::new(&operands[1..], body)?;
        (0..self.context().within(count, 0..=0x1_0000, "a count")? as u32).try_for_each(|count| {
            self.expand(&definition, token, &[vec![Token { kind: Kind::Count(count), ..token.clone() }]])
        })
    }

    fn expand(&mut self, definition: &Macro, call: &Token, arguments: &[Vec<Token>]) -> Result<(), Fault> {
        self.spend(1, 0, &call.span)?;
        self.expansions += 1;
        let mut lines = Vec::new();
        for line in &definition.body {
            let mut tokens = Vec::new();
            for token in line.tokens.iter() {
                let substitute = definition.substitute(token, arguments, self.expansions);
                self.spend(0, substitute.iter().map(weight).sum(), &call.span)?;
                tokens.extend(substitute);
            }
            self.spend(0, 1, &call.span)?;
            lines.push(Line { span: line.span.clone(), tokens: tokens.into() });
        }
        self.expanding += 1;
        self.nested(call, &lines)?;
        self.expanding -= 1;
        Ok(())
    }
}

/// A new token takes far more memory than its text.
fn weight(token: &Token) -> usize {
    token.span.range.len().max(8)
}

/// An expression is put in brackets, so that `size * 2` doubles all of `a + b`.
fn argument(operand: Operand<'_>) -> Vec<Token> {
    let (first, tokens) = (operand.first(), operand.tokens());
    if tokens.len() == 1 || first.is("[") {
        return tokens.to_vec();
    }
    let bracket = |mark| [Token { kind: Kind::Mark(mark), ..first.clone() }];
    [&bracket("(")[..], tokens, &bracket(")")].concat()
}
