//! The Python, JavaScript and C examples, through their commands. `.ci/checks` compares them with other parsers.

#[allow(dead_code, reason = "the other examples' tests use the rest")]
#[path = "examples/run.rs"]
mod run;

use run::{check, run_with};

const EXAMPLES: &[&str] = &["--example=c", "--example=javascript", "--example=python", "--features=large-examples"];

fn outline(example: &str, text: &str) -> String {
    let outcome = run_with(example, &[("OUTLINE", "1")], &["file"], &[("file", text.as_bytes())], b"");
    outcome.out.strip_suffix("file: ok\n").unwrap_or_else(|| panic!("{outcome:?}")).replace('\n', "; ")
}

#[test]
fn python_has_the_nodes_of_cpython() {
    assert_eq!(
        outline("python", "if match:\n\t(a,\nb) = f'{c}'\n"),
        "0 If 0 26; 1 Name 3 8; 1 Assign 11 26; 2 Tuple.target 11 17; 3 Name.target 12 13; 3 Name.target 15 16; \
         2 JoinedStr 20 26; 3 FormattedValue 22 25; 4 Name 23 24; "
    );
    assert_eq!(check("python", include_str!("../examples/python/samples/tour.py")), "ok");
    assert_eq!(check("python", "if a:\nb"), r#"2:1: expected an indented block, found "b""#);
}

#[test]
fn python_follows_a_coding_line() {
    assert_eq!(check("python", b"# coding: latin-1\r\n\xE9 = 1"), "ok");
    assert_eq!(
        check("python", b"a\n# coding: latin-1\n'\xE9'"),
        "3:2: the byte 0xE9 is not valid UTF-8; save the file as UTF-8"
    );
    assert_eq!(check("python", "\n# coding=runes"), "2:1: the encoding runes is not known; save the file as UTF-8");
}

#[test]
fn javascript_inserts_a_semicolon_only_where_it_must() {
    assert_eq!(
        outline("javascript", "a\n(b)\n++c"),
        "0 ExpressionStatement 0 5; 1 CallExpression 0 5; 2 Identifier 0 1; 2 Identifier 3 4; \
         0 ExpressionStatement 6 9; 1 UpdateExpression.++ 6 9; 2 Identifier 8 9; "
    );
    assert_eq!(check("javascript", include_str!("../examples/javascript/samples/tour.js")), "ok");
    assert_eq!(check("javascript", include_str!("../examples/javascript/samples/module.mjs")), "ok");
    assert_eq!(check("javascript", "a <!-- )\n--> )"), "ok");
    assert_eq!(check("javascript", "export {}; a <!--b"), "ok");
    assert!(check("javascript", "export {}; a <!-- )").starts_with("1:19: expected "));
    assert!(check("javascript", "a\n=> b").starts_with("2:2: expected "));
}

#[test]
fn c_knows_its_typedef_names() {
    assert_eq!(
        outline("c", "typedef int T; void f(int T) { T * x; } T * y;"),
        "Typedef T; Parameter T; Function f; Variable y; "
    );
    assert_eq!(check("c", include_str!("../examples/c/samples/scopes.c")), "ok");
}

#[test]
fn long_chains_are_dropped_in_a_loop() {
    for (example, link) in [("python", "a.b() + "), ("python", "-a if b else "), ("javascript", "if (a) b; else ")] {
        assert_eq!(check(example, link.repeat(50_000) + "c"), "ok");
    }
    assert_eq!(check("javascript", "a = b => c ? d : ".repeat(50_000) + "g"), "ok");
}
