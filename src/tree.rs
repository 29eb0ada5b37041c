//! The lossless tree of a rule with `#[tree]`.

use core::fmt;
use core::hash::Hash;
use core::marker::PhantomData;

use rcfg_core::runtime::{Entry, ParseError, RawTree, Span, Text, kind};

/// What a node of a [`Tree`] is. A grammar `Name` with `#[tree]` declares the enum `NameKind`, which has a variant for
/// each rule, and `Token`, `Layout` and `Error`.
pub trait Kind: Copy + Ord + Hash + fmt::Debug + 'static {
    /// Every kind, by its number.
    const ALL: &'static [Self];

    /// Its index in [`ALL`](Self::ALL).
    fn number(self) -> u16;
}

/// A concrete tree that has every byte of its text in exactly one leaf, whether that text is valid or not.
///
/// ```
/// rcfg::rcfg! {
///     grammar Lists;
///
///     layout = [' '];
///
///     #[tree]
///     pub List = "[" Item ** "," "]";
///     Item = List | Number;
///     Number = <['0'..='9']+>;
/// }
///
/// let tree = Lists::parse_list_tree("[1, [2 3]]");
/// assert_eq!(tree.errors()[0].to_string(), r#"1:7: syntax error: insert ",""#);
///
/// let three = tree.node_at(7);
/// assert_eq!((three.kind(), three.text()), (ListsKind::Number, "3"));
/// assert_eq!(three.parent().unwrap().text(), "[2 3]");
/// ```
///
/// It is flat, so a tree of any depth can be walked and dropped. `{:#?}` shows it with a line for each node.
pub struct Tree<'input, K, T: ?Sized = str> {
    text: &'input T,
    raw: RawTree,
    kinds: PhantomData<K>,
}

/// A rule with its children, or a leaf: a token, a piece of layout, or text that a repair has deleted.
pub struct Node<'tree, 'input, K, T: ?Sized = str> {
    tree: &'tree Tree<'input, K, T>,
    index: u32,
}

impl<'input, K: Kind, T: Text + ?Sized> Tree<'input, K, T> {
    #[doc(hidden)]
    pub fn new(text: &'input T, raw: RawTree) -> Self {
        Self { text, raw, kinds: PhantomData }
    }

    /// The node of the `pub` rule. Unlike any other, it holds the layout at its ends.
    pub fn root(&self) -> Node<'_, 'input, K, T> {
        Node { tree: self, index: self.raw.entries.len() as u32 - 1 }
    }

    /// One error for each repair, in the order of the text. There is none if the text is valid.
    pub fn errors(&self) -> &[ParseError] {
        &self.raw.errors
    }

    /// The leaf that holds the byte at `offset`. At or past the end of the text, it is the root.
    pub fn node_at(&self, offset: usize) -> Node<'_, 'input, K, T> {
        let mut node = self.root();
        loop {
            let indices = node.entry().child_indices();
            let children = &self.raw.entries[indices.start as usize..indices.end as usize];
            match children.partition_point(|child| child.span().end <= offset) {
                before if before == children.len() => return node,
                before => node.index = indices.start + before as u32,
            }
        }
    }
}

impl<'tree, 'input, K: Kind, T: Text + ?Sized> Node<'tree, 'input, K, T> {
    fn entry(self) -> &'tree Entry {
        &self.tree.raw.entries[self.index as usize]
    }

    /// Its rule, or what else it is.
    pub fn kind(self) -> K {
        K::ALL[usize::from(self.entry().kind)]
    }

    /// Which alternative of its rule has matched, from 0. A leaf has none.
    pub fn alternative(self) -> Option<usize> {
        (!self.is_leaf()).then(|| self.entry().alternative.into())
    }

    /// Its bytes in the text.
    pub fn span(self) -> Span {
        self.entry().span()
    }

    /// Those bytes.
    pub fn text(self) -> &'input T {
        &self.tree.text[self.span()]
    }

    /// Whether it has no children, and is not the root.
    pub fn is_leaf(self) -> bool {
        self.entry().children == 0 && !self.entry().is_root()
    }

    /// Whether it is layout: a comment, say, or a run of blanks.
    pub fn is_layout(self) -> bool {
        self.entry().alternative == Entry::LAYOUT
    }

    /// Whether it is text that has no place in the tree. Its kind is then `Error`.
    pub fn is_error(self) -> bool {
        self.entry().kind == kind::ERROR
    }

    /// Whether a repair has inserted all of it. It has no text then.
    pub fn is_missing(self) -> bool {
        self.span().is_empty() && !self.entry().is_root()
    }

    /// The node that it is a child of.
    pub fn parent(self) -> Option<Self> {
        Some(Self { index: self.tree.raw.parent(self.index)?, ..self })
    }

    /// Itself, its parent, and so on up to the root.
    pub fn ancestors(self) -> impl Iterator<Item = Self> {
        core::iter::successors(Some(self), |node| node.parent())
    }

    /// Its children from left to right, with the layout between them.
    pub fn children(self) -> impl DoubleEndedIterator<Item = Self> + ExactSizeIterator + Clone {
        self.entry().child_indices().map(move |index| Self { index, ..self })
    }

    /// The child of its parent that comes after it.
    pub fn next_sibling(self) -> Option<Self> {
        self.sibling(self.index + 1)
    }

    /// The one that comes before it.
    pub fn previous_sibling(self) -> Option<Self> {
        self.sibling(self.index.checked_sub(1)?)
    }

    fn sibling(self, index: u32) -> Option<Self> {
        self.parent()?.entry().child_indices().contains(&index).then_some(Self { index, ..self })
    }

    /// A cursor that enters and leaves it and each node in it, in the order of the text.
    pub fn walk(self) -> Cursor<'tree, 'input, K, T> {
        Cursor { top: self, latest: None, next: Some(Visit::Enter(self)) }
    }

    /// Itself and all that is in it, parents first.
    pub fn descendants(self) -> impl Iterator<Item = Self> {
        self.walk().filter_map(|visit| if let Visit::Enter(node) = visit { Some(node) } else { None })
    }

    /// The leaves in it, whose texts together are its own.
    pub fn leaves(self) -> impl Iterator<Item = Self> {
        self.descendants().filter(|node| node.is_leaf())
    }
}

/// A step of a [`Cursor`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Visit<N> {
    /// Before the node's children.
    Enter(N),
    /// After them.
    Leave(N),
}

/// Walks a part of a [`Tree`] without recursion. [`Node::walk`] makes one.
pub struct Cursor<'tree, 'input, K, T: ?Sized = str> {
    top: Node<'tree, 'input, K, T>,
    latest: Option<Visit<Node<'tree, 'input, K, T>>>,
    next: Option<Visit<Node<'tree, 'input, K, T>>>,
}

impl<K, T: ?Sized> Cursor<'_, '_, K, T> {
    /// If it has just entered a node, its next step leaves that.
    pub fn skip_children(&mut self) {
        if let Some(Visit::Enter(node)) = self.latest {
            self.next = Some(Visit::Leave(node));
        }
    }
}

impl<'tree, 'input, K: Kind, T: Text + ?Sized> Iterator for Cursor<'tree, 'input, K, T> {
    type Item = Visit<Node<'tree, 'input, K, T>>;

    fn next(&mut self) -> Option<Self::Item> {
        self.latest = self.next;
        self.next = match self.latest? {
            Visit::Enter(node) => Some(node.children().next().map_or(Visit::Leave(node), Visit::Enter)),
            Visit::Leave(node) if node == self.top => None,
            Visit::Leave(node) => node.next_sibling().map(Visit::Enter).or(node.parent().map(Visit::Leave)),
        };
        self.latest
    }
}

impl<K, T: ?Sized> Clone for Node<'_, '_, K, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<K, T: ?Sized> Copy for Node<'_, '_, K, T> {}

/// Two are equal if they are one node of one tree.
impl<K, T: ?Sized> PartialEq for Node<'_, '_, K, T> {
    fn eq(&self, other: &Self) -> bool {
        core::ptr::eq(self.tree, other.tree) && self.index == other.index
    }
}

impl<K, T: ?Sized> Eq for Node<'_, '_, K, T> {}

/// `Kind 3..5`, and with `{:#?}` all that is in it.
impl<K: Kind, T: Text + fmt::Debug + ?Sized> fmt::Debug for Node<'_, '_, K, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        /// Deeper nodes are not indented further, or a long chain would take quadratic space.
        const INDENTS: usize = 64;

        if !f.alternate() {
            return write!(f, "{:?} {:?}", self.kind(), self.span().range());
        }
        let mut depth = 0;
        for visit in self.walk() {
            let Visit::Enter(node) = visit else {
                depth -= 1;
                continue;
            };
            write!(f, "{:1$}{node:?}", "", 2 * depth.min(INDENTS))?;
            match (node.is_missing(), node.is_leaf()) {
                (true, _) => writeln!(f, " missing")?,
                (false, true) => writeln!(f, " {:?}", node.text())?,
                (false, false) => writeln!(f)?,
            }
            depth += 1;
        }
        Ok(())
    }
}

impl<K: Kind, T: Text + fmt::Debug + ?Sized> fmt::Debug for Tree<'_, K, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.root().fmt(f)
    }
}

impl<K: Kind, T: Text + fmt::Debug + ?Sized> fmt::Debug for Cursor<'_, '_, K, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Cursor").field("next", &self.next).finish_non_exhaustive()
    }
}
