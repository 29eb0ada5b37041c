//! The parser generator and table interpreter behind [`rcfg`](https://docs.rs/rcfg).
//!
//! Data flows one way, one module a phase: `syntax` reads Rust tokens, `grammar` resolves and checks them,
//! `tokens` makes automata of the regular parts, `flat` lowers the rest, `automaton` runs the LR
//! construction, `scanners` proves the scanning right, `proof` shows that the conflicts which remain are harmless,
//! `program` writes the tables down, and `emit` makes Rust of them. `compile` runs the phases, `strategy` decides
//! what to try, and `explain` says why nothing worked.

#![cfg_attr(not(feature = "generator"), no_std)]
#![forbid(unsafe_code)]
#![deny(missing_docs)]

extern crate alloc;

#[doc(hidden)]
pub mod runtime;

#[cfg(feature = "generator")]
#[doc(hidden)]
pub mod automaton;
#[cfg(feature = "generator")]
#[doc(hidden)]
pub mod compile;
#[cfg(feature = "generator")]
#[doc(hidden)]
pub mod diagnostic;
#[cfg(feature = "generator")]
#[doc(hidden)]
pub mod emit;
#[cfg(feature = "generator")]
#[doc(hidden)]
pub mod explain;
#[cfg(feature = "generator")]
#[doc(hidden)]
pub mod flat;
#[cfg(feature = "generator")]
#[doc(hidden)]
pub mod grammar;
#[cfg(feature = "generator")]
#[doc(hidden)]
pub mod limits;
#[cfg(feature = "load")]
pub mod load;
#[cfg(feature = "generator")]
#[doc(hidden)]
pub mod program;
#[cfg(feature = "generator")]
#[doc(hidden)]
pub mod proof;
#[cfg(feature = "generator")]
#[doc(hidden)]
pub mod scanners;
#[cfg(feature = "generator")]
#[doc(hidden)]
pub mod strategy;
#[cfg(feature = "generator")]
#[doc(hidden)]
pub mod support;
#[cfg(feature = "generator")]
#[doc(hidden)]
pub mod syntax;
#[cfg(feature = "generator")]
#[doc(hidden)]
pub mod tokens;

pub use runtime::{ErrorKind, ParseError, Span};
