//! Runs the phases on one grammar.

use std::path::Path;

use proc_macro2::TokenStream;

use crate::diagnostic::{Diagnostic, Place};
use crate::grammar::{self, Facts, Grammar, Operators, Reach, Reference};
use crate::strategy::Parser;
use crate::syntax::{self, Parsed, Source};

/// A grammar, and its parser unless it has errors.
pub struct Compiled {
    pub grammar: Grammar,
    pub source: Source,
    pub parser: Option<Parser>,
    pub diagnostics: Vec<Diagnostic>,
    /// The alternatives whose values are known not to fit their action or type.
    pub misfits: Vec<Place>,
}

/// Compiles the body of an `rcfg!` call. Included files are looked for in `folder`.
pub fn compile(tokens: TokenStream, folder: &Path) -> Compiled {
    compile_parsed(syntax::parse(tokens, folder))
}

/// Compiles a grammar that has been read, and whose settings the caller may have changed.
pub fn compile_parsed(Parsed { grammar: written, source, mut diagnostics }: Parsed) -> Compiled {
    let mut grammar = grammar::resolve(&written, &mut diagnostics);
    if !diagnostics.iter().any(Diagnostic::is_error) {
        grammar.settings.reach = reach_of_marks(&written, &grammar);
    }
    let facts = Facts::of(&grammar);
    let misfits = grammar::check(&written, &grammar, &facts, &|code| source.spelling(code), &mut diagnostics);
    let mut parser = None;
    if !diagnostics.iter().any(Diagnostic::is_error) {
        parser = crate::explain::build(&grammar, &facts).map_err(|errors| diagnostics.extend(errors)).ok();
    }
    Compiled { grammar, source, parser, diagnostics, misfits }
}

/// Marks do not reach through rules whose restrictions already leave each text one tree, or they could remove that tree.
fn reach_of_marks(written: &Grammar<Reference>, grammar: &Grammar) -> Reach {
    if !Operators::of(grammar).reach_through_restrictions(grammar) {
        return Reach::ThroughRules;
    }
    let (mut narrow, mut diagnostics) = (grammar.clone(), Vec::new());
    narrow.settings.reach = Reach::OwnRule;
    let facts = Facts::of(&narrow);
    grammar::check(written, &narrow, &facts, &|_| String::new(), &mut diagnostics);
    let has_parser = !diagnostics.iter().any(Diagnostic::is_error) && crate::explain::build(&narrow, &facts).is_ok();
    if has_parser { Reach::OwnRule } else { Reach::ThroughRules }
}
