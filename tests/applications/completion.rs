//! `#[complete]`.

use rcfg::{Expected, Span, Suggestion, rcfg};

use crate::languages::wire::Wire;
use crate::languages::{Blocks, Forking, PIECES, Ported, Script, Tabled, Typed, Unproved, garbage};
use crate::refusal;

/// Sorted, each with how much of it is there. A label is in `<>`.
fn shown(suggestions: Vec<Suggestion>) -> String {
    let show = |Suggestion { span, expected }| {
        let name = match expected {
            Expected::Literal { text, any_case } => format!("'{text}'{}", if any_case { "i" } else { "" }),
            Expected::Token(name) => name,
            Expected::Label(label) => format!("<{label}>"),
            other => panic!("{other:?}"),
        };
        if span.is_empty() { name } else { format!("{name}@{:?}", span.range()) }
    };
    let mut all = Vec::from_iter(suggestions.into_iter().map(show));
    all.sort();
    all.join(" ")
}

#[track_caller]
fn after(text: &str) -> String {
    assert_eq!(Script::complete_program(text, text.len()), Tabled::complete_program(text, text.len()));
    shown(Script::complete_program(text, text.len()))
}

const STATEMENT: &str = "'let' 'print'i '{'";
const OPERAND: &str = "'(' <an expression> Name Number Quoted Raw";

#[test]
fn between_tokens() {
    assert_eq!(after(""), STATEMENT);
    assert_eq!(after("{ print 1;"), format!("{STATEMENT} '}}'"));
    assert_eq!(after("let "), "Name");
    assert_eq!(after("let a = "), OPERAND);
    assert_eq!(after("print f[1 /* /* */ */"), "'*' '+' ',' ']'");
    assert_eq!(shown(Script::complete_expr("(a ", 3)), "')' '*' '+' '['");
}

#[test]
fn a_word_that_has_been_begun() {
    assert_eq!(after("  le"), "'let'@2..4");
    let print = Expected::Literal { text: "print".into(), any_case: true };
    assert_eq!(Script::complete_program("PRi", 3), [Suggestion { span: Span { start: 0, end: 3 }, expected: print }]);
    assert_eq!(after("let é"), "'=' Name@4..6");
    assert_eq!(after("print \"a b"), "<an expression>@6..10 Quoted@6..10");
    assert_eq!(after("let let"), "Name@4..7");
}

#[test]
fn no_name_can_touch_a_keyword() {
    assert_eq!(after("let"), "");
}

#[test]
fn nothing_comes_inside_a_comment() {
    assert_eq!(after("# le"), "");
    assert_eq!(after("/* /* */ "), "");
    assert_eq!(after("# le\n"), STATEMENT);
}

#[test]
fn a_scanned_token() {
    assert_eq!(after("print $$"), "<an expression>@6..8 Raw@6..8");
    assert_eq!(after("print $'a'$"), "'*' '+' ';'");
    assert_eq!(after("print $'a "), "<an expression>@6..10 Raw@6..10");
}

#[test]
fn the_text_after_the_cursor_does_not_count() {
    assert_eq!(shown(Script::complete_program("letter ??? \"", 2)), "'let'@0..2");
}

#[test]
fn a_cursor_out_of_place_moves_back() {
    assert_eq!(shown(Script::complete_program("le", usize::MAX)), "'let'@0..2");
    assert_eq!(shown(Script::complete_program("let aé", 6)), "'=' Name@4..5");
}

#[test]
fn errors_before_the_cursor_are_repaired() {
    assert_eq!(after("let a 1; print 2; le"), "'let'@18..20");
    assert_eq!(after("print 1 💥; print 2; let a = "), OPERAND);
    assert_eq!(after("print 300; "), STATEMENT, "no action runs");
}

#[test]
fn forks() {
    assert_eq!(shown(Forking::complete_program("a<b<c ", 6)), "'.' ';' '<' '>'");
    assert_eq!(shown(Forking::complete_program("a<b<c>", 6)), "'>'");
    assert_eq!(shown(Unproved::complete_sums("1-2-3", 5)), "'-' ';'");
    assert_eq!(shown(Ported::complete_stmt("? x", 3)), "':'");
}

#[test]
fn blocks() {
    let after = |text: &str| shown(Blocks::complete_file(text, text.len()));
    assert_eq!(after("if a:\n  "), "'if' Name");
    assert_eq!(after("if a:\n"), "");
    assert_eq!(after("if a:\n  b\n"), "'if' Name");
    assert_eq!(after("if a:\n  b\n "), "");
    assert_eq!(after("if a:\n  b\n  i"), "'if'@12..13 Name@12..13");
}

#[test]
fn with_when_it_takes_the_parameters() {
    let mut log = Vec::new();
    assert_eq!(shown(Typed::complete_program("t * a; t * a ", 13, &["t"], &mut log)), "';'");
    assert_eq!(shown(Typed::complete_program("t * a ", 6, &["u"], &mut log)), "'!'");
    assert_eq!(shown(Typed::complete_program("ty", 2, &["type"], &mut log)), "'*' TypeName@0..2 Variable@0..2");
    assert!(log.is_empty());
}

#[test]
fn without_when_it_takes_none() {
    assert_eq!(shown(Wire::complete_frames(b"\xFF\x01en", 4)), "'end'@2..4");
    assert_eq!(shown(Wire::complete_frames(b"\xFF", 1)), "'end' Byte");
}

#[test]
fn literals_are_as_written_and_labels_replace_token_rules() {
    rcfg! {
        grammar Query;
        layout = [' '];
        #[complete] pub Select = "SELECT"i ("\"\\\n" | "<" | "<=" | Column) "From"i;
        #[label("a column")] Column = <"$" ['a'..='z']>;
    }
    assert_eq!(shown(Query::complete_select("select", 6)), "'\"\\\n' '<' '<=' <a column>");
    assert_eq!(shown(Query::complete_select("select <", 8)), "'<='@7..8 'from'i");
    assert_eq!(shown(Query::complete_select("select < from", 13)), "");
    assert_eq!(refusal(Query::parse_select("select < ?")), r#"1:10: expected "from", found "?""#);
}

#[test]
fn in_garbage_each_span_ends_at_the_cursor() {
    let mut count = 0;
    for text in garbage(PIECES, 200) {
        for Suggestion { span, expected } in Script::complete_program(&text, text.len()) {
            assert_eq!(span.end, text.len(), "{text:?}");
            if let Expected::Literal { text: literal, .. } = expected {
                assert!(literal.starts_with(&text[span.range()]), "{literal} after {text:?}");
                count += 1;
            }
        }
    }
    assert!(count > 100, "{count}");
}
