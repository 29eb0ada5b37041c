//! Default reductions, and the removal of reductions that would go on for ever.
//!
//! A reduction on an atom that cannot follow it only puts off the error, so a state may reduce on whatever
//! it has no action for, and need not scan for its lookaheads. Guarded atoms and strict states are the exceptions.

use super::{Analysis, Automaton, Choice, ItemSource, Order, State, StateId};
use crate::flat::{self, NonterminalId, Symbol};
use crate::support::{Components, IdSet, IdVec};

pub(super) fn choose_defaults(analysis: &Analysis<'_>, automaton: &mut Automaton) {
    let may_loop = remove_loops(analysis, automaton) || !cyclic(analysis).is_empty();
    for state in automaton.states.values_mut() {
        let valid = state.valid();
        state.guarded.remove_all(&valid);
        let usable = state
            .reductions
            .iter()
            .enumerate()
            .filter(|(_, reduction)| reduction.order == Order::Canonical && !may_loop && !state.is_strict);
        state.default = usable.max_by_key(|(_, reduction)| reduction.lookahead.len()).map(|(index, _)| index);
    }
}

/// Pruning can leave empty reductions that call for one another without end. No valid text meets such a
/// loop, so its lookahead becomes an error. Returns whether the states allow one at all.
fn remove_loops(analysis: &Analysis<'_>, automaton: &mut Automaton) -> bool {
    let nullable: IdSet<Symbol> =
        analysis.nullable.iter().map(|nonterminal| analysis.terminals.symbol(nonterminal)).collect();
    let edges: IdVec<StateId, Vec<StateId>> = automaton.states.map(|state| {
        state
            .transitions
            .iter()
            .filter(|transition| transition.symbols.intersects(&nullable))
            .map(|transition| transition.target)
            .collect()
    });
    let components = Components::of(&edges);
    let looping: Vec<StateId> = automaton.states.ids().filter(|&id| components.on_cycle(id, &edges)).collect();
    for &id in &looping {
        for symbol in automaton.states[id].valid().iter() {
            if never_reads(analysis, automaton, (id, None), symbol) {
                let state = &mut automaton.states[id];
                state.reductions.iter_mut().for_each(|reduction| reduction.lookahead.remove(symbol));
                state.peeks.retain(|peek| peek.0 != symbol);
                let has_shift = state.transition_on(symbol).is_some();
                state.guarded.extend((!has_shift && analysis.terminals.atoms.contains(symbol)).then_some(symbol));
            }
        }
    }
    !looping.is_empty()
}

/// The nonterminals that can consist of themselves alone. Only a grammar with `conflicts = yacc` gets this far with any.
fn cyclic(analysis: &Analysis<'_>) -> Vec<NonterminalId> {
    let units = flat::units(analysis.flat, &analysis.nullable, &analysis.may_end);
    let units = units.map(|own| own.iter().map(|unit| unit.1).collect());
    let components = Components::of(&units);
    units.ids().filter(|&id| components.on_cycle(id, &units)).collect()
}

/// A nonterminal that the parser would reduce to itself for ever, and the atom before which it would.
pub fn endless_reduction(analysis: &Analysis<'_>, automaton: &Automaton) -> Option<(NonterminalId, Symbol)> {
    cyclic(analysis).into_iter().find_map(|nonterminal| {
        automaton.states.iter().find_map(|(id, state)| {
            let atoms = automaton.states[state.goto(analysis, nonterminal)?.target].valid();
            let atoms = atoms.intersection(&analysis.terminals.atoms);
            let atom = atoms.iter().find(|&atom| never_reads(analysis, automaton, (id, Some(nonterminal)), atom))?;
            Some((nonterminal, atom))
        })
    })
}

/// Whether reductions on `symbol` go on for ever from `start`, without uncovering what is below it. They begin with the
/// goto on `reduced`, if that is given.
fn never_reads(
    analysis: &Analysis<'_>,
    automaton: &Automaton,
    (start, mut reduced): (StateId, Option<NonterminalId>),
    symbol: Symbol,
) -> bool {
    /// A state on the stack, with its origins as indices of earlier entries; `None` lies below `start`.
    struct StackedState {
        state: StateId,
        origins: Vec<Option<usize>>,
        /// The gotos that have been taken from it.
        passed: IdSet<NonterminalId>,
    }
    let origins = vec![None; automaton.states[start].origins()];
    let mut stack = vec![StackedState { state: start, origins, passed: IdSet::default() }];
    // A stack this high holds one state twice, and will go on that way.
    while stack.len() <= automaton.states.len() {
        let height = stack.len();
        let top = &mut stack[height - 1];
        let state: &State = &automaton.states[top.state];
        let Some(nonterminal) = reduced.take() else {
            let [Choice::Reduce(index)] = state.choices(symbol)[..] else { return false };
            let reduction = &state.reductions[index];
            if let ItemSource::Slot(slot) = reduction.sources[0].0 {
                let Some(origin) = top.origins[usize::from(state.slots[slot].origin)] else { return false };
                stack.truncate(origin + 1);
            }
            reduced = Some(analysis.flat.productions[reduction.production].left);
            continue;
        };
        if !top.passed.insert(nonterminal) {
            return true;
        }
        let Some(transition) = state.goto(analysis, nonterminal) else { return false };
        let count = top.origins.len();
        let kept = top.origins.iter().enumerate().filter(|(index, _)| transition.kept >> (count - 1 - index) & 1 == 1);
        let origins = kept.map(|(_, &origin)| origin).chain(transition.opens().then_some(Some(height - 1))).collect();
        stack.push(StackedState { state: transition.target, origins, passed: IdSet::default() });
    }
    true
}
