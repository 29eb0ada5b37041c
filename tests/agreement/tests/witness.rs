//! Every text that an error calls ambiguous has two trees by the oracle, also with actions and with characters as terminals.
//! The command's tests judge plain grammars, and their fixes. `WITNESS_GRAMMARS` sets how many grammars are tried.

use rcfg_agreement::compile_text;
use rcfg_oracle::enumerate::{MAX_TEXT, Oracle, Verdict};
use rcfg_oracle::model::Style;
use rcfg_oracle::{print, random};

/// The length up to which the oracle looks for ambiguity.
const SHORT: usize = 6;

/// Whether the oracle finds the grammar ambiguous, and whether the generator does.
fn judge(seed: u64, style: Style, settings: Option<&str>) -> (bool, bool) {
    let grammar = random::grammar(seed);
    let source = print::print(&grammar, style, settings);
    let mut oracle = Oracle::new(&grammar, style);
    let mut has_two_trees = |text: &str| matches!(oracle.verdict(text), Verdict::Ambiguous(..));
    let diagnostics = compile_text(&source).diagnostics;
    for diagnostic in &diagnostics {
        let Some(witness) = &diagnostic.witness else {
            assert!(!diagnostic.message.contains("the grammar is ambiguous"), "seed {seed}: {diagnostic}\n{source}");
            continue;
        };
        let text: String = witness.text.iter().filter_map(|&unit| char::from_u32(unit)).collect();
        assert!(text.len() > MAX_TEXT || has_two_trees(&text), "seed {seed}: {diagnostic}\n{source}");
    }
    let is_ambiguous =
        random::texts(&grammar, seed).iter().any(|text| text.chars().count() <= SHORT && has_two_trees(text));
    let has_witness = diagnostics.iter().any(|diagnostic| diagnostic.witness.is_some());
    if is_ambiguous && !has_witness {
        let first = diagnostics.iter().find(|diagnostic| diagnostic.is_error());
        println!("seed {seed} has no witness: {}\n{source}", first.expect("an ambiguous grammar is refused"));
    }
    (is_ambiguous, has_witness)
}

/// Checks every witness, and returns the percentage of ambiguous grammars that have one.
fn share(style: Style, settings: Option<&str>, seeds: std::ops::Range<u64>) -> usize {
    let count = std::env::var("WITNESS_GRAMMARS")
        .map_or(seeds.end - seeds.start, |count| count.parse().expect("it is a number"));
    let verdicts = (seeds.start..seeds.start + count).map(|seed| judge(seed, style, settings));
    let found: Vec<bool> = verdicts.filter(|verdict| verdict.0).map(|verdict| verdict.1).collect();
    let (ambiguous, witnessed) = (found.len(), found.iter().filter(|&&found| found).count());
    println!("{style:?}, {settings:?}: {witnessed} of {ambiguous} ambiguous grammars among {count} have a witness");
    100 * witnessed / ambiguous
}

/// Here the oracle also counts one tree with two values, which has an error of its own and no witness.
#[test]
fn witnesses_are_true_with_actions() {
    assert!(share(Style::Typed, None, 300..360) > 0);
}

#[test]
fn witnesses_are_true_with_characters_as_terminals() {
    assert!(share(Style::Untyped, Some("fuse = false"), 500..560) > 0);
}
