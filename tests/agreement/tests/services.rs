//! Prefixes, records, completion, lossless trees and repairs of random grammars. `RCFG_SERVICES=COUNT,FIRST_SEED`
//! chooses others.

use rcfg_agreement::interpreter::Interpreter;
use rcfg_agreement::services::{Tally, compare, compare_random, walk};
use rcfg_agreement::{compile_text, share_of};
use rcfg_oracle::action::take_log;
use rcfg_oracle::enumerate::{Oracle, Verdict};
use rcfg_oracle::model::Style;
use rcfg_oracle::random;

#[allow(deprecated, unused_imports, clippy::all)]
mod batch {
    use rcfg::{Kind, ParseError, Span, Text, Tree};
    use rcfg_oracle::action::record;
    use rcfg_oracle::scan::{echoes, ends_in_a, is_odd, one_byte, to_opener};

    /// The kind and span of each node, parents first, and the errors.
    pub type Outline = (Vec<(u16, Span)>, Vec<String>);
    /// The value of the prefix with the length of the rest, and the tree.
    type Run = fn(&[u8]) -> (Result<(String, usize), ParseError>, Outline);

    fn outline<K: Kind, T: Text + ?Sized>(tree: &Tree<'_, K, T>) -> Outline {
        let nodes = tree.root().descendants().map(|node| (node.kind().number(), node.span()));
        (nodes.collect(), tree.errors().iter().map(ToString::to_string).collect())
    }

    include!(concat!(env!("OUT_DIR"), "/served.rs"));
}

const GRAMMARS: u64 = 1_320;
const THREADS: u64 = 2;

#[test]
fn services_agree_with_the_oracle() {
    let chosen = std::env::var("RCFG_SERVICES").ok().map(|chosen| {
        let (count, first) = chosen.split_once(',').expect("RCFG_SERVICES is COUNT,FIRST_SEED");
        (count.parse().expect("COUNT is a number"), first.parse().expect("FIRST_SEED is a number"))
    });
    let (count, first): (u64, u64) = chosen.unwrap_or((share_of(GRAMMARS), 0));
    let share =
        |thread: u64| Vec::from_iter((first + thread..first + count).step_by(THREADS as usize).map(compare_random));
    let outcomes: Vec<_> = std::thread::scope(|scope| {
        let threads: Vec<_> = (0..THREADS).map(|thread| scope.spawn(move || share(thread))).collect();
        threads.into_iter().flat_map(|thread| thread.join().expect("a panic is a disagreement")).collect()
    });
    let (mut tally, mut disagreements) = (Tally::default(), Vec::new());
    outcomes.into_iter().for_each(|outcome| outcome.map_or_else(|it| disagreements.push(it), |own| tally += own));
    println!("{tally:?}");
    assert!(disagreements.is_empty(), "{}", disagreements.join("\n"));

    let Tally { grammars, prefixes, faulty, repaired, continuations, suggested, confirmed, records } = tally;
    assert!(grammars as u64 > count / 4, "{tally:?}");
    assert!([prefixes, faulty, continuations, suggested, records].iter().all(|&it| it > 5 * grammars), "{tally:?}");
    assert!(100 * repaired > 80 * faulty && 100 * confirmed > 90 * suggested, "{tally:?}");
}

#[test]
fn compiled_prefixes_have_the_oracles_values_and_compiled_trees_are_the_interpreters() {
    let mut matches = 0;
    for &(seed, source, run) in batch::BATCH {
        let (grammar, compiled) = (random::rewritten(seed).expanded().into_owned(), compile_text(source));
        let program = compiled.parser.expect("the batch has no refused grammar").program;
        let (mut oracle, interpreter) =
            (Oracle::new(&grammar, Style::Typed), Interpreter::new(&program, &compiled.source));
        for text in random::texts(&grammar, seed).iter().rev().step_by(5) {
            let input = grammar.encoding.encode(text);
            let ((prefix, outline), log, context) =
                (run(&input), take_log(), format!("seed {seed}, on {text:?}:\n{source}"));
            if let Verdict::One(tree) = oracle.prefix(text) {
                assert_eq!(
                    (prefix, log),
                    (Ok((tree.value().to_owned(), input.len() - tree.span.end)), tree.log()),
                    "{context}"
                );
                matches += 1;
            } else {
                assert_eq!(prefix.err(), interpreter.parse_prefix(&input).err(), "{context}");
            }
            let tree = interpreter.tree(&input);
            let nodes = walk(&tree).expect(&context).iter().map(|entry| (entry.kind, entry.span())).collect();
            assert_eq!(outline, (nodes, tree.errors.iter().map(ToString::to_string).collect()), "{context}");
        }
    }
    assert!(matches >= batch::BATCH.len(), "only {matches} texts began with a match");
}

#[test]
fn kept_grammars_agree_with_the_oracle() {
    let lines = include_str!("kept_services.txt").lines().filter(|line| !line.starts_with("//"));
    let disagreement = |line: &str| {
        let (seed, source) = line.split_once(' ').expect("a seed comes first");
        let grammar = rcfg_oracle::read::read(source).unwrap_or_else(|error| panic!("{source}: {error}"));
        compare(&grammar, seed.parse().expect("a seed is a number")).err().map(|detail| format!("{source}: {detail}"))
    };
    assert_eq!(Vec::from_iter(lines.filter_map(disagreement)), [""; 0]);
}
