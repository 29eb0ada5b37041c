//! A finite automaton over atoms that allows at least all that can follow a token. It forgets the stack:
//! the end of a production leads to every place that its graph says it can have been called from.

use super::Neighbours;
use crate::automaton::{Analysis, Automaton, CallId, Graph, Lookaheads, NodeId, StateId, StateReduction};
use crate::flat::{Symbol, Terminals, Text};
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
    /// The lexemes that can come next as tokens, without layout before them and with.
    tokens: [IdSet<Lexeme>; 2],
    pieces: IdSet<Lexeme>,
    /// The nodes that those atoms lead to.
    readers: Option<Vec<NodeId>>,
}

impl FollowSpot {
    fn new(terminals: &Terminals, atoms: &IdSet<Symbol>, readers: Option<Vec<NodeId>>) -> Self {
        Self { tokens: terminals.lexemes(atoms), pieces: terminals.pieces_before(atoms), readers }
    }
}

pub(super) struct Follow<'g> {
    pub(super) graph: &'g Graph,
    lookaheads: &'g mut Lookaheads,
    /// A spot is the nodes that the last token led to, or else just the atoms that can come next.
    keys: Interner<SpotId, Result<Vec<NodeId>, IdSet<Symbol>>>,
    spots: IdVec<SpotId, FollowSpot>,
    steps: Map<(FollowState, Lexeme), FollowState>,
    after_any: Map<Lexeme, FollowState>,
    /// What [`Graph::calls_around`] gives, and the readers after some calls, as far as they have been needed.
    around: IdVec<NodeId, Option<Vec<CallId>>>,
    after_calls: Map<Vec<CallId>, Vec<NodeId>>,
}

impl<'g> Follow<'g> {
    pub(super) fn new(graph: &'g Graph, lookaheads: &'g mut Lookaheads) -> Self {
        let (keys, spots, steps, after_any, after_calls) = Default::default();
        Self { graph, lookaheads, keys, spots, steps, after_any, around: graph.nodes.map(|_| None), after_calls }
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
            atoms.remove_all(&analysis.terminals.only_first);
            self.spots.push(FollowSpot::new(analysis.terminals, &atoms, None));
        }
        if self.spots[id].tokens[0].contains(Lexeme::STOP) { FollowState::Anything } else { FollowState::Bare(id) }
    }

    /// The place after `lexeme`, wherever it is read.
    pub(super) fn after_any(&mut self, analysis: &mut Analysis<'_>, lexeme: Lexeme) -> FollowState {
        if let Some(&known) = self.after_any.get(&lexeme) {
            return known;
        }
        let nodes = self.reading(analysis, &analysis.terminals.aspects.atoms_of(lexeme));
        let place = self.after(analysis, nodes);
        *self.after_any.entry(lexeme).or_insert(place)
    }

    /// The place after some layout, where one of `atoms` must come next.
    pub(super) fn before(&mut self, analysis: &Analysis<'_>, atoms: &IdSet<Symbol>) -> FollowState {
        let id = self.keys.intern(Err(atoms.clone()));
        if id == self.spots.next_id() {
            let [bare, spaced] = analysis.terminals.lexemes(atoms);
            let aspects = &analysis.terminals.aspects;
            // Past the end of a block, a token has another aspect.
            let alike = aspects.atoms(&bare.union(&spaced), &aspects.all.ids().collect());
            let readers = self.reading(analysis, if analysis.flat.lines.is_some() { &alike } else { atoms });
            self.spots.push(FollowSpot::new(analysis.terminals, atoms, Some(readers)));
        }
        FollowState::Spaced(id)
    }

    fn reading(&self, analysis: &Analysis<'_>, atoms: &IdSet<Symbol>) -> Vec<NodeId> {
        let atoms = atoms.intersection(&analysis.terminals.atoms);
        self.graph
            .nodes
            .iter()
            .filter(|(_, node)| analysis.terminals.reads[node.item].intersects(&atoms))
            .filter(|(_, node)| analysis.flat.block_edge(node.item).is_none())
            .map(|(id, _)| id)
            .collect()
    }

    /// The lexemes that can come next as tokens, and those that can as layout.
    pub(super) fn next(&self, place: FollowState) -> (IdSet<Lexeme>, IdSet<Lexeme>) {
        let (FollowState::Bare(spot) | FollowState::Spaced(spot)) = place else { return Default::default() };
        let FollowSpot { tokens, pieces, .. } = &self.spots[spot];
        (tokens[usize::from(place != FollowState::Bare(spot))].clone(), pieces.clone())
    }

    /// The place after reading `lexeme` as a token.
    pub(super) fn step(&mut self, analysis: &mut Analysis<'_>, place: FollowState, lexeme: Lexeme) -> FollowState {
        let (FollowState::Bare(spot) | FollowState::Spaced(spot)) = place else { return place };
        if let Some(&known) = self.steps.get(&(place, lexeme)) {
            return known;
        }
        let atoms = &analysis.terminals.by_gap(lexeme)[usize::from(place != FollowState::Bare(spot))];
        if let (None, Ok(nodes)) = (&self.spots[spot].readers, &self.keys[spot]) {
            let pending = nodes.iter().map(|&node| (node, Some(node))).collect();
            self.spots[spot].readers = Some(self.readers_from(analysis, pending, Vec::new()));
        }
        let readers = self.spots[spot].readers.iter().flatten().copied();
        let nodes =
            readers.filter(|&node| analysis.terminals.reads[self.graph.nodes[node].item].intersects(atoms)).collect();
        let next = self.after(analysis, nodes);
        *self.steps.entry((place, lexeme)).or_insert(next)
    }

    /// The nodes that one of `atoms` can lead to from a state, after any reductions.
    pub(super) fn readers_in(
        &mut self,
        analysis: &Analysis<'_>,
        automaton: &Automaton,
        id: StateId,
        atoms: &IdSet<Symbol>,
    ) -> Vec<NodeId> {
        let state = &automaton.states[id];
        // In a noncanonical state, the atom may also lie behind something empty in the right context.
        let is_made = |reduction: &&StateReduction| {
            reduction.lookahead.intersects(atoms)
                || state.expanded.intersects(atoms) && reduction.wanted.intersects(atoms)
        };
        let (mut readers, mut ended) = (Vec::new(), Vec::new());
        for &(source, _) in state.reductions.iter().filter(is_made).flat_map(|reduction| &reduction.sources) {
            ended.extend(self.calls_around(state.node(source)));
        }
        let shifts = state.transitions.iter().filter(|transition| transition.symbols.intersects(atoms));
        for node in shifts.flat_map(|transition| &automaton.states[transition.target].slots).map(|slot| slot.node) {
            match analysis.flat.block_edge(self.graph.nodes[node].item) {
                Some(_) => readers.extend(self.readers_from(analysis, vec![(node, Some(node))], Vec::new())),
                None => readers.push(node),
            }
        }
        ended.sort_unstable();
        ended.dedup();
        if !self.after_calls.contains_key(&ended) {
            let found = self.readers_from(analysis, Vec::new(), ended.clone());
            self.after_calls.insert(ended.clone(), found);
        }
        readers.extend(&self.after_calls[&ended]);
        readers
    }

    fn calls_around(&mut self, node: NodeId) -> &[CallId] {
        self.around[node].get_or_insert_with(|| self.graph.calls_around(node, &mut 0))
    }

    /// Goes on from the nodes in `pending`, and from the returns of the calls that have `ended`. With each node comes the
    /// one whose context its production has, unless it is predicted here.
    fn readers_from(
        &mut self,
        analysis: &Analysis<'_>,
        mut pending: Vec<(NodeId, Option<NodeId>)>,
        mut ended: Vec<CallId>,
    ) -> Vec<NodeId> {
        let (graph, mut readers) = (self.graph, IdSet::default());
        let (mut left, mut predicted, mut returned) = (IdSet::default(), IdSet::default(), IdSet::default());
        // The nodes whose links have been followed, and what has been followed in a context.
        let (mut read, mut seen) = (IdSet::default(), Set::default());
        loop {
            for call in ended.drain(..).filter(|&call| returned.insert(call)) {
                pending.extend(graph.calls[call].returns.iter().map(|link| (link.landing, Some(link.caller))));
            }
            let Some((node, context)) = pending.pop() else { return readers.iter().collect() };
            let is_new = read.insert(node);
            for link in &graph.nodes[node].links {
                let is_passed = match link.call {
                    Some(call) => analysis.nullable.contains(graph.calls[call].nonterminal),
                    None => analysis.flat.block_edge(graph.nodes[link.to].item).is_some(),
                };
                pending.extend((is_passed && seen.insert((link.to, context))).then_some((link.to, context)));
                match link.call {
                    Some(call) if is_new && predicted.insert(call) => {
                        pending.extend(graph.calls[call].starts.iter().map(|&start| (start, None)))
                    }
                    None if is_new && !is_passed => _ = readers.insert(link.to),
                    _ => {}
                }
            }
            let may_end = !analysis.flat.items[graph.nodes[node].item].exits.is_empty();
            if let Some(caller) = context.filter(|&caller| may_end && left.insert(caller)) {
                ended.extend(self.calls_around(caller));
            }
        }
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
            place @ FollowState::Bare(_) if !terminals.layout.contains(lexeme) => {
                let (tokens, pieces) = self.next(place);
                beginning(&tokens.union(&pieces))
            }
            _ => all.clone(),
        };
        (0..lexicon.lexeme_count).map(Lexeme::new).map(of).collect()
    }
}
