//! Writes words out as letters, with the plainest tokens and gaps that fit.
//!
//! It goes from right to left, since a token's conditions are all on what follows it. A block is indented by one blank.

use super::language::{Ending, Language};
use super::samples::{TOO_LONG, Word};
use crate::flat::{AspectId, Symbol};
use crate::runtime::{BlockEdge, clue};
use crate::support::{Id, IdSet, IdVec};
use crate::tokens::{Letter, Lexeme, ScanId};

/// The texts kept for each lexeme, of odd length and again of even, in case what follows rules out the first.
const SPELLINGS: usize = 6;

/// A state of the scanner, with the entry and the letter before it.
type Path = (ScanId, usize, Letter);

pub(super) struct Spellings<'a> {
    language: &'a Language<'a>,
    /// The letters, plainest first.
    pub(super) letters: Vec<Letter>,
    /// The scanner's states in the order of their shortest texts.
    paths: Vec<Path>,
    /// Indices into `paths`.
    of_lexemes: IdVec<Lexeme, Vec<usize>>,
    pub(super) lengths: IdVec<Lexeme, usize>,
    /// A blank and a line feed with their clues, if they are layout.
    blank: Option<(Letter, u32)>,
    line_feed: Option<(Letter, u32)>,
}

/// The end of a text, from a token on.
#[derive(Clone)]
pub(super) struct Tail {
    pub(super) text: Vec<Letter>,
    /// The atoms that this token may be.
    pub(super) first: IdSet<Symbol>,
    /// How many blocks are open there.
    pub(super) depth: usize,
    pub(super) ending: Ending,
}

/// How many blocks are open after `words`, if `depth` are before them.
pub(super) fn depth_after(depth: usize, words: &[Word]) -> usize {
    words.iter().fold(depth, |depth, word| match word {
        Word::Edge(BlockEdge::Open) => depth + 1,
        Word::Edge(BlockEdge::Close) => depth.saturating_sub(1),
        Word::Token(_) => depth,
    })
}

impl<'a> Spellings<'a> {
    pub(super) fn new(language: &'a Language<'a>) -> Self {
        let (terminals, lexicon) = (language.terminals, &language.terminals.lexicon);
        let mut letters: Vec<Letter> = language.alphabet.letters().collect();
        letters.sort_by_cached_key(|&letter| language.alphabet.sample(letter).1);
        let as_layout = |unit: char| {
            let letter = language.alphabet.letter_of(unit.into());
            let verdict = lexicon.states[lexicon.states[ScanId::START].next[letter]].verdict;
            let pieces = lexicon.outcomes(verdict).intersection(&terminals.layout);
            let outside = pieces.iter().map(|piece| terminals.aspects.outside[piece]).min()?;
            (language.alphabet.sample(letter).0 == u32::from(unit)).then_some((letter, outside))
        };
        let mut own = Self {
            language,
            letters,
            paths: Vec::new(),
            of_lexemes: IdVec::filled(lexicon.lexeme_count, Vec::new()),
            lengths: IdVec::filled(lexicon.lexeme_count, TOO_LONG),
            blank: as_layout(' '),
            line_feed: as_layout('\n'),
        };
        own.paths = own.explore(ScanId::START, |_| false);
        let mut counts = IdVec::<Lexeme, _>::filled(lexicon.lexeme_count, [0; 2]);
        for index in 1..own.paths.len() {
            let length = path(&own.paths, index).len();
            for lexeme in lexicon.outcomes(lexicon.states[own.paths[index].0].verdict).iter() {
                own.lengths[lexeme] = own.lengths[lexeme].min(1 + length);
                counts[lexeme][length % 2] += 1;
                own.of_lexemes[lexeme].extend((counts[lexeme][length % 2] <= SPELLINGS).then_some(index));
            }
        }
        own.lengths[Lexeme::END] = 0;
        own.lengths[Lexeme::STOP] = 0;
        own
    }

    /// The states after `start`, breadth first, up to the first that `is_goal`. Each comes once after an odd number of
    /// letters, and once after an even one.
    fn explore(&self, start: ScanId, is_goal: impl Fn(ScanId) -> bool) -> Vec<Path> {
        let states = &self.language.terminals.lexicon.states;
        let (mut paths, mut parities) = (vec![(start, 0, Letter::new(0))], vec![0]);
        let mut seen = [IdSet::default(), IdSet::default()];
        let mut done = 0;
        while done < paths.len() {
            let (next, parity) = (&states[paths[done].0].next, 1 - parities[done]);
            for &letter in &self.letters {
                if next[letter] != ScanId::DEAD && seen[parity].insert(next[letter]) {
                    paths.push((next[letter], done, letter));
                    parities.push(parity);
                    if is_goal(next[letter]) {
                        return paths;
                    }
                }
            }
            done += 1;
        }
        paths
    }

    /// `word`, and its tokens with a blank before them.
    pub(super) fn with_blanks(&self, word: &Word) -> Word {
        let (aspects, Word::Token(atoms)) = (&self.language.terminals.aspects, word) else { return word.clone() };
        let after_blank = |atom| {
            let spaced = aspects.of_clues(aspects.all[aspects.aspect(atom)].clues[0] | clue::SPACED)?;
            Some(aspects.atom(aspects.lexeme(atom), spaced))
        };
        Word::Token(atoms.union(&atoms.iter().filter_map(after_blank).collect()))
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

    /// The same with a text for each state on the way, shortest first.
    pub(super) fn finishes(&self, state: ScanId, lexemes: &IdSet<Lexeme>) -> Vec<Vec<Letter>> {
        let (lexicon, paths) = (&self.language.terminals.lexicon, self.explore(state, |_| false));
        let is_goal = |&index: &usize| lexicon.outcomes(lexicon.states[paths[index].0].verdict).intersects(lexemes);
        (1..paths.len()).filter(is_goal).map(|index| path(&paths, index)).collect()
    }

    pub(super) fn shortest(&self, lexeme: Lexeme) -> Option<Vec<Letter>> {
        self.of_lexemes[lexeme].first().map(|&index| path(&self.paths, index))
    }

    /// No text at all, where `depth` blocks are open.
    pub(super) fn end(&self, depth: usize, ending: Ending) -> Tail {
        let terminals = self.language.terminals;
        let first =
            if ending == Ending::Open { terminals.atoms.clone() } else { terminals.aspects.atoms_of(Lexeme::END) };
        Tail { text: Vec::new(), first, depth, ending }
    }

    pub(super) fn spell(&self, words: &[Word], tail: Tail) -> Option<Tail> {
        self.spell_with(words, tail, || 0)
    }

    /// Puts a text for `words` before `tail`. Each time that there are several gaps or spellings, `turn` says how many to
    /// pass over.
    pub(super) fn spell_with(&self, words: &[Word], mut tail: Tail, mut turn: impl FnMut() -> usize) -> Option<Tail> {
        let (mut depth, terminals) = (tail.depth, self.language.terminals);
        for word in words.iter().rev() {
            self.language.spend(8);
            match word {
                Word::Edge(BlockEdge::Open) => depth = depth.saturating_sub(1),
                Word::Edge(BlockEdge::Close) => depth += 1,
                Word::Token(atoms) if atoms.first().is_some_and(|atom| terminals.lexeme(atom) == Lexeme::END) => {}
                Word::Token(atoms) => {
                    let (gaps, spelling) = (self.gaps_with(&tail, turn()), turn());
                    let before = |rest: &Vec<Letter>| self.before(atoms, rest, tail.ending, spelling);
                    let (text, first) = gaps.iter().find_map(before)?;
                    tail = Tail { text, first, depth, ending: tail.ending };
                }
            }
        }
        Some(tail)
    }

    /// `tail` as the beginning of the input.
    pub(super) fn whole(&self, tail: Tail) -> Option<Vec<Letter>> {
        if tail.first.intersects(&self.language.terminals.bare) {
            return Some(tail.text);
        }
        // The proof can name an atom that only the first token can be, whose gap may be empty.
        let is_first = tail.depth == 0 && tail.first.intersects(&self.language.terminals.only_first);
        self.gaps(&tail).into_iter().next().or(is_first.then_some(tail.text))
    }

    /// The text of `tail` with each gap that may stand before it, the most readable first.
    pub(super) fn gaps(&self, tail: &Tail) -> Vec<Vec<Letter>> {
        self.gaps_with(tail, 0)
    }

    fn gaps_with(&self, Tail { text, first, depth, ending }: &Tail, turn: usize) -> Vec<Vec<Letter>> {
        let terminals = self.language.terminals;
        let wanted: IdSet<AspectId> = first.iter().map(|atom| terminals.aspects.aspect(atom)).collect();
        let blanks = |count: usize| self.blank.map_or(Vec::new(), |blank| vec![blank.0; count]);
        let mut gaps = Vec::from_iter(self.blank.map(|(blank, outside)| (vec![blank], outside)));
        gaps.insert(usize::from(!gaps.is_empty() && !text.is_empty()), (Vec::new(), 0));
        if let Some((line_feed, outside)) = self.line_feed {
            let others =
                [depth + 1].into_iter().chain((0..*depth).rev()).filter(|_| self.language.flat.lines.is_some());
            gaps.extend([*depth].into_iter().chain(others).map(|count| {
                let of_blanks = self.blank.filter(|_| count > 0).map_or(0, |blank| blank.1);
                ([vec![line_feed], blanks(count)].concat(), outside | of_blanks)
            }));
        }
        // Some letter stands before the gap, so that it is not the first of the input.
        let fits = |(gap, outside): &(Vec<Letter>, u32)| {
            let text = [&self.letters[..1], gap].concat();
            self.language.aspects_after(&text, 1..text.len(), *outside, &blanks(*depth)).intersects(&wanted)
        };
        let mut texts = Vec::from_iter(gaps.into_iter().filter(fits).map(|(gap, _)| [&gap[..], text].concat()));
        if self.blank.is_none() || texts.len() <= turn {
            let pieces = terminals.pieces_before(first).iter().map(|piece| terminals.aspects.bare(piece)).collect();
            texts.extend(self.before(&pieces, text, *ending, turn / 2).map(|found| found.0));
        }
        turned(texts, turn)
    }

    /// `rest` with one of `atoms` before it, and which of them that can be.
    fn before(
        &self,
        atoms: &IdSet<Symbol>,
        rest: &[Letter],
        ending: Ending,
        turn: usize,
    ) -> Option<(Vec<Letter>, IdSet<Symbol>)> {
        let (language, terminals) = (self.language, self.language.terminals);
        let lexemes: IdSet<Lexeme> = atoms.iter().map(|atom| terminals.lexeme(atom)).collect();
        let mut spellings: Vec<usize> = lexemes.iter().flat_map(|lexeme| &self.of_lexemes[lexeme]).copied().collect();
        spellings.sort_unstable();
        turned(spellings, turn).into_iter().find_map(|index| {
            let verdict = terminals.lexicon.states[self.paths[index].0].verdict;
            let lexeme = language.lexemes(verdict, rest, ending).intersection(&lexemes).first()?;
            let (text, own) = (path(&self.paths, index), atoms.intersection(&terminals.aspects.atoms_of(lexeme)));
            let own: IdSet<Symbol> = own.iter().filter(|&atom| language.has_answers(atom, text.len())).collect();
            (!own.is_empty()).then(|| ([&text, rest].concat(), own))
        })
    }
}

fn turned<T>(mut all: Vec<T>, turn: usize) -> Vec<T> {
    let count = turn % all.len().max(1);
    all.rotate_left(count);
    all
}

fn path(paths: &[Path], mut index: usize) -> Vec<Letter> {
    let mut letters = Vec::new();
    while index != 0 {
        letters.push(paths[index].2);
        index = paths[index].1;
    }
    letters.reverse();
    letters
}
