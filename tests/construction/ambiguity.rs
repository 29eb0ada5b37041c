//! Grammars that must not compile as they stand, each beside the rewrite that does.

use crate::refusal;

#[test]
fn list_of_lists() {
    let errors = refusal("", r#"layout = [' ']; pub S = "{" G+ "}"; G = "x"+;"#).expect("it is ambiguous");
    let expected = r#"the grammar is ambiguous in `G`: `{ x x }` can be read in two ways
note: reading 1: { G«x» G«x» }
note: reading 2: { G«x x» }
help: to keep reading 2, add the line `G -/- "x";`"#;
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
    let errors = refusal("", rules).expect("no lookahead is enough");
    assert!(errors[0].starts_with("the grammar needs unbounded lookahead"), "{errors:?}");
    assert!(errors.iter().all(|error| !error.contains("ambiguous")), "{errors:?}");
    let rewrite = r#"help: read both as `E`, drop `P`, and let an action with `=>?` reject what does not belong:
    E = ... | "(" E ++ "," ")" "=>" E | "_";"#;
    assert!(errors[0].ends_with(rewrite), "{errors:?}");

    // Parse the list one way, and check it once its use is known.
    rcfg::rcfg! {
        grammar Covering;
        layout = [' '];
        pub E: String = {
            (Id | <"_">)              => String::from,
            "(" E ++ "," ")"          => |items| format!("({})", items.join(" ")),
            "(" E ++ "," ")" "=>" E   =>? lambda,
        };
        #[longest]
        Id = <['a'..='z']+>;
    }

    fn lambda(parameters: Vec<String>, body: String) -> Result<String, &'static str> {
        let are_names = parameters.iter().all(|parameter| !parameter.starts_with('('));
        are_names.then(|| format!("(fn {} -> {body})", parameters.join(" "))).ok_or("a parameter must be a name")
    }

    assert_eq!(Covering::parse_e("(a, _) => (a, b)").as_deref(), Ok("(fn a _ -> (a b))"));
    assert_eq!(Covering::parse_e("((a)) => a").unwrap_err().to_string(), "1:1: a parameter must be a name");
}
