//! Which layout the next gap has, as a walk through a tree finds it out.
//!
//! A gap belongs to the lowest node that holds the tokens on both sides of it. So leaving a node with a layout of its
//! own hands the gap to its user, unless the node has no token; and entering one changes nothing before its first.

use super::{EdgeStep, Flat, Gap, Opening, Way};
use crate::grammar::LayoutId;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct NextGap {
    gap: Gap,
    layout: LayoutId,
    line: Line,
    /// The layouts of the nodes around, innermost last.
    around: Vec<LayoutId>,
    /// How many of those nodes are [guarded](Opening::Guarded) and have no token yet.
    waiting: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Line {
    Any,
    Aligned,
    /// The end of a block has made sure of the line, and the token only has to get there.
    Checked,
}

impl NextGap {
    pub(super) fn at_start(flat: &Flat) -> Self {
        let gap = if flat.pieces.is_empty() { Gap::Never } else { Gap::Maybe };
        Self { gap, layout: edge_layout(flat), line: Line::Any, around: vec![LayoutId::DEFAULT], waiting: 0 }
    }

    fn innermost(&self) -> LayoutId {
        self.around.last().copied().unwrap_or_default()
    }

    pub(super) fn is_open(&self) -> bool {
        self.gap == Gap::Maybe || self.line != Line::Any
    }

    pub(super) fn is_aligned(&self) -> bool {
        self.line == Line::Aligned
    }

    pub(super) fn begins_line(&self) -> bool {
        self.line != Line::Any
    }

    /// The layout whose pieces stand before a token.
    pub(super) fn layout(&self, flat: &Flat) -> LayoutId {
        if self.begins_line() { edge_layout(flat) } else { self.layout }
    }

    pub(super) fn way(&self, flat: &Flat) -> Way {
        if self.is_aligned() { Way::Aligned } else { Way::Layout(self.layout(flat)) }
    }

    /// The same gap, if the input ends after it.
    pub(super) fn at_end(&mut self, flat: &Flat) {
        self.layout = edge_layout(flat);
    }

    pub(super) fn apply(&mut self, step: &EdgeStep) {
        match *step {
            EdgeStep::Layout(gap) if self.waiting == 0 => self.gap = gap,
            EdgeStep::Align => self.line = Line::Aligned,
            EdgeStep::Adopt(layout, opening) => {
                self.around.push(layout);
                self.waiting += usize::from(opening == Opening::Guarded);
            }
            EdgeStep::Abandon(gap) => {
                self.around.pop();
                match self.waiting.checked_sub(1) {
                    Some(others) => self.waiting = others,
                    None => (self.gap, self.layout) = (gap, self.innermost()),
                }
            }
            _ => {}
        }
    }

    pub(super) fn after_token(&self) -> Self {
        Self { layout: self.innermost(), line: Line::Any, waiting: 0, ..self.clone() }
    }

    pub(super) fn after_block_edge(&self) -> Self {
        Self { line: if self.begins_line() { Line::Checked } else { Line::Any }, ..self.clone() }
    }

    /// Nothing comes after the end, so this is the same on every way there.
    pub(super) fn after_end(flat: &Flat) -> Self {
        Self { gap: Gap::Never, ..Self::at_start(flat) }
    }

    /// Forgets what does not matter inside a nonterminal.
    pub(super) fn hand_down(&mut self) {
        (self.around, self.waiting) = (vec![self.innermost()], self.waiting.min(1));
    }

    /// Recalls it from the caller's own.
    pub(super) fn hand_back(&mut self, caller: &Self) {
        (self.around, self.waiting) = (caller.around.clone(), self.waiting * caller.waiting);
    }

    /// Whether [`Self::hand_down`] loses nothing.
    pub(super) fn is_simple(&self) -> bool {
        self.around.len() == 1 && self.waiting <= 1
    }
}

/// The layout at the two ends of the input.
fn edge_layout(flat: &Flat) -> LayoutId {
    flat.lines.unwrap_or(LayoutId::DEFAULT)
}
