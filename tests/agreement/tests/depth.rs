//! `max_depth` against the oracle's reading of the rule, on random grammars with small limits.

use rcfg::{ErrorKind, ParseError};
use rcfg_agreement::{compile_text, share_of};
use rcfg_core::load::{self, names::Names};
use rcfg_core::program::Program;
use rcfg_oracle::depth::Ruler;
use rcfg_oracle::enumerate::{Oracle, Verdict};
use rcfg_oracle::model::Style;
use rcfg_oracle::{print, random};

#[allow(deprecated, unused, clippy::all)]
mod batch {
    pub type Parse = fn(&str) -> Result<(), rcfg::ParseError>;

    include!(concat!(env!("OUT_DIR"), "/nests.rs"));
}

/// A grammar that the generator takes, and its texts with their depths.
struct Case {
    source: String,
    program: Program,
    names: Names,
    texts: Vec<(String, usize)>,
}

impl Case {
    fn new(seed: u64) -> Option<Self> {
        let (grammar, texts) = random::nests(seed);
        let source = print::print(&grammar, Style::Untyped, None);
        let compiled = compile_text(&source);
        let parser = compiled.parser?;
        let (mut oracle, ruler) = (Oracle::new(&grammar, Style::Untyped), Ruler::new(&grammar));
        let measure = |text: String| {
            let Verdict::One(tree) = oracle.verdict(&text) else { panic!("{text:?} has no one tree in {source}") };
            (text, ruler.depth(&tree))
        };
        let texts = texts.into_iter().map(measure).collect();
        let names = Names::of(&compiled.grammar, &parser.lowered, &parser.alphabet);
        Some(Self { source, program: parser.program, names, texts })
    }
}

fn parse(program: &Program, limit: usize, text: &str) -> Result<(), ParseError> {
    let program = Program { max_depth: limit as u32, ..program.clone() };
    program.parse(&program.pack(), 0, text.as_bytes()).map(drop)
}

fn is_too_deep(outcome: Result<(), ParseError>) -> bool {
    outcome.is_err_and(|error| matches!(error.kind(), ErrorKind::TooDeep { .. }))
}

/// `RCFG_GRAMMARS` sets how many are tried.
#[test]
fn the_interpreter_refuses_every_tree_that_is_too_deep() {
    let grammars = std::env::var("RCFG_GRAMMARS").map_or(share_of(1_500), |count| count.parse().unwrap());
    let (mut counted, mut measured) = (0, 0);
    for Case { source, program, names, texts } in (0..grammars).filter_map(Case::new) {
        // States may refuse an open bracket before its tree is known. Without them the rule must hold exactly.
        let mut by_tree = program.clone();
        by_tree.rows.values_mut().for_each(|row| (row.nests, row.measures) = (false, true));
        for (text, depth) in &texts {
            let context = format!("{text:?} is {depth} deep in {source}");
            assert_eq!(parse(&by_tree, *depth, text), Ok(()), "{context}");
            let Some(limit) = depth.checked_sub(1) else { continue };
            assert!(is_too_deep(parse(&by_tree, limit, text)), "{context}");
            assert!(is_too_deep(parse(&program, limit, text)), "{context}");
            *if program.measures() { &mut measured } else { &mut counted } += 1;
        }
        let program = Program { max_depth: 2, ..program };
        let saved = load::Parser::from_tables(&load::Parser::new(program.clone(), names).to_tables()).unwrap();
        for (text, _) in &texts {
            let expected = parse(&program, 2, text).map_err(|error| error.to_string());
            assert_eq!(saved.parse(text).map(drop).map_err(|error| error.to_string()), expected, "{text:?}: {source}");
        }
    }
    assert!(counted.min(measured) > grammars / 2, "only {counted} and {measured} texts were nested");
}

#[test]
fn compiled_parsers_refuse_the_same_texts() {
    for &(seed, limit, compiled) in batch::NESTS {
        let Case { source, program, texts, .. } = Case::new(seed).expect("the macro took this grammar");
        for (text, depth) in &texts {
            let context = format!("{text:?} is {depth} deep, and the limit is {limit}, in {source}");
            assert!(*depth <= limit || is_too_deep(compiled(text)), "{context}");
            for text in [text, &text[..text.len() * 3 / 4], &format!("{text}?")] {
                assert_eq!(compiled(text), parse(&program, limit, text), "{text:?}, where {context}");
            }
        }
    }
}
