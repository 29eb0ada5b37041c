//! All that SOAP's listing says about a parser (appendix F.5), as data.

mod aspects;
pub mod dot;
mod items;
pub mod json;
mod state;
pub mod text;
mod view;

use rcfg_core::automaton::Analysis;
use rcfg_core::flat::Symbol;
use rcfg_core::grammar::Expr;
use rcfg_core::program::Useless;
use rcfg_core::support::IdSet;

pub use view::View;

use crate::table::{Size, Table};

pub struct Listing<'v> {
    pub view: &'v View<'v>,
    pub method: String,
    /// The nonterminals that match only the empty text.
    pub invisible: Vec<String>,
    pub restrictions: Vec<String>,
    pub exclusions: Vec<String>,
    pub states: Vec<ListedState>,
    /// The table as it is, and after each step of compression. A table with conflicts has none.
    pub sizes: Vec<(&'static str, Size)>,
    pub kernel_only: bool,
}

#[derive(Default)]
pub struct ListedState {
    pub items: Vec<ListedItem>,
    pub transitions: Vec<(Vec<String>, usize)>,
    pub conflicts: Vec<ListedConflict>,
    /// What each longer lookahead decides.
    pub peeks: Vec<(Vec<String>, String)>,
    /// The tokens that are errors here because of a restriction, an exclusion or a precedence.
    pub forbidden: Vec<String>,
    /// The tokens that may be the longest here although the true one is another.
    pub doubtful: Vec<String>,
    pub deleted: Vec<String>,
    pub predecessors: Vec<usize>,
}

pub struct ListedItem {
    pub kind: ItemKind,
    pub rule: Option<usize>,
    pub position: usize,
    pub text: String,
    pub targets: Vec<usize>,
    /// Only a complete item has one. It is as before pruning.
    pub lookahead: Option<Vec<String>>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum ItemKind {
    Kernel,
    Closure,
    /// State expansion added it.
    Noncanonical,
    /// The same, and it is empty.
    Epsilon,
}

pub struct ListedConflict {
    pub resolution: Resolution,
    pub symbols: Vec<String>,
    /// Indices into the state's items.
    pub items: Vec<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Resolution {
    Lookahead,
    Fork,
    Expansion,
    Exclusion,
    Unresolved,
    /// Unresolved too: an item could have begun at too many places.
    Origins,
}

impl<'v> Listing<'v> {
    pub fn new(view: &'v View<'v>, method: String, useless: &Useless) -> Self {
        let grammar = view.grammar;
        let shown =
            |side: &[Expr], between| side.iter().map(|expr| grammar.show(expr)).collect::<Vec<_>>().join(between);
        let restrictions = grammar
            .restrictions
            .iter()
            .map(|rule| format!("{} -/- {}", shown(&rule.left, " "), shown(&rule.right, " ")));
        let exclusions = grammar
            .exclusions
            .iter()
            .map(|rule| format!("{} # {}", grammar.show(&rule.rule), shown(&rule.excluded, " | ")));
        let nonterminals: IdSet<Symbol> = view.flat.nonterminals.ids().map(|id| view.terminals.symbol(id)).collect();
        let mut states: Vec<ListedState> = view.states.iter().map(|&id| state::state(view, id, &useless[id])).collect();
        for number in 0..states.len() {
            for target in states[number].transitions.iter().map(|(_, target)| *target).collect::<Vec<_>>() {
                if states[target].predecessors.last() != Some(&number) {
                    states[target].predecessors.push(number);
                }
            }
        }
        Self {
            view,
            method,
            invisible: view.symbol_names(&nonterminals.difference(&Analysis::new(view.flat, view.terminals).visible)),
            restrictions: restrictions.collect(),
            exclusions: exclusions.collect(),
            states,
            sizes: if view.built.automaton.conflicts.is_empty() {
                Table::new(view, useless).sizes(view)
            } else {
                Vec::new()
            },
            kernel_only: false,
        }
    }

    pub fn items<'s>(&self, state: &'s ListedState) -> impl Iterator<Item = &'s ListedItem> {
        state.items.iter().filter(|item| !self.kernel_only || item.kind == ItemKind::Kernel)
    }

    /// How many states have a conflict with one of these outcomes.
    pub fn states_with(&self, resolutions: &[Resolution]) -> usize {
        let has =
            |state: &&ListedState| state.conflicts.iter().any(|conflict| resolutions.contains(&conflict.resolution));
        self.states.iter().filter(has).count()
    }

    /// The states in which one token of lookahead is not enough.
    pub fn inconsistent(&self) -> usize {
        self.states_with(&[Resolution::Lookahead, Resolution::Fork, Resolution::Expansion, Resolution::Unresolved])
    }

    pub fn unresolved(&self) -> usize {
        self.states_with(&[Resolution::Unresolved, Resolution::Origins])
    }

    /// The most items of a state and their mean, counting the kinds up to `last`.
    pub fn item_counts(&self, last: ItemKind) -> (usize, f64) {
        let counts = self.states.iter().map(|state| state.items.iter().filter(|item| item.kind <= last).count());
        (counts.clone().max().unwrap_or(0), counts.sum::<usize>() as f64 / self.states.len() as f64)
    }
}
