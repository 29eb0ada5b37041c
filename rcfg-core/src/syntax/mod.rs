//! Reads the body of an `rcfg!` call. The Rust inside it (types, actions) and the spans are kept aside,
//! in a [`Source`], so that the phases up to code generation never see a Rust token.

mod attributes;
mod elements;
mod header;
mod lexical;
mod module;
mod statements;

use std::path::{Path, PathBuf};
use std::rc::Rc;

use proc_macro2::{Span, TokenStream};

use crate::diagnostic::{Diagnostic, Place};
use crate::grammar::{CodeId, Grammar, Reference, Settings};
use crate::support::{IdVec, Map, Set};

pub use header::Header;
pub(crate) use header::ungrouped;
pub use module::Module;

/// The first and last token of a place.
#[derive(Clone, Debug)]
pub struct Range {
    pub first: Span,
    pub last: Span,
    /// The included file that holds it, as an index into [`Source::includes`].
    pub include: Option<usize>,
    /// There, the beginning of its statement, since the spans say nothing.
    pub excerpt: Rc<str>,
}

/// A file named by `include`.
#[derive(Clone, Debug)]
pub struct Include {
    pub path: PathBuf,
    /// The literal that names it.
    pub span: Span,
}

/// The Rust side of a grammar.
#[derive(Clone, Default)]
pub struct Source {
    pub header: Option<Header>,
    pub places: IdVec<Place, Range>,
    pub code: IdVec<CodeId, TokenStream>,
    pub includes: Vec<Include>,
    /// The name of each `pub` rule, a broken one too, with its doc comments.
    pub starts: Vec<(syn::Ident, Vec<syn::Attribute>)>,
}

/// A grammar as read. If it has errors, it holds all that could be read in spite of them.
pub struct Parsed {
    pub grammar: Grammar<Reference>,
    pub source: Source,
    pub diagnostics: Vec<Diagnostic>,
}

struct Reader<'a> {
    parsed: Parsed,
    /// Where `include` looks for files.
    folder: &'a Path,
    include: Option<usize>,
    excerpt: Rc<str>,
    /// `Name (a b)` is a use of a template only if `Name` is one.
    templates: Set<String>,
    /// Types that are written alike share an id, and so a value stack.
    types: Map<String, CodeId>,
}

/// Reads a grammar. Included files are looked for in `folder`.
pub fn parse(tokens: TokenStream, folder: &Path) -> Parsed {
    let mut reader = reader(folder);
    reader.statements(tokens);
    reader.parsed
}

/// Reads the attribute form: `arguments` is the inside of `#[rcfg::grammar(...)]`, and `module` the item under it.
pub fn parse_module(arguments: TokenStream, module: TokenStream, folder: &Path) -> (Parsed, Module) {
    let mut reader = reader(folder);
    let module = reader.module(arguments, module);
    (reader.parsed, module)
}

fn reader(folder: &Path) -> Reader<'_> {
    let mut source = Source::default();
    let place = source.places.push(Range {
        first: Span::call_site(),
        last: Span::call_site(),
        include: None,
        excerpt: Rc::default(),
    });
    let grammar = Grammar {
        name: String::new(),
        place,
        settings: Settings::default(),
        rules: IdVec::default(),
        layout: Vec::new(),
        exclusions: Vec::new(),
        restrictions: Vec::new(),
    };
    let parsed = Parsed { grammar, source, diagnostics: Vec::new() };
    Reader { parsed, folder, include: None, excerpt: Rc::default(), templates: Set::default(), types: Map::default() }
}

impl Reader<'_> {
    fn place(&mut self, first: Span, last: Span) -> Place {
        self.parsed.source.places.push(Range { first, last, include: self.include, excerpt: Rc::clone(&self.excerpt) })
    }

    /// The place of the tokens from `start` up to where `input` now is.
    fn place_since(&mut self, start: syn::buffer::Cursor<'_>, input: syn::parse::ParseStream<'_>) -> Place {
        let (mut cursor, mut last) = (start, start.span());
        while cursor < input.cursor()
            && let Some((tree, rest)) = cursor.token_tree()
        {
            (cursor, last) = (rest, tree.span());
        }
        self.place(start.span(), last)
    }

    fn report(&mut self, error: syn::Error) {
        for error in error {
            let place = self.place(error.span(), error.span());
            self.parsed.diagnostics.push(Diagnostic::error(place, error.to_string()));
        }
    }
}
