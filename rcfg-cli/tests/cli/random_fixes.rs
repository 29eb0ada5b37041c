//! The oracle judges the texts and the fixes that random ambiguous grammars get. `FIX_GRAMMARS` sets how many there are.

use std::collections::BTreeSet;

use rcfg_oracle::enumerate::{MAX_TEXT, Oracle, Verdict};
use rcfg_oracle::model::{Grammar, Style};
use rcfg_oracle::random;
use rcfg_oracle::read::read;

use crate::{Folder, fixed, of_severity};

/// The length up to which the oracle looks for ambiguity, and for lost texts.
const SHORT: usize = 6;

/// The rules in the trees of `texts`.
fn rules_used(grammar: &Grammar, texts: &[String]) -> BTreeSet<String> {
    let mut oracle = Oracle::new(grammar, Style::Untyped);
    let trees = texts.iter().flat_map(|text| match oracle.verdict(text) {
        Verdict::One(tree) => vec![tree.canonical()],
        Verdict::Ambiguous(a, b) => vec![a.canonical(), b.canonical()],
        Verdict::Rejected => Vec::new(),
    });
    let names = |tree: String| Vec::from_iter(tree.split(|it: char| !it.is_alphanumeric()).map(str::to_owned));
    trees.flat_map(names).filter(|name| name.starts_with(char::is_uppercase)).collect()
}

#[test]
fn fixes_keep_the_language() {
    let wanted = std::env::var("FIX_GRAMMARS")
        .map_or(if std::env::var_os("RCFG_THOROUGH").is_some() { 300 } else { 60 }, |count| count.parse().unwrap());
    let folder = Folder::with(&[]);
    let [mut grammars, mut witnessed, mut helped, mut fixes, mut lossy, mut malformed] = [0; 6];
    let mut emptying = Vec::new();
    for seed in 0.. {
        let grammar = random::grammar(seed);
        let (source, texts, mut oracle) =
            (grammar.to_string(), random::texts(&grammar, seed), Oracle::new(&grammar, Style::Untyped));
        let short = texts.iter().filter(|text| text.chars().count() <= SHORT);
        let verdicts = Vec::from_iter(short.map(|text| (text, oracle.verdict(text))));
        if !verdicts.iter().any(|(_, verdict)| matches!(verdict, Verdict::Ambiguous(..))) {
            continue;
        }
        folder.write("g.rcfg", &source);
        let report = folder.run("check g.rcfg --format json").json();
        let errors = of_severity(&report, "error");
        if !["ambiguous", "the grammar", "two different values"]
            .iter()
            .any(|it| errors[0]["message"].to_string().contains(it))
        {
            malformed += 1;
            continue;
        }
        let shown = Vec::from_iter(errors.iter().filter_map(|error| error["text"].as_str()));
        for text in shown.iter().filter(|text| text.len() <= MAX_TEXT) {
            assert!(matches!(oracle.verdict(text), Verdict::Ambiguous(..)), "{text:?} in seed {seed}:\n{source}");
        }
        if shown.is_empty() {
            println!("seed {seed} has no witness: {}\n{source}", errors[0]["message"]);
        }
        let offered = Vec::from_iter(errors.iter().flat_map(|error| error["fixes"].as_array().unwrap()));
        for fix in &offered {
            let context = format!("seed {seed}, {}:\n{source}", fix["message"]);
            let changed = read(&fixed(&source, fix)).unwrap_or_else(|error| panic!("{error}: {context}"));
            let mut judge = Oracle::new(&changed, Style::Untyped);
            let mut had_one = verdicts.iter().filter(|(_, verdict)| matches!(verdict, Verdict::One(_)));
            if let Some((text, _)) = had_one.find(|(text, _)| judge.verdict(text) == Verdict::Rejected) {
                println!("{text:?} is lost: {context}");
                lossy += 1;
            }
            // A rule may be left only in long texts, so more are derived until each has been seen.
            let (before, mut after) = (rules_used(&grammar, &texts), rules_used(&changed, &texts));
            for turn in 0..40 {
                if !before.is_subset(&after) {
                    after.extend(rules_used(&changed, &random::texts(&changed, turn)));
                }
            }
            emptying.extend((!before.is_subset(&after)).then(|| format!("{before:?} become {after:?}: {context}")));
        }
        (witnessed, helped) = (witnessed + usize::from(!shown.is_empty()), helped + usize::from(!offered.is_empty()));
        (grammars, fixes) = (grammars + 1, fixes + offered.len());
        if grammars == wanted {
            break;
        }
    }
    let figures =
        format!("{grammars} grammars: {witnessed} with a witness, {helped} with a fix; {fixes} fixes, {lossy} lossy");
    println!("{figures}; {malformed} others have a form that is refused");
    assert!(emptying.is_empty(), "{}", emptying.join("\n"));
    assert!(100 * witnessed >= 99 * grammars && 100 * lossy <= fixes && 5 * helped > grammars, "{figures}");
}
