//! An automaton in the textbook's terms: numbered symbols, rules and states.
//!
//! The generator adds `Start = Rule <EOF>` to every grammar. SOAP's start rule has the marker itself, so for its
//! grammars the two are shown as one, without the state between them, and the states are in SOAP's order.

use std::collections::HashMap;

use rcfg_core::automaton::{Construction, StateId};
use rcfg_core::flat::{Flat, ItemId, ProductionId, Provenance, Symbol, Terminals};
use rcfg_core::grammar::Grammar;
use rcfg_core::load::names::Names;
use rcfg_core::strategy::Lowered;
use rcfg_core::support::{Id, IdSet, IdVec};
use rcfg_core::tokens::{Alphabet, Lexeme};

use crate::soap;
use crate::source::CompiledFile;

use super::aspects::aspect_name;

pub struct View<'a> {
    pub grammar: &'a Grammar,
    pub flat: &'a Flat,
    pub terminals: &'a Terminals,
    pub built: &'a Construction,
    pub names: Names,
    pub is_soap: bool,
    pub fold: Option<Fold>,
    /// In the order in which the rules first have them.
    pub columns: Vec<ListedSymbol>,
    column_of: HashMap<Option<Symbol>, usize>,
    /// The productions, in the grammar's order.
    pub rules: Vec<ListedRule>,
    pub rule_of: HashMap<ProductionId, usize>,
    /// The states that are shown, in their order.
    pub states: Vec<StateId>,
    pub number_of: HashMap<StateId, usize>,
}

/// What makes one rule of SOAP's start rule and the generator's.
#[derive(Clone, Copy)]
pub struct Fold {
    pub added: ProductionId,
    pub written: ProductionId,
    /// The state after the start symbol, and that after the marker.
    pub between: StateId,
    pub accepting: StateId,
}

pub struct ListedSymbol {
    pub name: String,
    pub is_nonterminal: bool,
}

pub struct ListedRule {
    /// Copies of one alternative share it, and a token that is spelled out has none.
    pub number: Option<usize>,
    pub text: String,
    pub action: Option<String>,
    /// Its parts as columns. A right part with choices or repetition has none.
    pub left: usize,
    pub right: Option<Vec<usize>>,
}

impl<'a> View<'a> {
    pub fn new(source: &'a CompiledFile, lowered: &'a Lowered, built: &'a Construction, alphabet: &Alphabet) -> Self {
        let (columns, column_of, rules, rule_of, states, number_of) = Default::default();
        let mut view = Self {
            grammar: &source.compiled.grammar,
            flat: &lowered.flat,
            terminals: &lowered.terminals,
            built,
            names: source.names(lowered, alphabet),
            is_soap: source.soap.is_some(),
            fold: None,
            columns,
            column_of,
            rules,
            rule_of,
            states,
            number_of,
        };
        view.fold = view.is_soap.then(|| view.find_fold()).flatten();
        let mut productions: Vec<_> = view.flat.productions.ids().filter(|&id| !view.is_folded(id)).collect();
        productions.sort_by_cached_key(|&production| view.rule_number(production).unwrap_or(usize::MAX));
        productions.into_iter().for_each(|production| view.add_rule(production, source.soap.as_ref()));
        view.states = if view.is_soap { view.in_soap_order() } else { built.automaton.states.ids().collect() };
        view.number_of = view.states.iter().enumerate().map(|(number, &state)| (state, number)).collect();
        view
    }

    fn find_fold(&self) -> Option<Fold> {
        let (flat, states) = (self.flat, &self.built.automaton.states);
        let only = |nonterminal| <[_; 1]>::try_from(flat.nonterminals[nonterminal].productions.as_slice()).ok();
        let [added] = only(flat.starts[0])?;
        let [start, _] = self.chain(added)?[..] else { return None };
        let [written] = only(flat.callee(start)?)?;
        let next = |state: StateId, symbol| Some(states.values().nth(state.index())?.transition_on(symbol)?.target);
        let between = next(StateId::new(0), self.terminals.symbol(flat.callee(start)?))?;
        Some(Fold { added, written, between, accepting: next(between, self.terminals.aspects.bare(Lexeme::END))? })
    }

    pub fn is_folded(&self, production: ProductionId) -> bool {
        self.fold.is_some_and(|fold| fold.added == production)
    }

    /// Whether the production is shown between `<BOF>` and `<EOF>`, where it has neither.
    pub fn has_markers(&self, production: ProductionId) -> bool {
        self.fold.is_some_and(|fold| fold.written == production)
    }

    /// The items after each symbol, if the right part is one string of them.
    fn chain(&self, production: ProductionId) -> Option<Vec<ItemId>> {
        let (mut items, mut at) = (Vec::new(), self.flat.productions[production].start);
        loop {
            match (&self.flat.items[at].edges[..], self.flat.items[at].exits.is_empty()) {
                ([], false) => return Some(items),
                ([edge], true) if items.len() < self.flat.items.len() => at = edge.to,
                _ => return None,
            }
            items.push(at);
        }
    }

    fn rule_number(&self, production: ProductionId) -> Option<usize> {
        let form = self.flat.productions[production].form;
        match self.flat.forms[form].origin {
            Provenance::Start => Some(0),
            Provenance::Excluded(rule) if self.is_soap => {
                soap::exclusion_number(self.grammar, rule, self.flat.forms[form].place)
            }
            _ => self.names.rule_of[form].map(|rule| self.names.rules[rule].number),
        }
    }

    /// `None` is `<BOF>`, which only SOAP's start rule has.
    fn add_column(&mut self, symbol: Option<Symbol>) -> usize {
        let column = *self.column_of.entry(symbol).or_insert(self.columns.len());
        if column == self.columns.len() {
            let name = symbol.map_or("<BOF>".to_owned(), |symbol| self.symbol_name(symbol));
            let is_nonterminal = symbol.is_some_and(|symbol| !self.terminals.atoms.contains(symbol));
            self.columns.push(ListedSymbol { name, is_nonterminal });
        }
        column
    }

    fn add_rule(&mut self, production: ProductionId, soap: Option<&soap::Extras>) {
        let (flat, terminals) = (self.flat, self.terminals);
        let left = self.add_column(Some(terminals.symbol(flat.productions[production].left)));
        let is_start = flat.form_of(production).origin == Provenance::Start && self.flat.pieces.is_empty();
        let before = (is_start || self.has_markers(production)).then(|| self.add_column(None));
        for symbol in flat.items_of(production).flat_map(|item| self.read(item)).collect::<Vec<_>>() {
            self.add_column(Some(symbol));
        }
        let after =
            self.has_markers(production).then(|| self.add_column(Some(self.terminals.aspects.bare(Lexeme::END))));
        let only = |item| if let [symbol] = self.read(item)[..] { self.column(symbol) } else { None };
        let right: Option<Vec<usize>> = self.chain(production).and_then(|items| items.into_iter().map(only).collect());
        let action = match (flat.form_of(production).origin, soap) {
            (Provenance::Alternative(at), Some(soap)) => soap.actions[at.rule][at.index].clone(),
            (Provenance::Alternative(at), None) => self
                .grammar
                .alternative(at)
                .action
                .map(|_| format!("{}_{}", self.grammar.rules[at.rule].name, at.index)),
            _ => None,
        };
        self.rule_of.insert(production, self.rules.len());
        self.rules.push(ListedRule {
            number: self.rule_number(production),
            text: self.production_text(production, None),
            action,
            left,
            right: right.map(|right| before.into_iter().chain(right).chain(after).collect()),
        });
    }

    /// What is read to reach `item`.
    fn read(&self, item: ItemId) -> Vec<Symbol> {
        self.terminals.reads[item].iter().filter(|&symbol| self.can_occur(symbol)).collect()
    }

    /// Without layout, nothing comes after any.
    fn can_occur(&self, symbol: Symbol) -> bool {
        !self.flat.pieces.is_empty() || !self.terminals.atoms.contains(symbol) || self.terminals.bare.contains(symbol)
    }

    pub fn column(&self, symbol: Symbol) -> Option<usize> {
        self.column_of.get(&Some(symbol)).copied()
    }

    fn symbol_name(&self, symbol: Symbol) -> String {
        let name = self.names.symbol(symbol);
        let is_told_apart = !self.flat.pieces.is_empty() || !self.terminals.aspects.whens.is_empty();
        match self.terminals.atoms.contains(symbol) && is_told_apart {
            true => format!("{name}({})", aspect_name(self.grammar, &self.terminals.aspects, symbol)),
            false => name.to_owned(),
        }
    }

    /// The names of symbols, in the order of their columns. A token that may or may not follow layout is there once.
    pub fn symbol_names(&self, symbols: &IdSet<Symbol>) -> Vec<String> {
        let mut columns: Vec<_> = symbols.iter().filter_map(|symbol| Some((self.column(symbol)?, symbol))).collect();
        columns.sort_unstable();
        let name = |(column, symbol): (usize, Symbol)| {
            let all = self.terminals.aspects.atoms_of(self.terminals.lexeme(symbol));
            match self.terminals.atoms.contains(symbol) && all.is_subset(symbols) {
                true => (all.first() == Some(symbol)).then(|| self.names.symbol(symbol).to_owned()),
                false => Some(self.columns[column].name.clone()),
            }
        };
        columns.into_iter().filter_map(name).collect()
    }

    /// The symbols and the target of each transition that is shown. A refused grammar's automaton may be unfinished.
    pub fn transitions(&self, id: StateId) -> Vec<(IdSet<Symbol>, StateId)> {
        let states = &self.built.automaton.states;
        let own = states[id].transitions.iter().map(|transition| (transition.symbols.clone(), transition.target));
        let ends = states[id].reductions.iter().filter(|reduction| self.has_markers(reduction.production));
        own.chain(ends.filter_map(|reduction| Some((reduction.lookahead.clone(), self.fold?.accepting))))
            .filter(|&(_, target)| target.index() < states.len() && self.fold.is_none_or(|fold| fold.between != target))
            .collect()
    }

    fn in_soap_order(&self) -> Vec<StateId> {
        let (mut order, mut seen) = (vec![StateId::new(0)], IdSet::of(StateId::new(0)));
        let mut done = 0;
        while let Some(&state) = order.get(done) {
            let mut transitions = self.transitions(state);
            transitions.sort_by_key(|(symbols, _)| symbols.iter().filter_map(|symbol| self.column(symbol)).min());
            order.extend(transitions.into_iter().map(|(_, target)| target).filter(|&target| seen.insert(target)));
            done += 1;
        }
        order
    }

    /// The number of each state in a trace. That between SOAP's start symbol and its marker has the next free one.
    pub fn trace_numbers(&self) -> IdVec<StateId, usize> {
        let number = |state| self.number_of.get(&state).copied().unwrap_or(self.states.len());
        self.built.automaton.states.ids().map(number).collect()
    }
}
