//! Holds one parser's results against the oracle's verdicts.

use rcfg_core::grammar::{AmbiguityCheck, Unit};
use rcfg_core::{ErrorKind, ParseError};
use rcfg_oracle::enumerate::{Oracle, Tree, Verdict};
use rcfg_oracle::model::{Encoding, Grammar, Style};
use rcfg_oracle::random::{self, Construct};

use crate::interpreter::Interpreter;

/// How many ambiguous texts are enough. Only a parser with `ambiguity = run_time` gets past the first.
const AMBIGUOUS: usize = 4;

pub struct Judge<'g> {
    pub oracle: Oracle<'g>,
    /// They end after a few ambiguous texts.
    pub verdicts: Vec<(String, Verdict)>,
    /// How many recovered trees the oracle has confirmed.
    pub recovered: usize,
    encoding: Encoding,
    recovers: bool,
    /// The readings of an ambiguous text do not show inlined rules, and so may look alike.
    inlines: bool,
    /// The tables that have passed. Many settings give the same.
    agreed: Vec<Vec<u8>>,
    /// For each verdict, the earliest place of its text's fault, once that was needed.
    faults: Vec<Option<usize>>,
}

impl<'g> Judge<'g> {
    /// Judges the texts that `seed` picks. The grammar has no templates.
    pub fn new(grammar: &'g Grammar, style: Style, seed: u64) -> Self {
        let (mut oracle, mut verdicts, mut ambiguous) = (Oracle::new(grammar, style), Vec::new(), 0);
        for text in random::texts(grammar, seed) {
            let verdict = oracle.verdict(&text);
            ambiguous += usize::from(matches!(verdict, Verdict::Ambiguous(..)));
            verdicts.push((text, verdict));
            if ambiguous == AMBIGUOUS {
                break;
            }
        }
        let (recovers, faults) = (Construct::Recover.is_in(grammar), vec![None; verdicts.len()]);
        Self {
            oracle,
            verdicts,
            recovered: 0,
            encoding: grammar.encoding,
            recovers,
            inlines: grammar.rules.iter().any(|rule| rule.inline),
            agreed: Vec::new(),
            faults,
        }
    }

    pub fn agree(&mut self, parser: &Interpreter<'_>) -> Result<(), String> {
        if self.agreed.contains(&parser.packed) {
            return Ok(());
        }
        // With the setting `bytes` on a grammar of characters, only ASCII keeps its meaning.
        let is_alike = (parser.program.unit == Unit::Byte) == (self.encoding == Encoding::Bytes);
        for index in 0..self.verdicts.len() {
            let text = self.verdicts[index].0.clone();
            if is_alike || text.is_ascii() {
                self.agree_on(parser, index, &text).map_err(|detail| format!("{text:?} {detail}"))?;
            }
        }
        self.agreed.push(parser.packed.clone());
        Ok(())
    }

    fn agree_on(&mut self, parser: &Interpreter<'_>, index: usize, text: &str) -> Result<(), String> {
        let parsed = parser.parse(&self.encoding.encode(text));
        let is_unproved = parser.program.forking.is_some_and(|forking| forking.ambiguity == AmbiguityCheck::RunTime);
        match (&self.verdicts[index].1, &parsed) {
            (Verdict::Rejected, Err(error)) => {
                let fault = self.earliest_fault(index);
                // A scan function fails at its opener, which a valid text may read as several tokens.
                // A closure of `#[when]` refuses a whole token, of which a valid text may share a part.
                let is_whole = matches!(error.kind(), ErrorKind::Scan) || self.oracle.is_judged(text, error.offset());
                let reached = if is_whole { error.span().end } else { error.offset() };
                if reached < fault {
                    return Err(format!("has no fault before {fault}, but gives `{error}` at {}", error.offset()));
                }
            }
            (Verdict::One(tree), Ok(parsed)) if tree.canonical() == *parsed => {}
            (Verdict::Rejected, _) => return Err(format!("has no tree, but gives {parsed:?}")),
            (Verdict::One(tree), _) => return Err(format!("is {}, but gives {parsed:?}", tree.canonical())),
            // Readings that differ only in how their tokens are written look alike too.
            (Verdict::Ambiguous(a, b), Err(error))
                if is_unproved
                    && error.readings().is_some_and(|[first, second]| {
                        first != second || self.inlines || a.outline() == b.outline()
                    }) => {}
            (Verdict::Ambiguous(a, b), Ok(_)) if self.oracle.outranks(a, b) => {}
            (Verdict::Ambiguous(a, b), _) => {
                return Err(format!("is both {} and {}, but gives {parsed:?}", a.canonical(), b.canonical()));
            }
        }
        if self.recovers { self.recovery(parser, text, &parsed) } else { Ok(()) }
    }

    /// The bound that the valid text with the longest beginning in common gives.
    fn earliest_fault(&mut self, index: usize) -> usize {
        let Self { oracle, verdicts, faults, .. } = self;
        *faults[index].get_or_insert_with(|| {
            let refused = &verdicts[index].0;
            let valid = verdicts.iter().filter_map(|(text, verdict)| match verdict {
                Verdict::One(tree) => Some((text, tree)),
                _ => None,
            });
            let shared =
                |(text, _): &(&String, &Tree)| text.bytes().zip(refused.bytes()).take_while(|(a, b)| a == b).count();
            let nearest = valid.max_by_key(shared).filter(|nearest| shared(nearest) > 0);
            nearest.map_or(0, |(text, tree)| oracle.earliest_fault(refused, text, tree))
        })
    }

    /// Holds the recovering function against the `plain` one's result, and against the grammar.
    fn recovery(
        &mut self,
        parser: &Interpreter<'_>,
        text: &str,
        plain: &Result<String, ParseError>,
    ) -> Result<(), String> {
        let (tree, errors) = parser.parse_recovering(&self.encoding.encode(text));
        let fault = if errors.first() != plain.as_ref().err() {
            "its first error is not the plain function's"
        } else if !errors.is_sorted_by_key(ParseError::offset) {
            "its errors are out of order"
        } else if tree.is_some() && errors.iter().any(|error| !matches!(error.kind(), ErrorKind::Syntax)) {
            "only syntax errors leave a tree"
        } else {
            match (plain, &tree) {
                (Ok(plain), Some(tree)) if *plain == tree.canonical && tree.stretches.is_empty() => return Ok(()),
                (Ok(_), _) => "its tree is not the plain function's",
                (Err(_), None) => return Ok(()),
                // The oracle keeps two trees of a stretch, and an ambiguous grammar may have more.
                (Err(_), Some(_)) if self.verdicts.iter().any(|it| matches!(it.1, Verdict::Ambiguous(..))) => {
                    return Ok(());
                }
                (Err(_), Some(tree)) if self.oracle.confirm(text, tree).is_none() => "the grammar has no such tree",
                (Err(_), Some(_)) => {
                    self.recovered += 1;
                    return Ok(());
                }
            }
        };
        Err(format!("recovers to {tree:?} with {errors:?}: {fault}"))
    }
}
