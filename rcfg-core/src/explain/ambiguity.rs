//! Reports ambiguous texts, one for each cause, with the fixes that settle it.
//!
//! Two texts have one cause if their readings differ in some of the same parts, or if a fix for one settles the other.

use super::Suspicion;
use super::description::describe;
use super::fix::Fix;
use super::language::Language;
use super::proposals::Proposer;
use super::reading::{Part, Reading};
use super::search::Ambiguity;
use super::vetting::{Loss, Purpose, Rejection, Vetted, Vetter};
use crate::diagnostic::{Diagnostic, Place};
use crate::grammar::{AlternativeRef, Grammar};
use crate::limits;
use crate::strategy::{Failure, Obstacle, Strategy};
use crate::support::IdSet;

/// An ambiguous text, with what can be done about it.
pub(super) struct Culprit {
    pub(super) ambiguity: Ambiguity,
    /// A fix that loses texts comes first. The others are choices.
    pub(super) remedies: Vec<Remedy>,
    /// An exclusion that would have left nothing of its rule.
    pub(super) emptying: Option<Fix>,
}

pub(super) struct Remedy {
    pub(super) fix: Fix,
    /// The index of the reading that it leaves, if it leaves one.
    pub(super) kept: Option<usize>,
    pub(super) loss: Loss,
    /// How many texts with the same cause it leaves ambiguous.
    left: usize,
    /// For each of the other ambiguous texts, whether it settles that too.
    settles: Vec<bool>,
}

struct Inquiry<'i, 'a> {
    proposer: &'i Proposer<'i>,
    vetter: &'i mut Vetter<'a>,
    ambiguity: &'i Ambiguity,
    others: &'i [Ambiguity],
}

pub(super) fn report(
    proposer: &Proposer<'_>,
    vetter: &mut Vetter<'_>,
    language: &Language<'_>,
    mut found: Vec<Ambiguity>,
) -> Vec<Diagnostic> {
    let (grammar, mut errors) = (proposer.grammar, Vec::<Diagnostic>::new());
    let mut told = IdSet::default();
    while !found.is_empty() && errors.len() < limits::ERRORS {
        language.allow(limits::SHRINKING);
        let ambiguity = language.shrunk(&found[0]);
        let own = ambiguity.subjects(grammar);
        let is_news = !own.intersects(&told);
        told.add_all(&own.union(&found[0].subjects(grammar)));
        let mut settled = vec![false; found.len()];
        if is_news {
            let culprit = Inquiry { proposer, vetter, ambiguity: &ambiguity, others: &found }.run();
            for remedy in &culprit.remedies {
                settled.iter_mut().zip(&remedy.settles).for_each(|(any, own)| *any |= own);
            }
            let error = describe(grammar, &culprit);
            errors.extend(errors.iter().all(|known| known.place != error.place).then_some(error));
        }
        let rest = found.into_iter().zip(settled).skip(1);
        found = rest
            .filter(|(it, is_settled)| !is_settled && !it.subjects(grammar).intersects(&told))
            .map(|it| it.0)
            .collect();
    }
    errors
}

impl Ambiguity {
    /// The alternatives that only this reading has. Those by which a choice only passes a rule on are left out, if there
    /// are others.
    pub(super) fn own_alternatives(&self, grammar: &Grammar, reading: usize) -> Vec<AlternativeRef> {
        let own = self.readings[reading].apart_from(&self.readings[1 - reading]);
        let passes_on = |&at: &AlternativeRef| {
            grammar.alternative(at).body.bare().rule().is_some() && grammar.rules[at.rule].alternatives.len() > 1
        };
        let (units, others): (Vec<_>, Vec<_>) = own.filter_map(Part::alternative).partition(passes_on);
        if others.is_empty() { units } else { others }
    }

    /// The places of the tokens or alternatives that the readings differ in.
    fn subjects(&self, grammar: &Grammar) -> IdSet<Place> {
        match &self.clash {
            Some(clash) => [&clash.shorter, &clash.longer].into_iter().map(|side| side.place(grammar)).collect(),
            None => {
                let own = [0, 1].into_iter().flat_map(|reading| self.own_alternatives(grammar, reading));
                own.map(|at| grammar.alternative(at).body.place).collect()
            }
        }
    }
}

impl Inquiry<'_, '_> {
    /// Tries each kind of fix in turn, until one leaves nothing of the cause.
    fn run(mut self) -> Culprit {
        let (mut lossy, mut sound, mut emptying) = (None, Vec::<Remedy>::new(), None);
        for fixes in self.proposer.for_ambiguity(self.ambiguity) {
            let (mut first_lossy, known) = (None, sound.len());
            for fix in fixes {
                match self.tried(&fix) {
                    Ok(remedy @ Remedy { loss: Loss::Text(_), .. }) => _ = first_lossy.get_or_insert(remedy),
                    Ok(remedy) => sound.push(remedy),
                    Err(Rejection::Empties) if matches!(fix, Fix::Exclude(..)) => _ = emptying.get_or_insert(fix),
                    Err(_) => {}
                }
                let is_enough = |it: &Remedy| it.left == 0 && matches!(it.fix, Fix::Word(_) | Fix::Longest(_));
                if sound.iter().any(is_enough) {
                    break;
                }
            }
            lossy = lossy.or(first_lossy.filter(|_| sound.len() == known));
            if sound.iter().any(|it| it.left == 0 || matches!(it.fix, Fix::Rank(_))) {
                break;
            }
        }
        let least = sound.iter().map(|it| it.left).min();
        // Beside a sound fix, only the usual cures for tokens are worth their price.
        let is_usual = |it: &Remedy| matches!(it.fix, Fix::Word(_) | Fix::Longest(_) | Fix::NamedLongest(_));
        let mut remedies = Vec::from_iter(lossy.filter(|it| least.is_none() || is_usual(it)));
        let mut ways = Vec::new();
        for remedy in sound.into_iter().filter(|it| Some(it.left) == least) {
            if !ways.contains(&remedy.kept) {
                ways.push(remedy.kept);
                let narrower = self.proposer.narrower(&remedy.fix).and_then(|fix| self.tried(&fix).ok());
                remedies.extend([remedy].into_iter().chain(narrower.filter(|it| matches!(it.loss, Loss::Nothing))));
            }
        }
        Culprit { ambiguity: self.ambiguity.clone(), remedies, emptying }
    }

    fn tried(&mut self, fix: &Fix) -> Result<Remedy, Rejection> {
        let (grammar, ambiguity, others) = (self.proposer.grammar, self.ambiguity, self.others);
        let [a, b] = &ambiguity.readings;
        let contested = Vec::from_iter(a.apart_from(b).chain(b.apart_from(a)).map(|part| part.what.clone()));
        let purpose = Purpose { clash: ambiguity.clash.as_ref(), contested: &contested, witness: Some(ambiguity) };
        let Vetted { verdict: (kept, settles), mut loss, ambiguous } =
            self.vetter.run(fix, purpose, |strategy, changed| {
                let trees = |it: &Ambiguity| changed.readings(it.start, &changed.letters(&it.text));
                let kept = match &trees(ambiguity)[..] {
                    _ if changed.is_exhausted() => return None,
                    [left] => Some(nearest(left, &ambiguity.readings)),
                    // Both readings may take a keyword for a name, or a line break for layout.
                    [] if matches!(fix, Fix::Word(_) | Fix::Rewrite { .. }) => None,
                    _ => return None,
                };
                let settles = Vec::from_iter(others.iter().map(|other| trees(other).len() < 2));
                let is_tried = matches!(fix, Fix::Prefer(_)) && changed.flat.items.len() <= limits::REBUILT_ITEMS;
                (!is_tried || !is_left_in_doubt(strategy)).then_some((kept, settles))
            })?;
        if kept.is_none() {
            loss = Loss::Text(ambiguity.text.clone());
        }
        let (subjects, unsettled) = (ambiguity.subjects(grammar), others.iter().zip(&settles).filter(|it| !it.1));
        // A name overlaps with each keyword and with numbers, and those are faults of their own.
        let is_alike = |other: &&Ambiguity| match other.subjects(grammar) {
            own if ambiguity.clash.is_some() => own == subjects,
            own => own.intersects(&subjects),
        };
        // The alternatives of the copy have other numbers then.
        let derived = ambiguous.iter().filter(|_| !matches!(fix, Fix::Narrow(_) | Fix::NamedLongest(_)));
        let left = unsettled.map(|it| it.0).chain(derived).filter(is_alike).count();
        if left > 0 && matches!(fix, Fix::Prefer(_) | Fix::Look(..)) && !matches!(loss, Loss::Text(_)) {
            // It would only hide the shortest texts of the cause.
            return Err(Rejection::Useless);
        }
        Ok(Remedy { fix: fix.clone(), kept, loss, left, settles })
    }
}

/// Whether a grammar is neither proved nor shown ambiguous.
fn is_left_in_doubt(strategy: &mut Strategy<'_>) -> bool {
    strategy.budget = limits::FIX_WORK;
    strategy.first().is_err_and(|failure| match &failure {
        Failure::Refused(_, Obstacle::Unproved(unproved)) if unproved.alarm.is_some() => {
            !Suspicion::of(strategy, &failure).is_ambiguous()
        }
        _ => false,
    })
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
