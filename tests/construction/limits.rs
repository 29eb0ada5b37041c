//! Short grammars that stand for huge ones. Each must end in an error, not in a long build.

use crate::refusal;

#[test]
fn what_matches_no_text_counts_towards_the_size_of_an_alternative() {
    let doubling: String = (0..40).map(|at| format!("#[inline] A{at} = A{0} A{0};", at + 1)).collect();
    let cases = [
        "pub S = 'a' (((){1000}){1000}){1000};".to_owned(),
        "pub S = <'a' ((() () () ()){1000}){1000}>;".to_owned(),
        "pub S = ('a'? E{100}){300} 'b'; #[inline] E = ();".to_owned(),
        format!("pub S = 'a' A0; {doubling} #[inline] A40 = ();"),
    ];
    for rules in cases {
        assert!(refusal("", &rules).unwrap()[0].contains("too large"), "{rules}");
    }
}

#[test]
fn the_work_allowed_follows_the_size_of_the_grammar() {
    let rules = r#"pub S = <"c"+> B A | (B?)+ S "aac"; A = (); B = <[^ 'c'] ['b']> | ['a']; S # "c" | "ab";"#;
    assert!(refusal("", rules).unwrap()[0].contains("`S` makes the parser too large"));
}
