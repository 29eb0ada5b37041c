//! Grammars that must not compile as they stand, each beside the rewrite that does.

use crate::refusal;

#[test]
fn list_of_lists() {
    let errors = refusal("", r#"layout = [' ']; pub S = "{" G+ "}"; G = "x"+;"#).expect("it is ambiguous");
    let expected = r#"the grammar is ambiguous in `G`: `{ x x }` can be read in two ways
note: reading 1: { G«x» G«x» }
note: reading 2: { G«x x» }
note: they part after `{ x`
help: to keep reading 2, write the alternative of `G` as `"x"+ !"x"`"#;
    assert_eq!(errors, [expected]);

    rcfg::rcfg! {
        grammar Separated;
        layout = [' '];
        pub S: Vec<&'input str> = "{" G ++ "," "}";
        G = "x"+;
    }
    assert_eq!(Separated::parse_s("{ x x, x }"), Ok(vec!["x x", "x"]));
}

/// Only the `=>` after the list tells whether its names were parameters.
#[test]
fn lambda_or_tuple() {
    let rules = r#"layout = [' '];
        pub E = Id | "(" E ++ "," ")" | "(" P ++ "," ")" "=>" E;
        P = Id | "_";
        #[longest] Id = <['a'..='z']+>;"#;
    assert_eq!(refusal("", rules), None);
    let errors = refusal("#[rcfg(method = lr1, lookahead = 3)]", rules).expect("no lookahead is enough");
    assert!(errors.iter().all(|error| !error.contains("ambiguous")), "{errors:?}");
    assert!(errors[0].ends_with("remove `method` from `#[rcfg(...)]`: the default is stronger"), "{errors:?}");
}
