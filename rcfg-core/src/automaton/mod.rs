//! The LR construction.
//!
//! Every method is one subset construction (`build`) over a *graph* of positions (`graph`); methods
//! differ in how much left context a position remembers, and in what they do about a conflict: look
//! further ahead (`peek`), or shift the right context and reduce it first (`expand`).
//!
//! The result is right for two separate reasons. It is *complete*: no move that a valid tree needs is ever
//! left out, so if there is no conflict the parser finds that tree, and there is no other. It is *sound*:
//! every move follows a production, and `enforce` shows that no forbidden tree can be finished.

mod alongside;
mod build;
mod closure;
mod defaults;
mod enforce;
mod expand;
mod first;
mod graph;
mod lookahead;
mod methods;
mod nesting;
mod peek;
mod raised;
mod split;

pub use alongside::may_exclude_alongside;
pub use first::Analysis;
pub use graph::{Graph, Link, NodeId};
pub use lookahead::Lookaheads;
pub use methods::{Construction, Context, Refusal, Technique, construct};
pub use nesting::Nesting;

use crate::flat::{LabelId, NonterminalId, ProductionId, Symbol};
use crate::support::{IdSet, IdVec, ids};

ids! { StateId, PeekId }

#[derive(Clone, Default)]
pub struct Automaton {
    /// The first ones are the start states, in the order of [`Flat::starts`](crate::flat::Flat::starts).
    pub states: IdVec<StateId, State>,
    pub peeks: IdVec<PeekId, Peek>,
    pub conflicts: Vec<Conflict>,
    /// The nonterminals that can be reduced as right context, and so be a lookahead.
    pub pending: IdSet<Symbol>,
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
    pub reductions: Vec<Reduction>,
    /// The atoms on which further atoms choose the action.
    pub peeks: Vec<(Symbol, PeekId)>,
    /// The symbols that more than one action wanted, however that was settled.
    pub contested: IdSet<Symbol>,
    /// Those of them that are shifted, to be reduced to a lookahead that decides.
    pub expanded: IdSet<Symbol>,
    /// Atoms whose having no action here is what enforces a restriction.
    pub guarded: IdSet<Symbol>,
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
    pub from: Source,
    pub label: LabelId,
    /// An index into the target's slots.
    pub slot: usize,
    pub order: Order,
}

/// Where in a state a move or a reduction comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Source {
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
pub struct Reduction {
    pub production: ProductionId,
    /// The complete items; there are several only if the right part can end in several equivalent ways.
    pub sources: Vec<(Source, raised::Raised)>,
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
}

/// A decision by one more atom.
#[derive(Clone)]
pub struct Peek {
    pub state: StateId,
    pub branches: Vec<(Symbol, Choice)>,
    /// The nodes that reading that atom can lead to.
    pub readers: Vec<NodeId>,
}

#[derive(Clone, Debug)]
pub struct Conflict {
    pub state: StateId,
    pub cause: Cause,
}

#[derive(Clone, Debug)]
pub enum Cause {
    /// More than one action wants these symbols.
    Actions { symbols: IdSet<Symbol>, example: Vec<Symbol> },
    /// The item is there with too many origins.
    Origins(NodeId),
}

impl State {
    /// How many frames its items have on the stack.
    pub fn origins(&self) -> usize {
        self.slots.last().map_or(0, |slot| usize::from(slot.origin) + 1)
    }

    pub fn node(&self, source: Source) -> NodeId {
        match source {
            Source::Slot(slot) => self.slots[slot].node,
            Source::Start(node) => node,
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
        self.arrivals.iter().any(|arrival| matches!(arrival.from, Source::Start(_)))
    }
}
