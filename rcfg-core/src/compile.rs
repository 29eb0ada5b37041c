//! Runs the phases on one grammar.

use std::path::Path;

use proc_macro2::TokenStream;

use crate::diagnostic::{Diagnostic, Place};
use crate::grammar::{self, Facts, Grammar};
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
    let grammar = grammar::resolve(&written, &mut diagnostics);
    let facts = Facts::of(&grammar);
    let misfits = grammar::check(&written, &grammar, &facts, &|code| source.spelling(code), &mut diagnostics);
    let mut parser = None;
    if !diagnostics.iter().any(Diagnostic::is_error) {
        parser = crate::explain::build(&grammar, &facts).map_err(|errors| diagnostics.extend(errors)).ok();
    }
    Compiled { grammar, source, parser, diagnostics, misfits }
}
