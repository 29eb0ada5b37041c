//! Keeps any stretch of text from being read often.
//!
//! With the tokens `#` and `#...#!`, a scan of `####` reads to the end and returns one character, and so does the next
//! scan. Lookahead, the search for an error and recovery come back to a text in the same way.
//!
//! Each of these is a *walk*: it goes forwards, and its result depends only on its state and its offset. A long walk
//! leaves its result at the places it has passed, and a later one that comes to such a place in the same state is
//! done. There are only so many states, so each byte is read a bounded number of times (after Reps, "Maximal-munch
//! tokenization in linear time"). Most text is read only once, so the first scan of a stretch leaves nothing.

use alloc::boxed::Box;
use alloc::collections::{BTreeMap, VecDeque};
use alloc::vec::Vec;

use super::clues::Breaks;
use super::{PackedAction, Scanned, Span, Stop};

/// Walks note their state once in this many bytes.
pub(super) const STRIDE: usize = 32;
/// A walk notes nothing of its first bytes, so that an ordinary token costs no memory.
pub(super) const UNNOTED: usize = 64;

/// To begin a scan takes as long as to read so many bytes.
pub(super) const SCAN_OVERHEAD: usize = 16;

/// The state of a walk.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Walker {
    /// It looks for the longest lexeme of a set.
    Token { set: u32, state: u32 },
    /// It looks past a lexeme's end, and has come to this verdict.
    Guard(u32),
    /// It stands between two pieces of layout, scans for a set, and skips another.
    Layout(u32, u32),
    /// It goes back from a token, to find the line breaks before it.
    Line,
    /// It is about to read the piece that this lexeme opens.
    Piece(u32),
    /// It is about to read the tokens that decide, from this row on.
    Peek(u32),
}

/// The result of a walk.
#[derive(Clone, Copy)]
pub(super) enum WalkResult {
    Token(Scanned),
    Verdict(u32),
    /// Where some layout ends, and the clues of its pieces.
    End(Result<usize, Stop>, u32),
    /// Those of the gap that begins here.
    Breaks(usize, Breaks),
    Decision(PackedAction),
}

/// A walk that has come to the end of the text, and would have gone on.
#[derive(Clone, Copy)]
pub(super) enum Stall {
    /// It looks for a lexeme of one of the tables' sets.
    Token { set: u32, state: u32 },
    /// Any more text may end it.
    Other,
}

#[derive(Default)]
pub struct Memo {
    /// Most parses make none, and should pay for none.
    notes: Option<Box<Notes>>,
    /// No long scan has gone past this offset.
    pub(super) horizon: usize,
    /// The bytes that all scans have read, and [`SCAN_OVERHEAD`] for each.
    pub(super) read: usize,
    /// Whether a look past some token has come to the end of the text.
    pub(super) has_looked_to_the_end: bool,
    /// Whether a scan has, in search of a longer token than it has found.
    pub(super) has_overshot_to_the_end: bool,
}

#[derive(Default)]
struct Notes {
    first_stride: usize,
    /// For each stride, the walks that passed an offset in it.
    strides: VecDeque<Vec<(usize, Walker, WalkResult)>>,
    /// Whether its user goes back in the text, so that no note is ever out of date.
    is_lasting: bool,
    /// The numbers given to sets of lexemes that the tables do not have.
    sets: BTreeMap<Vec<u8>, u32>,
    /// During a trial, how many bytes the parsers of layout pieces may still read.
    allowance: Option<usize>,
    /// Whether more text may come. A walk that stalls then gives the wrong result, and so do its notes.
    is_open_ended: bool,
    stall: Option<Stall>,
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
        Self { notes: None, horizon: 0, read: 0, has_looked_to_the_end: false, has_overshot_to_the_end: false }
    }

    /// From now on it forgets nothing.
    pub(super) fn make_lasting(&mut self) {
        self.notes.get_or_insert_default().is_lasting = true;
    }

    /// A memo for the beginning of a text, which tells when a walk has needed more.
    pub(super) fn open_ended() -> Self {
        let mut memo = Self::new();
        memo.notes.get_or_insert_default().is_open_ended = true;
        memo
    }

    #[inline]
    pub(super) fn is_open_ended(&self) -> bool {
        self.notes.as_ref().is_some_and(|notes| notes.is_open_ended)
    }

    /// A walk that has needed more text.
    #[inline]
    pub(super) fn stall(&self) -> Option<Stall> {
        self.notes.as_ref()?.stall
    }

    pub(super) fn note_stall(&mut self, stall: Stall) {
        if let Some(notes) = self.notes.as_mut().filter(|notes| notes.is_open_ended) {
            // Whatever else has stalled, nothing goes on while a token does.
            if !matches!(notes.stall, Some(Stall::Token { .. })) {
                notes.stall = Some(stall);
            }
        }
    }

    #[inline]
    pub(super) fn forget_before(&mut self, offset: usize) {
        let Some(notes) = &mut self.notes else { return };
        let passed = (offset / STRIDE).saturating_sub(notes.first_stride + 1);
        if passed > 0 && !notes.is_lasting {
            notes.strides.drain(..passed.min(notes.strides.len()));
            notes.first_stride += passed;
        }
    }

    pub(super) fn recall(&self, offset: usize, walker: Walker) -> Option<WalkResult> {
        let notes = self.notes.as_ref()?;
        let known = notes.strides.get((offset / STRIDE).checked_sub(notes.first_stride)?)?;
        known.iter().find(|known| (known.0, known.1) == (offset, walker)).map(|known| known.2)
    }

    pub(super) fn note(&mut self, offset: usize, walker: Walker, finding: WalkResult) {
        let notes = self.notes.get_or_insert_default();
        if notes.strides.is_empty() {
            notes.first_stride = offset / STRIDE;
        }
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
        notes.strides[index].push((offset, walker, finding));
    }

    pub(super) fn recall_decision(&self, row: u32, start: usize) -> Option<PackedAction> {
        if let WalkResult::Decision(action) = self.recall(start, Walker::Peek(row))? { Some(action) } else { None }
    }

    /// Every reduction of a right recursion may ask for the same long peek.
    pub(super) fn note_decision(&mut self, row: u32, read: Span, action: PackedAction) {
        if read.len() >= UNNOTED {
            self.note(read.start, Walker::Peek(row), WalkResult::Decision(action));
        }
    }

    /// The number of a set that was worked out at run time. These count down, while those of the tables count up.
    pub(super) fn number_of(&mut self, set: &[u8]) -> u32 {
        let sets = &mut self.notes.get_or_insert_default().sets;
        let next = u32::MAX - sets.len() as u32;
        *sets.entry(set.to_vec()).or_insert(next)
    }

    pub(super) fn allowance(&mut self) -> Option<&mut usize> {
        self.notes.as_mut()?.allowance.as_mut()
    }

    pub(super) fn replace_allowance(&mut self, allowance: Option<usize>) -> Option<usize> {
        core::mem::replace(&mut self.notes.get_or_insert_default().allowance, allowance)
    }
}
