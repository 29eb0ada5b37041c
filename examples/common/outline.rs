//! A tree whose nodes have spans, and its outline: a list of those nodes that can be compared with another parser's.

use std::fmt::Write;

use rcfg::Span;

pub struct Node<K> {
    pub span: Span,
    pub kind: K,
}

impl<K> Node<K> {
    pub fn new(span: Span, kind: impl Into<K>) -> Self {
        Self { span, kind: kind.into() }
    }
}

pub trait Listed {
    fn entry(&self) -> Entry<'_>;
}

pub struct Entry<'t> {
    name: String,
    span: Span,
    children: Children<'t>,
}

/// A node is opened only when its turn comes, since a tree may be deeper than calls can go.
enum Child<'t> {
    Closed(&'t dyn Listed),
    Open(Entry<'t>),
}

#[derive(Default)]
pub struct Children<'t>(Vec<Child<'t>>);

pub fn none<'t>() -> Children<'t> {
    Children::default()
}

pub fn of<'t, T: Listed + 't>(nodes: impl IntoIterator<Item = &'t T>) -> Children<'t> {
    none().and(nodes)
}

impl<'t> Children<'t> {
    pub fn and<T: Listed + 't>(mut self, nodes: impl IntoIterator<Item = &'t T>) -> Self {
        self.0.extend(nodes.into_iter().map(|node| Child::Closed(node)));
        self
    }

    pub fn with(mut self, entries: impl IntoIterator<Item = Entry<'t>>) -> Self {
        self.0.extend(entries.into_iter().map(Child::Open));
        self
    }

    pub fn under(self, name: impl Into<String>, span: Span) -> Entry<'t> {
        Entry { name: name.into(), span, children: self }
    }

    /// A line for each node: its depth, its name, and where its bytes begin and end.
    pub fn outline(self) -> String {
        let (mut lines, mut pending) = (String::new(), Vec::from_iter(self.0.into_iter().rev().map(|it| (0, it))));
        while let Some((depth, child)) = pending.pop() {
            let Entry { name, span, children } = match child {
                Child::Closed(node) => node.entry(),
                Child::Open(entry) => entry,
            };
            _ = writeln!(lines, "{depth} {name} {} {}", span.start, span.end);
            pending.extend(children.0.into_iter().rev().map(|child| (depth + 1, child)));
        }
        lines
    }
}
