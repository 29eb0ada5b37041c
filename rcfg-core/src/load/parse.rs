//! Runs the driver on tables that need not be trusted, and words what stops it.

use std::cell::Cell;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::absent::{self, Call};
use super::{Error, Start, TablesError, Tree};
use crate::grammar::Service;
use crate::program::{RowId, TreeBuilder};
use crate::runtime::{self, Input, Machine, NextMove, Recorder, Stop, Tables};

/// The search for what was expected may take this many look-ups,
const SEARCH_RESERVE: usize = 1 << 20;
/// and this many for each one of the parse, and for each token that it tries on each frame.
const SEARCH_FACTOR: usize = 16;

/// How much of the input a match must cover.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Extent {
    Whole,
    Prefix,
}

/// Keeps the latest move.
struct Latest(Option<NextMove>);

impl Recorder for Latest {
    fn before(&mut self, _: &Tables<'_>, next: NextMove) -> Result<(), Stop> {
        self.0 = Some(next);
        Ok(())
    }
}

pub(super) fn parse<'p>(
    start: Start<'p>,
    bytes: &[u8],
    extent: Extent,
    observer: &mut impl Recorder,
) -> Result<Tree<'p>, Error> {
    let Start { parser, row } = start;
    if extent == Extent::Prefix && !parser.has_prefix() {
        return Err(Error::NeedsAttribute { attribute: Service::Prefix.name() });
    } else if !parser.reads_bytes() {
        std::str::from_utf8(bytes).map_err(|error| Error::NotUtf8(error.valid_up_to()))?;
    }
    let budget = AtomicUsize::new(usize::MAX);
    let asked = Cell::new(None);
    let scan = |function: u32, span| {
        // A whole parse stops at a `#[scan]` token by itself. A prefix would seem to end before it.
        let call = Call { function, span };
        asked.set(asked.get().or((call.is_closure() || extent == Extent::Prefix).then_some(call)));
        // Without its answer nothing more is known, so no row has an action from here on.
        if asked.get().is_some() {
            budget.store(0, Ordering::Relaxed);
        }
        None
    };
    let input = Input { tables: &Tables::new(&parser.packed).limited(&budget), bytes, scan: &scan };
    let (mut machine, mut builder) = (Machine::new(row.0, Vec::new(), 0), TreeBuilder::new(&parser.program));
    let mut observers = (Latest(None), observer);
    let outcome = match extent {
        Extent::Whole => machine.parse(input, &mut builder, &mut observers),
        Extent::Prefix => runtime::follow_prefix(&mut machine, input, &mut builder, &mut observers),
    };
    let faulty = |state: u32, cause: &str| {
        let line = (!parser.lines.is_empty()).then(|| parser.lines[RowId(state)]);
        Error::Tables(TablesError { line, message: format!("state {state} {cause}") })
    };
    if let Some(call) = asked.get() {
        return Err(call.error(parser, bytes));
    }
    match outcome {
        Ok(()) => match builder.finish() {
            Some(syntax) => Ok(Tree { parser, syntax }),
            None => Err(faulty(machine.state(), "accepts, although the input is not one symbol")),
        },
        Err(Stop::Scan(span)) => Err(absent::scan_error(parser, bytes, observers.0.0, span)),
        // No beginning is a match, so the error is that of the whole text.
        Err(Stop::Syntax) if extent == Extent::Prefix && observers.0.0.is_none() => {
            parse(start, bytes, Extent::Whole, observers.1)
        }
        Err(Stop::Loop(state)) => Err(faulty(state, "keeps reducing without reading anything")),
        Err(Stop::Fork) => {
            Err(Error::Refused(machine.forks.error(input).unwrap_or_else(|| runtime::diagnose(input, row.0))))
        }
        Err(_) => {
            // The search for what was expected tries other tokens, which may lead into a loop that this text missed.
            let spent = usize::MAX - budget.load(Ordering::Relaxed);
            let tries = machine.height().saturating_mul(parser.names.lexemes.len());
            let allowed = spent.saturating_add(tries).saturating_mul(SEARCH_FACTOR).saturating_add(SEARCH_RESERVE);
            budget.store(if parser.lines.is_empty() { usize::MAX } else { allowed }, Ordering::Relaxed);
            let error = runtime::diagnose(Input { scan: &|_, _| None, ..input }, row.0);
            Err(match budget.load(Ordering::Relaxed) {
                0 => faulty(machine.state(), "refuses the input, and on some other token the moves near it do not end"),
                _ => Error::Refused(error),
            })
        }
    }
}
