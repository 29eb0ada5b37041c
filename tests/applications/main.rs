//! What a grammar gives beside its parse function, through the real macro. See docs/applications.md.

mod completion;
mod conditions;
mod languages;
mod located;
mod prefix;
mod records;
mod repair;
mod skips;
#[path = "../support/mod.rs"]
mod support;
mod tree;

use support::{all_texts, refusal};
