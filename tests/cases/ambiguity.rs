//! Grammars that must not compile as they stand, each beside the rewrite that does.

use crate::refusal;

#[test]
fn list_of_lists() {
    assert!(refusal("", r#"layout = [' ']; pub S = "{" G+ "}"; G = "x"+;"#).is_some());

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
    assert!(refusal("", rules).is_some());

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
