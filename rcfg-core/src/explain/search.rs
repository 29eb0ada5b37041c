//! Looks for texts with two trees: among the shortest that pass each conflict, then among all short texts.

use std::borrow::Cow;
use std::collections::VecDeque;

use super::chart::Chart;
use super::clash::Clash;
use super::language::{Ending, Language};
use super::lattice::Lattice;
use super::reading::Reading;
use super::samples::{Samples, Word};
use super::sites::{self, Question, Site};
use super::spelling::depth_after;
use crate::automaton::{Analysis, Graph};
use crate::flat::{Provenance, Text};
use crate::limits;
use crate::proof::{Alarm, Stretch};
use crate::strategy::{Lowered, Obstacle};
use crate::support::Set;
use crate::tokens::{Alphabet, Letter};

/// For each pass over the sites, how many symbols of their lookahead it follows and how many texts it tries.
const PASSES: [(usize, usize); 3] = [(1, 2), (usize::MAX, 4), (1, 24)];
/// The part of the budget that the first look at the sites gets.
const SITE_SHARE: usize = 6;
/// The length up to which all texts are tried, as far as the budget goes.
const SHORT: usize = 8;

/// A text with two trees.
#[derive(Clone)]
pub(super) struct Ambiguity {
    pub(super) start: usize,
    pub(super) text: Vec<u32>,
    pub(super) readings: [Reading; 2],
    /// Where they first differ in their tokens, if they do.
    pub(super) clash: Option<Clash>,
}

impl Ambiguity {
    pub(super) fn of(language: &Language<'_>, start: usize, text: &[Letter], readings: Vec<Reading>) -> Option<Self> {
        let mut readings: [Reading; 2] = readings.try_into().ok()?;
        // The reading that ends something sooner comes first.
        let soonest = |a: &Reading, b: &Reading| a.apart_from(b).map(|part| (part.span.end, part.alternative())).min();
        if soonest(&readings[0], &readings[1]) > soonest(&readings[1], &readings[0]) {
            readings.reverse();
        }
        Some(Self { start, text: language.units(text), clash: Clash::between(language, text, &readings), readings })
    }
}

/// The sites of an obstacle, with the graph that their nodes are in.
pub(super) fn sites_of<'o>(
    lowered @ Lowered { flat, terminals }: &Lowered,
    obstacle: &'o Obstacle,
) -> (Cow<'o, Graph>, Vec<Site>) {
    match obstacle {
        Obstacle::Conflicts(built) => (Cow::Borrowed(&built.graph), sites::of_conflicts(lowered, built)),
        Obstacle::Overlaps(built, overlaps) => {
            (Cow::Borrowed(&built.graph), overlaps.iter().map(|overlap| sites::of_overlap(built, overlap)).collect())
        }
        Obstacle::Unproved(unproved) => (Cow::Borrowed(&unproved.built.graph), sites::of_unproved(lowered, unproved)),
        Obstacle::Doubts(doubts) => (
            Cow::Owned(Graph::of_items(&Analysis::new(flat, terminals))),
            doubts.iter().map(|doubt| sites::of_doubt(flat, doubt)).collect(),
        ),
        _ => (Cow::Owned(Graph::default()), Vec::new()),
    }
}

#[derive(Clone, Copy)]
pub(super) enum Effort {
    /// The grammar may yet turn out to be good, so it should not have to wait.
    Quick,
    /// The constructions have taken so many steps, and the search may take some more in proportion.
    Full { spent: usize },
}

/// Some ambiguous texts, shortest first.
pub(super) fn ambiguities(
    lowered: &Lowered,
    obstacle: &Obstacle,
    alphabet: &Alphabet,
    effort: Effort,
) -> Vec<Ambiguity> {
    let (at_sites, more, among_short_texts) = match effort {
        Effort::Quick => (limits::QUICK_SEARCH, 0, limits::QUICK_SEARCH / 20),
        Effort::Full { spent } => (limits::FULL_SEARCH, spent / 2, limits::FULL_SEARCH / 4),
    };
    if lowered.flat.forms.values().any(|form| matches!(form.origin, Provenance::Excluded(_))) {
        return Vec::new();
    }
    let language = Language::new(lowered, alphabet, at_sites);
    let samples = Samples::new(&language);
    let (graph, mut sites) = sites_of(lowered, obstacle);
    if let Obstacle::Overlaps(built, _) = obstacle {
        sites.extend(sites::of_conflicts(lowered, built));
    }
    sites::spread(lowered, &mut sites);
    let alarm = if let Obstacle::Unproved(unproved) = obstacle { unproved.alarm.as_ref() } else { None };
    let at_alarm = alarm.and_then(|alarm| samples.after_alarm(alarm));
    language.allow(at_sites / SITE_SHARE);
    // The first sites are those of the alarm. In a large grammar the others are too many, and mostly harmless.
    let mut found = samples.at_sites(&graph, &sites);
    found.extend(at_alarm.filter(|it| found.iter().all(|known| known.text != it.text)));
    if found.is_empty() {
        language.allow(at_sites);
        found.extend(sites.iter().take(2).find_map(|site| samples.by_variation(&graph, site)));
    }
    if let Some(alarm) = alarm.filter(|_| found.is_empty()) {
        language.allow(at_sites + more);
        found.extend(samples.in_other_states(&graph, &sites, alarm));
    }
    if found.is_empty() {
        language.allow(at_sites + more);
        found = samples.at_sites(&graph, &sites);
    }
    if found.is_empty() {
        language.allow(among_short_texts);
        found.extend(samples.among_short_texts());
    }
    found.sort_by_key(|ambiguity| ambiguity.text.len());
    found
}

impl Samples<'_> {
    /// Whether the start with this index is a `pub` rule, and not a piece of layout.
    pub(super) fn is_public(&self, start: usize) -> bool {
        let flat = self.language.flat;
        let mut items = flat.nonterminals[flat.starts[start]].productions.iter().flat_map(|&it| flat.items_of(it));
        items.any(|item| flat.token_before(item).is_some_and(|token| token.text == Text::End))
    }

    pub(super) fn words_of(&self, text: &[Stretch]) -> Vec<Word> {
        let words = text.iter().flat_map(|stretch| match stretch {
            Stretch::Symbols(symbols) => self.words(symbols),
            Stretch::Rest(item) => self.rest(*item),
            Stretch::Edge(edge) => vec![Word::Edge(*edge)],
        });
        words.collect()
    }

    /// Spells the beginning of the text on which the twin proof's two copies may have met, in up to two ways.
    pub(super) fn beginnings(&self, alarm: &Alarm) -> impl Iterator<Item = Vec<Letter>> {
        let spellings = &self.spellings;
        let words = self.words_of(&alarm.text);
        // The proof names one atom for each token, and most may just as well have layout before them.
        let spaced = |word: &Word| spellings.with_blanks(word);
        [words.iter().map(spaced).collect(), words].into_iter().filter_map(|words| {
            spellings.whole(spellings.spell(&words, spellings.end(depth_after(0, &words), Ending::Open))?)
        })
    }

    fn after_alarm(&self, alarm: &Alarm) -> Option<Ambiguity> {
        self.beginnings(alarm).filter(|_| self.is_public(alarm.start)).find_map(|beginning| {
            let mut completed = self.completed(alarm.start, &beginning).take(PASSES[1].1);
            completed.find_map(|(text, readings)| Ambiguity::of(self.language, alarm.start, &text, readings))
        })
    }

    fn at_sites(&self, graph: &Graph, sites: &[Site]) -> Vec<Ambiguity> {
        let language = self.language;
        let (mut found, mut settled) = (Vec::<Ambiguity>::new(), Set::default());
        for (depth, texts) in PASSES {
            let mut tried = Set::default();
            for site in sites.iter().take_while(|_| !language.is_exhausted()) {
                let subject = match &site.question {
                    Question::Ends { production, .. } => Ok(language.flat.productions[*production].form),
                    Question::Splits(overlap) => Err(Some(overlap.shorter.lexeme)),
                    Question::Began(_) | Question::Way(_) => Err(None),
                };
                if settled.contains(&subject) && subject != Err(None) {
                    continue;
                }
                let Some(approach) = self.approach(graph, site, depth) else { continue };
                if !self.is_public(approach.start) || !tried.insert((approach.start, approach.text.clone())) {
                    continue;
                }
                let mut completed = self.completed(approach.start, &approach.text).take(texts);
                let own =
                    completed.find_map(|(text, readings)| Ambiguity::of(language, approach.start, &text, readings));
                if let Some(own) = own {
                    settled.insert(subject);
                    if found.iter().all(|known| known.text != own.text) {
                        found.push(own);
                    }
                }
                if found.len() == limits::CONFLICTS {
                    return found;
                }
            }
            if !found.is_empty() {
                break;
            }
        }
        found
    }

    fn among_short_texts(&self) -> Option<Ambiguity> {
        let language = self.language;
        let starts = (0..language.flat.starts.len()).filter(|&start| self.is_public(start));
        let mut pending: VecDeque<(usize, Vec<Letter>)> = starts.map(|start| (start, Vec::new())).collect();
        while !language.is_exhausted() {
            let (start, text) = pending.pop_front()?;
            if Chart::of(language, Lattice::new(language, &text, Ending::Open), start).threads.is_empty() {
                continue;
            }
            if let found @ Some(_) = Ambiguity::of(language, start, &text, language.readings(start, &text)) {
                return found;
            }
            if text.len() < SHORT {
                language.spend(self.spellings.letters.len());
                pending.extend(self.spellings.letters.iter().map(|&letter| (start, [&text[..], &[letter]].concat())));
            }
        }
        None
    }
}
