//! The moves of the states that a large generated parser leaves to its tables.
//!
//! Generated code has a loop for those, which builds values as its other states do. It makes the same moves as their code
//! would, default reductions too. No state with a peek, a fork, a block edge or a closure to ask is among them.

use super::scanner::{Outset, Sought};
use super::{Column, END, Indentation, PackedAction, Scanner, Span, Tables};

/// The bits of a state in [`Column::Cold`].
pub mod cold {
    /// It is code, and the loop hands over to it.
    pub const COMPILED: u32 = 1;
    /// It needs the next token.
    pub const SCANS: u32 = 2;
    /// The scanner for all tokens can serve it: if that finds one which the state has a move on, no longer one is valid.
    pub const SHARES_SCANNER: u32 = 4;
    /// It scans for some tokens only to refuse them.
    pub const GUARDS: u32 = 8;
    /// One more than the default reduction is counted in these.
    pub const DEFAULT: u32 = 16;
}

/// The next token, as far as it is known.
#[derive(Clone, Copy)]
pub struct Upcoming {
    pub atom: Option<u32>,
    /// Without an atom, its start is where to scan from.
    pub span: Span,
    /// The clues of the pieces before it.
    pub outside: u32,
}

impl Upcoming {
    #[inline]
    pub fn unread(at: usize) -> Self {
        Self { atom: None, span: Span { start: at, end: at }, outside: 0 }
    }

    /// What the scanner for all tokens has found, if the last token ended at `last`. Its outcome is the lexeme + 1.
    #[inline]
    pub fn shared((outcome, start, end): (u32, usize, usize), last: usize) -> Self {
        let atom = outcome.checked_sub(1).map(|lexeme| 2 * lexeme + u32::from(start != last));
        Self { atom, span: Span { start, end }, outside: 0 }
    }

    /// Scans by the tables, for the tokens of `state` alone.
    pub fn own(scanner: &mut Scanner<'_>, state: u32, (end, at): (usize, usize), indentation: &Indentation) -> Self {
        scanner.forget_before(end);
        let Ok((start, scanned)) = scanner.after_layout(Sought::of_row(scanner.input.tables, state), end, at) else {
            return Self::unread(at);
        };
        let found = if start == scanner.input.bytes.len() { Some((END, start)) } else { scanned.found };
        let (span, from) = (Span { start, end: found.map_or(start, |it| it.1) }, Outset { end, at, indentation });
        let token = found.and_then(|(lexeme, _)| scanner.token_at(lexeme, span, scanned.outside, from));
        Self { atom: token.map(|token| token.atom), span, outside: scanned.outside }
    }

    #[inline]
    pub fn action(self, tables: &Tables<'_>, state: u32) -> Option<PackedAction> {
        tables.action(state, self.atom?)
    }

    #[inline]
    pub fn is_end(self, tables: &Tables<'_>) -> bool {
        self.atom.is_some_and(|atom| tables.lexeme(atom) == END)
    }
}

impl Tables<'_> {
    #[inline]
    pub fn cold_flags(&self, state: u32) -> u32 {
        self.get(Column::Cold, state as usize)
    }

    /// What a state with these flags does where it has no move on `next`.
    #[inline]
    pub fn default_action(flags: u32, next: Upcoming) -> Option<PackedAction> {
        let reduction =
            (flags / cold::DEFAULT).checked_sub(1).filter(|_| flags & cold::GUARDS == 0 || next.atom.is_none());
        reduction.map(PackedAction::Reduce)
    }

    /// With noncanonical states a goto can be missing, on a text that is invalid.
    #[inline]
    pub fn goto(&self, state: u32, nonterminal: u32) -> Option<u32> {
        if let PackedAction::Shift(shift) = self.action(state, nonterminal)? { Some(shift) } else { None }
    }
}
