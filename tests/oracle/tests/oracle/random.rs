//! Random grammars, the oracle's shortcuts, and shrinking.

use rcfg_oracle::check::check;
use rcfg_oracle::model::{Element, Grammar, RuleId};
use rcfg_oracle::random::{self, Profile};
use rcfg_oracle::shrink::shrink;

use super::*;

fn seeds(profile: Profile) -> impl Iterator<Item = u64> {
    (0..).filter(move |&seed| Profile::of(seed) == profile)
}

fn is_ambiguous(grammar: &Grammar) -> bool {
    let expanded = grammar.expanded();
    let mut oracle = Oracle::new(&expanded, Style::Typed);
    random::texts(grammar, 0).iter().any(|text| matches!(oracle.verdict(text), Verdict::Ambiguous(..)))
}

#[test]
fn grammars_survive_printing_and_reading() {
    for seed in 0..3000 {
        let grammar = random::rewritten(seed);
        assert_eq!(read(&grammar.to_string()).as_ref(), Ok(&grammar), "{grammar}");
    }
}

#[test]
fn every_profile_has_both_kinds_of_grammar() {
    for profile in Profile::ALL {
        let ambiguous = seeds(profile).take(40).filter(|&seed| is_ambiguous(&random::grammar(seed))).count();
        assert!((1..=28).contains(&ambiguous), "{profile:?}: {ambiguous} of 40");
    }
}

#[test]
fn skipping_hopeless_texts_changes_no_verdict() {
    for seed in 0..110 {
        let grammar = random::rewritten(seed).expanded().into_owned();
        let mut oracle = Oracle::new(&grammar, Style::Typed);
        for text in random::texts(&grammar, seed) {
            assert_eq!(
                oracle.verdict(&text),
                Oracle::new(&grammar, Style::Typed).verdict(&text),
                "{text:?} in {grammar}"
            );
        }
    }
}

/// Counts the trees of a BNF grammar, up to two, by spans rather than by a walk.
fn count_by_spans(grammar: &Grammar, text: &str) -> usize {
    type Counts = std::collections::BTreeMap<(RuleId, usize, usize), usize>;
    fn ways(elements: &[Element], text: &str, start: usize, end: usize, counts: &Counts) -> usize {
        let Some((first, rest)) = elements.split_first() else {
            return usize::from(start == end);
        };
        let split = |middle| {
            let heads = match first {
                Element::Literal(literal) => usize::from(text.get(start..middle) == Some(&literal.text)),
                Element::Rule(id) => counts.get(&(*id, start, middle)).copied().unwrap_or(0),
                _ => unreachable!("not BNF"),
            };
            if heads == 0 { 0 } else { heads * ways(rest, text, middle, end, counts) }
        };
        (start..=end).map(split).sum()
    }
    let mut counts = Counts::new();
    for (start, end) in (0..=text.len()).flat_map(|end| (0..=end).rev().map(move |start| (start, end))) {
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for id in grammar.rule_ids() {
                let total: usize =
                    grammar[id].alternatives.iter().map(|it| ways(&it.elements, text, start, end, &counts)).sum();
                changed |= counts.insert((id, start, end), total.min(2)).unwrap_or(0) != total.min(2);
            }
        }
    }
    counts[&(RuleId::START, 0, text.len())]
}

#[test]
fn the_search_agrees_with_a_count_by_spans() {
    for seed in seeds(Profile::Plain).take(40).chain(seeds(Profile::Lookahead).take(10)) {
        let grammar = random::grammar(seed);
        let mut oracle = Oracle::new(&grammar, Style::Untyped);
        for text in random::texts(&grammar, seed) {
            let found = match oracle.verdict(&text) {
                Verdict::Rejected => 0,
                Verdict::One(_) => 1,
                Verdict::Ambiguous(..) => 2,
            };
            assert_eq!(found, count_by_spans(&grammar, &text), "{text:?} in {grammar}");
        }
    }
}

#[test]
fn flaws_are_found() {
    for (source, flaw) in [
        ("S = 'a' S;", "a rule matches nothing"),
        ("S = 'a'; A = 'b';", "a rule is unused"),
        ("S = ('a' | ['b']) 'c';", "a choice disagrees in type"),
        ("layout = ' '*; S = 'a';", "a layout piece matches the empty text"),
        ("layout = ' '; S = A+; A = ['a'];", "a bare class is repeated where layout is allowed"),
        ("S = <'a'> 'b'; 'a' -/- 'b';", "a restricted literal is never a token"),
        ("S = A 'a'; A = (); A -/- <A 'a'>;", "a restriction on an empty node may depend on itself"),
    ] {
        assert_eq!(check(&read(source).unwrap()), Err(flaw));
    }
}

#[test]
fn shrinking_keeps_only_what_fails() {
    let grammar =
        read("layout = ' '; S = 'c' A+ | B 'b'; #[inline] A = 'a' B?; B = 'b' | <'b'+> | 'c' 'c'; A -/- 'c';").unwrap();
    let fails = |it: &Grammar| matches!(Oracle::new(it, Style::Untyped).verdict("bb"), Verdict::Ambiguous(..));
    assert_eq!(shrink(&grammar, fails).to_string(), "grammar G;\npub S = B \"b\";\nB = \"b\" | \"b\";\n");
}

#[test]
fn shrunk_grammars_are_flawless_and_readable() {
    for grammar in (0..60).map(random::rewritten).filter(is_ambiguous) {
        let small = shrink(&grammar, |it| {
            assert_eq!(check(it), Ok(()));
            assert_eq!(read(&it.to_string()).as_ref(), Ok(it));
            is_ambiguous(it)
        });
        assert!(is_ambiguous(&small) && small.rules.len() <= grammar.rules.len().max(grammar.expanded().rules.len()));
    }
}
