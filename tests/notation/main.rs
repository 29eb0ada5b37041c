//! The grammar language through the real macros, one module for each part of docs/language.md.

mod actions;
mod after_layout;
mod attribute_form;
mod attributes;
mod early_exits;
mod elements;
mod excluded_phrase;
mod fragments;
mod gaps;
mod header;
mod hygiene;
mod keywords;
mod layout;
mod lines;
mod looks;
mod precedence;
mod restrictions;
mod rust_types;
#[path = "../support/saved.rs"]
mod saved;
#[path = "../support/mod.rs"]
mod support;
mod template_arguments;
mod when;
mod yacc;

use support::{all_texts, refusal};
