//! A finite automaton over atoms that allows at least all that can follow a token. It forgets the stack:
//! the end of a production leads to every place that its graph says it can have been called from.

use super::Neighbours;
use crate::automaton::{Analysis, Automaton, Graph, Lookaheads, NodeId, StateId};
use crate::flat::{Symbol, Text};
use crate::support::{Id, IdSet, IdVec, Interner, Map, Set, ids};
use crate::tokens::{Letter, Lexeme, ScanId};

ids! { SpotId }

/// A point between two lexemes.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum FollowState {
    /// Right after a token.
    Bare(SpotId),
    /// After that and some layout.
    Spaced(SpotId),
    /// Inside text that the scanner does not read.
    Anything,
}

struct FollowSpot {
    atoms: IdSet<Symbol>,
    /// The nodes that those atoms lead to.
    readers: Option<Vec<NodeId>>,
}

pub(super) struct Follow<'g> {
    pub(super) graph: &'g Graph,
    lookaheads: &'g mut Lookaheads,
    /// A spot is the nodes that the last token led to, or else just the atoms that can come next.
    keys: Interner<SpotId, Result<Vec<NodeId>, IdSet<Symbol>>>,
    spots: IdVec<SpotId, FollowSpot>,
    steps: Map<(SpotId, Symbol), FollowState>,
    after_any: Map<Lexeme, FollowState>,
}

impl<'g> Follow<'g> {
    pub(super) fn new(graph: &'g Graph, lookaheads: &'g mut Lookaheads) -> Self {
        let (keys, spots, steps, after_any) = Default::default();
        Self { graph, lookaheads, keys, spots, steps, after_any }
    }

    /// The place after a token that led to one of `nodes`.
    pub(super) fn after(&mut self, analysis: &mut Analysis<'_>, mut nodes: Vec<NodeId>) -> FollowState {
        let flat = analysis.flat;
        let is_open = |node: &NodeId| {
            flat.token_before(self.graph.nodes[*node].item)
                .is_some_and(|token| token.text == Text::Recover || flat.sources[token.source].scan.is_some())
        };
        if nodes.iter().any(is_open) {
            return FollowState::Anything;
        }
        nodes.sort_unstable();
        nodes.dedup();
        let id = self.keys.intern(Ok(nodes.clone()));
        if id == self.spots.next_id() {
            let mut atoms = IdSet::default();
            nodes.iter().for_each(|&node| _ = atoms.add_all(&self.lookaheads.next(analysis, self.graph, node)));
            self.spots.push(FollowSpot { atoms: atoms.intersection(&analysis.terminals.atoms), readers: None });
        }
        if self.spots[id].atoms.contains(Symbol::bare(Lexeme::STOP)) {
            FollowState::Anything
        } else {
            FollowState::Bare(id)
        }
    }

    /// The place after `lexeme`, wherever it is read.
    pub(super) fn after_any(&mut self, analysis: &mut Analysis<'_>, lexeme: Lexeme) -> FollowState {
        if let Some(&known) = self.after_any.get(&lexeme) {
            return known;
        }
        let nodes = self.reading(analysis, &[Symbol::bare(lexeme), Symbol::spaced(lexeme)].into_iter().collect());
        let place = self.after(analysis, nodes);
        *self.after_any.entry(lexeme).or_insert(place)
    }

    /// The place after some layout, where one of `atoms` must come next.
    pub(super) fn before(&mut self, analysis: &Analysis<'_>, atoms: &IdSet<Symbol>) -> FollowState {
        let id = self.keys.intern(Err(atoms.clone()));
        if id == self.spots.next_id() {
            self.spots.push(FollowSpot {
                atoms: atoms.intersection(&analysis.terminals.atoms),
                readers: Some(self.reading(analysis, atoms)),
            });
        }
        FollowState::Spaced(id)
    }

    fn reading(&self, analysis: &Analysis<'_>, atoms: &IdSet<Symbol>) -> Vec<NodeId> {
        let atoms = atoms.intersection(&analysis.terminals.atoms);
        self.graph
            .nodes
            .iter()
            .filter(|(_, node)| analysis.terminals.reads[node.item].intersects(&atoms))
            .map(|(id, _)| id)
            .collect()
    }

    /// The lexemes that can come next as tokens, and whether layout can.
    pub(super) fn next(&self, analysis: &Analysis<'_>, place: FollowState) -> (IdSet<Lexeme>, bool) {
        let (FollowState::Bare(spot) | FollowState::Spaced(spot)) = place else { return (IdSet::default(), false) };
        let [bare, spaced] = analysis.terminals.lexemes(&self.spots[spot].atoms);
        let allows_layout = !spaced.is_empty();
        (if place == FollowState::Bare(spot) { bare } else { spaced }, allows_layout)
    }

    /// The place after reading `lexeme` as a token.
    pub(super) fn step(&mut self, analysis: &mut Analysis<'_>, place: FollowState, lexeme: Lexeme) -> FollowState {
        let (spot, atom) = match place {
            FollowState::Bare(spot) => (spot, Symbol::bare(lexeme)),
            FollowState::Spaced(spot) => (spot, Symbol::spaced(lexeme)),
            FollowState::Anything => return place,
        };
        if let Some(&known) = self.steps.get(&(spot, atom)) {
            return known;
        }
        if let (None, Ok(nodes)) = (&self.spots[spot].readers, &self.keys[spot]) {
            self.spots[spot].readers =
                Some(self.readers_from(analysis, nodes.iter().map(|&node| (node, Some(node))).collect()));
        }
        let readers = self.spots[spot].readers.iter().flatten().copied();
        let nodes =
            readers.filter(|&node| analysis.terminals.reads[self.graph.nodes[node].item].contains(atom)).collect();
        let next = self.after(analysis, nodes);
        *self.steps.entry((spot, atom)).or_insert(next)
    }

    /// The nodes that `atom` can lead to from a state, after any reductions.
    pub(super) fn readers_in(
        &self,
        analysis: &Analysis<'_>,
        automaton: &Automaton,
        id: StateId,
        atom: Symbol,
    ) -> Vec<NodeId> {
        let state = &automaton.states[id];
        let reductions = state.reductions.iter().filter(|reduction| reduction.lookahead.contains(atom));
        let returns = reductions
            .flat_map(|reduction| &reduction.sources)
            .flat_map(|&(source, _)| self.graph.returns(state.node(source)));
        let mut readers = self.readers_from(analysis, returns.map(|link| (link.landing, Some(link.caller))).collect());
        readers.extend(
            state
                .transition_on(atom)
                .iter()
                .flat_map(|transition| &automaton.states[transition.target].slots)
                .map(|slot| slot.node),
        );
        if state.expanded.contains(atom) {
            // The atom may also lie behind something empty in the right context.
            let wanting = state
                .reductions
                .iter()
                .filter(|reduction| reduction.wanted.contains(atom))
                .flat_map(|reduction| &reduction.sources);
            let returns = wanting.flat_map(|&(source, _)| self.graph.returns(state.node(source)));
            readers
                .extend(self.readers_from(analysis, returns.map(|link| (link.landing, Some(link.caller))).collect()));
        }
        readers
    }

    /// Each entry is a node, and the node whose context its production has, unless it is predicted here.
    fn readers_from(&self, analysis: &Analysis<'_>, mut pending: Vec<(NodeId, Option<NodeId>)>) -> Vec<NodeId> {
        let (graph, mut readers) = (self.graph, Vec::new());
        let (mut seen, mut left, mut predicted) = (Set::default(), IdSet::default(), Set::default());
        while let Some(entry @ (node, context)) = pending.pop() {
            if !seen.insert(entry) {
                continue;
            }
            for link in &graph.nodes[node].links {
                let Some(id) = link.call else {
                    readers.push(link.to);
                    continue;
                };
                let call = &graph.calls[id];
                if predicted.insert(id) {
                    pending.extend(call.starts.iter().map(|&start| (start, None)));
                }
                pending.extend(analysis.nullable.contains(call.nonterminal).then_some((link.to, context)));
            }
            if let Some(caller) = context
                .filter(|&caller| !analysis.flat.items[graph.nodes[node].item].exits.is_empty() && left.insert(caller))
            {
                pending.extend(graph.returns(caller).into_iter().map(|link| (link.landing, Some(link.caller))));
            }
        }
        readers
    }

    pub(super) fn neighbours(&mut self, analysis: &mut Analysis<'_>) -> Neighbours {
        let terminals = analysis.terminals;
        let lexicon = &terminals.lexicon;
        let first = &lexicon.states[ScanId::START].next;
        let beginning = |lexemes: &IdSet<Lexeme>| {
            first
                .iter()
                .filter(|&(_, &next)| lexicon.states[next].reach.intersects(lexemes))
                .map(|(letter, _)| letter)
                .collect()
        };
        let all: IdSet<Letter> = first.ids().collect();
        let of = |lexeme| match self.after_any(analysis, lexeme) {
            place @ FollowState::Bare(_) if !terminals.layout.contains(lexeme) => match self.next(analysis, place) {
                (tokens, true) => beginning(&tokens.union(&terminals.layout)),
                (tokens, false) => beginning(&tokens),
            },
            _ => all.clone(),
        };
        (0..lexicon.lexeme_count).map(Lexeme::new).map(of).collect()
    }
}
