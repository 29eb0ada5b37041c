//! `rcfg import` of Yacc's grammars.

use crate::{Folder, assert_has};

const LANGUAGE: &str = r#"
%{
    char *brace = "%}"; /* %} */
%}
%define api.value.type {struct { int n; }}
%code requires { int big = 1'000; char close = '}'; }
%token <std::vector<int>> NUM 300 _("number")
%token POWER "**" IF ELSE END 0 "end of file"
%nonassoc '<'
%left '-'
%precedence NEG
%right "**"
%precedence THEN
%precedence ELSE
%start layout
%%
unused-rule: NUM
layout: %empty | layout stmt.1 '\n' | layout error '\012' { yyerrok; }
stmt.1[result]
    : IF stmt.1 %prec THEN
    | IF stmt.1 ELSE stmt.1
    | exp { enter('{'); } ';'
    ;
exp: "number" | exp '<' exp | exp[l] '-' exp[r] { $$ = $l - $r; /* } */ };
exp: '-' exp %prec NEG | exp POWER exp;
%%
int main() { return '; }
"#;

#[test]
fn a_bison_grammar_keeps_its_trees() {
    let folder = Folder::with(&[("my-lang.y", LANGUAGE)]);
    let notes = folder.run("import my-lang.y -o g.rcfg").err;
    assert_has(&notes, &["stubs to fill in: IF, ELSE, NUM", "in the middle of a rule", "`error` became `recover`"]);
    assert!(!notes.contains("precedence"), "{notes}");
    let source = folder.read("g.rcfg");
    let parts = [
        "pub grammar MyLang;",
        "pub layout_ =",
        "layout = [' ' | '\\t' | '\\r'];",
        "#[left(2)] exp \"-\" exp,",
        "#[label(\"number\")]",
    ];
    assert_has(&source, &parts);
    folder.write("g.rcfg", source.replace("\"<NUM>\"", "['0'..='9']").replace("<IF>", "if").replace("<ELSE>", "else"));
    let tree = |text: &str| folder.feed("parse g.rcfg - --tree", text).ok();
    assert_has(&tree("1-2-3;\n"), &["exp#2 0..3"]);
    assert_has(&tree("1**2**3;\n"), &["exp#4 3..7"]);
    assert_has(&tree("-1**2-3;\n"), &["exp#3 0..5", "exp#4 1..5"]);
    assert_has(&tree("if if 1; else 2;\n"), &["stmt_1#0 0..16", "stmt_1#1 3..16"]);
    folder.feed("parse g.rcfg -", "1<2<3;\n").fails(1, "1:4");
}

#[test]
fn the_end_of_the_input_may_end_a_line() {
    let grammar =
        "%token EOF 0\n%%\nall: line | all line; line: sum eol; eol: EOF | ';'; sum: '1' | '+' '1' | sum '+' '1';";
    let folder = Folder::with(&[("g.y", grammar)]);
    folder.run("import g.y -o g.rcfg").ok();
    folder.feed("parse g.rcfg -", "1 + 1; +1 ").ok();
    folder.feed("parse g.rcfg -", "1 1").fails(1, "1:3");
}

/// A folder in which `grammar` has been imported as g.rcfg.
#[track_caller]
fn imported(grammar: &str) -> Folder {
    let folder = Folder::with(&[("g.y", grammar)]);
    folder.run("import g.y -o g.rcfg").ok();
    folder
}

#[test]
fn the_end_token_is_known_by_the_value_of_its_number() {
    for (number, status) in [("0", 0), ("00", 0), ("0x0", 0), ("0X000", 0), ("0x100", 1), ("300", 1)] {
        let folder = imported(&format!("%token END {number}\n%%\ns: 'a' END;"));
        assert_eq!(folder.feed("parse g.rcfg -", "a").status, status, "{number}");
    }
    assert!(!imported("%expect 0x0\n%%\ns: 'a';").read("g.rcfg").contains("%expect"));
}

#[test]
fn line_directives_are_skipped() {
    let grammar = "#line 1 \"source.y\"\n%token A\n#line 7\n B\n%%\n#line 9 \"%%{'.y\"\ns: A\n#line 3\n | B;\n#line 4";
    assert_has(&imported(grammar).read("g.rcfg"), &["pub s = A | B;"]);
}

#[test]
fn an_action_ends_at_its_own_brace() {
    let characters = ["put(u8'}');", "put(u8'{');", "put(L'}', u'}', U'\"');", "case 1:'}';", "put(u8\"}\");"];
    let others = ["n = 1'000; c = '}';", "n = 0xFF'FF; c = '}';", "n = 1.5'0 + 0b1'0'1; c = '}';", "// a \\\n }\n"];
    for code in characters.iter().chain(&others) {
        let folder = imported(&format!("%{{ {code} %}}\n%%\ns: 'a' {{ {code} }} | 'b';"));
        assert_has(&folder.read("g.rcfg"), &["pub s = \"a\" | \"b\";"]);
    }
}

#[test]
fn a_short_alternative_of_one_token_yields_across_layout() {
    for (first, rest) in [("'a'", ""), ("y", "y: 'a' | 'd';")] {
        let rules = format!("s: x | x 'b' 'c'; x: {first} %prec SHORT | {first} 'b'; {rest}");
        let folder = imported(&format!("%precedence SHORT\n%precedence 'b'\n%%\n{rules}"));
        let statuses = ["a", "a b", "a b b c", "a b c", "abc"].map(|text| folder.feed("parse g.rcfg -", text).status);
        assert_eq!(statuses, [0, 0, 0, 1, 1], "{rules}");
    }
}

#[test]
fn options_become_settings() {
    let source = Folder::with(&[("g.y", "%%\ns: 'a' s | 'b';")]).run("import g.y --method lalr --no-fuse").ok();
    assert_has(&source, &["#[rcfg(method = lalr, fuse = false)]"]);
}

#[test]
fn a_rust_file_gets_a_macro_call() {
    let folder = Folder::with(&[("g.y", "%%\ns: 'a' | s 'a'")]);
    folder.run("import g.y --grammar List -o list.rs").ok();
    assert_has(&folder.run("check list.rs").ok(), &["List: "]);
}

#[test]
fn faults_name_their_place() {
    let cases = [
        ("s: 'a';", "g.y:1:1", "`%%`"),
        ("%%\n", "g.y:1:1", "no rule follows"),
        ("%%\ns: 'a' { open;", "g.y:2:8", "not closed"),
        ("%%\ns: typo;", "g.y:2:4", "`typo` has no rule"),
        ("%%\ns: '\\q';", "g.y:2:4", "unknown escape"),
        ("%%\ns: 'a' %prec;", "g.y:2:8", "needs a token"),
        ("%%\n#define A\ns: 'a';", "g.y:2:1", "cannot stand here"),
        ("%%\ns: é;", "g.y:2:4", "cannot stand here"),
    ];
    for (grammar, place, message) in cases {
        let outcome = Folder::with(&[("g.y", grammar)]).run("import g.y");
        assert_has(&outcome.err, &[place]);
        outcome.fails(1, message);
    }
}
