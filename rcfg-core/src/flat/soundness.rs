//! The ambiguities that an LR construction would not show as conflicts.

use super::{Edge, Flat, ItemId, LabelId, NonterminalId, Passed, ProductionId, Terminals};
use crate::support::{Components, IdSet, IdVec, Set};

/// A reason to think that a text has two trees.
#[derive(Clone, Debug)]
pub enum Doubt {
    /// The production can consist of its own nonterminal and nothing else, directly or through others.
    Cycle(ProductionId),
    /// The production repeats something that can match the empty text.
    EmptyLoop(ItemId),
    /// One sequence of symbols can pass through the right part in two ways, which part at these items.
    TwoWays(ItemId, ItemId),
}

pub fn doubts(flat: &Flat, terminals: &Terminals) -> Vec<Doubt> {
    let mut doubts = cycles(flat);
    doubts.extend(flat.productions.ids().filter_map(|production| two_ways(flat, terminals, production)));
    doubts
}

/// For each item, those that it leads to over a nonterminal that can be empty.
fn skips(flat: &Flat, nullable: &IdSet<NonterminalId>) -> IdVec<ItemId, Vec<ItemId>> {
    let is_empty = |&to: &ItemId| flat.callee(to).is_some_and(|callee| nullable.contains(callee));
    flat.items.map(|item| item.edges.iter().map(|edge| edge.to).filter(is_empty).collect())
}

/// For each nonterminal, the productions by which it can consist of another alone, each with that other.
pub fn units(
    flat: &Flat,
    nullable: &IdSet<NonterminalId>,
    may_end: &IdSet<ItemId>,
) -> IdVec<NonterminalId, Vec<(ProductionId, NonterminalId)>> {
    let (skips, mut units) = (skips(flat, nullable), flat.nonterminals.map(|_| Vec::new()));
    for (id, production) in flat.productions.iter() {
        let (mut pending, mut seen) = (vec![production.start], Set::default());
        while let Some(item) = pending.pop() {
            let ends = flat.items[item].edges.iter().filter(|edge| may_end.contains(edge.to));
            units[production.left].extend(ends.filter_map(|edge| Some((id, flat.callee(edge.to)?))));
            pending.extend(skips[item].iter().filter(|&&to| seen.insert(to)));
        }
    }
    units
}

fn cycles(flat: &Flat) -> Vec<Doubt> {
    let (nullable, may_end) = flat.nullable();
    let skips = skips(flat, &nullable);
    let loops = Components::of(&skips);
    let mut doubts: Vec<Doubt> = loops
        .groups
        .iter()
        .filter(|group| loops.on_cycle(group[0], &skips))
        .map(|group| Doubt::EmptyLoop(group[0]))
        .collect();

    let units = units(flat, &nullable, &may_end);
    let components = Components::of(&units.map(|own| own.iter().map(|unit| unit.1).collect()));
    let mut told = Set::default();
    for &(production, callee) in units.values().flatten() {
        if components.together(flat.productions[production].left, callee) && told.insert(components.group_of[callee]) {
            doubts.push(Doubt::Cycle(production));
        }
    }
    doubts
}

/// Walks two paths through a right part at once. They may part where only values that nobody takes differ.
fn two_ways(flat: &Flat, terminals: &Terminals, production: ProductionId) -> Option<Doubt> {
    let turns = |label: LabelId| {
        flat.labels[label].iter().filter(|step| !matches!(step, super::EdgeStep::Enter(_) | super::EdgeStep::Raise(_)))
    };
    let written = |item: ItemId| match flat.items[item].passed {
        Some((Passed::Token(token), _)) => Some(&flat.sources[flat.tokens[token].source].shown),
        _ => None,
    };
    let alike = |a: &Edge, b: &Edge| turns(a.label).eq(turns(b.label)) && written(a.to) == written(b.to);
    let start = flat.productions[production].start;
    let mut pending = vec![(start, start, None)];
    let mut seen = Set::default();
    while let Some((a, b, parted)) = pending.pop() {
        let (first, second) = (&flat.items[a], &flat.items[b]);
        if let (Some(&x), Some(&y)) = (first.exits.first(), second.exits.first())
            && let Some((a, b)) = parted.or((!turns(x).eq(turns(y))).then_some((a, b)))
        {
            return Some(Doubt::TwoWays(a, b));
        }
        for (index, x) in first.edges.iter().enumerate() {
            for y in &second.edges[if a == b { index } else { 0 }..] {
                if terminals.reads[x.to].intersects(&terminals.reads[y.to]) {
                    let parted = parted.or((x != y && !alike(x, y)).then_some((x.to, y.to)));
                    if seen.insert((x.to, y.to, parted.is_some())) {
                        pending.push((x.to, y.to, parted));
                    }
                }
            }
        }
    }
    None
}
