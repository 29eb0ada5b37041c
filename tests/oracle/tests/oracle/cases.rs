//! Grammars that published algorithms or other tools get wrong.

use super::*;

/// Adds blanks as layout, and the longest `Id` and `Int`.
fn with_tokens(rules: &str) -> String {
    format!("layout = ' '; {rules} #[longest] Id = <['a'..='z']+>; #[longest] Int = <['0'..='9']+>;")
}

#[test]
fn where_a_literal_reading_of_salomon_fails() {
    expect("S = 'b' B B | 'c'; B = A; A = (); A -/- A;", &[("b", REJECTED), ("c", "S#1@0..1()")]);
    expect("S = 'c' B 'a' | A B; A = 'c'; B = (); A # B;", &[("c", "S#1@0..1(A@0..1 B#0@1..1())")]);
    expect("S = A | 'c' B; A = 'c'; B = 'a' | 'b' | (); B # A;", &[("c", AMBIGUOUS)]);
    expect("S = 'a' C | A; A = B; B = C; C = 'c'; A # C;", &[("c", REJECTED), ("ac", "S#0@0..2(C@1..2)")]);
    expect("S = 'b' | B B; B = B A | 'c'; A = (); B -/- B;", &[("c", REJECTED), ("cc", REJECTED), ("b", ACCEPTED)]);
}

#[test]
fn keyword_or_name() {
    expect(
        r#"layout = ' '; S = "from" Id Id? ("where" Id)?; #[word] Id = <['a'..='z']+>;"#,
        &[
            ("from t where x", "S#0@0..14(Id@5..6 Id@13..14)"),
            ("from t wherever", "S#0@0..15(Id@5..6 Id@7..15)"),
            ("from where", REJECTED),
            ("fromt", REJECTED),
        ],
    );
}

#[test]
fn any_case_keyword() {
    expect(
        r#"layout = ' '; S = "show"i Name; #[word] Name = <['a'..='z' | 'A'..='Z']+>;"#,
        &[("ShOw x", "S#0@0..6(Name@5..6)"), ("show Shows", "S#0@0..10(Name@5..10)"), ("show SHOW", REJECTED)],
    );
}

#[test]
fn range_or_float() {
    expect(
        &with_tokens(r#"S = P (".." P)?; P = (Int | Float | Id) ("." Id)*; Float = <Int "." Int>;"#),
        &[
            ("1..2", "S#0@0..4(P#0@0..1(Int@0..1) P#0@3..4(Int@3..4))"),
            ("1.5..2", "S#0@0..6(P#0@0..3(Float@0..3) P#0@5..6(Int@5..6))"),
            ("1.abs", "S#0@0..5(P#0@0..5(Int@0..1 Id@2..5))"),
        ],
    );
}

#[test]
fn overlapping_tokens() {
    expect(
        &with_tokens("S = Bin 'b' | Int 'd'; Bin = <['0' | '1']+>;"),
        &[("10b", "S#0@0..3(Bin@0..2)"), ("10d", "S#1@0..3(Int@0..2)"), ("12b", REJECTED)],
    );
}

#[test]
fn nested_comments() {
    expect(
        r#"layout = ' ' | Comment; S = Int*; #[longest] Int = <['0'..='9']+>;
           Comment = "/*" (Comment | [^ '*' | '/'] | Star | Slash)* "*/";
           Star = '*'; Slash = '/'; Star -/- ['/']; Slash -/- ['*'];"#,
        &[
            ("1 /* a /* b */ c */ 2", "S#0@0..21(Int@0..1 Int@20..21)"),
            ("/***/ 1", "S#0@6..7(Int@6..7)"),
            ("/* /* */ 1", REJECTED),
        ],
    );
}

#[test]
fn newline_ends_a_line() {
    expect(
        r"layout = ' ' | '#' [^ '\n']*; S = ((Id '=' Int)? '\n')*;
          #[longest] Id = <['a'..='z']+>; #[longest] Int = <['0'..='9']+>;",
        &[("a=1 # c\n", "S#0@0..8(Id@0..1 Int@2..3)"), ("a=\n1\n", REJECTED), ("a=1 b=2\n", REJECTED)],
    );
}

#[test]
fn trailing_comma() {
    expect(
        &with_tokens("S = '[' (Xs ','?)? ']'; Xs = Int | Int ',' Xs;"),
        &[("[1,2,]", "S#0@0..6(Xs#1@1..4(Int@1..2 Xs#0@3..4(Int@3..4)))"), ("[,]", REJECTED), ("[1,,]", REJECTED)],
    );
}

#[test]
fn optional_prefix() {
    expect(
        &with_tokens(r#"S = Vis "fn" Id | "fn" "(" ")"; Vis = "pub"?;"#),
        &[
            ("fn f", "S#0@0..4(Vis#0@0..0() Id@3..4)"),
            ("pub fn f", "S#0@0..8(Vis#0@0..3() Id@7..8)"),
            ("fn ()", "S#1@0..5()"),
            ("pub fn ()", REJECTED),
        ],
    );
}

#[test]
fn list_of_lists() {
    let Verdict::Ambiguous(a, b) = verdict("layout = ' '; S = '{' G+ '}'; G = 'x'+;", Style::Untyped, "{ x x }") else {
        panic!("it has two trees");
    };
    let mut both = [a.canonical(), b.canonical()];
    both.sort();
    assert_eq!(both, ["S#0@0..7(G#0@2..3() G#0@4..5())", "S#0@0..7(G#0@2..5())"]);
}

#[test]
fn lambda_or_tuple() {
    expect(
        &with_tokens(r#"S = Id | "(" S ++ "," ")" | "(" P ++ "," ")" "=>" S; P = Id | "_";"#),
        &[
            ("(a,b)", "S#1@0..5(S#0@1..2(Id@1..2) S#0@3..4(Id@3..4))"),
            ("(a,_)=>a", "S#2@0..8(P@1..2 P@3..4 S#0@7..8(Id@7..8))"),
            ("(a,_)", REJECTED),
        ],
    );
}

#[test]
fn long_chain() {
    let chain = "a+".repeat(60);
    expect(&with_tokens("S = S '+' Id | Id;"), &[(&format!("{chain}a"), ACCEPTED), (&chain, REJECTED)]);
}

#[test]
fn backtracking_blow_up() {
    let nest = format!("{}a{}", "(".repeat(25), ")".repeat(25));
    expect(&with_tokens("S = (T '+')* T; T = Id | '(' S ')';"), &[(&nest, ACCEPTED), (&nest[1..], REJECTED)]);
}

#[test]
fn rescanning_blow_up() {
    expect(
        "S = ('a' | <'a'+ 'b'>)*; 'a' -/- <'a'* 'b'>;",
        &[("aaaa", "S#0@0..4()"), ("aaaba", "S#0@0..5()"), ("b", REJECTED)],
    );
}
