//! Tries tokens on a copy of the parser, to learn which ones can really come next. A row alone cannot
//! tell: merged states reduce on lookaheads that fail a little later.

use alloc::vec::Vec;

use super::frames::Overlay;
use super::machine::Progress;
use super::scanner::Token;
use super::{Action, Frame, Input, Machine, Span, Stop, Tables};

pub(super) type Probe<'a> = Machine<Overlay<'a>>;

/// One way in which a token can be read.
pub(super) enum Way<'a> {
    /// With the shift that reads it.
    Shifted(Probe<'a>, u32),
    Accepted(u32),
    /// It is valid, but stops the parse for another reason.
    Stopped(Stop),
    /// It calls for more reductions than were allowed.
    Unknown,
}

impl Machine<Vec<Frame>> {
    pub(super) fn probe(&self) -> Probe<'_> {
        Machine {
            state: self.state,
            frames: Overlay::on(&self.frames),
            reduced: self.reduced.clone(),
            end: self.end,
            at: self.at,
        }
    }
}

impl<'a> Probe<'a> {
    /// All the ways to read `token`, with at most `patience` reductions. Where more lookahead would
    /// decide, each action is tried.
    pub(super) fn ways(&self, input: Input<'_>, token: Token, mut patience: usize) -> Vec<Way<'a>> {
        let mut ways = Vec::new();
        let mut pending: Vec<(Self, Option<Action>)> = alloc::vec![(self.clone(), None)];
        while let Some((mut probe, chosen)) = pending.pop() {
            let progress = match chosen {
                Some(action) => probe.apply(input, &mut (), token, action),
                None => probe.step(input, &mut (), token),
            };
            match progress {
                Ok(Progress::Shifted(shift)) => ways.push(Way::Shifted(probe, shift)),
                Ok(Progress::Accepted(shift)) => ways.push(Way::Accepted(shift)),
                Ok(Progress::Undecided(row)) => {
                    pending.extend(outcomes(input.tables, row).into_iter().map(|action| (probe.clone(), Some(action))))
                }
                Ok(Progress::Reduced) if patience == 0 => ways.push(Way::Unknown),
                Ok(Progress::Reduced) => {
                    patience -= 1;
                    pending.push((probe, None));
                }
                Err(Stop::Syntax) => {}
                Err(stop) => ways.push(Way::Stopped(stop)),
            }
        }
        ways
    }

    /// The ways to read each of `atoms` here, in ascending order. Atoms share the reductions that they agree on,
    /// which after a long right recursion are nearly all the work.
    pub(super) fn ways_of_each(&self, input: Input<'_>, atoms: Vec<u32>, patience: usize) -> Vec<(u32, Vec<Way<'a>>)> {
        let token = |atom| Token { atom, span: Span { start: self.at, end: self.at } };
        let (mut found, mut pending) = (Vec::new(), alloc::vec![(self.clone(), atoms, patience)]);
        while let Some((mut probe, mut atoms, patience)) = pending.pop() {
            let Some(&first) = atoms.first() else { continue };
            let action = input.tables.action(probe.state, first);
            let others: Vec<u32> =
                atoms.extract_if(1.., |atom| input.tables.action(probe.state, *atom) != action).collect();
            pending.extend((!others.is_empty()).then(|| (probe.clone(), others, patience)));
            let Some(reduction @ Action::Reduce(_)) = action.filter(|_| patience > 0) else {
                found.extend(atoms.into_iter().map(|atom| (atom, probe.ways(input, token(atom), patience))));
                continue;
            };
            match probe.apply(input, &mut (), token(first), reduction) {
                Ok(_) => pending.push((probe, atoms, patience - 1)),
                Err(Stop::Syntax) => {}
                Err(stop) => found.extend(atoms.into_iter().map(|atom| (atom, alloc::vec![Way::Stopped(stop)]))),
            }
        }
        found.sort_by_key(|entry| entry.0);
        found
    }
}

/// The actions that a peek can come to.
fn outcomes(tables: &Tables<'_>, row: u32) -> Vec<Action> {
    let (mut rows, mut actions) = (alloc::vec![row], Vec::new());
    while let Some(row) = rows.pop() {
        for (_, action) in tables.entries(row) {
            match action {
                Action::Peek(next) => rows.push(next),
                _ if actions.contains(&action) => {}
                _ => actions.push(action),
            }
        }
    }
    actions
}
