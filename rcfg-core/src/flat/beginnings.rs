//! What a nonterminal can do before it reads anything.

use super::{Edge, EdgeStep, Flat, ItemId, Nonterminal, NonterminalId};
use crate::support::{IdSet, IdVec, close_over};
use crate::tokens::Ban;

impl Flat {
    /// The nonterminals that can match the empty text, and the items from which nothing more need be read.
    pub fn nullable(&self) -> (IdSet<NonterminalId>, IdSet<ItemId>) {
        let (mut nonterminals, mut items) = (IdSet::default(), IdSet::default());
        loop {
            let mut grew = false;
            for (id, item) in self.items.iter().rev() {
                let passes = |edge: &Edge| {
                    items.contains(edge.to) && self.callee(edge.to).is_some_and(|callee| nonterminals.contains(callee))
                };
                if !items.contains(id) && (!item.exits.is_empty() || item.edges.iter().any(passes)) {
                    grew = items.insert(id);
                    if item.passed.is_none() {
                        nonterminals.insert(self.left_of(id));
                    }
                }
            }
            if !grew {
                return (nonterminals, items);
            }
        }
    }

    /// The marks that can be met in each nonterminal before its first token, unless it can be empty.
    pub fn first_marks(&self) -> IdVec<NonterminalId, Option<IdSet<Ban>>> {
        let (nullable, _) = self.nullable();
        let mut marks: IdVec<ItemId, IdSet<Ban>> = self.items.map(|_| IdSet::default());
        let mut edges: IdVec<ItemId, Vec<ItemId>> = self.items.map(|_| Vec::new());
        let starts = |nonterminal: &Nonterminal| {
            nonterminal.productions.iter().map(|&production| self.productions[production].start).collect::<Vec<_>>()
        };
        for (id, item) in self.items.iter() {
            for step in item
                .edges
                .iter()
                .map(|edge| edge.label)
                .chain(item.exits.iter().copied())
                .flat_map(|label| &self.labels[label])
            {
                if let EdgeStep::Enter(own) = step {
                    marks[id].add_all(own);
                }
            }
            for (to, callee) in item.edges.iter().filter_map(|edge| Some((edge.to, self.callee(edge.to)?))) {
                edges[id].extend(
                    starts(&self.nonterminals[callee]).into_iter().chain(nullable.contains(callee).then_some(to)),
                );
            }
        }
        close_over(&mut marks, &edges);
        let of =
            |nonterminal| starts(nonterminal).into_iter().fold(IdSet::default(), |all, start| all.union(&marks[start]));
        self.nonterminals.iter().map(|(id, nonterminal)| (!nullable.contains(id)).then(|| of(nonterminal))).collect()
    }
}
