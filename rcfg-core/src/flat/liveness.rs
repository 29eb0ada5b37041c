//! Finds the parts of a grammar that can be in a tree, in spite of restrictions, looks and precedence.
//!
//! Each nonterminal is followed once for each set of bans that it is entered under. Where several ways lead to an item,
//! only the bans that all of them raise count. So what is not found here is surely in no tree.

use super::{EdgeStep, Flat, ItemId, LabelId, NonterminalId, Provenance, Terminals};
use crate::diagnostic::Place;
use crate::grammar::AlternativeRef;
use crate::support::{IdSet, IdVec, Interner, Map, Set, ids};
use crate::tokens::Ban;

ids! { CallId, SpotId }

/// Alternatives and elements by their places, which the copies of a template share.
#[derive(Default)]
pub struct Live {
    pub alternatives: Set<AlternativeRef>,
    pub elements: Set<Place>,
}

#[derive(Default)]
struct Call {
    /// The bans that it always leaves, once it is known to end.
    leaves: Option<IdSet<Ban>>,
    exits: Vec<(SpotId, LabelId)>,
    /// Each use, with the item after it.
    uses: Vec<(SpotId, ItemId, LabelId)>,
}

/// An item in one call.
struct Spot {
    call: CallId,
    item: ItemId,
    bans: IdSet<Ban>,
    /// The edges that lead here, each with its call if it is over a nonterminal.
    ways: Vec<(SpotId, LabelId, Option<CallId>)>,
}

struct Search<'a> {
    flat: &'a Flat,
    terminals: &'a Terminals,
    keys: Interner<CallId, (NonterminalId, IdSet<Ban>)>,
    calls: IdVec<CallId, Call>,
    ids: Map<(CallId, ItemId), SpotId>,
    spots: IdVec<SpotId, Spot>,
    pending: Vec<SpotId>,
}

pub fn live(flat: &Flat, terminals: &Terminals) -> Live {
    let (keys, calls, ids, spots, pending) = Default::default();
    let mut search = Search { flat, terminals, keys, calls, ids, spots, pending };
    let mut useful = Vec::from_iter(flat.starts.iter().map(|&start| search.call(start, IdSet::default())));
    while let Some(spot) = search.pending.pop() {
        search.follow(spot);
    }

    let (mut live, mut labels) = (Live::default(), IdSet::default());
    let (mut seen_calls, mut seen, mut pending) = (IdSet::default(), IdSet::default(), Vec::new());
    while let Some(call) = useful.pop() {
        pending.extend(seen_calls.insert(call).then_some(&search.calls[call].exits).into_iter().flatten());
        while let Some((id, label)) = pending.pop() {
            labels.insert(label);
            if !seen.insert(id) {
                continue;
            }
            let (ways, item) = (&search.spots[id].ways, &flat.items[search.spots[id].item]);
            pending.extend(ways.iter().map(|way| (way.0, way.1)));
            useful.extend(ways.iter().filter_map(|way| way.2));
            match (item.passed, flat.form_of(item.production).origin) {
                (Some((_, leaf)), _) => _ = live.elements.insert(flat.leaves[leaf].place),
                (None, Provenance::Alternative(at) | Provenance::Hidden(at)) => _ = live.alternatives.insert(at),
                (None, _) => {}
            }
        }
    }
    live.alternatives.extend(labels.iter().flat_map(|label| flat.inlined(label)));
    live
}

impl Flat {
    /// Those that were lowered as parts of the tree, also if nothing is left of them.
    pub fn alternatives(&self) -> impl Iterator<Item = AlternativeRef> {
        let own = self
            .forms
            .values()
            .filter_map(|it| if let Provenance::Alternative(at) = it.origin { Some(at) } else { None });
        own.chain(self.labels.all().ids().flat_map(|label| self.inlined(label)))
    }

    /// The inlined alternatives that begin on an edge.
    fn inlined(&self, label: LabelId) -> impl Iterator<Item = AlternativeRef> {
        self.labels[label].iter().filter_map(|step| if let EdgeStep::Open(at) = step { Some(*at) } else { None })
    }
}

impl Search<'_> {
    fn call(&mut self, nonterminal: NonterminalId, bans: IdSet<Ban>) -> CallId {
        let call = self.keys.intern((nonterminal, bans.clone()));
        if call == self.calls.next_id() {
            self.calls.push(Call::default());
            for &production in &self.flat.nonterminals[nonterminal].productions {
                self.reach(call, self.flat.productions[production].start, &bans);
            }
        }
        call
    }

    fn reach(&mut self, call: CallId, item: ItemId, bans: &IdSet<Ban>) -> &mut Spot {
        let id = *self.ids.entry((call, item)).or_insert(self.spots.next_id());
        if id == self.spots.next_id() {
            self.spots.push(Spot { call, item, bans: bans.clone(), ways: Vec::new() });
            self.pending.push(id);
        } else if !self.spots[id].bans.is_subset(bans) {
            self.spots[id].bans.keep_only(bans);
            self.pending.push(id);
        }
        &mut self.spots[id]
    }

    /// The bans after the steps of `label`, unless one is in the way.
    fn apply(&self, spot: SpotId, label: LabelId) -> Option<IdSet<Ban>> {
        let mut bans = self.spots[spot].bans.clone();
        for step in &self.flat.labels[label] {
            match step {
                EdgeStep::Enter(marks) => _ = self.flat.meets(marks, &bans)?,
                EdgeStep::Raise(raised) => _ = bans.add_all(raised),
                _ => {}
            }
        }
        Some(bans)
    }

    fn follow(&mut self, spot: SpotId) {
        let (flat, Spot { call, item, .. }) = (self.flat, &self.spots[spot]);
        let (call, item) = (*call, &flat.items[*item]);
        for &label in &item.exits {
            let Some(bans) = self.apply(spot, label) else { continue };
            let own = &mut self.calls[call];
            own.exits.push((spot, label));
            if own.leaves.as_ref().is_none_or(|known| !known.is_subset(&bans)) {
                own.leaves.get_or_insert_with(|| bans.clone()).keep_only(&bans);
                own.uses.clone().into_iter().for_each(|it| self.resume(call, it));
            }
        }
        for edge in &item.edges {
            let Some(bans) = self.apply(spot, edge.label) else { continue };
            if let Some(callee) = flat.callee(edge.to) {
                let callee = self.call(callee, bans);
                self.calls[callee].uses.push((spot, edge.to, edge.label));
                self.resume(callee, (spot, edge.to, edge.label));
            } else if !self.terminals.allowed(flat, &self.terminals.reads[edge.to], &bans, false).is_empty() {
                self.reach(call, edge.to, &IdSet::default()).ways.push((spot, edge.label, None));
            }
        }
    }

    fn resume(&mut self, callee: CallId, (from, item, label): (SpotId, ItemId, LabelId)) {
        if let Some(bans) = self.calls[callee].leaves.clone() {
            self.reach(self.spots[from].call, item, &bans).ways.push((from, label, Some(callee)));
        }
    }
}
