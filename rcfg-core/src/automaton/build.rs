//! The subset construction, which settles each state's conflicts as it goes.

use super::alongside::Alongside;
use super::closure::{Closure, ItemStep};
use super::expand::RightContexts;
use super::further::Lender;
use super::raised::Raised;
use super::{
    Analysis, Arrival, Automaton, Conflict, ConflictKind, Context, Graph, ItemSource, Lookaheads, NodeId, Order,
    Refusal, Slot, State, StateId, Technique, Transition,
};
use crate::flat::Symbol;
use crate::limits;
use crate::support::{Id, IdSet, Interner};

pub(super) struct SubsetBuilder<'b, 'a> {
    pub(super) analysis: &'b mut Analysis<'a>,
    pub(super) graph: &'b Graph,
    pub(super) lookaheads: &'b mut Lookaheads,
    /// `None` makes the LR(0) automaton, without lookaheads.
    technique: Option<Technique>,
    alongside: Option<&'b Alongside>,
    /// The symbols that can be a lookahead.
    pub(super) considered: IdSet<Symbol>,
    pub(super) automaton: Automaton,
    pub(super) right_contexts: RightContexts,
    lender: Option<Lender<'b>>,
    kernels: Interner<StateId, (Option<NodeId>, Vec<Slot>)>,
}

impl<'b, 'a> SubsetBuilder<'b, 'a> {
    pub(super) fn new(analysis: &'b mut Analysis<'a>, graph: &'b Graph, lookaheads: &'b mut Lookaheads) -> Self {
        let considered = analysis.terminals.atoms.clone();
        let (automaton, right_contexts, kernels) = Default::default();
        Self {
            analysis,
            graph,
            lookaheads,
            technique: None,
            alongside: None,
            considered,
            automaton,
            right_contexts,
            lender: None,
            kernels,
        }
    }

    pub(super) fn settling(self, technique: Technique, alongside: &'b Alongside, lender: Option<Lender<'b>>) -> Self {
        Self { technique: Some(technique), alongside: Some(alongside), lender, ..self }
    }

    /// Builds again as long as expansion finds new nonterminals that can be a lookahead, so that every
    /// state knows them. Their absence from unexpanded states was the error in Tai's algorithm.
    pub(super) fn build(mut self) -> Result<Automaton, Refusal> {
        if self.technique.is_some_and(|technique| technique.noncanonical && technique.context == Context::Simple) {
            self.considered = self.analysis.visible.clone();
        }
        loop {
            let known = self.considered.clone();
            self.build_once()?;
            if self.considered == known || !self.automaton.conflicts.is_empty() {
                return Ok(self.automaton);
            }
        }
    }

    fn build_once(&mut self) -> Result<(), Refusal> {
        (self.automaton, self.kernels) = Default::default();
        for &root in &self.graph.roots {
            self.kernels.intern((Some(root), Vec::new()));
        }
        while self.automaton.states.len() < self.kernels.len() {
            let id = self.automaton.states.next_id();
            let (root, slots) = self.kernels[id].clone();
            if let Some(slot) = slots
                .first()
                .filter(|_| id.index() > self.analysis.max_states || self.analysis.work > self.analysis.budget)
            {
                return Err(Refusal::TooLarge(self.graph.nodes[slot.node].item));
            }
            // With conflicts the automaton serves only to explain them, and expanding can go on a long way. The
            // default explains its conflicts by another automaton.
            let explained =
                |technique: Technique| if technique.context == Context::AsNeeded { 0 } else { limits::CONFLICTS };
            if self.technique.is_some_and(|it| it.noncanonical && self.automaton.conflicts.len() > explained(it)) {
                break;
            }
            let mut closure = Closure::of(self.analysis, self.graph, &slots, root);
            let mut state = State { slots, ..State::default() };
            if let Some(technique) = self.technique {
                self.settle(technique, id, &mut state, &mut closure);
            }
            self.analysis.work += 4 + closure.moves.len();
            for (symbols, moves) in closure.classes() {
                let transition = self.transition(id, &state, symbols, moves.iter().map(|&index| &closure.moves[index]));
                state.transitions.push(transition);
            }
            state.reductions = closure.reductions;
            self.automaton.states.push(state);
        }
        Ok(())
    }

    fn settle(&mut self, technique: Technique, id: StateId, state: &mut State, closure: &mut Closure) {
        for index in 0..closure.reductions.len() {
            self.find_lookahead(technique, state, closure, index);
        }
        if let Some(alongside) = self.alongside {
            state.guarded = alongside
                .prefer_excluded(self.analysis.flat, &mut closure.reductions)
                .intersection(&self.analysis.terminals.atoms);
        }
        let mut open = closure.clashes(&self.considered);
        if technique.tokens == 0 {
            let shifts = closure.moves.iter().any(|step| step.symbols.intersects(&self.analysis.terminals.atoms));
            if closure.reductions.len() + usize::from(shifts) > 1 {
                closure
                    .reductions
                    .iter()
                    .for_each(|reduction| _ = open.add_all(&reduction.lookahead.intersection(&self.considered)));
            }
        }
        state.contested = open.clone();
        if let Some(lender) = self.lender.as_mut().filter(|_| !open.is_empty()) {
            let (peeks, atoms) = (&mut self.automaton.peeks, &self.analysis.terminals.atoms);
            self.analysis.work += lender.lend(technique.tokens, (id, state), peeks, &mut open, atoms);
        }
        if !open.is_empty() && technique.noncanonical {
            open = self.expand(technique, state, closure, open);
        }
        for reduction in &mut closure.reductions {
            reduction.lookahead.keep_only(&self.considered);
        }
        if !open.is_empty() {
            let cause = ConflictKind::Actions { symbols: open, example: Vec::new() };
            self.automaton.conflicts.push(Conflict { state: id, cause });
        }
    }

    pub(super) fn find_lookahead(&mut self, technique: Technique, state: &State, closure: &mut Closure, index: usize) {
        let reduction = &mut closure.reductions[index];
        for &(source, mut raised) in &reduction.sources {
            if technique.context == Context::Simple {
                // A simple lookahead set depends on the production alone.
                raised = self.analysis.bans.apply(Raised::NONE, reduction.label).unwrap_or(raised);
            }
            reduction.wanted.add_all(self.lookaheads.after(self.analysis, self.graph, state.node(source), raised));
        }
        reduction.lookahead = reduction.wanted.clone();
    }

    fn transition<'m>(
        &mut self,
        id: StateId,
        state: &State,
        symbols: IdSet<Symbol>,
        moves: impl Iterator<Item = &'m ItemStep>,
    ) -> Transition {
        let origins = state.origins();
        let origin = |step: &ItemStep| {
            if let ItemSource::Slot(slot) = step.from { state.slots[slot].origin } else { origins as u8 }
        };
        let mut moves: Vec<(Slot, &ItemStep)> =
            moves.map(|step| (Slot { origin: origin(step), node: step.to }, step)).collect();
        moves.sort_by_key(|(slot, step)| (*slot, step.order));
        if let Some(crowded) = crowded(&moves, origins) {
            self.automaton.conflicts.push(Conflict { state: id, cause: ConflictKind::Origins(crowded.node) });
            moves.retain(|(slot, _)| slot.origin != crowded.origin);
        }
        let mut kept = 0;
        let (mut slots, mut arrivals): (Vec<Slot>, _) = (Vec::new(), Vec::new());
        let mut previous: Option<Slot> = None;
        for (slot, step) in moves {
            if usize::from(slot.origin) < origins {
                kept |= 1 << (origins - 1 - usize::from(slot.origin));
            }
            if previous != Some(slot) {
                let is_new_origin = previous.is_some_and(|previous| previous.origin != slot.origin);
                slots.push(Slot {
                    origin: slots.last().map_or(0, |last| last.origin + u8::from(is_new_origin)),
                    node: slot.node,
                });
            }
            previous = Some(slot);
            arrivals.push(Arrival { from: step.from, label: step.label, slot: slots.len() - 1, order: step.order });
        }
        let order = arrivals.iter().map(|arrival| arrival.order).max().unwrap_or(Order::Canonical);
        Transition { symbols, target: self.kernels.intern((None, slots)), arrivals, kept, order }
    }
}

/// The oldest copy of an item that has too many origins, or the oldest item if the state has.
fn crowded(moves: &[(Slot, &ItemStep)], origins: usize) -> Option<Slot> {
    if origins < limits::COPIES {
        return None;
    }
    let mut slots: Vec<Slot> = moves.iter().map(|step| step.0).collect();
    slots.dedup();
    let distinct = 1 + slots.windows(2).filter(|pair| pair[0].origin != pair[1].origin).count();
    let copies = |slot: &Slot| slots.iter().filter(|other| other.node == slot.node).count();
    slots.iter().copied().find(|slot| distinct > limits::ORIGINS || copies(slot) > limits::COPIES)
}
