//! The shortest and plainest texts of tokens, rules and the rests of productions.

use super::language::{Ending, Language};
use crate::flat::{AspectId, ItemId, NonterminalId, Symbol};
use crate::runtime::clue;
use crate::support::{Id, IdSet, IdVec};
use crate::tokens::{Letter, Lexeme, ScanId};

/// One token of a text that is still to be spelled: the atoms that it may be.
pub(super) type Word = IdSet<Symbol>;

/// No example is this long, in characters and gaps.
pub(super) const TOO_LONG: usize = 1_000;
/// The texts kept for each lexeme, in case what follows rules out the first.
const SPELLINGS: usize = 4;

pub(super) struct Samples<'a> {
    pub(super) language: &'a Language<'a>,
    /// The letters, plainest first.
    pub(super) letters: Vec<Letter>,
    /// The scanner's states in the order of their shortest texts, each with the entry and letter before it.
    paths: Vec<(ScanId, usize, Letter)>,
    /// Indices into `paths`.
    spellings: IdVec<Lexeme, Vec<usize>>,
    lengths: IdVec<Lexeme, usize>,
    /// The texts of layout that are one blank or line break, each with its clues.
    blanks: Vec<(Letter, u32)>,
    /// The cost of finishing each item's production, and the next item on that way.
    rests: IdVec<ItemId, (usize, Option<ItemId>)>,
    wholes: IdVec<NonterminalId, (usize, Option<ItemId>)>,
}

impl<'a> Samples<'a> {
    pub(super) fn new(language: &'a Language<'a>) -> Self {
        let (flat, lexicon) = (language.flat, &language.terminals.lexicon);
        let mut letters: Vec<Letter> = language.alphabet.letters().collect();
        letters.sort_by_cached_key(|&letter| language.alphabet.sample(letter).1);
        let mut samples = Self {
            language,
            letters,
            paths: Vec::new(),
            spellings: IdVec::filled(lexicon.lexeme_count, Vec::new()),
            lengths: IdVec::filled(lexicon.lexeme_count, TOO_LONG),
            blanks: Vec::new(),
            rests: flat.items.map(|item| (if item.exits.is_empty() { TOO_LONG } else { 0 }, None)),
            wholes: flat.nonterminals.map(|_| (TOO_LONG, None)),
        };
        samples.paths = samples.explore(ScanId::START, |_| false);
        for index in 1..samples.paths.len() {
            for lexeme in lexicon.outcomes(lexicon.states[samples.paths[index].0].verdict).iter() {
                if samples.spellings[lexeme].is_empty() {
                    samples.lengths[lexeme] = 1 + path(&samples.paths, index).len();
                }
                if samples.spellings[lexeme].len() < SPELLINGS {
                    samples.spellings[lexeme].push(index);
                }
            }
        }
        samples.lengths[Lexeme::END] = 0;
        samples.lengths[Lexeme::STOP] = 0;
        let as_layout = |letter: Letter| {
            let verdict = lexicon.states[lexicon.states[ScanId::START].next[letter]].verdict;
            let pieces = lexicon.outcomes(verdict).intersection(&language.terminals.layout);
            Some((letter, pieces.iter().map(|piece| language.terminals.aspects.outside[piece]).min()?))
        };
        samples.blanks = language.letters(&[' '.into(), '\n'.into()]).into_iter().filter_map(as_layout).collect();
        samples.blanks.retain(|&(letter, _)| matches!(language.alphabet.sample(letter).0, 0x20 | 0x0A));
        samples.find_shortest();
        samples
    }

    /// The states after `start`, breadth first, up to the first that `is_goal`.
    fn explore(&self, start: ScanId, is_goal: impl Fn(ScanId) -> bool) -> Vec<(ScanId, usize, Letter)> {
        let states = &self.language.terminals.lexicon.states;
        let (mut paths, mut seen) = (vec![(start, 0, Letter::new(0))], IdSet::of(ScanId::DEAD));
        let mut done = 0;
        while done < paths.len() {
            let next = &states[paths[done].0].next;
            for &letter in &self.letters {
                if next[letter].index() != 0 && seen.insert(next[letter]) {
                    paths.push((next[letter], done, letter));
                    if is_goal(next[letter]) {
                        return paths;
                    }
                }
            }
            done += 1;
        }
        paths
    }

    fn find_shortest(&mut self) {
        let (language, flat) = (self.language, self.language.flat);
        let of_token =
            |item| if language.is_opaque(item) { TOO_LONG } else { self.cost(&language.terminals.reads[item]) };
        let tokens: IdVec<ItemId, usize> = flat.items.ids().map(of_token).collect();
        let mut improved = true;
        while std::mem::take(&mut improved) {
            for (id, item) in flat.items.iter().rev() {
                for edge in &item.edges {
                    let step = flat.callee(edge.to).map_or(tokens[edge.to], |callee| self.wholes[callee].0);
                    if step + self.rests[edge.to].0 < self.rests[id].0 {
                        self.rests[id] = (step + self.rests[edge.to].0, Some(edge.to));
                        improved = true;
                    }
                }
                if item.passed.is_none() && self.rests[id].0 < self.wholes[flat.left_of(id)].0 {
                    self.wholes[flat.left_of(id)] = (self.rests[id].0, Some(id));
                    improved = true;
                }
            }
        }
    }

    /// The length of the shortest text of some atoms, or of one nonterminal.
    pub(super) fn cost(&self, symbols: &IdSet<Symbol>) -> usize {
        let of = |symbol: Symbol| match self.language.terminals.nonterminal(symbol) {
            Some(nonterminal) => self.wholes[nonterminal].0,
            None => self.lengths[self.language.terminals.lexeme(symbol)],
        };
        symbols.iter().map(of).min().unwrap_or(TOO_LONG)
    }

    pub(super) fn rest_cost(&self, item: ItemId) -> usize {
        self.rests[item].0
    }

    /// The shortest words of some atoms, or of one nonterminal.
    pub(super) fn words(&self, symbols: &IdSet<Symbol>) -> Vec<Word> {
        match symbols.first().and_then(|symbol| self.language.terminals.nonterminal(symbol)) {
            Some(nonterminal) => self.wholes[nonterminal].1.map_or_else(Vec::new, |start| self.rest(start)),
            None => vec![symbols.clone()],
        }
    }

    /// The shortest words that finish the production of `item`.
    pub(super) fn rest(&self, item: ItemId) -> Vec<Word> {
        let (mut words, mut pending) = (Vec::new(), vec![item]);
        while let Some(item) = pending.pop() {
            self.language.spend(1);
            let (1.., Some(next)) = self.rests[item] else { continue };
            pending.push(next);
            match self.language.flat.callee(next) {
                Some(callee) => pending.extend(self.wholes[callee].1),
                None => words.push(self.language.terminals.reads[next].clone()),
            }
        }
        words
    }

    /// `word`, and its tokens with a blank before them.
    pub(super) fn with_blanks(&self, word: &Word) -> Word {
        let aspects = &self.language.terminals.aspects;
        let after_blank = |atom| {
            let spaced = aspects.of_clues(aspects.all[aspects.aspect(atom)].clues[0] | clue::SPACED)?;
            Some(aspects.atom(aspects.lexeme(atom), spaced))
        };
        word.union(&word.iter().filter_map(after_blank).collect())
    }

    /// The shortest text that takes the scanner to `state`.
    pub(super) fn text_of(&self, state: ScanId) -> Vec<Letter> {
        path(&self.paths, self.paths.iter().position(|entry| entry.0 == state).unwrap_or(0))
    }

    /// One letter or more that take the scanner from `state` to one of `lexemes`.
    pub(super) fn finish(&self, state: ScanId, lexemes: &IdSet<Lexeme>) -> Option<Vec<Letter>> {
        let lexicon = &self.language.terminals.lexicon;
        let is_goal = |state: ScanId| lexicon.outcomes(lexicon.states[state].verdict).intersects(lexemes);
        let paths = self.explore(state, is_goal);
        self.language.spend(paths.len());
        let last = paths.len() - 1;
        (last > 0 && is_goal(paths[last].0)).then(|| path(&paths, last))
    }

    /// Puts a text for `words` before `tail`, which begins with one of `next`. It goes from right to left,
    /// since a token's conditions are all on what follows it.
    pub(super) fn spell(
        &self,
        words: &[Word],
        next: &Word,
        mut tail: Vec<Letter>,
        ending: Ending,
    ) -> Option<Vec<Letter>> {
        let (mut next, terminals) = (next.clone(), self.language.terminals);
        for word in
            words.iter().rev().filter(|word| word.first().is_none_or(|atom| terminals.lexeme(atom) != Lexeme::END))
        {
            self.language.spend(8);
            let lexemes: IdSet<Lexeme> = word.iter().map(|atom| terminals.lexeme(atom)).collect();
            let (text, lexeme) =
                self.gaps(&next, &tail, ending).find_map(|rest| self.before(&lexemes, &rest, ending))?;
            tail = text;
            next = word.iter().filter(|&atom| terminals.lexeme(atom) == lexeme).collect();
        }
        Some(tail)
    }

    /// `tail` with each gap that may stand before one of `next`, the most readable first.
    pub(super) fn gaps(&self, next: &Word, tail: &[Letter], ending: Ending) -> impl Iterator<Item = Vec<Letter>> {
        let terminals = self.language.terminals;
        let wanted: IdSet<AspectId> = next.iter().map(|atom| terminals.aspects.aspect(atom)).collect();
        let (spaced, pieces) = (!next.is_subset(&terminals.bare), terminals.pieces_before(next));
        // Some letter stands before the gap, so that it is not the first of the input.
        let fits = |gap: &[Letter], outside| {
            self.language
                .aspects_after(&[&self.letters[..1], gap].concat(), 1..1 + gap.len(), outside)
                .intersects(&wanted)
        };
        let blanks = self.blanks.iter().filter(|&&(blank, outside)| fits(&[blank], outside));
        let mut texts: Vec<Vec<Letter>> = blanks.map(|&(blank, _)| [&[blank], tail].concat()).collect();
        if fits(&[], 0) {
            texts.insert(usize::from(!texts.is_empty() && !tail.is_empty()), tail.to_vec());
        }
        let other = move || spaced.then(|| self.before(&pieces, tail, ending)).flatten();
        texts.into_iter().chain(std::iter::once_with(other).flatten().map(|found| found.0))
    }

    /// `rest` with one of `lexemes` before it.
    fn before(&self, lexemes: &IdSet<Lexeme>, rest: &[Letter], ending: Ending) -> Option<(Vec<Letter>, Lexeme)> {
        let mut spellings: Vec<usize> = lexemes.iter().flat_map(|lexeme| &self.spellings[lexeme]).copied().collect();
        spellings.sort_unstable();
        spellings.into_iter().find_map(|index| {
            let verdict = self.language.terminals.lexicon.states[self.paths[index].0].verdict;
            let lexeme = self.language.lexemes(verdict, rest, ending).intersection(lexemes).first()?;
            Some(([&path(&self.paths, index), rest].concat(), lexeme))
        })
    }
}

fn path(paths: &[(ScanId, usize, Letter)], mut index: usize) -> Vec<Letter> {
    let mut letters = Vec::new();
    while index != 0 {
        letters.push(paths[index].2);
        index = paths[index].1;
    }
    letters.reverse();
    letters
}
