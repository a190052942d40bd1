//! The names that a pass has defined, and those that it borrows from the pass before.

use std::collections::HashMap;

use super::Symbols;
use super::error::Fault;
use super::token::Token;

/// What an expression comes to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Value {
    Number(i64),
    /// One of the 1802's R0 to RF.
    Register(u8),
    /// One of CHIP-8's V0 to VF.
    Variable(u8),
}

impl Value {
    /// The register that a name stands for, such as `VA`, `RA` or `R10`.
    fn built_in(name: &str) -> Option<Self> {
        let (letter, digits) = name.split_at_checked(1)?;
        let number = u8::from_str_radix(digits, if digits.len() == 1 { 16 } else { 10 }).ok();
        let number = number.filter(|&number| digits.len() == 1 || digits.len() == 2 && (10..16).contains(&number))?;
        match letter {
            "R" | "r" => Some(Self::Register(number)),
            "V" | "v" => Some(Self::Variable(number)),
            _ => None,
        }
    }
}

#[derive(Clone, Debug)]
struct Definition {
    /// With its scope, in the letter case that it was defined in.
    name: String,
    /// None while it depends on a name that has none.
    value: Option<Value>,
    is_label: bool,
    /// None for a constant that the caller gave.
    token: Option<Token>,
    order: usize,
}

#[derive(Default)]
pub(super) struct Names {
    defined: HashMap<String, Definition>,
    earlier: HashMap<String, Definition>,
    /// The last label that was not local.
    scope: String,
}

impl Names {
    /// The names at the start of the pass after this one.
    pub fn next_pass(self, constants: &[(String, i64)]) -> Self {
        let define = |(name, value): &(String, i64)| {
            let value = Some(Value::Number(*value));
            (
                name.to_ascii_uppercase(),
                Definition { name: name.clone(), value, is_label: false, token: None, order: 0 },
            )
        };
        Self { defined: constants.iter().map(define).collect(), earlier: self.defined, scope: String::new() }
    }

    fn full_name(&self, name: &Token) -> String {
        match name.owner {
            Some(expansion) => format!("{expansion}{}", name.text()),
            None if name.is_local() => format!("{}{}", self.scope, name.text()),
            None => name.text().into_owned(),
        }
    }

    fn key(&self, name: &Token) -> String {
        self.full_name(name).to_ascii_uppercase()
    }

    pub fn define_label(&mut self, name: &Token, address: usize) -> Result<(), Fault> {
        self.define(name, Some(Value::Number(address as i64)), true)?;
        if !name.is_local() {
            self.scope = name.text().into_owned();
        }
        Ok(())
    }

    pub fn define_constant(&mut self, name: &Token, value: Option<Value>) -> Result<(), Fault> {
        // Sources for other assemblers often begin with `R0 EQU 0` and so on.
        match (Value::built_in(&name.text()), value) {
            (Some(Value::Register(register)), Some(Value::Number(number))) if number == i64::from(register) => Ok(()),
            _ => self.define(name, value, false),
        }
    }

    fn define(&mut self, token: &Token, value: Option<Value>, is_label: bool) -> Result<(), Fault> {
        let text = token.text();
        if !token.is_name() || text.len() > 255 {
            return Err(Fault::at(token, "a name starts with a letter, `_` or `.`, and has at most 255 characters"));
        }
        if Value::built_in(&text).is_some() || token.is("HIGH") || token.is("LOW") {
            return Err(Fault::at(token, format!("`{text}` is a register or an operator; choose another name")));
        }
        if let Some(first) = self.defined.get(&self.key(token)) {
            let message = match &first.token {
                Some(first) if first.text() != text => {
                    format!("`{text}` is defined already, as `{}` at {}", first.text(), first.span.place())
                }
                Some(first) => format!("`{text}` is defined already, at {}", first.span.place()),
                None => format!("`{text}` is defined already, from outside; put this line in `IFNDEF {text}`"),
            };
            return Err(Fault::at(token, message));
        }
        let (name, order) = (self.full_name(token), self.defined.len());
        self.defined.insert(self.key(token), Definition { name, value, is_label, token: Some(token.clone()), order });
        Ok(())
    }

    /// Whether a line above has defined it.
    pub fn is_defined(&self, name: &Token) -> bool {
        self.defined.contains_key(&self.key(name))
    }

    pub fn value(&self, name: &Token) -> Result<Value, Fault> {
        let (text, key) = (name.text(), self.key(name));
        if let Some(register) = Value::built_in(&text) {
            return Ok(register);
        }
        let message = match self.defined.get(&key).or_else(|| self.earlier.get(&key)) {
            Some(Definition { value: Some(value), .. }) => return Ok(*value),
            Some(_) => format!("`{text}` has no value: its definition is faulty, or depends on itself"),
            None if name.is_local() && !self.scope.is_empty() => {
                format!("`{text}` is not defined under `{}`", self.scope)
            }
            None if text.chars().all(|digit| digit.is_ascii_hexdigit()) => {
                format!("`{text}` is not defined; a hex number is written `${text}`")
            }
            None => format!("`{text}` is not defined"),
        };
        Err(Fault::at(name, message))
    }

    /// The first name that this pass and the one before disagree on.
    pub fn unsettled(&self) -> Option<&Token> {
        let changed =
            self.defined.iter().filter(|&(key, new)| self.earlier.get(key).is_none_or(|old| old.value != new.value));
        let gone = self.earlier.iter().filter(|&(key, _)| !self.defined.contains_key(key));
        let definitions = changed.chain(gone).map(|(_, definition)| definition);
        definitions.filter_map(|it| Some((it.order, it.token.as_ref()?))).min_by_key(|&(order, _)| order).map(|it| it.1)
    }

    /// All but the names of registers, and those private to an expansion.
    pub fn symbols(&self) -> Symbols {
        let is_private = |definition: &&Definition| definition.token.as_ref().is_some_and(|name| name.owner.is_some());
        let mut definitions: Vec<&Definition> = self.defined.values().filter(|it| !is_private(it)).collect();
        definitions.sort_by_key(|definition| (definition.order, &definition.name));
        let (mut labels, mut constants) = (Vec::new(), Vec::new());
        for Definition { name, value, is_label, .. } in definitions {
            let Some(Value::Number(number)) = *value else { continue };
            match u16::try_from(number) {
                Ok(address) if *is_label => labels.push((address, name.clone())),
                _ => constants.push((name.clone(), number)),
            }
        }
        Symbols::new(labels, constants)
    }
}
