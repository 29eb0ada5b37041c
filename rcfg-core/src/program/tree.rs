//! Runs a [`Program`] to a concrete tree. No action runs.

use std::fmt;
use std::ops::Range;

use super::{Bracket, NodeLabel, Program, ReductionId, ShiftId};
use crate::flat::FormId;
use crate::runtime::{self, Abort, Builder, Input, Marks, ParseError, Span, Tables};
use crate::support::{IdVec, ids};

ids! { NodeId }

/// A tree of the grammar as written, whatever was inlined or fused. It is flat, so that any depth is safe.
#[derive(Clone)]
pub struct SyntaxTree<'p> {
    program: &'p Program,
    nodes: IdVec<NodeId, SyntaxNode>,
    children: Vec<NodeId>,
    root: NodeId,
}

#[derive(Clone, Debug)]
pub struct SyntaxNode {
    pub label: NodeLabel,
    /// The form that was reduced, unless it is a token or was inlined.
    pub form: Option<FormId>,
    /// An empty node stands at the end of the token before it.
    pub span: Span,
    children: Range<usize>,
}

/// A symbol on the stack. A token has no node yet, because what it is depends on the item that passed it.
struct Shifted {
    shift: ShiftId,
    span: Span,
    node: Option<NodeId>,
}

/// Makes the tree from the driver's moves. Edited tables can play any moves, so none may make it panic.
pub struct TreeBuilder<'p> {
    tree: SyntaxTree<'p>,
    stack: Vec<Shifted>,
    reduced: Option<NodeId>,
}

/// The children of the node being made, and where among them each inlined rule that is still open begins.
#[derive(Default)]
struct Siblings {
    nodes: Vec<NodeId>,
    open: Vec<(NodeLabel, usize)>,
    /// The end of the last token so far.
    end: usize,
}

impl Program {
    /// Parses `text` from the `pub` rule with this index. `packed` is this program's [`pack`](Self::pack).
    /// A `#[scan]` token is an error, since there is no function to call.
    pub fn parse(&self, packed: &[u8], start: usize, text: &[u8]) -> Result<SyntaxTree<'_>, ParseError> {
        self.parse_input(Input { tables: &Tables::new(packed), bytes: text, scan: &|_, _| None }, start)
    }

    /// The same, with the `#[scan]` functions of `input`. They go by the numbers of their `CodeId`s.
    pub fn parse_input(&self, input: Input<'_>, start: usize) -> Result<SyntaxTree<'_>, ParseError> {
        let mut builder = TreeBuilder::new(self);
        let outcome = runtime::interpret(input, start as u32, &mut builder);
        outcome.ok().and_then(|()| builder.finish()).ok_or_else(|| runtime::diagnose(input, start as u32))
    }

    /// The same, and goes on after errors. A `recover` is a token of the tree.
    pub fn parse_recovering(&self, input: Input<'_>, start: usize) -> (Option<SyntaxTree<'_>>, Vec<ParseError>) {
        let mut builder = TreeBuilder::new(self);
        let recovered = runtime::interpret_recovering(input, start as u32, &self.recovery.guide(), &mut builder);
        (builder.finish().filter(|_| recovered.has_tree), recovered.errors(input, None))
    }
}

impl<'p> TreeBuilder<'p> {
    pub fn new(program: &'p Program) -> Self {
        let tree = SyntaxTree { program, nodes: IdVec::default(), children: Vec::new(), root: NodeId(0) };
        Self { tree, stack: Vec::new(), reduced: None }
    }

    /// The tree, if the stack holds just one symbol.
    pub fn finish(mut self) -> Option<SyntaxTree<'p>> {
        let [whole] = &self.stack[..] else { return None };
        let token = self.tree.program.shifts[whole.shift].links[0].token;
        self.tree.root = self.tree.node_of(whole, token)?;
        Some(self.tree)
    }
}

impl Builder for TreeBuilder<'_> {
    fn shift(&mut self, shift: u32, span: Span) -> Marks {
        let span = Span::between(span.start, span.end);
        self.stack.push(Shifted { shift: ShiftId(shift), span, node: self.reduced.take() });
        Marks { values: self.stack.len() - 1, ..Marks::default() }
    }

    /// Makes the node of a handle, and those of the rules inlined in it.
    fn reduce(&mut self, reduction: u32, origin: Option<Marks>, _: Span) -> Result<(), Abort> {
        let (program, tree) = (self.tree.program, &mut self.tree);
        let reduction = &program.reductions[ReductionId(reduction)];
        let height = origin.map_or(self.stack.len(), |marks| marks.values.min(self.stack.len()));
        let (before, handle) = self.stack.split_at(height);
        // Only the complete item is known, so the path through the right part is found backwards.
        let mut slot = reduction.slot;
        let backwards = handle.iter().rev().map_while(|symbol| {
            let link = program.shifts[symbol.shift].links.get(slot?)?;
            slot = link.from;
            Some((symbol, link))
        });
        let mut siblings = Siblings { end: before.last().map_or(0, |symbol| symbol.span.end), ..Siblings::default() };
        for (symbol, link) in backwards.collect::<Vec<_>>().into_iter().rev() {
            tree.brackets(&link.brackets, &mut siblings);
            siblings.nodes.extend(tree.node_of(symbol, link.token));
            siblings.end = symbol.span.end;
        }
        tree.brackets(&reduction.brackets, &mut siblings);
        let is_nameless = matches!(reduction.label, NodeLabel::Token(name) if program.names[name].is_empty());
        self.reduced = (!is_nameless).then(|| tree.gather(reduction.label, Some(reduction.form), &mut siblings, 0));
        self.stack.truncate(height);
        Ok(())
    }
}

impl SyntaxTree<'_> {
    fn node_of(&mut self, symbol: &Shifted, token: Option<NodeLabel>) -> Option<NodeId> {
        let leaf = |label| SyntaxNode { label, form: None, span: symbol.span, children: 0..0 };
        symbol.node.or_else(|| Some(self.nodes.push(leaf(token?))))
    }

    fn brackets(&mut self, brackets: &[Bracket], siblings: &mut Siblings) {
        for bracket in brackets {
            match *bracket {
                Bracket::Open(label) => siblings.open.push((label, siblings.nodes.len())),
                Bracket::Close => {
                    let Some((label, first)) = siblings.open.pop() else { continue };
                    let inlined = self.gather(label, None, siblings, first);
                    siblings.nodes.push(inlined);
                }
            }
        }
    }

    /// Makes a node of the siblings from `first` on.
    fn gather(&mut self, label: NodeLabel, form: Option<FormId>, siblings: &mut Siblings, first: usize) -> NodeId {
        let spans = siblings.nodes[first..].iter().map(|&child| self.nodes[child].span);
        let start = spans.into_iter().find(|span| span.start < span.end).map_or(siblings.end, |span| span.start);
        let from = self.children.len();
        self.children.extend(siblings.nodes.drain(first..));
        let (span, children) = (Span::between(start, siblings.end), from..self.children.len());
        self.nodes.push(SyntaxNode { label, form, span, children })
    }

    pub fn root(&self) -> NodeId {
        self.root
    }

    pub fn node(&self, id: NodeId) -> &SyntaxNode {
        &self.nodes[id]
    }

    /// Empty unless it is a rule of several tokens.
    pub fn children(&self, id: NodeId) -> &[NodeId] {
        if let NodeLabel::Rule { .. } = self.nodes[id].label { self.parts(id) } else { &[] }
    }

    /// Its children, or the inside of a token that was read a character at a time.
    pub fn parts(&self, id: NodeId) -> &[NodeId] {
        &self.children[self.nodes[id].children.clone()]
    }

    /// The name of a rule, or how a token is written.
    pub fn name(&self, id: NodeId) -> &str {
        let (NodeLabel::Rule { name, .. } | NodeLabel::TokenRule(name) | NodeLabel::Token(name)) = self.nodes[id].label;
        &self.program.names[name]
    }
}

/// The rules alone, as `Name#alternative@start..end(children)`.
impl fmt::Display for SyntaxTree<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut pending: Vec<Result<NodeId, &str>> = vec![Ok(self.root)];
        while let Some(next) = pending.pop() {
            let id = match next {
                Ok(id) => id,
                Err(punctuation) => {
                    f.write_str(punctuation)?;
                    continue;
                }
            };
            let (SyntaxNode { label, span: Span { start, end }, .. }, children) = (&self.nodes[id], self.children(id));
            let NodeLabel::Rule { alternative, .. } = label else {
                write!(f, "{}@{start}..{end}", self.name(id))?;
                continue;
            };
            write!(f, "{}#{alternative}@{start}..{end}(", self.name(id))?;
            pending.push(Err(")"));
            for (index, &child) in children
                .iter()
                .rev()
                .filter(|&&child| !matches!(self.nodes[child].label, NodeLabel::Token(_)))
                .enumerate()
            {
                pending.extend((index > 0).then_some(Err(" ")).into_iter().chain([Ok(child)]));
            }
        }
        Ok(())
    }
}
