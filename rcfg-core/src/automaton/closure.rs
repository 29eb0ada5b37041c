//! All that a state can do before lookahead is considered. A production that a ban forbids is not
//! predicted, which is Salomon's modification ARM2.

use super::graph::CallId;
use super::raised::Raised;
use super::{Analysis, Graph, ItemSource, NodeId, Order, Slot, StateReduction};
use crate::flat::{LabelId, Provenance, Symbol};
use crate::support::{IdSet, Map, Set};

/// One item's step over one of `symbols`.
pub(super) struct ItemStep {
    pub(super) from: ItemSource,
    pub(super) to: NodeId,
    pub(super) label: LabelId,
    pub(super) symbols: IdSet<Symbol>,
    pub(super) order: Order,
}

#[derive(Default)]
pub(super) struct Closure {
    pub(super) moves: Vec<ItemStep>,
    /// Their lookaheads are still empty.
    pub(super) reductions: Vec<StateReduction>,
    /// Each move by its source and the index of its link.
    known: Map<(ItemSource, usize, Order), usize>,
}

impl Closure {
    pub(super) fn of(analysis: &mut Analysis<'_>, graph: &Graph, slots: &[Slot], root: Option<NodeId>) -> Self {
        let mut closure = Self::default();
        let mut pending: Vec<(ItemSource, NodeId, Raised)> =
            root.iter().map(|&root| (ItemSource::Start(root), root, Raised::NONE)).collect();
        pending
            .extend(slots.iter().enumerate().map(|(index, slot)| (ItemSource::Slot(index), slot.node, Raised::NONE)));
        let mut predicted: Set<(CallId, Raised)> = Set::default();
        let mut done = 0;
        while let Some(&(source, node, raised)) = pending.get(done) {
            done += 1;
            for (index, link) in graph.nodes[node].links.iter().enumerate() {
                let Some(raised) = analysis.bans.apply(raised, link.label) else { continue };
                closure.add_move(graph, source, node, index, analysis.allowed(&link.symbols, raised), Order::Canonical);
                if let Some(call) = link.call
                    && predicted.insert((call, raised))
                {
                    pending.extend(
                        graph.calls[call].starts.iter().map(|&start| (ItemSource::Start(start), start, raised)),
                    );
                }
            }
            closure.add_reduction(analysis, graph, slots, source, raised, Order::Canonical);
        }
        closure
    }

    pub(super) fn add_move(
        &mut self,
        graph: &Graph,
        from: ItemSource,
        node: NodeId,
        link: usize,
        symbols: IdSet<Symbol>,
        order: Order,
    ) {
        if symbols.is_empty() {
            return;
        }
        let index = *self.known.entry((from, link, order)).or_insert(self.moves.len());
        match self.moves.get_mut(index) {
            Some(known) => _ = known.symbols.add_all(&symbols),
            None => {
                let link = &graph.nodes[node].links[link];
                self.moves.push(ItemStep { from, to: link.to, label: link.label, symbols, order });
            }
        }
    }

    /// Adds the reduction of `source`, if it is complete and no ban is in the way.
    pub(super) fn add_reduction(
        &mut self,
        analysis: &mut Analysis<'_>,
        graph: &Graph,
        slots: &[Slot],
        source: ItemSource,
        raised: Raised,
        order: Order,
    ) {
        let place = |source| match source {
            ItemSource::Slot(slot) => (Some(slots[slot].origin), slots[slot].node),
            ItemSource::Start(node) => (None, node),
        };
        let (origin, node) = place(source);
        let item = &analysis.flat.items[graph.nodes[node].item];
        for &label in &item.exits {
            let Some(raised) = analysis.bans.apply(raised, label) else { continue };
            if matches!(analysis.flat.form_of(item.production).origin, Provenance::Excluded(_) | Provenance::Start) {
                continue;
            }
            let same = |known: &&mut StateReduction| {
                known.production == item.production && known.order == order && place(known.sources[0].0).0 == origin
            };
            match self.reductions.iter_mut().find(same) {
                Some(known) if known.sources.contains(&(source, raised)) => {}
                Some(known) => known.sources.push((source, raised)),
                None => {
                    let (sources, lookahead, wanted) = (vec![(source, raised)], IdSet::default(), IdSet::default());
                    self.reductions.push(StateReduction {
                        production: item.production,
                        sources,
                        label,
                        lookahead,
                        wanted,
                        order,
                    });
                }
            }
        }
    }

    /// The symbols among `considered` that more than one action wants.
    pub(super) fn clashes(&self, considered: &IdSet<Symbol>) -> IdSet<Symbol> {
        let (mut taken, mut clashes) = (IdSet::default(), IdSet::default());
        if self.reductions.is_empty() {
            return clashes;
        }
        for step in &self.moves {
            taken.add_all(&step.symbols);
        }
        for reduction in &self.reductions {
            clashes.add_all(&reduction.lookahead.intersection(&taken));
            taken.add_all(&reduction.lookahead);
        }
        clashes.intersection(considered)
    }

    /// Splits the symbols into classes on which the same moves are made.
    pub(super) fn classes(&self) -> Vec<(IdSet<Symbol>, Vec<usize>)> {
        let mut classes: Vec<(IdSet<Symbol>, Vec<usize>)> = Vec::new();
        let mut covered = IdSet::default();
        for (index, step) in self.moves.iter().enumerate() {
            if step.symbols.intersects(&covered) {
                for class in 0..classes.len() {
                    let (symbols, moves) = &mut classes[class];
                    if !symbols.intersects(&step.symbols) {
                        continue;
                    }
                    let apart = symbols.difference(&step.symbols);
                    if !apart.is_empty() {
                        symbols.keep_only(&step.symbols);
                        let moves = moves.clone();
                        classes.push((apart, moves));
                    }
                    classes[class].1.push(index);
                }
            }
            let new = step.symbols.difference(&covered);
            if covered.add_all(&new) {
                classes.push((new, vec![index]));
            }
        }
        classes
    }
}
