//! What can follow a production, by DeRemer and Pennello's relations, with the bans carried along.

use super::first::Point;
use super::graph::{CallId, Return};
use super::raised::Raised;
use super::{Analysis, Graph, NodeId};
use crate::flat::Symbol;
use crate::support::{Id, IdSet, IdVec, Interner, close_over, ids};

ids! { FollowId, Unsolved }

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum After {
    /// The production that this node is in.
    Production(NodeId),
    Call(CallId),
}

/// The follow sets of one graph, each solved when it is first asked for.
#[derive(Clone, Default)]
pub struct Lookaheads {
    keys: Interner<FollowId, (After, Raised)>,
    sets: IdVec<FollowId, IdSet<Symbol>>,
}

impl Lookaheads {
    /// The symbols that can come next once the production of `node` has ended with `raised`.
    pub(super) fn after(
        &mut self,
        analysis: &mut Analysis<'_>,
        graph: &Graph,
        node: NodeId,
        raised: Raised,
    ) -> &IdSet<Symbol> {
        let solved = self.sets.len();
        let id = self.keys.intern((Self::key(graph, node), raised));
        let mut sets: IdVec<Unsolved, IdSet<Symbol>> = IdVec::default();
        let mut edges: IdVec<Unsolved, Vec<Unsolved>> = IdVec::default();
        while solved + sets.len() < self.keys.len() {
            let (after, raised) = self.keys[FollowId::new(solved + sets.len())];
            let mut direct = IdSet::default();
            let mut includes = Vec::new();
            match after {
                After::Production(node) => {
                    includes.extend(graph.nodes[node].before.iter().map(|&before| (Self::key(graph, before), raised)))
                }
                After::Call(call) => {
                    for &Return { caller, landing } in &graph.calls[call].returns {
                        let first = analysis.first(Point::After(graph.nodes[landing].item), raised);
                        direct.add_all(&first.symbols);
                        includes.extend(first.exits.iter().map(|&exit| (Self::key(graph, caller), exit)));
                    }
                }
            }
            let mut unsolved = Vec::new();
            for key in includes {
                let included = self.keys.intern(key);
                match included.index().checked_sub(solved) {
                    Some(index) => unsolved.push(Unsolved::new(index)),
                    None => _ = direct.add_all(&self.sets[included]),
                }
            }
            sets.push(direct);
            edges.push(unsolved);
        }
        if !sets.is_empty() {
            close_over(&mut sets, &edges);
            for set in sets.values_mut() {
                self.sets.push(std::mem::take(set));
            }
        }
        &self.sets[id]
    }

    /// The symbols that can come next at `node`, in its production or after it.
    pub fn next(&mut self, analysis: &mut Analysis<'_>, graph: &Graph, node: NodeId) -> IdSet<Symbol> {
        let mut first = analysis.first(Point::After(graph.nodes[node].item), Raised::NONE).clone();
        for exit in first.exits {
            first.symbols.add_all(self.after(analysis, graph, node, exit));
        }
        first.symbols
    }

    #[inline(always)]
    fn key(graph: &Graph, node: NodeId) -> After {
        match graph.nodes[node].start_of {
            Some(call) => After::Call(call),
            None => After::Production(node),
        }
    }
}
