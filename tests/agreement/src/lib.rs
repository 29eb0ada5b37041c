//! The promise, as a property: whatever the generator accepts has no ambiguous text, and parses every text
//! as the oracle does, tree for tree.

pub mod mutants;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use rcfg_core::compile::{Compiled, compile};
use rcfg_oracle::enumerate::{Oracle, Verdict};
use rcfg_oracle::model::{Grammar, Style};
use rcfg_oracle::{print, random, shrink};

/// What each grammar is compiled with. The first is the default, which must take whatever a named method takes.
pub const SETTINGS: [&str; 15] = [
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
];

/// Pairs of indices into [`SETTINGS`]: the first's class of grammars lies within the second's.
const INCLUSIONS: [(usize, usize); 12] =
    [(3, 5), (4, 5), (5, 6), (4, 7), (7, 8), (8, 9), (7, 10), (10, 11), (11, 12), (6, 9), (4, 13), (5, 14)];

/// What became of one grammar.
pub struct Report {
    /// By [`SETTINGS`].
    pub accepted: [bool; SETTINGS.len()],
    /// Whether the oracle found a text with two trees.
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
    compile(source.parse().expect("the grammar is made of Rust tokens"), Path::new("."))
}

/// Compares the generator with the oracle on the texts that `seed` picks.
pub fn compare(grammar: &Grammar, seed: u64) -> Result<Report, Disagreement> {
    let mut oracle = Oracle::new(grammar, Style::Untyped);
    let verdicts: Vec<(String, Verdict)> =
        random::texts(grammar, seed).into_iter().map(|text| (text.clone(), oracle.verdict(&text))).collect();
    let mut report = Report {
        accepted: [false; SETTINGS.len()],
        is_ambiguous: verdicts.iter().any(|(_, verdict)| matches!(verdict, Verdict::Ambiguous(..))),
        matches_text: verdicts.iter().any(|(_, verdict)| *verdict != Verdict::Rejected),
        refusal: None,
    };
    for (index, settings) in SETTINGS.into_iter().enumerate() {
        let source = print::print(grammar, Style::Untyped, Some(settings).filter(|settings| !settings.is_empty()));
        let outcome = catch_unwind(AssertUnwindSafe(|| refusal(&source, &verdicts)))
            .unwrap_or_else(|_| Err("it panicked".to_owned()));
        let refusal = outcome.map_err(|detail| Disagreement { settings, detail })?;
        report.accepted[index] = refusal.is_none();
        if index == 0 {
            report.refusal = refusal;
        }
    }
    // Pruning and the scanner proof depend on the automaton, so only plain grammars keep the classes' order.
    let is_plain = matches!(random::Profile::of(seed), random::Profile::Plain | random::Profile::Lookahead);
    let within_default = (3..SETTINGS.len()).map(|named| (named, 0));
    for (smaller, larger) in within_default.chain(INCLUSIONS.into_iter().filter(|_| is_plain)) {
        if report.accepted[smaller] && !report.accepted[larger] {
            return Err(Disagreement {
                settings: SETTINGS[larger],
                detail: format!("it refuses what `{}` accepts", SETTINGS[smaller]),
            });
        }
    }
    Ok(report)
}

/// Why the generator refuses `source`, if it does; an error if its parser is wrong.
fn refusal(source: &str, verdicts: &[(String, Verdict)]) -> Result<Option<String>, String> {
    let compiled = compile_text(source);
    let Some(parser) = compiled.parser else {
        let error = compiled.diagnostics.iter().find(|diagnostic| diagnostic.is_error());
        return error.map(|error| Some(error.to_string())).ok_or_else(|| "it is refused without an error".to_owned());
    };
    let packed = parser.program.pack();
    for (text, verdict) in verdicts {
        let parsed = parser.program.parse(&packed, 0, text.as_bytes()).map(|tree| tree.to_string());
        match (verdict, &parsed) {
            (Verdict::Rejected, Err(_)) => {}
            (Verdict::One(tree), Ok(parsed)) if tree.canonical() == *parsed => {}
            (Verdict::Rejected, _) => return Err(format!("{text:?} has no tree, but gives {parsed:?}")),
            (Verdict::One(tree), _) => return Err(format!("{text:?} is {}, but gives {parsed:?}", tree.canonical())),
            (Verdict::Ambiguous(a, b), _) => {
                return Err(format!("{text:?} is both {} and {}", a.canonical(), b.canonical()));
            }
        }
    }
    Ok(None)
}

/// Compares one random grammar. A disagreement comes back shrunk, ready to be kept as a test.
pub fn compare_random(seed: u64) -> Result<Report, String> {
    let grammar = random::grammar(seed);
    compare(&grammar, seed).map_err(|first| {
        let small = shrink::shrink(&grammar, |candidate| compare(candidate, seed).is_err());
        let Disagreement { settings, detail } = compare(&small, seed).err().unwrap_or(first);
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
