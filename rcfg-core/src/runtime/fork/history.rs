//! What each reading has done. Readings share their pasts, and two pasts are joined in one step.

use alloc::vec::Vec;

use crate::runtime::scanner::ScannedToken;
use crate::runtime::{PackedAction, Span};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct History(u32);

impl History {
    pub(super) const EMPTY: Self = Self(0);
}

/// The number of a token or of a reduced node, which many histories may hold.
#[derive(Clone, Copy)]
pub(super) struct NoteId(u32);

#[derive(Clone, Copy)]
pub(super) enum Knot {
    /// The second history after the first.
    Join(History, History),
    Move(History, PackedAction),
    Event(History, NoteId),
    /// Two histories that have come to the same, so that the text is ambiguous if it goes on from there.
    Both(History, History),
    /// The inside of a token, in which the first of any two will do.
    Hidden(History),
}

#[derive(Clone, Copy)]
pub(super) enum Note {
    Move(PackedAction),
    Token(ScannedToken),
    /// These are noted only where an ambiguity may have to be shown.
    Reduced(u32, Span),
    /// The notes of the first of the two follow.
    Both(History, History),
}

#[derive(Default)]
pub(super) struct Histories {
    cells: Vec<Knot>,
    events: Vec<Note>,
    pending: Vec<History>,
    /// Whether any cell is [`Knot::Both`].
    pub(super) has_met: bool,
}

impl Histories {
    pub(super) fn clear(&mut self) {
        self.cells.clear();
        self.cells.push(Knot::Join(History::EMPTY, History::EMPTY));
        self.events.clear();
        self.has_met = false;
    }

    #[inline]
    pub(super) fn add(&mut self, cell: Knot) -> History {
        self.cells.push(cell);
        History(self.cells.len() as u32 - 1)
    }

    #[inline]
    pub(super) fn event(&mut self, note: Note) -> NoteId {
        self.events.push(note);
        NoteId(self.events.len() as u32 - 1)
    }

    #[inline]
    pub(super) fn join(&mut self, first: History, second: History) -> History {
        match (first, second) {
            (History::EMPTY, only) | (only, History::EMPTY) => only,
            _ => self.add(Knot::Join(first, second)),
        }
    }

    /// The same history in a cell of its own, so that a rival can [replace](Self::replace) or [meet](Self::meet) it.
    pub(super) fn contestable(&mut self, history: History) -> History {
        self.add(Knot::Join(history, History::EMPTY))
    }

    pub(super) fn replace(&mut self, contested: History, winner: History) {
        self.cells[contested.0 as usize] = Knot::Join(winner, History::EMPTY);
    }

    pub(super) fn meet(&mut self, contested: History, rival: History) {
        let first = match self.cells[contested.0 as usize] {
            Knot::Join(first, _) => first,
            earlier_meeting => self.add(earlier_meeting),
        };
        (self.cells[contested.0 as usize], self.has_met) = (Knot::Both(first, rival), true);
    }

    /// Visits the notes of a history from the last to the first.
    #[inline]
    pub(super) fn backwards(&mut self, mut history: History, mut visit: impl FnMut(Note)) {
        // Inside a token, how many histories were pending when it was entered.
        let mut hidden = None;
        // Only faulty tables can make a history that holds itself, or that repeats a part of itself this often.
        for _ in 0..self.cells.len().saturating_mul(REPEATS) {
            if history == History::EMPTY {
                let Some(earlier) = self.pending.pop() else { return };
                history = earlier;
                hidden = hidden.filter(|&height| height <= self.pending.len());
            }
            history = match self.cells[history.0 as usize] {
                Knot::Join(first, second) => {
                    self.pending.extend((first != History::EMPTY).then_some(first));
                    second
                }
                Knot::Move(earlier, action) => {
                    visit(Note::Move(action));
                    earlier
                }
                Knot::Event(earlier, event) => {
                    visit(self.events[event.0 as usize]);
                    earlier
                }
                Knot::Both(first, second) => {
                    if hidden.is_none() {
                        visit(Note::Both(first, second));
                    }
                    first
                }
                Knot::Hidden(inside) => {
                    hidden = hidden.or(Some(self.pending.len()));
                    inside
                }
            };
        }
        self.pending.clear();
    }
}

/// How often a cell may be visited on average. Only the history of an empty text can be a part of another twice.
const REPEATS: usize = 64;
