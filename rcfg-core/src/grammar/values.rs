//! The types of the values that elements pass to actions.

use super::{CodeId, Expr, Grammar, Kind, RuleId, Yields};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    /// `&'input str`, or `&'input [u8]`.
    Text,
    /// `char`, or `u8`.
    Char,
    Span,
    /// A type of the user's, and what each parameter of its template stands for.
    Written(CodeId, Vec<(String, Type)>),
    Tuple(Vec<Type>),
    Option(Box<Type>),
    Vec(Box<Type>),
}

impl Type {
    /// The value of a sequence: none, the only one, or a tuple.
    pub fn of_sequence(mut values: Vec<Self>) -> Option<Self> {
        if values.len() > 1 { Some(Self::Tuple(values)) } else { values.pop() }
    }
}

impl Yields {
    pub fn value(&self) -> Option<Type> {
        match self {
            Self::Text => Some(Type::Text),
            Self::Nothing => None,
            Self::Value(value) => Some(value.clone()),
        }
    }
}

impl Grammar {
    pub fn value_of(&self, expr: &Expr) -> Option<Type> {
        value_of(expr, &|rule| self.rules[rule].yields.value())
    }

    /// What an alternative with this body passes to its action.
    pub fn arguments(&self, body: &Expr) -> Vec<Type> {
        body.parts().iter().filter_map(|part| self.value_of(part)).collect()
    }
}

pub(super) fn value_of(expr: &Expr, of_rule: &dyn Fn(RuleId) -> Option<Type>) -> Option<Type> {
    let inner = |inner: &Expr| value_of(inner, of_rule);
    match &expr.kind {
        Kind::Literal(_) | Kind::Recover | Kind::Look(..) | Kind::End | Kind::Newline | Kind::Aligned => None,
        Kind::Class(..) => Some(Type::Char),
        Kind::Regular(..) | Kind::Until(_) => Some(Type::Text),
        Kind::Rule(rule) => of_rule(*rule),
        Kind::Sequence(parts) => Type::of_sequence(parts.iter().filter_map(inner).collect()),
        Kind::Choice(parts) => parts.iter().find_map(inner),
        Kind::Optional(body) => Some(Type::Option(Box::new(inner(body)?))),
        Kind::Repeat { body, .. } | Kind::Block(body) => Some(Type::Vec(Box::new(inner(body)?))),
        Kind::Span => Some(Type::Span),
    }
}
