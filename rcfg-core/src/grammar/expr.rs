use std::hash::{Hash, Hasher};

use super::{CharSet, RuleId};
use crate::diagnostic::Place;

/// A right part, or a piece of one.
#[derive(Clone, Debug)]
pub struct Expr<R = RuleId> {
    pub kind: Kind<R>,
    pub place: Place,
}

#[derive(Clone, Debug)]
pub enum Kind<R = RuleId> {
    Literal(Literal),
    /// A set of characters, and how it was written.
    Class(CharSet, String),
    /// `< ... >`, or a regex and how it was written.
    Regular(Box<Expr<R>>, Option<String>),
    Until(Literal),
    Rule(R),
    Sequence(Vec<Expr<R>>),
    Choice(Vec<Expr<R>>),
    Optional(Box<Expr<R>>),
    Repeat {
        body: Box<Expr<R>>,
        count: Count,
        separator: Option<Box<Expr<R>>>,
    },
    Span,
    Recover,
    /// `&x` or `!x`.
    Look(Polarity, Box<Expr<R>>),
    End,
    Newline,
    Aligned,
    Block(Box<Expr<R>>),
}

/// Whether a look wants its target to come next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Polarity {
    Present,
    Absent,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Count {
    pub min: u32,
    pub max: Option<u32>,
}

/// A fixed text, as characters or bytes.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Literal {
    /// In lower case, if the case does not matter.
    pub units: Vec<u32>,
    pub case: Case,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Case {
    Exact,
    Any,
}

impl Literal {
    pub fn new(mut units: Vec<u32>, case: Case) -> Self {
        if case == Case::Any {
            for unit in &mut units {
                *unit = u8::try_from(*unit).map_or(*unit, |byte| byte.to_ascii_lowercase().into());
            }
        }
        Self { units, case }
    }

    /// What each position matches.
    pub fn sets(&self) -> impl Iterator<Item = CharSet> {
        self.units.iter().map(|&unit| match (self.case, u8::try_from(unit)) {
            (Case::Any, Ok(byte)) => {
                let upper = byte.to_ascii_uppercase().into();
                CharSet::from_ranges([(unit, unit), (upper, upper)])
            }
            _ => CharSet::from_ranges([(unit, unit)]),
        })
    }
}

impl<R> Expr<R> {
    pub fn children(&self) -> Vec<&Self> {
        match &self.kind {
            Kind::Regular(inner, _) | Kind::Optional(inner) | Kind::Look(_, inner) | Kind::Block(inner) => vec![inner],
            Kind::Sequence(parts) | Kind::Choice(parts) => parts.iter().collect(),
            Kind::Repeat { body, separator, .. } => [body].into_iter().chain(separator).map(Box::as_ref).collect(),
            _ => Vec::new(),
        }
    }

    /// Calls `visit` on this expression and on all inside it.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Self)) {
        visit(self);
        for child in self.children() {
            child.walk(visit);
        }
    }

    /// The same, but it does not enter regular parts or looks.
    pub fn walk_outside_tokens<'a>(&'a self, visit: &mut impl FnMut(&'a Self)) {
        visit(self);
        if !matches!(self.kind, Kind::Regular(..) | Kind::Look(..)) {
            for child in self.children() {
                child.walk_outside_tokens(visit);
            }
        }
    }

    /// Whether `test` holds for this expression or for one inside it.
    pub fn any(&self, test: &impl Fn(&Self) -> bool) -> bool {
        test(self) || self.children().into_iter().any(|child| child.any(test))
    }

    /// Whether it matches no text, and only asks what comes next.
    pub fn is_look(&self) -> bool {
        matches!(self.kind, Kind::Look(..) | Kind::End | Kind::Newline)
    }

    /// The sides of a choice, at any depth, or the expression alone.
    pub fn sides(&self) -> Vec<&Self> {
        match &self.bare().kind {
            Kind::Choice(parts) => parts.iter().flat_map(Self::sides).collect(),
            _ => vec![self.bare()],
        }
    }

    /// The elements of a sequence, or the expression alone.
    pub fn parts(&self) -> &[Self] {
        match &self.kind {
            Kind::Sequence(parts) => parts,
            _ => std::slice::from_ref(self),
        }
    }

    /// What stands alone in this sequence, `@span` and brackets aside; otherwise the expression itself.
    pub fn bare(&self) -> &Self {
        let Kind::Sequence(parts) = &self.kind else { return self };
        let mut matching = parts.iter().filter(|part| !matches!(part.kind, Kind::Span));
        match (matching.next(), matching.next()) {
            (Some(only), None) => only.bare(),
            _ => self,
        }
    }
}

impl Expr {
    pub fn rule(&self) -> Option<RuleId> {
        match self.kind {
            Kind::Rule(rule) => Some(rule),
            _ => None,
        }
    }

    /// Whether both are the same rule or the same literal.
    pub fn is_same_symbol(&self, other: &Kind) -> bool {
        match (&self.kind, other) {
            (Kind::Rule(a), Kind::Rule(b)) => a == b,
            (Kind::Literal(a), Kind::Literal(b)) => a == b,
            _ => false,
        }
    }

    /// Whether both are written alike, wherever they stand.
    pub fn is_same(&self, other: &Self) -> bool {
        let is_same_kind = match (&self.kind, &other.kind) {
            (Kind::Literal(a), Kind::Literal(b)) | (Kind::Until(a), Kind::Until(b)) => a == b,
            (Kind::Class(a, _), Kind::Class(b, _)) => a == b,
            (Kind::Rule(a), Kind::Rule(b)) => a == b,
            (Kind::Repeat { count: a, .. }, Kind::Repeat { count: b, .. }) => a == b,
            (Kind::Look(a, _), Kind::Look(b, _)) => a == b,
            (a, b) => std::mem::discriminant(a) == std::mem::discriminant(b),
        };
        let (own, others) = (self.children(), other.children());
        is_same_kind && own.len() == others.len() && own.iter().zip(others).all(|(a, b)| a.is_same(b))
    }

    /// Whether, right of `-/-`, this means a symbol of the tree rather than text.
    pub fn is_symbol(&self) -> bool {
        matches!(self.kind, Kind::Rule(_) | Kind::Literal(_))
    }
}

/// An expression as the key of a map. Its printed form will not do, since different ones may print alike.
#[derive(Clone)]
pub struct ExprKey(pub Expr);

impl PartialEq for ExprKey {
    fn eq(&self, other: &Self) -> bool {
        self.0.is_same(&other.0)
    }
}

impl Eq for ExprKey {}

impl Hash for ExprKey {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.walk(&mut |part| match &part.kind {
            Kind::Literal(literal) | Kind::Until(literal) => literal.hash(state),
            Kind::Class(set, _) => set.ranges().hash(state),
            Kind::Rule(rule) => rule.hash(state),
            other => std::mem::discriminant(other).hash(state),
        });
    }
}
