//! Tries a fix on a copy of the grammar, and looks for what it would take from the language.
//!
//! No program can decide that, so texts are derived: first those that pass the place of the change, then some for every
//! other place. A text is lost if the general parser finds a tree for it in the grammar, and none in the copy.

use super::clash::Clash;
use super::derivation::{Deriver, Focus, Sentence};
use super::fix::Fix;
use super::language::{Ending, Language};
use super::never;
use super::reading::{Part, Reading};
use super::samples::Samples;
use super::search::Ambiguity;
use crate::diagnostic::{Diagnostic, Place};
use crate::flat::{self, ItemId, Live, Plan, Symbol};
use crate::grammar::{self, AlternativeRef, Expr, Facts, Grammar, Kind};
use crate::limits;
use crate::strategy::Strategy;
use crate::support::{IdSet, Map, Set};
use crate::tokens::{Letter, ScanId};

/// How many texts are derived for each focus, and for the whole of a small grammar.
const FOCUSED: usize = 60;
const GENERAL: usize = 400;

pub(super) enum Loss {
    Nothing,
    /// It had a tree only by the very mistake: a token was skipped as a comment, or an excluded text was read in halves.
    Accident(Vec<u32>),
    Text(Vec<u32>),
}

pub(super) enum Rejection {
    /// It is a mistake itself, does not help, or came after the last trial.
    Useless,
    /// It leaves a rule, an alternative or an element without a text.
    Empties,
}

/// What a fix that helps comes to.
pub(super) struct Vetted<T> {
    pub(super) verdict: T,
    pub(super) loss: Loss,
    /// The derived texts that still have two trees.
    pub(super) ambiguous: Vec<Ambiguity>,
}

/// What a fix is meant for.
#[derive(Clone, Copy, Default)]
pub(super) struct Purpose<'p> {
    pub(super) clash: Option<&'p Clash>,
    /// The alternatives that it makes lose, each of which must still win somewhere.
    pub(super) outranked: &'p [AlternativeRef],
}

pub(super) struct Vetter<'a> {
    grammar: &'a Grammar,
    samples: &'a Samples<'a>,
    deriver: Deriver<'a>,
    live: Live,
    /// How many alternatives are excluded as it is.
    excluded: usize,
    sentences: Map<(IdSet<ItemId>, IdSet<Symbol>), Vec<Sentence>>,
    trials: usize,
}

impl<'a> Vetter<'a> {
    pub(super) fn new<'g: 'a>(strategy: &mut Strategy<'g>, samples: &'a Samples<'a>) -> Self {
        let Language { flat, terminals, .. } = samples.language;
        Self {
            grammar: strategy.reader.grammar,
            samples,
            deriver: Deriver::new(samples),
            live: flat::live(flat, terminals),
            excluded: never::excluded(&mut strategy.reader).len(),
            sentences: Map::default(),
            trials: limits::fix_trials(flat.items.len()),
        }
    }

    /// `judge` says whether the fix helps, and how.
    pub(super) fn run<T>(
        &mut self,
        fix: &Fix,
        purpose: Purpose<'_>,
        judge: impl FnOnce(&mut Strategy<'_>, &Language<'_>) -> Option<T>,
    ) -> Result<Vetted<T>, Rejection> {
        let changed = fix.applied(self.grammar);
        let (facts, mut faults) = (Facts::of(&changed), Vec::new());
        grammar::check_structure(&changed, &facts, &mut faults);
        if faults.iter().any(Diagnostic::is_error) || self.trials == 0 {
            return Err(Rejection::Useless);
        }
        let mut strategy = Strategy::new(&changed, &facts).map_err(|_| Rejection::Useless)?;
        if matches!(fix, Fix::Word(rule) if !strategy.reader.makes_keywords(*rule)) {
            return Err(Rejection::Useless);
        } else if never::excluded(&mut strategy.reader).len() > self.excluded {
            return Err(Rejection::Empties);
        }
        self.trials -= 1;
        let lowered = strategy.lower(&Plan::default()).map_err(|_| Rejection::Useless)?;
        let language = Language::new(&lowered, &strategy.reader.automata.alphabet, limits::FULL_SEARCH);
        let verdict = judge(&mut strategy, &language).ok_or(Rejection::Useless)?;
        if fix.keeps_trees() {
            return Ok(Vetted { verdict, loss: Loss::Nothing, ambiguous: Vec::new() });
        }
        let live = flat::live(&lowered.flat, &lowered.terminals);
        let is_killed = |place: &Place| self.live.elements.contains(place) && !live.elements.contains(place);
        let is_emptied = |at: &AlternativeRef| !live.alternatives.contains(at) && !facts.token.contains(at.rule);
        if lowered.flat.leaves.values().any(|leaf| is_killed(&leaf.place))
            || !matches!(fix, Fix::Narrow(_)) && self.live.alternatives.iter().any(is_emptied)
        {
            return Err(Rejection::Empties);
        }
        self.compare(fix, purpose, &language).map(|(loss, ambiguous)| Vetted { verdict, loss, ambiguous })
    }

    fn compare(&mut self, fix: &Fix, purpose: Purpose<'_>, changed: &Language<'_>) -> Result<(Loss, Vec<Ambiguity>), Rejection> {
        let (written, sentences) = (self.samples.language, self.sentences(fix, purpose));
        let (mut loss, mut ambiguous, mut unseen) = (Loss::Nothing, Vec::new(), purpose.outranked.to_vec());
        written.allow(limits::VETTING);
        changed.allow(limits::VETTING);
        for (start, text) in sentences {
            let units = written.units(&text);
            let own = changed.letters(&units);
            let readings = changed.readings(start, &own);
            if changed.is_exhausted() {
                break;
            }
            let place = |at: AlternativeRef| self.grammar.alternative(at).body.place;
            for at in readings.iter().flat_map(|it| &it.parts).filter_map(Part::alternative) {
                unseen.retain(|&other| place(other) != place(at));
            }
            match readings.is_empty().then(|| written.readings(start, &text).pop()).flatten() {
                Some(reading) if !self.is_accident(fix, &text, &reading) => return Ok((Loss::Text(units), ambiguous)),
                Some(_) if matches!(loss, Loss::Nothing) => loss = Loss::Accident(units),
                _ => ambiguous.extend(Ambiguity::of(changed, start, &own, readings)),
            }
        }
        if unseen.is_empty() { Ok((loss, ambiguous)) } else { Err(Rejection::Empties) }
    }

    fn is_accident(&self, fix: &Fix, text: &[Letter], reading: &Reading) -> bool {
        let language = self.samples.language;
        match fix {
            Fix::Exclude(rule, Expr { kind: Kind::Rule(_), .. }) => {
                self.grammar.pieces().any(|piece| piece.bare().rule() == Some(*rule))
            }
            Fix::Restrict(left, right) if left.is_same(right) => {
                let (leaves, states) = (Vec::from_iter(reading.leaves()), &language.terminals.lexicon.states);
                let mut runs = leaves.split(|leaf| leaf.rule() != left.rule()).filter(|run| run.len() > 1);
                runs.any(|run| {
                    let span = run[0].span.start..run[run.len() - 1].span.end;
                    let state = text[span.clone()].iter().fold(ScanId::START, |state, &it| states[state].next[it]);
                    let lexemes = language.lexemes(states[state].verdict, &text[span.end..], Ending::Closed);
                    lexemes.intersects(&language.terminals.excluded)
                })
            }
            _ => false,
        }
    }

    /// Those of each focus by turns, since the budget may end before they do.
    fn sentences(&mut self, fix: &Fix, purpose: Purpose<'_>) -> Vec<Sentence> {
        let language = self.samples.language;
        language.allow(usize::MAX);
        let everywhere = Focus { after: language.flat.items.ids().collect(), next: language.terminals.atoms.clone() };
        let general = GENERAL.min(limits::VETTING / language.flat.items.len());
        let foci = self.foci(fix, purpose, &everywhere).into_iter().map(|focus| (focus, FOCUSED));
        let mut all = Vec::new();
        for (focus, count) in foci.chain([(everywhere, general)]) {
            let known = self.sentences.entry((focus.after.clone(), focus.next.clone()));
            all.extend(known.or_insert_with(|| self.deriver.sentences(&focus, count)).iter().cloned().enumerate());
        }
        all.sort_by_key(|(turn, sentence)| (*turn / 3, sentence.1.len()));
        let mut seen = Set::default();
        all.into_iter().map(|entry| entry.1).filter(|sentence| seen.insert(sentence.clone())).collect()
    }

    fn foci(&self, fix: &Fix, Purpose { clash, outranked }: Purpose<'_>, everywhere: &Focus) -> Vec<Focus> {
        let (grammar, language) = (self.grammar, self.samples.language);
        let (flat, aspects) = (language.flat, &language.terminals.aspects);
        let atoms = |shown: &str| aspects.atoms(&language.lexemes_of(shown), &aspects.all.ids().collect());
        let before = |next: IdSet<Symbol>| Focus { after: everywhere.after.clone(), next };
        let after = |after: IdSet<ItemId>| Focus { after, next: everywhere.next.clone() };
        let having = |test: &dyn Fn(ItemId) -> bool| flat.items.ids().filter(|&item| test(item)).collect::<IdSet<_>>();
        let reading = |shown: &str| {
            let is_token = |item| flat.token_before(item).is_some_and(|it| flat.sources[it.source].shown == shown);
            having(&|item| is_token(item) || flat.callee(item).is_some_and(|it| flat.nonterminals[it].name == shown))
        };
        let within = |at: AlternativeRef| {
            let (body, mut places) = (&grammar.alternative(at).body, IdSet::default());
            body.walk(&mut |expr| _ = places.insert(expr.place));
            having(&|item| match flat.items[item].passed {
                Some((_, leaf)) => places.contains(flat.leaves[leaf].place),
                None => flat.form_of(flat.items[item].production).place == body.place,
            })
        };
        let mut foci = Vec::from_iter(outranked.iter().map(|&at| after(within(at))));
        match fix {
            Fix::Rank(marks) => foci.push(after(marks.iter().fold(IdSet::default(), |all, it| all.union(&within(it.0))))),
            Fix::Look(at, _, token) | Fix::Insist(at, token) => {
                foci.push(Focus { after: within(*at), next: atoms(&grammar.show(token)) })
            }
            Fix::Narrow(at) => foci.push(after(within(*at))),
            Fix::Restrict(left, right) => {
                foci.push(Focus { after: reading(&grammar.show(left)), next: atoms(&grammar.show(right)) })
            }
            Fix::Exclude(_, excluded) => foci.push(before(atoms(&grammar.show(excluded)))),
            _ => {}
        }
        if let Some(Clash { shorter, longer, .. }) = clash {
            let (short, long) = (atoms(&shorter.written().shown), atoms(&longer.written().shown));
            foci.extend([after(reading(&shorter.written().shown)), before(short.intersection(&long)), before(long)]);
        }
        foci
    }
}
