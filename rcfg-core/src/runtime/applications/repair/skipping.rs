//! The repair of last resort: close some of what is open, and skip text until the parser can go on. At the end of the
//! text all is closed, so this works wherever the shortest way to end a text is not forbidden by a restriction. The
//! idea is Röhrich's, from "Methods for the automatic construction of error correcting parsers".

use alloc::collections::BTreeSet;
use alloc::vec::Vec;

use super::changes::{Change, Mend};
use super::closing;
use super::search::{CONFIRMATION, STEPS_PER_ERROR};
use super::stack::Place;
use super::trials::{Fuel, Read, Trials};
use crate::runtime::Span;

/// The most tokens that are inserted before the end of the text.
const CLOSERS: usize = 12;

/// `stuck` cannot read its next token, and `before` is the parser a token earlier.
pub(super) fn mend(trials: &mut Trials<'_>, before: &Place, stuck: Place) -> Option<Mend> {
    trials.fuel.ration(stuck.end, STEPS_PER_ERROR);
    let (mut places, mut closers, mut seen) = (alloc::vec![stuck.clone()], Vec::new(), BTreeSet::new());
    while closers.len() < CLOSERS
        && let Some((next, change)) = closing::step(trials, &places[closers.len()], &mut seen)
    {
        places.push(next);
        closers.push(change);
    }
    let tables = trials.language.tables;
    let past =
        |place: &Place, skipped: Option<Span>| skipped.map_or(place.clone(), |span| place.clone().past(span, tables));
    let (mut skipped, mut best) = (None::<Span>, None::<(usize, Mend)>);
    for count in 0.. {
        let at = skipped.map_or(stuck.end, |span| span.end);
        trials.fuel.ration(at, usize::MAX);
        // To insert a token costs as much as to skip one.
        let cheaper = best.as_ref().map_or(usize::MAX, |(cost, _)| cost.saturating_sub(count));
        let found = places.iter().enumerate().take(cheaper).find_map(|(closed, place)| {
            let onward = goes_on(trials, past(place, skipped))?;
            let changes = closers[..closed].iter().cloned().chain(skipped.map(Change::deleting)).collect();
            Some((count + closed, Mend::checked(trials, before, changes, onward)?))
        });
        best = found.or(best);
        match trials.next_token(&past(&stuck, skipped)).filter(|_| cheaper > 1) {
            Some(token) => skipped = Some(Span { start: skipped.map_or(token.start, |span| span.start), ..token }),
            None => break,
        }
    }
    if let Some((_, mend)) = best {
        return Some(mend);
    }
    // This comes only once, so it has an allowance of its own.
    trials.fuel = Fuel::default();
    trials.fuel.ration(trials.scanner.input.bytes.len(), usize::MAX);
    let mut changes = closing::to_the_end(trials, stuck, |place| past(place, skipped))?;
    changes.extend(skipped.map(Change::deleting));
    trials.fuel = Fuel::default();
    trials.fuel.ration(trials.scanner.input.bytes.len(), usize::MAX);
    Mend::checked(trials, before, changes, None)
}

/// Whether the next few tokens parse. If the text does not end with them, it gives the parser before and after the last.
fn goes_on(trials: &mut Trials<'_>, place: Place) -> Option<Option<[Place; 2]>> {
    let mut pending = alloc::vec![(place, 1)];
    while let Some((place, count)) = pending.pop() {
        for read in trials.keep(&place) {
            match read {
                Read::End => return Some(None),
                Read::Token(next, _) if count == CONFIRMATION => return Some(Some([place, next])),
                Read::Token(next, _) => pending.push((next, count + 1)),
            }
        }
    }
    None
}
