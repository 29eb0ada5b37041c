//! The traces that the papers print.

use serde_json::Value;

use crate::{EXPRESSION, Folder};

/// Each move as `stack: move`, where an entry of the stack is its symbol and, if asked for, its counts.
fn moves(folder: &Folder, arguments: &str, input: &str, with_counts: bool) -> Vec<String> {
    let result = folder.feed(&format!("parse {arguments} - --trace --format json"), input).json();
    let entry = |entry: &Value| {
        let counts = if with_counts { entry["counts"].to_string() } else { String::new() };
        entry["symbol"].as_str().unwrap().replace('"', "") + &counts
    };
    let step = |step: &Value| {
        let stack: Vec<String> = step["stack"].as_array().unwrap().iter().map(entry).collect();
        let action = match step["move"].as_str().unwrap() {
            "reduce" => format!("reduce {} pop {}", step["rule"], step["pops"]),
            "goto" => format!("goto {}", step["lookahead_stack"][0].as_str().unwrap()),
            other => other.to_owned(),
        };
        format!("{}: {action}", stack.join(" "))
    };
    result["trace"].as_array().unwrap().iter().map(step).collect()
}

#[test]
fn sassa_and_nakata_figure_5() {
    let folder = Folder::with(&[("g1.rcfg", "grammar G1; pub S = 'a'* 'b' | 'a' A 'c'; A = 'a'*;")]);
    assert_eq!(folder.run("check g1.rcfg --format json").json()["states"], 8);
    let common = [": shift", "a[1,1]: shift", "a[1,1] a[2,1]: shift"];
    let first =
        ["a[1,1] a[2,1] a[3,2]: shift", "a[1,1] a[2,1] a[3,2] b[4]: reduce 1 pop 4", ": goto S", "S[1]: accept"];
    assert_eq!(moves(&folder, "g1.rcfg", "aaab", true), [&common[..], &first].concat());
    let second = [
        "a[1,1] a[2,1] a[3,2]: reduce 3 pop 2",
        "a[1,1]: goto A",
        "a[1,1] A[2]: shift",
        "a[1,1] A[2] c[3]: reduce 2 pop 3",
        ": goto S",
        "S[1]: accept",
    ];
    assert_eq!(moves(&folder, "g1.rcfg", "aaac", true), [&common[..], &second].concat());
}

#[test]
fn aho_sethi_and_ullman_figure_4_32() {
    let grammar = r#"grammar G; layout = " "; pub E = E "+" T | T; T = T "*" F | F; F = "(" E ")" | "id";"#;
    let mut moves = moves(&Folder::with(&[("g.rcfg", grammar)]), "g.rcfg --method slr", "id * id + id", false);
    // The book counts a goto as part of its reduction.
    moves.retain(|step| !step.contains("goto"));
    let printed = [
        ": shift",
        "id: reduce 6 pop 1",
        "F: reduce 4 pop 1",
        "T: shift",
        "T *: shift",
        "T * id: reduce 6 pop 1",
        "T * F: reduce 3 pop 3",
        "T: reduce 2 pop 1",
        "E: shift",
        "E +: shift",
        "E + id: reduce 6 pop 1",
        "E + F: reduce 4 pop 1",
        "E + T: reduce 1 pop 3",
        "E: accept",
    ];
    assert_eq!(moves, printed);
}

#[test]
fn bonev_parses_by_tables_that_are_loaded() {
    let folder = Folder::with(&[("g.rcfg", EXPRESSION)]);
    folder.run("tables g.rcfg -o g.tables").ok();
    std::fs::remove_file(folder.path("g.rcfg")).unwrap();
    assert_eq!(folder.feed("parse --tables g.tables - --right-parse", "a+a").ok(), "5 4 2 5 4 1\n<stdin>: ok\n");
    let protocol = ": shift, a: reduce 5 pop 1, : goto F, F: reduce 4 pop 1, : goto T, T: reduce 2 pop 1, : goto E, \
        E: shift, E +: shift, E + a: reduce 5 pop 1, E +: goto F, E + F: reduce 4 pop 1, E +: goto T, \
        E + T: reduce 1 pop 3, : goto E, E: accept";
    assert_eq!(moves(&folder, "--tables g.tables", "a+a", false).join(", "), protocol);
}

#[test]
fn salomon_reduces_right_context_first() {
    let grammar = "grammar G; pub S = A 'a' | B 'b'; A = C A | C; B = D B | D; C = 'c'; D = 'c';";
    let folder = Folder::with(&[("g.rcfg", grammar)]);
    let result =
        folder.feed("parse g.rcfg - --method nslr --no-fuse --trace --right-parse --format json", "ccb").json();
    let steps = result["trace"].as_array().unwrap();
    let reductions: Vec<&Value> = steps.iter().filter(|step| step["move"] == "reduce").collect();
    assert_eq!((&reductions[0]["height"], &reductions[0]["rule"]), (&2.into(), &8.into()));
    assert_eq!((&reductions[1]["height"], &reductions[1]["lookahead"]), (&1.into(), &"D".into()));
    assert!(steps.iter().any(|step| step["lookahead_stack"] == serde_json::json!(["D", "D"])));
    assert_eq!(result["right_parse"].to_string(), "[8,8,6,5,2]");
}
