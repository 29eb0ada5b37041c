//! Reads the body of an `rcfg!` call. The Rust inside it (types, actions) and the spans are kept aside,
//! in a [`Source`], so that the phases up to code generation never see a Rust token.

mod attributes;
mod conditions;
mod declarations;
mod elements;
mod fragments;
mod header;
mod hints;
mod include;
mod lexical;
pub mod lexing;
mod module;
mod resume;
mod rules;
mod statements;
pub(crate) mod tokens;

use std::path::{Path, PathBuf};
use std::rc::Rc;

use proc_macro2::{Span, TokenStream};

use crate::diagnostic::{Diagnostic, Place};
use crate::grammar::{CodeId, Grammar, Kind, Reference, Settings};
use crate::support::{IdVec, Map, Set};

use conditions::Conditions;
pub use conditions::{Configuration, branches};
pub(crate) use fragments::written_out;
pub use header::Header;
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

/// The Rust side of a `pub` rule.
#[derive(Clone)]
pub struct StartRule {
    pub name: syn::Ident,
    pub docs: Vec<syn::Attribute>,
    /// Its visibility, if that is narrower than `pub`.
    pub restriction: Option<syn::Visibility>,
}

/// The Rust side of a grammar.
#[derive(Clone, Default)]
pub struct Source {
    pub header: Option<Header>,
    pub places: IdVec<Place, Range>,
    pub code: IdVec<CodeId, TokenStream>,
    pub includes: Vec<Include>,
    /// Each `pub` rule, a broken one too.
    pub starts: Vec<StartRule>,
    /// The actions that are not Rust yet, and that rustc must not see.
    pub unfinished: Vec<CodeId>,
    /// A `cfg` predicate that was decided by the [`Configuration`]'s options alone.
    pub undecided: Option<TokenStream>,
}

impl Source {
    fn parameters(&self) -> &[(syn::Ident, syn::Type)] {
        self.header.as_ref().map_or(&[], |header| &header.parameters)
    }

    pub fn parameter_name(&self, index: usize) -> String {
        syn::ext::IdentExt::unraw(&self.parameters()[index].0).to_string()
    }

    /// The indices of the grammar's parameters that some code names, in a format string too.
    pub fn parameters_in(&self, code: CodeId) -> Vec<usize> {
        let text = self.code[code].to_string();
        let words = || text.split(|letter: char| !letter.is_alphanumeric() && letter != '_');
        (0..self.parameters().len()).filter(|&index| words().any(|word| word == self.parameter_name(index))).collect()
    }

    /// Whether a parameter is a shared reference that stays the same.
    pub fn is_shared(&self, index: usize) -> bool {
        let (name, written) = &self.parameters()[index];
        matches!(written, syn::Type::Reference(reference) if reference.mutability.is_none())
            && self.header.iter().all(|header| !header.mutable.contains(name))
    }

    /// A type of the user's, with blanks only between words and after commas.
    pub fn spelling(&self, code: CodeId) -> String {
        let is_word = |letter: char| letter.is_alphanumeric() || letter == '_';
        let join = |text: String, piece: &str| {
            let is_apart = text.ends_with([',', ';']) || text.ends_with(is_word) && piece.starts_with(is_word);
            text + if is_apart { " " } else { "" } + piece
        };
        self.code[code].to_string().split_whitespace().fold(String::new(), join)
    }
}

/// The name of the broken rule that stands in for whatever could not be read. No rule of the user's can have it.
const UNREADABLE: &str = "...";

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
    conditions: Conditions,
    include: Option<usize>,
    excerpt: Rc<str>,
    /// The name of the rule that is being read.
    rule: Option<String>,
    /// Its parameters, which hide the rules of their names.
    parameters: Vec<String>,
    /// Whether anything refers to [`UNREADABLE`].
    has_unreadable: bool,
    has_unread_file: bool,
    /// `Name (a b)` is a use of a template only if `Name` is one.
    templates: Set<String>,
    /// The rules whose name in a class would be taken for a Unicode property, and mean something else.
    rules: Set<String>,
    /// The rules that several statements add to, as the attribute form writes them.
    gathered: Set<String>,
    /// Types that are written alike share an id, and so a value stack.
    types: Map<String, CodeId>,
}

/// Reads a grammar, with no `cfg` option set. Included files are looked for in `folder`.
pub fn parse(tokens: TokenStream, folder: &Path) -> Parsed {
    Configuration::default().parse(tokens, folder)
}

/// Reads the attribute form: `arguments` is the inside of `#[rcfg::grammar(...)]`, and `module` the item under it.
pub fn parse_module(arguments: TokenStream, module: TokenStream, folder: &Path) -> (Parsed, Module) {
    Configuration::default().parse_module(arguments, module, folder)
}

impl Configuration {
    /// [`parse`], in this configuration.
    pub fn parse(&self, tokens: TokenStream, folder: &Path) -> Parsed {
        let mut reader = reader(folder, self);
        reader.statements(written_out(tokens));
        reader.finish()
    }

    /// [`parse_module`], in this configuration.
    pub fn parse_module(&self, arguments: TokenStream, module: TokenStream, folder: &Path) -> (Parsed, Module) {
        let mut reader = reader(folder, self);
        let module = reader.module(written_out(arguments), module);
        (reader.finish(), module)
    }
}

fn reader<'a>(folder: &'a Path, configuration: &Configuration) -> Reader<'a> {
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
        named_layouts: Vec::new(),
        exclusions: Vec::new(),
        restrictions: Vec::new(),
        declarations: Vec::new(),
    };
    let parsed = Parsed { grammar, source, diagnostics: Vec::new() };
    Reader {
        parsed,
        folder,
        conditions: Conditions { known: configuration.clone(), undecided: None },
        include: None,
        excerpt: Rc::default(),
        rule: None,
        parameters: Vec::new(),
        has_unreadable: false,
        has_unread_file: false,
        templates: Set::default(),
        rules: Set::default(),
        gathered: Set::default(),
        types: Map::default(),
    }
}

impl Reader<'_> {
    fn finish(mut self) -> Parsed {
        self.parsed.source.undecided = self.conditions.undecided;
        self.parsed
    }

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
            let text = error.to_string();
            // syn says this at the end of any group, which is no end to the user.
            let text = text.strip_prefix("unexpected end of input, ").unwrap_or(&text);
            self.parsed.diagnostics.push(match text.split_once(hints::HELP) {
                Some((message, help)) => Diagnostic::error(place, message).help(help),
                None => Diagnostic::error(place, text),
            });
        }
    }

    /// Reports `error`, and returns an element of which the later checks assume nothing.
    fn unreadable(&mut self, error: syn::Error) -> Kind<Reference> {
        self.report(error);
        self.has_unreadable = true;
        Kind::Rule(Reference { name: UNREADABLE.to_owned(), arguments: Vec::new() })
    }

    /// The error for a limit that was passed.
    fn past_limit(&self, span: Span, message: &str) -> syn::Error {
        let rule = self.rule.as_ref().map(|name| format!("in `{name}`, ")).unwrap_or_default();
        syn::Error::new(span, rule + message)
    }
}
