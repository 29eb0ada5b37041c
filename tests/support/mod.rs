//! What several test crates share.

use std::fmt::{Debug, Display};

/// The message of a parse that must fail.
#[track_caller]
pub fn refusal<T: Debug, E: Display>(outcome: Result<T, rcfg::ParseError<E>>) -> String {
    outcome.expect_err("the text should be refused").to_string()
}

/// Every text of at most `longest` of these pieces.
pub fn all_texts(pieces: &[&str], longest: usize) -> Vec<String> {
    let mut texts = vec![String::new()];
    for _ in 0..longest {
        let longer = texts.iter().flat_map(|text| pieces.iter().map(move |piece| format!("{text}{piece}")));
        texts = std::iter::once(String::new()).chain(longer).collect();
    }
    texts
}
