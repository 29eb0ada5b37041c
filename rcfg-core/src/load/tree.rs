//! The public view of a concrete tree.

use std::fmt;

use super::Parser;
use crate::program::{NodeId, NodeLabel, SyntaxTree};
use crate::runtime::Span;
use crate::support::Map;

/// A tree of the grammar as written, whatever was inlined. It is flat, so a tree of any depth can be dropped.
#[derive(Clone)]
pub struct Tree<'p> {
    pub(super) parser: &'p Parser,
    pub(super) syntax: SyntaxTree<'p>,
}

/// A rule or a token in a [`Tree`].
#[derive(Clone, Copy)]
pub struct Node<'t> {
    tree: &'t Tree<'t>,
    id: NodeId,
}

/// The kinds of [`Node`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum NodeKind {
    /// A rule of several tokens.
    Rule {
        /// Which of its alternatives matched, from 0.
        alternative: usize,
    },
    /// A token rule. Its inside is no part of the tree.
    TokenRule,
    /// A literal, a class or a regular part.
    Token,
}

impl Tree<'_> {
    /// The node of the start rule.
    pub fn root(&self) -> Node<'_> {
        Node { tree: self, id: self.syntax.root() }
    }

    /// Itself, and the end of its last token.
    pub(super) fn with_end(self) -> (Self, usize) {
        let end = self.root().span().end;
        (self, end)
    }

    /// Every node with its depth, parents first and from left to right. It does not recurse.
    pub fn walk(&self) -> impl Iterator<Item = (usize, Node<'_>)> {
        let mut pending = vec![(0, self.root())];
        std::iter::from_fn(move || {
            let (depth, node) = pending.pop()?;
            pending.extend(node.children().rev().map(|child| (depth + 1, child)));
            Some((depth, node))
        })
    }

    /// The numbers of the rules, children first and from left to right: a rightmost derivation in reverse.
    ///
    /// The alternatives of a grammar are numbered from 1. A token rule that the scanner reads whole has no number.
    pub fn right_parse(&self) -> Vec<usize> {
        let (syntax, names) = (&self.syntax, &self.parser.names);
        let rules = &names.rules;
        let inlined: Map<(&str, usize), usize> =
            rules.iter().map(|rule| ((rule.name.as_str(), rule.alternative), rule.number)).collect();
        let (mut numbers, mut pending) = (Vec::new(), vec![syntax.root()]);
        while let Some(id) = pending.pop() {
            let node = syntax.node(id);
            numbers.extend(match (node.form.and_then(|form| names.rule_of[form]), node.label) {
                (Some(rule), _) => Some(rules[rule].number),
                (None, NodeLabel::Rule { alternative, .. }) => inlined.get(&(syntax.name(id), alternative)).copied(),
                (None, _) => None,
            });
            pending.extend(syntax.parts(id));
        }
        numbers.reverse();
        numbers
    }
}

impl<'t> Node<'t> {
    /// The name of a rule, or how a token is written in the grammar.
    pub fn name(self) -> &'t str {
        self.tree.syntax.name(self.id)
    }

    /// What kind of node it is.
    pub fn kind(self) -> NodeKind {
        match self.tree.syntax.node(self.id).label {
            NodeLabel::Rule { alternative, .. } => NodeKind::Rule { alternative },
            NodeLabel::TokenRule(_) => NodeKind::TokenRule,
            NodeLabel::Token(_) => NodeKind::Token,
        }
    }

    /// Its bytes in the input, without the layout at either end.
    pub fn span(self) -> Span {
        self.tree.syntax.node(self.id).span
    }

    /// Its children from left to right. A token has none.
    pub fn children(self) -> impl DoubleEndedIterator<Item = Node<'t>> + ExactSizeIterator {
        self.tree.syntax.children(self.id).iter().map(move |&id| Node { id, ..self })
    }
}

impl fmt::Debug for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}@{:?}", self.name(), self.span().range())
    }
}

impl fmt::Debug for Tree<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.walk()).finish()
    }
}
