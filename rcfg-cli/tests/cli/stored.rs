//! Tables that a release has written must open in every later one, so the files in stored/ never change.

use rcfg_core::load::Parser;

#[test]
fn tables_of_version_1_load_and_parse() {
    let parser = Parser::from_tables(include_str!("stored/version-1.tables")).unwrap();
    let rules = |text: &str| parser.parse(text).unwrap().right_parse();
    assert_eq!(rules("[1, 1,]"), [8, 9, 3]);
    assert_eq!(rules("(){n{}}()b"), [15, 15, 13, 12, 5]);
    assert_eq!(rules("if fi.if i;é"), [18, 16, 6, 17, 6]);
    assert_eq!(parser.start("Xs").unwrap().parse("1,1").unwrap().right_parse(), [8, 9]);

    let tree = parser.parse(" if fi ;").unwrap();
    let nodes: Vec<_> = tree.walk().map(|(depth, node)| (depth, node.name(), node.span().range())).collect();
    let tail = [(1, "Tail", 7..8), (2, "Empty", 6..6), (2, "\";\"", 7..8)];
    assert_eq!(nodes, [[(0, "S", 1..8), (1, "\"if\"", 1..3), (1, "Name", 4..6)], tail].concat());

    let error = |text: &str| parser.parse(text).unwrap_err().to_string();
    assert_eq!(error("[1,,"), r#"1:4: expected "1" or "]", found ",""#);
    assert_eq!(error("if if;"), r#"1:4: expected Name, found "if""#);
    assert!(error(&"if i.".repeat(9)).contains("more than 8 deep"));
    assert!(error("!'").starts_with("`Raw` is a `#[scan]` token"));
    assert!(error("[--").starts_with("`Long` is a `#[scan]` token"));
}

#[test]
fn control_characters_in_names_are_escaped_with_or_without_tables() {
    let grammar = "grammar G; pub S: u8 = { A => |_| 0, r\"b\n\" '!' => |_| 1, ['\u{96}' | 'c'] '!' => |_| 2 };
        #[label(\"an\\ta\")] A = \"a\";";
    let parser = Parser::from_grammar(grammar).unwrap();
    let stored = Parser::from_tables(&parser.to_tables()).unwrap();
    for parser in [parser, stored] {
        let message = parser.parse("").unwrap_err().to_string();
        assert!([r#"r"b\n""#, r"\u{96}", r"an\ta"].iter().all(|name| message.contains(name)), "{message}");
    }
}
