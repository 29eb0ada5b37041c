//! Parsers that are made at run time, from tables or from a grammar.
//!
//! They give a concrete [`Tree`], and run no actions.
//!
//! ```
//! use rcfg_core::load::Parser;
//!
//! let tables = Parser::from_grammar(r#"grammar Sum; pub Sum = Sum "+" "a" | "a";"#)?.to_tables();
//!
//! let parser = Parser::from_tables(&tables)?;
//! assert_eq!(parser.parse("a+a")?.right_parse(), [2, 1]);
//! assert_eq!(parser.parse("a+").unwrap_err().to_string(), r#"1:3: expected "a", found end of input"#);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Tables need not be trusted. What is wrong with their shape is an error of [`Parser::from_tables`], and a loop
//! among their moves is an error of the parse that meets it.

mod absent;
mod allowance;
mod error;
mod link;
#[doc(hidden)]
pub mod names;
mod parse;
mod read;
mod repair;
mod trace;
mod tree;
mod words;
mod write;

use std::fmt;
use std::path::Path;

pub use error::{Error, GrammarError, TablesError};
pub use trace::{Move, StackEntry, Step};
pub use tree::{Node, NodeKind, Tree};

use crate::compile::compile;
use crate::grammar::{AmbiguityCheck, Rank, Unit};
use crate::program::{Program, RowId};
use crate::runtime::recursion::{BRACKET, LEFT, ONE_SIDED, RIGHT};
use crate::runtime::{BlockEdge, RawTree};
use crate::support::IdVec;
use crate::syntax::lexing;
use names::Names;
use parse::Extent;

/// The first word of a file of tables.
const FORMAT: &str = "rcfg-tables";
/// The words of a link's `recursion` flags.
const RECURSIONS: [(&str, u32); 4] = [("bracket", BRACKET), ("one-sided", ONE_SIDED), ("left", LEFT), ("right", RIGHT)];

/// The words of a reduction's rank.
const RANKS: [(&str, Rank); 3] = [("hidden", Rank::Hidden), ("yields", Rank::Yielding), ("preferred", Rank::Preferred)];
/// The words of a shift that uses up no text.
const BLOCK_EDGES: [(&str, BlockEdge); 2] = [("opens-block", BlockEdge::Open), ("closes-block", BlockEdge::Close)];
/// The words for when an ambiguity is found out.
const AMBIGUITIES: [(&str, AmbiguityCheck); 2] =
    [("refused", AmbiguityCheck::Refused), ("run-time", AmbiguityCheck::RunTime)];

/// What tables need beyond version 1. Those that need anything are version 2, whose first line lists it.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Needs {
    /// States that measure, and the flags of links.
    depth: bool,
    /// Forks, doubtful lexemes and ranked reductions.
    forks: bool,
    /// Tokens that are split by the layout after them.
    gaps: bool,
    /// More to know of a token than whether layout came before it.
    aspects: bool,
    /// Fit to follow the readings of a text that may stop anywhere.
    prefix: bool,
}

/// A parser with its tables.
#[derive(Clone)]
pub struct Parser {
    program: Program,
    packed: Vec<u8>,
    names: Names,
    /// The line that each row was read from. It is empty if the generator made them.
    lines: IdVec<RowId, usize>,
}

/// One of a parser's `pub` rules.
#[derive(Clone, Copy, Debug)]
pub struct Start<'p> {
    parser: &'p Parser,
    row: RowId,
}

impl Parser {
    /// Reads what [`to_tables`](Self::to_tables) or `rcfg tables` wrote.
    pub fn from_tables(text: &str) -> Result<Self, TablesError> {
        link::link(read::read(text)?)
    }

    /// Compiles the body of an `rcfg!` call. `include` looks for files in the current folder.
    pub fn from_grammar(text: &str) -> Result<Self, GrammarError> {
        let tokens = lexing::tokenize(text)
            .map_err(|fault| GrammarError { messages: vec![format!("cannot read the grammar: {fault}")] })?;
        let compiled = compile(tokens, Path::new("."));
        let errors = compiled.diagnostics.iter().filter(|diagnostic| diagnostic.is_error());
        let parser =
            compiled.parser.ok_or_else(|| GrammarError { messages: errors.map(ToString::to_string).collect() })?;
        let names = Names::of(&compiled.grammar, &parser.lowered, &parser.alphabet);
        Ok(Self::new(parser.program, names))
    }

    #[doc(hidden)]
    pub fn new(program: Program, names: Names) -> Self {
        Self { packed: program.pack(), program, names, lines: IdVec::default() }
    }

    /// The tables as text, with equal rows and equal columns written once.
    pub fn to_tables(&self) -> String {
        write::Writer::new(self).to_string()
    }

    /// Whether the grammar has the setting `bytes`. Otherwise its input is UTF-8.
    pub fn reads_bytes(&self) -> bool {
        self.program.unit == Unit::Byte
    }

    /// Whether some rule of the grammar has `#[prefix]`, which [`Start::parse_prefix`] needs.
    pub fn has_prefix(&self) -> bool {
        self.names.has_prefix
    }

    /// The `pub` rules, in the grammar's order. There is at least one.
    pub fn starts(&self) -> impl Iterator<Item = Start<'_>> {
        self.program.rows.ids().take(self.program.starts.len()).map(|row| Start { parser: self, row })
    }

    /// The `pub` rule with this name.
    pub fn start(&self, name: &str) -> Option<Start<'_>> {
        self.starts().find(|start| start.name() == name)
    }

    /// Parses all of `input` as the first `pub` rule.
    pub fn parse(&self, input: impl AsRef<[u8]>) -> Result<Tree<'_>, Error> {
        Start { parser: self, row: RowId(0) }.parse(input)
    }
}

impl<'p> Start<'p> {
    /// The rule's name.
    pub fn name(self) -> &'p str {
        &self.parser.program.starts[self.row.0 as usize]
    }

    /// Parses all of `input` as this rule.
    pub fn parse(self, input: impl AsRef<[u8]>) -> Result<Tree<'p>, Error> {
        parse::parse(self, input.as_ref(), Extent::Whole, &mut ())
    }

    /// The same, and shows `watch` each move before it is made. Moves inside layout are left out.
    pub fn trace(self, input: impl AsRef<[u8]>, watch: impl FnMut(&Step<'_>)) -> Result<Tree<'p>, Error> {
        parse::parse(self, input.as_ref(), Extent::Whole, &mut trace::Watcher::new(self, watch))
    }

    /// Parses the longest beginning of `input` that is a match, and also gives the end of its last token.
    ///
    /// The grammar must have `#[prefix]`, on this rule or another.
    ///
    /// ```
    /// use rcfg_core::load::Parser;
    ///
    /// let parser = Parser::from_grammar(r#"grammar Sum; #[prefix] pub Sum = Sum "+" "a" | "a";"#)?;
    /// let (tree, end) = parser.start("Sum").unwrap().parse_prefix("a+a+b")?;
    /// assert_eq!((tree.right_parse(), end), (vec![2, 1], 3));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn parse_prefix(self, input: impl AsRef<[u8]>) -> Result<(Tree<'p>, usize), Error> {
        parse::parse(self, input.as_ref(), Extent::Prefix, &mut ()).map(Tree::with_end)
    }

    /// The same, and shows `watch` the moves of the match. If there is none, it sees those up to the error.
    pub fn trace_prefix(
        self,
        input: impl AsRef<[u8]>,
        watch: impl FnMut(&Step<'_>),
    ) -> Result<(Tree<'p>, usize), Error> {
        parse::parse(self, input.as_ref(), Extent::Prefix, &mut trace::Watcher::new(self, watch)).map(Tree::with_end)
    }

    /// The lossless tree and its repairs. The parser must be made from a grammar with `#[tree]`, and not from tables.
    #[doc(hidden)]
    pub fn repair(self, input: impl AsRef<[u8]>) -> Result<RawTree, Error> {
        repair::repair(self, input.as_ref())
    }
}

impl fmt::Debug for Parser {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Parser").field("starts", &self.program.starts).finish_non_exhaustive()
    }
}
