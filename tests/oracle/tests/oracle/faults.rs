//! How early the fault of a refused text can lie.

use super::*;

#[track_caller]
fn earliest(source: &str, refused: &str, valid: &str) -> usize {
    let grammar = read(source).unwrap();
    let mut oracle = Oracle::new(&grammar, Style::Untyped);
    assert_eq!(oracle.verdict(refused), Verdict::Rejected);
    let Verdict::One(tree) = oracle.verdict(valid) else { panic!("{valid:?} is not valid") };
    oracle.earliest_fault(refused, valid, &tree)
}

#[test]
fn it_lies_after_the_whole_tokens_that_a_valid_text_shares() {
    assert_eq!(earliest("S = 'a' 'b' 'c';", "abb", "abc"), 2);
    assert_eq!(earliest("S = 'a' \"bc\";", "abb", "abc"), 1);
    assert_eq!(earliest("S = 'a' A; #[tight] A = 'b' 'c';", "abb", "abc"), 1);
}

#[test]
fn a_token_that_the_following_text_forbids_is_not_shared() {
    assert_eq!(earliest("S = 'c' A 'c'; #[longest] A = <'a' 'b'?>; A # \"ab\";", "cabc", "cac"), 1);
    assert_eq!(earliest("S = A 'c'?; A = 'a' 'b'; A -/- ['c'];", "abc", "ab"), 1);
    assert_eq!(earliest("S = 'a' 'c' | T; #[tight] T = 'a' 'b' 'b'; #[word] W = <['a'..='b']+>;", "ab", "ac"), 0);
}

#[test]
fn an_excluded_word_is_one_token() {
    assert_eq!(earliest("S = 'c' A; A = <'a'+>; A # \"aa\";", "caa", "ca"), 1);
}
