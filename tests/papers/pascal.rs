//! The thesis's main result: NSLR(1) with `#` and `-/-` parses Pascal a character at a time.

use rcfg_core::flat::{Adjacency, ExclusionPlan};

use crate::example::grammar::Pascal;
use crate::support::{THESIS, build};

rcfg::rcfg! {
    #[rcfg(method = nslr, fuse = false)]
    grammar Characters;
    include "tests/papers/pascal.rcfg";
}

const TOUR: &str = include_str!("../../examples/pascal/samples/tour.pas");
const PRIMES: &str = include_str!("../../examples/pascal/samples/primes.pas");

#[test]
fn size_beside_table_6_1() {
    let parser = build(THESIS, r#"include "tests/papers/pascal.rcfg";"#);
    assert_eq!((parser.plan.adjacency, parser.plan.exclusion), (Adjacency::Pruned, ExclusionPlan::Alongside));
    let (rules, states) = (parser.lowered.flat.productions.len(), &parser.construction.automaton.states);
    let expanded = states.values().filter(|state| !state.expanded.is_empty()).count();
    let actions: usize = parser.program.rows.values().map(|row| row.actions.len()).sum();
    println!("{rules} rules, {} states ({expanded} expanded), {actions} actions", states.len());
    assert_eq!((rules, states.len()), (534, 976), "docs/papers.md gives these figures");
}

#[test]
fn it_takes_the_samples() {
    for sample in [TOUR, PRIMES] {
        assert_eq!(Characters::parse_program(sample), Ok(sample));
    }
}

#[test]
fn the_restrictions_decide() {
    for (statement, is_valid) in [
        ("BEGINWORKEND", true),
        ("BEGINWORK END", false),
        ("BEGIN WORK END", true),
        ("begin{}work(**)end", true),
        ("if a then if b then c else d else e", true),
        ("if a then b else c else d", false),
        ("if a then elsewhere", true),
        ("else := 1", false),
        ("for i := 1to 2 do", false),
        ("for i := 1 to2 do", false),
        ("s := (.1..2.)", true),
        ("p@ := 1. 5", false),
        ("{ *)", true),
        ("(* *) *)", false),
    ] {
        let text = format!("program p; begin {statement} end.");
        assert_eq!(Characters::parse_program(&text).is_ok(), is_valid, "{statement}");
    }
}

/// The two grammars share no rule, and their parsers are built in different ways.
#[test]
fn it_agrees_with_the_example_where_a_character_is_dropped_or_a_blank_added() {
    let mut verdicts = [0, 0];
    for at in (0..TOUR.len()).step_by(17) {
        for text in [[&TOUR[..at], &TOUR[at + 1..]].concat(), [&TOUR[..at], &TOUR[at..]].join(" ")] {
            let is_valid = Pascal::parse_program(&text).is_ok();
            assert_eq!(Characters::parse_program(&text).is_ok(), is_valid, "at byte {at} of:\n{text}");
            verdicts[usize::from(is_valid)] += 1;
        }
    }
    assert!(verdicts.iter().all(|&count| count > 30), "{verdicts:?}");
}
