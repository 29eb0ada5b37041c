//! Texts in which the longest token is not the true one.

use crate::{all_texts, grammar, loaded};

grammar! {
    #[rcfg(ambiguity = run_time)]
    grammar G;
    layout = [' '];

    pub S = A <"a">+ | C <"b">;
    #[tight] A = ['b'] "a" ++ ['a'..='b'];
    #[inline] B = <['a'] "b"?> | <['b']>;
    #[tight] C = B C | "a";
    Excluded = "b" "a"+ "a" "a";
    S # Excluded;
}

/// In `bab`, the longest token is the `A` in `ba`, which no `b` can follow.
#[test]
fn a_token_that_the_next_letter_rules_out_still_leads_to_a_shorter_one() {
    assert_eq!(G::parse_s("bab").unwrap(), "bab");
    let tables = loaded(SOURCE);
    for text in all_texts(&["a", "b", " "], 6) {
        assert_eq!(G::parse_s(&text).is_ok(), tables.parse(&text).is_ok(), "{text}");
    }
}
