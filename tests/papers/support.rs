//! Looks inside a parser: which methods build it, its table, and its moves on a text.

use std::collections::BTreeMap;
use std::path::Path;

use rcfg_core::compile::compile;
use rcfg_core::flat::Symbol;
use rcfg_core::program::{Action, NodeLabel, ReductionId, RowId, ShiftId};
use rcfg_core::runtime::{self, Abort, Builder, Input, Marks, Span, Tables};
use rcfg_core::strategy::ProvedParser;
use rcfg_core::support::Id;

/// The settings of Salomon's thesis.
pub const THESIS: &str = "method = nslr, fuse = false";

/// The named methods, by their usual names.
const METHODS: [(&str, &str); 10] = [
    ("LR(0)", "method = lr0"),
    ("SLR(1)", "method = slr"),
    ("LALR(1)", "method = lalr"),
    ("LR(1)", "method = lr1"),
    ("SLR(2)", "method = slr, lookahead = 2"),
    ("LALR(2)", "method = lalr, lookahead = 2"),
    ("LR(2)", "method = lr1, lookahead = 2"),
    ("LR(3)", "method = lr1, lookahead = 3"),
    ("NSLR(1)", "method = nslr"),
    ("NLALR(1)", "method = nlalr"),
];

/// Declares the grammar `Generated` with the given settings, and its rules as the text `RULES`.
macro_rules! grammar {
    ($(#[$($settings:tt)*])? { $($rules:tt)* }) => {
        rcfg::rcfg! { $(#[$($settings)*])? grammar Generated; $($rules)* }
        const RULES: &str = stringify!($($rules)*);
    };
}
pub(crate) use grammar;

fn try_build(settings: &str, rules: &str) -> Result<ProvedParser, Vec<String>> {
    let attribute = if settings.is_empty() { String::new() } else { format!("#[rcfg({settings})]") };
    let tokens = format!("{attribute} grammar G; {rules}").parse().expect("a grammar is made of Rust tokens");
    let compiled = compile(tokens, Path::new(env!("CARGO_MANIFEST_DIR")));
    compiled.parser.ok_or_else(|| compiled.diagnostics.iter().map(ToString::to_string).collect())
}

pub fn build(settings: &str, rules: &str) -> ProvedParser {
    try_build(settings, rules).unwrap_or_else(|errors| panic!("refused: {}", errors.join("\n")))
}

/// The names of the methods that accept `rules`, which the default must accept too.
pub fn methods_accepting(rules: &str) -> String {
    build("", rules);
    let accepting = METHODS.iter().filter(|(_, settings)| try_build(settings, rules).is_ok());
    accepting.map(|(name, _)| *name).collect::<Vec<_>>().join(" ")
}

/// The symbol of a rule, of a literal by its text, or of `$`, the end of the input.
pub fn symbol(parser: &ProvedParser, name: &str) -> Symbol {
    let (flat, terminals) = (&parser.lowered.flat, &parser.lowered.terminals);
    let rule = flat.nonterminals.iter().find(|(_, nonterminal)| nonterminal.name == name);
    let literal = flat.items.ids().find(|&item| {
        flat.token_before(item).is_some_and(|token| flat.sources[token.source].shown == format!("{name:?}"))
    });
    (rule.map(|(id, _)| terminals.symbol(id)))
        .or_else(|| terminals.reads[literal?].first())
        .or_else(|| (name == "$").then(|| Symbol::new(rcfg_core::tokens::Lexeme::END.index())))
        .unwrap_or_else(|| panic!("the grammar has no {name}"))
}

/// A paper's numbers for productions: the first is 1. Each is a rule and the index of its alternative.
pub type Numbering = [(&'static str, usize)];

fn production(parser: &ProvedParser, numbering: &Numbering, reduction: ReductionId) -> usize {
    let NodeLabel::Rule { name, alternative } = parser.program.reductions[reduction].label else {
        panic!("a token is reduced");
    };
    let wanted = (parser.program.names[name].as_str(), alternative);
    1 + numbering.iter().position(|&entry| entry == wanted).expect("every production has a number")
}

/// Asserts that the parser's table is `table` but for the numbers of its states, and returns the table's
/// number for each of ours.
///
/// The first line names the columns. A cell is `sN` (shift or go to), `rN` (reduce), `acc` or `.` (error).
pub fn match_table(parser: &ProvedParser, numbering: &Numbering, table: &str) -> BTreeMap<usize, usize> {
    let mut lines = table.trim().lines().map(|line| line.split_whitespace().collect::<Vec<_>>());
    let (columns, rows): (_, Vec<_>) = (lines.next().expect("a table has a heading"), lines.collect());
    let program = &parser.program;
    let (mut numbers, mut pending) = (BTreeMap::from([(0, 0)]), vec![RowId::new(0)]);
    while let Some(id) = pending.pop() {
        let (row, number) = (&program.rows[id], numbers[&id.index()]);
        let cells = &rows[number][1..];
        assert_eq!(row.actions.len(), cells.iter().filter(|&&cell| cell != ".").count(), "actions of state {number}");
        for (&column, &cell) in columns.iter().zip(cells) {
            let ours = match row.action(symbol(parser, column)) {
                None => ".".to_owned(),
                Some(Action::Reduce(reduction)) => format!("r{}", production(parser, numbering, reduction)),
                Some(Action::Shift(_)) if (column, cell) == ("$", "acc") => cell.to_owned(),
                Some(Action::Shift(shift)) => {
                    let target = program.shifts[shift].target;
                    let theirs = numbers.entry(target.index()).or_insert_with(|| {
                        pending.push(target);
                        cell[1..].parse().unwrap_or(usize::MAX)
                    });
                    format!("s{theirs}")
                }
                Some(Action::Peek(_) | Action::Fork(_)) => "peek".to_owned(),
            };
            assert_eq!(ours, cell, "state {number} on {column}");
        }
    }
    let mut reached: Vec<_> = numbers.values().copied().collect();
    reached.sort_unstable();
    assert_eq!(reached, Vec::from_iter(0..rows.len()), "each state of the table is one of ours");
    numbers
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Move {
    Shift,
    Reduce { production: usize, pops: usize },
    Accept,
}

/// Each move on `text`, with the stack of states before it. As in the papers, a reduction includes its goto.
pub fn moves(parser: &ProvedParser, numbering: &Numbering, text: &str) -> Vec<(Vec<usize>, Move)> {
    let packed = parser.program.pack();
    let input = Input { tables: &Tables::new(&packed), bytes: text.as_bytes(), scan: &|_, _| None };
    let mut trace = Trace { parser, numbering, stack: vec![0], moves: Vec::new(), owes_goto: false };
    runtime::interpret(input, 0, &mut trace).expect("the text is in the language");
    trace.moves.push((trace.stack, Move::Accept));
    trace.moves
}

struct Trace<'a> {
    parser: &'a ProvedParser,
    numbering: &'a Numbering,
    stack: Vec<usize>,
    moves: Vec<(Vec<usize>, Move)>,
    owes_goto: bool,
}

impl Builder for Trace<'_> {
    fn shift(&mut self, shift: u32, _: Span) -> Marks {
        if !std::mem::take(&mut self.owes_goto) {
            self.moves.push((self.stack.clone(), Move::Shift));
        }
        self.stack.push(self.parser.program.shifts[ShiftId::new(shift as usize)].target.index());
        Marks { values: self.stack.len() - 1, ..Marks::default() }
    }

    fn reduce(&mut self, reduction: u32, origin: Option<Marks>, _: Span) -> Result<(), Abort> {
        let height = origin.map_or(self.stack.len(), |marks| marks.values);
        let production = production(self.parser, self.numbering, ReductionId::new(reduction as usize));
        self.moves.push((self.stack.clone(), Move::Reduce { production, pops: self.stack.len() - height }));
        self.stack.truncate(height);
        self.owes_goto = true;
        Ok(())
    }
}
