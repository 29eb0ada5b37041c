//! `&`, `!`, `@end` and `@newline`.

use crate::{all_texts, refusal};

rcfg::rcfg! {
    grammar Script;

    layout = [' ' | '\n'] | "/*" until("*/");

    pub Program: String = Stmt* => |all| all.join(" ");
    Stmt: String = {
        "if" Name Stmt !"else"                => |_, yes| format!("(if {yes})"),
        "if" Name Stmt "else" Stmt            => |_, yes, no| format!("(if {yes} {no})"),
        "{" Stmt* "}"                         => |all| format!("[{}]", all.join(" ")),
        !"{" Expr Semi,
        "return" (!@newline Expr)? Semi       => |value| format!("(return{})", value.map_or(String::new(), |it| format!(" {it}"))),
    };
    Expr: String = { Name => String::from, "{" "}" => "{}".to_owned() };
    Semi: () = ";" | !";" (&"}" | @end | @newline);
    #[word] Name = <['a'..='z']+>;
}

#[test]
fn a_look_removes_trees_from_one_alternative() {
    assert_eq!(Script::parse_program("if a if b c; else d").unwrap(), "(if (if c d))");
    assert_eq!(Script::parse_program("{} return {}").unwrap(), "[] (return {})");
    assert_eq!(Script::parse_program("if a b; elsewhere").unwrap(), "(if b) elsewhere");
}

#[test]
fn a_line_break_counts_in_a_comment_too() {
    assert_eq!(Script::parse_program("return /* */ a").unwrap(), "(return a)");
    assert_eq!(Script::parse_program("return /*\n*/ a").unwrap(), "(return) a");
    assert_eq!(Script::parse_program("{ a\n; b }\nc ").unwrap(), "[a b] c");
}

#[test]
fn an_error_says_that_a_line_end_would_do() {
    assert_eq!(refusal(Script::parse_program("a b")), r#"1:3: expected ";", a line end or end of input, found "b""#);
}

rcfg::rcfg! {
    grammar Text;

    pub Parts: Vec<&str> = (Plain? "{{")* Plain? => |all, last| all.into_iter().chain([last]).flatten().collect();
    Plain = <(!"{{" [_])+>;
}

#[test]
fn a_look_inside_a_token_sees_past_its_end() {
    for text in all_texts(&["{", "a"], 7) {
        let parts: Vec<&str> = text.split("{{").filter(|part| !part.is_empty()).collect();
        assert_eq!(Text::parse_parts(&text).unwrap(), parts, "{text}");
    }
}
