//! `rcfg check`, and how grammars are found.

use crate::{EXPRESSION, Folder, assert_has};

#[test]
fn it_names_the_weakest_class() {
    let cases = [
        ("pub S = '(' S ')' | 'x';", "LR(0)"),
        ("pub S = 'a' S | 'a';", "SLR(1)"),
        ("pub S = L '=' R | R; L = '*' R | 'x'; R = L;", "LALR(1)"),
        ("pub S = 'a' A 'd' | 'b' B 'd' | 'a' B 'e' | 'b' A 'e'; A = 'c' 'c'; B = 'c' 'c';", "LR(1)"),
        ("pub S = A 'x' 'a' | B 'x' 'b'; A = 'c' 'c'; B = 'c' 'c';", "SLR(2)"),
        ("pub S = A 'a' | B 'b'; A = C A | C; B = D B | D; C = 'c'; D = 'c';", "NSLR(1)"),
        ("pub S = A 'x'* 'a' | B 'x'* 'b'; A = 'c' 'c'; B = 'c' 'c';", "default"),
    ];
    for (rules, class) in cases {
        let summary = Folder::with(&[("g.rcfg", &format!("grammar G; {rules}"))])
            .run("check g.rcfg --no-fuse --format json")
            .json();
        assert_eq!(summary["class"], class, "{rules}");
    }
    let folder = Folder::with(&[("g.rcfg", EXPRESSION)]);
    assert_eq!(
        folder.run("check g.rcfg").ok(),
        "Expression: SLR(1); 3 rules, 6 alternatives, 13 states, 0 noncanonical\n"
    );
    folder.run("check g.rcfg --method lr0").fails(1, "g.rcfg:3:");
}

#[test]
fn errors_show_their_source_lines() {
    let folder = Folder::with(&[
        ("g.rcfg", "grammar G;\npub S = \"é\" Missing;\n"),
        ("open.rcfg", "grammar G;\npub S = (\"a\";\n"),
    ]);
    let outcome = folder.run("check g.rcfg");
    assert_has(&outcome.err, &["g.rcfg:2:13", "2 | pub S = \"é\" Missing;\n  |             ^^^^^^^"]);
    assert_eq!(outcome.status, 1);
    let diagnostic = &folder.run("check g.rcfg --format json").json()["diagnostics"][0];
    assert_eq!([&diagnostic["line"], &diagnostic["column"], &diagnostic["end_column"]], [2, 13, 20]);
    folder.run("check open.rcfg").fails(1, "open.rcfg:2:9");
    assert_eq!(folder.run("check open.rcfg --format json").json()["ok"], false);
    folder.write("deep.rcfg", "(".repeat(100_000) + &")".repeat(100_000));
    folder.run("check deep.rcfg").fails(1, "nested too deep");
}

#[test]
fn a_rust_file_may_hold_several_grammars_of_both_forms() {
    let source = r#"
        // rcfg! { grammar InComment; }
        macro_rules! later { ($name:ident) => { rcfg! { grammar $name; } } }
        fn main() { rcfg::rcfg! { grammar First; pub S: u8 = "a" => 1; } }
        #[rcfg::grammar(pub Second)]
        mod second {
            #[rule(pub S = "b")]
            fn b() -> u8 { 2 }
        }"#;
    let folder = Folder::with(&[("main.rs", source), ("none.rs", "fn main() {}")]);
    let names: Vec<String> =
        folder.run("check main.rs").ok().lines().map(|line| line.split(':').next().unwrap().to_owned()).collect();
    assert_eq!(names, ["First", "Second"]);
    folder.feed("parse main.rs - --grammar Second", "b").ok();
    folder.feed("parse main.rs -", "b").fails(2, "`First`, `Second`; pick one with --grammar");
    folder.run("check main.rs --grammar Third").fails(2, "no grammar `Third`");
    folder.run("check none.rs").fails(2, "no `rcfg!` call");
}

#[test]
fn included_files_lie_beside_the_manifest_and_show_their_own_lines() {
    let main = r#"rcfg! { grammar G; include "rules.rcfg"; }"#;
    let folder =
        Folder::with(&[("Cargo.toml", ""), ("src/main.rs", main), ("rules.rcfg", "pub S = A;\r\nA = 'a' B;\r\n")]);
    folder.run("check src/main.rs").fails(1, "rules.rcfg:2:9");
}

#[test]
fn misuse_has_its_own_status() {
    let folder = Folder::with(&[("g.rcfg", EXPRESSION), ("g.y", "")]);
    folder.run("check missing.rcfg").fails(2, "cannot read missing.rcfg");
    folder.run("check g.rcfg --method best").fails(2, "nlalr");
    folder.run("check g.rcfg --method nslr --lookahead 2").fails(2, "but not nslr");
    folder.run("check g.y").fails(2, "rcfg import");
    folder.run("parse g.rcfg").fails(2, "name an input");
    folder.run("parse g.rcfg - --start T").fails(2, "`pub` rule of the grammar: `E`");
    folder.run("").fails(2, "Usage");
}

#[test]
fn the_listing_names_overlapping_tokens_as_they_are_written() {
    let grammar = r#"grammar G; pub S = r"[a-z0-9]+" "=" r"0x[0-9a-f]+" "!" "no"i;"#;
    let folder = Folder::with(&[("g.rcfg", grammar)]);
    assert_has(&folder.run("states g.rcfg").ok(), &[r#"1 S = r"[a-z0-9]+" "=" r"0x[0-9a-f]+" "!" "no"i"#]);
    assert_has(&folder.feed("parse g.rcfg - --trace", "a=0x1!No").ok(), &[r#"[2] r"0x[0-9a-f]+" "#]);
    assert_has(&folder.run("states g.rcfg --no-fuse").ok(), &[r#""!" ["N" | "n"] ["O" | "o"]"#]);
}

#[test]
fn the_listing_shows_regular_right_parts_and_longer_lookaheads() {
    let grammar = r#"grammar G; layout = " "; pub S = "[" Xs ","? "]" | "a"* "b"; Xs = "x" | "x" "," Xs;"#;
    let listing = Folder::with(&[("g.rcfg", grammar)]).run("states g.rcfg").ok();
    let parts = [
        r#"S = ("a" .)* "b""#,
        "resolved by more lookahead",
        r#"before "," "]": reduce Xs = "x""#,
        r#"before "," "x": shift"#,
    ];
    assert_has(&listing, &parts);
}

#[test]
fn what_rust_cannot_lex_is_named() {
    let cases = [
        ("('a'", "this bracket is not closed"),
        ("['a')", "closes none of its kind"),
        ("/* 'a'", "this comment is not closed"),
        ("'a+b'", "takes double quotes"),
        ("“a”", "'“' (U+201C) can stand only in a literal"),
        (r#""\d""#, "has an escape"),
    ];
    for (right_part, message) in cases {
        Folder::with(&[("g.rcfg", &format!("grammar G; pub S = {right_part};"))]).run("check g.rcfg").fails(1, message);
    }
}
