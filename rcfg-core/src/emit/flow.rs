//! Decides how control reaches each state.
//!
//! Most transitions are calls. Calls must not recurse, and must not nest deep even unoptimised, so some
//! states are reached by returning to the parser's loop.

use proc_macro2::TokenStream;
use quote::quote;

use crate::automaton::{Automaton, Order, StateId};
use crate::flat::Symbol;
use crate::program::{Action, Program, RowId, Shift};
use crate::support::{Components, Id, IdSet, IdVec, Map};

use super::heat::Heat;
use super::stacks::Stacks;

/// The longest chain of states that call one another.
const CALL_DEPTH: usize = 12;
/// The most copies of states that inlining every call may make. JSON needs about half of that.
const INLINED_STATES: usize = 1_000;
/// The most states that the loop may hold as one function. LLVM's time grows much faster than a function's size.
const LOOPED_INLINE: usize = 150;

pub(super) struct Flow {
    pub(super) arrivals: IdVec<StateId, Control>,
    /// The lazy states that can reduce to the nonterminal that led to them, as after `E "+" E`. They hand the new
    /// value back to that goto, which loops.
    pub(super) turning: Map<StateId, Symbol>,
    /// The attribute of the functions on the hot path. A call costs about as much as a state's own work, so a small
    /// parser is made one function.
    pub(super) inline: TokenStream,
    /// The states that the loop can call: its own, and those that tables can hand over to.
    pub(super) resumed: IdSet<StateId>,
    /// Those of them that are too cold to be copied into it.
    pub(super) outlined: IdSet<StateId>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Control {
    /// It gets its frame and value as arguments, and pushes them only if it does not reduce at once.
    Lazy,
    /// They are pushed, and it is called.
    Called,
    /// They are pushed, and the loop calls it.
    Looped,
    /// It has no code. They are pushed, and the loop runs it from the tables.
    Tabled,
}

impl Control {
    fn is_call(self) -> bool {
        matches!(self, Self::Lazy | Self::Called)
    }
}

/// A way into a state.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Entry {
    pub(super) state: StateId,
    /// If it opens an origin, the frames to copy first.
    pub(super) opens: Option<u32>,
}

impl Entry {
    pub(super) fn of(shift: &Shift) -> Self {
        Self { state: StateId(shift.target.0), opens: shift.opens.then_some(shift.restack.copy) }
    }
}

pub(super) fn flow(automaton: &Automaton, program: &Program, stacks: &Stacks, heat: &Heat) -> Flow {
    let mut entries: IdVec<StateId, Vec<Option<u32>>> = automaton.states.map(|_| Vec::new());
    for Entry { state, opens } in program.shifts.all().values().map(Entry::of) {
        if !entries[state].contains(&opens) {
            entries[state].push(opens);
        }
    }
    let first_nonterminal = program.aspects.atom_count();
    let mut gotos: Map<_, IdSet<StateId>> = Map::default();
    let (mut predicts, mut reached_by, mut turning) = (IdSet::default(), Map::default(), Map::default());
    for (id, state) in automaton.states.iter() {
        for transition in &state.transitions {
            if let Some(symbol) = transition.symbols.first().filter(|symbol| symbol.index() >= first_nonterminal) {
                gotos.entry(symbol).or_default().insert(transition.target);
                reached_by.insert(transition.target, symbol);
                predicts.insert(id);
            }
        }
    }
    let mut arrivals = IdVec::default();
    let mut calls: IdVec<StateId, Vec<StateId>> = IdVec::default();
    for id in automaton.states.ids() {
        if heat.cold.contains(id) {
            arrivals.push(Control::Tabled);
            calls.push(Vec::new());
            continue;
        }
        let row = &program.rows[RowId(id.0)];
        let mut actions: Vec<Action> =
            row.actions.iter().filter(|entry| entry.0.index() < first_nonterminal).map(|entry| entry.1).collect();
        let (mut targets, mut reduced, mut reduces_at_once) = (IdSet::default(), IdSet::default(), false);
        while let Some(action) = actions.pop() {
            match action {
                Action::Shift(shift) => _ = targets.insert(StateId(program.shifts[shift].target.0)),
                Action::Peek(row) => actions.extend(program.choices(row)),
                Action::Fork(fork) => actions.extend(&program.forks[fork]),
                Action::Reduce(reduction) => {
                    let reduction = &program.reductions[reduction];
                    reduced.insert(reduction.symbol);
                    reduces_at_once |= reduction.slot.is_some()
                        && reduction.order == Order::Canonical
                        && stacks.is_fixed(reduction.form);
                }
            }
            while actions.last() == Some(&action) {
                actions.pop();
            }
        }
        let is_handed_over_to = !heat.cold.is_empty() && heat.special.contains(id);
        arrivals.push(match entries[id][..] {
            [None | Some(0)] if reduces_at_once && !row.nests && !is_handed_over_to => Control::Lazy,
            _ if predicts.contains(id) || entries[id].is_empty() => Control::Looped,
            _ => Control::Called,
        });
        if let Some(&own) = reached_by.get(&id).filter(|&&own| arrivals[id] == Control::Lazy && reduced.contains(own)) {
            reduced.remove(own);
            turning.insert(id, own);
        }
        reduced.iter().filter_map(|symbol| gotos.get(&symbol)).for_each(|gotos| _ = targets.add_all(gotos));
        calls.push(targets.iter().collect());
    }
    // The end of a list is the cheapest place to break a cycle: it is passed once a list, and pushes anyway.
    let direct = calls.map(|targets| targets.iter().copied().filter(|&target| arrivals[target].is_call()).collect());
    let components = Components::of(&direct);
    for (id, state) in automaton.states.iter() {
        if arrivals[id] == Control::Called && !state.reductions.is_empty() && components.on_cycle(id, &direct) {
            arrivals[id] = Control::Looped;
        }
    }
    break_chains(&calls, &mut arrivals);
    turning.retain(|&id, _| arrivals[id] == Control::Lazy);
    let inline = if heat.cold.is_empty() && is_small(&calls, &arrivals) {
        quote!(#[cfg_attr(debug_assertions, inline)] #[cfg_attr(not(debug_assertions), inline(always))])
    } else {
        quote!(#[inline])
    };
    let runs_tables = !automaton.pending.is_empty() || !heat.cold.is_empty();
    let is_resumed = |&id: &StateId| arrivals[id] == Control::Looped || runs_tables && arrivals[id] == Control::Called;
    let resumed: IdSet<StateId> = arrivals.ids().filter(is_resumed).collect();
    let outlined = heat.order.iter().copied().filter(|&id| resumed.contains(id)).skip(LOOPED_INLINE).collect();
    Flow { arrivals, turning, inline, resumed, outlined }
}

fn is_small(calls: &IdVec<StateId, Vec<StateId>>, arrivals: &IdVec<StateId, Control>) -> bool {
    let mut pending: Vec<StateId> = calls.ids().filter(|&id| arrivals[id] == Control::Looped).collect();
    let mut copies = pending.len();
    while let Some(id) = pending.pop().filter(|_| copies <= INLINED_STATES) {
        copies += calls[id].len();
        pending.extend(calls[id].iter().filter(|&&target| arrivals[target].is_call()));
    }
    copies <= INLINED_STATES
}

/// Sends the states through the loop that would close a cycle of calls, or make a chain too long.
fn break_chains(calls: &IdVec<StateId, Vec<StateId>>, arrivals: &mut IdVec<StateId, Control>) {
    const OPEN: usize = usize::MAX;
    for (id, _) in calls.iter().filter(|(id, targets)| targets.contains(id)) {
        arrivals[id] = Control::Looped;
    }
    let mut heights: IdVec<StateId, Option<usize>> = calls.map(|_| None);
    for root in calls.ids() {
        let mut path = Vec::from_iter(heights[root].is_none().then(|| (root, calls[root].iter())));
        while let Some((id, targets)) = path.last_mut() {
            let id = *id;
            heights[id] = Some(OPEN);
            match targets.find(|&&target| arrivals[target].is_call()).map(|&target| (target, heights[target])) {
                Some((target, None)) => path.push((target, calls[target].iter())),
                Some((target, Some(OPEN))) => arrivals[target] = Control::Looped,
                Some(_) => {}
                None => {
                    let below = calls[id]
                        .iter()
                        .filter(|&&target| arrivals[target].is_call())
                        .filter_map(|&target| heights[target]);
                    let height = 1 + below.max().unwrap_or(0);
                    heights[id] = Some(height);
                    if height >= CALL_DEPTH {
                        arrivals[id] = Control::Looped;
                    }
                    path.pop();
                }
            }
        }
    }
}
