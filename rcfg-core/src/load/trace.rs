//! What a trace sees of the parser.
//!
//! The driver keeps a frame only where a production began. A trace shows the textbook's form instead: Tai's two
//! stacks with an entry for every symbol, and Sassa and Nakata's count for every item. They are rebuilt from the moves.

use std::fmt;

use super::{Parser, Start};
use crate::flat::Symbol;
use crate::program::{ReductionId, ShiftId};
use crate::runtime::{BlockEdge, NextMove, PackedAction, Recorder, Stop, Tables};
use crate::support::Id;

/// The parser just before a move.
pub struct Step<'a> {
    parser: &'a Parser,
    stacks: &'a ShownStacks,
    next: Symbol,
    action: Move<'a>,
}

struct ShownSymbol {
    symbol: Symbol,
    shift: ShiftId,
    /// Where its counts begin in [`ShownStacks::counts`].
    counts: usize,
}

#[derive(Default)]
struct ShownStacks {
    bottom: usize,
    entries: Vec<ShownSymbol>,
    counts: Vec<usize>,
    /// Its top is the lookahead.
    reduced: Vec<Symbol>,
    /// The end of the last token shifted.
    end: usize,
}

/// Shows each move to a function.
pub(super) struct Watcher<'p, W> {
    parser: &'p Parser,
    stacks: ShownStacks,
    watch: W,
}

impl<'p, W> Watcher<'p, W> {
    pub(super) fn new(Start { parser, row }: Start<'p>, watch: W) -> Self {
        Self { parser, stacks: ShownStacks { bottom: row.index(), ..ShownStacks::default() }, watch }
    }
}

impl<W: FnMut(&Step<'_>)> Recorder for Watcher<'_, W> {
    fn before(&mut self, tables: &Tables<'_>, next: NextMove) -> Result<(), Stop> {
        let Self { parser, stacks, watch } = self;
        let (program, names, symbol) = (&parser.program, &parser.names, Symbol(next.symbol));
        let top = stacks.entries.last().map_or(0, |top| top.counts);
        let mut show = |stacks: &ShownStacks, action| watch(&Step { parser, stacks, next: symbol, action });
        match next.action {
            PackedAction::Shift(_) if next.accepts(tables) => show(stacks, Move::Accept),
            PackedAction::Shift(id) => {
                let shift = &program.shifts[ShiftId(id)];
                let state = shift.target.index();
                show(stacks, if next.token.is_some() { Move::Shift { state } } else { Move::Goto { state } });
                match next.token {
                    Some(_) if shift.block_edge.is_some() => {}
                    Some(token) => stacks.end = token.end,
                    None => _ = stacks.reduced.pop(),
                }
                stacks.entries.push(ShownSymbol { symbol, shift: ShiftId(id), counts: stacks.counts.len() });
                for link in &shift.links {
                    stacks.counts.push(1 + link.from.map_or(0, |slot| stacks.counts[top + slot]));
                }
            }
            PackedAction::Reduce(id) => {
                let reduction = &program.reductions[ReductionId(id)];
                let rule = names.rule_of[reduction.form].map(|rule| &names.rules[rule]);
                let rule = rule.map(|rule| (rule.number, rule.right_part.as_str()));
                let pops = reduction.slot.map_or(0, |slot| stacks.counts[top + slot]);
                show(stacks, Move::Reduce { symbol: names.symbol(reduction.symbol), rule, pops });
                if let Some(first) = stacks.entries.drain(stacks.entries.len() - pops..).next() {
                    stacks.counts.truncate(first.counts);
                }
                stacks.reduced.push(reduction.symbol);
            }
            PackedAction::Peek(_) | PackedAction::Fork(_) => {}
        }
        Ok(())
    }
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
        self.stacks.bottom
    }

    /// The parse stack, from the bottom up.
    pub fn stack(&self) -> impl DoubleEndedIterator<Item = StackEntry<'a>> + ExactSizeIterator + use<'a> {
        let Self { parser, stacks, .. } = *self;
        stacks.entries.iter().map(move |entry| StackEntry {
            symbol: match parser.program.shifts[entry.shift].block_edge {
                Some(BlockEdge::Open) => "@block(",
                Some(BlockEdge::Close) => ")",
                None => parser.names.symbol(entry.symbol),
            },
            state: parser.program.shifts[entry.shift].target.index(),
            counts: &stacks.counts[entry.counts..][..parser.program.shifts[entry.shift].links.len()],
        })
    }

    /// The symbols that have been reduced and not yet shifted, from the top down.
    pub fn lookahead_stack(&self) -> impl ExactSizeIterator<Item = &'a str> + use<'a> {
        let names = &self.parser.names;
        self.stacks.reduced.iter().rev().map(|&symbol| names.symbol(symbol))
    }

    /// The symbol that decides the move: the top of the lookahead stack, or else the next token.
    pub fn lookahead(&self) -> &'a str {
        self.parser.names.symbol(self.next)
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
