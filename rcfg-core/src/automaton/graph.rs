//! Positions in the grammar, each with as much of its left context as a method remembers.
//!
//! With no context a node is an item, which gives the simple (SLR) methods. Unfolding an automaton gives a
//! node for each item of each state, and so LALR, or LR(k) if the automaton was split first. The view is
//! Schmitz's, from "Noncanonical LALR(1) Parsing".

use super::{Analysis, Automaton, ItemSource, StateId};
use crate::flat::{ItemId, LabelId, NonterminalId, Symbol};
use crate::support::{Id, IdSet, IdVec, Map, Set, ids};

ids! {
    NodeId,
    /// A nonterminal in one context.
    CallId,
}

#[derive(Clone, Default)]
pub struct Graph {
    pub nodes: IdVec<NodeId, GraphNode>,
    pub calls: IdVec<CallId, GraphCall>,
    /// The start node of each start production.
    pub roots: Vec<NodeId>,
}

#[derive(Clone)]
pub struct GraphNode {
    pub item: ItemId,
    pub links: Vec<GraphEdge>,
    /// The nodes with a link to it.
    pub before: Vec<NodeId>,
    /// The call that it is a start of.
    pub start_of: Option<CallId>,
}

#[derive(Clone)]
pub struct GraphEdge {
    pub to: NodeId,
    pub label: LabelId,
    pub symbols: IdSet<Symbol>,
    pub call: Option<CallId>,
}

#[derive(Clone)]
pub struct GraphCall {
    pub nonterminal: NonterminalId,
    pub starts: Vec<NodeId>,
    pub returns: Vec<Return>,
}

/// A link on a call. What follows the caller's production is found from `caller`: `landing` may have
/// other contexts too, and mixing those in would give less than LALR.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Return {
    pub caller: NodeId,
    pub landing: NodeId,
}

impl Graph {
    pub fn of_items(analysis: &Analysis<'_>) -> Self {
        let flat = analysis.flat;
        let mut graph = Self::default();
        for item in flat.items.ids() {
            graph.node(item);
        }
        for (nonterminal, rule) in flat.nonterminals.iter() {
            let call = graph.call(nonterminal);
            rule.productions
                .iter()
                .for_each(|&production| graph.start(call, NodeId(flat.productions[production].start.0)));
        }
        for (id, item) in flat.items.iter() {
            for edge in &item.edges {
                let (symbols, call) =
                    (analysis.terminals.reads[edge.to].clone(), flat.callee(edge.to).map(|callee| CallId(callee.0)));
                graph.link(NodeId(id.0), GraphEdge { to: NodeId(edge.to.0), label: edge.label, symbols, call });
            }
        }
        graph.roots = flat.starts.iter().map(|start| graph.calls[CallId(start.0)].starts[0]).collect();
        graph
    }

    /// The nodes of this graph once for each state of `automaton` that holds them.
    pub fn unfolded(&self, analysis: &Analysis<'_>, automaton: &Automaton) -> Self {
        let mut graph = Self::default();
        let first_slots: IdVec<StateId, usize> = automaton.states.map(|state| {
            let first = graph.nodes.len();
            for slot in &state.slots {
                graph.node(self.nodes[slot.node].item);
            }
            first
        });
        for (id, state) in automaton.states.iter() {
            let (mut calls, mut starts) = (Map::default(), Map::default());
            let mut call =
                |graph: &mut Self, nonterminal| *calls.entry(nonterminal).or_insert_with(|| graph.call(nonterminal));
            let arrivals =
                state.transitions.iter().flat_map(|transition| &transition.arrivals).map(|arrival| arrival.from);
            for source in
                arrivals.chain(state.reductions.iter().flat_map(|reduction| &reduction.sources).map(|source| source.0))
            {
                let ItemSource::Start(old) = source else { continue };
                starts.entry(old).or_insert_with(|| {
                    let item = self.nodes[old].item;
                    let (node, call) = (graph.node(item), call(&mut graph, analysis.flat.left_of(item)));
                    graph.start(call, node);
                    node
                });
            }
            for transition in &state.transitions {
                let callee = transition.symbols.first().and_then(|symbol| analysis.terminals.nonterminal(symbol));
                let call = callee.map(|callee| call(&mut graph, callee));
                for arrival in &transition.arrivals {
                    let from = match arrival.from {
                        ItemSource::Slot(slot) => NodeId::new(first_slots[id] + slot),
                        ItemSource::Start(old) => starts[&old],
                    };
                    let to = NodeId::new(first_slots[transition.target] + arrival.slot);
                    graph.link(from, GraphEdge { to, label: arrival.label, symbols: transition.symbols.clone(), call });
                }
            }
            if let Some(root) = self.roots.get(id.index()) {
                let root = starts.get(root).copied().unwrap_or_else(|| graph.node(self.nodes[*root].item));
                graph.roots.push(root);
            }
        }
        graph
    }

    /// The links on the calls that `node`'s production can have begun in.
    pub fn returns(&self, node: NodeId) -> Vec<Return> {
        self.counted_returns(node, &mut 0)
    }

    /// The same, adding the steps of the search to `work`.
    pub(super) fn counted_returns(&self, node: NodeId, work: &mut usize) -> Vec<Return> {
        let mut steps = 0;
        let returns = self.calls_around(node, &mut steps).into_iter().flat_map(|call| &self.calls[call].returns);
        let returns: Vec<Return> = returns.copied().collect();
        *work += (steps + returns.len()) / 16;
        returns
    }

    /// Those calls. The nodes that the search passes are added to `steps`.
    pub fn calls_around(&self, node: NodeId, steps: &mut usize) -> Vec<CallId> {
        let (mut pending, mut seen, mut calls) = (vec![node], Set::default(), Vec::new());
        while let Some(node) = pending.pop() {
            let node = &self.nodes[node];
            calls.extend(node.start_of);
            pending.extend(node.before.iter().filter(|&&before| seen.insert(before)));
        }
        *steps += seen.len();
        calls
    }

    fn node(&mut self, item: ItemId) -> NodeId {
        self.nodes.push(GraphNode { item, links: Vec::new(), before: Vec::new(), start_of: None })
    }

    fn call(&mut self, nonterminal: NonterminalId) -> CallId {
        self.calls.push(GraphCall { nonterminal, starts: Vec::new(), returns: Vec::new() })
    }

    fn start(&mut self, call: CallId, node: NodeId) {
        self.calls[call].starts.push(node);
        self.nodes[node].start_of = Some(call);
    }

    fn link(&mut self, from: NodeId, link: GraphEdge) {
        self.nodes[link.to].before.push(from);
        if let Some(call) = link.call {
            self.calls[call].returns.push(Return { caller: from, landing: link.to });
        }
        self.nodes[from].links.push(link);
    }
}
