//! Really compiled parsers against the oracle: verdicts, values and the order of actions, also after recovery. Their errors
//! must be the interpreter's, word for word, whatever form the grammar was written in.

use rcfg_agreement::interpreter::Interpreter;
use rcfg_agreement::{compile_text, long_texts};
use rcfg_oracle::action::take_log;
use rcfg_oracle::enumerate::{Oracle, Verdict};
use rcfg_oracle::model::Style;
use rcfg_oracle::random;

use self::batch::{BATCH, Member};

#[allow(deprecated, unused_imports, clippy::all)]
mod batch {
    use rcfg::ParseError;
    use rcfg_oracle::action::record;
    use rcfg_oracle::scan::{echoes, ends_in_a, is_odd, one_byte, to_opener};

    pub struct Member {
        pub seed: u64,
        /// The grammar in the macro form.
        pub source: &'static str,
        pub parse: fn(&[u8]) -> Result<String, ParseError>,
        pub recovering: Option<fn(&[u8]) -> (Option<String>, Vec<ParseError>)>,
    }

    include!(concat!(env!("OUT_DIR"), "/batch.rs"));
}

#[test]
fn compiled_parsers_agree_with_the_oracle() {
    let mut accepted = 0;
    for &Member { seed, source, parse, recovering } in BATCH {
        let grammar = random::rewritten(seed).expanded().into_owned();
        let mut oracle = Oracle::new(&grammar, Style::Typed);
        let compiled = compile_text(source);
        let program = compiled.parser.expect("the batch has no refused grammar").program;
        let interpreter = Interpreter::new(&program, &compiled.source);
        for text in random::texts(&grammar, seed) {
            let input = grammar.encoding.encode(&text);
            let (parsed, log) = (parse(&input), take_log());
            let context = format!("seed {seed}, on {text:?}:\n{source}");
            match oracle.verdict(&text) {
                Verdict::One(tree) => {
                    assert_eq!((parsed, log), (Ok(tree.value().to_owned()), tree.log()), "{context}");
                    accepted += 1;
                }
                Verdict::Rejected => {
                    assert!(parsed.is_err(), "accepted as {parsed:?}: {context}");
                    assert_eq!(parsed, interpreter.parse(&input), "{context}");
                }
                Verdict::Ambiguous(a, b) => {
                    let is_told =
                        parsed.as_ref().map_or_else(|error| error.readings().is_some(), |_| oracle.outranks(&a, &b));
                    assert!(is_told, "both {} and {}, but {parsed:?}: {context}", a.canonical(), b.canonical());
                }
            }
            let Some(recovering) = recovering else { continue };
            let ((value, errors), log) = (recovering(&input), take_log());
            let (claimed, interpreted_errors) = interpreter.parse_recovering(&input);
            assert_eq!(errors, interpreted_errors, "{context}");
            // Recovery may take any one reading of an ambiguous beginning.
            if value.is_some() && !errors.is_empty() && source.contains("run_time") {
                continue;
            }
            let tree = claimed.map(|it| oracle.confirm(&text, &it).unwrap_or_else(|| panic!("no {it:?}: {context}")));
            let expected = tree.map(|tree| (tree.value().to_owned(), tree.log()));
            assert_eq!(value.map(|value| (value, log)), expected, "recovering: {context}");
        }
    }
    assert!(accepted >= BATCH.len(), "only {accepted} texts were valid");
}

/// Long texts reach what short ones do not: vector runs, stacks on the heap, and the scanner's memo.
#[test]
fn compiled_parsers_agree_with_the_interpreter_on_long_texts() {
    let mut accepted = 0;
    for &Member { seed, source, parse, .. } in BATCH {
        let (grammar, compiled) = (random::rewritten(seed), compile_text(source));
        let program = compiled.parser.expect("the batch has no refused grammar").program;
        let interpreter = Interpreter::new(&program, &compiled.source);
        for text in long_texts(&grammar, seed) {
            let input = grammar.encoding.encode(&text);
            let (parsed, _) = (parse(&input).map(drop), take_log());
            let interpreted = interpreter.parse(&input).map(drop);
            // Generated code takes over from a fork a little sooner, so the two count different steps.
            let is_limit = |error: &rcfg::ParseError| matches!(error.kind(), rcfg::ErrorKind::TooManyReadings { .. });
            if [&parsed, &interpreted].iter().any(|outcome| outcome.as_ref().is_err_and(is_limit)) {
                continue;
            }
            assert_eq!(parsed, interpreted, "seed {seed}, on {text:?}:\n{source}");
            accepted += usize::from(parsed.is_ok());
        }
    }
    assert!(accepted >= BATCH.len() / 2, "only {accepted} texts were valid");
}
