//! Grammars that chapter 5 of Salomon's thesis, read literally, accepts and then parses wrongly.

use crate::{compile, refusal};

/// Each of these may refuse a grammar, but must not parse it wrongly.
const METHODS: [&str; 4] = [
    "#[rcfg(method = nslr, fuse = false)]",
    "#[rcfg(method = nslr)]",
    "#[rcfg(method = nlalr, fuse = false)]",
    "#[rcfg(fuse = false)]",
];

/// Every text of up to four letters that `accepts` takes, shortest first.
fn language(accepts: impl Fn(&str) -> bool) -> Vec<String> {
    let longer = |texts: &Vec<String>| {
        Some(texts.iter().flat_map(|text| ["a", "b", "c"].map(|letter| format!("{text}{letter}"))).collect())
    };
    std::iter::successors(Some(vec![String::new()]), longer).take(5).flatten().filter(|text| accepts(text)).collect()
}

macro_rules! assert_language {
    ({ $($rules:tt)* }, $sentences:expr) => {
        rcfg::rcfg! { grammar Generated; $($rules)* }
        assert_eq!(language(|text| Generated::parse_s(text).is_ok()), $sentences);
        for settings in METHODS {
            let Some(parser) = compile(settings, stringify!($($rules)*)).parser else { continue };
            let packed = parser.program.pack();
            let accepts = |text: &str| parser.program.parse(&packed, 0, text.as_bytes()).is_ok();
            assert_eq!(language(accepts), $sentences, "{settings}");
        }
    };
}

#[test]
fn empty_rules_are_adjacent_too() {
    assert_language!({ #[allow(unused)] pub S = 'b' B B | 'c'; B = A; A = (); A -/- A; }, ["c"]);
}

#[test]
fn excluding_the_empty_text_leaves_the_rest() {
    assert_language!({ pub S = 'c' B 'a' | A B; A = 'c'; B = (); A # B; }, ["c", "ca"]);
}

#[test]
fn an_exclusion_hides_no_ambiguity_that_it_does_not_remove() {
    // `c` is `A`, and also `'c' B` with an empty `B`.
    for settings in METHODS.into_iter().chain([""]) {
        assert!(refusal(settings, "pub S = A | 'c' B; A = 'c'; B = 'a' | 'b' | (); B # A;").is_some(), "{settings}");
    }
    assert_eq!(refusal("", "pub S = A | 'c' B; A = 'c'; B = 'a' | 'b'; B # A;"), None);
}

#[test]
fn a_rule_may_exclude_its_own_descendant() {
    assert_language!({ pub S = 'a' C | A; #[allow(unused)] A = B; B = C; C = 'c'; A # C; }, ["ac"]);
}

#[test]
fn a_cycle_that_a_restriction_rules_out_is_never_entered() {
    assert_language!({ #[allow(unused)] pub S = 'b' | B B; B = B A | 'c'; A = (); B -/- B; }, ["b"]);
}
