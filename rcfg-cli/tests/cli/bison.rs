//! Imports that must group their sentences as Bison's parser does, and each part of Bison's input language.

use crate::{Folder, assert_has};

/// A folder with the import as g.rcfg, in which each stub is spelt as its name in lower case.
#[track_caller]
fn filled_in(grammar: &str) -> Folder {
    let folder = Folder::with(&[("g.y", grammar)]);
    let spelt = |line: &str| match line.strip_suffix("; // stub").and_then(|stub| stub.split_once(" = ")) {
        Some((name, _)) => format!("{name} = {:?};\n", name.to_lowercase()),
        None => format!("{line}\n"),
    };
    folder.write("g.rcfg", String::from_iter(folder.run("import g.y").ok().lines().map(spelt)));
    folder
}

fn text_of(token: &str) -> String {
    if token == "\"*\"" { "spread".to_owned() } else { token.trim_matches(['\'', '"']).to_lowercase() }
}

/// Each file names a sentence, with brackets around its nodes of several tokens.
#[test]
fn precedence_reaches_as_far_as_in_bison() {
    let files = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cli/grammars/bison")).unwrap();
    let grammars = Vec::from_iter(files.map(|file| std::fs::read_to_string(file.unwrap().path()).unwrap()));
    assert_eq!(grammars.len(), 12);
    for grammar in grammars {
        let grouping = grammar.lines().find_map(|line| line.strip_prefix("// Grouping: ")).unwrap();
        let (mut text, mut open, mut expected) = (String::new(), Vec::new(), Vec::new());
        for word in grouping.split(' ') {
            let (rest, token) = (word.trim_start_matches('['), word.trim_matches(['[', ']']));
            open.resize(open.len() + word.len() - rest.len(), text.len());
            text += &text_of(token);
            expected.extend((token.len()..rest.len()).map(|_| format!("{}..{}", open.pop().unwrap(), text.len())));
            text.push(' ');
        }
        let tree = filled_in(&grammar).feed("parse g.rcfg - --tree", &text).ok();
        let is_phrase = |span: &&str| {
            span.split_once("..")
                .is_some_and(|(from, to)| text[from.parse().unwrap()..to.parse().unwrap()].contains(' '))
        };
        let mut found = Vec::from_iter(tree.split_whitespace().filter(is_phrase));
        found.sort();
        found.dedup();
        expected.sort();
        assert_eq!(found, expected, "{grammar}\n{tree}");
    }
}

#[track_caller]
fn assert_language(grammar: &str, valid: &[&str], invalid: &[&str]) {
    let folder = filled_in(grammar);
    for (text, status) in valid.iter().map(|text| (text, 0)).chain(invalid.iter().map(|text| (text, 1))) {
        let outcome = folder.feed("parse g.rcfg -", text);
        assert!(outcome.status == status && outcome.err.is_empty(), "{text:?}: {outcome:?}\n{grammar}");
    }
}

#[test]
fn a_conflict_that_is_settled_can_take_sentences_away() {
    let shift = include_str!("grammars/bison/shift_removes_sentences.y");
    assert_language(shift, &["open ( name )", "[ open ( ) ]", "name ( )"], &["open ( )"]);
    assert_language("%%\ns: a 'x' | b 'x' 'y'; a: 'c'; b: 'c';", &["cx"], &["cxy"]);
    assert_language("%%\ns: 'a' { f(); } 'b' 'c' | 'a' 'b' 'd';", &["abd"], &["abc"]);
    let merged = "%%\ns: 'a' x 'c' | 'a' y 'd' | 'b' x 'd' | 'b' y 'c'; x: 'e'; y: 'e';";
    assert_language(merged, &["aec", "bed"], &["aed", "bec"]);
    for directive in ["%define lr.type ielr", "%define lr.type canonical-lr", "%glr-parser"] {
        assert_language(&format!("{directive}\n{merged}"), &["aec", "bed", "aed", "bec"], &["ae"]);
    }
}

#[test]
fn expect_carries_over() {
    let grammar = "%%\ns: '(' t 'b' | '(' 'a' 'b' | '[' t 'b'; t: 'a';";
    assert_has(&filled_in(&format!("%expect 1\n{grammar}")).read("g.rcfg"), &["conflicts = yacc, expect = 1"]);
    let folder = Folder::with(&[("g.y", &format!("%expect 2\n{grammar}")), ("h.y", grammar)]);
    folder.run("import g.y").fails(1, "1 shift/reduce and 0 reduce/reduce conflicts, where 2 and 0 are expected");
    folder.run("import h.y --method slr").fails(2, "allows no other construction");
}

#[test]
fn every_declaration_is_read() {
    let declarations = [
        "%{ int a; %} %{ int b; %}",
        "%require \"3.2\" %language \"c++\" %skeleton \"lalr1.cc\" %locations %debug %verbose %yacc %no-lines",
        "%code top { } %code { } %union value { int i; } %initial-action { @$.x = 0; };",
        "%define api.pure %define api.prefix {p} %define parse.error \"verbose\" %define lr.default-reduction accepting",
        "%destructor { free($$); } <*> <> A 'b' %printer { } <std::pair<int, int>> s",
        "%type <int> s <char> 'b' %nterm <int> s %token <int> A 0x101 \"an a\" <char> 'b'",
        "%param {int a} {int b} %lex-param {int c} %parse-param {int d} %pure_parser %token-table",
        "%defines %header \"p.h\" %output=\"p.c\" %file-prefix \"p\" %name-prefix=\"p\" %error-verbose",
        "%left <int> A 300 'b' %right C %binary D %precedence E %term F %no-default-prec %start s",
        "%expect 0 %expect-rr 0 %glr-parser // %unknown\n /* %% */",
    ];
    for declaration in declarations {
        assert_language(&format!("{declaration}\n%token A\n%%\ns: A 'b';"), &["a b"], &["a"]);
    }
}

#[test]
fn every_form_of_a_rule_is_read() {
    let rules = [
        "s[out]: A[first] <int>{ $$ = 1; }[mid] 'b' { $out = $first; }",
        "s: A t 'b' t: %empty",
        "s: A '\\x62';;\n%%\n'",
        "s: A '\\142' %prec 'b' = { };",
        "s: t; %left 'b'; %token B; t: A 'b';",
        "%start s; t: A; s: t 'b' ; | t 'c';",
        "s: A %?{ is_new } 'b' %dprec 1 %expect 0;",
        "s: A 'b' | barren; barren: barren A; unused: A;",
        "s: A 'b' YYEOF | YYerror 'c' | YYUNDEF;",
    ];
    for rule in rules {
        assert_language(&format!("%token A\n%%\n{rule}"), &["a b"], &["a"]);
    }
    let several = filled_in("%start s t\n%%\ns: 'a' t; t: 'b';");
    several.feed("parse g.rcfg - --start t", "b").ok();
}

#[test]
fn what_would_differ_is_refused() {
    let cases = [
        ("%glr-parser\n%%\ne: e e %merge <f> | 'x';", "`%merge` cannot"),
        ("%glr-parser\n%%\ns: a %dprec 1 | b %dprec 2 | c %dprec 3; a: 'x'; b: 'x'; c: 'x';", "only two ranks"),
        ("%start s\n%%\nt: t | 'x'; s: t;", "reduced for ever"),
        ("%%\ns: 'a' t; t: YYEOF | %empty;", "names the end of the input"),
        ("%define lr.type canonical-lr\n%%\ns: 'a'; t: 'b';", "some of `t` is in no tree"),
        ("%frobnicate\n%%\ns: 'a';", "no declaration `%frobnicate`"),
    ];
    for (grammar, message) in cases {
        Folder::with(&[("g.y", grammar)]).run("import g.y").fails(1, message);
    }
}
