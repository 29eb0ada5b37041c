//! Runs the driver on tables that need not be trusted, and words what stops it.

use std::cell::Cell;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::{Error, Parser, Start, TablesError, Tree};
use crate::program::{NodeLabel, RowId, ShiftId, TreeBuilder};
use crate::runtime::{self, Input, Machine, Memo, NextMove, PackedAction, Recorder, Scanner, Span, Stop, Tables, WHEN};
use crate::tokens::{Letter, Lexeme, ScanId};

/// The search for what was expected may take this many look-ups,
const SEARCH_RESERVE: usize = 1 << 20;
/// and this many for each one of the parse, and for each token that it tries on each frame.
const SEARCH_FACTOR: usize = 16;

/// Keeps the latest move.
struct Latest(Option<NextMove>);

impl Recorder for Latest {
    fn before(&mut self, _: &Tables<'_>, next: NextMove) -> Result<(), Stop> {
        self.0 = Some(next);
        Ok(())
    }
}

pub(super) fn parse<'p>(start: Start<'p>, bytes: &[u8], observer: &mut impl Recorder) -> Result<Tree<'p>, Error> {
    let Start { parser, row } = start;
    if !parser.reads_bytes() {
        std::str::from_utf8(bytes).map_err(|error| Error::NotUtf8(error.valid_up_to()))?;
    }
    let budget = AtomicUsize::new(usize::MAX);
    let asked = Cell::new(None);
    let scan = |function: u32, span| {
        asked.set(asked.get().or(function.checked_sub(WHEN).map(|clue| (clue, span))));
        // Without its answer nothing more is known, so no row has an action from here on.
        if asked.get().is_some() {
            budget.store(0, Ordering::Relaxed);
        }
        None
    };
    let input = Input { tables: &Tables::new(&parser.packed).limited(&budget), bytes, scan: &scan };
    let (mut machine, mut builder) = (Machine::new(row.0, Vec::new(), 0), TreeBuilder::new(&parser.program));
    let mut observers = (Latest(None), observer);
    let outcome = machine.parse(input, &mut builder, &mut observers);
    let faulty = |state: u32, cause: &str| {
        let line = (!parser.lines.is_empty()).then(|| parser.lines[RowId(state)]);
        Error::Tables(TablesError { line, message: format!("state {state} {cause}") })
    };
    if let Some((clue, span)) = asked.get() {
        let when = parser.program.aspects.whens.values().find(|when| when.clue == clue);
        return Err(Error::NeedsClosure { rule: when.map(|when| when.name.clone()).unwrap_or_default(), span });
    }
    match outcome {
        Ok(()) => match builder.finish() {
            Some(syntax) => Ok(Tree { parser, syntax }),
            None => Err(faulty(machine.state(), "accepts, although the input is not one symbol")),
        },
        Err(Stop::Scan(span)) => Err(Error::NeedsScan { token: scan_token(parser, input, observers.0.0, span), span }),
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

/// The name of the `#[scan]` token at `opener`: the rule that the latest move shifts, or else a piece of layout.
fn scan_token(parser: &Parser, input: Input<'_>, latest: Option<NextMove>, opener: Span) -> String {
    let Parser { program, names, .. } = parser;
    if let Some(NextMove { action: PackedAction::Shift(id), .. }) = latest.filter(|next| next.token == Some(opener)) {
        for link in &program.shifts[ShiftId(id)].links {
            if let Some(NodeLabel::TokenRule(name)) = link.token {
                return program.names[name].clone();
            }
        }
    }
    let (mut state, mut at) = (&program.lexicon.states[ScanId::START], opener.start);
    while at < opener.end {
        let (letter, len) = input.tables.letter_at(input.bytes, at);
        (state, at) = (&program.lexicon.states[state.next[Letter(letter)]], at + len);
    }
    let lexeme = Scanner { input, memo: &mut Memo::default() }.judge(state.verdict.encode(), at);
    lexeme.map(|lexeme| names.lexemes[Lexeme(lexeme)].clone()).unwrap_or_default()
}
