//! Tries a fix on a copy of the grammar, and looks for what it would take from the language.
//!
//! No program can decide that, so texts are derived: first those that pass the place of the change, then some for every
//! other place. A text is lost if the general parser finds a tree for it in the grammar, and none in the copy.

use super::clash::Clash;
use super::derivation::{Deriver, Focus, Sentence};
use super::fix::Fix;
use super::language::{Ending, Language};
use super::never;
use super::reading::{Reading, ShownToken, What};
use super::samples::Samples;
use super::search::Ambiguity;
use crate::diagnostic::{Diagnostic, Place};
use crate::flat::{self, Flat, ItemId, Live, Plan, Symbol};
use crate::grammar::{self, AlternativeRef, Expr, Facts, Grammar, Kind};
use crate::limits;
use crate::strategy::Strategy;
use crate::support::{IdSet, Map, Set};
use crate::tokens::{Letter, ScanId};

/// Each focus gets a text for this many steps of the budget, which is more than the general parser can try.
const STEPS_PER_TEXT: usize = 1_500;
/// With no more letters than the first, all texts are tried up to the number and the length that follow.
const FEW_LETTERS: usize = 8;
const SHORT_TEXTS: usize = 5_000;
const SHORT_LENGTH: usize = 8;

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
    /// The parts that only one of two readings has. Each must still be in some tree.
    pub(super) contested: &'p [What],
    pub(super) witness: Option<&'p Ambiguity>,
}

/// What the derived texts have shown so far.
struct Findings {
    loss: Loss,
    ambiguous: Vec<Ambiguity>,
    seen: Set<Key>,
}

/// What an alternative, a token rule or a literal is known by, both in a grammar and in a changed copy.
#[derive(PartialEq, Eq, Hash)]
enum Key {
    Defined(Place),
    Literal(String),
}

fn key(grammar: &Grammar, part: &What) -> Option<Key> {
    match part {
        What::Rule(at) => Some(Key::Defined(grammar.alternative(*at).body.place)),
        What::Token(ShownToken { rule: Some(rule), .. }) => Some(Key::Defined(grammar.rules[*rule].place)),
        What::Token(token) => token.shown.starts_with('"').then(|| Key::Literal(token.shown.clone())),
        What::Layout => None,
    }
}

/// Those of all the parts that a tree by `flat` could have.
fn keys(grammar: &Grammar, flat: &Flat) -> Set<Key> {
    let alternatives = flat.alternatives().map(What::Rule);
    let tokens = flat.sources.ids().map(|source| What::Token(ShownToken::of(flat, source)));
    alternatives.chain(tokens).filter_map(|part| key(grammar, &part)).collect()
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
    /// The steps of one search for a lost text.
    budget: usize,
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
            budget: limits::vetting(flat.items.len()),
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
        let mut findings = Findings { loss: Loss::Nothing, ambiguous: Vec::new(), seen: Set::default() };
        let near = purpose.witness.map_or_else(Vec::new, |witness| self.neighbours(witness));
        let sentences = self.sentences(self.foci(fix, purpose.clash), near);
        self.compare(fix, (&changed, &language), sentences, &mut findings);
        if !matches!(findings.loss, Loss::Text(_)) {
            self.compare(fix, (&changed, &language), self.all_short_texts(), &mut findings);
        }
        // A token rule may be read whole once it is unambiguous, and then shows no parts.
        let shown = keys(&changed, &lowered.flat);
        for (part, key) in purpose.contested.iter().filter_map(|part| Some((part, key(self.grammar, part)?))) {
            if !matches!(findings.loss, Loss::Text(_)) && !findings.seen.contains(&key) && shown.contains(&key) {
                let sentences = self.sentences(vec![self.after(self.items_of(part))], Vec::new());
                self.compare(fix, (&changed, &language), sentences, &mut findings);
                findings.seen.get(&key).ok_or(Rejection::Empties)?;
            }
        }
        Ok(Vetted { verdict, loss: findings.loss, ambiguous: findings.ambiguous })
    }

    fn compare(
        &self,
        fix: &Fix,
        (grammar, changed): (&Grammar, &Language<'_>),
        sentences: Vec<Sentence>,
        findings: &mut Findings,
    ) {
        let written = self.samples.language;
        written.allow(self.budget);
        changed.allow(self.budget);
        for (start, text) in sentences {
            let units = written.units(&text);
            let own = changed.letters(&units);
            let readings = changed.readings(start, &own);
            if changed.is_exhausted() {
                return;
            }
            findings.seen.extend(readings.iter().flat_map(|it| &it.parts).filter_map(|part| key(grammar, &part.what)));
            if !readings.is_empty() {
                findings.ambiguous.extend(Ambiguity::of(changed, start, &own, readings));
                continue;
            }
            let trees = written.readings(start, &text);
            let Some(is_accident) = trees.first().map(|tree| self.is_accident(fix, &text, tree)) else { continue };
            let if_lost = |text: &[Letter]| {
                let trees = written.readings(start, text);
                let is_alike = trees.first().is_some_and(|tree| self.is_accident(fix, text, tree) == is_accident);
                let is_refused = || changed.readings(start, &changed.letters(&written.units(text))).is_empty();
                (is_alike && is_refused() && !changed.is_exhausted()).then_some(trees)
            };
            let example = || {
                written.allow(limits::SHRINKING);
                let example = written.units(&written.shrunk_by(text.clone(), trees, if_lost).0);
                written.allow(self.budget);
                example
            };
            if !is_accident {
                findings.loss = Loss::Text(example());
                return;
            } else if let Loss::Nothing = findings.loss {
                findings.loss = Loss::Accident(example());
            }
        }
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
    fn sentences(&mut self, foci: Vec<Focus>, more: Vec<Sentence>) -> Vec<Sentence> {
        self.samples.language.allow(usize::MAX);
        let mut all = Vec::from_iter(more.into_iter().enumerate());
        for focus in foci {
            let known = self.sentences.entry((focus.after.clone(), focus.next.clone()));
            all.extend(
                known
                    .or_insert_with(|| self.deriver.sentences(&focus, self.budget / STEPS_PER_TEXT))
                    .iter()
                    .cloned()
                    .enumerate(),
            );
        }
        all.sort_by_key(|(turn, sentence)| (*turn / 3, sentence.1.len()));
        let mut seen = Set::default();
        all.into_iter().map(|entry| entry.1).filter(|sentence| seen.insert(sentence.clone())).collect()
    }

    /// As many as the budget may allow, shortest first. With the letters of a real language they would not get far.
    fn all_short_texts(&self) -> Vec<Sentence> {
        let (letters, starts) = (&self.samples.spellings.letters, 0..self.samples.language.flat.starts.len());
        let starts = starts.filter(|&start| self.samples.is_public(start) && letters.len() <= FEW_LETTERS);
        let (mut texts, mut done) = (Vec::from_iter(starts.map(|start| (start, Vec::new()))), 0);
        while done < texts.len() && texts.len() < SHORT_TEXTS && texts[done].1.len() < SHORT_LENGTH {
            let (start, text) = texts[done].clone();
            texts.extend(letters.iter().map(|&letter| (start, [&text[..], &[letter]].concat())));
            done += 1;
        }
        texts
    }

    /// The texts that differ from an ambiguous one in a letter. They often have just one of its readings.
    fn neighbours(&self, Ambiguity { start, text, .. }: &Ambiguity) -> Vec<Sentence> {
        let (text, plainest) = (self.samples.language.letters(text), &self.samples.spellings.letters);
        let letters: IdSet<Letter> = text.iter().chain(plainest.iter().take(4)).copied().collect();
        let changed =
            |at: usize, length: usize, new: &[Letter]| Some([&text[..at], new, text.get(at + length..)?].concat());
        let shorter = (0..text.len()).filter_map(|at| changed(at, 1, &[]));
        let places = letters.iter().flat_map(|letter| (0..=text.len()).map(move |at| (at, letter)));
        let others = places.flat_map(|(at, letter)| [0, 1].map(|length| changed(at, length, &[letter]))).flatten();
        shorter.chain(others).take(self.budget / STEPS_PER_TEXT).map(|text| (*start, text)).collect()
    }

    fn after(&self, after: IdSet<ItemId>) -> Focus {
        Focus { after, next: self.samples.language.terminals.atoms.clone() }
    }

    /// The items in an alternative, or after the uses of a token.
    fn items_of(&self, part: &What) -> IdSet<ItemId> {
        let flat = self.samples.language.flat;
        let (body, mut places) = match part {
            What::Rule(at) => (&self.grammar.alternative(*at).body, IdSet::default()),
            What::Token(token) => return self.items_after(&token.shown),
            What::Layout => return IdSet::default(),
        };
        body.walk(&mut |expr| _ = places.insert(expr.place));
        let is_inside = |&item: &ItemId| match flat.items[item].passed {
            Some((_, leaf)) => places.contains(flat.leaves[leaf].place),
            None => flat.form_of(flat.items[item].production).place == body.place,
        };
        flat.items.ids().filter(is_inside).collect()
    }

    fn items_after(&self, shown: &str) -> IdSet<ItemId> {
        let flat = self.samples.language.flat;
        let is_token = |item| flat.token_before(item).is_some_and(|it| flat.sources[it.source].shown == shown);
        let is_rule = |item| flat.callee(item).is_some_and(|it| flat.nonterminals[it].name == shown);
        flat.items.ids().filter(|&item| is_token(item) || is_rule(item)).collect()
    }

    /// The last is the whole grammar.
    fn foci(&self, fix: &Fix, clash: Option<&Clash>) -> Vec<Focus> {
        let (grammar, language) = (self.grammar, self.samples.language);
        let (items, aspects) = (|| language.flat.items.ids().collect(), &language.terminals.aspects);
        let atoms = |shown: &str| aspects.atoms(&language.lexemes_of(shown), &aspects.all.ids().collect());
        let before = |next: IdSet<Symbol>| Focus { after: items(), next };
        let within = |at: AlternativeRef| self.items_of(&What::Rule(at));
        let mut foci = Vec::from_iter(match fix {
            Fix::Rank(marks) => {
                Some(self.after(marks.iter().fold(IdSet::default(), |all, it| all.union(&within(it.0)))))
            }
            Fix::Look(at, _, token) | Fix::Insist(at, token) => {
                Some(Focus { after: within(*at), next: atoms(&grammar.show(token)) })
            }
            Fix::Restrict(left, right) => {
                Some(Focus { after: self.items_after(&grammar.show(left)), next: atoms(&grammar.show(right)) })
            }
            Fix::Exclude(rule, excluded) => {
                Some(before(atoms(&grammar.show(excluded)).intersection(&atoms(&grammar.rules[*rule].name))))
            }
            _ => None,
        });
        if let Fix::Look(at, ..) | Fix::Insist(at, _) | Fix::Narrow(at) | Fix::Prefer(at) = fix {
            foci.push(self.after(within(*at)));
        }
        if let Some(Clash { shorter, longer, .. }) = clash {
            let (short, long) = (atoms(&shorter.written().shown), atoms(&longer.written().shown));
            foci.push(self.after(self.items_after(&shorter.written().shown)));
            foci.extend([before(short.intersection(&long)), before(long)]);
        }
        foci.push(self.after(items()));
        foci
    }
}
