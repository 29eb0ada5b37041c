//! Really compiled parsers against the oracle: verdicts, values and the order of actions. Their errors must
//! also be the interpreter's, word for word.

use rcfg_agreement::{compile_text, long_texts};
use rcfg_oracle::action::take_log;
use rcfg_oracle::enumerate::{Oracle, Verdict};
use rcfg_oracle::model::Style;
use rcfg_oracle::random;

#[allow(deprecated, unused_imports, clippy::all)]
mod batch {
    use rcfg_oracle::action::record;

    pub type Parse = fn(&str) -> Result<String, rcfg::ParseError>;

    include!(concat!(env!("OUT_DIR"), "/batch.rs"));
}

#[test]
fn compiled_parsers_agree_with_the_oracle() {
    let mut accepted = 0;
    for &(seed, source, parse) in batch::BATCH {
        let grammar = random::grammar(seed);
        let mut oracle = Oracle::new(&grammar, Style::Typed);
        let program = compile_text(source).parser.expect("the macro took this grammar").program;
        let packed = program.pack();
        for text in random::texts(&grammar, seed) {
            let (parsed, log) = (parse(&text), take_log());
            let context = format!("seed {seed}, on {text:?}:\n{source}");
            match oracle.verdict(&text) {
                Verdict::One(tree) => {
                    assert_eq!((parsed, log), (Ok(tree.value().to_owned()), tree.log()), "{context}");
                    accepted += 1;
                }
                Verdict::Rejected => {
                    let interpreted = program.parse(&packed, 0, text.as_bytes()).map(|tree| tree.to_string());
                    assert!(parsed.is_err(), "accepted as {parsed:?}: {context}");
                    assert_eq!(parsed, interpreted, "{context}");
                }
                Verdict::Ambiguous(a, b) => panic!("both {} and {}: {context}", a.canonical(), b.canonical()),
            }
        }
    }
    assert!(accepted >= batch::BATCH.len(), "only {accepted} texts were valid");
}

/// Long texts reach what short ones do not: vector runs, stacks on the heap, and the scanner's memo.
#[test]
fn compiled_parsers_agree_with_the_interpreter_on_long_texts() {
    let mut accepted = 0;
    for &(seed, source, parse) in batch::BATCH {
        let program = compile_text(source).parser.expect("the macro took this grammar").program;
        let packed = program.pack();
        for text in long_texts(&random::grammar(seed), seed) {
            let (parsed, _) = (parse(&text).map(drop), take_log());
            assert_eq!(
                parsed,
                program.parse(&packed, 0, text.as_bytes()).map(drop),
                "seed {seed}, on {text:?}:\n{source}"
            );
            accepted += usize::from(parsed.is_ok());
        }
    }
    assert!(accepted >= batch::BATCH.len() / 2, "only {accepted} texts were valid");
}
