//! Numbers the symbols that the parser acts on.
//!
//! An *atom* is a lexeme in one aspect. Atoms are disjoint, and a token is a set of them. The nonterminals are
//! numbered after the atoms.

use super::{AspectId, Aspects, Flat, Gap, ItemId, Look, LookId, NonterminalId, Passed, Rest, Text, Token, Way};
use crate::runtime::{BlockEdge, clue};
use crate::support::{Id, IdSet, IdVec, Interner, Map, ids};
use crate::tokens::{Automata, Ban, Condition, Lexeme, Lexicon, Pattern, TooLarge};

ids! {
    /// An atom or a nonterminal.
    Symbol,
    PatternId,
}

#[derive(Clone)]
pub struct Terminals {
    pub lexicon: Lexicon,
    pub aspects: Aspects,
    /// What is read to reach each item.
    pub reads: IdVec<ItemId, IdSet<Symbol>>,
    pub atoms: IdSet<Symbol>,
    /// The atoms with no layout before them.
    pub bare: IdSet<Symbol>,
    /// The atoms that only the first token of a text can be.
    pub only_first: IdSet<Symbol>,
    /// The atoms that each look rules out.
    pub forbidden: IdVec<LookId, IdSet<Symbol>>,
    /// The lexemes of each layout piece.
    pub pieces: Vec<IdSet<Lexeme>>,
    pub layout: IdSet<Lexeme>,
    /// The lexemes that are words which some rule excludes.
    pub excluded: IdSet<Lexeme>,
    /// The layout lexemes that only open a piece.
    pub openers: Map<Lexeme, Rest>,
}

/// The patterns that only split the lexemes of the tokens: first those of the `#[when]` rules, then one for each condition.
fn splitters(flat: &Flat, automata: &mut Automata) -> Result<(Vec<Pattern>, Vec<Condition>), TooLarge> {
    let sights = flat.looks.all().values().filter_map(|look| if let Look::Text(it) = look { Some(it) } else { None });
    let mut conditions: Vec<Condition> = sights.flat_map(|sight| [sight.on_same_line, sight.on_new_line]).collect();
    conditions.sort_unstable();
    conditions.dedup();
    let whens = flat.whens.values().map(|when| Ok(when.2));
    let patterns = whens.chain(conditions.iter().map(|&it| automata.meeting(it))).collect::<Result<_, _>>()?;
    Ok((patterns, conditions))
}

impl Terminals {
    /// The ends of blocks get all the atoms that their place allows. `automaton::narrow_block_edges` does the rest.
    pub fn of(flat: &Flat, automata: &mut Automata) -> Result<Self, TooLarge> {
        let mut patterns: Interner<PatternId, Pattern> = Interner::default();
        let tokens = flat.items.ids().filter_map(|item| flat.token_before(item));
        let of_tokens =
            tokens.filter_map(|token| if let Text::Pattern(pattern) = token.text { Some(pattern) } else { None });
        for pattern in
            of_tokens.chain(flat.pieces.iter().map(|piece| piece.pattern)).chain(flat.excluded.iter().copied())
        {
            patterns.intern(pattern);
        }
        let (splitters, conditions) = splitters(flat, automata)?;
        let lexicon = Lexicon::of(automata, patterns.all().values().as_slice(), &splitters)?;
        let of_patterns = lexicon.lexemes_of.clone();
        let lexemes_of =
            |pattern| patterns.find(&pattern).map_or_else(IdSet::default, |id| of_patterns[id.index()].clone());
        let (asked, meeting) = of_patterns[patterns.len()..].split_at(flat.whens.len());

        let pieces: Vec<_> = flat.pieces.iter().map(|piece| lexemes_of(piece.pattern)).collect();
        let openers = flat
            .pieces
            .iter()
            .zip(&pieces)
            .flat_map(|(piece, lexemes)| lexemes.iter().filter_map(|lexeme| Some((lexeme, piece.rest?))));
        let aspects = Aspects::of(flat, (&lexicon, &automata.alphabet), &pieces, asked.to_vec());
        let atoms: IdSet<Symbol> = (0..aspects.atom_count()).map(Symbol::new).collect();
        let later = aspects.matching(|clues| clues & clue::FIRST == 0);
        let mut terminals = Self {
            reads: IdVec::default(),
            forbidden: IdVec::default(),
            bare: atoms.iter().filter(|&atom| !aspects.is_spaced(atom)).collect(),
            only_first: atoms.iter().filter(|&atom| !later.contains(aspects.aspect(atom))).collect(),
            layout: pieces.iter().flat_map(IdSet::iter).collect(),
            excluded: flat.excluded.iter().fold(IdSet::default(), |all, &pattern| all.union(&lexemes_of(pattern))),
            openers: openers.collect(),
            atoms,
            aspects,
            pieces,
            lexicon,
        };
        let failing = |condition: Condition| {
            let mut lexemes =
                terminals.in_texts().difference(&meeting[conditions.partition_point(|&it| it < condition)]);
            if automata.holds_at_end(condition) {
                lexemes.remove(Lexeme::END);
            }
            lexemes
        };
        terminals.forbidden = flat.looks.all().map(|&look| terminals.forbidden_by(look, &failing));
        terminals.reads = flat.items.map(|item| match item.passed {
            None => IdSet::default(),
            Some((Passed::Nonterminal(nonterminal), _)) => IdSet::of(terminals.symbol(nonterminal)),
            Some((Passed::Token(token), _)) => terminals.atoms_of(flat, flat.tokens[token], &lexemes_of),
        });
        Ok(terminals)
    }

    /// The lexemes that can come next in a text.
    fn in_texts(&self) -> IdSet<Lexeme> {
        (Lexeme::SPECIAL..self.lexicon.lexeme_count).map(Lexeme::new).chain([Lexeme::END]).collect()
    }

    /// `failing` gives the lexemes that break a condition.
    fn forbidden_by(&self, look: Look, failing: &impl Fn(Condition) -> IdSet<Lexeme>) -> IdSet<Symbol> {
        let aspects = &self.aspects;
        let with = |wanted: u32| aspects.matching(|clues| clues & wanted != 0);
        let without = |wanted: u32| aspects.matching(|clues| clues & wanted == 0);
        match look {
            Look::Text(sight) => aspects
                .atoms(&failing(sight.on_same_line), &without(clue::NEWLINE))
                .union(&aspects.atoms(&failing(sight.on_new_line), &with(clue::NEWLINE))),
            Look::Accepted(when) => aspects.atoms(&self.in_texts(), &without(aspects.whens[when].clue)),
            Look::Declined(when) => aspects.atoms(&aspects.whens[when].lexemes, &with(aspects.whens[when].clue)),
        }
    }

    fn atoms_of(&self, flat: &Flat, token: Token, lexemes_of: &impl Fn(Pattern) -> IdSet<Lexeme>) -> IdSet<Symbol> {
        let lexemes = match token.text {
            Text::Pattern(pattern) => lexemes_of(pattern),
            Text::End => IdSet::of(Lexeme::END),
            Text::Block(_) => self.in_texts(),
            Text::Recover => return IdSet::of(self.aspects.bare(Lexeme::RECOVER)),
            Text::Stop => return IdSet::of(self.aspects.bare(Lexeme::STOP)),
        };
        let refused_gap = |clues| if clues & clue::SPACED == 0 { Gap::Always } else { Gap::Never };
        let goes_deeper = |clues| Way::Aligned.takes(flat, clues ^ clue::DEEPER ^ clue::SAME);
        let fitting = self.aspects.matching(|clues| {
            token.gap != refused_gap(clues)
                && token.way.takes(flat, clues)
                && (token.text != Text::Block(BlockEdge::Open) || goes_deeper(clues))
        });
        let mut atoms = self.aspects.atoms(&lexemes, &fitting);
        flat.look_sets[token.looks].iter().for_each(|look| atoms.remove_all(&self.forbidden[look]));
        atoms
    }

    #[inline(always)]
    pub fn symbol(&self, nonterminal: NonterminalId) -> Symbol {
        Symbol::new(self.aspects.atom_count() + nonterminal.index())
    }

    #[inline(always)]
    pub fn nonterminal(&self, symbol: Symbol) -> Option<NonterminalId> {
        symbol.index().checked_sub(self.aspects.atom_count()).map(NonterminalId::new)
    }

    #[inline(always)]
    pub fn lexeme(&self, atom: Symbol) -> Lexeme {
        self.aspects.lexeme(atom)
    }

    /// The lexemes of the atoms among `symbols`: those without layout before them, and those with.
    pub fn lexemes(&self, symbols: &IdSet<Symbol>) -> [IdSet<Lexeme>; 2] {
        let mut lexemes = [IdSet::default(), IdSet::default()];
        for atom in symbols.intersection(&self.atoms).iter() {
            lexemes[usize::from(!self.bare.contains(atom))].insert(self.lexeme(atom));
        }
        lexemes
    }

    /// Those of `symbols` that can come next where `bans` are raised, and where one may have been met that only layout lifts.
    pub fn allowed(
        &self,
        flat: &Flat,
        symbols: &IdSet<Symbol>,
        bans: &IdSet<Ban>,
        needs_layout: bool,
    ) -> IdSet<Symbol> {
        let mut allowed = if needs_layout { symbols.difference(&self.bare) } else { symbols.clone() };
        if !self.forbidden.is_empty() {
            flat.looks_in(bans).for_each(|look| allowed.remove_all(&self.forbidden[look]));
        }
        allowed
    }

    /// The atoms of `lexeme` without layout before them, and those with.
    pub fn by_gap(&self, lexeme: Lexeme) -> [IdSet<Symbol>; 2] {
        let atoms = self.aspects.atoms_of(lexeme);
        [atoms.intersection(&self.bare), atoms.difference(&self.bare)]
    }

    /// The pieces of layout that can stand before the atoms among `symbols`.
    pub fn pieces_before(&self, symbols: &IdSet<Symbol>) -> IdSet<Lexeme> {
        let spaced = symbols.intersection(&self.atoms).difference(&self.bare);
        let limit = if self.aspects.is_plain() { 1 } else { usize::MAX };
        let aspects: IdSet<AspectId> = spaced.iter().take(limit).map(|atom| self.aspects.aspect(atom)).collect();
        aspects.iter().fold(IdSet::default(), |all, aspect| all.union(&self.aspects.all[aspect].pieces))
    }
}
