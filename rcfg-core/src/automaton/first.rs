//! What can come first from a point of the grammar, given the bans raised there.

use super::raised::{Bans, Raised};
use crate::flat::{Flat, ItemId, NonterminalId, Symbol, Terminals};
use crate::support::{Id, IdSet, IdVec, Interner, close_over, ids};

ids! { FirstId }

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Point {
    After(ItemId),
    Before(NonterminalId),
}

#[derive(Clone, Default)]
pub struct First {
    /// Atoms, and the nonterminals that can hold some.
    pub symbols: IdSet<Symbol>,
    /// The bans with which the production can end before any atom.
    pub exits: Vec<Raised>,
}

/// A flat grammar with what every method needs to know about it.
pub struct Analysis<'a> {
    pub flat: &'a Flat,
    pub terminals: &'a Terminals,
    pub(super) bans: Bans<'a>,
    pub nullable: IdSet<NonterminalId>,
    /// The items after which nothing more need be read.
    pub may_end: IdSet<ItemId>,
    /// The atoms, and the nonterminals that can match more than the empty text.
    pub visible: IdSet<Symbol>,
    /// The steps taken so far, and how many may be. Counting them, unlike a clock, keeps builds reproducible.
    pub work: usize,
    pub budget: usize,
    pub max_states: usize,
    points: Interner<FirstId, (Point, Raised)>,
    firsts: IdVec<FirstId, First>,
}

impl<'a> Analysis<'a> {
    pub fn new(flat: &'a Flat, terminals: &'a Terminals) -> Self {
        let (nullable, may_end) = flat.nullable();
        let mut uses: IdVec<NonterminalId, Vec<NonterminalId>> = flat.nonterminals.map(|_| Vec::new());
        let mut reads: IdVec<NonterminalId, IdSet<Symbol>> = flat.nonterminals.map(|_| IdSet::default());
        for item in flat.items.ids() {
            uses[flat.left_of(item)].extend(flat.callee(item));
            reads[flat.left_of(item)].extend(flat.token_before(item).map(|_| Symbol(0)));
        }
        close_over(&mut reads, &uses);
        let mut visible = terminals.atoms.clone();
        visible.extend(reads.iter().filter(|(_, reads)| !reads.is_empty()).map(|(id, _)| terminals.symbol(id)));
        Self {
            flat,
            terminals,
            bans: Bans::new(flat),
            nullable,
            may_end,
            visible,
            work: flat.items.len(),
            budget: usize::MAX,
            max_states: crate::limits::PARSER_STATES,
            points: Interner::default(),
            firsts: IdVec::default(),
        }
    }

    pub(super) fn first(&mut self, point: Point, raised: Raised) -> &First {
        let solved = self.firsts.len();
        let id = self.entry(point, raised);
        let mut grew = self.firsts.len() > solved;
        while grew {
            let known = self.firsts.len();
            grew = false;
            // Entries are found from the top down, and their sets flow from the bottom up.
            let mut index = solved;
            while index < self.firsts.len() {
                grew |= self.update(FirstId::new(index));
                index += 1;
            }
            for index in (solved..self.firsts.len()).rev() {
                grew |= self.update(FirstId::new(index));
            }
            grew |= self.firsts.len() > known;
        }
        &self.firsts[id]
    }

    /// The atoms that `symbol` can begin with.
    pub fn first_atoms(&mut self, symbol: Symbol) -> IdSet<Symbol> {
        let terminals = self.terminals;
        match terminals.nonterminal(symbol) {
            Some(nonterminal) => {
                self.first(Point::Before(nonterminal), Raised::NONE).symbols.intersection(&terminals.atoms)
            }
            None => IdSet::of(symbol),
        }
    }

    /// Those of `symbols` that may be read while `raised` stands.
    pub(super) fn allowed(&self, symbols: &IdSet<Symbol>, raised: Raised) -> IdSet<Symbol> {
        let standing = &self.bans.standings[raised];
        self.terminals.allowed(self.flat, symbols, &standing.bans, standing.needs_layout)
    }

    fn entry(&mut self, point: Point, raised: Raised) -> FirstId {
        let id = self.points.intern((point, raised));
        if id == self.firsts.next_id() {
            self.firsts.push(First::default());
        }
        id
    }

    fn update(&mut self, id: FirstId) -> bool {
        let (flat, (point, raised)) = (self.flat, self.points[id]);
        let mut found = First::default();
        let mut parts = Vec::new();
        match point {
            Point::Before(nonterminal) => {
                let productions = flat.nonterminals[nonterminal].productions.iter();
                parts.extend(
                    productions.map(|&production| self.entry(Point::After(flat.productions[production].start), raised)),
                );
            }
            Point::After(item) => {
                found.exits.extend(flat.items[item].exits.iter().filter_map(|&label| self.bans.apply(raised, label)));
                for edge in &flat.items[item].edges {
                    let Some(raised) = self.bans.apply(raised, edge.label) else { continue };
                    let Some(callee) = flat.callee(edge.to) else {
                        found.symbols.add_all(&self.allowed(&self.terminals.reads[edge.to], raised));
                        continue;
                    };
                    let (inner, symbol) = (self.entry(Point::Before(callee), raised), self.terminals.symbol(callee));
                    let First { symbols, exits } = &self.firsts[inner];
                    found.symbols.add_all(symbols);
                    if self.visible.contains(symbol) && !(symbols.is_empty() && exits.is_empty()) {
                        found.symbols.insert(symbol);
                    }
                    parts.extend(exits.clone().into_iter().map(|raised| self.entry(Point::After(edge.to), raised)));
                }
            }
        }
        for part in parts {
            found.symbols.add_all(&self.firsts[part].symbols);
            found.exits.extend_from_slice(&self.firsts[part].exits);
        }
        let own = &mut self.firsts[id];
        let mut grew = own.symbols.add_all(&found.symbols);
        for exit in found.exits {
            if !own.exits.contains(&exit) {
                own.exits.push(exit);
                grew = true;
            }
        }
        grew
    }
}
