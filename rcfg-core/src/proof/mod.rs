//! The twin proof: that no text has two trees, although the automaton has conflicts.
//!
//! Two copies of the parser run in step over one unknown text. They begin alike, and *part* at a conflict by making
//! different moves. The automaton has one run for each tree, so a text has two trees only if the copies can part
//! and then come to the same stack again. With
//!
//! ```text
//! E = Name | "(" E ++ "," ")" | "(" P ++ "," ")" "=>" E;   P = Name;
//! ```
//!
//! they part after `( a`, where one reduces to `E` and the other to `P`. Both can go on with `, b` any number of
//! times, and then with `)`. But then one needs `=>`, which the other cannot read, so they never meet.
//!
//! There are infinitely many stacks, and three things make the search finite without ever losing a run:
//!
//! - Whenever the copies shift, their two new states are a *floor*. What happens above a floor does not depend on
//!   what is under it, so it is explored once. A reduction that reaches under it goes back to each way in. This
//!   keeps brackets matched, where a finite automaton would lose count (`search`).
//! - What one copy stacks while the other does not is known only roughly (`piles`).
//! - So is the text, which the copies may cut into tokens in different ways (`cuts`, `cursors`).
//!
//! Since runs are only ever added, "proved" is always right. An [`Alarm`] may be false, so it comes with the beginning
//! of a text, which `explain` puts to a general parser.

mod cursors;
mod cuts;
mod piles;
mod regions;
mod search;
mod trail;
mod unparted;

pub use search::Proof;

use crate::automaton::StateId;
use crate::flat::{ItemId, Symbol};
use crate::runtime::BlockEdge;
use crate::support::IdSet;

/// How far a proof has got.
pub enum Finding {
    Proved,
    /// Parted copies can read more tokens than was asked for. The proof can go on.
    FarApart,
    Alarm(Box<Alarm>),
    OutOfWork,
}

/// The copies may have parted and met again.
#[derive(Clone, Debug)]
pub struct Alarm {
    /// Where they parted, and before which atom.
    pub state: StateId,
    pub atom: Symbol,
    /// An index into the flat grammar's starts.
    pub start: usize,
    /// The text up to where they met, and one atom more.
    pub text: Vec<Stretch>,
    /// How much of it comes before they parted.
    pub shared: usize,
}

/// A part of a text that is still to be spelled.
#[derive(Clone, Debug)]
pub enum Stretch {
    /// One of these atoms, or any text of a nonterminal.
    Symbols(IdSet<Symbol>),
    /// Any text that finishes this item's production.
    Rest(ItemId),
    Edge(BlockEdge),
}
