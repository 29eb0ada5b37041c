//! Finds the `#[cfg]` attributes over a place, so that a fix holds in other configurations too.

use proc_macro2::{Delimiter, TokenTree};

use super::edits::Level;
use super::rust::{Lines, is};

/// What ends the statement before, the alternative in braces before, and any alternative before.
const SEPARATORS: [&[&str]; 3] = [&[";"], &[";", ","], &[";", ",", "|", "="]];

/// Those inside the grammar, as they are written in `text`.
pub(super) fn around(levels: &[Level], text: &str, lines: &Lines) -> Vec<String> {
    let mut found = Vec::new();
    for Level { tokens, index } in in_grammar(levels) {
        for separators in SEPARATORS {
            let ends = |token: &TokenTree| is_block(token) || separators.iter().any(|sign| is(token, sign));
            let first = tokens[..*index].iter().rposition(ends).map_or(0, |last| last + 1);
            for attribute in tokens[first..].chunks_exact(2).take_while(|pair| is(&pair[0], "#")) {
                let TokenTree::Group(inside) = &attribute[1] else { break };
                if inside.stream().into_iter().next().is_some_and(|name| is(&name, "cfg")) {
                    found.push(text[lines.range(attribute[0].span(), inside.span())].to_owned());
                }
            }
        }
    }
    found
}

/// What `cfg_attr` holds is neither a statement nor an item, so no edit is made there.
pub(super) fn is_in_cfg_attr(levels: &[Level]) -> bool {
    in_grammar(levels).iter().any(|Level { tokens, index }| *index == 1 && is(&tokens[0], "cfg_attr"))
}

/// The attributes that every place has, ready to stand before a statement. `None` if there is no place.
pub(super) fn in_all(places: impl Iterator<Item = Vec<String>>) -> Option<String> {
    let common = places.reduce(|common, own| common.into_iter().filter(|it| own.contains(it)).collect())?;
    Some(in_any([common].into_iter()))
}

/// The same for those that some place has.
pub(super) fn in_any(places: impl Iterator<Item = Vec<String>>) -> String {
    let mut all = Vec::from_iter(places.flatten());
    all.sort_unstable();
    all.dedup();
    all.into_iter().map(|attribute| attribute + " ").collect()
}

fn is_block(token: &TokenTree) -> bool {
    matches!(token, TokenTree::Group(group) if group.delimiter() == Delimiter::Brace)
}

/// Leaves out the Rust around the `rcfg!` call or the module.
fn in_grammar(levels: &[Level]) -> &[Level] {
    let holds_grammar = |Level { tokens, index }: &Level| match &tokens[..*index] {
        [.., first, second] => is(first, "mod") || is(first, "rcfg") && is(second, "!"),
        _ => false,
    };
    &levels[levels.iter().rposition(holds_grammar).map_or(0, |last| last + 1)..]
}
