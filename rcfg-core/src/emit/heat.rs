//! Chooses the states that become code. Code is several times as fast as tables, but rustc's time grows with it.
//!
//! Without a sample of texts, how often a state is entered has to be guessed from the automaton: a state is hot if many
//! others lead to it, as to those of an expression, and cold at the end of a chain of keywords.

use crate::automaton::{Automaton, Order, State, StateId};
use crate::limits;
use crate::program::{Action, Program, Row, RowId};
use crate::support::{Id, IdSet, IdVec};

/// How many transitions far a state's heat spreads.
const ROUNDS: usize = 8;
/// A state's own functions are as much code as this many moves.
const OVERHEAD: usize = 3;

pub(super) struct Heat {
    /// Every state, the hottest for its size first.
    pub(super) order: Vec<StateId>,
    pub(super) cold: IdSet<StateId>,
    /// The states that only code can run. Tables must be able to hand over to them.
    pub(super) special: IdSet<StateId>,
}

impl Heat {
    pub(super) fn of(automaton: &Automaton, program: &Program, max_code: Option<usize>) -> Self {
        let size = |state: &State| OVERHEAD + state.transitions.len() + state.reductions.len();
        let (mut cold, mut special) = (IdSet::default(), IdSet::default());
        let heat = guess(automaton);
        let mut order = Vec::from_iter(automaton.states.ids());
        order.sort_by_key(|&id| std::cmp::Reverse(heat[id] / size(&automaton.states[id]) as u64));
        let usual = (automaton.states.len() > limits::STATES_AS_CODE).then_some(limits::CODE);
        let Some(mut room) = max_code.or(usual) else { return Self { order, cold, special } };
        for &id in &order {
            let state = &automaton.states[id];
            if needs_code(program, state, &program.rows[RowId(id.0)]) {
                special.insert(id);
            } else if let Some(left) = room.checked_sub(size(state)) {
                room = left;
            } else {
                cold.insert(id);
            }
        }
        Self { order, cold, special }
    }
}

/// Every state has a little heat of its own, and hands on what it has in equal parts.
fn guess(automaton: &Automaton) -> IdVec<StateId, u64> {
    const OWN: u64 = 1 << 16;
    let mut heat = automaton.states.map(|_| OWN);
    for _ in 0..ROUNDS {
        let mut next = automaton.states.map(|_| OWN);
        for (id, state) in automaton.states.iter() {
            let part = heat[id] / (1 + state.transitions.len()) as u64;
            state.transitions.iter().for_each(|transition| next[transition.target] += part);
        }
        heat = next;
    }
    heat
}

fn needs_code(program: &Program, state: &State, row: &Row) -> bool {
    let aspects = &program.aspects;
    let is_plain_move = |action| match action {
        Action::Shift(id) => program.shifts[id].order == Order::Canonical && program.shifts[id].block_edge.is_none(),
        Action::Reduce(id) => program.reductions[id].order == Order::Canonical,
        Action::Peek(_) | Action::Fork(_) => false,
    };
    let asks = |&(atom, action): &(_, Action)| {
        let mut others = aspects.whens.values().filter_map(|when| aspects.with_other_answer(atom, when));
        others.any(|other| row.action(other) != Some(action))
    };
    let atoms = &row.actions[..row.actions.partition_point(|entry| entry.0.index() < aspects.atom_count())];
    row.doubtful.is_some()
        || atoms.chunk_by(|a, b| a.1 == b.1).any(|run| !is_plain_move(run[0].1))
        || !aspects.whens.is_empty() && atoms.iter().any(asks)
        // Only with plain aspects does a row's scanner tell which atoms it guards.
        || !aspects.is_plain() && !state.guarded.is_empty()
}
