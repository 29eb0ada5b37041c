//! Runs the actions of a recovering parse, and settles which error comes first.
//!
//! The plain function runs actions as it goes, so one can fail in a stretch that then turns out to be faulty. Recovery
//! discards that stretch, and never runs the action. For both to give the same first error, they follow one rule: a
//! failed action comes first if both run it, and otherwise the first syntax error does. The reductions that both make
//! are a prefix of the log, and [`Attempt::common`] is its length.

use alloc::vec::Vec;

use super::machine::Checks;
use super::recover::{Attempt, attempt};
use super::{Abort, At, Builder, Input, Machine, Marks, Memo, ParseError, RecoveryGuide, Scanner, Span, action_error};

/// The outcome of a recovering parse.
pub struct Recovered<E> {
    /// Whether the builder has been given a whole tree.
    pub has_tree: bool,
    errors: Vec<ParseError<E>>,
    /// Whether an action that has failed is one that the plain function runs too.
    fails_first: bool,
}

impl<E> Recovered<E> {
    /// All the errors, given the one of the action that has failed, if any.
    pub fn errors(mut self, input: Input<'_>, failure: Option<(Span, At<E>)>) -> Vec<ParseError<E>> {
        if let Some((span, error)) = failure {
            let error = action_error(input, span, error);
            let earlier = self.errors.partition_point(|known| known.offset() <= error.offset());
            let place = if self.fails_first { 0 } else { earlier.max(1).min(self.errors.len()) };
            self.errors.insert(place, error);
        }
        self.errors
    }
}

/// Passes moves on to a builder, and counts the reductions that succeed, up to a limit.
struct Counting<'b, B> {
    builder: &'b mut B,
    done: usize,
    limit: usize,
}

impl<B: Builder> Builder for Counting<'_, B> {
    fn shift(&mut self, shift: u32, span: Span) -> Marks {
        self.builder.shift(shift, span)
    }

    fn reduce(&mut self, reduction: u32, origin: Option<Marks>, span: Span) -> Result<(), Abort> {
        if self.done == self.limit {
            return Err(Abort);
        }
        self.builder.reduce(reduction, origin, span).inspect(|()| self.done += 1)
    }
}

/// Parses all of `input`, going on after errors, and then gives `builder` the moves that were kept.
pub fn interpret_recovering<E>(
    input: Input<'_>,
    start: u32,
    guide: &RecoveryGuide<'_>,
    builder: &mut impl Builder,
) -> Recovered<E> {
    let Attempt { mut log, mut frames, errors, is_accepted, common } = attempt(input, start, guide);
    // With no tree to build, actions run only to find an error that the plain function would give.
    let limit = if is_accepted { usize::MAX } else { common };
    let mut counting = Counting { builder, done: 0, limit };
    let has_tree = limit > 0 && log.play(&mut counting, &mut frames).is_ok() && is_accepted;
    Recovered { has_tree, errors, fails_first: counting.done < common }
}

/// The reduction in which an action of the plain function has failed.
#[derive(Clone, Copy)]
pub struct FailedReduction {
    pub reduction: u32,
    /// The end of its last token.
    pub end: usize,
}

/// Builds nothing, and fails where an action with this span did.
struct Reenactment(FailedReduction, Span);

impl Builder for Reenactment {
    fn shift(&mut self, _: u32, _: Span) -> Marks {
        Marks::default()
    }

    fn reduce(&mut self, reduction: u32, _: Option<Marks>, span: Span) -> Result<(), Abort> {
        let Self(failed, action) = self;
        // The reductions of a right recursion differ only in their starts.
        let holds_action = action.is_empty() || span.start <= action.start;
        if (reduction, span.end) == (failed.reduction, failed.end) && holds_action { Err(Abort) } else { Ok(()) }
    }
}

/// The error of the plain function of a grammar with `recover`, after an action has failed.
#[cold]
pub fn first_error<E>(
    input: Input<'_>,
    start: u32,
    guide: &RecoveryGuide<'_>,
    failed: FailedReduction,
    (span, error): (Span, At<E>),
) -> ParseError<E> {
    let scanner = &mut Scanner { input, memo: &mut Memo::new() };
    // A valid text needs no log.
    if Machine::new(start, Vec::new(), 0).run(scanner, &mut Checks::new(input.tables, start), |_, _| false).is_err() {
        let Recovered { errors, fails_first, .. } =
            interpret_recovering(input, start, guide, &mut Reenactment(failed, span));
        if let Some(first) = errors.into_iter().next().filter(|_| !fails_first) {
            return first;
        }
    }
    action_error(input, span, error)
}
