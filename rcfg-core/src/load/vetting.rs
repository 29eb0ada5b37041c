//! What can be told of a grammar before any construction.

use crate::diagnostic::Diagnostic;
use crate::grammar::{self, Facts};
use crate::syntax::Parsed;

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
