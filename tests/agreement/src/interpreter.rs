//! Runs a parser's tables, and gives its trees in the oracle's terms.

use rcfg_core::grammar::Unit;
use rcfg_core::program::{Program, SyntaxTree, TreeBuilder};
use rcfg_core::runtime::{AnyText, Input, Language, RawTree, Tables, WHEN, grow_by_tables, parse_prefix, tree};
use rcfg_core::syntax::Source;
use rcfg_core::{ParseError, Span};
use rcfg_oracle::enumerate::RecoveredTree;
use rcfg_oracle::scan::{Predicate, ScanFunction};

pub struct Interpreter<'p> {
    pub program: &'p Program,
    pub packed: Vec<u8>,
    /// The `#[scan]` function that each piece of the grammar's Rust names, if any.
    functions: Vec<Option<ScanFunction>>,
    /// The function of each `#[when]`, by the number that the tables call it.
    predicates: Vec<(u32, Predicate)>,
}

impl<'p> Interpreter<'p> {
    pub fn new(program: &'p Program, source: &Source) -> Self {
        let functions = source.code.values().map(|code| ScanFunction::named(&code.to_string())).collect();
        let named = |code| Predicate::named(&source.code[code].to_string()).expect("a `#[when]` names a predicate");
        let predicates = program.aspects.whens.values().map(|when| (WHEN | when.clue, named(when.code))).collect();
        Self { program, packed: program.pack(), functions, predicates }
    }

    /// The tree, as the oracle's `canonical` writes it.
    pub fn parse(&self, text: &[u8]) -> Result<String, ParseError> {
        self.with_input(text, |input| self.program.parse_input(input, 0).map(|tree| canonical(&tree)))
    }

    pub fn parse_recovering(&self, text: &[u8]) -> (Option<RecoveredTree>, Vec<ParseError>) {
        let (tree, errors) = self.with_input(text, |input| self.program.parse_recovering(input, 0));
        let recovered = tree.map(|tree| {
            let (mut stretches, mut pending) = (Vec::new(), vec![tree.root()]);
            while let Some(id) = pending.pop() {
                stretches.extend((tree.name(id) == "recover").then(|| tree.node(id).span.range()));
                pending.extend(tree.children(id).iter().rev());
            }
            RecoveredTree { canonical: canonical(&tree), stretches }
        });
        (recovered, errors)
    }

    /// The tree of the longest beginning that is a match, and the end of its last token.
    pub fn parse_prefix(&self, text: &[u8]) -> Result<(String, usize), ParseError> {
        let mut builder = TreeBuilder::new(self.program);
        let end = self.with_input(text, |input| parse_prefix(input, 0, &mut builder, |_| None))?;
        Ok((canonical(&builder.finish().expect("a match is one symbol")), end))
    }

    pub fn with_language<T>(&self, run: impl FnOnce(Language<'_>) -> T) -> T {
        let scan = |text: AnyText<'_>, function, opener| self.scan(text.bytes(), function, opener);
        run(Language { tables: &Tables::new(&self.packed), start: 0, scan: &scan })
    }

    pub fn text<'t>(&self, bytes: &'t [u8]) -> AnyText<'t> {
        match self.program.unit {
            Unit::Byte => AnyText::Bytes(bytes),
            Unit::Char => AnyText::Str(str::from_utf8(bytes).expect("a grammar of characters gets UTF-8")),
        }
    }

    pub fn tree(&self, bytes: &[u8]) -> RawTree {
        self.with_language(|language| tree(language, self.text(bytes), grow_by_tables))
    }

    pub fn with_input<T>(&self, bytes: &[u8], run: impl FnOnce(Input<'_>) -> T) -> T {
        run(Input {
            tables: &Tables::new(&self.packed),
            bytes,
            scan: &|function, opener| self.scan(bytes, function, opener),
        })
    }

    fn scan(&self, bytes: &[u8], function: u32, opener: Span) -> Option<usize> {
        if let Some((_, predicate)) = self.predicates.iter().find(|known| known.0 == function) {
            return predicate.call(&bytes[opener.range()]).then_some(0);
        }
        let function = self.functions[function as usize].expect("the tables call only scan functions");
        function.call(&bytes[opener.range()], &bytes[opener.end..])
    }
}

/// The oracle names a use of a template without its arguments. They are the only brackets between a name and its `#` or
/// `@`, and no random literal holds a bracket.
fn canonical(tree: &SyntaxTree<'_>) -> String {
    let (mut is_in_name, mut depth) = (true, 0);
    let mut text = tree.to_string();
    text.retain(|c| {
        let is_argument = depth > 0 || is_in_name && c == '(';
        if is_argument {
            depth += i32::from(c == '(') - i32::from(c == ')');
        } else {
            is_in_name = c.is_ascii_alphabetic() || is_in_name && !"#@".contains(c);
        }
        !is_argument
    });
    text
}
