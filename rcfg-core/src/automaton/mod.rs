//! The LR construction.
//!
//! Every method is one subset construction (`build`) over a *graph* of positions (`graph`); methods
//! differ in how much left context a position remembers, and in what they do about a conflict: look
//! further ahead (`peek`), or shift the right context and reduce it first (`expand`). The default can also keep
//! a conflict as a fork, once `proof` has shown that no text has two trees.
//!
//! The result is right for two separate reasons. It is *complete*: no move that a valid tree needs is ever
//! left out, so if there is no conflict the parser finds that tree, and there is no other. It is *sound*:
//! every move follows a production, and `enforce` shows that no forbidden tree can be finished.

mod alongside;
mod blocks;
mod build;
mod closure;
mod defaults;
mod enforce;
mod expand;
mod first;
mod further;
mod graph;
mod hops;
mod lookahead;
mod methods;
mod nesting;
mod peek;
mod raised;
mod settle;
mod split;

pub use alongside::may_exclude_alongside;
pub use blocks::narrow_block_edges;
pub use defaults::endless_reduction;
pub use enforce::Unenforced;
pub use first::Analysis;
pub use further::fork;
pub use graph::{CallId, Graph, GraphEdge, NodeId};
pub use hops::{Hop, HopId, Hops, Unwinding};
pub use lookahead::Lookaheads;
pub use methods::{Construction, Constructor, Context, Refusal, Technique};
pub use nesting::Nesting;
pub use settle::{Ranking, Settlement, Winner, YaccToken, settle};
pub use split::Splitting;

use crate::flat::{LabelId, NonterminalId, ProductionId, Symbol};
use crate::support::{IdSet, IdVec, ids};
use crate::tokens::Lexeme;

ids! { StateId, PeekId }

#[derive(Clone, Default)]
pub struct Automaton {
    /// The first ones are the start states, in the order of [`Flat::starts`](crate::flat::Flat::starts).
    pub states: IdVec<StateId, State>,
    pub peeks: IdVec<PeekId, Peek>,
    pub conflicts: Vec<Conflict>,
    /// The nonterminals that can be reduced as right context, and so be a lookahead.
    pub pending: IdSet<Symbol>,
    /// The conflicts that Yacc's rule and levels have settled.
    pub settlements: Vec<Settlement>,
}

/// A kernel item.
///
/// Its *origin* is the place on the stack where its production began. Sassa and Nakata keep a count for
/// each item; items with one origin share that count, and the order of the origins is part of the state.
/// So an item can be there twice with two origins, and only origins need a frame on the stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Slot {
    /// 0 for the oldest origin.
    pub origin: u8,
    pub node: NodeId,
}

#[derive(Clone, Default)]
pub struct State {
    pub slots: Vec<Slot>,
    pub transitions: Vec<Transition>,
    pub reductions: Vec<StateReduction>,
    /// The atoms on which further atoms choose the action.
    pub peeks: Vec<(Symbol, PeekId)>,
    /// The symbols that more than one action wanted, however that was settled.
    pub contested: IdSet<Symbol>,
    /// Those of them that are shifted, to be reduced to a lookahead that decides.
    pub expanded: IdSet<Symbol>,
    /// The lexemes that may be the longest here although the true token, or piece of layout, is another.
    pub doubtful: IdSet<Lexeme>,
    /// Atoms whose having no action here is what enforces a restriction.
    pub guarded: IdSet<Symbol>,
    /// Whether a look relies on its doing nothing on the atoms that it has no action for.
    pub is_strict: bool,
    /// The reduction that may also be made on any other atom.
    pub default: Option<usize>,
}

#[derive(Clone)]
pub struct Transition {
    pub symbols: IdSet<Symbol>,
    pub target: StateId,
    /// Sassa and Nakata's goto1 relation, by the target's slots.
    pub arrivals: Vec<Arrival>,
    /// The origins that some item carries on: bit 0 for the newest.
    pub kept: u32,
    pub order: Order,
}

#[derive(Clone, Copy, Debug)]
pub struct Arrival {
    pub from: ItemSource,
    pub label: LabelId,
    /// An index into the target's slots.
    pub slot: usize,
    pub order: Order,
}

/// Where in a state a move or a reduction comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ItemSource {
    Slot(usize),
    /// The start of a production.
    Start(NodeId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Order {
    Canonical,
    /// It works on right context, while a reduction to its left is still open.
    Ahead,
}

#[derive(Clone, Debug)]
pub struct StateReduction {
    pub production: ProductionId,
    /// The complete items; there are several only if the right part can end in several equivalent ways.
    pub sources: Vec<(ItemSource, raised::Raised)>,
    pub label: LabelId,
    pub lookahead: IdSet<Symbol>,
    /// The lookahead before any conflict was settled.
    pub wanted: IdSet<Symbol>,
    pub order: Order,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Choice {
    Shift,
    /// An index into the state's reductions.
    Reduce(usize),
    Peek(PeekId),
    /// All the state's actions on the atom are followed, until one is left.
    Fork,
}

/// A decision by one more atom.
#[derive(Clone)]
pub struct Peek {
    pub state: StateId,
    pub branches: Vec<(Symbol, Choice)>,
    /// The nodes that reading that atom can lead to.
    pub readers: Vec<NodeId>,
    /// Whether it, or a peek that it leads to, leaves some atom to a fork.
    pub may_fork: bool,
}

#[derive(Clone, Debug)]
pub struct Conflict {
    pub state: StateId,
    pub cause: ConflictKind,
}

#[derive(Clone, Debug)]
pub enum ConflictKind {
    /// More than one action wants these symbols.
    Actions { symbols: IdSet<Symbol>, example: Vec<Symbol> },
    /// The item is there with too many origins.
    Origins(NodeId),
}

impl Automaton {
    /// Whether a move or a token of this state may be chosen by following every reading.
    pub fn may_fork(&self, id: StateId) -> bool {
        !self.states[id].doubtful.is_empty() || !self.may_fork_on(id).is_empty()
    }

    /// The atoms on which a state has several moves, and no peek that always chooses one.
    pub fn may_fork_on(&self, id: StateId) -> IdSet<Symbol> {
        let state = &self.states[id];
        let is_open = |&atom: &Symbol| match state.peeks.iter().find(|peek| peek.0 == atom) {
            Some(&(_, peek)) => self.peeks[peek].may_fork,
            None => state.choices(atom).len() > 1,
        };
        state.contested.iter().filter(is_open).collect()
    }

    /// Leaves to a fork all that `peek` would decide.
    pub fn abandon(&mut self, peek: PeekId) {
        self.states[self.peeks[peek].state].peeks.retain(|own| own.1 != peek);
        let branches = self.peeks.values_mut().flat_map(|other| &mut other.branches);
        branches.filter(|branch| branch.1 == Choice::Peek(peek)).for_each(|branch| branch.1 = Choice::Fork);
    }

    /// Removes the peeks that nothing leads to.
    pub fn drop_unused_peeks(&mut self) {
        let mut used: IdSet<PeekId> = self.states.values().flat_map(|state| &state.peeks).map(|peek| peek.1).collect();
        // A peek comes after those that it leads to.
        for id in self.peeks.ids().rev() {
            let branches = self.peeks[id].branches.iter().filter(|_| used.contains(id));
            let next: Vec<PeekId> =
                branches.filter_map(|it| if let Choice::Peek(next) = it.1 { Some(next) } else { None }).collect();
            used.extend(next);
        }
        let mut numbers: IdVec<PeekId, PeekId> = IdVec::default();
        for (id, peek) in std::mem::take(&mut self.peeks).iter() {
            numbers.push(self.peeks.next_id());
            if used.contains(id) {
                let renumbered = |&(atom, choice)| {
                    (atom, if let Choice::Peek(next) = choice { Choice::Peek(numbers[next]) } else { choice })
                };
                let branches = peek.branches.iter().map(renumbered).collect();
                self.peeks.push(Peek::new(peek.state, branches, peek.readers.clone(), &self.peeks));
            }
        }
        self.states.values_mut().flat_map(|state| &mut state.peeks).for_each(|peek| peek.1 = numbers[peek.1]);
    }

    /// The states that the parsers of recursive pieces of layout can be in. The first `starts` states are not theirs.
    pub fn in_layout(&self, starts: usize) -> IdSet<StateId> {
        self.reachable(self.states.ids().skip(starts).take_while(|&id| self.states[id].slots.is_empty()))
    }

    /// `from`, and the states that transitions lead to from there.
    pub fn reachable(&self, from: impl IntoIterator<Item = StateId>) -> IdSet<StateId> {
        let mut pending = Vec::from_iter(from);
        let mut found: IdSet<StateId> = pending.iter().copied().collect();
        while let Some(id) = pending.pop() {
            pending.extend(self.states[id].transitions.iter().map(|it| it.target).filter(|&it| found.insert(it)));
        }
        found
    }
}

impl Peek {
    /// `others` holds the peeks that its branches lead to.
    pub(super) fn new(
        state: StateId,
        branches: Vec<(Symbol, Choice)>,
        readers: Vec<NodeId>,
        others: &IdVec<PeekId, Self>,
    ) -> Self {
        let forks = |choice| choice == Choice::Fork || matches!(choice, Choice::Peek(next) if others[next].may_fork);
        Self { may_fork: branches.iter().any(|branch| forks(branch.1)), state, branches, readers }
    }
}

impl State {
    /// How many frames its items have on the stack.
    pub fn origins(&self) -> usize {
        self.slots.last().map_or(0, |slot| usize::from(slot.origin) + 1)
    }

    pub fn node(&self, source: ItemSource) -> NodeId {
        match source {
            ItemSource::Slot(slot) => self.slots[slot].node,
            ItemSource::Start(node) => node,
        }
    }

    pub fn transition_on(&self, symbol: Symbol) -> Option<&Transition> {
        self.transitions.iter().find(|transition| transition.symbols.contains(symbol))
    }

    /// The symbols that it has an action on.
    pub fn valid(&self) -> IdSet<Symbol> {
        let mut valid = IdSet::default();
        for symbols in self
            .transitions
            .iter()
            .map(|transition| &transition.symbols)
            .chain(self.reductions.iter().map(|reduction| &reduction.lookahead))
        {
            valid.add_all(symbols);
        }
        valid
    }

    /// The actions on `symbol`. There is at most one, unless there is a conflict or a peek.
    pub fn choices(&self, symbol: Symbol) -> Vec<Choice> {
        let reductions =
            self.reductions.iter().enumerate().filter(|(_, reduction)| reduction.lookahead.contains(symbol));
        self.transition_on(symbol)
            .map(|_| Choice::Shift)
            .into_iter()
            .chain(reductions.map(|(index, _)| Choice::Reduce(index)))
            .collect()
    }

    pub fn goto(&self, analysis: &Analysis<'_>, nonterminal: NonterminalId) -> Option<&Transition> {
        self.transition_on(analysis.terminals.symbol(nonterminal))
    }
}

impl Transition {
    /// Whether some production begins with it, so that the state it leaves becomes an origin.
    pub fn opens(&self) -> bool {
        self.arrivals.iter().any(|arrival| matches!(arrival.from, ItemSource::Start(_)))
    }
}
