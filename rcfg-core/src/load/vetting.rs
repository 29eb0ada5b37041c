//! What can be told of a grammar before any construction.

use proc_macro2::{TokenStream, TokenTree};

use crate::diagnostic::Diagnostic;
use crate::grammar::{self, Facts};
use crate::syntax::Parsed;

/// Brackets inside one another in a grammar's text. Rust's syntax is read by recursion.
pub(super) const BRACKETS: usize = 128;

/// The first bracket that lies too deep to be read.
pub fn nests_too_deep(tokens: &TokenStream) -> Option<proc_macro2::Span> {
    let mut open = vec![tokens.clone().into_iter()];
    while let Some(innermost) = open.last_mut() {
        match innermost.next() {
            Some(TokenTree::Group(group)) if open.len() > BRACKETS => return Some(group.span_open()),
            Some(TokenTree::Group(group)) => open.push(group.stream().into_iter()),
            Some(_) => {}
            None => _ = open.pop(),
        }
    }
    None
}

/// Whether a construction can be tried on the grammar, whatever comes of it.
pub fn is_well_formed(parsed: &Parsed) -> bool {
    let mut diagnostics = parsed.diagnostics.clone();
    let grammar = grammar::resolve(&parsed.grammar, &mut diagnostics);
    grammar::check(
        &parsed.grammar,
        &grammar,
        &Facts::of(&grammar),
        &|code| parsed.source.spelling(code),
        &mut diagnostics,
    );
    !diagnostics.iter().any(Diagnostic::is_error)
}
