//! Reports ambiguous texts, one for each cause.
//!
//! Each fix that is found stays in a copy of the grammar. The texts that it settles too have the same cause,
//! and are dropped; and building the copy brings out the causes that the first failure hid.

use super::description::describe;
use super::fix::Fix;
use super::language::Language;
use super::proposals::Proposer;
use super::reading::{Part, Reading};
use super::search::Ambiguity;
use super::trial::Trials;
use crate::diagnostic::Diagnostic;
use crate::flat::Plan;
use crate::grammar::{Facts, Grammar};
use crate::limits;
use crate::strategy::Strategy;

/// An ambiguous text, with the fix that settles it.
pub(super) struct Culprit {
    /// As it was before the fix.
    pub(super) grammar: Grammar,
    pub(super) ambiguity: Ambiguity,
    pub(super) fix: Option<(Fix, Kept)>,
    /// Further texts that the same line settles.
    pub(super) alike: Vec<Vec<u32>>,
}

/// The index of the reading that a fix leaves, if it leaves one.
type Kept = Option<usize>;

/// `written` is the grammar's language before any fix.
pub(super) fn report(grammar: &Grammar, written: &Language<'_>, found: Vec<Ambiguity>) -> Vec<Diagnostic> {
    let mut errors = Vec::<Diagnostic>::new();
    for cause in causes(grammar, written, found) {
        let mut own = describe(&cause);
        let is_new = |new: &Diagnostic| errors.iter().all(|known| known.place != new.place);
        // With no fix there is no telling causes apart, so a place that has its error gets no more.
        if cause.fix.is_some() || own.iter().all(is_new) {
            own.retain(|new| new.witness.is_some() || is_new(new));
            errors.extend(own);
        }
    }
    errors
}

fn causes(grammar: &Grammar, written: &Language<'_>, mut found: Vec<Ambiguity>) -> Vec<Culprit> {
    let (mut grammar, mut trials, mut causes) = (grammar.clone(), Trials::new(), Vec::<Culprit>::new());
    let mut is_changed = false;
    while !found.is_empty() && causes.len() < limits::CONFLICTS {
        let ambiguity = found.remove(0);
        let fixes = Proposer { grammar: &grammar, facts: &Facts::of(&grammar) }.for_ambiguity(&ambiguity);
        let tried = fixes.into_iter().find_map(|fix| {
            Some((trials.run(&grammar, &fix, |it| settle(it, written, &fix, &ambiguity, &found))?, fix))
        });
        match tried {
            None => causes.push(Culprit { grammar: grammar.clone(), ambiguity, fix: None, alike: Vec::new() }),
            Some(((changed, (kept, left)), fix)) => {
                let before = std::mem::replace(&mut grammar, changed);
                (found, is_changed) = (left, true);
                if !causes.iter_mut().any(|known| known.absorb(&fix, &ambiguity)) {
                    causes.push(Culprit { grammar: before, ambiguity, fix: Some((fix, kept)), alike: Vec::new() });
                }
            }
        }
        if found.is_empty() && std::mem::take(&mut is_changed) {
            found = remaining(&grammar).unwrap_or_default();
            found.retain(|it| written.readings(it.start, &written.letters(&it.text)).len() == 2);
        }
    }
    causes
}

impl Culprit {
    /// Takes over `other` if one line can hold both fixes.
    fn absorb(&mut self, other: &Fix, ambiguity: &Ambiguity) -> bool {
        let Some((own, _)) = self.fix.as_mut().filter(|_| other.rules_exist_in(&self.grammar)) else { return false };
        let Some(joined) = own.joined(other, &self.grammar) else { return false };
        *own = joined;
        self.alike.push(ambiguity.text.clone());
        true
    }
}

/// If `fix` leaves the text one tree: which reading that is, and the other texts that still have two.
fn settle(
    strategy: &mut Strategy<'_>,
    written: &Language<'_>,
    fix: &Fix,
    ambiguity: &Ambiguity,
    others: &[Ambiguity],
) -> Option<(Kept, Vec<Ambiguity>)> {
    let lowered = strategy.lower(&Plan::default()).ok()?;
    let language = Language::new(&lowered, &strategy.reader.automata.alphabet, limits::FULL_SEARCH);
    let kept = match &language.readings(ambiguity.start, &language.letters(&ambiguity.text))[..] {
        _ if language.is_exhausted() => return None,
        [left] => Some(nearest(left, &ambiguity.readings)),
        // Both readings may take a keyword for a name, or a line break for layout.
        [] if matches!(fix, Fix::Word(_) | Fix::Rewrite { .. }) => None,
        _ => return None,
    };
    // A restriction on what follows a token is to ask for a blank there, not to forbid what comes next.
    if let (Fix::Restrict(..), Some(end)) = (fix, ambiguity.clash.as_ref().and_then(|clash| clash.end)) {
        let spaced = [&ambiguity.text[..end], &[' '.into()], &ambiguity.text[end..]].concat();
        let has_it =
            |language: &Language<'_>| !language.readings(ambiguity.start, &language.letters(&spaced)).is_empty();
        if has_it(written) && !has_it(&language) {
            return None;
        }
    }
    let again = |other: &Ambiguity| {
        let text = language.letters(&other.text);
        Ambiguity::of(&language, other.start, &text, language.readings(other.start, &text))
    };
    Some((kept, others.iter().filter_map(again).collect()))
}

/// Which of two readings is more like `left`, a reading by the changed grammar.
fn nearest(left: &Reading, [a, b]: &[Reading; 2]) -> usize {
    let missing = |own: &Reading, other| {
        let is_kept = |part: &&Part| left.parts.iter().any(|kept| kept.is_same(part));
        let (kept, lost): (Vec<_>, Vec<_>) = own.apart_from(other).partition(is_kept);
        (
            lost.iter().filter(|part| left.parts.iter().all(|kept| kept.span != part.span)).count(),
            lost.len(),
            usize::MAX - kept.len(),
        )
    };
    usize::from(missing(a, b) > missing(b, a))
}

fn remaining(grammar: &Grammar) -> Option<Vec<Ambiguity>> {
    let facts = Facts::of(grammar);
    let mut strategy = Strategy::new(grammar, &facts).ok()?;
    let failure = strategy.first().err()?;
    Some(super::Suspicion::of(&mut strategy, &failure).ambiguities)
}
