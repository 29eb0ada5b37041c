//! Precedence as a filter on trees.

use rcfg_oracle::enumerate::{Child, Tree};

use super::*;

/// The text with brackets around each node that has several children.
#[track_caller]
fn grouped(source: &str, text: &str) -> String {
    fn write(tree: &Tree, text: &str) -> String {
        let parts = tree.children.iter().map(|child| match child {
            Child::Node(node) => write(node, text),
            Child::Token(_, span) => text[span.clone()].to_owned(),
        });
        let inside: String = parts.collect();
        if tree.children.len() > 1 { format!("[{inside}]") } else { inside }
    }
    match verdict(source, Style::Untyped, text) {
        Verdict::Rejected => REJECTED.to_owned(),
        Verdict::One(tree) => write(&tree, text),
        Verdict::Ambiguous(..) => AMBIGUOUS.to_owned(),
    }
}

#[test]
fn levels_and_ties() {
    let source = "S = { #[nonassoc(1)] S '=' S, #[left(2)] S '+' S, #[right(3)] S '^' S, '(' S ')', 'a' };";
    assert_eq!(grouped(source, "a+a+a"), "[[a+a]+a]");
    assert_eq!(grouped(source, "a^a^a"), "[a^[a^a]]");
    assert_eq!(grouped(source, "a+a^a+a=a"), "[[[a+[a^a]]+a]=a]");
    assert_eq!(grouped(source, "a^(a+a)"), "[a^[([a+a])]]");
    assert_eq!(grouped(source, "a=a=a"), REJECTED);
    assert_eq!(grouped(source, "a=a+a=a"), REJECTED);
}

#[test]
fn weak_prefix_and_postfix_operators_at_any_depth() {
    let source = "S = { #[right(1)] '-' S, #[left(2)] S '!', #[left(3)] S '+' S, 'a' };";
    assert_eq!(grouped(source, "a+-a+a"), "[a+[-[a+a]]]");
    assert_eq!(grouped(source, "a+a!+a"), "[[[a+a]!]+a]");
    assert_eq!(grouped(source, "-a!"), "[-[a!]]");
}

#[test]
fn the_middle_of_a_ternary_is_free() {
    let source = "S = { #[left(1)] S ',' S, #[right(2)] S '?' S ':' S, 'a' };";
    assert_eq!(grouped(source, "a?a,a:a?a:a,a"), "[[a?[a,a]:[a?a:a]],a]");
}

#[test]
fn it_settles_nothing_else() {
    assert_eq!(grouped("S = { #[left(1)] S '+' S, S '*' S, 'a' };", "a+a*a"), AMBIGUOUS);
    assert_eq!(grouped("S = { #[left(1)] S '+' S E, 'a' }; E = ();", "a+a+a"), AMBIGUOUS);
}

#[test]
fn the_last_child_is_that_of_the_tree() {
    let source = "S = { #[left(1)] S '+' S '!'?, 'a' };";
    assert_eq!(grouped(source, "a+a+a"), "[[a+a]+a]");
    assert_eq!(grouped(source, "a+a!+a"), "[[a+a!]+a]");
}

#[test]
fn rules_in_between_do_not_matter() {
    let source = "S = { #[left(1)] S '+' S, #[right(2)] '-' S, A }; A = S '!' | 'a';";
    assert_eq!(grouped(source, "-a+a!"), AMBIGUOUS);
    let source = "S = { #[nonassoc(1)] S '=' S, A }; A = S '!' | 'a';";
    // `a=[[a=a]!]` and `[a=a]=[a!]` are both forbidden.
    assert_eq!(grouped(source, "a=a=a!"), REJECTED);
}

#[test]
fn marks_reach_through_rules_that_pass_an_operand_on() {
    let source = "S = A | (B | 'a'); A = { #[left(1)] S '+' C }; B = { #[right(2)] C '^' S }; C = S;";
    assert_eq!(grouped(source, "a+a^a^a+a"), "[[a+[a^[a^a]]]+a]");
    // `A` cannot be a sum, so the two levels are never compared.
    let source = "S = { #[left(2)] S '+' S, A }; A = { #[left(1)] A '*' A, 'a' };";
    assert_eq!(grouped(source, "a*a+a*a"), "[[a*a]+[a*a]]");
    assert_eq!(grouped("S = A E | 'a'; A = { #[left(1)] S '+' S }; E = ();", "a+a+a"), AMBIGUOUS);
}
