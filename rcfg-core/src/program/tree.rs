//! Runs a [`Program`] to a concrete tree. No action runs.

use std::fmt;

use super::{Bracket, Label, Program, ReductionId, ShiftId};
use crate::runtime::{self, Abort, Builder, Input, Marks, ParseError, Span, Tables};
use crate::support::{IdVec, ids};

ids! { NodeId }

/// A tree of the grammar as written, whatever was inlined or fused. It is flat, so that any depth is safe.
pub struct Tree<'p> {
    program: &'p Program,
    nodes: IdVec<NodeId, Node>,
    root: NodeId,
}

#[derive(Clone, Debug)]
pub struct Node {
    pub label: Label,
    pub span: Span,
    /// Empty unless it is a rule of several tokens.
    pub children: Vec<NodeId>,
}

/// A symbol on the stack.
struct Child {
    shift: ShiftId,
    span: Span,
    node: Option<NodeId>,
}

struct TreeBuilder<'p> {
    program: &'p Program,
    nodes: IdVec<NodeId, Node>,
    stack: Vec<Child>,
    reduced: Option<NodeId>,
}

/// A node whose children are still being gathered.
struct Open {
    label: Label,
    start: Option<usize>,
    children: Vec<NodeId>,
}

impl Program {
    /// Parses `text` from the `pub` rule with this index. `packed` is this program's [`pack`](Self::pack).
    /// A `#[scan]` token is an error, since there is no function to call.
    pub fn parse(&self, packed: &[u8], start: usize, text: &[u8]) -> Result<Tree<'_>, ParseError> {
        let input = Input { tables: &Tables::new(packed), bytes: text, scan: &|_, _| None };
        let mut builder = TreeBuilder { program: self, nodes: IdVec::default(), stack: Vec::new(), reduced: None };
        runtime::interpret(input, start as u32, &mut builder).map_err(|_| runtime::diagnose(input, start as u32))?;
        // The start rule is one symbol, which all the items of the last state have passed.
        let root = builder.handle(0, Some(0), &[], Label::Rule { name: Default::default(), alternative: 0 });
        Ok(Tree { program: self, root: builder.nodes[root].children[0], nodes: builder.nodes })
    }
}

impl TreeBuilder<'_> {
    /// Makes a node of the symbols from `height` up, whose last item has the given slot.
    fn handle(&mut self, height: usize, mut slot: Option<usize>, closing: &[Bracket], label: Label) -> NodeId {
        let (program, children) = (self.program, self.stack.split_off(height));
        let mut links: Vec<_> = children
            .iter()
            .rev()
            .map_while(|child| {
                let link = &program.shifts[child.shift].links[slot?];
                slot = link.from;
                Some(link)
            })
            .collect();
        let mut end = self.stack.last().map_or(0, |child| child.span.end);
        let mut open = vec![Open { label, start: None, children: Vec::new() }];
        for child in children {
            let Some(link) = links.pop() else { break };
            self.brackets(&mut open, &link.brackets, end);
            let node = child
                .node
                .or_else(|| Some(self.nodes.push(Node { label: link.token?, span: child.span, children: Vec::new() })));
            open.iter_mut().for_each(|open| open.start = open.start.or(Some(child.span.start)));
            open.last_mut().into_iter().for_each(|open| open.children.extend(node));
            end = child.span.end;
        }
        self.brackets(&mut open, closing, end);
        self.close(open.remove(0), end)
    }

    fn brackets(&mut self, open: &mut Vec<Open>, brackets: &[Bracket], end: usize) {
        for bracket in brackets {
            match *bracket {
                Bracket::Open(label) => open.push(Open { label, start: None, children: Vec::new() }),
                Bracket::Close => {
                    let node = open.pop().map(|inner| self.close(inner, end));
                    open.last_mut().into_iter().for_each(|outer| outer.children.extend(node));
                }
            }
        }
    }

    fn close(&mut self, Open { label, start, mut children }: Open, end: usize) -> NodeId {
        if !matches!(label, Label::Rule { .. }) {
            children.clear();
        }
        self.nodes.push(Node { label, span: Span::between(start.unwrap_or(end), end), children })
    }
}

impl Builder for TreeBuilder<'_> {
    fn shift(&mut self, shift: u32, span: Span) -> Marks {
        self.stack.push(Child { shift: ShiftId(shift), span, node: self.reduced.take() });
        Marks { values: self.stack.len() - 1, ..Marks::default() }
    }

    fn reduce(&mut self, reduction: u32, origin: Option<Marks>, _: Span) -> Result<(), Abort> {
        let reduction = &self.program.reductions[ReductionId(reduction)];
        self.reduced = Some(self.handle(
            origin.map_or(self.stack.len(), |marks| marks.values),
            reduction.slot,
            &reduction.brackets,
            reduction.label,
        ));
        Ok(())
    }
}

impl Tree<'_> {
    pub fn root(&self) -> NodeId {
        self.root
    }

    pub fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id]
    }

    /// The name of a rule, or how a token is written.
    pub fn name(&self, id: NodeId) -> &str {
        let (Label::Rule { name, .. } | Label::TokenRule(name) | Label::Token(name)) = self.nodes[id].label;
        &self.program.names[name]
    }
}

/// The rules alone, as `Name#alternative@start..end(children)`.
impl fmt::Display for Tree<'_> {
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
            let Node { label, span: Span { start, end }, children } = &self.nodes[id];
            let Label::Rule { alternative, .. } = label else {
                write!(f, "{}@{start}..{end}", self.name(id))?;
                continue;
            };
            write!(f, "{}#{alternative}@{start}..{end}(", self.name(id))?;
            pending.push(Err(")"));
            for (index, &child) in
                children.iter().rev().filter(|&&child| !matches!(self.nodes[child].label, Label::Token(_))).enumerate()
            {
                pending.extend((index > 0).then_some(Err(" ")).into_iter().chain([Ok(child)]));
            }
        }
        Ok(())
    }
}
