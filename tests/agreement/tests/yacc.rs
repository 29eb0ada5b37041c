//! `conflicts = yacc` against the textbook's LALR(1) parser: verdicts, trees and the counts of conflicts.

use rcfg_core::load::Parser;
use rcfg_oracle::model::Style;
use rcfg_oracle::yacc::{YaccGrammar, YaccParser, text_of};

#[allow(deprecated, clippy::all)]
mod batch {
    pub type Parse = fn(&str) -> Result<Vec<usize>, rcfg::ParseError>;

    include!(concat!(env!("OUT_DIR"), "/yacc.rs"));
}

#[test]
fn saved_tables_parse_as_the_textbook_does() {
    let count = std::env::var("RCFG_GRAMMARS").map_or(600, |count| count.parse().unwrap());
    let (mut compiled, mut accepted) = (0, 0);
    for seed in 0..count {
        let grammar = YaccGrammar::random(seed);
        let source = grammar.source(if seed % 2 == 0 { Style::Typed } else { Style::Untyped }, "");
        let parser = match Parser::from_grammar(&source) {
            Ok(parser) => Parser::from_tables(&parser.to_tables()).unwrap(),
            Err(error) if error.to_string().contains("reduced for ever") => continue,
            Err(error) => panic!("seed {seed}: {error}\n{source}"),
        };
        let oracle = YaccParser::of(&grammar);
        let longer = |numbers: Vec<usize>| Vec::from_iter(numbers.into_iter().filter(|&it| !grammar.is_one_token(it)));
        for sentence in grammar.sentences(seed) {
            let (text, expected) = (text_of(&sentence), oracle.parse(&sentence).map(longer));
            let found = parser.parse(&text).ok().map(|tree| longer(tree.right_parse()));
            assert_eq!(found, expected, "seed {seed}, on {text:?}:\n{source}");
            accepted += u64::from(found.is_some());
        }
        compiled += 1;
    }
    assert!(compiled > count * 3 / 4 && accepted > 5 * count, "{compiled} grammars, {accepted} valid texts");
}

#[test]
fn compiled_parsers_parse_as_the_textbook_does() {
    let mut accepted = 0;
    for &(seed, parse) in batch::BATCH {
        let grammar = YaccGrammar::random(seed);
        let (oracle, source) = (YaccParser::of(&grammar), grammar.source(Style::Typed, ""));
        let interpreter = Parser::from_grammar(&source).unwrap();
        for sentence in grammar.sentences(seed) {
            let text = text_of(&sentence);
            let (found, context) = (parse(&text), format!("seed {seed}, on {text:?}:\n{source}"));
            assert_eq!(found.as_ref().ok(), oracle.parse(&sentence).as_ref(), "{context}");
            let message = interpreter.parse(&text).err().map(|error| error.to_string());
            assert_eq!(found.as_ref().err().map(|error| error.to_string()), message, "{context}");
            accepted += usize::from(found.is_ok());
        }
    }
    assert!(accepted > batch::BATCH.len(), "only {accepted} texts were valid");
}
