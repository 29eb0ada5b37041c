//! The grammar language through the real macros, one module for each part of docs/language.md.

mod actions;
mod attribute_form;
mod attributes;
mod depth;
mod elements;
mod errors;
mod header;
mod http;
mod hygiene;
mod keywords;
mod layout;
mod recovery;
mod restrictions;
mod template;

use std::fmt::{Debug, Display};

/// The message of a parse that must fail.
#[track_caller]
fn refusal<T: Debug, E: Display>(outcome: Result<T, rcfg::ParseError<E>>) -> String {
    outcome.expect_err("the text should be refused").to_string()
}

/// Every text of at most `longest` of these pieces.
fn all_texts(pieces: &[&str], longest: usize) -> Vec<String> {
    let mut texts = vec![String::new()];
    for _ in 0..longest {
        let longer = texts.iter().flat_map(|text| pieces.iter().map(move |piece| format!("{text}{piece}")));
        texts = std::iter::once(String::new()).chain(longer).collect();
    }
    texts
}
