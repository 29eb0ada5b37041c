//! The shortest words of rules, and of the rests of productions.

use super::language::Language;
use super::spelling::Spellings;
use crate::flat::{ItemId, NonterminalId, Symbol};
use crate::runtime::BlockEdge;
use crate::support::{IdSet, IdVec};

/// One part of a text that is still to be spelled.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Word {
    /// A token that is one of these atoms.
    Token(IdSet<Symbol>),
    Edge(BlockEdge),
}

/// No example is this long, in characters and gaps.
pub(super) const TOO_LONG: usize = 1_000;

pub(super) struct Samples<'a> {
    pub(super) language: &'a Language<'a>,
    pub(super) spellings: Spellings<'a>,
    /// The cost of the token before each item.
    tokens: IdVec<ItemId, usize>,
    /// The cost of finishing each item's production, and the next item on that way.
    rests: IdVec<ItemId, (usize, Option<ItemId>)>,
    wholes: IdVec<NonterminalId, (usize, Option<ItemId>)>,
}

impl<'a> Samples<'a> {
    pub(super) fn new(language: &'a Language<'a>) -> Self {
        let flat = language.flat;
        let mut samples = Self {
            language,
            spellings: Spellings::new(language),
            tokens: IdVec::default(),
            rests: flat.items.map(|item| (if item.exits.is_empty() { TOO_LONG } else { 0 }, None)),
            wholes: flat.nonterminals.map(|_| (TOO_LONG, None)),
        };
        samples.tokens = flat.items.ids().map(|item| samples.cost_to(item, &language.terminals.reads[item])).collect();
        samples.find_shortest();
        samples
    }

    fn find_shortest(&mut self) {
        let flat = self.language.flat;
        let mut improved = true;
        while std::mem::take(&mut improved) {
            for (id, item) in flat.items.iter().rev() {
                for edge in &item.edges {
                    let step = self.step(edge.to);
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
            None => self.spellings.lengths[self.language.terminals.lexeme(symbol)],
        };
        symbols.iter().map(of).min().unwrap_or(TOO_LONG)
    }

    /// The cost of coming to `item` over one of `symbols`.
    pub(super) fn cost_to(&self, item: ItemId, symbols: &IdSet<Symbol>) -> usize {
        match self.language.flat.block_edge(item) {
            _ if self.language.is_opaque(item) => TOO_LONG,
            Some(_) => 1,
            None => self.cost(symbols),
        }
    }

    /// The same over any symbol that leads there.
    #[inline(always)]
    pub(super) fn step(&self, item: ItemId) -> usize {
        match self.language.flat.callee(item) {
            Some(callee) => self.wholes[callee].0,
            None => self.tokens[item],
        }
    }

    pub(super) fn rest_cost(&self, item: ItemId) -> usize {
        self.rests[item].0
    }

    /// The shortest words of some atoms, or of one nonterminal.
    pub(super) fn words(&self, symbols: &IdSet<Symbol>) -> Vec<Word> {
        match symbols.first().and_then(|symbol| self.language.terminals.nonterminal(symbol)) {
            Some(nonterminal) => self.wholes[nonterminal].1.map_or_else(Vec::new, |start| self.rest(start)),
            None => vec![Word::Token(symbols.clone())],
        }
    }

    /// The shortest words that come to `item` over one of `symbols`.
    pub(super) fn words_to(&self, item: ItemId, symbols: &IdSet<Symbol>) -> Vec<Word> {
        self.language.flat.block_edge(item).map_or_else(|| self.words(symbols), |edge| vec![Word::Edge(edge)])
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
                None => words.extend(self.words_to(next, &self.language.terminals.reads[next])),
            }
        }
        words
    }
}
