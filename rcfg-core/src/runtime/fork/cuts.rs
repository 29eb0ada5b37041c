//! The ways to cut the next token from a text.
//!
//! The longest lexeme is proved to be the true one, unless the state lists it as doubtful. Then any shorter one may
//! be, and a piece of layout may be a token instead.

use alloc::collections::BTreeSet;
use alloc::vec::Vec;

use super::Work;
use crate::runtime::scanner::{Outset, ScannedToken, Sought};
use crate::runtime::{END, Scanner, Setting, Span, Stop, Tables, clue, flag};

/// The longest lexeme of any kind after the layout at some place. Most states that can use it need not scan again.
#[derive(Clone, Copy)]
pub(super) struct Longest {
    start: usize,
    found: Option<(u32, usize)>,
}

impl Longest {
    /// There is none if it matters which pieces were skipped.
    #[inline]
    pub(super) fn at(scanner: &mut Scanner<'_>, end: usize, at: usize) -> Option<Self> {
        let tables = scanner.input.tables;
        if tables.setting(Setting::Gathered) & clue::OUTSIDE != 0 {
            return None;
        }
        let sought = [Setting::FullSet, Setting::FullSet, Setting::LayoutSet]
            .map(|it| Sought::listed(tables, tables.setting(it)));
        scanner.after_layout(sought, end, at).ok().map(|(start, scanned)| Self { start, found: scanned.found })
    }

    /// Does what [`each`] does.
    #[inline]
    pub(super) fn each(
        self,
        scanner: &mut Scanner<'_>,
        work: &mut Work,
        state: u32,
        from: Outset<'_>,
        mut found: impl FnMut(ScannedToken),
    ) -> Result<(), Stop> {
        let (Self { start, .. }, tables) = (self, scanner.input.tables);
        let (doubtful, pieces) = (tables.doubtful(state), tables.setting(Setting::LayoutSet));
        let (lexemes, layout) = (tables.set(tables.phase(state, start != from.end)), tables.set(pieces));
        let skips_all = || tables.skips(state) == pieces && lexemes.intersects(layout);
        if start != from.at && (!skips_all() || doubtful.is_some_and(|it| it.intersects(layout))) {
            return each(scanner, work, state, from, found);
        }
        match self.found {
            Some((lexeme, end)) if lexemes.contains(lexeme) && !doubtful.is_some_and(|it| it.contains(lexeme)) => {
                scanner.token_at(lexeme, Span { start, end }, 0, from).map(&mut found).ok_or(Stop::Syntax)
            }
            _ => each(scanner, work, state, Outset { at: start, ..from }, found),
        }
    }
}

/// The places in a gap where a token may begin, each with the clues of the pieces before it.
pub(super) struct Starts(BTreeSet<(usize, u32)>);

impl Starts {
    pub(super) fn from(at: usize) -> Self {
        Self(BTreeSet::from([(at, 0)]))
    }

    pub(super) fn add(&mut self, piece: Span, outside: u32) {
        self.0.extend((!piece.is_empty()).then_some((piece.end, outside)));
    }

    /// Of two ways through one gap, one that fits fewer layouts is of no use. Without the proof any two might serve
    /// one tree, so they become one way, which fits the layouts of both.
    pub(super) fn next(&mut self, tables: &Tables<'_>) -> Option<(usize, u32)> {
        let (start, mut outside) = self.0.pop_first()?;
        let is_unproved = tables.setting(Setting::Meetings) & flag::UNPROVED != 0;
        let merged = self.0.range(..(start + 1, 0)).filter(|other| is_unproved || other.1 & outside == outside);
        for other in Vec::from_iter(merged.copied()) {
            self.0.remove(&other);
            outside &= other.1;
        }
        Some((start, outside))
    }
}

/// Gives `found` each token that may be the next in `state`. It fails only if there is none.
#[inline]
pub(in crate::runtime) fn each(
    scanner: &mut Scanner<'_>,
    work: &mut Work,
    state: u32,
    from: Outset<'_>,
    mut found: impl FnMut(ScannedToken),
) -> Result<(), Stop> {
    let tables = scanner.input.tables;
    let Some(doubtful) = tables.doubtful(state) else { return scanner.token(state, from).map(found) };
    let layout = tables.set(tables.skips(state));
    if !doubtful.intersects(layout) {
        let longest = scanner.token(state, from)?;
        if !doubtful.contains(tables.lexeme(longest.atom)) {
            found(longest);
            return Ok(());
        }
    }
    let (mut outcome, mut starts) = (Err(Stop::Syntax), Starts::from(from.at));
    let (allowed, mut given) = (tables.set(tables.phase(state, true)), Vec::<ScannedToken>::new());
    while let Some((start, outside)) = starts.next(tables).filter(|_| work.is_allowed(tables)) {
        given.retain(|token| token.span.start == start);
        let set = tables.phase(state, start != from.end);
        let longest = scanner.longest(set, start).found;
        let lexemes = match longest {
            _ if start == scanner.input.bytes.len() => alloc::vec![(END, start)],
            Some((lexeme, longest)) if doubtful.contains(lexeme) => {
                work.steps += longest - start;
                work.reach(longest);
                let mut all = Vec::new();
                scanner
                    .each_match(tables.set(set), Span { start, end: longest }, |lexeme, end| all.push((lexeme, end)));
                all
            }
            _ => Vec::from_iter(longest),
        };
        work.steps += 1;
        work.reach(start);
        for (lexeme, end) in lexemes {
            let span = Span { start, end };
            if let Some(token) = scanner.token_at(lexeme, span, outside, from)
                && tables.action(state, token.atom).is_some()
                && given.iter().all(|known| (known.atom, known.span) != (token.atom, span))
            {
                found(token);
                given.extend((!tables.is_plain()).then_some(token));
                outcome = Ok(());
            }
            if layout.contains(lexeme) && allowed.contains(lexeme) {
                match scanner.piece(lexeme, span) {
                    Ok(end) => starts.add(Span { start, end }, outside | tables.outside(lexeme)),
                    Err(stop) => outcome = outcome.or(Err(stop)),
                }
            }
        }
    }
    // Some cut may have been left out, so the caller must not count on these.
    if work.is_allowed(tables) { outcome } else { Ok(()) }
}
