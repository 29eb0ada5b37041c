//! Deletes the reductions on nonterminals that can never be the lookahead: Salomon's CPNTLA and DUR2 (section 4.11).
//!
//! A nonterminal waits on the lookahead stack only if it began in a state that cannot shift it. While it waits, the
//! top of the parse stack is what that state reduces on it, or something that ends with that, or an empty symbol
//! after those. In no other state can it be the lookahead.

use std::collections::BTreeMap;

use super::{Action, Program};
use crate::automaton::{Construction, ItemSource, Order, State, StateId};
use crate::flat::{Flat, ItemId, NonterminalId, Symbol, Terminals};
use crate::support::{IdSet, IdVec};

/// For each state, the lookaheads on which it need not reduce.
pub type Useless = IdVec<StateId, IdSet<Symbol>>;

/// Deletes them from `program`, and returns them.
pub(crate) fn prune(flat: &Flat, terminals: &Terminals, built: &Construction, program: &mut Program) -> Useless {
    let useless = useless(flat, terminals, built);
    for (row, useless) in program.rows.values_mut().zip(useless.values()) {
        row.actions.retain(|&(symbol, action)| !matches!(action, Action::Reduce(_)) || !useless.contains(symbol));
    }
    useless
}

fn useless(flat: &Flat, terminals: &Terminals, built: &Construction) -> Useless {
    let waiting = built.automaton.states.map(|state| reduced_without_shift(flat, terminals, built, state));
    let mut reduced_on: BTreeMap<Symbol, IdSet<NonterminalId>> = BTreeMap::new();
    for (id, state) in built.automaton.states.iter() {
        for reduction in &state.reductions {
            for symbol in reduction.lookahead.intersection(&waiting[id]).iter() {
                reduced_on.entry(symbol).or_default().insert(flat.productions[reduction.production].left);
            }
        }
    }
    let tails = RuleEnds::of(flat);
    let mut possible: IdVec<NonterminalId, IdSet<Symbol>> = flat.nonterminals.map(|_| IdSet::default());
    for (&symbol, lefts) in &reduced_on {
        tails.around(lefts).iter().for_each(|top| _ = possible[top].insert(symbol));
    }
    let of_state = |(id, state): (StateId, &State)| {
        let mut useless = IdSet::default();
        for reduction in &state.reductions {
            let mut lookaheads = reduction.lookahead.difference(&terminals.atoms).difference(&waiting[id]);
            for &(source, _) in &reduction.sources {
                let top = match source {
                    ItemSource::Start(_) => Some(flat.productions[reduction.production].left),
                    ItemSource::Slot(_) => flat.callee(built.graph.nodes[state.node(source)].item),
                };
                top.into_iter().for_each(|top| lookaheads.remove_all(&possible[top]));
            }
            useless.add_all(&lookaheads);
        }
        useless
    };
    built.automaton.states.iter().map(of_state).collect()
}

/// Salomon's RWOS.
fn reduced_without_shift(flat: &Flat, terminals: &Terminals, built: &Construction, state: &State) -> IdSet<Symbol> {
    let arrivals = state.transitions.iter().flat_map(|transition| &transition.arrivals);
    let begun = arrivals.filter(|arrival| arrival.order == Order::Ahead).map(|arrival| arrival.from);
    let empty = state.reductions.iter().filter(|reduction| reduction.order == Order::Ahead).map(|one| one.sources[0].0);
    let lefts =
        begun.chain(empty).map(|source| terminals.symbol(flat.left_of(built.graph.nodes[state.node(source)].item)));
    lefts.filter(|&left| state.transition_on(left).is_none()).collect()
}

struct RuleEnds<'f> {
    flat: &'f Flat,
    nullable: IdSet<NonterminalId>,
    may_end: IdSet<ItemId>,
    /// The items just after each nonterminal.
    uses: IdVec<NonterminalId, Vec<ItemId>>,
}

impl<'f> RuleEnds<'f> {
    fn of(flat: &'f Flat) -> Self {
        let (nullable, may_end) = flat.nullable();
        let mut uses = flat.nonterminals.map(|_| Vec::new());
        flat.items.ids().for_each(|item| flat.callee(item).into_iter().for_each(|callee| uses[callee].push(item)));
        Self { flat, nullable, may_end, uses }
    }

    /// The nonterminals that can end with one of `lefts`, and the nullable ones that can follow them.
    fn around(&self, lefts: &IdSet<NonterminalId>) -> IdSet<NonterminalId> {
        let (flat, mut found, mut pending) = (self.flat, lefts.clone(), Vec::from_iter(lefts.iter()));
        let mut items = Vec::new();
        while let Some(last) = pending.pop() {
            items.extend_from_slice(&self.uses[last]);
            let ends = self.uses[last].iter().filter(|&&item| self.may_end.contains(item));
            pending.extend(ends.map(|&item| flat.left_of(item)).filter(|&left| found.insert(left)));
        }
        let mut seen = IdSet::default();
        while let Some(item) = items.pop() {
            for edge in flat.items[item].edges.iter().filter(|_| !seen.contains(item)) {
                let Some(callee) = flat.callee(edge.to) else { continue };
                items.extend(flat.nonterminals[callee].productions.iter().map(|&one| flat.productions[one].start));
                if self.nullable.contains(callee) {
                    found.insert(callee);
                    items.push(edge.to);
                }
            }
            seen.insert(item);
        }
        found
    }
}
