//! Saved tables of a parser that forks.

use rcfg_core::load::Parser;

const SOURCE: &str = r#"
    grammar G;
    pub Expr = Name | Expr ">>" Name | "(" Type ++ "," ")" "!" | "(" Expr ++ "," ")" "?"?;
    Type = Name ("<" Type ">")? | "(" Type ")";
    Name: () = "a" | "a" ">" ">" "b";
"#;
const TEXTS: [&str; 6] = ["(a<a<a>>)!", "(((a)))!", "((a)?)?", "a>>b>>a", "((a>>a)!", "(a<a>>)!"];

fn tables() -> String {
    Parser::from_grammar(SOURCE).unwrap().to_tables()
}

#[test]
fn they_are_version_2_and_load_as_they_were() {
    let (made, text) = (Parser::from_grammar(SOURCE).unwrap(), tables());
    assert!(
        text.starts_with("rcfg-tables 2 needs") && text.contains("\nfork 0 ") && text.contains(" doubts "),
        "{text}"
    );
    let loaded = Parser::from_tables(&text).unwrap();
    let outcome =
        |parser: &Parser, text| parser.parse(text).map(|tree| tree.right_parse()).map_err(|it| it.to_string());
    for (index, text) in TEXTS.into_iter().enumerate() {
        assert_eq!(outcome(&loaded, text), outcome(&made, text));
        assert_eq!(loaded.parse(text).is_ok(), index < 4, "{text}");
    }
}

#[test]
fn a_trace_shows_the_true_reading_alone() {
    let (parser, mut reduced) = (Parser::from_tables(&tables()).unwrap(), Vec::new());
    let watch = |step: &rcfg_core::load::Step<'_>| {
        if let rcfg_core::load::Move::Reduce { symbol, .. } = step.action() {
            reduced.push(symbol.to_owned());
        }
    };
    parser.starts().next().unwrap().trace("(((a)))!", watch).unwrap();
    assert_eq!(reduced, ["Name", "Type", "Type", "Type", "Expr"]);
}

#[test]
fn damaged_ones_give_an_error_or_a_parser_that_ends() {
    let text = tables();
    let parser_part = text.find("\nshift 0").unwrap();
    let (mut refused, mut loaded) = (0, 0);
    for (at, _) in text.char_indices().filter(|&(at, digit)| at > parser_part && digit.is_ascii_digit()) {
        for digit in ["0", "1", "3"] {
            match Parser::from_tables(&[&text[..at], digit, &text[at + 1..]].concat()) {
                Ok(parser) => loaded += TEXTS.iter().filter(|text| parser.parse(text).is_ok()).count(),
                Err(_) => refused += 1,
            }
        }
    }
    assert!(refused > 100 && loaded > 100, "{refused} refused, {loaded} parses");
}

#[test]
fn forks_must_be_declared() {
    let error = Parser::from_tables(&tables().replacen(" forks", "", 1)).unwrap_err().to_string();
    assert!(error.contains("does not say that these tables need forks"), "{error}");
}
