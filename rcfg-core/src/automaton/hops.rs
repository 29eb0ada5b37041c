//! An automaton as a plain stack machine, for the analyses that run it on unknown texts.
//!
//! The real parser has a frame only where a production began. Here the stack is a path of *hops*, one for each
//! symbol, and a reduction pops hop by hop until it meets the one that its production began with.

use super::{Analysis, Automaton, Graph, ItemSource, State, StateId};
use crate::flat::{Flat, NonterminalId, ProductionId, Provenance, Symbol, Text};
use crate::grammar::{CodeId, Rank};
use crate::runtime::BlockEdge;
use crate::support::{IdSet, IdVec, Map, ids};

ids! { HopId }

/// One transition.
pub struct Hop {
    pub source: StateId,
    pub target: StateId,
    pub symbols: IdSet<Symbol>,
    /// The `#[scan]` function that finishes its token.
    pub scan: Option<CodeId>,
    /// Whether the scanner alone knows where its token ends, and there is text after it.
    pub is_plain_token: bool,
    /// If its token is an end of a block, which one.
    pub block: Option<BlockEdge>,
    kept: u32,
    opens: bool,
}

/// A reduction that is under way.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Unwinding {
    pub left: NonterminalId,
    /// Which origin of the top state it goes back to, from 0 for the newest. `None` once it is there.
    pub origin: Option<u8>,
    pub rank: Rank,
}

pub struct Hops {
    pub all: IdVec<HopId, Hop>,
    pub atoms: IdSet<Symbol>,
    /// The hops on atoms that leave each state, and the hops of any kind that enter it.
    pub shifts: IdVec<StateId, Vec<HopId>>,
    pub into: IdVec<StateId, Vec<HopId>>,
    /// In the order of each state's reductions.
    pub reductions: IdVec<StateId, Vec<Unwinding>>,
    /// The productions `Rule = Excluded` that are complete in each state. The parser stops there, but must be led
    /// there as if it could go on.
    pub exclusions: IdVec<StateId, Vec<Unwinding>>,
    gotos: Map<(StateId, NonterminalId), Vec<HopId>>,
}

impl Hops {
    pub fn of(analysis: &mut Analysis<'_>, graph: &Graph, automaton: &Automaton) -> Self {
        let flat = analysis.flat;
        let reductions = automaton.states.map(|state| {
            let unwinding = |reduction: &super::StateReduction| {
                Unwinding::of(flat, state, reduction.production, reduction.sources[0].0)
            };
            state.reductions.iter().map(unwinding).collect()
        });
        let exclusions = automaton.states.map(|state| {
            let items = state.slots.iter().map(|slot| &flat.items[graph.nodes[slot.node].item]).enumerate();
            let excluded =
                items.filter(|(_, item)| matches!(flat.form_of(item.production).origin, Provenance::Excluded(_)));
            excluded.map(|(slot, item)| Unwinding::of(flat, state, item.production, ItemSource::Slot(slot))).collect()
        });
        let none = || automaton.states.map(|_| Vec::new());
        let mut hops = Self {
            all: IdVec::default(),
            atoms: analysis.terminals.atoms.clone(),
            shifts: none(),
            into: none(),
            reductions,
            exclusions,
            gotos: Map::default(),
        };
        let entered_by = automaton.states.map(|state| {
            let tokens = || state.slots.iter().filter_map(|slot| flat.token_before(graph.nodes[slot.node].item));
            let scan = tokens().find_map(|token| flat.sources[token.source].scan);
            let block = state.slots.iter().find_map(|slot| flat.block_edge(graph.nodes[slot.node].item));
            let is_plain = scan.is_none() && block.is_none();
            (scan, is_plain && tokens().any(|token| matches!(token.text, Text::Pattern(_))), block)
        });
        for (source, state) in automaton.states.iter() {
            for transition in &state.transitions {
                let (target, symbols) = (transition.target, transition.symbols.clone());
                let callee = symbols.first().and_then(|symbol| analysis.terminals.nonterminal(symbol));
                let ((scan, is_plain_token, block), kept, opens) =
                    (entered_by[target], transition.kept, transition.opens());
                let hop = hops.all.push(Hop { source, target, symbols, scan, is_plain_token, block, kept, opens });
                hops.into[target].push(hop);
                match callee {
                    Some(callee) => hops.gotos.entry((source, callee)).or_default().push(hop),
                    None => hops.shifts[source].push(hop),
                }
            }
        }
        analysis.work += hops.all.len() / 8;
        hops
    }

    pub fn gotos(&self, state: StateId, nonterminal: NonterminalId) -> &[HopId] {
        self.gotos.get(&(state, nonterminal)).map_or(&[], Vec::as_slice)
    }
}

impl Unwinding {
    /// The reduction that ends the item `source` of `state`, now or once it is complete.
    pub fn of(flat: &Flat, state: &State, production: ProductionId, source: ItemSource) -> Self {
        let origin = match source {
            ItemSource::Slot(slot) => Some(state.origins() as u8 - 1 - state.slots[slot].origin),
            ItemSource::Start(_) => None,
        };
        Self { left: flat.productions[production].left, origin, rank: flat.form_of(production).rank }
    }

    /// The same reduction once `hop` is popped.
    pub fn under(self, hop: &Hop) -> Self {
        let older = self.origin.and_then(|origin| origin.checked_sub(u8::from(hop.opens)));
        let origin = older.map(|older| (0..older).fold(hop.kept, |kept, _| kept & (kept - 1)).trailing_zeros() as u8);
        Self { origin, ..self }
    }
}
