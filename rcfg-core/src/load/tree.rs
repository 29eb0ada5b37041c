//! The concrete tree. Nodes are made in the order of the moves, which need not be from left to right, so an
//! empty one gets its place only when the tree is whole.

use std::fmt;
use std::ops::Range;

use super::Parser;
use crate::program::{Bracket, Label, Reduction, ShiftId};
use crate::runtime::Span;
use crate::support::{IdVec, Map, ids};

ids! { NodeId }

/// A tree of the grammar as written, whatever was inlined. It is flat, so a tree of any depth can be dropped.
#[derive(Clone)]
pub struct Tree<'p> {
    parser: &'p Parser,
    forest: Forest,
    root: NodeId,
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

#[derive(Clone)]
struct Stored {
    label: Label,
    /// An index into the numbered rules, if a reduction made it.
    rule: Option<usize>,
    span: Option<Span>,
    children: Range<usize>,
}

#[derive(Clone, Default)]
pub(super) struct Forest {
    nodes: IdVec<NodeId, Stored>,
    children: Vec<NodeId>,
}

/// A symbol of a handle. A token has no node yet, because what it is depends on the item that passed it.
pub(super) struct Passed {
    pub(super) shift: ShiftId,
    pub(super) node: Option<NodeId>,
    pub(super) span: Option<Span>,
}

impl Forest {
    /// Makes the node of a handle, and those of the rules inlined in it.
    pub(super) fn reduce(
        &mut self,
        parser: &Parser,
        reduction: &Reduction,
        handle: impl DoubleEndedIterator<Item = Passed>,
    ) -> NodeId {
        let mut slot = reduction.slot;
        let backwards = handle.rev().map_while(|passed| {
            let link = &parser.program.shifts[passed.shift].links[slot?];
            slot = link.from;
            Some((link, passed))
        });
        let (mut open, mut children) = (Vec::new(), Vec::new());
        for (link, passed) in backwards.collect::<Vec<_>>().into_iter().rev() {
            self.brackets(&link.brackets, &mut open, &mut children);
            children.extend(passed.node.or_else(|| Some(self.token(link.token?, passed.span))));
        }
        self.brackets(&reduction.brackets, &mut open, &mut children);
        self.node(reduction.label, parser.names.rule_of[reduction.form], &children)
    }

    fn brackets(&mut self, brackets: &[Bracket], open: &mut Vec<(Label, usize)>, children: &mut Vec<NodeId>) {
        for bracket in brackets {
            match *bracket {
                Bracket::Open(label) => open.push((label, children.len())),
                Bracket::Close => {
                    let Some((label, first)) = open.pop() else { continue };
                    let inner = children.split_off(first);
                    children.push(self.node(label, None, &inner));
                }
            }
        }
    }

    fn token(&mut self, label: Label, span: Option<Span>) -> NodeId {
        self.nodes.push(Stored { label, rule: None, span, children: 0..0 })
    }

    fn node(&mut self, label: Label, rule: Option<usize>, children: &[NodeId]) -> NodeId {
        let spans = children.iter().filter_map(|&child| self.nodes[child].span);
        let span = spans.reduce(|first, last| Span { start: first.start, end: last.end });
        let first = self.children.len();
        self.children.extend_from_slice(children);
        self.nodes.push(Stored { label, rule, span, children: first..self.children.len() })
    }

    pub(super) fn into_tree(mut self, parser: &Parser, whole: Passed) -> Option<Tree<'_>> {
        let label = parser.program.shifts[whole.shift].links[0].token;
        let root = whole.node.or_else(|| Some(self.token(label?, whole.span)))?;
        // An empty node stands at the end of the token before it.
        let (mut pending, mut end) = (vec![root], 0);
        while let Some(id) = pending.pop() {
            let node = &mut self.nodes[id];
            let span = *node.span.get_or_insert(Span { start: end, end });
            if node.children.is_empty() {
                end = span.end;
            }
            pending.extend(self.children[node.children.clone()].iter().rev());
        }
        Some(Tree { parser, forest: self, root })
    }
}

impl Tree<'_> {
    /// The node of the start rule.
    pub fn root(&self) -> Node<'_> {
        Node { tree: self, id: self.root }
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
        let (Forest { nodes, children }, rules) = (&self.forest, &self.parser.names.rules);
        let inlined: Map<(&str, usize), usize> =
            rules.iter().map(|rule| ((rule.name.as_str(), rule.alternative), rule.number)).collect();
        let (mut numbers, mut pending) = (Vec::new(), vec![self.root]);
        while let Some(node) = pending.pop().map(|id| &nodes[id]) {
            numbers.extend(match (node.rule, node.label) {
                (Some(rule), _) => Some(rules[rule].number),
                (None, Label::Rule { name, alternative }) => {
                    inlined.get(&(self.parser.program.names[name].as_str(), alternative)).copied()
                }
                (None, _) => None,
            });
            pending.extend(&children[node.children.clone()]);
        }
        numbers.reverse();
        numbers
    }
}

impl<'t> Node<'t> {
    fn stored(self) -> &'t Stored {
        &self.tree.forest.nodes[self.id]
    }

    /// The name of a rule, or how a token is written in the grammar.
    pub fn name(self) -> &'t str {
        let (Label::Rule { name, .. } | Label::TokenRule(name) | Label::Token(name)) = self.stored().label;
        &self.tree.parser.program.names[name]
    }

    /// What kind of node it is.
    pub fn kind(self) -> NodeKind {
        match self.stored().label {
            Label::Rule { alternative, .. } => NodeKind::Rule { alternative },
            Label::TokenRule(_) => NodeKind::TokenRule,
            Label::Token(_) => NodeKind::Token,
        }
    }

    /// Its bytes in the input, without the layout at either end.
    pub fn span(self) -> Span {
        self.stored().span.unwrap_or_default()
    }

    /// Its children from left to right. A token has none.
    pub fn children(self) -> impl DoubleEndedIterator<Item = Node<'t>> + ExactSizeIterator {
        let shown = if let NodeKind::Rule { .. } = self.kind() { self.stored().children.clone() } else { 0..0 };
        self.tree.forest.children[shown].iter().map(move |&id| Node { id, ..self })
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
