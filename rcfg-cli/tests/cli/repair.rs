//! `rcfg parse --repair`.

use serde_json::{Value, json};

use crate::{EXPRESSION, Folder, assert_has, example, fixed};

const LETS: &str = r#"grammar Lets;
    layout = [' ' | '\n' | '\r'] | Comment;
    Comment = <"{" [^'}']* "}">;
    pub Program = Let*;
    pub Let = "let" Name "=" Number ";";
    #[word] Name = <['a'..='z']+>;
    #[longest] Number = <['0'..='9']+>;"#;

const FAULTY: &str = "let a = 1\nlet b = 2;\nlet c = 3 ?;\n";

fn spelled(node: &Value) -> String {
    match node["children"].as_array() {
        Some(children) => children.iter().map(spelled).collect(),
        None => node["text"].as_str().unwrap().to_owned(),
    }
}

#[test]
fn every_error_comes_with_its_repair() {
    for grammar in [LETS, &LETS.replace("pub Program", "#[tree] pub Program")] {
        let folder = Folder::with(&[("g.rcfg", grammar), ("bad", FAULTY), ("good", "let a = 1;")]);
        let outcome = folder.run("parse g.rcfg bad good --repair");
        let said = "bad:1:10: syntax error: insert \";\"\nbad:3:11: syntax error: delete \"?\"\ngood: ok\n";
        assert_eq!((outcome.status, outcome.out.as_str()), (1, said));
        assert_eq!(folder.run("parse g.rcfg good --repair").ok(), "good: ok\n");
        folder.feed("parse g.rcfg - --repair --start Let", "let a 1;").fails(1, "1:6: syntax error: insert \"=\"");
    }
}

#[test]
fn the_tree_has_layout_and_error_and_missing_nodes() {
    let tree = r#"Program#0 0..12
  Let#0 0..9
    Token 0..3 "let"
    Layout 3..4 " "
    Name 4..5 "a"
    Token 5..6 "="
    Error 6..7 "?"
    Number 7..9 "12"
    Token 9..9 missing
  Comment 9..12 "{x}"
"#;
    let outcome = Folder::with(&[("g.rcfg", LETS)]).feed("parse g.rcfg - --repair --tree", "let a=?12{x}");
    assert_eq!((outcome.status, outcome.out.split("<stdin>").next()), (1, Some(tree)));
}

#[test]
fn json_has_edits_that_mend_the_input() {
    let folder = Folder::with(&[("g.rcfg", LETS)]);
    let report = folder.feed("parse g.rcfg - --repair --tree --format json", FAULTY).json();
    let mut first =
        json!({ "line": 1, "column": 10, "offset": 9, "message": "syntax error: insert \";\"", "expected": [] });
    assert_eq!((&report["ok"], &report["error"]), (&json!(false), &first));
    first["repair"] = json!([{ "start": 9, "end": 9, "text": ";" }]);
    assert_eq!(report["errors"][0], first);
    let edits = report["errors"].as_array().unwrap().iter().flat_map(|error| error["repair"].as_array().unwrap());
    let mended = fixed(FAULTY, &json!({ "edits": Vec::from_iter(edits) }));
    assert_eq!(mended, "let a = 1;\nlet b = 2;\nlet c = 3 ;\n");
    assert_eq!(
        folder.feed("parse g.rcfg - --repair --format json", mended).json(),
        json!({ "input": "<stdin>", "ok": true, "errors": [] })
    );

    let lets = &report["tree"]["children"];
    assert_eq!(spelled(&report["tree"]), FAULTY);
    assert_eq!(lets[0]["children"][2], json!({ "rule": "Name", "start": 4, "end": 5, "text": "a" }));
    assert_eq!(lets[0]["children"][7], json!({ "token": "Token", "start": 9, "end": 9, "missing": true, "text": "" }));
    assert_eq!(lets[1], json!({ "token": "Layout", "start": 9, "end": 10, "layout": true, "text": "\n" }));
    assert_eq!(lets[4]["children"][8], json!({ "token": "Error", "start": 31, "end": 32, "error": true, "text": "?" }));
}

#[test]
fn any_input_has_a_tree() {
    let bytes = r#"#[rcfg(bytes)] grammar G; pub S = b"\xFF" S | b"\xFE";"#;
    let folder = Folder::with(&[("json.rs", &example("json/grammar.rs")), ("e.rcfg", EXPRESSION), ("b.rcfg", bytes)]);
    for text in ["", "é}{", "[1 {\"a\" 2,}", "\"open"] {
        let report = folder.feed("parse json.rs - --repair --tree --format json", text).json();
        assert_eq!((&report["ok"], spelled(&report["tree"]).as_str()), (&json!(false), text));
    }
    folder.feed("parse json.rs - --repair", "[".repeat(5000)).fails(1, "max_depth");
    let deep = folder.feed("parse e.rcfg - --repair --tree", "a+".repeat(20_000));
    assert!(deep.out.len() < 20_000_000 && deep.out.contains("[19999] E#0"));
    folder.feed("parse b.rcfg - --repair --tree", b"\xFF\x80\xFE").fails(1, r#"Error 1..2 b"\x80""#);
}

#[test]
fn no_repair_rests_on_a_function_that_is_absent() {
    let scans = r#"grammar G; layout = " " | Note; pub S = "a" (Raw | "b")? ";";
        #[scan(raw)] Raw = "<<"; #[scan(note)] Note = "--";"#;
    let when = r#"grammar G; pub S = "1" ";" | "=" Short ";"; #[when(|text| text.len() < 3)] Short = <['a'..='z']+>;"#;
    let folder = Folder::with(&[("s.rcfg", scans), ("w.rcfg", when)]);
    folder.feed("parse s.rcfg - --repair", "a b").fails(1, "1:4: syntax error: insert \";\"");
    let cases = [
        ("s", "a <<x;", "1:3: `Raw` is a `#[scan]` token"),
        ("s", "<<x;", "1:1: `Raw` is a `#[scan]` token"),
        ("s", "a; b --", "1:6: `Note` is a `#[scan]` token"),
        ("w", "=ab;", "1:2: `Short` has a `#[when]` closure"),
        ("w", "=;", "`Short` has a `#[when]` closure"),
    ];
    for (grammar, text, message) in cases {
        let outcome = folder.feed(&format!("parse {grammar}.rcfg - --repair --tree"), text);
        assert_eq!(outcome.out.lines().count(), 1, "{outcome:?}");
        outcome.fails(2, message);
    }
}

#[test]
fn what_cannot_be_repaired_is_told() {
    let folder = Folder::with(&[("g.rcfg", EXPRESSION), ("two.rcfg", "grammar G; pub S = 'a' 'b'; pub STree = 'c';")]);
    for other in ["--tables t", "--trace", "--right-parse", "--prefix"] {
        folder.run(&format!("parse g.rcfg - --repair {other}")).fails(2, "'--repair' cannot be used with");
    }
    let said = folder.feed("parse g.rcfg - --repair --method nslr", "a").err;
    assert_has(&said, &["does not work with `method = nslr`", "--repair reads the grammar as if it had `#[tree]`"]);
    folder.feed("parse two.rcfg - --repair", "ab").ok();
}
