//! One copy of the parser: what it has stacked since the two last shifted together, and what it does next.
//!
//! That part of its stack can grow without end, while the other copy reduces and it does not. So a *pile* keeps its
//! top state exactly, and of the rest only which hops may be in it. This is the proof's one loss of knowledge
//! about stacks, and it can only add runs.

use std::rc::Rc;

use crate::automaton::{Automaton, HopId, Hops, StateId, Unwinding};
use crate::flat::{NonterminalId, Symbol};
use crate::grammar::Rank;
use crate::support::{IdSet, IdVec, Interner, Map, ids};

ids! {
    PileId,
    /// A hop that lies in some pile. Few do, so sets of them are small.
    Layer,
    /// The ranked reductions that a copy has made of all that it has read since the floor.
    ClaimsId,
}

impl PileId {
    pub(super) const EMPTY: Self = Self(0);
}

impl ClaimsId {
    pub(super) const NONE: Self = Self(0);
}

/// What tells two piles apart. Those that are alike in it are joined, which keeps their number down.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Outline {
    Empty,
    /// One hop, to this state.
    Single(StateId),
    Deep(StateId),
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Pile {
    outline: Outline,
    /// The states that the lowest hop may lead to, and the hops that may lie above it.
    lowest: IdSet<StateId>,
    inner: IdSet<Layer>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Intent {
    Choose,
    Shift,
    Reduce(Unwinding),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Runner {
    pub(super) pile: PileId,
    pub(super) intent: Intent,
}

/// Where a copy can come to wait, with the atoms before which it can.
pub(super) type Wait = (Runner, IdSet<Symbol>, ClaimsId);
type Waits = Rc<Vec<Wait>>;
type Popped = Rc<Vec<(HopId, PileId)>>;

pub(super) struct Piles<'p> {
    automaton: &'p Automaton,
    hops: &'p Hops,
    piles: Interner<PileId, Pile>,
    layers: IdVec<Layer, HopId>,
    /// The layers that lead to each state, and those from one state to another.
    into: IdVec<StateId, IdSet<Layer>>,
    between: Map<(StateId, StateId), IdSet<Layer>>,
    claims: Interner<ClaimsId, Vec<(NonterminalId, Rank)>>,
    singles: IdVec<StateId, PileId>,
    stacked: Map<(PileId, PileId), PileId>,
    joined: Map<(PileId, PileId), PileId>,
    popped: Map<(StateId, PileId), Popped>,
    waits: Map<(StateId, Runner), Waits>,
    shifted: Map<StateId, IdSet<Symbol>>,
    pub(super) work: usize,
}

impl Runner {
    pub(super) fn new(intent: Intent) -> Self {
        Self { pile: PileId::EMPTY, intent }
    }

    /// Whether it can do no more by itself: it is about to shift, or its reduction reaches under its pile.
    pub(super) fn is_waiting(self) -> bool {
        match self.intent {
            Intent::Choose => false,
            Intent::Shift => true,
            Intent::Reduce(unwinding) => unwinding.origin.is_some() && self.pile == PileId::EMPTY,
        }
    }
}

impl<'p> Piles<'p> {
    pub(super) fn new(automaton: &'p Automaton, hops: &'p Hops) -> Self {
        let mut piles = Interner::starting_with(Pile {
            outline: Outline::Empty,
            lowest: IdSet::default(),
            inner: IdSet::default(),
        });
        let single =
            |state| Pile { outline: Outline::Single(state), lowest: IdSet::of(state), inner: IdSet::default() };
        let singles = automaton.states.ids().map(|state| piles.intern(single(state))).collect();
        let (stacked, joined, popped, waits, shifted) = Default::default();
        Self {
            automaton,
            hops,
            piles,
            layers: IdVec::default(),
            into: hops.into.map(|_| IdSet::default()),
            between: Map::default(),
            claims: Interner::starting_with(Vec::new()),
            singles,
            stacked,
            joined,
            popped,
            waits,
            shifted,
            work: 0,
        }
    }

    #[inline(always)]
    pub(super) fn outline(&self, pile: PileId) -> Outline {
        self.piles[pile].outline
    }

    /// The top state, where `base` is the one under the pile.
    pub(super) fn state(&self, base: StateId, pile: PileId) -> StateId {
        match self.outline(pile) {
            Outline::Empty => base,
            Outline::Single(top) | Outline::Deep(top) => top,
        }
    }

    fn pile(&mut self, outline: Outline, lowest: IdSet<StateId>, inner: IdSet<Layer>) -> PileId {
        self.work += 1;
        self.piles.intern(Pile { outline, lowest, inner })
    }

    pub(super) fn single(&self, hop: HopId) -> PileId {
        self.singles[self.hops.all[hop].target]
    }

    pub(super) fn stack(&mut self, lower: PileId, upper: PileId) -> PileId {
        let (Outline::Single(top) | Outline::Deep(top)) = self.outline(upper) else { return lower };
        if lower == PileId::EMPTY {
            return upper;
        } else if let Some(&known) = self.stacked.get(&(lower, upper)) {
            return known;
        }
        let (seam, mut inner) = (self.state(top, lower), self.piles[upper].inner.union(&self.piles[lower].inner));
        for lowest in self.piles[upper].lowest.clone().iter() {
            inner.add_all(self.between(seam, lowest));
        }
        let stacked = self.pile(Outline::Deep(top), self.piles[lower].lowest.clone(), inner);
        *self.stacked.entry((lower, upper)).or_insert(stacked)
    }

    fn between(&mut self, source: StateId, target: StateId) -> &IdSet<Layer> {
        self.between.entry((source, target)).or_insert_with(|| {
            let hops = self.hops.into[target].iter().filter(|&&hop| self.hops.all[hop].source == source);
            let layers: IdSet<Layer> = hops.map(|&hop| self.layers.push(hop)).collect();
            self.into[target].add_all(&layers);
            layers
        })
    }

    /// A pile that stands for both of two with one outline.
    pub(super) fn join(&mut self, a: PileId, b: PileId) -> PileId {
        if a == b {
            return a;
        } else if let Some(&known) = self.joined.get(&(a, b)) {
            return known;
        }
        let (first, second) = (&self.piles[a], &self.piles[b]);
        let joined = self.pile(first.outline, first.lowest.union(&second.lowest), first.inner.union(&second.inner));
        *self.joined.entry((a, b)).or_insert(joined)
    }

    /// Each hop that can be on top, with what is then under it.
    fn popped(&mut self, base: StateId, pile: PileId) -> Popped {
        let (hops, top) = (self.hops, self.state(base, pile));
        let key = (if let Outline::Deep(_) = self.outline(pile) { top } else { base }, pile);
        if let Some(known) = self.popped.get(&key) {
            return Rc::clone(known);
        }
        let (Pile { outline, lowest, inner }, mut popped) = (self.piles[pile].clone(), Vec::new());
        self.work += 1;
        if let Outline::Single(_) = outline {
            popped.extend(
                hops.into[top].iter().filter(|&&hop| hops.all[hop].source == base).map(|&hop| (hop, PileId::EMPTY)),
            );
        }
        for layer in self.into[top].intersection(&inner).iter() {
            let (hop, source) = (self.layers[layer], hops.all[self.layers[layer]].source);
            popped.extend(lowest.contains(source).then_some((hop, self.singles[source])));
            let (states, layers) = self.under(source, &inner);
            if states.intersects(&lowest) {
                popped.push((hop, self.pile(Outline::Deep(source), lowest.intersection(&states), layers)));
            }
        }
        Rc::clone(self.popped.entry(key).or_insert(Rc::new(popped)))
    }

    /// What two piles are told apart by, beyond their outlines. If they have one top, it is what lies right under that:
    /// to join them with a pair that has it the other way round would let the copies seem to meet.
    pub(super) fn differences(&self, piles: [PileId; 2]) -> Option<[IdSet<Layer>; 2]> {
        match (self.outline(piles[0]), self.outline(piles[1])) {
            (Outline::Deep(a), Outline::Deep(b)) if a == b => {
                Some(piles.map(|pile| self.into[a].intersection(&self.piles[pile].inner)))
            }
            _ => None,
        }
    }

    /// The states and layers that can lie under `top`, by the layers `within` alone.
    fn under(&mut self, top: StateId, within: &IdSet<Layer>) -> (IdSet<StateId>, IdSet<Layer>) {
        let (mut states, mut layers) = (IdSet::default(), self.into[top].intersection(within));
        let mut new = layers.clone();
        while !new.is_empty() {
            self.work += 1;
            let mut next = IdSet::default();
            for layer in new.iter() {
                let source = self.hops.all[self.layers[layer]].source;
                if states.insert(source) {
                    next.add_all(&self.into[source]);
                }
            }
            next.keep_only(within);
            new = next.difference(&layers);
            layers.add_all(&new);
        }
        (states, layers)
    }

    /// What the state can do, each with the atoms before which it can.
    pub(super) fn intents(&mut self, state: StateId) -> Vec<(Intent, IdSet<Symbol>)> {
        let hops = self.hops;
        let shifted = self.shifted.entry(state).or_insert_with(|| {
            hops.shifts[state].iter().fold(IdSet::default(), |all, &hop| all.union(&hops.all[hop].symbols))
        });
        let reductions = self.automaton.states[state].reductions.iter().zip(&hops.reductions[state]);
        let reductions =
            reductions.map(|(reduction, &unwinding)| (Intent::Reduce(unwinding), reduction.lookahead.clone()));
        [(Intent::Shift, shifted.clone())].into_iter().chain(reductions).collect()
    }

    /// Whether one copy has reduced a text by a preferred alternative, and the other by one that yields to it.
    pub(super) fn outranks(&self, a: ClaimsId, b: ClaimsId) -> bool {
        self.claims[a].iter().any(|own| self.claims[b].iter().any(|other| own.0 == other.0 && own.1 != other.1))
    }

    /// Runs one copy alone, before one of `atoms`, until it waits.
    pub(super) fn waits(&mut self, base: StateId, runner: Runner, atoms: &IdSet<Symbol>) -> Vec<Wait> {
        let (mut pending, mut waits) = (vec![(runner, atoms.clone())], Vec::new());
        let mut seen: Vec<(Runner, IdSet<Symbol>)> = Vec::new();
        while let Some((runner @ Runner { pile, intent }, atoms)) = pending.pop() {
            self.work += 1;
            if runner.is_waiting() {
                waits.push((runner, atoms, ClaimsId::NONE));
            } else if let Intent::Reduce(unwinding @ Unwinding { origin: Some(_), .. }) = intent {
                // A deep pile may hold a loop.
                if let Outline::Deep(_) = self.outline(pile) {
                    match seen.iter_mut().find(|known| known.0 == runner) {
                        Some(known) => {
                            if !known.1.add_all(&atoms) {
                                continue;
                            }
                        }
                        None => seen.push((runner, atoms.clone())),
                    }
                }
                for &(hop, pile) in self.popped(base, pile).iter() {
                    let intent = Intent::Reduce(unwinding.under(&self.hops.all[hop]));
                    pending.push((Runner { pile, intent }, atoms.clone()));
                }
            } else {
                for (upper, before, claims) in self.above(self.state(base, pile), intent).iter() {
                    if before.intersects(&atoms) {
                        let next = Runner { pile: self.stack(pile, upper.pile), ..*upper };
                        match next.is_waiting() {
                            true if pile == PileId::EMPTY => waits.push((next, before.intersection(&atoms), *claims)),
                            true => waits.push((next, before.intersection(&atoms), ClaimsId::NONE)),
                            false => pending.push((next, before.intersection(&atoms))),
                        }
                    }
                }
            }
        }
        waits
    }

    /// Where a copy with no pile can come to wait. This steps over whole chains of unit reductions, once for all texts.
    fn above(&mut self, base: StateId, intent: Intent) -> Waits {
        let runner = Runner::new(intent);
        if let Some(known) = self.waits.get(&(base, runner)) {
            return Rc::clone(known);
        }
        let hops = self.hops;
        let (mut pending, mut places) = (vec![(runner, hops.atoms.clone(), ClaimsId::NONE)], Map::default());
        let mut reached: Vec<Wait> = Vec::new();
        while let Some((Runner { mut pile, intent }, mut atoms, mut claims)) = pending.pop() {
            self.work += 1;
            let place = *places.entry((self.outline(pile), intent, claims)).or_insert(reached.len());
            match reached.get_mut(place) {
                None => reached.push((Runner { pile, intent }, atoms.clone(), claims)),
                Some((known, before, _)) => {
                    pile = self.join(known.pile, pile);
                    if !before.add_all(&atoms) && pile == known.pile {
                        continue;
                    }
                    (known.pile, atoms) = (pile, before.clone());
                }
            }
            match intent {
                Intent::Choose => {
                    for (intent, mut before) in self.intents(self.state(base, pile)) {
                        before.keep_only(&atoms);
                        pending.extend((!before.is_empty()).then_some((Runner { pile, intent }, before, claims)));
                    }
                }
                Intent::Reduce(Unwinding { left, origin: None, rank }) => {
                    if rank != Rank::Unranked && pile == PileId::EMPTY && !self.claims[claims].contains(&(left, rank)) {
                        claims = self.claims.intern([&self.claims[claims][..], &[(left, rank)]].concat());
                    }
                    for &hop in hops.gotos(self.state(base, pile), left) {
                        pending.push((
                            Runner { pile: self.stack(pile, self.single(hop)), intent: Intent::Choose },
                            atoms.clone(),
                            claims,
                        ));
                    }
                }
                Intent::Reduce(unwinding) if pile != PileId::EMPTY => {
                    for &(hop, pile) in self.popped(base, pile).iter() {
                        let intent = Intent::Reduce(unwinding.under(&hops.all[hop]));
                        pending.push((Runner { pile, intent }, atoms.clone(), claims));
                    }
                }
                Intent::Reduce(_) | Intent::Shift => {}
            }
        }
        reached.retain(|(runner, ..)| runner.is_waiting());
        Rc::clone(self.waits.entry((base, runner)).or_insert(Rc::new(reached)))
    }
}
