//! The ways to cut the next token from a text.
//!
//! The longest lexeme is proved to be the true one, unless the state lists it as doubtful. Then any shorter one may
//! be, and a piece of layout may be a token instead.

use alloc::collections::BTreeSet;
use alloc::vec::Vec;

use super::Work;
use crate::runtime::scanner::{ScannedToken, Sought};
use crate::runtime::{Column, END, Scanner, Setting, Span, Stop, steps};

/// The longest lexeme of any kind after the layout at some place. Most states that can use it need not scan again.
#[derive(Clone, Copy)]
pub(super) struct Longest {
    start: usize,
    found: Option<(u32, usize)>,
}

impl Longest {
    #[inline]
    pub(super) fn at(scanner: &mut Scanner<'_>, end: usize, at: usize) -> Option<Self> {
        let all = Sought::listed(scanner.input.tables, scanner.input.tables.setting(Setting::FullSet));
        scanner.after_layout([all; 2], end, at).ok().map(|(start, scanned)| Self { start, found: scanned.found })
    }

    /// Does what [`each`] does.
    #[inline]
    pub(super) fn each(
        self,
        scanner: &mut Scanner<'_>,
        work: &mut Work,
        state: u32,
        (end, at): (usize, usize),
        mut found: impl FnMut(ScannedToken),
    ) -> Result<(), Stop> {
        let (Self { start, .. }, tables) = (self, scanner.input.tables);
        let (doubtful, layout) = (tables.doubtful(state), tables.set(tables.setting(Setting::LayoutSet)));
        let lexemes = tables.set(tables.phase(state, start != end));
        if start != at && (!lexemes.intersects(layout) || doubtful.is_some_and(|it| it.intersects(layout))) {
            return each(scanner, work, state, end, at, found);
        }
        match self.found {
            Some((lexeme, token_end))
                if lexemes.contains(lexeme) && !doubtful.is_some_and(|it| it.contains(lexeme)) =>
            {
                found(ScannedToken {
                    atom: 2 * lexeme + u32::from(start != end),
                    span: Span { start, end: token_end },
                });
                Ok(())
            }
            _ => each(scanner, work, state, end, start, found),
        }
    }
}

/// Gives `found` each token that may be the next in `state`, from `at`, where the last one ended at `end`. It fails
/// only if there is none.
#[inline]
pub(super) fn each(
    scanner: &mut Scanner<'_>,
    work: &mut Work,
    state: u32,
    end: usize,
    at: usize,
    mut found: impl FnMut(ScannedToken),
) -> Result<(), Stop> {
    let tables = scanner.input.tables;
    let Some(doubtful) = tables.doubtful(state) else { return scanner.token(state, end, at).map(found) };
    let layout = tables.set(tables.setting(Setting::LayoutSet));
    if !doubtful.intersects(layout) {
        let longest = scanner.token(state, end, at)?;
        if !doubtful.contains(longest.atom / 2) {
            found(longest);
            return Ok(());
        }
    }
    let (mut outcome, mut starts) = (Err(Stop::Syntax), BTreeSet::from([at]));
    let allowed = tables.set(tables.phase(state, true));
    while let Some(start) = starts.pop_first().filter(|_| work.is_allowed(tables)) {
        let (set, gap) = (tables.phase(state, start != end), u32::from(start != end));
        let longest = scanner.longest(set, start).found;
        let lexemes = match longest {
            _ if start == scanner.input.bytes.len() => alloc::vec![(END, start)],
            Some((lexeme, longest)) if doubtful.contains(lexeme) => {
                work.steps += longest - start;
                work.reach(longest);
                matches(scanner, set, Span { start, end: longest })
            }
            _ => Vec::from_iter(longest),
        };
        work.steps += 1;
        work.reach(start);
        for (lexeme, lexeme_end) in lexemes {
            let token = ScannedToken { atom: 2 * lexeme + gap, span: Span { start, end: lexeme_end } };
            if tables.action(state, token.atom).is_some() {
                found(token);
                outcome = Ok(());
            }
            if layout.contains(lexeme) && allowed.contains(lexeme) {
                match scanner.piece(lexeme, token.span) {
                    Ok(next) => starts.extend((next > start).then_some(next)),
                    Err(stop) => outcome = outcome.or(Err(stop)),
                }
            }
        }
    }
    // Some cut may have been left out, so the caller must not count on these.
    if work.is_allowed(tables) { outcome } else { Ok(()) }
}

/// Every lexeme of the set that begins where `longest` does, with its end.
fn matches(scanner: &mut Scanner<'_>, set: u32, longest: Span) -> Vec<(u32, usize)> {
    let (tables, bytes) = (scanner.input.tables, scanner.input.bytes);
    let (lexemes, letters) = (tables.set(set), tables.setting(Setting::Letters) as usize);
    let (mut found, mut state, mut at) = (Vec::new(), 1, longest.start);
    while at < longest.end {
        steps::count(1);
        let (letter, len) = tables.letter_at(bytes, at);
        (state, at) = (tables.get(Column::ScanNext, state * letters + letter as usize) as usize, at + len);
        let lexeme = scanner.judge(tables.get(Column::ScanStates, 2 * state), at);
        found.extend(lexeme.filter(|&lexeme| lexemes.contains(lexeme)).map(|lexeme| (lexeme, at)));
    }
    found
}
