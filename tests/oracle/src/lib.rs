//! A slow and plain reading of the grammar language, to test the generator against. It shares no code
//! with the generator.
//!
//! The property: a grammar that the generator accepts has no ambiguous text, and its parser agrees with
//! [`enumerate::Oracle`] on every text. The generator may refuse any grammar.
//!
//! ```
//! use rcfg_oracle::enumerate::{Oracle, Verdict};
//! use rcfg_oracle::model::Style;
//!
//! let grammar = rcfg_oracle::read::read(r#"layout = " "; S = A "b" | S S; A = <"a"+>;"#)?;
//! let mut oracle = Oracle::new(&grammar, Style::Untyped);
//! let Verdict::One(tree) = oracle.verdict(" aa b") else { panic!() };
//! assert_eq!(tree.canonical(), "S#0@1..5(A@1..3)");
//! assert_eq!(oracle.verdict("a ab"), Verdict::Rejected);
//! assert!(matches!(oracle.verdict("ababab"), Verdict::Ambiguous(..)));
//! # Ok::<(), String>(())
//! ```

pub mod action;
mod analysis;
pub mod check;
pub mod depth;
pub mod enumerate;
pub mod model;
pub mod print;
pub mod random;
pub mod read;
mod regex;
pub mod scan;
pub mod shrink;
mod templates;
pub mod yacc;
