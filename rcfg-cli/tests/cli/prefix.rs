//! `rcfg parse --prefix`, and the tables and listings of grammars with services.

use rcfg_core::load::{Error, Parser};
use serde_json::json;

use crate::{EXPRESSION, Folder, assert_has};

const ROWS: &str = r#"grammar G; layout = [' ' | '\n']; pub Rows: Vec<u8> = Row*;
    Row: u8 = "é" Inner? ";" End => |_, _| 0; Inner = "(" Inner? ")"; End = ();"#;

fn with(attribute: &str) -> String {
    ROWS.replace("pub Rows", &format!("#[{attribute}] pub Rows"))
}

#[test]
fn the_match_ends_with_its_last_token() {
    let folder = Folder::with(&[("g.rcfg", ROWS), ("p.rcfg", &with("prefix"))]);
    folder.run("tables p.rcfg -o p.tables").ok();
    for source in ["g.rcfg", "p.rcfg", "--tables p.tables"] {
        let run = |options: &str, text: &str| folder.feed(&format!("parse {source} - --prefix {options}"), text);
        assert_eq!(run("", "é;\né(); é(").ok(), "<stdin>: ok up to 2:5, 9 of 13 bytes\n");
        assert_eq!(run("", "é; ").ok(), "<stdin>: ok up to 1:3, 3 of 4 bytes\n");
        assert_eq!(run("", " ?").ok(), "<stdin>: ok up to 1:1, 0 of 2 bytes\n");
        assert_eq!(
            run("--format json", "é; ?").json(),
            json!({ "input": "<stdin>", "ok": true, "end": { "line": 1, "column": 3, "offset": 3 } })
        );
    }
}

#[test]
fn trees_and_traces_are_those_of_the_match() {
    let folder = Folder::with(&[("g.rcfg", EXPRESSION)]);
    let shown = "parse g.rcfg - --tree --trace --right-parse --format json";
    let (whole, prefix) =
        (folder.feed(shown, "a*a").json(), folder.feed(&format!("{shown} --prefix"), "a*a+(a").json());
    assert_eq!(prefix["right_parse"], json!([5, 4, 5, 3, 2]));
    assert_eq!([&prefix["tree"], &prefix["trace"]], [&whole["tree"], &whole["trace"]]);
    assert_eq!(folder.feed("parse g.rcfg - --prefix --trace", "(a+"), folder.feed("parse g.rcfg - --trace", "(a+"));
    folder.feed("parse g.rcfg - --prefix", "(a+").fails(1, "1:4: expected");
}

#[test]
fn a_match_does_not_end_early_for_want_of_a_function() {
    let grammar = r#"grammar G; pub S = "a" (Raw | Short)?; #[scan(raw)] Raw = "<<";
        #[when(|text| text.len() < 3)] Short = <['0'..='9']+>;"#;
    let folder = Folder::with(&[("g.rcfg", grammar)]);
    folder.feed("parse g.rcfg - --prefix", "a<<x").fails(2, "1:2: `Raw` is a `#[scan]` token");
    folder.feed("parse g.rcfg - --prefix", "a12").fails(2, "1:2: `Short` has a `#[when]` closure");
    folder.feed("parse g.rcfg - --prefix", "a?<<").ok();
}

#[test]
fn the_tables_of_every_service_are_saved_whole() {
    for attribute in ["prefix", "records", "complete", "tree"] {
        let made = Parser::from_grammar(&with(attribute)).unwrap();
        let (tables, is_prefix) = (made.to_tables(), attribute == "prefix");
        let loaded = Parser::from_tables(&tables).unwrap();
        assert!(tables.lines().next().unwrap().ends_with(if is_prefix { " forks prefix" } else { " forks" }));
        assert_eq!(Parser::from_tables(&loaded.to_tables()).unwrap().has_prefix(), is_prefix);
        for text in ["é; é(());", "é(;", ""] {
            let [made, loaded] =
                [&made, &loaded].map(|it| format!("{:?}", it.parse(text).map_err(|it| it.to_string())));
            assert_eq!(made, loaded);
        }
        assert_eq!(loaded.parse("é;é;").unwrap().root().children().len(), 2);
        match loaded.start("Rows").unwrap().parse_prefix("é;é") {
            Ok((tree, end)) => assert_eq!((is_prefix, tree.root().children().len(), end), (true, 1, 3)),
            Err(error) => assert!(!is_prefix && matches!(error, Error::NeedsAttribute { attribute: "prefix", .. })),
        }
    }
}

#[test]
fn tables_that_cannot_match_a_prefix_say_so() {
    let folder = Folder::with(&[("t", &Parser::from_grammar(ROWS).unwrap().to_tables())]);
    folder.feed("parse --tables t - --prefix", "é;").fails(2, "t cannot match a prefix; write `#[prefix]`");
    let tables = Parser::from_grammar(&with("prefix")).unwrap().to_tables();
    for (from, to, message) in [(" forks", "", "need `forks` too"), (" rule 1 ", " ahead rule 1 ", "`ahead`")] {
        folder.write("t", tables.replacen(from, to, 1));
        folder.feed("parse --tables t - --prefix", "é;").fails(1, message);
    }
}

#[test]
fn listings_and_diagrams_show_the_attributes() {
    let folder = Folder::with(&[("g.rcfg", &with("records] #[tree"))]);
    assert_has(&folder.run("states g.rcfg").ok(), &["Rows = (Row . <END-OF-RECORD>)*"]);
    for format in ["json", "dot"] {
        assert_has(&folder.run(&format!("states g.rcfg --format {format}")).ok(), &["END-OF-RECORD"]);
    }
    let page = folder.run("diagram g.rcfg").ok();
    assert_has(&page, &["Rows <small>pub</small> <small>records</small> <small>tree</small>"]);
    assert!(!page.contains("RECORD"));
}
