//! The expression grammar, as in section 4.7 of Aho, Sethi and Ullman and in Bonev's table-driven parser.

use crate::support::{Move, Numbering, build, match_table, moves};

const EXPRESSIONS: &str = r#"pub E = E "+" T | T; T = T "*" F | F; F = "(" E ")" | "id";"#;
const NUMBERS: &Numbering = &[("E", 0), ("E", 1), ("T", 0), ("T", 1), ("F", 0), ("F", 1)];
const FIGURE_4_31: &str = "
        id  +   *   (   )    $    E   T   F
    0   s5  .   .   s4  .    .    s1  s2  s3
    1   .   s6  .   .   .    acc  .   .   .
    2   .   r2  s7  .   r2   r2   .   .   .
    3   .   r4  r4  .   r4   r4   .   .   .
    4   s5  .   .   s4  .    .    s8  s2  s3
    5   .   r6  r6  .   r6   r6   .   .   .
    6   s5  .   .   s4  .    .    .   s9  s3
    7   s5  .   .   s4  .    .    .   .   s10
    8   .   s6  .   .   s11  .    .   .   .
    9   .   r1  s7  .   r1   r1   .   .   .
    10  .   r3  r3  .   r3   r3   .   .   .
    11  .   r5  r5  .   r5   r5   .   .   .
";

#[test]
fn the_slr_table_is_that_of_figure_4_31() {
    let parser = build("method = slr", EXPRESSIONS);
    assert_eq!(match_table(&parser, NUMBERS, FIGURE_4_31).len(), 12);
    // Where the book accepts, we shift the end marker into a state of its own.
    assert_eq!(parser.construction.automaton.states.len(), 12 + 1);
}

#[test]
fn the_moves_are_the_fourteen_of_figure_4_32() {
    let parser = build("method = slr", EXPRESSIONS);
    let numbers = match_table(&parser, NUMBERS, FIGURE_4_31);
    let line = |(stack, made): (Vec<usize>, Move)| {
        let stack: Vec<_> = stack.iter().map(|state| numbers[state].to_string()).collect();
        match made {
            Move::Shift => format!("{}: shift", stack.join(" ")),
            Move::Reduce { production, .. } => format!("{}: reduce {production}", stack.join(" ")),
            Move::Accept => format!("{}: accept", stack.join(" ")),
        }
    };
    assert_eq!(
        Vec::from_iter(moves(&parser, NUMBERS, "id*id+id").into_iter().map(line)),
        [
            "0: shift",
            "0 5: reduce 6",
            "0 3: reduce 4",
            "0 2: shift",
            "0 2 7: shift",
            "0 2 7 5: reduce 6",
            "0 2 7 10: reduce 3",
            "0 2: reduce 2",
            "0 1: shift",
            "0 1 6: shift",
            "0 1 6 5: reduce 6",
            "0 1 6 3: reduce 4",
            "0 1 6 9: reduce 1",
            "0 1: accept",
        ]
    );
}

/// `moves` reads its tables from packed bytes, at run time.
#[test]
fn bonevs_sentence_has_his_right_parse() {
    let parser = build("method = slr", r#"pub E = E "+" T | T; T = T "*" F | F; F = "a" | "(" E ")";"#);
    let reduced = moves(&parser, NUMBERS, "a+a").into_iter().filter_map(|(_, made)| match made {
        Move::Reduce { production, .. } => Some(production),
        Move::Shift | Move::Accept => None,
    });
    assert_eq!(Vec::from_iter(reduced), [5, 4, 2, 5, 4, 1]);
}
