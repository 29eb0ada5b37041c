//! A lowered grammar as a set of texts, with what the searches need to know about it.

use std::cell::Cell;
use std::ops::Range;

use crate::flat::{AspectId, Flat, ItemId, Passed, Symbol, Terminals, Text, WrittenTokenId};
use crate::grammar::Unit;
use crate::runtime::{LINE_BREAKS, clue};
use crate::strategy::Lowered;
use crate::support::{IdSet, IdVec, Map, close_over};
use crate::tokens::{Alphabet, Letter, Lexeme, Verdict};

pub(super) struct Language<'a> {
    pub(super) flat: &'a Flat,
    pub(super) terminals: &'a Terminals,
    pub(super) alphabet: Alphabet,
    /// The atoms that can come next in each item's production, bans aside.
    pub(super) first: IdVec<ItemId, IdSet<Symbol>>,
    pub(super) may_end: IdSet<ItemId>,
    /// Tokens that are written alike are the same token in a tree.
    pub(super) namesakes: IdVec<WrittenTokenId, WrittenTokenId>,
    /// The steps that searches may still take.
    budget: Cell<usize>,
}

/// Whether a text is all of the input or only its beginning.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Ending {
    Closed,
    Open,
}

impl<'a> Language<'a> {
    /// `lowered` must have its exclusions split.
    pub(super) fn new(Lowered { flat, terminals }: &'a Lowered, alphabet: &Alphabet, budget: usize) -> Self {
        let (nullable, may_end) = flat.nullable();
        let mut first: IdVec<ItemId, IdSet<Symbol>> = flat.items.map(|_| IdSet::default());
        let mut through: IdVec<ItemId, Vec<ItemId>> = flat.items.map(|_| Vec::new());
        for (id, item) in flat.items.iter() {
            for edge in &item.edges {
                let Some(callee) = flat.callee(edge.to) else {
                    first[id].add_all(&terminals.reads[edge.to]);
                    continue;
                };
                let productions = flat.nonterminals[callee].productions.iter();
                through[id].extend(productions.map(|&production| flat.productions[production].start));
                through[id].extend(nullable.contains(callee).then_some(edge.to));
            }
        }
        close_over(&mut first, &through);
        let mut by_name = Map::default();
        let namesakes = flat.sources.iter().map(|(id, source)| *by_name.entry(&source.shown).or_insert(id)).collect();
        Self { flat, terminals, alphabet: alphabet.clone(), first, may_end, namesakes, budget: Cell::new(budget) }
    }

    #[inline(always)]
    pub(super) fn spend(&self, steps: usize) {
        self.budget.set(self.budget.get().saturating_sub(steps));
    }

    #[inline(always)]
    pub(super) fn is_exhausted(&self) -> bool {
        self.budget.get() == 0
    }

    pub(super) fn allow(&self, steps: usize) {
        self.budget.set(steps);
    }

    /// Whether `item` comes after `recover` or a `#[scan]` token, whose text the grammar does not know.
    pub(super) fn is_opaque(&self, item: ItemId) -> bool {
        let Some((Passed::Token(token), _)) = self.flat.items[item].passed else { return false };
        let token = &self.flat.tokens[token];
        token.text == Text::Recover || self.flat.sources[token.source].scan.is_some()
    }

    /// The lexemes that a text with this verdict can be when `rest` follows it.
    pub(super) fn lexemes(&self, mut verdict: Verdict, rest: &[Letter], ending: Ending) -> IdSet<Lexeme> {
        let lexicon = &self.terminals.lexicon;
        for &letter in rest {
            let Verdict::Ask(guard) = verdict else { break };
            verdict = lexicon.guards[guard].next[letter];
        }
        match ending {
            Ending::Closed => lexicon.at_end(verdict).into_iter().collect(),
            Ending::Open => lexicon.outcomes(verdict),
        }
    }

    /// The lexemes of all the tokens that are written as `shown`.
    pub(super) fn lexemes_of(&self, shown: &str) -> IdSet<Lexeme> {
        let is_it = |&item: &ItemId| {
            self.flat.token_before(item).is_some_and(|token| self.flat.sources[token.source].shown == shown)
        };
        self.flat
            .items
            .ids()
            .filter(is_it)
            .flat_map(|item| self.terminals.reads[item].iter())
            .map(|atom| self.terminals.lexeme(atom))
            .collect()
    }

    fn is_among(&self, letter: Letter, all: &[char]) -> bool {
        all.iter().any(|&it| self.alphabet.members(letter).contains(it.into()))
    }

    /// The indentation of the line that the token after `text[gap]` begins, if it begins one.
    pub(super) fn indentation<'t>(&self, text: &'t [Letter], gap: Range<usize>) -> Option<&'t [Letter]> {
        let line = text[gap.clone()].iter().rposition(|&it| self.is_among(it, &['\n'])).map(|at| gap.start + at + 1);
        let line = &text[line.or((gap.start == 0).then_some(0))?..gap.end];
        Some(&line[..line.iter().take_while(|&&it| self.is_among(it, &[' ', '\t'])).count()])
    }

    /// The aspects that a token can have after the gap `text[gap]`, whose pieces have given the clues `outside`, in a block
    /// with the indentation `current`. A closure may say anything.
    pub(super) fn aspects_after(
        &self,
        text: &[Letter],
        gap: Range<usize>,
        outside: u32,
        current: &[Letter],
    ) -> IdSet<AspectId> {
        let aspects = &self.terminals.aspects;
        let mut clues = outside | u32::from(!gap.is_empty());
        if aspects.gathered & clue::NEWLINE != 0 {
            let breaks = &LINE_BREAKS[..if self.alphabet.unit == Unit::Char { LINE_BREAKS.len() } else { 2 }];
            let holds = |all: &[char]| text[gap.clone()].iter().any(|&it| self.is_among(it, all));
            clues |= if holds(breaks) { clue::NEWLINE } else { 0 };
            clues |= if gap.start == 0 && !holds(&['\n']) { clue::FIRST } else { 0 };
            clues |= self.indentation(text, gap).map_or(0, |own| match own.strip_prefix(current) {
                Some([]) => clue::SAME,
                Some(_) => clue::DEEPER,
                None => clue::OUT,
            });
        }
        aspects.matching(|own| own & !aspects.answers() == clues & aspects.gathered)
    }

    /// Whether a token of this length can be `atom`. All readings of a text must get the same answers from a closure, so
    /// here each says yes to just the texts of even length.
    pub(super) fn has_answers(&self, atom: Symbol, length: usize) -> bool {
        let aspects = &self.terminals.aspects;
        aspects.whens.values().all(|when| {
            let is_yes = aspects.all[aspects.aspect(atom)].clues[0] & when.clue != 0;
            is_yes == (length.is_multiple_of(2) && when.lexemes.contains(aspects.lexeme(atom)))
        })
    }

    pub(super) fn units(&self, letters: &[Letter]) -> Vec<u32> {
        letters.iter().map(|&letter| self.alphabet.sample(letter).0).collect()
    }

    pub(super) fn letters(&self, units: &[u32]) -> Vec<Letter> {
        units.iter().map(|&unit| self.alphabet.letter_of(unit)).collect()
    }
}
