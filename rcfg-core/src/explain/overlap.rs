//! Reports the overlaps of tokens and layout in which no ambiguity was found.

use super::advice::advised;
use super::clash::{Clash, Side};
use super::fix::Fix;
use super::proposals::Proposer;
use super::reading::{Part, What, quoted};
use super::refusal::Explainer;
use super::sites::Site;
use super::vetting::Loss;
use crate::diagnostic::Diagnostic;
use crate::scanners::{self, Overlap};
use crate::strategy::{Failure, Obstacle};
use crate::support::IdSet;
use crate::tokens::Letter;

/// How many texts are tried to find one for each side.
const TEXTS: usize = 24;

impl Explainer<'_> {
    pub(super) fn overlap(&mut self, site: &Site, overlap: &Overlap) -> Option<Diagnostic> {
        let (language, unit) = (self.samples.language, self.grammar.settings.unit);
        let clash = Clash::of_overlap(self.samples, overlap)?;
        let (shorter, longer) = (clash.shorter.name(), clash.longer.name());
        if !self.told.insert([shorter.clone().min(longer.clone()), shorter.clone().max(longer.clone())]) {
            return None;
        }
        let own = quoted(unit, &clash.text);
        let whole = quoted(unit, &[clash.text.clone(), language.units(&self.continuation(overlap))].concat());
        let message = if overlap.rest.is_empty() {
            format!("{shorter} and {longer} overlap: {own} can be either")
        } else if shorter == longer {
            format!("{shorter} can end early: {own} can be all of it, or only its beginning, as in {whole}")
        } else {
            format!("{shorter} and {longer} overlap: {own} can be the first, or begin the second, as in {whole}")
        };
        let mut error = Diagnostic::error(clash.place(self.grammar), message);
        if let Side::Token(_) = clash.shorter {
            error = self.examples(site, clash.text.len()).into_iter().fold(error, Diagnostic::note);
        }
        error = clash.marked(error, self.grammar);
        Some(match (self.remedy(&clash), &clash.shorter) {
            (Some((fix, loss)), _) => advised(error, self.grammar, "keep them apart", &fix, &loss),
            (None, Side::Layout(_)) => error.help("make sure that no text begins both: take the texts of one out of the other with `#`, or say with `-/-` what may not follow a part of it"),
            (None, Side::Token(_)) => error.help("say with `-/-` what may not follow the shorter one, or change one of them so that they begin differently"),
        })
    }

    /// The letters that make the longer one of the shorter. A proof that gave up may not have got that far.
    fn continuation(&self, Overlap { split, longer, rest, .. }: &Overlap) -> Vec<Letter> {
        let lexicon = &self.samples.language.terminals.lexicon;
        let mut state = *split;
        let length = rest.iter().position(|&letter| {
            state = lexicon.states[state].next[letter];
            lexicon.may_be(lexicon.states[state].verdict, longer.lexeme)
        });
        (length.map(|last| rest[..=last].to_vec()))
            .or_else(|| self.samples.spellings.finish(*split, &IdSet::of(longer.lexeme)))
            .unwrap_or_else(|| rest.clone())
    }

    fn remedy(&mut self, clash: &Clash) -> Option<(Fix, Loss)> {
        let is_gone = |failure: &Failure| {
            let (lowered, overlaps) = match failure {
                Failure::Refused(lowered, Obstacle::Overlaps(_, overlaps)) => (lowered, overlaps),
                Failure::Refused(lowered, Obstacle::Unproved(unproved)) => (lowered, &unproved.overlaps),
                _ => return false,
            };
            let has = |reading: &scanners::LexemeUses, side: &Side| {
                let mut sources = reading.tokens.iter().chain(&reading.pieces);
                sources.any(|&source| lowered.flat.sources[source].shown == side.written().shown)
            };
            !overlaps.iter().any(|it| has(&it.shorter, &clash.shorter) && has(&it.longer, &clash.longer))
        };
        let proposer = Proposer { grammar: self.grammar, facts: self.facts };
        self.first_that_works(proposer.for_clash(clash), Some(clash), is_gone)
    }

    /// A whole text for each side of an overlap whose shorter token has this length, as far as there is one.
    fn examples(&self, site: &Site, length: usize) -> Vec<String> {
        let Some(approach) = self.samples.approach(self.graph, site, 1) else { return Vec::new() };
        let (start, mut found) = (approach.point - length, [None, None]);
        for (text, readings) in self.samples.completed(approach.start, &approach.text).take(TEXTS) {
            let is_there = |part: &Part| part.alternative().is_none() && part.span.contains(&start);
            let Some(part) = readings[0].leaves().find(|part| is_there(part)) else { continue };
            let is_shorter = part.span.end == approach.point && part.what != What::Layout;
            found[usize::from(!is_shorter)].get_or_insert_with(|| {
                let (text, unit) = (self.samples.language.units(&text), self.grammar.settings.unit);
                let verdict = if is_shorter { "ends there" } else { "goes on" };
                format!("in {} it {verdict}: {}", quoted(unit, &text), readings[0].draw(self.grammar, &text, is_there))
            });
            if found.iter().all(Option::is_some) {
                break;
            }
        }
        found.into_iter().flatten().collect()
    }
}
