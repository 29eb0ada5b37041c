//! What counts towards `max_depth`: recursion with text on both sides, as docs/errors.md defines it for a tree.
//!
//! Most states can tell. After `"("` in `E = "(" E ")"` only a bracket can follow, so the state *nests*, and the
//! parser counts such states on its stack. After `"if" C` in `S = "if" C S | "if" C S "else" S` the same state
//! serves a right recursion too, and only the finished node says which it was. Such a state is *doubtful*. A parser
//! that has one also measures its tree, by the flags of each use that are worked out here (see `runtime::depth`).

use super::{Analysis, Automaton, Graph, StateId};
use crate::flat::{Flat, FormId, ItemId, LeafId, NonterminalId, Provenance};
use crate::runtime::recursion::{BRACKET, LEFT, ONE_SIDED, RIGHT};
use crate::support::{Components, IdSet, IdVec, Map, Set};

pub struct Nesting {
    pub nests: IdSet<StateId>,
    /// The doubtful states, and the start states that lead to one.
    pub measures: IdSet<StateId>,
    /// The `runtime::recursion` flags of the use that each item comes after.
    pub recursions: IdVec<ItemId, u32>,
}

impl Nesting {
    pub fn of(analysis: &Analysis<'_>, graph: &Graph, automaton: &Automaton) -> Self {
        let (flat, nests) = (analysis.flat, nesting_states(analysis, graph, automaton));
        let (recursions, levels) = classify(flat, &rule_uses(analysis));
        // Right context is parsed above states other than those that it ends up on.
        let is_counted = |state| nests.contains(state) && automaton.pending.is_empty();
        let is_doubtful = |&state: &StateId| {
            let mut edges =
                automaton.states[state].slots.iter().flat_map(|slot| &flat.items[graph.nodes[slot.node].item].edges);
            !is_counted(state) && edges.any(|edge| levels.contains(edge.to))
        };
        let mut measures: IdSet<StateId> = automaton.states.ids().filter(is_doubtful).collect();
        let starts: Vec<StateId> = automaton.states.ids().take(flat.starts.len()).collect();
        for start in starts {
            if !measures.is_empty() && automaton.reachable([start]).intersects(&measures) {
                measures.insert(start);
            }
        }
        Self { nests, measures, recursions }
    }
}

/// A use of one rule in another. One nonterminal stands for all the copies that restrictions make of a rule.
struct RuleUse {
    /// The item after it.
    item: ItemId,
    form: FormId,
    user: NonterminalId,
    used: NonterminalId,
    /// Whether there need be no text before it in its alternative, and none after it.
    may_begin: bool,
    may_end: bool,
}

fn rule_uses(analysis: &Analysis<'_>) -> Vec<RuleUse> {
    let flat = analysis.flat;
    let mut first_copies = Map::default();
    let mut rule_of: IdVec<NonterminalId, NonterminalId> = flat.nonterminals.ids().collect();
    for production in flat.productions.values() {
        if let Provenance::Alternative(at) | Provenance::Hidden(at) = flat.forms[production.form].origin {
            rule_of[production.left] = *first_copies.entry(at.rule).or_insert(production.left);
        }
    }
    let mut pending: Vec<ItemId> = flat.productions.values().map(|production| production.start).collect();
    let mut beginning = IdSet::default();
    while let Some(item) = pending.pop() {
        let next = flat.items[item].edges.iter().map(|edge| edge.to).filter(|&next| beginning.insert(next));
        pending.extend(next.filter(|&next| flat.callee(next).is_some_and(|used| analysis.nullable.contains(used))));
    }
    // Items are split too, so what is written in one place is known by its leaf.
    let leaf = |item: ItemId| flat.items[item].passed.map(|(_, leaf)| leaf);
    let [first, last]: [IdSet<LeafId>; 2] =
        [&beginning, &analysis.may_end].map(|items| items.iter().filter_map(leaf).collect());
    let rule_use = |item| {
        let (used, leaf) = (rule_of[flat.callee(item)?], leaf(item)?);
        let (form, user) = (flat.productions[flat.items[item].production].form, rule_of[flat.left_of(item)]);
        Some(RuleUse { item, form, user, used, may_begin: first.contains(leaf), may_end: last.contains(leaf) })
    };
    flat.items.ids().filter_map(rule_use).collect()
}

/// The flags of each use, and the uses that can add a level if text comes before them.
fn classify(flat: &Flat, uses: &[RuleUse]) -> (IdVec<ItemId, u32>, IdSet<ItemId>) {
    let cycles = |through: fn(&RuleUse) -> bool| {
        let mut edges: IdVec<NonterminalId, Vec<NonterminalId>> = flat.nonterminals.map(|_| Vec::new());
        uses.iter().filter(|it| through(it)).for_each(|it| edges[it.user].push(it.used));
        Components::of(&edges)
    };
    let (recursive, one_sided) = (cycles(|_| true), cycles(|it| it.may_begin || it.may_end));
    let (left, right) = (cycles(|it| it.may_begin), cycles(|it| it.may_end));
    let is_bracket = |it: &&RuleUse| !it.may_begin && !it.may_end && recursive.together(it.user, it.used);
    let brackets: Set<_> = uses.iter().filter(is_bracket).map(|it| (it.form, it.used)).collect();
    let mut recursions = flat.items.map(|_| 0);
    for it in uses {
        let on_cycles = [(&one_sided, ONE_SIDED), (&left, LEFT), (&right, RIGHT)];
        let flags = on_cycles.iter().filter(|(cycles, _)| cycles.together(it.user, it.used)).map(|(_, flag)| flag);
        recursions[it.item] = flags.sum::<u32>() + if brackets.contains(&(it.form, it.used)) { BRACKET } else { 0 };
    }
    let may_go_on = |it: &RuleUse| !flat.items[it.item].edges.is_empty();
    let is_closer =
        |it: &&RuleUse| it.may_begin && may_go_on(it) && recursions[it.item] & (ONE_SIDED | LEFT) == ONE_SIDED;
    let closed: Set<usize> = uses.iter().filter(is_closer).map(|it| one_sided.group_of[it.user]).collect();
    let is_level = |it: &&RuleUse| {
        let is = |flags| recursions[it.item] & flags != 0;
        may_go_on(it) && is(BRACKET | ONE_SIDED)
            || is(ONE_SIDED) && (!is(RIGHT) || closed.contains(&one_sided.group_of[it.user]))
    };
    let levels = uses.iter().filter(is_level).map(|it| it.item).collect();
    (recursions, levels)
}

/// Where in a production a nonterminal is used.
#[derive(Clone, Copy, PartialEq, Eq)]
enum NestingSite {
    Only,
    First,
    Last,
    Middle,
}

/// The states in which every recursion that can come next is a bracket, or the opening half of one.
fn nesting_states(analysis: &Analysis<'_>, graph: &Graph, automaton: &Automaton) -> IdSet<StateId> {
    let flat = analysis.flat;
    let uses = |item: ItemId| {
        flat.items[item].edges.iter().filter_map(move |edge| {
            let site = match (flat.items[item].passed.is_none(), analysis.may_end.contains(edge.to)) {
                (true, true) => NestingSite::Only,
                (true, false) => NestingSite::First,
                (false, true) => NestingSite::Last,
                (false, false) => NestingSite::Middle,
            };
            Some((flat.callee(edge.to)?, site))
        })
    };
    let cycles = |through: &[NestingSite]| {
        let mut edges: IdVec<NonterminalId, Vec<NonterminalId>> = flat.nonterminals.map(|_| Vec::new());
        for item in flat.items.ids() {
            edges[flat.left_of(item)]
                .extend(uses(item).filter(|(_, site)| through.contains(site)).map(|(callee, _)| callee));
        }
        Components::of(&edges)
    };
    let recursive = cycles(&[NestingSite::Only, NestingSite::First, NestingSite::Last, NestingSite::Middle]);
    let unbracketed = cycles(&[NestingSite::Only, NestingSite::First, NestingSite::Last]);
    let right_recursive = cycles(&[NestingSite::Only, NestingSite::Last]);
    let nests = |id: &StateId| {
        let items = automaton.states[*id].slots.iter().map(|slot| graph.nodes[slot.node].item);
        let all = items.flat_map(|item| uses(item).map(move |(callee, site)| (flat.left_of(item), callee, site)));
        let mut recursions = all.filter(|&(left, callee, _)| recursive.together(left, callee)).peekable();
        // `A = "(" B; B = A ")";` is a bracket in two halves.
        recursions.peek().is_some()
            && recursions.all(|(left, callee, site)| {
                site == NestingSite::Middle
                    || unbracketed.together(left, callee) && !right_recursive.together(left, callee)
            })
    };
    automaton.states.ids().filter(nests).collect()
}
