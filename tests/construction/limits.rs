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
fn running_out_of_work_is_reported_as_that() {
    let rules = r#"pub E = "a" | "(" E ++ "," ")" | "(" P ++ "," ")" "=>" E; P = "a" | "(" P ")";"#;
    let outcomes =
        [1, 10, 100, 300, 1_000, 100_000].map(|steps| refusal(&format!("#[rcfg(max_work = {steps})]"), rules));
    assert!(outcomes[0].is_some() && outcomes[5].is_none(), "{outcomes:?}");
    for errors in outcomes.into_iter().flatten() {
        assert!(errors.len() == 1 && errors[0].contains("set `#[rcfg(max_work = "), "{errors:?}");
    }
}
