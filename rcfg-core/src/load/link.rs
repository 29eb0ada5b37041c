//! Checks that the lines of tables fit together, so that no move can reach under the stack.
//!
//! A file does not say how the stack is kept. That is worked out here, by following every shift from the
//! start states: each item's origin is that of the item it comes from, or a new one. Many states can share one
//! long shift, so the work for each goes by origins, of which there are few, and not by items.

use std::collections::HashMap;

use super::read::Unlinked;
use super::{Parser, TablesError};
use crate::automaton::Order;
use crate::limits;
use crate::program::{Action, ForkId, Opener, Reduction, ReductionId, RowId, Shift, ShiftId};
use crate::runtime::Restack;
use crate::support::{Id, IdSet, IdVec, Map};
use crate::tokens::Lexeme;

/// What a row is for. All the ways to it must agree on that.
#[derive(Clone, Default, PartialEq, Eq)]
struct RowUse {
    /// For each origin, from the oldest, how many items began there or before. A peek has those of its state.
    origin_ends: Vec<usize>,
    /// How many tokens it looks past the first.
    peeks: u8,
}

/// The items that a shift's links come from, in a form that is checked against a state without reading them all.
struct Sources {
    /// The greatest slot up to each link, and the least from it on.
    greatest: Vec<usize>,
    least: Vec<usize>,
}

/// In place of a slot, for an item that begins with the shift. It comes after all the others.
const NEW: usize = usize::MAX;

struct Linker {
    tables: Unlinked,
    roles: IdVec<RowId, Option<RowUse>>,
    pending: Vec<RowId>,
    sources: IdVec<ShiftId, Sources>,
    /// The copies of the file's moves, one for each way in which they work on the stack.
    shifts: HashMap<(ShiftId, Restack), ShiftId>,
    reductions: HashMap<(ReductionId, usize), ReductionId>,
}

pub(super) fn link(tables: Unlinked) -> Result<Parser, TablesError> {
    let (roles, sources) = (tables.program.rows.map(|_| None), tables.shifts.map(|(shift, _)| Sources::of(shift)));
    let (pending, shifts, reductions) = Default::default();
    let mut linker = Linker { tables, roles, pending, sources, shifts, reductions };
    let starts = (0..linker.tables.program.starts.len()).map(RowId::new);
    for start in starts.chain(linker.layout_starts()).collect::<Vec<_>>() {
        linker.reach(start, RowUse::default());
    }
    while let Some(row) = linker.pending.pop() {
        linker.row(row)?;
    }
    // Nothing leads to these, and their actions still have the file's numbers.
    for (row, _) in linker.roles.iter().filter(|(_, role)| role.is_none()) {
        let row = &mut linker.tables.program.rows[row];
        (row.actions, row.fork) = (Vec::new(), None);
    }
    linker.check_layout()?;
    linker.check_order()?;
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
    fn reach(&mut self, row: RowId, role: RowUse) -> bool {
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
            let aspects = &self.tables.program.aspects;
            let is_scanned = symbol.index() < aspects.atom_count() && aspects.lexeme(*symbol) != Lexeme::STOP;
            if matches!(action, Action::Peek(_) | Action::Fork(_)) && !is_scanned {
                return Err(
                    self.fault(row, format!("looks past {}, which is no token", self.tables.names.symbol(*symbol)))
                );
            }
            let done = match (linked.get(action), *action) {
                (Some(&known), _) => known,
                (None, Action::Shift(id)) => self.shift(row, &role, id)?,
                (None, Action::Reduce(id)) => self.reduction(row, &role, id)?,
                (None, Action::Peek(next)) => self.peek(row, &role, next)?,
                (None, Action::Fork(id)) => Action::Fork(self.fork(row, &role, id)?),
            };
            linked.insert(std::mem::replace(action, done), done);
        }
        let fork = self.tables.program.rows[row].fork.map(|id| self.fork(row, &role, id)).transpose()?;
        if fork.is_some() != (role.peeks > 0 && self.tables.program.forking.is_some()) {
            return Err(
                self.fault(row, "must be `for` a fork if it is a peek in tables with forks, and only then".to_owned())
            );
        }
        let row = &mut self.tables.program.rows[row];
        (row.actions, row.fork, row.origins) = (actions, fork, if role.peeks == 0 { role.frames() } else { 0 });
        Ok(())
    }

    fn fork(&mut self, row: RowId, role: &RowUse, id: ForkId) -> Result<ForkId, TablesError> {
        let mut moves = self.tables.forks[id].clone();
        self.tables.allowance.take_copy(moves.len(), self.tables.lines[row])?;
        for action in &mut moves {
            *action = match *action {
                Action::Shift(id) => self.shift(row, role, id)?,
                Action::Reduce(id) => self.reduction(row, role, id)?,
                Action::Peek(_) | Action::Fork(_) => continue,
            };
        }
        Ok(self.tables.program.forks.intern(moves))
    }

    fn shift(&mut self, row: RowId, role: &RowUse, id: ShiftId) -> Result<Action, TablesError> {
        let ((shift, line), sources) = (&self.tables.shifts[id], &self.sources[id]);
        let (target, line, links) = (shift.target, *line, shift.links.len());
        let fault = |this: &Self, cause: &str| this.fault(row, format!("has shift {} (line {line}), {cause}", id.0));
        let disorder = "whose items are not in the order in which they began, or began at too many places";
        let carried = sources.split_at(NEW).ok_or_else(|| fault(self, disorder))?;
        if sources.greatest[..carried].last().is_some_and(|&slot| role.origin_of(slot).is_none()) {
            return Err(fault(self, "which goes on from an item that the state does not have"));
        }
        let (mut origin_ends, mut kept) = (Vec::new(), 0);
        for &end in &role.origin_ends {
            let end = sources.split_at(end).ok_or_else(|| fault(self, disorder))?;
            let lives_on = end > origin_ends.last().copied().unwrap_or(0);
            origin_ends.extend(lives_on.then_some(end));
            kept = kept << 1 | u32::from(lives_on);
        }
        let opens = carried < links;
        origin_ends.extend(opens.then_some(links));
        if origin_ends.len() > limits::ORIGINS {
            return Err(fault(self, disorder));
        } else if !self.reach(target, RowUse { origin_ends, peeks: 0 }) {
            return Err(fault(self, &format!("whose items differ from those that state {} has elsewhere", target.0)));
        }
        let restack = Restack::of(kept, opens);
        if let Some(&known) = self.shifts.get(&(id, restack)) {
            return Ok(Action::Shift(known));
        }
        let shift = &self.tables.shifts[id].0;
        let parts = shift.names.len() + shift.links.iter().map(|link| 1 + link.brackets.len()).sum::<usize>();
        self.tables.allowance.take_copy(parts, self.tables.lines[row])?;
        let linked = self.tables.program.shifts.intern(Shift { restack, opens, ..shift.clone() });
        self.shifts.insert((id, restack), linked);
        Ok(Action::Shift(linked))
    }

    fn reduction(&mut self, row: RowId, role: &RowUse, id: ReductionId) -> Result<Action, TablesError> {
        let (reduction, line) = &self.tables.reductions[id];
        let frames = reduction.slot.map_or(Some(0), |slot| Some(role.frames() - role.origin_of(slot)?));
        let frames = frames.ok_or_else(|| {
            self.fault(
                row,
                format!("has reduce {} (line {line}), which ends an item that the state does not have", id.0),
            )
        })?;
        let copy = || self.tables.program.reductions.intern(Reduction { frames, ..reduction.clone() });
        Ok(Action::Reduce(*self.reductions.entry((id, frames)).or_insert_with(copy)))
    }

    fn peek(&mut self, row: RowId, role: &RowUse, next: RowId) -> Result<Action, TablesError> {
        let peeks = role.peeks + 1;
        if peeks >= limits::LOOKAHEAD {
            return Err(self.fault(row, format!("looks more than {} tokens ahead", limits::LOOKAHEAD)));
        } else if !self.reach(next, RowUse { origin_ends: role.origin_ends.clone(), peeks }) {
            return Err(self.fault(row, format!("peeks by state {}, which has another use", next.0)));
        }
        self.tables.program.lookahead = self.tables.program.lookahead.max(peeks + 1);
        Ok(Action::Peek(next))
    }

    /// The search for a prefix follows canonical moves only.
    fn check_order(&self) -> Result<(), TablesError> {
        let shifts = self.tables.shifts.values().map(|(shift, line)| (shift.order, *line));
        let reductions = self.tables.reductions.values().map(|(reduction, line)| (reduction.order, *line));
        match shifts.chain(reductions).find(|&(order, _)| self.tables.names.has_prefix && order == Order::Ahead) {
            Some((_, line)) => Err(TablesError::at(line, "tables that need `prefix` can have no move that is `ahead`")),
            None => Ok(()),
        }
    }

    /// The parser of a piece of layout must read something, and must neither call for another nor fork.
    fn check_layout(&self) -> Result<(), TablesError> {
        let program = &self.tables.program;
        let mut pending: Vec<RowId> = self.layout_starts().collect();
        if let Some(&start) =
            pending.iter().find(|&&row| program.rows[row].action(program.aspects.bare(Lexeme::STOP)).is_some())
        {
            return Err(self.fault(start, "begins a piece of layout, and could end it at once".to_owned()));
        }
        let has_layout = program.sets.all().map(|set| set.intersects(&program.sets[program.layout]));
        let mut seen = IdSet::default();
        while let Some(row) = pending.pop() {
            if !seen.insert(row) {
                continue;
            } else if has_layout[program.rows[row].phases[1]] {
                return Err(self.fault(row, "lies inside a piece of layout, and scans for layout".to_owned()));
            }
            let forks = program.rows[row].actions.iter().any(|entry| matches!(entry.1, Action::Fork(_)));
            if forks || program.rows[row].doubtful.is_some() {
                return Err(self.fault(row, "lies inside a piece of layout, and forks".to_owned()));
            }
            pending.extend(program.rows[row].actions.iter().filter_map(|entry| match entry.1 {
                Action::Shift(id) => Some(program.shifts[id].target),
                Action::Peek(next) => Some(next),
                Action::Reduce(_) | Action::Fork(_) => None,
            }));
        }
        Ok(())
    }
}

impl RowUse {
    fn frames(&self) -> usize {
        self.origin_ends.len()
    }

    /// From 0 for the oldest, if there is such an item.
    fn origin_of(&self, slot: usize) -> Option<usize> {
        self.origin_ends.iter().position(|&end| slot < end)
    }
}

impl Sources {
    fn of(shift: &Shift) -> Self {
        let mut greatest: Vec<usize> = shift.links.iter().map(|link| link.from.unwrap_or(NEW)).collect();
        let mut least = greatest.clone();
        (1..greatest.len()).for_each(|link| greatest[link] = greatest[link].max(greatest[link - 1]));
        (1..least.len()).rev().for_each(|link| least[link - 1] = least[link - 1].min(least[link]));
        Self { greatest, least }
    }

    /// How many links come from the items before `slot`, if they stand before all the others.
    fn split_at(&self, slot: usize) -> Option<usize> {
        let count = self.greatest.partition_point(|&greatest| greatest < slot);
        self.least.get(count).is_none_or(|&least| least >= slot).then_some(count)
    }
}
