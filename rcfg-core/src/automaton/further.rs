//! Settles conflicts by looking further ahead, with the peeks that `peek` makes.

use super::peek::{PeekLimit, Peeker, Peeking, Recall, Undecided};
use super::{
    Analysis, Automaton, Choice, Conflict, ConflictKind, Construction, Context, Hops, Peek, PeekId, Slot, State,
    StateId, Technique,
};
use crate::flat::Symbol;
use crate::limits;
use crate::support::{Id, IdSet, IdVec, Map};

/// Removes the conflicts that the lookahead of `technique` settles.
pub(super) fn look(analysis: &mut Analysis<'_>, built: &mut Construction, technique: Technique) {
    if technique.tokens <= 1 || built.automaton.conflicts.is_empty() {
        return;
    }
    let (hops, automaton) = (Hops::of(analysis, &built.graph, &built.automaton), &built.automaton);
    let recall = if technique.context == Context::Simple { Recall::Anywhere } else { Recall::Exactly };
    let mut peeker = Peeker::new(automaton, &hops, recall, limits::PEEK_WORK);
    let (mut peeks, mut settled, mut conflicts) = (IdVec::default(), Vec::new(), automaton.conflicts.clone());
    let reach = PeekLimit { tokens: technique.tokens, undecided: Undecided::Fails };
    conflicts.retain_mut(|Conflict { state, cause }| {
        let ConflictKind::Actions { symbols, example } = cause else { return true };
        let mut peeking = Peeking::new(reach, *state, &mut peeks);
        for atom in symbols.clone().iter() {
            let Some(peek) = peeker.peek(*state, atom, &mut peeking) else {
                *example = peeking.unsettled;
                return true;
            };
            settled.push((*state, atom, peek));
            symbols.remove(atom);
        }
        false
    });
    analysis.work += peeker.work;
    let automaton = &mut built.automaton;
    (automaton.peeks, automaton.conflicts) = (peeks, conflicts);
    settled.into_iter().for_each(|(state, atom, peek)| automaton.states[state].peeks.push((atom, peek)));
}

/// Makes forks of the conflicts of an automaton with no peeks. Most forks end within a few tokens, and compiled code
/// reads those far faster than the recogniser does, so each gets a peek before it that decides where it can.
pub fn fork(analysis: &mut Analysis<'_>, built: &mut Construction, hops: &Hops) {
    let automaton = &built.automaton;
    let open = |conflict: &Conflict| match &conflict.cause {
        ConflictKind::Actions { symbols, .. } => Some((conflict.state, symbols.clone())),
        ConflictKind::Origins(_) => None,
    };
    let open: Vec<(StateId, IdSet<Symbol>)> = automaton.conflicts.iter().filter_map(open).collect();
    let mut peeker = Peeker::new(automaton, hops, Recall::Exactly, limits::PEEK_WORK + analysis.work / 2);
    let mut best: Vec<StatePeeks> = open.iter().map(|_| StatePeeks::default()).collect();
    let mut room = limits::FORK_PEEKS + automaton.states.len();
    // Every state looks one atom further before any looks two, so that none takes all the work or all the room.
    let mut growing: Vec<usize> = (0..open.len()).collect();
    for tokens in 2..=limits::LOOKAHEAD {
        growing.retain(|&index| {
            let ((state, atoms), mut peeks) = (&open[index], IdVec::default());
            let mut peeking = Peeking::new(PeekLimit { tokens, undecided: Undecided::Forks }, *state, &mut peeks);
            let roots: Vec<_> =
                atoms.iter().filter_map(|atom| Some((atom, peeker.peek(*state, atom, &mut peeking)?))).collect();
            let is_total = roots.len() == atoms.len() && !peeks.values().any(|peek| peek.may_fork);
            let Some(left) = (room + best[index].peeks.len()).checked_sub(peeks.len()) else { return false };
            if peeker.work > peeker.budget || peeks.len() > limits::FORK_PEEKS {
                return false;
            }
            (room, best[index]) = (left, StatePeeks { peeks, roots });
            !is_total && best[index].peeks.len() <= limits::FORK_PEEKS / 4
        });
    }
    analysis.work += peeker.work;
    let automaton = &mut built.automaton;
    automaton.conflicts.retain(|conflict| matches!(conflict.cause, ConflictKind::Origins(_)));
    for ((state, _), StatePeeks { peeks, roots }) in open.into_iter().zip(best) {
        let first = automaton.peeks.len();
        let moved = |peek: PeekId| PeekId::new(first + peek.index());
        automaton.states[state].peeks.extend(roots.into_iter().map(|(atom, peek)| (atom, moved(peek))));
        for mut peek in peeks.values().cloned() {
            for (_, choice) in &mut peek.branches {
                *choice = if let Choice::Peek(next) = *choice { Choice::Peek(moved(next)) } else { *choice };
            }
            automaton.peeks.push(peek);
        }
    }
}

/// The peeks of one state, numbered by themselves, and the one for each atom.
#[derive(Default)]
struct StatePeeks {
    peeks: IdVec<PeekId, Peek>,
    roots: Vec<(Symbol, PeekId)>,
}

/// Gives a noncanonical automaton the peeks of the canonical one over the same graph. States with one kernel have
/// the same canonical moves, and the same texts after them.
pub(super) struct Lender<'l> {
    peeker: Peeker<'l>,
    kernels: Map<&'l [Slot], StateId>,
}

impl<'l> Lender<'l> {
    pub(super) fn new(canonical: &'l Automaton, hops: &'l Hops) -> Self {
        let kernels = canonical.states.iter().map(|(id, state)| (state.slots.as_slice(), id)).collect();
        Self { peeker: Peeker::new(canonical, hops, Recall::Exactly, limits::PEEK_WORK), kernels }
    }

    /// Takes out of `open` the atoms that lookahead settles in the state `id`. Returns the steps that this took.
    pub(super) fn lend(
        &mut self,
        tokens: u8,
        (id, state): (StateId, &mut State),
        peeks: &mut IdVec<PeekId, Peek>,
        open: &mut IdSet<Symbol>,
        atoms: &IdSet<Symbol>,
    ) -> usize {
        // The start states have no kernel, and the same numbers in both.
        let twin = if state.slots.is_empty() { Some(id) } else { self.kernels.get(&state.slots[..]).copied() };
        let (Some(twin), before) = (twin, self.peeker.work) else { return 0 };
        for atom in open.intersection(atoms).iter() {
            // Atoms that share a shift there may not share one here, so they share no peek either.
            let mut peeking = Peeking::new(PeekLimit { tokens, undecided: Undecided::Fails }, id, peeks);
            if let Some(peek) = self.peeker.peek(twin, atom, &mut peeking) {
                state.peeks.push((atom, peek));
                open.remove(atom);
            }
        }
        self.peeker.work - before
    }
}
