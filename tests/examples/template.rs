#[path = "../../examples/template/grammar.rs"]
mod grammar;

use grammar::template::{Expr, Filter, Node, Piece, TemplateParser, Value};

use crate::support::refusal;

fn parse(text: &str) -> Result<Vec<Node<'_>>, rcfg::ParseError> {
    TemplateParser::parse_template(text)
}

fn path(names: &str) -> Expr<'_> {
    Expr { value: Value::Path(names.split('.').collect()), filters: Vec::new() }
}

fn string(pieces: Vec<Piece<'_>>) -> Expr<'_> {
    Expr { value: Value::String(pieces), filters: Vec::new() }
}

#[test]
fn text_keeps_its_blanks_and_lone_braces() {
    assert_eq!(parse(""), Ok(Vec::new()));
    let nodes = [Node::Text(" a { }} "), Node::Output(path("b.c")), Node::Comment(" {{ "), Node::Text("\r\n{")];
    assert_eq!(parse(" a { }} {{\r\n b.c }}{# {{ #}\r\n{").unwrap(), nodes);
}

#[test]
fn strings_and_expressions_nest() {
    let inner = string(vec![Piece::Plain(" "), Piece::Inserted(path("b")), Piece::Escaped('"')]);
    let number = Expr { value: Value::Number(2), filters: Vec::new() };
    let filters =
        vec![Filter { name: "join", arguments: vec![inner, number] }, Filter { name: "f", arguments: vec![] }];
    let outer = string(vec![Piece::Plain(" $ }} "), Piece::Inserted(Expr { filters, ..path("a") }), Piece::Plain("$")]);
    assert_eq!(parse(r#"{{ " $ }} ${ a | join(" ${b}\"", 2)|f}$" }}"#).unwrap(), [Node::Output(outer)]);
}

#[test]
fn blocks_nest() {
    let branch = Node::If { condition: path("iffy"), then: vec![Node::Text("y")], otherwise: vec![Node::Text("n")] };
    let nodes = [Node::For { name: "x", items: path("xs"), body: vec![branch] }];
    assert_eq!(parse("{% for x in xs %}{%if iffy%}y{% else %}n{% end %}{% end %}").unwrap(), nodes);
}

#[test]
fn faults_are_placed() {
    let place = |text| parse(text).map_err(|error| (error.line(), error.column())).unwrap_err();
    assert_eq!(place("a\n{% end %}"), (2, 4));
    assert_eq!(place("{{ if }}"), (1, 4));
    assert_eq!(place("{% ifx %}{% end %}"), (1, 4));
    assert_eq!(place("{% if x %}a"), (1, 12));
    assert_eq!(refusal(parse("{# a")), "1:5: expected the rest of a comment (begun at 1:1), found end of input");
}

#[test]
fn no_template_is_too_deep_to_drop() {
    for (before, open, middle, close, after) in [
        ("", "{% if a %}", "", "{% end %}", ""),
        ("", "{% if a %}{% else %}", "", "{% end %}", ""),
        ("", "{% for a in b %}", "", "{% end %}", ""),
        ("{{", "\"${", "a", "}\"", "}}"),
        ("{{", "a|f(", "a", ")", "}}"),
    ] {
        let nested = |depth| format!("{before}{}{middle}{}{after}", open.repeat(depth), close.repeat(depth));
        assert!(parse(&nested(100)).is_ok(), "{open}");
        assert!(refusal(parse(&nested(20_000))).contains("nested more than 256 deep"), "{open}");
    }
    assert!(parse(&format!("{{{{a{}{}}}}}", ".b".repeat(50_000), "|f".repeat(50_000))).is_ok());
}
