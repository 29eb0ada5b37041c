//! Proves that two deterministic parsers for the same rules take the same texts, with the same trees.
//!
//! They are run side by side on every text at once. If in each pair of states that they can be in together they make the
//! same move on each token, they cannot differ. One may also reduce where the other fails, as long as the other could
//! reduce too: a reduction before a token that cannot follow only puts off the error.

use std::collections::{BTreeMap, HashSet};

use rcfg_core::automaton::StateId;
use rcfg_core::compile::Compiled;
use rcfg_core::flat::{FormId, Provenance, Symbol, Terminals};
use rcfg_core::grammar::{Kind, Literal};
use rcfg_core::program::{Action, RowId};
use rcfg_core::strategy::ProvedParser;
use rcfg_core::support::Id;
use rcfg_core::tokens::{Lexeme, ScanId};

/// An alternative, by its rule's name and its index.
type Alternative<'c> = (&'c str, usize);

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Token {
    End,
    Error,
    Character(u32),
}

enum Move<'c> {
    Shift(RowId),
    Reduce(Option<Alternative<'c>>),
    Fail,
    Later,
}

struct Side<'c> {
    compiled: &'c Compiled,
    parser: &'c ProvedParser,
    atoms: BTreeMap<Token, Symbol>,
}

/// In a copy for proofs there is no layout, and each literal is one character.
fn one_atom_each(compiled: &Compiled, parser: &ProvedParser) -> BTreeMap<Token, Symbol> {
    let Terminals { lexicon, aspects, .. } = &parser.lowered.terminals;
    let mut lexemes = BTreeMap::from([(Token::End, Lexeme::END), (Token::Error, Lexeme::RECOVER)]);
    for rule in compiled.grammar.rules.values() {
        rule.walk(&mut |expr| {
            let Kind::Literal(Literal { units, .. }) = &expr.kind else { return };
            let state = lexicon.states[ScanId::START].next[parser.alphabet.letter_of(units[0])];
            lexemes.extend(lexicon.at_end(lexicon.states[state].verdict).map(|it| (Token::Character(units[0]), it)));
        });
    }
    lexemes.into_iter().map(|(token, lexeme)| (token, aspects.bare(lexeme))).collect()
}

impl<'c> Side<'c> {
    fn of(compiled: &'c Compiled) -> Option<Self> {
        let parser = compiled.parser.as_ref()?;
        let atoms = one_atom_each(compiled, parser);
        Some(Self { compiled, parser, atoms })
    }

    fn alternative(&self, form: FormId) -> Option<Alternative<'c>> {
        let Provenance::Alternative(at) = self.parser.lowered.flat.forms[form].origin else { return None };
        Some((&self.compiled.grammar.rules[at.rule].name, at.index))
    }

    fn on(&self, row: RowId, token: Token) -> Move<'c> {
        let program = &self.parser.program;
        match self.atoms.get(&token).and_then(|&atom| program.rows[row].action(atom)) {
            Some(Action::Shift(shift)) => Move::Shift(program.shifts[shift].target),
            Some(Action::Reduce(reduction)) => Move::Reduce(self.alternative(program.reductions[reduction].form)),
            Some(Action::Peek(_) | Action::Fork(_)) => Move::Later,
            None => Move::Fail,
        }
    }

    fn could_reduce(&self, row: RowId, token: Token, wanted: Alternative<'_>) -> bool {
        let (state, flat) =
            (&self.parser.construction.automaton.states[StateId::new(row.index())], &self.parser.lowered.flat);
        let mut own = state.reductions.iter().map(|it| self.alternative(flat.productions[it.production].form));
        !state.is_strict
            && self.atoms.get(&token).is_none_or(|&atom| !state.guarded.contains(atom))
            && own.any(|own| own == Some(wanted))
    }

    /// By the name of each rule, which restrictions may have split into several nonterminals.
    fn gotos(&self, row: RowId) -> impl Iterator<Item = (&'c str, RowId)> {
        let ProvedParser { program, lowered, .. } = self.parser;
        program.rows[row].actions.iter().filter_map(move |&(symbol, action)| {
            let (nonterminal, Action::Shift(shift)) = (lowered.terminals.nonterminal(symbol)?, action) else {
                return None;
            };
            Some((lowered.flat.nonterminals[nonterminal].name.as_str(), program.shifts[shift].target))
        })
    }
}

pub fn are_same(one: &Compiled, other: &Compiled) -> bool {
    let (Some(one), Some(other)) = (Side::of(one), Side::of(other)) else { return false };
    let tokens: HashSet<Token> = one.atoms.keys().chain(other.atoms.keys()).copied().collect();
    let mut pending = Vec::from_iter((0..one.parser.program.starts.len()).map(RowId::new).map(|start| (start, start)));
    let mut seen = HashSet::new();
    while let Some((a, b)) = pending.pop() {
        if !seen.insert((a, b)) {
            continue;
        }
        for &token in &tokens {
            match (one.on(a, token), other.on(b, token)) {
                (Move::Shift(a), Move::Shift(b)) => pending.push((a, b)),
                (Move::Reduce(Some(own)), Move::Reduce(Some(theirs))) if own == theirs => {}
                (Move::Reduce(Some(own)), Move::Fail) if other.could_reduce(b, token, own) => {}
                (Move::Fail, Move::Reduce(Some(theirs))) if one.could_reduce(a, token, theirs) => {}
                (Move::Fail, Move::Fail) => {}
                _ => return false,
            }
        }
        for (name, own) in one.gotos(a) {
            pending.extend(other.gotos(b).filter(|goto| goto.0 == name).map(|(_, theirs)| (own, theirs)));
        }
    }
    true
}
