//! `conflicts = yacc`. `tests/agreement` compares its automaton with the textbook's.

use rcfg_core::load::Parser;

use crate::refusal;
use crate::saved::loaded;

fn fault(settings: &str, body: &str) -> String {
    Parser::from_grammar(&format!("#[rcfg({settings})] grammar G; {body}")).expect_err("it is refused").to_string()
}

fn rest_of_quote(opener: &str, rest: &str) -> Option<usize> {
    Some(rest.find(opener)? + opener.len())
}

#[test]
fn tokens_are_cut_as_by_lex() {
    rcfg::rcfg! {
        #[rcfg(conflicts = yacc)]
        grammar G;
        layout = [' '] | "--" [^ '\n']* | Comment;
        Comment = "(*" (Comment | ['a'..='z' | ' '])* "*)";
        %token Text Number;
        %left "-";
        %precedence Negative;
        pub E: String = {
            E "-" E => |l, r| format!("({l}-{r})"),
            #[prec(Negative)] "-" E => |e| format!("(-{e})"),
            "->" E,
            Text => String::from,
            Number => |number| number.to_string(),
        };
        %precedence "->";
        Text = <("'" ['a'..='z']* "'") ++ " "> | Quoted;
        #[scan(rest_of_quote)]
        Quoted = <"$" ['a'..='z']* "$">;
        Number: u8 = <['0'..='9']+> =>? str::parse;
    }
    assert_eq!(G::parse_e("- 1 - 'a' 'b' (* a (* b *) *) - $q$-$q$").unwrap(), "(((-1)-'a' 'b')-$q$-$q$)");
    assert_eq!(G::parse_e("1--2").unwrap(), "1");
    assert!(refusal(G::parse_e("1->2")).starts_with("1:"));
    assert!(refusal(G::parse_e("1 - 256")).starts_with("1:5: number too large"));
}

#[test]
fn forks_follow_what_the_levels_leave_open() {
    rcfg::rcfg! {
        #[rcfg(conflicts = yacc, ambiguity = run_time, expect_rr = 1)]
        grammar G;
        %left "+";
        pub S: &str = { A "x" E "!" => "a", B "x" E "?" => "b" };
        A: () = "c";
        B: () = "c";
        E: () = E "+" E | "e";
    }
    assert_eq!(["cxe+e+e!", "cxe+e+e?"].map(|text| G::parse_s(text).unwrap()), ["a", "b"]);
}

#[test]
fn recovery_works_on_the_settled_automaton() {
    rcfg::rcfg! {
        #[rcfg(conflicts = yacc, max_code = 0)]
        grammar G;
        %nonassoc "<";
        pub Lines: u8 = { () => 0, Lines E ";" => |n| n + 1, Lines recover ";" };
        E: () = E "<" E | "e";
    }
    let (lines, errors) = G::parse_lines_recovering("e<e;e<e<e;e;");
    assert_eq!((lines, errors.len(), errors[0].span().start), (Some(2), 1, 7));
    assert!(
        loaded(r#"#[rcfg(conflicts = yacc)] grammar G; %nonassoc "<"; pub E = E "<" E | "e";"#).parse("e<e<e").is_err()
    );
}

#[test]
fn what_yacc_has_no_meaning_for_is_an_error() {
    let cases = [
        (r#"pub E = E "+" E | "e";"#, "1 shift/reduce and 0 reduce/reduce conflicts are settled by no level"),
        (r#"pub E = "e"* "x";"#, "a plain sequence"),
        (r#"pub E = { #[left(1)] E "+" E, "e" };"#, "a precedence mark cannot stand"),
        (r#"pub E = { #[prec(X)] "-" E, "e" };"#, "`X` has no level"),
        (r#"%left "+"; %right "+"; pub E = E "+" E | "e";"#, "has a level already"),
        (r#"%token N; pub E = N | "if" N; N = <['a'..='z']+>;"#, "match the same text"),
        (r#"%token N; pub E = N; N = "a" N | "b";"#, "is declared as a token"),
        (r#"pub E = N "x"; #[longest] N = <['a'..='c']+>;"#, "declare it: `%token N;`"),
    ];
    for (body, message) in cases {
        let said = fault("conflicts = yacc", body);
        assert!(said.contains(message), "{body}: {said}");
    }
    assert!(fault("conflicts = yacc, method = slr", r#"pub E = "e";"#).contains("the automaton is LALR(1)"));
    assert!(fault("", r#"%left "+"; pub E = "e" "+";"#).contains("need `#[rcfg(conflicts = yacc)]`"));
}
