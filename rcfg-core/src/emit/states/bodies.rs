//! What each state does about each token, in a form that is equal for states which can share their code.

use super::States;
use crate::automaton::{Order, StateId};
use crate::emit::grouped;
use crate::emit::scans::{Outcome, Outcomes, ScannerId, Scans};
use crate::flat::Symbol;
use crate::program::{Action, ReductionId, RowId, ShiftId};
use crate::support::{Id, IdSet, Interner};
use crate::tokens::Lexeme;

/// What a state does about a token.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Arm {
    Fail,
    Accept,
    Shift(ShiftId),
    Reduce(ReductionId),
    Peek(RowId),
    /// The interpreter takes over for noncanonical lookahead.
    Ahead,
}

/// A state's scanner, if it needs one, and an arm for each outcome. The first arm is for everything else.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Body {
    pub(super) scan: Option<ScannerId>,
    pub(super) arms: Vec<Arm>,
}

impl States<'_, '_> {
    pub(super) fn arm(&self, atom: Symbol, action: Action) -> Arm {
        let program = self.emitter.program;
        match action {
            Action::Shift(_) if atom.lexeme() == Lexeme::END => Arm::Accept,
            Action::Shift(shift) if program.shifts[shift].order == Order::Canonical => Arm::Shift(self.alike[shift]),
            Action::Reduce(reduction) if program.reductions[reduction].order == Order::Canonical => {
                Arm::Reduce(reduction)
            }
            Action::Peek(row) => Arm::Peek(row),
            _ => Arm::Ahead,
        }
    }

    /// The actions that a peek can come to.
    pub(super) fn decisions(&self, row: RowId) -> Vec<Action> {
        let decide = |&(_, action): &(Symbol, Action)| {
            if let Action::Peek(next) = action { self.decisions(next) } else { vec![action] }
        };
        grouped(self.emitter.program.rows[row].actions.iter().flat_map(decide).map(|action| ((), action)))
            .into_iter()
            .map(|group| group.0)
            .collect()
    }

    pub(super) fn body(&self, id: StateId, scans: &mut Scans<'_>) -> Body {
        let (program, state) = (self.emitter.program, &self.emitter.automaton.states[id]);
        let row = &program.rows[RowId(id.0)];
        let default = row.default_reduction(state, self.emitter.terminals).map(Arm::Reduce);
        let mut arms: Interner<Outcome, Arm> = Interner::starting_with(default.unwrap_or(Arm::Fail));
        let mut outcomes = Outcomes { phases: row.phases, special: Default::default(), settled: IdSet::default() };
        let atoms = row.actions.iter().take_while(|entry| self.emitter.terminals.atoms.contains(entry.0));
        let scanned = atoms.filter(|(atom, _)| ![Lexeme::RECOVER, Lexeme::STOP].contains(&atom.lexeme()));
        let mut previous = None;
        for (atom, action) in
            scanned.map(|&(atom, action)| (atom, Some(action))).chain(state.guarded.iter().map(|atom| (atom, None)))
        {
            let key = (action, atom.lexeme() == Lexeme::END);
            let arm = match previous {
                Some((known, arm)) if known == key => arm,
                _ => arms.intern(action.map_or(Arm::Fail, |action| self.arm(atom, action))),
            };
            previous = Some((key, arm));
            if arm != Outcome(0) {
                outcomes.special[usize::from(atom.is_spaced())].push((atom.lexeme(), arm));
            }
        }
        outcomes.special.iter_mut().for_each(|special| special.sort_unstable());
        outcomes.settled = arms
            .all()
            .iter()
            .filter(|(_, arm)| matches!(arm, Arm::Fail | Arm::Accept | Arm::Shift(_)))
            .map(|(id, _)| id)
            .collect();
        // An empty production begins at the next token, so layout must be skipped before it.
        let begins_empty =
            matches!(arms[Outcome(0)], Arm::Reduce(reduction) if program.reductions[reduction].slot.is_none());
        let scan =
            (arms.len() > 1 || begins_empty && !self.emitter.flat.pieces.is_empty()).then(|| scans.scan(outcomes));
        let mut done = 0;
        while done < arms.len() {
            if let Arm::Peek(row) = arms[Outcome::new(done)] {
                self.decisions(row)
                    .into_iter()
                    .for_each(|action| _ = arms.intern(self.arm(Symbol::bare(Lexeme::STOP), action)));
            }
            done += 1;
        }
        Body { scan, arms: arms.into_all().values().copied().collect() }
    }
}
