//! What a trace sees of the parser.

use std::fmt;

use super::Parser;
use super::driver::{Operand, Stacks};
use crate::support::Id;

/// The parser just before a move.
pub struct Step<'a> {
    pub(super) parser: &'a Parser,
    pub(super) stacks: &'a Stacks,
    pub(super) next: Operand,
    pub(super) action: Move<'a>,
}

/// What the parser does next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Move<'a> {
    /// It takes the next token from the input.
    #[non_exhaustive]
    Shift {
        /// The state that it pushes.
        state: usize,
    },
    /// It takes the top of the lookahead stack.
    #[non_exhaustive]
    Goto {
        /// The state that it pushes.
        state: usize,
    },
    /// It pops a right part, and pushes its left part on the lookahead stack.
    #[non_exhaustive]
    Reduce {
        /// The left part.
        symbol: &'a str,
        /// The rule's number and right part. A token that is read a character at a time has none.
        rule: Option<(usize, &'a str)>,
        /// How many entries it pops.
        pops: usize,
    },
    /// It takes the end of the input.
    Accept,
}

/// A symbol on the parse stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct StackEntry<'a> {
    /// Its name.
    pub symbol: &'a str,
    /// The state after it.
    pub state: usize,
    /// For each kernel item of that state, how many entries its right part has so far.
    pub counts: &'a [usize],
}

impl<'a> Step<'a> {
    /// The move.
    pub fn action(&self) -> Move<'a> {
        self.action
    }

    /// The state under the whole parse stack.
    pub fn start_state(&self) -> usize {
        self.stacks.bottom.index()
    }

    /// The parse stack, from the bottom up.
    pub fn stack(&self) -> impl DoubleEndedIterator<Item = StackEntry<'a>> + ExactSizeIterator + use<'a> {
        let Self { parser, stacks, .. } = *self;
        stacks.entries.iter().map(move |entry| StackEntry {
            symbol: parser.names.symbol(entry.operand.symbol),
            state: entry.state.index(),
            counts: &stacks.counts[entry.counts..][..parser.program.shifts[entry.shift].links.len()],
        })
    }

    /// The symbols that have been reduced and not yet shifted, from the top down.
    pub fn lookahead_stack(&self) -> impl ExactSizeIterator<Item = &'a str> + use<'a> {
        let names = &self.parser.names;
        self.stacks.reduced.iter().rev().map(|operand| names.symbol(operand.symbol))
    }

    /// The symbol that decides the move: the top of the lookahead stack, or else the next token.
    pub fn lookahead(&self) -> &'a str {
        self.parser.names.symbol(self.next.symbol)
    }

    /// Where the input that has not been shifted begins.
    pub fn offset(&self) -> usize {
        self.stacks.end
    }
}

impl fmt::Debug for Step<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Step").field("action", &self.action).field("offset", &self.offset()).finish_non_exhaustive()
    }
}
