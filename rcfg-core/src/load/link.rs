//! Checks that the lines of tables fit together, so that no move can reach under the stack.
//!
//! A file does not say how the stack is kept. That is worked out here, by following every shift from the
//! start states: each item's origin is that of the item it comes from, or a new one.

use super::read::Unlinked;
use super::{Parser, TablesError};
use crate::flat::Symbol;
use crate::limits;
use crate::program::{Action, Opener, Reduction, ReductionId, RowId, Shift, ShiftId};
use crate::runtime::Restack;
use crate::support::{Id, IdVec, Map};
use crate::tokens::Lexeme;

/// What a row is for. All the ways to it must agree on that.
#[derive(Clone, PartialEq, Eq)]
struct Role {
    /// The origin of each item, from 0 for the oldest. A peek has those of its state.
    origins: Vec<u8>,
    /// How many tokens it looks past the first.
    peeks: u8,
}

struct Linker {
    tables: Unlinked,
    roles: IdVec<RowId, Option<Role>>,
    pending: Vec<RowId>,
}

pub(super) fn link(tables: Unlinked) -> Result<Parser, TablesError> {
    let mut linker = Linker { roles: tables.program.rows.map(|_| None), tables, pending: Vec::new() };
    let starts = (0..linker.tables.program.starts.len()).map(RowId::new);
    for start in starts.chain(linker.layout_starts()).collect::<Vec<_>>() {
        linker.reach(start, Role { origins: Vec::new(), peeks: 0 });
    }
    while let Some(row) = linker.pending.pop() {
        linker.row(row)?;
    }
    // Nothing leads to these, and their actions still have the file's numbers.
    for (row, _) in linker.roles.iter().filter(|(_, role)| role.is_none()) {
        linker.tables.program.rows[row].actions.clear();
    }
    linker.check_layout()?;
    let Unlinked { program, names, lines, .. } = linker.tables;
    Ok(Parser { lines, ..Parser::new(program, names) })
}

impl Linker {
    fn layout_starts(&self) -> impl Iterator<Item = RowId> {
        let openers = self.tables.program.openers.iter();
        openers.filter_map(|opener| if let Opener::Parse(start) = opener.1 { Some(start) } else { None })
    }

    fn fault(&self, row: RowId, message: String) -> TablesError {
        TablesError::at(self.tables.lines[row], format!("state {} {message}", row.0))
    }

    /// Whether `row` can have this role.
    fn reach(&mut self, row: RowId, role: Role) -> bool {
        if self.roles[row].is_none() {
            self.pending.push(row);
        }
        *self.roles[row].get_or_insert_with(|| role.clone()) == role
    }

    fn row(&mut self, row: RowId) -> Result<(), TablesError> {
        let Some(role) = self.roles[row].clone() else { return Ok(()) };
        let mut actions = std::mem::take(&mut self.tables.program.rows[row].actions);
        let mut linked: Map<Action, Action> = Map::default();
        for (symbol, action) in &mut actions {
            let is_scanned = symbol.index() < 2 * self.tables.names.lexemes.len() && symbol.lexeme() != Lexeme::STOP;
            if matches!(action, Action::Peek(_)) && !is_scanned {
                return Err(
                    self.fault(row, format!("peeks past {}, which is no token", self.tables.names.symbol(*symbol)))
                );
            }
            let done = match (linked.get(action), *action) {
                (Some(&known), _) => known,
                (None, Action::Shift(id)) => self.shift(row, &role, id)?,
                (None, Action::Reduce(id)) => self.reduction(row, &role, id)?,
                (None, Action::Peek(next)) => self.peek(row, &role, next)?,
            };
            linked.insert(std::mem::replace(action, done), done);
        }
        let row = &mut self.tables.program.rows[row];
        (row.actions, row.origins) = (actions, if role.peeks == 0 { role.frames() } else { 0 });
        Ok(())
    }

    fn shift(&mut self, row: RowId, role: &Role, id: ShiftId) -> Result<Action, TablesError> {
        let (shift, line) = self.tables.shifts[id].clone();
        let fault = |this: &Self, cause: &str| this.fault(row, format!("has shift {} (line {line}), {cause}", id.0));
        let frames = role.frames();
        let origin =
            |from: Option<usize>| from.map_or(Some(frames), |slot| role.origins.get(slot).map(|&at| at.into()));
        let olds: Option<Vec<usize>> = shift.links.iter().map(|link| origin(link.from)).collect();
        let olds = olds.ok_or_else(|| fault(self, "which goes on from an item that the state does not have"))?;
        let mut distinct = olds.clone();
        distinct.dedup();
        if !olds.is_sorted() || distinct.len() > limits::ORIGINS {
            return Err(fault(
                self,
                "whose items are not in the order in which they began, or began at too many places",
            ));
        }
        let origins = olds.iter().map(|old| distinct.partition_point(|other| other < old) as u8).collect();
        if !self.reach(shift.target, Role { origins, peeks: 0 }) {
            return Err(fault(
                self,
                &format!("whose items differ from those that state {} has elsewhere", shift.target.0),
            ));
        }
        let kept = distinct.iter().filter(|&&old| old < frames).map(|old| 1 << (frames - 1 - old)).sum();
        let opens = distinct.last() == Some(&frames);
        Ok(Action::Shift(self.tables.program.shifts.intern(Shift {
            restack: Restack::of(kept, opens),
            opens,
            ..shift
        })))
    }

    fn reduction(&mut self, row: RowId, role: &Role, id: ReductionId) -> Result<Action, TablesError> {
        let (reduction, line) = self.tables.reductions[id].clone();
        let frames = reduction.slot.map_or(Some(0), |slot| Some(role.frames() - usize::from(*role.origins.get(slot)?)));
        let frames = frames.ok_or_else(|| {
            self.fault(
                row,
                format!("has reduce {} (line {line}), which ends an item that the state does not have", id.0),
            )
        })?;
        Ok(Action::Reduce(self.tables.program.reductions.intern(Reduction { frames, ..reduction })))
    }

    fn peek(&mut self, row: RowId, role: &Role, next: RowId) -> Result<Action, TablesError> {
        let peeks = role.peeks + 1;
        if peeks >= limits::LOOKAHEAD {
            return Err(self.fault(row, format!("looks more than {} tokens ahead", limits::LOOKAHEAD)));
        } else if !self.reach(next, Role { origins: role.origins.clone(), peeks }) {
            return Err(self.fault(row, format!("peeks by state {}, which has another use", next.0)));
        }
        self.tables.program.lookahead = self.tables.program.lookahead.max(peeks + 1);
        Ok(Action::Peek(next))
    }

    /// The parser of a piece of layout must read something, and must not call for another.
    fn check_layout(&self) -> Result<(), TablesError> {
        let program = &self.tables.program;
        let mut pending: Vec<RowId> = self.layout_starts().collect();
        if let Some(&start) =
            pending.iter().find(|&&row| program.rows[row].action(Symbol::bare(Lexeme::STOP)).is_some())
        {
            return Err(self.fault(start, "begins a piece of layout, and could end it at once".to_owned()));
        }
        let mut seen = crate::support::IdSet::default();
        while let Some(row) = pending.pop() {
            if !seen.insert(row) {
                continue;
            } else if program.sets[program.rows[row].phases[1]].intersects(&program.sets[program.layout]) {
                return Err(self.fault(row, "lies inside a piece of layout, and scans for layout".to_owned()));
            }
            pending.extend(program.rows[row].actions.iter().filter_map(|entry| match entry.1 {
                Action::Shift(id) => Some(program.shifts[id].target),
                Action::Peek(next) => Some(next),
                Action::Reduce(_) => None,
            }));
        }
        Ok(())
    }
}

impl Role {
    fn frames(&self) -> usize {
        self.origins.last().map_or(0, |&newest| usize::from(newest) + 1)
    }
}
