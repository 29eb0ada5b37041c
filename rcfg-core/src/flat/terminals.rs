//! Numbers the symbols that the parser acts on.
//!
//! An *atom* is a lexeme together with whether layout came before it. Atoms are disjoint, and a token is
//! a set of them. The nonterminals are numbered after the atoms.

use super::{Flat, Gap, ItemId, NonterminalId, Passed, Rest, Text};
use crate::support::{Id, IdSet, IdVec, Interner, Map, ids};
use crate::tokens::{Automata, Lexeme, Lexicon, Pattern, TooLarge};

ids! {
    /// An atom or a nonterminal.
    Symbol,
    PatternId,
}

impl Symbol {
    /// The atom of `lexeme` with no layout before it.
    #[inline(always)]
    pub fn bare(lexeme: Lexeme) -> Self {
        Self(2 * lexeme.0)
    }

    #[inline(always)]
    pub fn spaced(lexeme: Lexeme) -> Self {
        Self(2 * lexeme.0 + 1)
    }

    #[inline(always)]
    pub fn lexeme(self) -> Lexeme {
        Lexeme(self.0 / 2)
    }

    #[inline(always)]
    pub fn is_spaced(self) -> bool {
        self.0 % 2 == 1
    }
}

#[derive(Clone)]
pub struct Terminals {
    pub lexicon: Lexicon,
    /// What is read to reach each item.
    pub reads: IdVec<ItemId, IdSet<Symbol>>,
    pub atoms: IdSet<Symbol>,
    /// The atoms with no layout before them.
    pub bare: IdSet<Symbol>,
    /// The lexemes of each layout piece.
    pub pieces: Vec<IdSet<Lexeme>>,
    pub layout: IdSet<Lexeme>,
    /// The lexemes that are words which some rule excludes.
    pub excluded: IdSet<Lexeme>,
    /// The layout lexemes that only open a piece.
    pub openers: Map<Lexeme, Rest>,
}

impl Terminals {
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
        let lexicon = Lexicon::of(automata, patterns.all().values().as_slice())?;
        let lexemes_of =
            |pattern| patterns.find(&pattern).map_or_else(IdSet::default, |id| lexicon.lexemes_of[id.index()].clone());
        let first_nonterminal = 2 * lexicon.lexeme_count;
        let reads = flat.items.map(|item| match item.passed {
            None => IdSet::default(),
            Some((Passed::Nonterminal(nonterminal), _)) => {
                IdSet::of(Symbol::new(first_nonterminal + nonterminal.index()))
            }
            Some((Passed::Token(token), _)) => {
                let token = flat.tokens[token];
                let (lexemes, gap) = match token.text {
                    Text::Pattern(pattern) => (lexemes_of(pattern), token.gap),
                    Text::End => (IdSet::of(Lexeme::END), token.gap),
                    Text::Recover => (IdSet::of(Lexeme::RECOVER), Gap::Never),
                    Text::Stop => (IdSet::of(Lexeme::STOP), Gap::Never),
                };
                let bare = lexemes.iter().filter(|_| gap != Gap::Always).map(Symbol::bare);
                bare.chain(lexemes.iter().filter(|_| gap != Gap::Never).map(Symbol::spaced)).collect()
            }
        });
        let pieces: Vec<_> = flat.pieces.iter().map(|piece| lexemes_of(piece.pattern)).collect();
        let openers = flat
            .pieces
            .iter()
            .zip(&pieces)
            .flat_map(|(piece, lexemes)| lexemes.iter().filter_map(|lexeme| Some((lexeme, piece.rest?))));
        Ok(Self {
            reads,
            atoms: (0..first_nonterminal).map(Symbol::new).collect(),
            bare: (0..first_nonterminal).step_by(2).map(Symbol::new).collect(),
            layout: pieces.iter().flat_map(IdSet::iter).collect(),
            excluded: flat.excluded.iter().fold(IdSet::default(), |all, &pattern| all.union(&lexemes_of(pattern))),
            openers: openers.collect(),
            pieces,
            lexicon,
        })
    }

    #[inline(always)]
    pub fn symbol(&self, nonterminal: NonterminalId) -> Symbol {
        Symbol::new(2 * self.lexicon.lexeme_count + nonterminal.index())
    }

    #[inline(always)]
    pub fn nonterminal(&self, symbol: Symbol) -> Option<NonterminalId> {
        symbol.index().checked_sub(2 * self.lexicon.lexeme_count).map(NonterminalId::new)
    }

    /// The lexemes of the atoms among `symbols`: those without layout before them, and those with.
    pub fn lexemes(&self, symbols: &IdSet<Symbol>) -> [IdSet<Lexeme>; 2] {
        let mut lexemes = [IdSet::default(), IdSet::default()];
        for atom in symbols.intersection(&self.atoms).iter() {
            lexemes[usize::from(atom.is_spaced())].insert(atom.lexeme());
        }
        lexemes
    }
}
