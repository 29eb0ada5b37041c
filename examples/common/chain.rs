//! A box for trees that left or right recursion can make deeper than a recursive `Drop` survives.

use std::fmt;
use std::ops::Deref;

/// A node that may be one of a chain of any length, such as `1 + 2 + 3 + ...`.
pub trait Chain: Sized {
    /// Any node without children.
    const LEAF: Self;

    /// The child in which the chain goes on. The parser's `max_depth` must bound nesting through the others.
    fn next(&mut self) -> Option<&mut Link<Self>>;
}

/// A box that drops a chain in a loop, without allocating.
#[derive(PartialEq)]
pub struct Link<T: Chain>(Box<T>);

impl<T: Chain> From<T> for Link<T> {
    fn from(node: T) -> Self {
        Self(Box::new(node))
    }
}

impl<T: Chain> Deref for Link<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T: Chain> Drop for Link<T> {
    fn drop(&mut self) {
        let detach_next = |node: &mut T| node.next().map(|link| std::mem::replace(&mut *link.0, T::LEAF));
        let mut rest = detach_next(&mut self.0);
        while let Some(mut node) = rest {
            rest = detach_next(&mut node);
        }
    }
}

impl<T: Chain + fmt::Debug> fmt::Debug for Link<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
