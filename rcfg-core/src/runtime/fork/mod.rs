//! Choices that only later text decides: decide first, then run.
//!
//! At a fork the parser stops, and a recogniser with no actions follows every reading until one is left (`readings`).
//! What that reading did is its *route*: the move at each open choice, and each token. The parser then goes on from
//! where it stood, and takes its choices from the route. So actions run once, in order, for the true reading alone.
//!
//! The readings share their stacks (`graph`) and their pasts (`history`). Their steps are counted against the text
//! that they have covered, which keeps a parse linear whatever the grammar.

mod actions;
mod ambiguity;
mod blocks;
mod cuts;
mod graph;
mod history;
mod readings;
mod report;
mod survey;
mod unwinding;
mod work;

use alloc::boxed::Box;
use alloc::collections::VecDeque;
use alloc::string::String;
use alloc::vec::Vec;

pub(super) use cuts::each as each_cut;
pub use graph::Standing;
use history::Note;
use readings::{Readings, Scratch};
pub(super) use report::{goes_on, places};
pub(super) use survey::{Frontier, longest_match};
pub(super) use work::Work;

use super::error::Cause;
use super::locator::Locator;
use super::scanner::ScannedToken;
use super::{ErrorKind, PackedAction, ParseError, Scanner, Setting, Span, Stop};

/// What one parse keeps for its forks.
#[derive(Default)]
pub struct Forks {
    route: Route,
    pub(super) work: Work,
    haste: Haste,
    refusal: Option<ForkFailure>,
    /// Kept from one fork to the next, to spare allocations.
    scratch: Option<Box<Scratch>>,
}

/// When the only reading that is left is handed to the parser.
#[derive(Clone, Copy, Default)]
enum Haste {
    /// Once it has read a token that no other can. Then a later error concerns it alone.
    #[default]
    AtLastShift,
    /// Once it has found such a token, which spares the reductions before it.
    AtLastScan,
}

#[derive(Clone, Default)]
struct Route {
    /// Encoded, one for each peek or fork that the reading met.
    moves: VecDeque<u32>,
    tokens: VecDeque<ScannedToken>,
}

/// What is behind a [`Stop::Fork`].
#[derive(Clone)]
enum ForkFailure {
    OutOfWork(Span),
    Ambiguous(Span, [String; 2]),
}

impl Clone for Forks {
    fn clone(&self) -> Self {
        Self { route: self.route.clone(), refusal: self.refusal.clone(), scratch: None, ..*self }
    }
}

impl Forks {
    /// For generated code, which leaves it to the interpreter to find out what an error is.
    #[inline]
    pub fn hasty() -> Self {
        Self { haste: Haste::AtLastScan, ..Self::default() }
    }

    /// The encoded move for the next peek or fork, if a route has decided it.
    #[inline]
    pub fn next_move(&mut self) -> Option<u32> {
        self.route.moves.pop_front()
    }

    /// The encoded move of the true reading, for a parser that stands at a fork.
    pub fn decide(&mut self, scanner: &mut Scanner<'_>, standing: Standing<'_>) -> Result<u32, Stop> {
        self.find_route(scanner, standing)?;
        self.next_move().ok_or(Stop::Syntax)
    }

    /// For generated code that has met a doubtful lexeme: the encoded move on the true token, that token's span, and
    /// the clues of the pieces before it.
    pub fn recut(&mut self, scanner: &mut Scanner<'_>, standing: Standing<'_>) -> Option<((u32, usize, usize), u32)> {
        let ScannedToken { atom, span, outside } = self.token(scanner, standing).ok()?;
        Some(((scanner.input.tables.action(standing.state, atom)?.encode(), span.start, span.end), outside))
    }

    /// The next token of the true reading.
    pub(super) fn token(&mut self, scanner: &mut Scanner<'_>, standing: Standing<'_>) -> Result<ScannedToken, Stop> {
        while self.route.tokens.front().is_some_and(|token| token.span.start < standing.end) {
            self.route.tokens.pop_front();
        }
        if self.route.tokens.is_empty() {
            cuts::each(scanner, &mut self.work, standing.state, standing.outset(), |token| {
                self.route.tokens.push_back(token)
            })?;
            if self.route.tokens.len() != 1 || !self.work.is_allowed(scanner.input.tables) {
                self.find_route(scanner, standing)?;
            }
        }
        // A block may have opened or closed since its aspect was found.
        let &ScannedToken { atom, span, outside } = self.route.tokens.front().ok_or(Stop::Syntax)?;
        scanner.token_at(scanner.input.tables.lexeme(atom), span, outside, standing.outset()).ok_or(Stop::Syntax)
    }

    /// Whether the parser is on a route, in a text that it has already seen.
    pub(super) fn has_moves(&self) -> bool {
        !self.route.moves.is_empty()
    }

    /// How much a copy costs.
    pub(super) fn len(&self) -> usize {
        self.route.moves.len() + self.route.tokens.len()
    }

    pub(super) fn forget_route(&mut self) {
        self.route.clear();
    }

    /// Whether text after `end` has chosen the route, so that a shorter text might have had another.
    pub(super) fn has_read_past(&self, end: usize) -> bool {
        self.route.tokens.back().is_some_and(|token| token.span.end > end) || self.has_moves()
    }

    /// Takes back an attempt that has run out of text. `work` is as it was before.
    pub(super) fn take_back(&mut self, work: Work) {
        self.forget_route();
        (self.work, self.refusal) = (work, None);
    }

    pub(super) fn move_back(&mut self, by: usize) {
        self.route.tokens.retain(|token| token.span.start >= by);
        self.route.tokens.iter_mut().for_each(|token| token.span = token.span.moved(by.wrapping_neg()));
        self.work.move_back(by);
    }

    /// Hands over the tokens of the route, for a parser that is not to scan for itself.
    pub(super) fn take_tokens(&mut self) -> VecDeque<ScannedToken> {
        core::mem::take(&mut self.route.tokens)
    }

    /// After a fork whose readings all failed: takes the route of one that got furthest, if that has read anything.
    pub(super) fn follow_furthest(&mut self) -> bool {
        let Some(scratch) = &mut self.scratch else { return false };
        let Some(furthest) = scratch.furthest.take() else { return false };
        let history = scratch.graph.whole_history(&mut scratch.histories, furthest.stack, furthest.history);
        self.route.replace(scratch, history);
        !self.route.tokens.is_empty()
    }

    fn find_route(&mut self, scanner: &mut Scanner<'_>, standing: Standing<'_>) -> Result<(), Stop> {
        self.forget_route();
        let (input, scratch) = (scanner.input, &mut **self.scratch.get_or_insert_default());
        let mut readings = Readings::new(scanner, standing, scratch, &mut self.work);
        let mut outcome = readings.until_one_is_left(self.haste);
        if outcome.is_ok_and(|history| readings.is_ambiguous(history)) {
            // A text with no tree at all has a syntax error, whatever its beginning.
            outcome = readings.until_the_end();
        }
        let position = readings.position;
        let outcome = outcome.and_then(|history| {
            scratch.furthest = None;
            self.refusal = ambiguity::find(input, &mut scratch.histories, history);
            if self.refusal.is_some() { Err(Stop::Fork) } else { Ok(history) }
        });
        match outcome {
            Ok(history) => self.route.replace(scratch, history),
            Err(Stop::Fork) => {
                _ = self.refusal.get_or_insert(ForkFailure::OutOfWork(Span { start: position, end: position }))
            }
            Err(_) => {}
        }
        outcome.map(drop)
    }

    /// The error behind a [`Stop::Fork`], if that is how the parse has ended.
    pub fn error<E>(&mut self, input: super::Input<'_>) -> Option<ParseError<E>> {
        self.located_error(input, &mut Locator::new(input))
    }

    pub(super) fn located_error<E>(
        &mut self,
        input: super::Input<'_>,
        locator: &mut Locator<'_>,
    ) -> Option<ParseError<E>> {
        let (span, kind, cause) = match self.refusal.take()? {
            ForkFailure::OutOfWork(span) => {
                let limit = input.tables.setting(Setting::ForkWork) as usize;
                (span, ErrorKind::TooManyReadings { limit }, Cause::Other)
            }
            ForkFailure::Ambiguous(span, readings) => (span, ErrorKind::Ambiguous, Cause::Readings(readings)),
        };
        Some(ParseError::new(locator, span, kind, cause, Vec::new()))
    }
}

impl Route {
    fn clear(&mut self) {
        self.moves.clear();
        self.tokens.clear();
    }

    fn replace(&mut self, scratch: &mut Scratch, history: history::History) {
        self.clear();
        scratch.histories.backwards(history, |note| match note {
            Note::Move(action) => self.moves.push_front(PackedAction::encode(action)),
            Note::Token(token) => self.tokens.push_front(token),
            Note::Reduced(..) | Note::Both(..) => {}
        });
    }
}
