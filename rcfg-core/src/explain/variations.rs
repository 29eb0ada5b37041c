//! Looks harder for a text with two trees at one site, where the shortest texts that pass it have only one.

use super::derivation::{Deriver, Focus};
use super::language::Ending;
use super::reading::What;
use super::samples::{Samples, Word};
use super::search::Ambiguity;
use super::sites::{Approach, Question, Site};
use crate::automaton::Graph;
use crate::flat::{Doubt, Symbol};
use crate::proof::Alarm;
use crate::scanners::Overlap;
use crate::support::IdSet;
use crate::tokens::Letter;

/// How many texts of each kind are tried.
const TEXTS: usize = 40;
/// How many ways to finish each beginning are tried.
const ENDINGS: usize = 3;

impl Samples<'_> {
    pub(super) fn by_variation(&self, graph: &Graph, site: &Site) -> Option<Ambiguity> {
        let around_overlap = |overlap: &Overlap| {
            let approach = self.approach(graph, site, 1).filter(|it| self.is_public(it.start))?;
            match overlap.longer.pieces.is_empty() {
                true => self.with_longer_tokens(overlap, &approach),
                false => self.with_a_comment_closed(&approach),
            }
        };
        let found = if let Question::Splits(overlap) = &site.question { around_overlap(overlap) } else { None };
        found.or_else(|| {
            let sentences = Deriver::new(self).sentences(&self.focus(site)?, TEXTS);
            sentences.into_iter().find_map(|(start, text)| self.ambiguity(start, &text))
        })
    }

    /// The proof merges contexts, so the text after its copies have parted may belong after another site with that token.
    pub(super) fn in_other_states(&self, graph: &Graph, sites: &[Site], alarm: &Alarm) -> Option<Ambiguity> {
        let (language, spellings) = (self.language, &self.spellings);
        let atoms = language.terminals.aspects.atoms_of(language.terminals.lexeme(alarm.atom));
        let words = self.words_of(alarm.text.get(alarm.shared..alarm.text.len().checked_sub(1)?)?);
        let words = Vec::from_iter(words.iter().map(|word| spellings.with_blanks(word)));
        let rest = spellings.spell(&words, spellings.end(0, Ending::Open))?.text;
        let has_token =
            |site: &&Site| matches!(&site.question, Question::Ends { ahead, .. } if ahead[0].intersects(&atoms));
        sites.iter().filter(has_token).take(TEXTS).find_map(|site| {
            let Approach { start, text, point } =
                self.approach(graph, site, 1).filter(|it| self.is_public(it.start))?;
            let beginning = [&text[..point], &rest].concat();
            let mut texts = self.completed(start, &beginning).take(1);
            texts.find_map(|(text, readings)| Ambiguity::of(language, start, &text, readings))
        })
    }

    fn ambiguity(&self, start: usize, text: &[Letter]) -> Option<Ambiguity> {
        Ambiguity::of(self.language, start, text, self.language.readings(start, text))
    }

    /// Tries each short way in which the token can go on: `1.f` is a number, and also a field of `1`.
    fn with_longer_tokens(&self, overlap: &Overlap, Approach { start, text, point }: &Approach) -> Option<Ambiguity> {
        let first = *overlap.rest.first()?;
        let state = self.language.terminals.lexicon.states[overlap.split].next[first];
        self.spellings.finishes(state, &IdSet::of(overlap.longer.lexeme)).into_iter().take(TEXTS).find_map(|rest| {
            let beginning = [&text[..*point], &[first], &rest].concat();
            let mut texts = self.completed(*start, &beginning).take(ENDINGS);
            texts.find_map(|(text, readings)| Ambiguity::of(self.language, *start, &text, readings))
        })
    }

    /// Puts each piece of layout in each later gap, where it may end the comment that tokens have begun: `a /*b /**/`.
    fn with_a_comment_closed(&self, Approach { start, text, point }: &Approach) -> Option<Ambiguity> {
        let pieces = Vec::from_iter(self.language.terminals.layout.iter().filter_map(|it| self.spellings.shortest(it)));
        self.completed(*start, text).take(2 * ENDINGS).find_map(|(text, readings)| {
            let tokens = readings[0].leaves().filter(|leaf| leaf.what != What::Layout && leaf.span.end > *point);
            let gaps = Vec::from_iter(tokens.take(ENDINGS).map(|leaf| leaf.span.end));
            let mut texts = gaps.iter().flat_map(|&at| pieces.iter().map(move |piece| (at, piece)));
            texts.find_map(|(at, piece)| self.ambiguity(*start, &[&text[..at], piece, &text[at..]].concat()))
        })
    }

    fn focus(&self, site: &Site) -> Option<Focus> {
        let (flat, terminals) = (self.language.flat, self.language.terminals);
        let first = |symbols: &IdSet<Symbol>| match self.words(symbols).into_iter().next()? {
            Word::Token(atoms) => Some(atoms.iter().map(|atom| terminals.lexeme(atom)).collect()),
            Word::Edge(_) => None,
        };
        let (after, lexemes) = match site.question {
            Question::Ends { production, ref ahead, .. } => (flat.items_of(production).collect(), first(&ahead[0])?),
            Question::Splits(ref overlap) => (flat.items.ids().collect(), IdSet::of(overlap.shorter.lexeme)),
            Question::Way(Doubt::TwoWays(a, b)) => {
                let shared = terminals.reads[a].intersection(&terminals.reads[b]);
                (flat.items_of(flat.items[a].production).collect(), first(&shared)?)
            }
            Question::Began(_) | Question::Way(_) => return None,
        };
        Some(Focus { after, next: terminals.aspects.atoms(&lexemes, &terminals.aspects.all.ids().collect()) })
    }
}
