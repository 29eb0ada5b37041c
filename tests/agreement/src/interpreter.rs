//! Runs a parser's tables, and gives its trees in the oracle's terms.

use rcfg_core::program::{Program, SyntaxTree};
use rcfg_core::runtime::{Input, Tables, WHEN};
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

    fn with_input<T>(&self, bytes: &[u8], run: impl FnOnce(Input<'_>) -> T) -> T {
        let scan = |function: u32, opener: Span| {
            if let Some((_, predicate)) = self.predicates.iter().find(|known| known.0 == function) {
                return predicate.call(&bytes[opener.range()]).then_some(0);
            }
            let function = self.functions[function as usize].expect("the tables call only scan functions");
            function.call(&bytes[opener.range()], &bytes[opener.end..])
        };
        run(Input { tables: &Tables::new(&self.packed), bytes, scan: &scan })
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
