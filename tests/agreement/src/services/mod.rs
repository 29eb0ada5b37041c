//! What a grammar gives beside the tree of a whole text, against the oracle.

mod completion;
mod records;
mod trees;

use std::ops::AddAssign;
use std::panic::{AssertUnwindSafe, catch_unwind};

use rcfg_core::ErrorKind;
use rcfg_core::compile::Compiled;
use rcfg_core::program::Kinds;
use rcfg_oracle::enumerate::Verdict;
use rcfg_oracle::model::{Grammar, Style};
use rcfg_oracle::print;
use rcfg_oracle::random::{self, Construct};
use rcfg_oracle::shrink;

pub use self::trees::walk;
use crate::construct;
use crate::interpreter::Interpreter;
use crate::judge::Judge;

/// How many of a grammar's texts are tried, spread over all.
const TEXTS: usize = 60;

/// What has been compared. Refusing everything would agree too.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tally {
    pub grammars: usize,
    pub prefixes: usize,
    pub faulty: usize,
    pub repaired: usize,
    pub continuations: usize,
    /// The literals that were suggested, and those for which a valid text was found.
    pub suggested: usize,
    pub confirmed: usize,
    pub records: usize,
}

impl AddAssign for Tally {
    fn add_assign(&mut self, other: Self) {
        self.grammars += other.grammars;
        self.prefixes += other.prefixes;
        self.faulty += other.faulty;
        self.repaired += other.repaired;
        self.continuations += other.continuations;
        self.suggested += other.suggested;
        self.confirmed += other.confirmed;
        self.records += other.records;
    }
}

/// `source`, with `attributes` on its `pub` rule.
pub fn asking_for(attributes: &str, source: &str) -> String {
    source.replacen("pub ", &format!("{attributes} pub "), 1)
}

/// One grammar with a parser, and its oracle.
struct Case<'c> {
    written: &'c Grammar,
    judge: Judge<'c>,
    parser: Interpreter<'c>,
    kinds: Kinds,
    tally: Tally,
}

impl Case<'_> {
    fn encode(&self, text: &str) -> Vec<u8> {
        self.written.encoding.encode(text).into_owned()
    }

    fn has(&self, construct: Construct) -> bool {
        construct.is_in(self.written)
    }

    fn prefix(&mut self, text: &str) -> Result<(), String> {
        match (self.judge.oracle.prefix(text), self.parser.parse_prefix(&self.encode(text))) {
            (Verdict::One(tree), Ok(found)) if (tree.canonical(), tree.span.end) == found => self.tally.prefixes += 1,
            (Verdict::Rejected, Err(_)) => {}
            (Verdict::Ambiguous(..), Err(error)) if matches!(error.kind(), ErrorKind::Ambiguous) => {}
            (Verdict::Ambiguous(a, b), Ok(_)) if self.judge.oracle.outranks(&a, &b) => {}
            (Verdict::One(tree), found) => {
                return Err(format!("begins with {}, but gives {found:?}", tree.canonical()));
            }
            (verdict, found) => return Err(format!("has the prefix {verdict:?}, but gives {found:?}")),
        }
        Ok(())
    }

    /// A closure may refuse a word that a longer text would have had otherwise.
    fn incomplete(&self, valid: &str) -> Result<(), String> {
        let refused = |(end, _)| Some((end, self.parser.parse(&self.encode(&valid[..end])).err()?));
        let mut errors = valid.char_indices().filter_map(refused);
        match errors.find(|(_, error)| !error.is_incomplete() && !matches!(error.kind(), ErrorKind::Ambiguous)) {
            Some((end, error)) if !self.has(Construct::Scan) && !self.has(Construct::ScanInLayout) => {
                Err(format!("is valid, but its first {end} bytes are not incomplete: {error}"))
            }
            _ => Ok(()),
        }
    }
}

/// Compares one grammar, on the texts that `seed` picks.
pub fn compare(written: &Grammar, seed: u64) -> Result<Tally, String> {
    let settings = seed.is_multiple_of(5).then_some("ambiguity = run_time");
    let (source, expanded) = (print::print(written, Style::Untyped, settings), written.expanded());
    let Compiled { parser, source: code, grammar, .. } =
        construct(&asking_for("#[prefix] #[complete] #[tree]", &source));
    let Some(parser) = parser else { return Ok(Tally::default()) };
    let mut case = Case {
        written,
        judge: Judge::new(&expanded, Style::Untyped, seed),
        parser: Interpreter::new(&parser.program, &code),
        kinds: Kinds::of(&grammar, &rcfg_core::grammar::Facts::of(&grammar)),
        tally: Tally { grammars: 1, ..Tally::default() },
    };
    case.judge.agree(&case.parser)?;
    let is_valid = |it: &&(String, Verdict)| it.1 != Verdict::Rejected;
    let (valid, faulty): (Vec<_>, Vec<_>) = case.judge.verdicts.iter().partition(is_valid);
    if valid.is_empty() {
        return Ok(Tally::default());
    }
    let spread = |all: Vec<&(String, Verdict)>| {
        Vec::from_iter(all.iter().step_by(1 + 2 * all.len() / TEXTS).map(|&it| it.clone()))
    };
    let chosen = [spread(valid), spread(faulty)].concat();
    for (text, verdict) in &chosen {
        let outcome = case.prefix(text).and_then(|()| case.tree(text, verdict)).and_then(|()| match verdict {
            Verdict::One(tree) => case.incomplete(text).and_then(|()| case.completion(text, tree)),
            _ => Ok(()),
        });
        outcome.map_err(|detail| format!("{text:?} {detail}"))?;
    }
    // A long match is found from a copy of the parser near its end.
    for [(first, _), (second, _)] in chosen.iter().rev().zip(&chosen).map(<[_; 2]>::from).step_by(3) {
        let long = second.repeat(24 / second.len().max(1)) + first;
        case.prefix(&long).map_err(|detail| format!("{long:?} {detail}"))?;
    }
    case.tally.records = records::compare(&source, written, &chosen, seed)?;
    Ok(case.tally)
}

fn guarded(grammar: &Grammar, seed: u64) -> Result<Tally, String> {
    catch_unwind(AssertUnwindSafe(|| compare(grammar, seed))).unwrap_or_else(|_| Err("it panicked".to_owned()))
}

/// A disagreement comes back shrunk, ready for tests/kept_services.txt.
pub fn compare_random(seed: u64) -> Result<Tally, String> {
    let grammar = random::rewritten(seed);
    guarded(&grammar, seed).map_err(|first| {
        let small = shrink::shrink(&grammar, |candidate| guarded(candidate, seed).is_err());
        format!("seed {seed}: {}\n{small}", guarded(&small, seed).err().unwrap_or(first))
    })
}
