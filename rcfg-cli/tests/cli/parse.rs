//! `rcfg parse`.

use serde_json::json;

use crate::{EXPRESSION, Folder, example};

#[test]
fn a_tree_has_spans_without_layout() {
    let grammar =
        r#"grammar G; layout = " "; pub S = "(" Empty Name* ")"; Empty = (); #[longest] Name = <['a'..='z']+>;"#;
    let folder = Folder::with(&[("g.rcfg", grammar)]);
    let text = "S#0 1..7\n  \"(\" 1..2\n  Empty#0 2..2\n  Name 3..5 \"ab\"\n  \")\" 6..7\n<stdin>: ok\n";
    assert_eq!(folder.feed("parse g.rcfg - --tree", " ( ab ) ").ok(), text);
    let children = json!([
        { "token": "\"(\"", "start": 1, "end": 2, "text": "(" },
        { "rule": "Empty", "alternative": 0, "start": 2, "end": 2, "children": [] },
        { "rule": "Name", "start": 3, "end": 5, "text": "ab" },
        { "token": "\")\"", "start": 6, "end": 7, "text": ")" },
    ]);
    let tree = json!({ "rule": "S", "alternative": 0, "start": 1, "end": 7, "children": children });
    assert_eq!(
        folder.feed("parse g.rcfg - --tree --format json", " ( ab ) ").json(),
        json!({ "input": "<stdin>", "ok": true, "tree": tree })
    );
}

#[test]
fn every_input_gets_a_verdict_and_the_worst_is_the_status() {
    let folder = Folder::with(&[("json.rs", &example("json/grammar.rs")), ("good", "[1, {}]"), ("bad", "[1,\n 2}")]);
    let outcome = folder.run("parse json.rs bad good");
    assert_eq!(
        (outcome.status, outcome.out.as_str()),
        (1, "bad:2:3: expected \",\" or \"]\", found \"}\"\ngood: ok\n")
    );
    folder.run("parse json.rs missing good").fails(2, "good: ok");
    let error = &folder.run("parse json.rs bad --format json").json()["error"];
    assert_eq!((&error["offset"], &error["expected"]), (&json!(6), &json!(["\",\"", "\"]\""])));
    folder.feed("parse json.rs -", "[".repeat(5000)).fails(1, "max_depth");
}

#[test]
fn any_pub_rule_can_be_the_start() {
    let folder = Folder::with(&[("g.rcfg", "grammar G; pub S = T T; pub T = 'a' 'b';")]);
    folder.feed("parse g.rcfg -", "ab").fails(1, "1:3");
    folder.feed("parse g.rcfg -", "ab").fails(1, "parsed as `S`; --start also takes `T`");
    folder.feed("parse g.rcfg - --start T", "ab").ok();
    folder.run("tables g.rcfg -o g.tables").ok();
    folder.feed("parse --tables g.tables - --start T", "ab").ok();
}

#[test]
fn inlined_rules_keep_their_numbers() {
    let folder = Folder::with(&[("g.rcfg", "grammar G; pub S = A 'c'; #[inline] A = 'a' 'a' | B 'b'; B = 'b' 'b';")]);
    assert_eq!(folder.feed("parse g.rcfg - --right-parse", "bbbc").ok(), "4 3 1\n<stdin>: ok\n");
}

#[test]
fn a_scan_token_is_named_when_it_is_reached() {
    let grammar =
        r#"grammar G; layout = " " | Note; pub S = "a" Raw?; #[scan(raw)] Raw = "<<"; #[scan(note)] Note = "--";"#;
    let folder = Folder::with(&[("g.rcfg", grammar)]);
    folder.feed("parse g.rcfg -", "a ").ok();
    folder.feed("parse g.rcfg -", "a <<x").fails(2, "1:3: `Raw` is a `#[scan]` token");
    folder.feed("parse g.rcfg -", "a --x").fails(2, "1:3: `Note` is a `#[scan]` token");
}

#[test]
fn a_grammar_of_bytes_gets_the_file_as_it_is() {
    let folder = Folder::with(&[("g.rcfg", r#"#[rcfg(bytes)] grammar G; pub S = b"\xFF\xFE" [_];"#)]);
    folder.run("tables g.rcfg -o g.tables").ok();
    assert!(
        folder.feed("parse --tables g.tables - --tree --trace", b"\xFF\xFE\x80").ok().contains(r#"[_] 2..3 b"\x80""#)
    );
}

#[test]
fn a_deep_tree_takes_linear_space_and_no_recursion() {
    let (folder, terms) = (Folder::with(&[("g.rcfg", EXPRESSION)]), 20_000);
    let input = "a+".repeat(terms) + "a";
    assert!(folder.feed("parse g.rcfg - --tree", &input).ok().len() < 1000 * terms);
    let json = folder.feed("parse g.rcfg - --tree --format json", &input).ok();
    assert_eq!([json.matches('[').count(), json.matches(']').count()], [3 * (terms + 1); 2]);
}

#[test]
fn a_closure_cannot_be_called() {
    let grammar = r#"grammar G; pub S = "1" | Short; #[when(|text| text.len() < 3)] Short = <['a'..='z']+>;"#;
    let folder = Folder::with(&[("g.rcfg", grammar)]);
    folder.run("tables g.rcfg -o g.tables").ok();
    for source in ["g.rcfg", "--tables g.tables"] {
        let outcome = folder.feed(&format!("parse {source} -"), "ab");
        assert!(outcome.status != 0 && (outcome.out + &outcome.err).contains("only the compiled parser can call it"));
    }
}
