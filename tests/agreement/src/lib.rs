//! The promise, as a property: whatever the generator accepts has no ambiguous text, and parses every text
//! as the oracle does, tree for tree.

pub mod forms;
pub mod interpreter;
mod judge;
pub mod mutants;
pub mod services;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use proc_macro2::TokenStream;
use rcfg_core::compile::{Compiled, OnRefusal, compile, compile_parsed};
use rcfg_core::diagnostic::Diagnostic;
use rcfg_core::syntax;
use rcfg_oracle::enumerate::{MAX_TEXT, Oracle, Verdict};
use rcfg_oracle::model::{Grammar, Style};
use rcfg_oracle::print::{self, Form};
use rcfg_oracle::random::{self, Construct};
use rcfg_oracle::shrink;

use self::interpreter::Interpreter;
use self::judge::Judge;

/// What each grammar is compiled with. The first is the default, which must take whatever a named method takes.
pub const SETTINGS: [&str; 17] = [
    "",
    "fuse = false",
    "method = nslr, fuse = false",
    "method = lr0",
    "method = slr",
    "method = lalr",
    "method = lr1",
    "method = slr, lookahead = 2",
    "method = lalr, lookahead = 2",
    "method = lr1, lookahead = 2",
    "method = slr, lookahead = 3",
    "method = lalr, lookahead = 3",
    "method = lr1, lookahead = 3",
    "method = nslr",
    "method = nlalr",
    "bytes",
    "ambiguity = run_time",
];

/// Pairs of indices into [`SETTINGS`]: the first's class of grammars lies within the second's.
const INCLUSIONS: [(usize, usize); 12] =
    [(3, 5), (4, 5), (5, 6), (4, 7), (7, 8), (8, 9), (7, 10), (10, 11), (11, 12), (6, 9), (4, 13), (5, 14)];

/// The steps that one setting may take on one grammar. Nearly all that need more are ambiguous.
const BUDGET: usize = 30_000;

/// Whether the slow tests try all their cases, as they do in `.ci/run`.
pub fn is_thorough() -> bool {
    std::env::var_os("RCFG_THOROUGH").is_some()
}

/// As much of `all` as this run tries.
pub fn share_of(all: u64) -> u64 {
    if is_thorough() { all } else { all / 3 }
}

/// Which of the [`SETTINGS`] a grammar is tried with.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Thoroughness {
    All,
    /// The default, with no explanation of a refusal; and for every fourth seed, one other.
    Quick,
}

/// What became of one grammar.
pub struct Report {
    /// By [`SETTINGS`].
    pub accepted: [bool; SETTINGS.len()],
    pub constructs: Vec<Construct>,
    /// The form in which the default's parser was compared, if there is one.
    pub form: Option<Form>,
    /// How many recovered trees the oracle confirmed.
    pub recovered: usize,
    /// Whether the default's parser has forks.
    pub forks: bool,
    /// Whether the oracle found a text with two trees, or confirmed the default's.
    pub is_ambiguous: bool,
    /// Whether it found a text with a tree.
    pub matches_text: bool,
    /// The default's first error.
    pub refusal: Option<String>,
}

/// A way in which the generator is wrong about a grammar.
#[derive(Debug)]
pub struct Disagreement {
    pub settings: &'static str,
    pub detail: String,
}

pub fn compile_text(source: &str) -> Compiled {
    compile(tokens(source), Path::new("."))
}

fn tokens(source: &str) -> TokenStream {
    source.parse().expect("the grammar is made of Rust tokens")
}

/// The parser for `source`, without the search that explains a refusal. That search also ends the attempts on an
/// ambiguous grammar early, so here each construction has to refuse it by itself.
pub(crate) fn construct(source: &str) -> Compiled {
    let mut parsed = syntax::parse(tokens(source), Path::new("."));
    parsed.grammar.settings.max_work = Some(BUDGET);
    compile_parsed(parsed, OnRefusal::SayNothing)
}

/// Compares the generator with the oracle on the texts and in the [`Form`] that `seed` picks.
pub fn compare(grammar: &Grammar, seed: u64, thoroughness: Thoroughness) -> Result<Report, Disagreement> {
    let expanded = grammar.expanded();
    let mut judge = Judge::new(&expanded, Style::Untyped, seed);
    let mut report = Report {
        accepted: [false; SETTINGS.len()],
        constructs: Construct::ALL.into_iter().filter(|construct| construct.is_in(grammar)).collect(),
        form: None,
        recovered: 0,
        forks: false,
        is_ambiguous: judge.verdicts.iter().any(|(_, verdict)| matches!(verdict, Verdict::Ambiguous(..))),
        matches_text: judge.verdicts.iter().any(|(_, verdict)| *verdict != Verdict::Rejected),
        refusal: None,
    };
    let Compiled { mut parser, source, .. } = guarded("", || match thoroughness {
        Thoroughness::All => by_default(&grammar.to_string(), &mut judge.oracle, &mut report),
        Thoroughness::Quick => Ok(construct(&grammar.to_string())),
    })?;
    // Half of the others are `ambiguity = run_time`, which alone takes the ambiguous grammars.
    let other = if seed.is_multiple_of(8) { SETTINGS.len() - 1 } else { (seed / 8) as usize % SETTINGS.len() };
    let is_tried =
        |index: usize| thoroughness == Thoroughness::All || index == 0 || seed.is_multiple_of(4) && index == other;
    report.forks = parser.as_ref().is_some_and(|parser| parser.program.forking.is_some());
    for (index, settings) in SETTINGS.into_iter().enumerate().filter(|&(index, _)| is_tried(index)) {
        report.accepted[index] = guarded(settings, || {
            let parser = if index == 0 {
                parser.take()
            } else {
                construct(&print::print(grammar, Style::Untyped, Some(settings))).parser
            };
            let Some(parser) = parser else { return Ok(false) };
            judge.agree(&Interpreter::new(&parser.program, &source)).map(|()| true)
        })?;
    }
    let form = Form::of(seed);
    if report.accepted[0] && (form == Form::Macro || guarded("", || forms::agree(grammar, form, seed, &mut judge))?) {
        report.form = Some(form);
    }
    report.recovered = judge.recovered;
    // Pruning and the scanner proof depend on the automaton, so only plain grammars keep the classes' order.
    let is_plain = matches!(random::Profile::of(seed), random::Profile::Plain | random::Profile::Lookahead)
        && report.constructs.is_empty();
    let within_default = (0..SETTINGS.len())
        .filter(|&index| SETTINGS[index].starts_with("method") && !SETTINGS[index].contains("fuse"))
        .map(|named| (named, 0));
    for (smaller, larger) in within_default.chain(INCLUSIONS.into_iter().filter(|_| is_plain)) {
        if thoroughness == Thoroughness::All && report.accepted[smaller] && !report.accepted[larger] {
            return Err(Disagreement {
                settings: SETTINGS[larger],
                detail: format!("it refuses what `{}` accepts", SETTINGS[smaller]),
            });
        }
    }
    Ok(report)
}

fn guarded<T>(settings: &'static str, check: impl FnOnce() -> Result<T, String>) -> Result<T, Disagreement> {
    let outcome = catch_unwind(AssertUnwindSafe(check)).unwrap_or_else(|_| Err("it panicked".to_owned()));
    outcome.map_err(|detail| Disagreement { settings, detail })
}

/// What the macro would make. A refusal goes into `report`, and its ambiguous texts must be so.
fn by_default(source: &str, oracle: &mut Oracle<'_>, report: &mut Report) -> Result<Compiled, String> {
    let compiled = compile_text(source);
    report.refusal = compiled.diagnostics.iter().find(|diagnostic| diagnostic.is_error()).map(Diagnostic::to_string);
    if compiled.parser.is_some() == report.refusal.is_some() {
        return Err("it must give either a parser or an error".to_owned());
    }
    // In a conflict, these stand for any text.
    let is_open = [Construct::Scan, Construct::ScanInLayout, Construct::Recover, Construct::When]
        .iter()
        .any(|it| report.constructs.contains(it));
    for witness in compiled.diagnostics.iter().filter_map(|diagnostic| diagnostic.witness.as_ref()) {
        let text: String = witness.text.iter().filter_map(|&unit| char::from_u32(unit)).collect();
        match (text.len() <= MAX_TEXT).then(|| oracle.verdict(&text)) {
            Some(Verdict::Ambiguous(..)) => report.is_ambiguous = true,
            Some(_) if !is_open => return Err(format!("it calls {text:?} ambiguous")),
            _ => {}
        }
    }
    Ok(compiled)
}

/// Compares one random grammar. A disagreement comes back shrunk, ready to be kept as a test.
pub fn compare_random(grammar: &Grammar, seed: u64, thoroughness: Thoroughness) -> Result<Report, String> {
    compare(grammar, seed, thoroughness).map_err(|first| {
        let small = shrink::shrink(grammar, |candidate| compare(candidate, seed, thoroughness).is_err());
        let Disagreement { settings, detail } = compare(&small, seed, thoroughness).err().unwrap_or(first);
        format!("seed {seed}, with `{settings}`: {detail}\n{small}")
    })
}

/// Texts too long for the oracle: each is a short one with a piece of it repeated.
pub fn long_texts(grammar: &Grammar, seed: u64) -> Vec<String> {
    let short = random::texts(grammar, seed);
    let pumped = |(index, text): (usize, &String)| {
        let letters: Vec<char> = text.chars().collect();
        let start = index % letters.len();
        let end = letters.len().min(start + 1 + index / 7 % 3);
        let piece = &letters[start..end];
        letters[..start]
            .iter()
            .chain(piece.iter().cycle().take(piece.len() * (130 + index)))
            .chain(&letters[end..])
            .collect()
    };
    short.iter().rev().filter(|text| !text.is_empty()).take(40).enumerate().map(pumped).collect()
}
