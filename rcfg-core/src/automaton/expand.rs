//! Noncanonical state expansion: Salomon's NPG4, over any graph.
//!
//! When a lookahead does not decide a reduction, the state shifts it instead, along with the productions
//! that it can begin in the reduction's right context. The nonterminal that they come to is the new
//! lookahead. That is impossible for a symbol which an item of the context reads as it is (a *fully
//! reduced* symbol), since that item's start lies under the open reduction.

use std::rc::Rc;

use super::build::SubsetBuilder;
use super::closure::Closure;
use super::first::Point;
use super::graph::{CallId, Return};
use super::raised::Raised;
use super::{Context, ItemSource, NodeId, Order, State, Technique};
use crate::flat::Symbol;
use crate::support::{IdSet, Map, Set};

/// What can be read first after a reduction.
#[derive(Default)]
struct RightContext {
    fully_reduced: IdSet<Symbol>,
    beginnings: Vec<Beginning>,
}

/// A first link of a production that can begin there.
struct Beginning {
    start: NodeId,
    link: usize,
    symbols: IdSet<Symbol>,
    /// What the production can read after that link, and others, have matched the empty text.
    hidden: IdSet<Symbol>,
}

#[derive(Default)]
pub(super) struct RightContexts(Map<(NodeId, Raised), Rc<RightContext>>);

/// Whose links a walk is reading.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum AtomReader {
    /// An item of the context, whose own context is that of this node.
    Context(NodeId),
    Start,
    /// A new production, past the empty beginning with this index.
    Hidden(usize),
}

impl SubsetBuilder<'_, '_> {
    /// Expands the state on the symbols in `open`, and returns those that remain in conflict.
    pub(super) fn expand(
        &mut self,
        technique: Technique,
        state: &mut State,
        closure: &mut Closure,
        mut open: IdSet<Symbol>,
    ) -> IdSet<Symbol> {
        let peeked: IdSet<Symbol> = state.peeks.iter().map(|peek| peek.0).collect();
        let canonical = closure.reductions.len();
        loop {
            let mut stuck = IdSet::default();
            for index in 0..canonical {
                let lost = closure.reductions[index].lookahead.intersection(&open);
                if lost.is_empty() {
                    continue;
                }
                for (source, raised) in closure.reductions[index].sources.clone() {
                    let context = self.right_context(state.node(source), raised);
                    stuck.add_all(&lost.intersection(&context.fully_reduced));
                    self.begin(&context, &lost, state, closure);
                }
            }
            if !stuck.is_empty() {
                return stuck;
            }
            let more = self.canonical_clashes(closure, canonical).difference(&peeked);
            if technique.context == Context::Simple || !open.add_all(&more) {
                break;
            }
        }
        closure.reductions[..canonical].iter_mut().for_each(|reduction| reduction.lookahead.remove_all(&open));
        for index in canonical..closure.reductions.len() {
            self.find_lookahead(technique, state, closure, index);
            let production = closure.reductions[index].production;
            let (earlier, [ahead, ..]) = closure.reductions.split_at_mut(index) else { continue };
            if technique.context != Context::Simple {
                ahead.lookahead.keep_only(&open);
            }
            let twins = earlier
                .iter()
                .filter(|twin| twin.production == production && matches!(twin.sources[0].0, ItemSource::Start(_)));
            twins.for_each(|twin| ahead.lookahead.remove_all(&twin.lookahead));
        }
        let remaining = closure.clashes(&self.considered).difference(&peeked);
        closure.reductions[canonical..].iter_mut().for_each(|reduction| reduction.lookahead.keep_only(&open));
        state.contested.add_all(&open);
        state.expanded = open;
        remaining
    }

    fn canonical_clashes(&self, closure: &mut Closure, canonical: usize) -> IdSet<Symbol> {
        let ahead = closure.reductions.split_off(canonical);
        let clashes = closure.clashes(&self.considered);
        closure.reductions.extend(ahead);
        clashes
    }

    /// Adds the productions of `context` that can begin with one of `symbols`.
    fn begin(&mut self, context: &RightContext, symbols: &IdSet<Symbol>, state: &State, closure: &mut Closure) {
        for beginning in &context.beginnings {
            let Beginning { start, link, .. } = *beginning;
            let hides = beginning.hidden.intersects(symbols);
            if !hides && !beginning.symbols.intersects(symbols) {
                continue;
            }
            let read = if hides { beginning.symbols.clone() } else { beginning.symbols.intersection(symbols) };
            closure.add_move(self.graph, ItemSource::Start(start), start, link, read, Order::Ahead);
            self.may_be_pending(start);
            if let (true, Some(call)) = (hides, self.graph.nodes[start].links[link].call) {
                self.match_empty(call, state, closure, &mut Set::default());
            }
        }
    }

    fn may_be_pending(&mut self, start: NodeId) {
        let left = self.analysis.terminals.symbol(self.analysis.flat.left_of(self.graph.nodes[start].item));
        self.automaton.pending.insert(left);
        if self.analysis.visible.contains(left) {
            self.considered.insert(left);
        }
    }

    /// Adds what it takes to reduce `call` from the empty text.
    fn match_empty(&mut self, call: CallId, state: &State, closure: &mut Closure, seen: &mut Set<CallId>) {
        let graph = self.graph;
        for &start in &graph.calls[call].starts {
            closure.add_reduction(
                self.analysis,
                graph,
                &state.slots,
                ItemSource::Start(start),
                Raised::NONE,
                Order::Ahead,
            );
            for (index, link) in graph.nodes[start].links.iter().enumerate() {
                let Some(inner) =
                    link.call.filter(|&inner| self.analysis.nullable.contains(graph.calls[inner].nonterminal))
                else {
                    continue;
                };
                if self.analysis.may_end.contains(graph.nodes[link.to].item) {
                    closure.add_move(graph, ItemSource::Start(start), start, index, link.symbols.clone(), Order::Ahead);
                    self.may_be_pending(start);
                    if seen.insert(inner) {
                        self.match_empty(inner, state, closure, seen);
                    }
                }
            }
        }
    }

    fn right_context(&mut self, node: NodeId, raised: Raised) -> Rc<RightContext> {
        if let Some(known) = self.right_contexts.0.get(&(node, raised)) {
            return Rc::clone(known);
        }
        let graph = self.graph;
        let mut work = 0;
        let mut landings = |node, raised| {
            graph
                .counted_returns(node, &mut work)
                .into_iter()
                .map(move |Return { caller, landing }| (AtomReader::Context(caller), landing, raised))
        };
        let mut context = RightContext::default();
        let mut pending: Vec<(AtomReader, NodeId, Raised)> = landings(node, raised).collect();
        let (mut seen, mut left) = (Set::default(), Set::default());
        while let Some(step @ (reader, at, raised)) = pending.pop() {
            if !seen.insert(step) {
                continue;
            }
            for (index, link) in graph.nodes[at].links.iter().enumerate() {
                let Some(raised) = self.analysis.bans.apply(raised, link.label) else { continue };
                let symbols = self.analysis.allowed(&link.symbols, raised);
                let mut onward = reader;
                match reader {
                    AtomReader::Context(_) => _ = context.fully_reduced.add_all(&symbols),
                    AtomReader::Hidden(beginning) => _ = context.beginnings[beginning].hidden.add_all(&symbols),
                    AtomReader::Start => {
                        onward = AtomReader::Hidden(context.beginnings.len());
                        context.beginnings.push(Beginning {
                            start: at,
                            link: index,
                            symbols,
                            hidden: IdSet::default(),
                        });
                    }
                }
                let Some(call) = link.call.map(|call| &graph.calls[call]) else { continue };
                pending.extend(call.starts.iter().map(|&start| (AtomReader::Start, start, raised)));
                if self.analysis.nullable.contains(call.nonterminal) {
                    let exits = &self.analysis.first(Point::Before(call.nonterminal), raised).exits;
                    pending.extend(exits.iter().map(|&exit| (onward, link.to, exit)));
                }
            }
            let AtomReader::Context(caller) = reader else { continue };
            for &label in &self.analysis.flat.items[graph.nodes[at].item].exits {
                if let Some(raised) =
                    self.analysis.bans.apply(raised, label).filter(|&raised| left.insert((caller, raised)))
                {
                    pending.extend(landings(caller, raised));
                }
            }
        }
        self.analysis.work += work + seen.len() / 2;
        Rc::clone(self.right_contexts.0.entry((node, raised)).or_insert(Rc::new(context)))
    }
}
