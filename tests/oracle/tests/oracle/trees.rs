//! What counts as one tree, and what a tree shows.

use rcfg_oracle::action::{record, take_log};
use rcfg_oracle::enumerate::Tree;

use super::*;

#[track_caller]
fn typed_tree(source: &str, text: &str) -> Tree {
    match verdict(source, Style::Typed, text) {
        Verdict::One(tree) => tree,
        other => panic!("{other:?}"),
    }
}

#[test]
fn tokens_are_part_of_a_tree() {
    expect("S = ('a' | ['a']) 'b';", &[("ab", AMBIGUOUS)]);
    expect(r#"S = ("a" | "a"i) 'b';"#, &[("ab", AMBIGUOUS), ("Ab", ACCEPTED)]);
    expect("S = 'a'? 'a'?;", &[("a", "S#0@0..1()")]);
    expect("S = (A | A) 'b'; A = 'a';", &[("ab", "S#0@0..2(A@0..1)")]);
    expect("S = <'a'+> <'a'+>;", &[("aa", ACCEPTED), ("aaa", AMBIGUOUS)]);
}

#[test]
fn values_count_only_where_an_action_gets_them() {
    let source = "S = X* X*; X = 'a';";
    expect(source, &[("a", "S#0@0..1(X@0..1)")]);
    expect_in(Style::Typed, source, &[("a", AMBIGUOUS), ("", "S#0@0..0()")]);
    expect_in(Style::Typed, "S = 'a'? X? 'a'?; X = 'b';", &[("a", "S#0@0..1()")]);
    expect_in(Style::Typed, "S = T 'b'; #[tight] T = X* X*; X = 'a';", &[("ab", "S#0@0..2(T@0..1)")]);
    expect_in(Style::Typed, "S = T 'b'; /* typed */ #[tight] T = X* X*; X = 'a';", &[("ab", AMBIGUOUS)]);
    expect_in(Style::Typed, "S = ['b'] ++ (X? X?); X = 'a';", &[("bab", "S#0@0..3(X@1..2)")]);
}

#[test]
fn the_inside_of_a_token_rule_counts_but_not_that_of_a_regular_part() {
    expect("S = A 'b'; A = 'a' | 'a';", &[("ab", AMBIGUOUS)]);
    expect("S = <A> 'b'; A = 'a' | 'a' | A;", &[("ab", "S#0@0..2()")]);
    expect("S = A; A = 'a';", &[("a", "S@0..1")]);
}

#[test]
fn cycles_and_nullable_loops_end() {
    expect("S = S | 'a';", &[("a", AMBIGUOUS), ("", REJECTED)]);
    expect("S = S S | 'a' | ();", &[("", AMBIGUOUS), ("aaaaaa", AMBIGUOUS), ("ab", REJECTED)]);
    expect("S = A*; A = ();", &[("", AMBIGUOUS)]);
    expect("S = A+; A = (); A -/- A;", &[("", "S#0@0..0(A#0@0..0())")]);
    expect("S = <'a'?>*;", &[("a", AMBIGUOUS)]);
    expect("S = ('a'?)*;", &[("aa", "S#0@0..2()")]);
    expect("S = (['a']?)*;", &[("a", ACCEPTED)]);
    expect_in(Style::Typed, "S = (['a']?)*;", &[("a", AMBIGUOUS)]);
    expect("S = S;", &[("", REJECTED)]);
    verdict("S = A 'a'; A = (); A -/- <A 'a'>;", Style::Untyped, "a");
}

#[test]
fn elements_match_what_they_should() {
    expect("S = 'a'{2,3};", &[("a", REJECTED), ("aa", ACCEPTED), ("aaa", ACCEPTED), ("aaaa", REJECTED)]);
    expect("S = 'a' ** 'b';", &[("", ACCEPTED), ("aba", ACCEPTED), ("ab", REJECTED)]);
    expect("S = 'a' ++ 'b';", &[("", REJECTED), ("a", ACCEPTED)]);
    expect(r#"S = until("ab") 'c';"#, &[("aabc", ACCEPTED), ("ababc", REJECTED), ("ac", REJECTED)]);
    expect("S = [^ 'a'] A; A = [_];", &[("éé", "S#0@0..4(A@2..4)"), ("aa", REJECTED)]);
    expect(r#"S = "aé"i;"#, &[("Aé", ACCEPTED), ("AÉ", REJECTED)]);
}

#[test]
fn values_print_as_rust_prints_them() {
    let source = "S = 'x' ['a'] (A 'x' <'b'+>)* T? ('x' T) A ** T 'x'?; A = 'y' 'y'; T = 'c';";
    let tree = typed_tree(source, "xayyxbbxcyycyy");
    let a = |span| record("A", 0, span, &[]);
    let list = vec![(a(2..4), "bb")];
    let separated = vec![a(9..11), a(12..14)];
    assert_eq!(tree.value(), record("S", 0, 0..14, &[&'a', &list, &None::<&str>, &"c", &separated]));
    assert_eq!(tree.log(), take_log());
    assert_eq!(tree.value(), "S#0@0..14('a', [(`A#0@2..4()`, `bb`)], None, `c`, [`A#0@9..11()`, `A#0@12..14()`])");
    assert_eq!(typed_tree("S = ['a']? ['b']{0,1};", "ab").value(), "S#0@0..2(Some('a'), ['b'])");
}

#[test]
fn inline_rules_change_the_order_of_actions_but_no_tree() {
    let tree = typed_tree("S = I B I; #[inline] I = J B; #[inline] J = 'a' (); B = 'b' ();", "abbab");
    assert_eq!(
        tree.canonical(),
        "S#0@0..5(I#0@0..2(J#0@0..1() B#0@1..2()) B#0@2..3() I#0@3..5(J#0@3..4() B#0@4..5()))"
    );
    assert_eq!(
        tree.log(),
        ["B#0@1..2", "B#0@2..3", "B#0@4..5", "J#0@0..1", "I#0@0..2", "J#0@3..4", "I#0@3..5", "S#0@0..5"]
    );
}

#[test]
fn actions_run_inside_token_rules_but_not_in_regular_parts_or_layout() {
    let tree = typed_tree("layout = '#' A; S = <A> T; #[tight] T = A A; A = 'a' ();", "a#aaa");
    assert_eq!(tree.log(), ["A#0@3..4", "A#0@4..5", "S#0@0..5"]);
    assert_eq!(tree.value(), "S#0@0..5(`a`, `aa`)");
}
