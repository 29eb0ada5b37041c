//! The one way from a grammar to a parser. The macros, the command, `load` and the tests all come through here.

use std::path::Path;

use proc_macro2::TokenStream;

use crate::diagnostic::{Diagnostic, Place};
use crate::explain;
use crate::grammar::{self, AmbiguityCheck, Facts, Grammar, Method, Operators, Reach, Reference};
use crate::strategy::{Caution, Failure, ProvedParser, Strategy, answering};
use crate::syntax::{self, Parsed, Source};
use crate::tokens::Alphabet;

/// A grammar, and its parser unless it has errors.
pub struct Compiled {
    pub grammar: Grammar,
    pub source: Source,
    pub diagnostics: Vec<Diagnostic>,
    /// The alternatives whose values are known not to fit their action or type.
    pub misfits: Vec<Place>,
    /// Whether its only errors, if any, are those of the construction.
    pub is_well_formed: bool,
    pub parser: Option<ProvedParser>,
    /// What became of the first construction, if none gave a parser.
    pub failure: Option<(Failure, Alphabet)>,
}

/// What to do about a grammar for which no construction gives a parser.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum OnRefusal {
    Explain,
    /// Add no error. That also leaves out the search for an ambiguous text, so each construction has to refuse an
    /// ambiguous grammar by itself.
    SayNothing,
}

/// Compiles the body of an `rcfg!` call. Included files are looked for in `folder`.
pub fn compile(tokens: TokenStream, folder: &Path) -> Compiled {
    compile_parsed(syntax::parse(tokens, folder), OnRefusal::Explain)
}

/// Compiles a grammar that has been read, and whose settings the caller may have changed.
pub fn compile_parsed(Parsed { grammar: written, source, mut diagnostics }: Parsed, on_refusal: OnRefusal) -> Compiled {
    let mut grammar = grammar::resolve(&written, &mut diagnostics);
    if !diagnostics.iter().any(Diagnostic::is_error) {
        grammar.settings.reach = reach_of_marks(&written, &grammar);
    }
    let facts = Facts::of(&grammar);
    let misfits = grammar::check(&written, &grammar, &facts, &|code| source.spelling(code), &mut diagnostics);
    let is_well_formed = !diagnostics.iter().any(Diagnostic::is_error);
    let (parser, failure) = match is_well_formed.then(|| construct(&grammar, &facts, on_refusal, &mut diagnostics)) {
        Some(Ok(parser)) => match answering(&grammar, &source, &parser) {
            Ok(_) => (Some(parser), None),
            Err(error) => {
                diagnostics.push(error);
                (None, None)
            }
        },
        Some(Err(failure)) => (None, failure.map(|failure| *failure)),
        None => (None, None),
    };
    Compiled { grammar, source, diagnostics, misfits, is_well_formed, parser, failure }
}

fn construct(
    grammar: &Grammar,
    facts: &Facts,
    on_refusal: OnRefusal,
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<ProvedParser, Option<Box<(Failure, Alphabet)>>> {
    let mut strategy = match Strategy::new(grammar, facts) {
        Ok(strategy) => strategy,
        Err(error) => {
            diagnostics.push(explain::with_rule(grammar, error));
            return Err(None);
        }
    };
    let parser = search(&mut strategy, on_refusal);
    let (first, suspicion) = match parser {
        Ok(parser) => {
            for warning in explain::warnings(&mut strategy.reader, &parser.lowered) {
                let is_new = diagnostics.iter().all(|known| known.place != warning.place);
                diagnostics.extend(is_new.then_some(warning));
            }
            return Ok(parser);
        }
        Err(failure) => *failure,
    };
    diagnostics.extend(suspicion.into_iter().flat_map(|suspicion| suspicion.errors(&mut strategy, &first)));
    Err(Some(Box::new((first, strategy.reader.automata.alphabet))))
}

/// A parser, or else the first failure and what a search has made of it.
fn search(
    strategy: &mut Strategy<'_>,
    on_refusal: OnRefusal,
) -> Result<ProvedParser, Box<(Failure, Option<explain::Suspicion>)>> {
    strategy.caution = if on_refusal == OnRefusal::Explain { Caution::Wary } else { Caution::GoOn };
    loop {
        let first = match strategy.first() {
            Ok(parser) => return Ok(parser),
            Err(failure) => failure,
        };
        let has_halted = std::mem::replace(&mut strategy.caution, Caution::GoOn) == Caution::Halted;
        // No construction can take an ambiguous grammar, and the stronger ones are slowest on those.
        let suspicion = (on_refusal == OnRefusal::Explain).then(|| explain::Suspicion::of(strategy, &first));
        if suspicion.as_ref().is_some_and(explain::Suspicion::is_ambiguous) {
            return Err(Box::new((first, suspicion)));
        } else if !has_halted {
            return strategy.others().ok_or_else(|| Box::new((first, suspicion)));
        }
        strategy.work = 0;
    }
}

impl Compiled {
    /// Whether a named method would also give a parser for this grammar, which has one.
    pub fn is_taken_by(&self, method: Method, tokens: u8) -> bool {
        let mut grammar = self.grammar.clone();
        (grammar.settings.method, grammar.settings.lookahead) = (Some(method), Some(tokens));
        construct(&grammar, &Facts::of(&grammar), OnRefusal::SayNothing, &mut Vec::new()).is_ok()
    }
}

/// Marks do not reach through rules whose restrictions already leave each text one tree, or they could remove that tree.
fn reach_of_marks(written: &Grammar<Reference>, grammar: &Grammar) -> Reach {
    if !Operators::of(grammar).reach_through_restrictions(grammar) {
        return Reach::ThroughRules;
    }
    let (mut narrow, mut diagnostics) = (grammar.clone(), Vec::new());
    (narrow.settings.reach, narrow.settings.ambiguity) = (Reach::OwnRule, AmbiguityCheck::Refused);
    let facts = Facts::of(&narrow);
    grammar::check(written, &narrow, &facts, &|_| String::new(), &mut diagnostics);
    let has_parser = !diagnostics.iter().any(Diagnostic::is_error)
        && construct(&narrow, &facts, OnRefusal::SayNothing, &mut diagnostics).is_ok();
    if has_parser { Reach::OwnRule } else { Reach::ThroughRules }
}
