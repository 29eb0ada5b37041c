use std::ops::Range;

use super::{EdgeStep, Flat, LeafId};
use crate::grammar::AlternativeRef;

/// A right part with counts and inlined rules written out, and with how it builds its values.
/// Its leaves are numbered from left to right.
#[derive(Clone, Debug)]
pub enum Shape {
    Leaf(LeafId),
    Step(EdgeStep),
    /// Its value is the tuple of its parts' values.
    Sequence(Vec<Shape>),
    Choice(Vec<Shape>),
    Optional(Box<Shape>),
    /// One or more. It has no value itself, but may hold `Element`s.
    Loop {
        body: Box<Shape>,
        separator: Option<Box<Shape>>,
    },
    /// A `Vec` of the `Element`s inside.
    Collect(Box<Shape>),
    Element(Box<Shape>),
    Span,
    /// An inlined alternative, and whether anything takes its value.
    Node {
        alternative: AlternativeRef,
        body: Vec<Shape>,
        keep: Keep,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Keep {
    Value,
    Nothing,
}

impl Shape {
    pub fn children(&self) -> Vec<&Self> {
        match self {
            Self::Leaf(_) | Self::Step(_) | Self::Span => Vec::new(),
            Self::Sequence(parts) | Self::Choice(parts) | Self::Node { body: parts, .. } => parts.iter().collect(),
            Self::Optional(inner) | Self::Collect(inner) | Self::Element(inner) => vec![inner],
            Self::Loop { body, separator } => [body].into_iter().chain(separator).map(Box::as_ref).collect(),
        }
    }

    pub fn any(&self, test: &impl Fn(&Self) -> bool) -> bool {
        test(self) || self.children().into_iter().any(|child| child.any(test))
    }

    pub fn has_value(&self, flat: &Flat) -> bool {
        match self {
            Self::Leaf(leaf) => flat.leaves[*leaf].value.is_some(),
            Self::Step(_) | Self::Loop { .. } | Self::Element(_) => false,
            Self::Collect(_) | Self::Span => true,
            Self::Node { keep, .. } => *keep == Keep::Value,
            Self::Sequence(_) | Self::Choice(_) | Self::Optional(_) => {
                self.children().iter().any(|child| child.has_value(flat))
            }
        }
    }

    /// The numbers of its leaves.
    pub fn leaves(&self) -> Range<u32> {
        if let Self::Leaf(leaf) = self {
            return leaf.0..leaf.0 + 1;
        }
        let ranges = self.children().into_iter().map(Self::leaves).filter(|range| !range.is_empty());
        ranges.reduce(|first, last| first.start..last.end).unwrap_or(0..0)
    }

    /// Whether it can pass without any symbol.
    pub fn is_skippable(&self) -> bool {
        match self {
            Self::Leaf(_) => false,
            Self::Optional(_) => true,
            Self::Choice(parts) => parts.iter().any(Self::is_skippable),
            Self::Loop { body, .. } => body.is_skippable(),
            _ => self.children().into_iter().all(Self::is_skippable),
        }
    }
}
