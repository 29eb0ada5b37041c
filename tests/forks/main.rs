//! Grammars whose choices only later text decides. docs/forks.md describes them.

#[path = "../support/allocation.rs"]
mod allocation;
mod ambiguity;
mod cuts;
mod errors;
mod languages;
mod linear;
mod prefer;
#[path = "../support/mod.rs"]
mod support;
mod tables;

use rcfg_core::load::Parser;
use support::{all_texts, refusal};

/// Compiles a grammar as `G`, and keeps its source as `SOURCE`.
macro_rules! grammar {
    ($($source:tt)*) => {
        rcfg::rcfg! { $($source)* }
        const SOURCE: &str = stringify!($($source)*);
    };
}
use grammar;

/// The parser that comes of saving a grammar's tables, and loading them.
fn loaded(source: &str) -> Parser {
    Parser::from_tables(&Parser::from_grammar(source).unwrap().to_tables()).unwrap()
}

/// The errors of a grammar that must be refused.
#[track_caller]
fn errors_of(source: &str) -> String {
    Parser::from_grammar(source).expect_err("the grammar should be refused").to_string()
}
