//! More than one atom of lookahead, only where one does not decide.
//!
//! For each competing action, the automaton is run on from the state, over every text at once. The atoms that only
//! one action can go on with decide for it. On the others all go on together, up to a bound.
//!
//! What lies under the state on the stack is unknown. A reduction that reaches there goes on in every state that
//! could lie there, so no true action is ever ruled out.

use std::rc::Rc;

use super::hops::{HopId, Hops, Unwinding};
use super::{Automaton, Choice, NodeId, Peek, PeekId, StateId};
use crate::flat::Symbol;
use crate::support::{IdSet, IdVec, Interner, Map, Set, ids};

ids! {
    TopId,
    /// A set of [`Top`]s.
    TopsId,
}

/// How much is recalled of the states under the known part of the stack.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Recall {
    /// A rule may have been used anywhere, as in SLR(k).
    Anywhere,
    /// It was used in a state that can lead to this one, as in LALR(k).
    Exactly,
}

/// What becomes of a string of atoms that several actions can go on with.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Undecided {
    /// There is no peek.
    Fails,
    Forks,
}

#[derive(Clone, Copy)]
pub(super) struct PeekLimit {
    /// The most atoms to look at, the first included.
    pub(super) tokens: u8,
    pub(super) undecided: Undecided,
}

/// The known part of a stack.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Top {
    In(StateId),
    After(TopId, HopId),
}

/// The shifts that some stacks can make after any reductions.
#[derive(Default)]
struct Onward {
    shifts: Vec<(IdSet<Symbol>, TopId, HopId)>,
    atoms: IdSet<Symbol>,
}

/// The actions that are still in the running, each with the stacks that it can have led to.
type Rivals = Vec<(Choice, TopsId)>;

type Branches = Vec<(Symbol, Choice)>;

pub(super) struct Peeker<'p> {
    automaton: &'p Automaton,
    hops: &'p Hops,
    recall: Recall,
    tops: Interner<TopId, Top>,
    sets: Interner<TopsId, Vec<TopId>>,
    onward: Map<TopsId, Rc<Onward>>,
    shifted: Map<(TopsId, Symbol), Option<TopsId>>,
    landings: Map<(StateId, Unwinding), Rc<Vec<TopId>>>,
    /// Its steps so far, and the count at which it gives up.
    pub(super) work: usize,
    pub(super) budget: usize,
}

/// The peeks of one state, while they are made.
pub(super) struct Peeking<'r> {
    reach: PeekLimit,
    /// The state that they are for, in the automaton that owns `peeks`.
    owner: StateId,
    peeks: &'r mut IdVec<PeekId, Peek>,
    known: Map<(Rivals, u8, Option<HopId>), Choice>,
    alike: Map<(Vec<Choice>, u8, Option<HopId>, Branches), PeekId>,
    /// The shift of the first atom, if that is one of the actions.
    shift: Option<HopId>,
    /// The atoms that the latest failure had read.
    pub(super) unsettled: Vec<Symbol>,
}

impl<'r> Peeking<'r> {
    pub(super) fn new(reach: PeekLimit, owner: StateId, peeks: &'r mut IdVec<PeekId, Peek>) -> Self {
        Self { reach, owner, peeks, known: Map::default(), alike: Map::default(), shift: None, unsettled: Vec::new() }
    }

    /// Adds a peek between `rivals`. Before forks, where many stacks come to the same branches, those share one.
    fn add(&mut self, rivals: Vec<Choice>, tokens: u8, branches: Branches, readers: Vec<NodeId>) -> PeekId {
        let next = self.peeks.next_id();
        let id = match self.reach.undecided {
            Undecided::Forks => *self.alike.entry((rivals, tokens, self.shift, branches.clone())).or_insert(next),
            Undecided::Fails => next,
        };
        if id == next {
            self.peeks.push(Peek::new(self.owner, branches, Vec::new(), self.peeks));
        }
        let known = &mut self.peeks[id].readers;
        known.extend(readers);
        known.sort_unstable();
        known.dedup();
        id
    }
}

impl<'p> Peeker<'p> {
    pub(super) fn new(automaton: &'p Automaton, hops: &'p Hops, recall: Recall, budget: usize) -> Self {
        let (tops, sets, onward, shifted, landings) = Default::default();
        Self { automaton, hops, recall, tops, sets, onward, shifted, landings, work: 0, budget }
    }

    /// The peek that chooses among the actions of the state `id` on `atom`, if it is of any use.
    pub(super) fn peek(&mut self, id: StateId, atom: Symbol, peeking: &mut Peeking<'_>) -> Option<PeekId> {
        let (hops, here, made) = (self.hops, self.tops.intern(Top::In(id)), peeking.peeks.len());
        peeking.unsettled = vec![atom];
        if self.work > self.budget {
            return None;
        }
        peeking.shift = hops.shifts[id].iter().copied().find(|&hop| hops.all[hop].symbols.contains(atom));
        let mut rivals = Rivals::new();
        for choice in self.automaton.states[id].choices(atom) {
            let after = match choice {
                Choice::Reduce(index) => {
                    let reduced = self.reduced(here, hops.reductions[id][index]);
                    let reduced = self.set(reduced.to_vec());
                    self.shifted(reduced, atom)?
                }
                _ => self.after([(here, peeking.shift?)])?,
            };
            rivals.push((choice, after));
        }
        match self.decide(rivals, peeking.reach.tokens - 1, peeking).filter(|_| !self.has_run_away()) {
            Some(Choice::Peek(peek)) => Some(peek),
            Some(_) => None,
            None => {
                peeking.peeks.truncate(made);
                peeking.known.clear();
                None
            }
        }
    }

    /// Whether the search has been broken off, so that its sets of stacks have gaps. Empty rules can make very many.
    fn has_run_away(&self) -> bool {
        self.work > 2 * self.budget
    }

    /// Chooses among `rivals` by at most `tokens` more atoms.
    fn decide(&mut self, rivals: Rivals, tokens: u8, peeking: &mut Peeking<'_>) -> Option<Choice> {
        let undecided = (peeking.reach.undecided == Undecided::Forks).then_some(Choice::Fork);
        let key = (rivals, tokens, peeking.shift);
        if let Some(&known) = peeking.known.get(&key) {
            return Some(known);
        } else if tokens == 0 || self.work > self.budget {
            return undecided;
        }
        let onward: Vec<Rc<Onward>> = key.0.iter().map(|rival| self.onward(rival.1)).collect();
        let (mut all, mut shared) = (IdSet::default(), IdSet::default());
        for own in &onward {
            shared.add_all(&own.atoms.intersection(&all));
            all.add_all(&own.atoms);
        }
        let mut branches = Vec::new();
        for (&(choice, _), own) in key.0.iter().zip(&onward) {
            branches.extend(own.atoms.difference(&shared).iter().map(|atom| (atom, choice)));
        }
        for atom in shared.iter() {
            peeking.unsettled.push(atom);
            let going_on = key.0.iter().zip(&onward).filter(|(_, own)| own.atoms.contains(atom));
            let going_on = (tokens > 1)
                .then(|| going_on.map(|(&(choice, tops), _)| Some((choice, self.shifted(tops, atom)?))).collect());
            let choice = going_on.flatten().map_or(undecided, |rivals| self.decide(rivals, tokens - 1, peeking));
            branches.push((atom, choice?));
            peeking.unsettled.pop();
        }
        self.work += 4 + branches.len() / 4;
        let mut choice = Choice::Fork;
        if branches.is_empty() || branches.iter().any(|branch| branch.1 != Choice::Fork) {
            branches.sort_unstable();
            let targets = onward.iter().flat_map(|own| &own.shifts).map(|shift| self.hops.all[shift.2].target);
            let slots = targets.collect::<IdSet<StateId>>();
            let slots = slots.iter().flat_map(|target| &self.automaton.states[target].slots);
            let readers = slots.map(|slot| slot.node).collect();
            choice = Choice::Peek(peeking.add(key.0.iter().map(|rival| rival.0).collect(), tokens, branches, readers));
        }
        peeking.known.insert(key, choice);
        Some(choice)
    }

    fn set(&mut self, mut tops: Vec<TopId>) -> TopsId {
        tops.sort_unstable();
        tops.dedup();
        self.sets.intern(tops)
    }

    /// The stacks after `atom`, unless there is no looking past it.
    fn shifted(&mut self, tops: TopsId, atom: Symbol) -> Option<TopsId> {
        if let Some(&known) = self.shifted.get(&(tops, atom)) {
            return known;
        }
        let onward = self.onward(tops);
        self.work += 1 + onward.shifts.len() / 32;
        let shifts = onward.shifts.iter().filter(|shift| shift.0.contains(atom));
        let after = self.after(shifts.map(|shift| (shift.1, shift.2)));
        *self.shifted.entry((tops, atom)).or_insert(after)
    }

    fn after(&mut self, shifts: impl IntoIterator<Item = (TopId, HopId)>) -> Option<TopsId> {
        let shifted = |(top, hop)| self.hops.all[hop].is_plain_token.then(|| self.tops.intern(Top::After(top, hop)));
        let tops = shifts.into_iter().map(shifted).collect::<Option<_>>()?;
        Some(self.set(tops))
    }

    fn state(&self, top: TopId) -> StateId {
        match self.tops[top] {
            Top::In(state) => state,
            Top::After(_, hop) => self.hops.all[hop].target,
        }
    }

    fn onward(&mut self, tops: TopsId) -> Rc<Onward> {
        if let Some(known) = self.onward.get(&tops) {
            return Rc::clone(known);
        }
        let (automaton, hops) = (self.automaton, self.hops);
        let mut pending: Vec<_> = self.sets[tops].iter().map(|&top| (top, hops.atoms.clone())).collect();
        let (mut reached, mut onward) = (Map::<TopId, IdSet<Symbol>>::default(), Onward::default());
        while let Some((top, atoms)) = pending.pop().filter(|_| !self.has_run_away()) {
            let (state, known) = (self.state(top), reached.entry(top).or_default());
            let atoms = atoms.difference(known);
            self.work += 1;
            if !known.add_all(&atoms) {
                continue;
            }
            for &hop in hops.shifts[state].iter().filter(|&&hop| hops.all[hop].symbols.intersects(&atoms)) {
                let read = hops.all[hop].symbols.intersection(&atoms);
                onward.atoms.add_all(&read);
                onward.shifts.push((read, top, hop));
            }
            self.work += hops.shifts[state].len() / 8;
            for (reduction, &unwinding) in automaton.states[state].reductions.iter().zip(&hops.reductions[state]) {
                let before = reduction.lookahead.intersection(&atoms);
                if !before.is_empty() {
                    pending.extend(self.reduced(top, unwinding).iter().map(|&top| (top, before.clone())));
                }
            }
            for &unwinding in &hops.exclusions[state] {
                pending.extend(self.reduced(top, unwinding).iter().map(|&top| (top, atoms.clone())));
            }
        }
        Rc::clone(self.onward.entry(tops).or_insert(Rc::new(onward)))
    }

    /// The stacks after a reduction and its goto.
    fn reduced(&mut self, mut top: TopId, mut unwinding: Unwinding) -> Rc<Vec<TopId>> {
        let hops = self.hops;
        while unwinding.origin.is_some() {
            match self.tops[top] {
                Top::After(under, hop) => (top, unwinding) = (under, unwinding.under(&hops.all[hop])),
                Top::In(state) => return self.landings(state, unwinding),
            }
        }
        let gotos = hops.gotos(self.state(top), unwinding.left).iter().map(|&hop| {
            // Empty rules can pile up without end, and then what is under them is forgotten.
            let above = if self.repeats(top, hop) { Top::In(hops.all[hop].target) } else { Top::After(top, hop) };
            self.tops.intern(above)
        });
        Rc::new(gotos.collect())
    }

    /// Whether `goto` has been made since the last atom.
    fn repeats(&self, mut top: TopId, goto: HopId) -> bool {
        while let Top::After(under, hop) = self.tops[top] {
            if hop == goto || self.hops.all[hop].is_plain_token {
                return hop == goto;
            }
            top = under;
        }
        false
    }

    /// The stacks after a reduction that reaches under `state`, where nothing is known.
    fn landings(&mut self, state: StateId, unwinding: Unwinding) -> Rc<Vec<TopId>> {
        if let Some(known) = self.landings.get(&(state, unwinding)) {
            return Rc::clone(known);
        }
        let hops = self.hops;
        let (mut pending, mut seen, mut origins) = (vec![(state, unwinding)], Set::default(), IdSet::default());
        if self.recall == Recall::Anywhere {
            origins.extend(self.automaton.states.ids());
            pending.clear();
        }
        while let Some((state, unwinding)) = pending.pop() {
            for hop in hops.into[state].iter().map(|&hop| &hops.all[hop]) {
                match unwinding.under(hop) {
                    Unwinding { origin: None, .. } => _ = origins.insert(hop.source),
                    under => pending.extend(seen.insert((hop.source, under)).then_some((hop.source, under))),
                }
            }
        }
        self.work += (seen.len() + origins.len()) / 4;
        let gotos = origins.iter().flat_map(|origin| hops.gotos(origin, unwinding.left));
        let mut tops: Vec<TopId> = if self.recall == Recall::Exactly {
            let after = |&hop: &HopId| {
                let origin = self.tops.intern(Top::In(hops.all[hop].source));
                self.tops.intern(Top::After(origin, hop))
            };
            gotos.map(after).collect()
        } else {
            let targets: IdSet<StateId> = gotos.map(|&hop| hops.all[hop].target).collect();
            targets.iter().map(|target| self.tops.intern(Top::In(target))).collect()
        };
        tops.sort_unstable();
        Rc::clone(self.landings.entry((state, unwinding)).or_insert(Rc::new(tops)))
    }
}
