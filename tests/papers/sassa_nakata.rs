//! Sassa and Nakata, "A simple realization of LR parsers for regular right part grammars".

use crate::support::Move::{Accept, Reduce, Shift};
use crate::support::{Move, Numbering, build, grammar, match_table, methods_accepting, moves};

const G1: &str = "pub S = 'a'* 'b' | 'a' A 'c'; A = 'a'*;";
const G1_NUMBERS: &Numbering = &[("S", 0), ("S", 1), ("A", 0)];
const FIGURE_4: &str = "
       a   b   c   $   S   A
    0  s3  s4  .   .   s1  .
    1  .   .   .   s2  .   .
    2  .   .   .   .   .   .
    3  s5  s4  r3  .   .   s6
    4  .   .   .   r1  .   .
    5  s5  s4  r3  .   .   .
    6  .   .   s7  .   .   .
    7  .   .   .   r2  .   .
";

#[test]
fn g1_has_the_eight_states_of_figure_4() {
    for settings in ["", "method = slr", "method = lalr"] {
        let parser = build(settings, G1);
        assert_eq!(parser.construction.automaton.states.len(), 8);
        match_table(&parser, G1_NUMBERS, FIGURE_4);
    }
}

#[test]
fn g1_pops_as_in_figure_5() {
    let parser = build("", G1);
    let numbers = match_table(&parser, G1_NUMBERS, FIGURE_4);
    let after_three_shifts = |text| -> Vec<(Vec<usize>, Move)> {
        let moves = moves(&parser, G1_NUMBERS, text).into_iter().skip(3);
        moves.map(|(stack, made)| (stack.iter().map(|state| numbers[state]).collect(), made)).collect()
    };
    assert_eq!(
        after_three_shifts("aaab"),
        [(vec![0, 3, 5, 5], Shift), (vec![0, 3, 5, 5, 4], Reduce { production: 1, pops: 4 }), (vec![0, 1], Accept)]
    );
    assert_eq!(
        after_three_shifts("aaac"),
        [
            (vec![0, 3, 5, 5], Reduce { production: 3, pops: 2 }),
            (vec![0, 3, 6], Shift),
            (vec![0, 3, 6, 7], Reduce { production: 2, pops: 3 }),
            (vec![0, 1], Accept),
        ]
    );
}

#[test]
fn g1_gives_each_rule_its_own_letters() {
    rcfg::rcfg! {
        grammar G1;
        pub S: (char, usize) = { ['a']* 'b' => |all| ('b', all.len()), 'a' A 'c' => |count| ('c', count) };
        A: usize = ['a']* => |all| all.len();
    }
    for (text, value) in [("b", ('b', 0)), ("aaab", ('b', 3)), ("ac", ('c', 0)), ("aaac", ('c', 2))] {
        assert_eq!(G1::parse_s(text), Ok(value));
    }
    for text in ["", "c", "aaa", "abc"] {
        assert!(G1::parse_s(text).is_err(), "{text}");
    }
}

#[test]
fn g2_needs_no_helper_rule() {
    grammar!({
        pub S: String = A;
        A: String = ('x' A 'y' | B)? => |inner| format!("({})", inner.unwrap_or_default());
        B: String = 'b' (['a'] 'b')* => |pairs| pairs.len().to_string();
    });
    for (text, value) in [("", "()"), ("xy", "(())"), ("b", "(0)"), ("babab", "(2)"), ("xxbabyy", "(((1)))")] {
        assert_eq!(Generated::parse_s(text).as_deref(), Ok(value));
    }
    for text in ["x", "ba", "xbyb", "xyxy"] {
        assert!(Generated::parse_s(text).is_err(), "{text}");
    }
    let flat = build("method = slr", RULES).lowered.flat;
    // `S`, `A`, `B`, and the start rule that every grammar is given.
    assert_eq!((flat.nonterminals.len(), flat.productions.len()), (4, 4));
}

/// The paper's condition (ii) rules this out: after `aa`, one item of `A` began at each `a`.
#[test]
fn an_item_may_have_two_origins() {
    grammar!({
        pub S: (char, usize) = { A "x" => |count| ('x', count), "a" A "y" => |count| ('y', count) };
        A: usize = ['a']* "b" => |all| all.len();
    });
    for (text, value) in [("bx", ('x', 0)), ("abx", ('x', 1)), ("aby", ('y', 0)), ("aaabx", ('x', 3))] {
        assert_eq!(Generated::parse_s(text), Ok(value));
    }
    assert_eq!(Generated::parse_s("aaaby"), Ok(('y', 2)));
    assert!(Generated::parse_s("by").is_err());
    assert_eq!(methods_accepting(RULES), "LALR(1) LR(1) LALR(2) LR(2) LR(3) NLALR(1)");
}
