//! Which states count towards `max_depth`: those inside a bracket, but not those in a left or right recursion.

use super::{Analysis, Automaton, Graph, StateId};
use crate::flat::{ItemId, NonterminalId};
use crate::support::{Components, IdSet, IdVec};

/// Where in a production a nonterminal is used.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Site {
    Only,
    First,
    Last,
    Middle,
}

pub fn nesting_states(analysis: &Analysis<'_>, graph: &Graph, automaton: &Automaton) -> IdSet<StateId> {
    let flat = analysis.flat;
    let uses = |item: ItemId| {
        flat.items[item].edges.iter().filter_map(move |edge| {
            let site = match (flat.items[item].passed.is_none(), analysis.may_end.contains(edge.to)) {
                (true, true) => Site::Only,
                (true, false) => Site::First,
                (false, true) => Site::Last,
                (false, false) => Site::Middle,
            };
            Some((flat.callee(edge.to)?, site))
        })
    };
    let cycles = |through: &[Site]| {
        let mut edges: IdVec<NonterminalId, Vec<NonterminalId>> = flat.nonterminals.map(|_| Vec::new());
        for item in flat.items.ids() {
            edges[flat.left_of(item)]
                .extend(uses(item).filter(|(_, site)| through.contains(site)).map(|(callee, _)| callee));
        }
        Components::of(&edges)
    };
    let recursive = cycles(&[Site::Only, Site::First, Site::Last, Site::Middle]);
    let unbracketed = cycles(&[Site::Only, Site::First, Site::Last]);
    let right_recursive = cycles(&[Site::Only, Site::Last]);
    let nests = |id: &StateId| {
        let items = automaton.states[*id].slots.iter().map(|slot| graph.nodes[slot.node].item);
        let all = items.flat_map(|item| uses(item).map(move |(callee, site)| (flat.left_of(item), callee, site)));
        let mut recursions = all.filter(|&(left, callee, _)| recursive.together(left, callee)).peekable();
        // `A = "(" B; B = A ")";` is a bracket in two halves.
        recursions.peek().is_some()
            && recursions.all(|(left, callee, site)| {
                site == Site::Middle || unbracketed.together(left, callee) && !right_recursive.together(left, callee)
            })
    };
    automaton.states.ids().filter(nests).collect()
}
