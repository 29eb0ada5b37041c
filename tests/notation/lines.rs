//! Named layouts, `@aligned` and `@block`.

use crate::saved::{grammar, loaded};
use crate::{all_texts, refusal};

grammar! {
    #[rcfg(max_depth = 20)]
    grammar Indented;

    layout = [' ' | '\t' | '\x0C'] | "#" [^ '\r' | '\n']*;
    layout Lines = [' ' | '\t' | '\r' | '\n'];

    pub File: String = (@aligned Stmt)* => |all| all.join(" ");
    Stmt: String = {
        Simple,
        "if" Name ":" Suite (@aligned "else" ":" Suite)? => |_, yes, no| format!("if{yes}{}", no.unwrap_or_default()),
        "?" recover ";" => "error".to_owned(),
    };
    Suite: String = { @block(Stmt) => |all| format!("[{}]", all.join(" ")), Simple => |only| format!("<{only}>") };
    Simple: String = Name List? => |name, list| format!("{name}{}", list.unwrap_or_default());
    #[layout(Lines)]
    List: String = "(" Name* ")" => |names| format!("({})", names.join(" "));
    #[word] Name = <['a'..='z']+>;
}

#[test]
fn blocks_nest_by_indentation() {
    let text = "\n# first\nif a:\n  if b:\n   c\n\n      # any column\n  else: d\nelse:\n\te\n\x0C\tf\ng";
    assert_eq!(Indented::parse_file(text).unwrap(), "if[if[c]<d>][e f] g");
    assert_eq!(Indented::parse_file(&text.replace('\n', "\r\n")).unwrap(), "if[if[c]<d>][e f] g");
}

#[test]
fn a_named_layout_holds_inside_its_rule_only() {
    assert_eq!(Indented::parse_file("if a:\n  b(c\nd\n)\n  e").unwrap(), "if[b(c d) e]");
    assert!(Indented::parse_file("b\n(c)").is_err());
    assert!(Indented::parse_file("b(c) d").is_err());
}

#[test]
fn errors_speak_of_blocks() {
    let error = |text| refusal(Indented::parse_file(text));
    assert_eq!(error("if a:\nb"), r#"2:1: expected an indented block, found "b""#);
    assert_eq!(error("if a:\n    b\n  c"), "3:3: the indentation of this line fits no open block");
    assert_eq!(error("a\n  b"), "2:3: the indentation of this line fits no open block");
    assert_eq!(
        error("if a:\n\tb\n    c"),
        "3:5: the indentation of this line fits no open block, because tabs and blanks are mixed"
    );
}

#[test]
fn recovery_stays_in_its_block() {
    let (tree, errors) = Indented::parse_file_recovering("if a:\n  ? ! ;\n  b\nc");
    assert_eq!((tree.unwrap().as_str(), errors.len()), ("if[error b] c", 1));
}

#[test]
fn blocks_count_towards_max_depth() {
    let nested = |depth| (0..depth).map(|level| format!("if a:\n{}", " ".repeat(level + 1))).collect::<String>() + "b";
    assert!(Indented::parse_file(&nested(20)).is_ok());
    assert!(matches!(Indented::parse_file(&nested(21)).unwrap_err().kind(), rcfg::ErrorKind::TooDeep { .. }));
}

#[test]
fn saved_tables_agree() {
    let tables = loaded(SOURCE);
    for text in all_texts(&["if a:", "b", "\n", " ", "else:", "("], 5) {
        let compiled = Indented::parse_file(&text).map(drop).map_err(|error| error.to_string());
        assert_eq!(tables.parse(&text).map(drop).map_err(|error| error.to_string()), compiled, "{text:?}");
    }
}

rcfg::rcfg! {
    grammar Offside;

    layout = [' ' | '\n'];

    pub Lines: Vec<usize> = (@aligned Line)*;
    Line: usize = <['a'..='z']>+ => |letters| letters.len();
}

#[test]
fn a_deeper_line_goes_on_where_the_layout_holds_line_breaks() {
    assert_eq!(Offside::parse_lines("a b\n  c\n d\ne\n"), Ok(vec![4, 1]));
}
