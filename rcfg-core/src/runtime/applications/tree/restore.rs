//! Makes the tree of a repaired text one of the text as it was. A token that was inserted becomes an empty leaf, and
//! text that was deleted becomes an error leaf.

use alloc::vec::Vec;

use super::{Entry, Growth, kind};
use crate::runtime::{ParseError, Span};

/// For each edit, what it has put into the repaired text, and the end of what it has taken from the original.
pub(super) struct Offsets(Vec<(Span, usize)>);

impl Offsets {
    pub(super) fn of(errors: &[ParseError]) -> Self {
        let (mut edits, mut last) = (Vec::new(), (Span::default(), 0));
        for edit in errors.iter().flat_map(ParseError::repair) {
            let start = last.0.end + edit.span.start - last.1;
            last = (Span { start, end: start + edit.bytes.len() }, edit.span.end);
            edits.push(last);
        }
        Self(edits)
    }

    /// Where a stretch of the repaired text was. Deleted text at either end of it is left out.
    pub(super) fn span(&self, Span { start, end }: Span) -> Span {
        let original = |offset: usize, edits_before: usize| match edits_before.checked_sub(1).map(|last| self.0[last]) {
            Some((inserted, resumes)) => resumes + offset.saturating_sub(inserted.end),
            None => offset,
        };
        let start = original(start, self.0.partition_point(|edit| edit.0.start <= start));
        Span { start, end: original(end, self.0.partition_point(|edit| edit.0.start < end)).max(start) }
    }

    /// Where the parts of a stretch were that lie between its edits.
    fn parts(&self, whole: Span) -> impl Iterator<Item = Span> {
        let later = &self.0[self.0.partition_point(|edit| edit.0.start <= whole.start)..];
        let ends = later.iter().map(|edit| edit.0.start).take_while(move |&at| at < whole.end).chain([whole.end]);
        let parts =
            ends.scan(whole.start, |start, end| Some(self.span(Span { start: core::mem::replace(start, end), end })));
        parts.filter(|part| !part.is_empty())
    }
}

fn deleted(start: usize, end: usize) -> Option<Entry> {
    (start < end).then(|| Entry::leaf(kind::ERROR, 0, Span { start, end }))
}

/// `len` is that of the original text.
pub(super) fn restore(repaired: &[Entry], offsets: &Offsets, len: usize) -> Vec<Entry> {
    let (mut growth, mut end) = (Growth::new(repaired.len() + 2 * offsets.0.len()), 0);
    let root = repaired[repaired.len() - 1];
    // Each open node, its children that are still to come, and the height of the stack under it.
    let mut open = alloc::vec![(root, root.child_indices(), 0)];
    while let Some((node, children, height)) = open.last_mut() {
        let Some(child) = children.next().map(|index| repaired[index as usize]) else {
            let (Entry { kind, alternative, .. }, height) = (*node, *height);
            open.pop();
            if !open.is_empty() {
                growth.close(height, kind, alternative);
            }
            continue;
        };
        if child.alternative == Entry::LAYOUT {
            for span in offsets.parts(child.span()) {
                growth.stack.extend(deleted(end, span.start).into_iter().chain([Entry::leaf(
                    child.kind,
                    child.alternative,
                    span,
                )]));
                end = span.end;
            }
            continue;
        }
        let span = offsets.span(child.span());
        growth.stack.extend(deleted(end, span.start));
        end = span.start;
        if child.children > 0 {
            open.push((child, child.child_indices(), growth.stack.len()));
        } else if !span.is_empty() || child.kind != kind::ERROR {
            growth.stack.push(Entry::leaf(child.kind, child.alternative, span));
            end = span.end;
        }
    }
    growth.stack.extend(deleted(end, len));
    growth.finish(root.kind, root.alternative)
}
