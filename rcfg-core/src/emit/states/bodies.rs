//! What each state does about each token, in a form that is equal for states which can share their code.

use super::States;
use crate::automaton::{Order, StateId};
use crate::emit::aspects::{self, Sorting, Special};
use crate::emit::scans::{Outcome, ScannerId, Scans};
use crate::program::{Action, ForkId, ReductionId, RowId, ShiftId};
use crate::support::{Id, Interner};
use crate::tokens::Lexeme;

/// What a state does about a token.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Arm {
    Fail,
    Accept,
    Shift(ShiftId),
    Reduce(ReductionId),
    Peek(RowId),
    Fork(ForkId),
    /// The lexeme is doubtful, so the true token has to be found first.
    Recut,
    /// The interpreter takes over for noncanonical lookahead.
    Ahead,
}

/// A state's scanner, if it needs one, and an arm for each outcome. The first arm is for everything else.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Body {
    pub(super) scan: Option<ScannerId>,
    pub(super) sortings: Vec<Sorting>,
    pub(super) arms: Vec<Arm>,
    /// If it has [`Arm::Recut`], the actions that the true token may call for.
    pub(super) recut: Vec<Action>,
}

impl States<'_, '_> {
    pub(super) fn arm(&self, action: Action) -> Arm {
        let program = self.emitter.program;
        match action {
            Action::Shift(shift) if self.accepting.contains(shift) => Arm::Accept,
            Action::Shift(shift) if program.shifts[shift].order == Order::Canonical => Arm::Shift(self.alike[shift]),
            Action::Reduce(reduction) if program.reductions[reduction].order == Order::Canonical => {
                Arm::Reduce(reduction)
            }
            Action::Peek(row) => Arm::Peek(row),
            Action::Fork(fork) => Arm::Fork(fork),
            _ => Arm::Ahead,
        }
    }

    /// The moves that later text chooses between, if the arm is a peek or a fork.
    pub(super) fn choices(&self, arm: Arm) -> Vec<Action> {
        match arm {
            Arm::Peek(row) => self.emitter.program.choices(row),
            Arm::Fork(fork) => self.emitter.program.forks[fork].clone(),
            _ => Vec::new(),
        }
    }

    pub(super) fn body(&self, id: StateId, scans: &mut Scans<'_>) -> Body {
        let (program, state) = (self.emitter.program, &self.emitter.automaton.states[id]);
        let row = &program.rows[RowId(id.0)];
        let default = row.default_reduction(state, self.emitter.terminals).map(Arm::Reduce);
        let mut arms: Interner<Outcome, Arm> = Interner::starting_with(default.unwrap_or(Arm::Fail));
        let mut special = Special { atoms: Vec::new(), doubtful: None, settled: Default::default() };
        let atoms = row.actions.iter().take_while(|entry| self.emitter.terminals.atoms.contains(entry.0));
        let scanned = atoms.filter(|entry| ![Lexeme::RECOVER, Lexeme::STOP].contains(&program.aspects.lexeme(entry.0)));
        let mut previous = None;
        for (atom, action) in scanned
            .clone()
            .map(|&(atom, action)| (atom, Some(action)))
            .chain(state.guarded.iter().map(|atom| (atom, None)))
        {
            let arm = match previous {
                Some((known, arm)) if known == action => arm,
                _ => arms.intern(action.map_or(Arm::Fail, |action| self.arm(action))),
            };
            previous = Some((action, arm));
            if arm != Outcome(0) {
                special.atoms.push((atom, arm));
            }
        }
        // An empty production begins at the next token, so layout must be skipped before it.
        let begins_empty =
            matches!(arms[Outcome(0)], Arm::Reduce(reduction) if program.reductions[reduction].slot.is_none());
        let scans_at_all = arms.len() > 1 || begins_empty && !self.emitter.flat.pieces.is_empty();
        let mut recut = Vec::new();
        if let Some(doubtful) = row.doubtful.filter(|_| scans_at_all).map(|set| &program.sets[set]) {
            special.doubtful = Some((doubtful.clone(), arms.intern(Arm::Recut)));
            scanned.for_each(|&(_, action)| recut.extend((!recut.contains(&action)).then_some(action)));
        }
        let uses_token = |arm: &Arm| match *arm {
            Arm::Shift(shift) => program.shifts[shift].block_edge.is_none(),
            _ => matches!(arm, Arm::Fail | Arm::Accept),
        };
        special.settled = arms.all().iter().filter(|(_, arm)| uses_token(arm)).map(|(id, _)| id).collect();
        let (outcomes, sortings) = aspects::outcomes(program, row, special);
        let scan = scans_at_all.then(|| scans.scan(outcomes));
        let mut done = 0;
        while done < arms.len() {
            self.choices(arms[Outcome::new(done)]).into_iter().for_each(|action| _ = arms.intern(self.arm(action)));
            done += 1;
        }
        Body { scan, sortings, arms: arms.into_all().values().copied().collect(), recut }
    }
}
