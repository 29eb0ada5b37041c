//! Gaps and spans.

use super::*;

#[test]
fn spans_leave_layout_out() {
    expect(
        "layout = ' '; S = E 'a' E T 'b' E; E = (); T = <'c'?>;",
        &[(" a  b ", "S#0@1..5(E#0@0..0() E#0@2..2() T@2..2 E#0@5..5())")],
    );
    expect("layout = ' '; S = 'a'?;", &[("  ", "S#0@0..0()")]);
}

#[test]
fn only_the_place_of_tokens_makes_layout_ambiguous() {
    expect(r#"layout = " " | "  "; S = 'a' 'b';"#, &[("a   b", "S#0@0..5()")]);
    expect("layout = ' '; S = 'a' ' ' 'b';", &[("a b", ACCEPTED), ("a  b", AMBIGUOUS)]);
}

#[test]
fn each_piece_is_longest_on_its_own() {
    expect("layout = '#' 'a'*; S = 'a' | 'b';", &[("#a", REJECTED), ("#ab", "S@2..3")]);
    expect("layout = '#' 'a'* | '#'; S = 'a' | 'b';", &[("#a", "S@1..2")]);
    expect("layout = ('#' 'a'* | '#'); S = 'a' | 'b';", &[("#a", REJECTED)]);
}

#[test]
fn tight_rules_close_the_gaps_below_them() {
    expect(
        "layout = ' '; S = T T; #[tight] T = 'a' B; B = 'b' 'c';",
        &[(" abc abc ", "S#0@1..8(T@1..4 T@5..8)"), ("a bcabc", REJECTED), ("ab cabc", REJECTED)],
    );
    expect("layout = ' '; #[tight] S = 'a' 'b';", &[(" ab ", "S@1..3"), ("a b", REJECTED)]);
}

#[test]
fn spaced_rules_open_the_gaps_within_and_around_them() {
    expect(
        "layout = ' '; #[tight] S = 'a' 'a' P 'c'; #[spaced] P = ('b' 'b')?;",
        &[("aa b b c", ACCEPTED), ("aa c", ACCEPTED), ("a ac", REJECTED)],
    );
    expect(
        "layout = ' '; S = <'a' P>; #[spaced] P = 'b' 'b';",
        &[("abb", ACCEPTED), ("a bb", REJECTED), ("ab b", REJECTED)],
    );
    expect("layout = ' ' | '#' P; S = 'a'; #[spaced] P = 'b';", &[("#ba", ACCEPTED), ("# ba", REJECTED)]);
}
