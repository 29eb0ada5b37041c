//! What each name means at the place that the parser has come to.

use std::collections::HashMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Typedef,
    Variable,
    Function,
    Parameter,
    Enumerator,
}

impl Kind {
    /// What a declaration declares, from the specifiers before its type and after it.
    pub fn of(before: Vec<Self>, after: Vec<Self>) -> Self {
        if before.contains(&Self::Typedef) || after.contains(&Self::Typedef) { Self::Typedef } else { Self::Variable }
    }
}

pub type Declaration<'a> = (Kind, &'a str);

/// What a declarator makes of a type.
pub enum Derivation<'a> {
    /// With all that its parameter list declares.
    Function(Vec<Declaration<'a>>),
    Other,
}

pub struct Declarator<'a> {
    name: &'a str,
    /// The one next to the name, which says what that is.
    derivation: Option<Derivation<'a>>,
}

impl<'a> Declarator<'a> {
    pub fn new(name: &'a str) -> Self {
        Self { name, derivation: None }
    }

    pub fn derived(self, derivation: Derivation<'a>) -> Self {
        Self { derivation: self.derivation.or(Some(derivation)), ..self }
    }
}

/// Where a scope begins.
#[derive(Clone, Copy)]
pub struct Mark(usize);

#[derive(Default)]
pub struct Scopes<'a> {
    /// All declarations, in the order of their ends.
    pub declared: Vec<Declaration<'a>>,
    /// Those of the open scopes, and for each name its meanings there, the innermost last.
    open: Vec<Declaration<'a>>,
    meanings: HashMap<&'a str, Vec<Kind>>,
}

impl<'a> Scopes<'a> {
    pub fn is_typedef(&self, name: &str) -> bool {
        self.meanings.get(name).and_then(|all| all.last()) == Some(&Kind::Typedef)
    }

    pub fn mark(&self) -> Mark {
        Mark(self.open.len())
    }

    /// Ends a scope, and returns what it declared.
    pub fn close(&mut self, Mark(start): Mark) -> Vec<Declaration<'a>> {
        let closed = self.open.split_off(start);
        closed.iter().for_each(|(_, name)| _ = self.meanings.get_mut(name).and_then(Vec::pop));
        closed
    }

    pub fn add(&mut self, kind: Kind, name: &'a str) {
        self.declared.push((kind, name));
        self.reopen((kind, name));
    }

    /// Returns `kind`, which holds for the next declarator too.
    pub fn declare(&mut self, kind: Kind, declarator: Declarator<'a>) -> Kind {
        let is_function = kind == Kind::Variable && matches!(declarator.derivation, Some(Derivation::Function(_)));
        self.add(if is_function { Kind::Function } else { kind }, declarator.name);
        kind
    }

    /// Declares a function, and begins the scope of its body, in which its parameters are known again.
    pub fn define(&mut self, function: Declarator<'a>) -> Mark {
        self.add(Kind::Function, function.name);
        let mark = self.mark();
        if let Some(Derivation::Function(parameters)) = function.derivation {
            parameters.into_iter().for_each(|parameter| self.reopen(parameter));
        }
        mark
    }

    fn reopen(&mut self, (kind, name): Declaration<'a>) {
        self.open.push((kind, name));
        self.meanings.entry(name).or_default().push(kind);
    }
}
