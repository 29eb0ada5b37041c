//! How to build a production's values without knowing the path that its handle took.
//!
//! That is possible when the stacks hold the same values on every path, or when one list or option varies
//! and the height of a stack tells its length. Other right parts are traced.

use super::actions;
use super::stacks::{Carriage, StackId};
use crate::flat::{Flat, Keep, LeafId, Shape};
use crate::grammar::{AlternativeRef, Grammar, Type, Yields};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Recipe {
    Take(StackId, Use),
    /// Its value is the tuple of its parts' values.
    Group(Vec<Recipe>),
    Span,
    /// An inlined alternative.
    Call(AlternativeRef, Vec<Recipe>, Keep),
    Counted(Container, Box<Recipe>),
}

/// What becomes of an entry of a stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Use {
    Dropped,
    AsItIs,
    /// The text of a token.
    Text,
    Character,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Container {
    List,
    Option,
}

pub(super) struct Cook<'a> {
    pub(super) grammar: &'a Grammar,
    pub(super) flat: &'a Flat,
    pub(super) carriage: &'a Carriage,
}

impl Recipe {
    fn parts(&self) -> &[Self] {
        match self {
            Self::Group(parts) | Self::Call(_, parts, _) => parts,
            Self::Take(..) | Self::Span | Self::Counted(..) => &[],
        }
    }

    /// What it takes from the stacks, in order: `Take` and `Counted`.
    pub(super) fn ingredients(&self) -> Vec<&Self> {
        match self {
            Self::Take(..) | Self::Counted(..) => vec![self],
            _ => self.parts().iter().flat_map(Self::ingredients).collect(),
        }
    }

    /// The stacks of its own `Take`s, in order.
    pub(super) fn takes(&self) -> Vec<StackId> {
        self.ingredients()
            .into_iter()
            .filter_map(|part| if let Self::Take(stack, _) = part { Some(*stack) } else { None })
            .collect()
    }

    /// One turn of the list or option that it counts.
    pub(super) fn counted(&self) -> Option<&Self> {
        self.ingredients()
            .into_iter()
            .find_map(|part| if let Self::Counted(_, body) = part { Some(body.as_ref()) } else { None })
    }

    fn calls(&self) -> bool {
        matches!(self, Self::Call(..)) || self.parts().iter().any(Self::calls)
    }

    fn is_nothing(&self) -> bool {
        matches!(self, Self::Group(parts) if parts.is_empty())
    }
}

impl Cook<'_> {
    /// The recipe for the parts of a right part, if it has one.
    pub(super) fn recipe(&self, shape: &Shape) -> Option<Recipe> {
        let recipe = match shape {
            Shape::Sequence(parts) => Recipe::Group(self.all(parts)?),
            _ => Recipe::Group(vec![self.part(shape)?]),
        };
        (recipe.ingredients().len() <= recipe.takes().len() + 1).then_some(recipe)
    }

    pub(super) fn take(&self, leaf: LeafId) -> Option<(StackId, Use)> {
        let stack = self.carriage.of_leaves[leaf]?;
        let usage = match (&self.flat.leaves[leaf].value, stack == StackId::TEXTS) {
            (None, _) => Use::Dropped,
            (Some(_), false) => Use::AsItIs,
            (Some(Type::Char), true) => Use::Character,
            (Some(_), true) => Use::Text,
        };
        Some((stack, usage))
    }

    fn all(&self, parts: &[Shape]) -> Option<Vec<Recipe>> {
        let parts = parts.iter().map(|part| self.part(part));
        parts.filter(|part| !part.as_ref().is_some_and(Recipe::is_nothing)).collect()
    }

    fn is_inert(&self, shape: &Shape) -> bool {
        !shape.any(&|inner| match inner {
            Shape::Leaf(leaf) => self.carriage.of_leaves[*leaf].is_some(),
            Shape::Span | Shape::Collect(_) | Shape::Element(_) => true,
            Shape::Node { alternative, keep, .. } => {
                *keep == Keep::Value || self.grammar.alternative(*alternative).action.is_some()
            }
            _ => false,
        })
    }

    fn part(&self, shape: &Shape) -> Option<Recipe> {
        if self.is_inert(shape) {
            return Some(Recipe::Group(Vec::new()));
        }
        match shape {
            Shape::Leaf(leaf) => self.take(*leaf).map(|(stack, usage)| Recipe::Take(stack, usage)),
            Shape::Span => Some(Recipe::Span),
            Shape::Sequence(parts) => {
                let mut parts = self.all(parts)?;
                if parts.len() == 1 { parts.pop() } else { Some(Recipe::Group(parts)) }
            }
            Shape::Choice(parts) => self.same(parts.iter()),
            Shape::Optional(inner) if inner.has_value(self.flat) => self.counted(Container::Option, self.part(inner)?),
            Shape::Collect(inner) => {
                let mut elements = Vec::new();
                self.gather(inner, &mut elements)?;
                self.counted(Container::List, self.same(elements.into_iter())?)
            }
            Shape::Node { alternative, body, keep } => {
                let has_action = self.grammar.alternative(*alternative).action.is_some();
                let is_text = *keep == Keep::Value && self.grammar.rules[alternative.rule].yields == Yields::Text;
                let needs_span = is_text
                    || actions::is_fallible(self.grammar, *alternative)
                    || body.iter().any(|part| matches!(part, Shape::Span));
                let parts = self.all(body).filter(|_| !needs_span)?;
                Some(if has_action || *keep == Keep::Value {
                    Recipe::Call(*alternative, parts, *keep)
                } else {
                    Recipe::Group(parts)
                })
            }
            _ => None,
        }
    }

    fn same<'s>(&self, mut shapes: impl Iterator<Item = &'s Shape>) -> Option<Recipe> {
        let first = self.part(shapes.next()?)?;
        shapes.all(|shape| self.part(shape).as_ref() == Some(&first)).then_some(first)
    }

    fn counted(&self, container: Container, body: Recipe) -> Option<Recipe> {
        (body.counted().is_none() && !body.takes().is_empty() && !body.calls())
            .then(|| Recipe::Counted(container, Box::new(body)))
    }

    /// Finds the elements of a list, and fails if anything else in it touches a stack.
    fn gather<'s>(&self, shape: &'s Shape, elements: &mut Vec<&'s Shape>) -> Option<()> {
        match shape {
            _ if self.is_inert(shape) => {}
            Shape::Element(inner) => elements.push(inner),
            Shape::Sequence(_) | Shape::Optional(_) | Shape::Loop { .. } => {
                shape.children().into_iter().try_for_each(|child| self.gather(child, elements))?
            }
            _ => return None,
        }
        Some(())
    }
}
