//! The action table, and SOAP's two ways to compress it (appendix F.3).

use std::collections::{BTreeMap, HashMap};
use std::fmt;
use std::hash::Hash;

use rcfg_core::automaton::{PeekId, StateId};
use rcfg_core::program::Useless;
use rcfg_core::support::IdSet;

use crate::listing::View;
use crate::output::counted;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Cell {
    Shift(usize),
    /// An index into the view's rules.
    Reduce(usize),
    Peek(PeekId),
    /// Several moves. It is named by its state, so that it equals no cell of another row.
    Fork(StateId),
}

pub struct Table {
    /// The cells that are no errors, by their columns.
    pub rows: Vec<BTreeMap<usize, Cell>>,
    /// The column of each symbol, once columns are merged.
    pub column_map: Option<Vec<usize>>,
}

#[derive(Default)]
pub struct Size {
    pub rows: usize,
    pub columns: usize,
    pub shifts: usize,
    pub nonterminal_reductions: usize,
    pub terminal_reductions: usize,
    pub peeks: usize,
}

impl Table {
    pub fn new(view: &View<'_>, useless: &Useless) -> Self {
        let row = |&id| {
            let (state, mut row) = (&view.built.automaton.states[id], BTreeMap::new());
            let mut fill = |symbols: &IdSet<_>, cell| {
                row.extend(symbols.iter().filter_map(|symbol| Some((view.column(symbol)?, cell))))
            };
            for reduction in &state.reductions {
                fill(&reduction.lookahead.difference(&useless[id]), Cell::Reduce(view.rule_of[&reduction.production]));
            }
            view.transitions(id)
                .iter()
                .for_each(|(symbols, target)| fill(symbols, Cell::Shift(view.number_of[target])));
            fill(&view.built.automaton.may_fork_on(id), Cell::Fork(id));
            state.peeks.iter().for_each(|&(atom, peek)| fill(&IdSet::of(atom), Cell::Peek(peek)));
            row
        };
        Self { rows: view.states.iter().map(row).collect(), column_map: None }
    }

    /// Rules with the same left part, length and action become one, and then equal rows do, until none are left.
    pub fn merge_rows(&mut self, view: &View<'_>) {
        let rules = view.rules.iter().enumerate();
        // The length of a regular right part is known only from the counts.
        let rules = first_equal(
            rules.map(|(index, rule)| (rule.left, rule.right.as_ref().map(Vec::len).ok_or(index), &rule.action)),
        );
        self.change(|cell| if let Cell::Reduce(rule) = cell { Cell::Reduce(rules[rule]) } else { cell });
        loop {
            let (firsts, before) = (first_equal(self.rows.iter()), self.rows.len());
            let kept: Vec<usize> = (0..before).filter(|&row| firsts[row] == row).collect();
            if kept.len() == before {
                return;
            }
            self.rows = kept.iter().map(|&row| std::mem::take(&mut self.rows[row])).collect();
            let moved = |row: usize| kept.partition_point(|&other| other < firsts[row]);
            self.change(|cell| if let Cell::Shift(row) = cell { Cell::Shift(moved(row)) } else { cell });
        }
    }

    /// A column that equals an earlier one is dropped. The others keep their numbers.
    pub fn merge_columns(&mut self, view: &View<'_>) {
        let mut columns = vec![Vec::new(); view.columns.len()];
        for (number, row) in self.rows.iter().enumerate() {
            row.iter().for_each(|(&column, &cell)| columns[column].push((number, cell)));
        }
        let map = first_equal(columns.iter());
        self.rows.iter_mut().for_each(|row| row.retain(|&column, _| map[column] == column));
        self.column_map = Some(map);
    }

    fn change(&mut self, change: impl Fn(Cell) -> Cell) {
        self.rows.iter_mut().flat_map(BTreeMap::values_mut).for_each(|cell| *cell = change(*cell));
    }

    pub fn size(&self, view: &View<'_>) -> Size {
        let is_kept = |&column: &usize| self.column_map.as_ref().is_none_or(|map| map[column] == column);
        let mut size =
            Size { rows: self.rows.len(), columns: (0..view.columns.len()).filter(is_kept).count(), ..Size::default() };
        for (&column, cell) in self.rows.iter().flatten() {
            *match cell {
                Cell::Shift(_) => &mut size.shifts,
                Cell::Reduce(_) if view.columns[column].is_nonterminal => &mut size.nonterminal_reductions,
                Cell::Reduce(_) => &mut size.terminal_reductions,
                Cell::Peek(_) | Cell::Fork(_) => &mut size.peeks,
            } += 1;
        }
        size
    }

    /// Its size as it is, and after each compression.
    pub fn sizes(mut self, view: &View<'_>) -> Vec<(&'static str, Size)> {
        let mut sizes = vec![("as built", self.size(view))];
        self.merge_rows(view);
        sizes.push(("with rows merged", self.size(view)));
        self.merge_columns(view);
        sizes.push(("with rows and columns merged", self.size(view)));
        sizes
    }
}

/// For each value, the index of the first that equals it.
fn first_equal<T: Eq + Hash>(values: impl Iterator<Item = T>) -> Vec<usize> {
    let mut firsts = HashMap::new();
    values.enumerate().map(|(index, value)| *firsts.entry(value).or_insert(index)).collect()
}

impl Size {
    pub fn actions(&self) -> usize {
        self.shifts + self.nonterminal_reductions + self.terminal_reductions + self.peeks
    }
}

impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{}, {}, {}",
            counted(self.rows, "row"),
            counted(self.columns, "column"),
            counted(self.actions(), "action")
        )
    }
}
