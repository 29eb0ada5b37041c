//! What earlier scans found from the places they passed. A scan that meets one in the same state is done, so no
//! stretch of text is read often (after Reps, "Maximal-munch tokenization in linear time").

use alloc::boxed::Box;
use alloc::collections::VecDeque;
use alloc::vec::Vec;

use super::{Action, Scanned, Span};

/// Scans note their state once in this many bytes.
pub(super) const STRIDE: usize = 32;
/// A scan notes nothing of its first bytes, so that an ordinary token costs no memory.
pub(super) const UNNOTED: usize = 64;

/// A scan's set of lexemes, and its state.
type Key = (u32, u32);

#[derive(Default)]
pub struct Memo {
    /// Most parses make none, and should pay for none.
    notes: Option<Box<Notes>>,
}

#[derive(Default)]
struct Notes {
    first_stride: usize,
    /// For each stride, the scans that entered it, and their results.
    strides: VecDeque<Vec<(Key, Scanned)>>,
    /// The long peeks, each by its row and start. Every reduction of a right recursion may ask for the same one.
    decisions: Vec<((u32, usize), Action)>,
    /// Where a piece of layout begins that cannot be finished.
    broken_piece: Option<usize>,
}

/// Keeps the code that frees the notes out of every parse function.
impl Drop for Memo {
    #[inline]
    fn drop(&mut self) {
        #[cold]
        #[inline(never)]
        fn free(_: Box<Notes>) {}

        if let Some(notes) = self.notes.take() {
            free(notes);
        }
    }
}

impl Memo {
    #[inline]
    pub const fn new() -> Self {
        Self { notes: None }
    }

    fn notes_near(&mut self, offset: usize) -> &mut Notes {
        self.notes.get_or_insert_with(|| Box::new(Notes { first_stride: offset / STRIDE, ..Notes::default() }))
    }

    #[inline]
    pub(super) fn forget_before(&mut self, offset: usize) {
        let Some(notes) = &mut self.notes else { return };
        let passed = (offset / STRIDE).saturating_sub(notes.first_stride + 1);
        if passed > 0 {
            notes.strides.drain(..passed.min(notes.strides.len()));
            notes.first_stride += passed;
            notes.decisions.retain(|&((_, start), _)| start >= offset);
        }
    }

    pub(super) fn recall(&self, offset: usize, key: Key) -> Option<Scanned> {
        let notes = self.notes.as_ref()?;
        let known = notes.strides.get((offset / STRIDE).checked_sub(notes.first_stride)?)?;
        known.iter().find(|known| known.0 == key).map(|known| known.1)
    }

    pub(super) fn note(&mut self, offset: usize, key: Key, result: Scanned) {
        let notes = self.notes_near(offset);
        // Lookahead can leave the window ahead of the parser.
        while offset / STRIDE < notes.first_stride {
            notes.strides.push_front(Vec::new());
            notes.first_stride -= 1;
        }
        let index = offset / STRIDE - notes.first_stride;
        if notes.strides.len() <= index {
            notes.strides.resize_with(index + 1, Vec::new);
        }
        notes.strides[index].reserve_exact(1);
        notes.strides[index].push((key, result));
    }

    pub(super) fn recall_decision(&self, row: u32, start: usize) -> Option<Action> {
        self.notes.as_ref()?.decisions.iter().find(|known| known.0 == (row, start)).map(|known| known.1)
    }

    pub(super) fn note_decision(&mut self, row: u32, read: Span, action: Action) {
        if read.len() >= UNNOTED {
            self.notes_near(read.start).decisions.push(((row, read.start), action));
        }
    }

    pub(super) fn is_broken_piece(&self, start: usize) -> bool {
        self.notes.as_ref().is_some_and(|notes| notes.broken_piece == Some(start))
    }

    pub(super) fn note_broken_piece(&mut self, start: usize) {
        self.notes_near(start).broken_piece = Some(start);
    }
}
