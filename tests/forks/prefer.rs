//! `#[prefer]`.

use crate::{errors_of, grammar, loaded};

grammar! {
    grammar G;
    layout = [' '];

    pub Block: String = Statement* => |all| all.join(" ");
    Statement: String = {
        #[prefer] Declaration,
        Expr ";" => |value| format!("do({value})"),
        "{" Block "}" => |block| format!("{{{block}}}"),
    };
    Declaration: String = Name Declarator ";" => |of, name| format!("let({name}:{of})");
    Declarator: String = { Name => String::from, "*" Declarator => |name| format!("*{name}"), "(" Declarator ")" };
    Expr: String = {
        #[left(1)] Expr "*" Expr => |l, r| format!("[{l}*{r}]"),
        #[right(2)] "*" Expr => |e| format!("[*{e}]"),
        #[left(3)] Expr "(" Expr ")" => |f, x| format!("{f}<{x}>"),
        "(" Expr ")",
        Name => String::from,
    };
    #[word] Name = <['a'..='z']+>;
}

#[test]
fn the_preferred_alternative_wins_where_both_match() {
    assert_eq!(G::parse_block("t * x; t ((x)); { t (*y); t z; }").unwrap(), "let(*x:t) let(x:t) {let(*y:t) let(z:t)}");
}

#[test]
fn no_text_is_removed() {
    assert_eq!(G::parse_block("t * x * y; t (x) (y); x;").unwrap(), "do([[t*x]*y]) do(t<x><y>) do(x)");
}

#[test]
fn saved_tables_prefer_too() {
    let tables = loaded(SOURCE);
    let declares = |text| tables.parse(text).unwrap().walk().any(|(_, node)| node.name() == "Declaration");
    assert!(declares("t * x;") && !declares("t * x * y;"));
}

#[test]
fn it_settles_only_its_own_rule_on_one_stretch() {
    assert!(errors_of(&SOURCE.replace("#[prefer]", "")).contains("ambiguous"));
    for rules in [
        r#"pub S = A A; A = #[prefer] "a" "a" | "a";"#,
        r#"pub S = #[prefer] A | #[prefer] B | "c"; A = "a" "b"; B = "a" "b";"#,
        r#"pub S = #[prefer] "c" | A | B; A = "a" "b"; B = "a" "b";"#,
    ] {
        assert!(errors_of(&format!("grammar G; {rules}")).contains("ambiguous"), "{rules}");
    }
}

#[test]
fn one_that_cannot_apply_is_an_error() {
    for (rules, message) in [
        (r#"pub S = #[prefer] "a";"#, "has no alternative without one"),
        (r#"#[prefer] pub S = "a" | "b";"#, "has no alternative without one"),
        (r#"pub S = A "c"; #[inline] A = #[prefer] "a" | "b";"#, "cannot be `#[inline]`"),
        (r#"pub S = <A "c">; A = #[prefer] "a" | "b";"#, "is no part of any tree"),
        (r#"pub S = #[prefer] A | "a"; A = S;"#, "in a cycle"),
    ] {
        assert!(errors_of(&format!("grammar G; {rules}")).contains(message), "{rules}");
    }
}
