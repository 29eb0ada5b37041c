//! The grammar language through the real macros, one module for each part of docs/language.md.

mod actions;
mod attribute_form;
mod attributes;
mod elements;
mod header;
mod hygiene;
mod keywords;
mod layout;
mod restrictions;
#[path = "../support/mod.rs"]
mod support;

use support::{all_texts, refusal};
