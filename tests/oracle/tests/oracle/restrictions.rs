//! Adjacency, exclusion, longest match and keywords.

use super::*;

#[test]
fn layout_lifts_a_restriction_only_after_a_token() {
    let cases = |spaced| [("ab", REJECTED), ("a b", spaced)];
    expect("layout = ' '; S = A 'b'; A = 'a'; A -/- 'b';", &cases(ACCEPTED));
    expect("layout = ' '; S = 'a' B; B = 'b' (); 'a' -/- B;", &cases(ACCEPTED));
    expect("layout = ' '; S = A 'b'; A = 'a' (); A -/- 'b';", &cases(REJECTED));
    expect("layout = ' '; S = 'a' E 'b'; E = (); 'a' -/- E;", &cases(ACCEPTED));
    expect("layout = ' '; S = 'a' E; E = (); 'a' -/- E;", &[("a", REJECTED), ("a ", ACCEPTED)]);
}

#[test]
fn restrictions_see_through_empty_nodes_in_the_order_of_the_walk() {
    expect("S = A E B; A = 'a'; E = 'c'?; B = 'b'; A -/- B;", &[("ab", REJECTED), ("acb", ACCEPTED)]);
    expect("S = E F; E = (); F = (); E -/- F;", &[("", REJECTED)]);
    expect("S = E F; E = (); F = (); F -/- E;", &[("", ACCEPTED)]);
    expect("S = E; E = F; F = (); E F -/- E F;", &[("", ACCEPTED)]);
}

#[test]
fn rules_are_restricted_in_regular_parts_and_across_their_edges() {
    for body in ["<A B>", "<A> B", "A <B>", "<A> <B>"] {
        expect(&format!("S = {body}; A = 'a'; B = 'b'; A -/- B;"), &[("ab", REJECTED)]);
    }
    expect("layout = ' '; S = <A> <B>; A = 'a'; B = 'b'; A -/- B;", &[("a b", ACCEPTED)]);
}

#[test]
fn a_restricted_literal_means_its_uses_as_a_token() {
    expect(
        r#"S = "a" "b" | "c" <"a"> "b" | "d" "a"i "b" | "e" T; #[tight] T = "a" "b"; "a" -/- "b";"#,
        &[("ab", REJECTED), ("cab", ACCEPTED), ("dab", ACCEPTED), ("eab", REJECTED)],
    );
}

#[test]
fn symbol_restrictions_stay_within_a_layout_piece() {
    expect("layout = C C?; S = A; A = 'a'; C = '#'; C -/- C A;", &[("##a", "S@2..3")]);
    expect("layout = C 'b'? C; S = 'a'; C = '#'; C -/- C;", &[("##a", REJECTED), ("#b##b#a", ACCEPTED)]);
}

#[test]
fn text_restrictions_look_right_after_the_end() {
    expect("layout = ' '; S = A 'b'; A = 'a' (); A -/- ['b'];", &[("ab", REJECTED), ("a b", ACCEPTED)]);
    expect("layout = ' '; S = 'a' E 'b'; E = (); E -/- [' '];", &[("ab", ACCEPTED), ("a b", REJECTED)]);
    expect(
        "S = 'a' [_]*; 'a' -/- <B 'c'>; B = 'b'+; B # \"bb\";",
        &[("abcc", REJECTED), ("ab", ACCEPTED), ("abbc", ACCEPTED)],
    );
}

#[test]
fn the_right_of_an_exclusion_is_wholly_unrestricted() {
    expect("S = A; A = ['a' | 'b']; F = G; G = 'a'; A # F; G # 'a';", &[("a", REJECTED), ("b", ACCEPTED)]);
    expect("S = A 'a'; A = 'a'; #[longest] F = <'a'+>; A # F;", &[("aa", REJECTED)]);
    expect("S = <A> 'b'; A = 'a'?; E = (); A # E;", &[("b", REJECTED), ("ab", ACCEPTED)]);
}

#[test]
fn an_excluded_phrase_may_hold_layout() {
    let with = |excluded| format!("layout = ' '; S = A; A = 'a' ['a' | 'b']; F = 'a' 'b'; A # {excluded};");
    expect(&with("F"), &[("ab", REJECTED), (" a b ", REJECTED), ("a a", ACCEPTED)]);
    expect(&with("\"ab\""), &[("ab", REJECTED), ("a b", ACCEPTED)]);
}

#[test]
fn longest_sets_aside_only_the_rules_own_conditions() {
    expect("S = A 'a'?; #[longest] A = <'a'+>;", &[("aa", "S#0@0..2(A@0..2)")]);
    expect("S = A 'a'?; #[longest] A = <'a'+>; A # \"aa\";", &[("aa", REJECTED)]);
    expect("S = A 'a'? 'b'; #[longest] A = <'a'+>; A -/- ['b'];", &[("aab", REJECTED)]);
    expect("S = A 'a'?; #[longest] A = B; B = <'a'+>; B # \"aa\";", &[("aa", "S#0@0..2(A@0..1)")]);
    expect("S = <A 'a'>; #[longest] A = <'a'+>;", &[("aa", REJECTED)]);
    expect(r#"S = A 'b'*; #[longest] A = "a" | "abb";"#, &[("ab", "S#0@0..2(A@0..1)"), ("abb", "S#0@0..3(A@0..3)")]);
}

#[test]
fn keywords_are_reserved_unless_soft_and_always_end_a_word() {
    let with = |word| format!(r#"layout = ' '; S = "a" W; #[{word}] W = <['a' | 'b']+>;"#);
    expect(&with("word"), &[("a a", REJECTED), ("a aa", ACCEPTED), ("ab", REJECTED)]);
    expect(&with(r#"word(soft("a"))"#), &[("a a", ACCEPTED), ("ab", REJECTED)]);
    expect(r#"S = "a"i '+' W; #[word] W = <['A']+>;"#, &[("a+A", REJECTED), ("a+AA", ACCEPTED)]);
}

#[test]
fn only_loose_uses_make_and_are_keywords() {
    let word = "#[word] W = <['a' | 'b']+>;";
    expect(&format!("S = <'a'> W; {word}"), &[("aa", ACCEPTED)]);
    expect(&format!("S = T W; #[tight] T = A; A = 'a'; {word}"), &[("aa", ACCEPTED)]);
    expect(&format!("S = '+' T W | 'a'; #[tight] T = 'a'; {word}"), &[("+ab", ACCEPTED), ("+aa", REJECTED)]);
    expect(&format!("#[tight] S = P '+' W; #[spaced] P = 'a'; {word}"), &[("a+a", REJECTED)]);
    expect(&format!("S = W; Unused = 'a'; {word}"), &[("a", ACCEPTED)]);
    expect(r#"S = W; #[word] W = "a" | B; B = "b";"#, &[("a", ACCEPTED), ("b", ACCEPTED)]);
}

#[test]
fn the_layout_in_an_excluded_phrase_is_like_any_other() {
    let source = "layout = ' ' | '#' [^ ' ']*; S = 'a' 'b'? 'c'; F = 'a' 'b' 'c'; S # F;";
    expect(source, &[("a#c b c", REJECTED), ("a#b c", ACCEPTED)]);
}
