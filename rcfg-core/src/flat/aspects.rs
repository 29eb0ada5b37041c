//! What the parser knows of a token beside its lexeme.
//!
//! The scanner gathers [`clue`]s: whether layout came first, of which layouts, whether it held a line break, how the
//! line is indented, and what the `#[when]` closures say. An *aspect* is a class of clues that the grammar never tells
//! apart. Most grammars have two: with layout, and without. An atom is a lexeme in one aspect.

use std::collections::BTreeSet;

use super::{Flat, Look, Symbol, Way, WhenId};
use crate::grammar::{AmbiguityCheck, CodeId, LayoutId};
use crate::runtime::{LINE_BREAKS, clue};
use crate::support::{Id, IdSet, IdVec, Interner, Set, ids};
use crate::tokens::{Alphabet, Lexeme, Lexicon, ScanId};

ids! {
    /// 0 is that of a token with nothing to be said about it.
    AspectId,
}

#[derive(Clone, Debug)]
pub struct Aspects {
    pub all: IdVec<AspectId, Aspect>,
    /// The clues that the scanner has to gather. With only [`clue::SPACED`], an aspect's number is its clues.
    pub gathered: u32,
    /// For each piece of layout, the clues that it gives: which layouts it is no part of.
    pub outside: IdVec<Lexeme, u32>,
    /// The pieces that can be without a line break, and those that can hold one, if that is a clue. Only the proof asks.
    pub breaks: [IdSet<Lexeme>; 2],
    pub whens: IdVec<WhenId, When>,
}

#[derive(Clone, Debug)]
pub struct Aspect {
    /// In ascending order. They agree on [`clue::SPACED`].
    pub clues: Vec<u32>,
    /// The pieces that its gaps can hold.
    pub pieces: IdSet<Lexeme>,
}

#[derive(Clone, Debug)]
pub struct When {
    pub name: String,
    pub code: CodeId,
    /// The clue of a yes.
    pub clue: u32,
    /// Those that it is asked about.
    pub lexemes: IdSet<Lexeme>,
}

/// The most that a text holds of line breaks.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Breaks {
    None,
    /// Only such as begin no indentation.
    Other,
    LineFeed,
}

impl Aspect {
    pub fn is_spaced(&self) -> bool {
        self.clues[0] & clue::SPACED != 0
    }
}

impl Aspects {
    /// The two aspects of a grammar with one layout and no more to tell.
    pub fn plain(lexemes: usize, layout: IdSet<Lexeme>) -> Self {
        let breaks = [layout.clone(), IdSet::default()];
        let all =
            [(0, IdSet::default()), (clue::SPACED, layout)].map(|(clue, pieces)| Aspect { clues: vec![clue], pieces });
        Self {
            all: all.into_iter().collect(),
            gathered: clue::SPACED,
            outside: IdVec::filled(lexemes, 0),
            breaks,
            whens: IdVec::default(),
        }
    }

    /// `pieces` has the lexemes of each piece, and `asked` those of each `#[when]`.
    pub(super) fn of(
        flat: &Flat,
        (lexicon, alphabet): (&Lexicon, &Alphabet),
        pieces: &[IdSet<Lexeme>],
        asked: Vec<IdSet<Lexeme>>,
    ) -> Self {
        let layout = pieces.iter().fold(IdSet::default(), |all, own| all.union(own));
        let mut aspects = Self::plain(lexicon.lexeme_count, layout.clone());
        let layouts = if flat.layouts > 1 { flat.layouts } else { 0 };
        let every_layout = (clue::OUTSIDE << layouts) - clue::OUTSIDE;
        layout.iter().for_each(|lexeme| aspects.outside[lexeme] = every_layout);
        for (piece, lexemes) in flat.pieces.iter().zip(pieces) {
            let own: u32 = piece.layouts.iter().map(outside).sum();
            lexemes.iter().for_each(|lexeme| aspects.outside[lexeme] &= !own);
        }
        for ((id, (name, code, _)), lexemes) in flat.whens.iter().zip(asked) {
            aspects.whens.push(When {
                name: name.clone(),
                code: *code,
                clue: clue::OUTSIDE << layouts << id.index(),
                lexemes,
            });
        }
        let sees_breaks =
            flat.looks.all().values().any(|look| matches!(look, Look::Text(it) if it.on_same_line != it.on_new_line));
        aspects.gathered |= every_layout | aspects.answers();
        aspects.gathered |= if flat.lines.is_some() { clue::NEWLINE | clue::POSITION | clue::FIRST } else { 0 };
        aspects.gathered |= if sees_breaks { clue::NEWLINE } else { 0 };
        if aspects.is_plain() {
            return aspects;
        }

        let mut breaks = breaks_in(lexicon, alphabet, &layout);
        for (_, lexemes) in flat.pieces.iter().zip(pieces).filter(|(piece, _)| piece.rest.is_some()) {
            breaks.extend(lexemes.iter().flat_map(|it| [(it, Breaks::Other), (it, Breaks::LineFeed)]));
        }
        if aspects.gathered & clue::NEWLINE != 0 {
            let with = |has_one| breaks.iter().filter(|it| (it.1 != Breaks::None) == has_one).map(|it| it.0).collect();
            aspects.breaks = [false, true].map(with);
        }
        aspects.classify(flat, &breaks, sees_breaks);
        aspects
    }

    /// Makes the aspects, of the clues that some text can give and that some token can take.
    fn classify(&mut self, flat: &Flat, pieces: &BTreeSet<(Lexeme, Breaks)>, sees_breaks: bool) {
        let mut gaps = BTreeSet::from([(0, Breaks::None)]);
        for &(lexeme, breaks) in pieces {
            let longer = gaps.iter().map(|gap| (gap.0 | clue::SPACED | self.outside[lexeme], breaks.max(gap.1)));
            gaps.extend(longer.collect::<Vec<_>>());
        }
        // Without the proof, all the ways through one gap are taken as one.
        let mut known = if flat.ambiguity == AmbiguityCheck::RunTime { 0 } else { gaps.len() };
        while std::mem::replace(&mut known, gaps.len()) < gaps.len() {
            let pairs = gaps.iter().flat_map(|one| gaps.iter().map(move |other| (one, other)));
            let spaced = pairs.filter(|(one, other)| one.0 & other.0 != 0);
            let both =
                spaced.flat_map(|(one, other)| [(one.0 & other.0, one.1), (one.0 | other.0, one.1.max(other.1))]);
            gaps.extend(both.collect::<Vec<_>>());
        }
        let mut possible = BTreeSet::new();
        for (own, breaks) in gaps {
            let own = own | if breaks == Breaks::None { 0 } else { clue::NEWLINE };
            let positions = match breaks {
                Breaks::LineFeed => [clue::SAME, clue::DEEPER, clue::OUT],
                _ => [0, clue::FIRST | clue::SAME, if own == 0 { 0 } else { clue::FIRST | clue::DEEPER }],
            };
            let answers = (0..=self.answers()).filter(|some| some & !self.answers() == 0);
            possible.extend(answers.flat_map(|answers| positions.map(|it| (own | it | answers) & self.gathered)));
        }

        let ways: Vec<Way> = (0..flat.layouts).map(|layout| Way::Layout(LayoutId::new(layout))).collect();
        let is_used =
            |way: &&Way| flat.items.ids().any(|item| flat.token_before(item).is_some_and(|it| it.way == **way));
        let ways: Vec<Way> = ways.iter().filter(is_used).copied().collect();
        let mut classes: Interner<AspectId, (u32, Vec<bool>)> = Interner::default();
        self.all = IdVec::default();
        for clues in possible {
            let fits: Vec<bool> = ways.iter().map(|way| way.takes(flat, clues)).collect();
            let is_on_a_line = flat.lines.is_some_and(|lines| clues & outside(lines) == 0);
            if clues & !self.answers() != 0 && !is_on_a_line && !fits.contains(&true) {
                continue;
            }
            let telling =
                [(true, clue::SPACED | self.answers()), (sees_breaks, clue::NEWLINE), (is_on_a_line, clue::POSITION)];
            let telling: u32 = telling.iter().filter(|it| it.0).map(|it| it.1).sum();
            let id = classes.intern((clues & telling, fits));
            if id == self.all.next_id() {
                self.all.push(Aspect { clues: Vec::new(), pieces: IdSet::default() });
            }
            let may_hold = |&&(lexeme, breaks): &&(Lexeme, Breaks)| {
                let needs = [clue::SPACED, clue::NEWLINE * u32::from(breaks != Breaks::None), self.outside[lexeme]];
                let leaves_line =
                    breaks == Breaks::LineFeed && self.gathered & !clues & clue::POSITION == clue::POSITION;
                needs.iter().sum::<u32>() & self.gathered & !clues == 0 && !leaves_line
            };
            let held: Vec<Lexeme> = pieces.iter().filter(may_hold).map(|piece| piece.0).collect();
            self.all[id].pieces.extend(held);
            self.all[id].clues.push(clues);
        }
    }

    pub fn is_plain(&self) -> bool {
        self.gathered == clue::SPACED
    }

    /// The clues of all closures.
    pub fn answers(&self) -> u32 {
        self.whens.values().map(|when| when.clue).sum()
    }

    pub fn of_clues(&self, clues: u32) -> Option<AspectId> {
        self.all.ids().find(|&id| self.all[id].clues.binary_search(&clues).is_ok())
    }

    /// The aspect of each value of the clues.
    pub fn by_clues(&self) -> Vec<Option<AspectId>> {
        let mut table = vec![None; self.gathered as usize + 1];
        self.all.iter().for_each(|(id, own)| own.clues.iter().for_each(|&clues| table[clues as usize] = Some(id)));
        table
    }

    /// The same atom with the other answer of `when`, if that is asked about it.
    pub fn with_other_answer(&self, atom: Symbol, when: &When) -> Option<Symbol> {
        let lexeme = Some(self.lexeme(atom)).filter(|&lexeme| when.lexemes.contains(lexeme))?;
        Some(self.atom(lexeme, self.of_clues(self.all[self.aspect(atom)].clues[0] ^ when.clue)?))
    }

    /// Those with some clues that pass `test`.
    pub fn matching(&self, test: impl Fn(u32) -> bool) -> IdSet<AspectId> {
        self.all.ids().filter(|&id| self.all[id].clues.iter().any(|&clues| test(clues))).collect()
    }

    /// The number of atoms, which is that of the first nonterminal.
    #[inline(always)]
    pub fn atom_count(&self) -> usize {
        self.all.len() * self.outside.len()
    }

    #[inline(always)]
    pub fn atom(&self, lexeme: Lexeme, aspect: AspectId) -> Symbol {
        Symbol::new(self.all.len() * lexeme.index() + aspect.index())
    }

    /// The atom of `lexeme` with no layout before it, and nothing else to tell.
    #[inline(always)]
    pub fn bare(&self, lexeme: Lexeme) -> Symbol {
        self.atom(lexeme, AspectId(0))
    }

    /// Each of `lexemes` in each of `aspects`.
    pub fn atoms(&self, lexemes: &IdSet<Lexeme>, aspects: &IdSet<AspectId>) -> IdSet<Symbol> {
        lexemes.iter().flat_map(|lexeme| aspects.iter().map(move |aspect| self.atom(lexeme, aspect))).collect()
    }

    /// `lexeme` in every aspect.
    pub fn atoms_of(&self, lexeme: Lexeme) -> IdSet<Symbol> {
        self.all.ids().map(|aspect| self.atom(lexeme, aspect)).collect()
    }

    #[inline(always)]
    pub fn lexeme(&self, atom: Symbol) -> Lexeme {
        Lexeme::new(atom.index() / self.all.len())
    }

    #[inline(always)]
    pub fn aspect(&self, atom: Symbol) -> AspectId {
        AspectId::new(atom.index() % self.all.len())
    }

    #[inline(always)]
    pub fn is_spaced(&self, atom: Symbol) -> bool {
        self.all[self.aspect(atom)].is_spaced()
    }
}

fn outside(layout: LayoutId) -> u32 {
    clue::OUTSIDE << layout.index()
}

impl Way {
    pub(super) fn takes(self, flat: &Flat, clues: u32) -> bool {
        let is_in = |layout| flat.layouts == 1 || clues & outside(layout) == 0;
        let position = clues & (clue::POSITION | clue::FIRST);
        match (self, flat.lines) {
            (Self::Any, _) => true,
            (Self::Aligned, lines) => lines.is_some_and(is_in) && position & clue::POSITION == clue::SAME,
            (Self::Layout(layout), lines) if lines.is_none_or(|lines| lines == layout) => is_in(layout),
            // The offside rule.
            (Self::Layout(layout @ LayoutId::DEFAULT), _) => is_in(layout) && matches!(position, 0 | clue::DEEPER),
            (Self::Layout(layout), _) => is_in(layout) && position & clue::FIRST == 0,
        }
    }
}

/// What the texts of each piece can hold.
fn breaks_in(lexicon: &Lexicon, alphabet: &Alphabet, pieces: &IdSet<Lexeme>) -> BTreeSet<(Lexeme, Breaks)> {
    let of_letter = |letter| match LINE_BREAKS.into_iter().find(|&it| alphabet.members(letter).contains(it.into())) {
        Some('\n') => Breaks::LineFeed,
        Some(_) => Breaks::Other,
        None => Breaks::None,
    };
    let of_letters: IdVec<_, Breaks> = alphabet.letters().map(of_letter).collect();
    let (mut pending, mut seen, mut found) = (vec![(ScanId::START, Breaks::None)], Set::default(), BTreeSet::new());
    while let Some((id, breaks)) = pending.pop() {
        let state = &lexicon.states[id];
        found.extend(lexicon.outcomes(state.verdict).intersection(pieces).iter().map(|lexeme| (lexeme, breaks)));
        let onward = state.next.iter().filter(|&(_, &next)| lexicon.states[next].reach.intersects(pieces));
        pending
            .extend(onward.map(|(letter, &next)| (next, breaks.max(of_letters[letter]))).filter(|&it| seen.insert(it)));
    }
    found
}
