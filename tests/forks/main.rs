//! Grammars whose choices only later text decides. docs/forks.md describes them.

#[path = "../support/allocation.rs"]
mod allocation;
mod ambiguity;
mod cuts;
mod errors;
mod languages;
mod linear;
mod prefer;
#[path = "../support/saved.rs"]
mod saved;
#[path = "../support/mod.rs"]
mod support;
mod tables;

use rcfg_core::load::Parser;
use saved::{grammar, loaded};
use support::{all_texts, refusal};

/// The errors of a grammar that must be refused.
#[track_caller]
fn errors_of(source: &str) -> String {
    Parser::from_grammar(source).expect_err("the grammar should be refused").to_string()
}
