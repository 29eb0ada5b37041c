//! Dense ids, sets, graph algorithms and other small tools.
//!
//! Cargo builds procedural macros unoptimised, so the hot loops here are plain `while` loops and the
//! accessors are `inline(always)`, which holds at every optimisation level.

mod graph;
mod id;
mod intern;
mod set;
mod text;

pub(crate) use graph::{Components, UnionFind, close_over};
pub(crate) use id::ids;
pub use id::{Id, IdVec};
pub use intern::Interner;
pub(crate) use intern::{Map, Set};
pub use set::IdSet;
pub(crate) use text::one_line;
