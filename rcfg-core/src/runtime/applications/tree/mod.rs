//! The lossless tree: every byte of a text is in one leaf, whether the text is valid or not.
//!
//! A valid text is read once, by generated code. A faulty one is repaired, the same code reads the repaired text, and
//! `restore` makes that tree one of the text as it was. So a tree is only ever built from a text that parses, and no
//! error names a repair that does not work.

mod builder;
mod restore;

use alloc::format;
use alloc::vec::Vec;

pub use builder::{LosslessBuilder, Making, Passes, Shaping};

use super::repair::{self, patched};
use super::{AnyText, Language};
use crate::runtime::locator::Locator;
use crate::runtime::{ErrorKind, ParseError, Span, diagnose, interpret};
use restore::Offsets;

/// The kinds that every tree has. Those of the rules follow.
pub mod kind {
    /// A token that is no rule.
    pub const TOKEN: u16 = 0;
    /// A piece of layout that is no rule.
    pub const LAYOUT: u16 = 1;
    /// Text that a repair has deleted.
    pub const ERROR: u16 = 2;
    pub const FIRST_RULE: u16 = 3;
}

/// Offsets and the numbers of nodes have 32 bits, and a text may have several nodes for each byte.
const LONGEST_TEXT: usize = 1 << 28;

/// A node or a leaf.
#[derive(Clone, Copy)]
pub struct Entry {
    pub kind: u16,
    /// [`Self::LAYOUT`] for a piece of layout.
    pub alternative: u16,
    pub start: u32,
    pub end: u32,
    /// Its children stand side by side.
    pub first_child: u32,
    pub children: u32,
    /// For a first child, its parent, which comes later. For any other, the first child.
    up: u32,
}

impl Entry {
    pub const LAYOUT: u16 = u16::MAX;
    /// What the root has above it.
    const NONE: u32 = u32::MAX;

    #[inline]
    fn leaf(kind: u16, alternative: u16, Span { start, end }: Span) -> Self {
        Self { kind, alternative, start: start as u32, end: end as u32, first_child: 0, children: 0, up: Self::NONE }
    }

    pub fn is_root(&self) -> bool {
        self.up == Self::NONE
    }

    #[inline]
    pub fn span(&self) -> Span {
        Span { start: self.start as usize, end: self.end as usize }
    }

    #[inline]
    pub fn child_indices(&self) -> core::ops::Range<u32> {
        self.first_child..self.first_child + self.children
    }
}

pub struct RawTree {
    /// The root is the last.
    pub entries: Vec<Entry>,
    pub errors: Vec<ParseError>,
}

impl RawTree {
    #[inline]
    pub fn parent(&self, index: u32) -> Option<u32> {
        let up = self.entries[index as usize].up;
        Some(if up < index { self.entries[up as usize].up } else { up }).filter(|&parent| parent != Entry::NONE)
    }
}

/// A tree that is being made, from the leaves up.
struct Growth {
    /// What has no parent yet.
    stack: Vec<Entry>,
    /// The first is no part of the tree. It stands for the first child of every leaf, which spares a test.
    entries: Vec<Entry>,
}

impl Growth {
    /// `expected` is a guess at the number of entries.
    fn new(expected: usize) -> Self {
        let mut entries = Vec::with_capacity(1 + expected);
        entries.push(Entry::leaf(kind::TOKEN, 0, Span::default()));
        Self { stack: Vec::new(), entries }
    }

    /// Makes a node of the stack from `first` on.
    #[inline(always)]
    fn close(&mut self, first: usize, kind: u16, alternative: u16) {
        let (children, first_child) = (&self.stack[first..], self.entries.len() as u32);
        let (start, end) = (children.first().map_or(0, |it| it.start), children.last().map_or(0, |it| it.end));
        let node =
            Entry { kind, alternative, start, end, first_child, children: children.len() as u32, up: Entry::NONE };
        for child in children {
            let index = self.entries.len() as u32;
            self.entries[child.first_child as usize].up = index;
            self.entries.push(Entry { up: first_child, ..*child });
        }
        self.stack.truncate(first);
        self.stack.push(node);
    }

    /// Makes a root of the whole stack.
    fn finish(mut self, kind: u16, alternative: u16) -> Vec<Entry> {
        self.close(0, kind, alternative);
        if let Some(root) = self.stack.pop() {
            let index = self.entries.len() as u32;
            self.entries.push(root);
            self.entries[if root.children == 0 { 0 } else { root.first_child as usize }].up = index;
        }
        self.entries
    }
}

/// Parses a text from a start state, gives the moves to the builder, and says whether the text was accepted.
pub type Grow = for<'t> fn(u32, AnyText<'t>, LosslessBuilder<'t>) -> (LosslessBuilder<'t>, bool);

/// The same without generated code.
pub fn grow_by_tables<'t>(start: u32, _: AnyText<'t>, mut builder: LosslessBuilder<'t>) -> (LosslessBuilder<'t>, bool) {
    let is_whole = interpret(builder.input(), start, &mut builder).is_ok();
    (builder, is_whole)
}

pub fn tree(language: Language<'_>, text: AnyText<'_>, grow: Grow) -> RawTree {
    let start = language.start;
    if text.bytes().len() > LONGEST_TEXT {
        return language.reading(text.slice(0, 0), |input| {
            let (limit, message) = (LONGEST_TEXT, format!("a text for a tree may have at most {LONGEST_TEXT} bytes"));
            let error =
                ParseError::told(&mut Locator::new(input), Span::default(), ErrorKind::TooLong { limit }, message);
            RawTree { entries: LosslessBuilder::new(input).finish(start, false), errors: alloc::vec![error] }
        });
    }
    let entries = language.reading(text, |input| {
        let (builder, is_whole) = grow(start, text, LosslessBuilder::new(input));
        is_whole.then(|| builder.finish(start, true))
    });
    if let Some(entries) = entries {
        return RawTree { entries, errors: Vec::new() };
    }

    let mut errors = repair::find(language, text);
    let (mended, offsets) = (patched(language.tables, text, &errors), Offsets::of(&errors));
    let (entries, last) = language.reading(mended.borrow(), |input| {
        let by = |grow: Grow| grow(start, mended.borrow(), LosslessBuilder::new(input));
        // Generated code may reduce more than the tables before it sees an error, and both must give one tree.
        let (builder, is_whole) =
            Some(by(grow)).filter(|&(_, is_whole)| is_whole).unwrap_or_else(|| by(grow_by_tables));
        (builder.finish(start, is_whole), (!is_whole).then(|| diagnose(input, start)))
    });
    if let Some(last) = last {
        let span = offsets.span(last.span());
        errors.retain(|error| error.span().end <= span.start);
        errors.push(language.reading(text, |input| last.moved_to(&mut Locator::new(input), span)));
    }
    RawTree { entries: restore::restore(&entries, &offsets, text.bytes().len()), errors }
}
