//! What the copies can do while they are alike. That is what the automaton can, as far as the text allows.

use super::cuts::{Cuts, LagId, Openings, Turn};
use super::regions::Region;
use crate::automaton::{Analysis, Construction, HopId, Hops, ItemSource, StateId};
use crate::flat::{NonterminalId, ProductionId, Symbol};
use crate::support::{IdSet, IdVec};

/// The atoms that can come next at the points where the copies may part, or may leave a production together.
pub(super) struct Unparted {
    pub(super) in_state: IdVec<StateId, Openings>,
    /// The hops into each state that some text may take. A condition on what follows a token can rule others out.
    pub(super) into: IdVec<StateId, Vec<HopId>>,
    pub(super) after_production: IdVec<ProductionId, Openings>,
}

/// Adds the part of `more` that lies `within`, and says whether any of it was new.
fn add(openings: &mut Openings, more: &Openings, within: &IdSet<Symbol>) -> bool {
    let mut grew = false;
    for (turn, atoms) in more.iter().filter(|more| matches!(more.0, Turn::Together(_)) && more.1.intersects(within)) {
        if openings.iter().all(|known| known.0 != *turn) {
            openings.push((*turn, IdSet::default()));
        }
        for known in openings.iter_mut().filter(|known| known.0 == *turn) {
            grew |= known.1.add_all(&atoms.intersection(within));
        }
    }
    grew
}

/// Works out [`Unparted`], from the start states on.
struct Spread<'s, 'c> {
    analysis: &'s Analysis<'c>,
    built: &'s Construction,
    hops: &'s Hops,
    cuts: &'s mut Cuts<'c>,
    found: Unparted,
    /// The atoms that each state has been entered by, and the lags after those.
    read: IdVec<StateId, (Openings, IdSet<LagId>)>,
    after_nonterminal: IdVec<NonterminalId, Openings>,
    entered_by: IdVec<NonterminalId, IdSet<StateId>>,
    taken: IdSet<HopId>,
    pending: IdSet<StateId>,
}

impl Unparted {
    pub(super) fn of<'c>(analysis: &Analysis<'c>, built: &Construction, hops: &Hops, cuts: &mut Cuts<'c>) -> Self {
        let (flat, states) = (analysis.flat, &built.automaton.states);
        let found = Self {
            in_state: states.map(|_| Vec::new()),
            into: states.map(|_| Vec::new()),
            after_production: flat.productions.map(|_| Vec::new()),
        };
        let (after_nonterminal, entered_by) =
            (flat.nonterminals.map(|_| Vec::new()), flat.nonterminals.map(|_| IdSet::default()));
        let (read, taken, pending) = (states.map(|_| Default::default()), IdSet::default(), IdSet::default());
        let mut spread =
            Spread { analysis, built, hops, cuts, found, read, after_nonterminal, entered_by, taken, pending };
        states.ids().filter(|&id| states[id].slots.is_empty()).for_each(|id| spread.lag(id, LagId::FREE));
        while !spread.pending.is_empty() && spread.cuts.has_work_left() {
            for id in std::mem::take(&mut spread.pending).iter() {
                spread.shifts(id);
                spread.reductions(id);
            }
        }
        for (id, into) in hops.into.iter() {
            spread.found.into[id].extend(into.iter().filter(|&&hop| spread.taken.contains(hop)));
        }
        spread.found
    }
}

impl Spread<'_, '_> {
    fn allow(&mut self, state: StateId, openings: &Openings) {
        self.cuts.work += openings.len() * self.found.in_state[state].len() / 16;
        if self.cuts.has_work_left() && add(&mut self.found.in_state[state], openings, &self.hops.atoms) {
            self.pending.insert(state);
        }
    }

    fn lag(&mut self, state: StateId, lag: LagId) {
        if self.cuts.has_work_left() && self.read[state].1.insert(lag) {
            self.cuts.work += 1;
            let openings = self.cuts.openings((lag, None), &self.hops.atoms);
            self.allow(state, &openings);
        }
    }

    /// Follows the shifts that `id` may make, and its gotos if it may begin anything.
    fn shifts(&mut self, id: StateId) {
        let (hops, state, openings) = (self.hops, &self.built.automaton.states[id], self.found.in_state[id].clone());
        let may_come = |atoms: &IdSet<Symbol>| openings.iter().any(|opening| opening.1.intersects(atoms));
        self.cuts.work += 1 + hops.shifts[id].len() / 8;
        let mut empty =
            state.reductions.iter().filter(|reduction| matches!(reduction.sources[0].0, ItemSource::Start(_)));
        let mut begins = empty.any(|reduction| may_come(&reduction.lookahead));
        for &hop in hops.shifts[id].iter().filter(|&&hop| may_come(&hops.all[hop].symbols)) {
            let (target, symbols) = (hops.all[hop].target, &hops.all[hop].symbols);
            (begins, _) = (true, self.taken.insert(hop));
            if hops.all[hop].block.is_some() {
                self.lag(target, LagId::FREE);
                continue;
            }
            for (turn, atoms) in openings.iter().filter(|opening| opening.1.intersects(symbols)) {
                let mut new = atoms.intersection(symbols);
                self.read[target].0.iter().filter(|known| known.0 == *turn).for_each(|known| new.remove_all(&known.1));
                for atom in new.iter() {
                    self.cuts.after(*turn, atom).into_iter().for_each(|(lag, _)| self.lag(target, lag));
                }
                add(&mut self.read[target].0, &vec![(*turn, new)], &hops.atoms);
            }
        }
        for transition in state.transitions.iter().filter(|_| begins) {
            let Some(passed) = transition.symbols.first().and_then(|it| self.analysis.terminals.nonterminal(it)) else {
                continue;
            };
            self.taken.extend(hops.gotos(id, passed).iter().copied());
            if self.entered_by[passed].insert(transition.target) {
                self.allow(transition.target, &self.after_nonterminal[passed].clone());
            }
        }
    }

    fn reductions(&mut self, id: StateId) {
        for reduction in &self.built.automaton.states[id].reductions {
            let (left, openings) =
                (self.analysis.flat.productions[reduction.production].left, &self.found.in_state[id]);
            add(&mut self.found.after_production[reduction.production], openings, &reduction.lookahead);
            if add(&mut self.after_nonterminal[left], openings, &reduction.lookahead) {
                let after = self.after_nonterminal[left].clone();
                self.entered_by[left].clone().iter().for_each(|state| self.allow(state, &after));
            }
        }
    }
}

/// `openings`, and the ways to cut the text differently that they allow, with atoms from `within`.
pub(super) fn with_cuts(openings: &Openings, within: &IdSet<Symbol>, region: Region, cuts: &mut Cuts<'_>) -> Openings {
    let atoms = openings.iter().fold(IdSet::default(), |all, opening| all.union(&opening.1));
    [openings.clone(), cuts.apart([&atoms.intersection(within); 2], [region; 2])].concat()
}
