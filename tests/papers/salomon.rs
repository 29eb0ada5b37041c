//! The small grammars of chapters 4 and 5 of Salomon's thesis, each built by default and by his method.

use crate::support::{THESIS, build, methods_accepting};

/// Declares the rules as the text `RULES`, and `parse`, which asks both parsers and insists that they agree.
macro_rules! both_ways {
    ($($rules:tt)*) => {
        rcfg::rcfg! { grammar ByDefault; $($rules)* }
        rcfg::rcfg! { #[rcfg(method = nslr, fuse = false)] grammar AsInThesis; $($rules)* }
        const RULES: &str = stringify!($($rules)*);

        fn parse(text: &str) -> Option<String> {
            let value = ByDefault::parse_s(text).ok();
            assert_eq!(value, AsInThesis::parse_s(text).ok(), "{text:?}");
            value
        }
    };
}

/// Asserts that of all the texts over `letters` up to `longest`, just `sentences` parse, and to those values.
fn assert_language(parse: fn(&str) -> Option<String>, letters: &str, longest: usize, sentences: &[(&str, &str)]) {
    let (mut pending, mut found) = (vec![String::new()], 0);
    while let Some(text) = pending.pop() {
        let expected = sentences.iter().find(|sentence| sentence.0 == text).map(|sentence| sentence.1);
        assert_eq!(parse(&text).as_deref(), expected, "{text:?}");
        found += usize::from(expected.is_some());
        pending.extend(letters.chars().filter(|_| text.len() < longest).map(|letter| format!("{text}{letter}")));
    }
    assert_eq!(found, sentences.len(), "some sentence was never tried");
}

#[test]
fn g4_1_is_nslr_and_not_lr_k() {
    both_ways! {
        pub S: String = A 'a' | B 'b';
        A: String = { C A => |c, rest| rest + c, C => String::from };
        B: String = { D B => |d, rest| rest + d, D => String::from };
        C: &'static str = 'c' => "C";
        D: &'static str = 'c' => "D";
    }
    let sentences = [("ca", "C"), ("cca", "CC"), ("ccca", "CCC"), ("cb", "D"), ("ccb", "DD"), ("cccb", "DDD")];
    assert_language(parse, "abc", 4, &sentences);
    assert_eq!(parse(&("c".repeat(100_000) + "b")), Some("D".repeat(100_000)));
    assert_eq!(methods_accepting(RULES), "NSLR(1) NLALR(1)");

    // Figures 4.3 and 4.4: one state is in conflict, on `c` alone.
    let states = build(THESIS, RULES).construction.automaton.states;
    assert_eq!(Vec::from_iter(states.values().map(|state| state.expanded.len()).filter(|&len| len > 0)), [1]);
}

/// The parser reduces the last `c` first.
#[test]
fn g4_1_runs_its_actions_from_left_to_right() {
    rcfg::rcfg! {
        #[rcfg(method = nslr, fuse = false)]
        grammar Logging(log: &mut Vec<(char, usize)>);
        pub S: () = A 'a' | B 'b';
        A: () = @span (C A | C) => |span| log.push(('A', span.start));
        B: () = @span (D B | D) => |span| log.push(('B', span.start));
        C: () = @span 'c' => |span| log.push(('C', span.start));
        D: () = @span 'c' => |span| log.push(('D', span.start));
    }
    let mut log = Vec::new();
    assert_eq!(Logging::parse_s("cccb", &mut log), Ok(()));
    assert_eq!(log, [('D', 0), ('D', 1), ('D', 2), ('B', 2), ('B', 1), ('B', 0)]);
}

/// Section 4.6: Tai's construction builds a parser for it that refuses both sentences.
#[test]
fn g_err_takes_a_nonterminal_lookahead_in_an_unexpanded_state() {
    both_ways! {
        pub S: String = (A F | B G) => |(first, second)| first + second;
        A: String = D => |d| format!("A({d})");
        B: String = E => |e| format!("B({e})");
        D: char = 'c' => 'D';
        E: char = 'c' => 'E';
        F: &'static str = 'g' 'a' => "F";
        G: &'static str = 'g' 'b' => "G";
    }
    assert_language(parse, "abcg", 4, &[("cga", "A(D)F"), ("cgb", "B(E)G")]);
    assert_eq!(methods_accepting(RULES), "SLR(2) LALR(2) LR(2) LR(3) NSLR(1) NLALR(1)");
}

/// Section 4.7.2, in the form that Figure 4.10 was drawn from.
#[test]
fn g_epsilon_brings_in_no_needless_empty_rule() {
    both_ways! {
        pub S: String = { A J 'a' => |a, j| a + j, B 'b', 'i' J D => |j, d| format!("i{j}{d}") };
        A: String = D D => |first, second| format!("A({first}{second})");
        B: String = E E => |first, second| format!("B({first}{second})");
        D: char = 'c' => 'D';
        E: char = 'c' => 'E';
        J: &'static str = { () => "-", 'j' => "J" };
    }
    let sentences = [("cca", "A(DD)-"), ("ccja", "A(DD)J"), ("ccb", "B(EE)"), ("ic", "i-D"), ("ijc", "iJD")];
    assert_language(parse, "abcij", 4, &sentences);
    assert_eq!(methods_accepting(RULES), "SLR(2) LALR(2) LR(2) LR(3) NSLR(1) NLALR(1)");
}

/// With `B J b`, as Figure 4.9 prints it, `J` follows both `D` and `E`.
#[test]
fn g_epsilon_as_printed_is_not_nslr() {
    let rules = "pub S = A J 'a' | B J 'b' | 'i' J D; A = D D; B = E E; D: () = 'c' => (); E: () = 'c' => ();
        J = () | 'j';";
    assert_eq!(methods_accepting(rules), "LR(3)");
}

/// Section 4.9: `N` matches only the empty text, so it is never a lookahead.
#[test]
fn g_inv_has_an_invisible_symbol() {
    both_ways! {
        pub S: String = (A N 'a' | B N 'b') => |(first, second)| format!("{first}{second}");
        A: char = 'c' => 'A';
        B: char = 'c' => 'B';
        N: char = () => 'N';
    }
    assert_language(parse, "abc", 3, &[("ca", "AN"), ("cb", "BN")]);
    assert_eq!(methods_accepting(RULES), "SLR(1) LALR(1) LR(1) SLR(2) LALR(2) LR(2) LR(3) NSLR(1) NLALR(1)");
}

/// The shorter algorithm of that section refuses it, and the full one does not.
#[test]
fn section_4_10_expands_through_an_empty_rule() {
    both_ways! {
        pub S: String = (B C | E D) => |(first, second)| format!("{first}{second}");
        C: String = A 'e' 'c' => |a| format!("C({a})");
        D: String = A 'e' 'd' => |a| format!("D({a})");
        A: &'static str = { () => "", 'a' => "a" };
        B: char = 'b' => 'B';
        E: char = 'b' => 'E';
    }
    assert_language(parse, "abcde", 5, &[("bec", "BC()"), ("bed", "ED()"), ("baec", "BC(a)"), ("baed", "ED(a)")]);
    assert_eq!(methods_accepting(RULES), "LR(3) NSLR(1) NLALR(1)");
}

#[test]
fn g5_1_reads_names_at_their_longest() {
    both_ways! {
        pub S: String = {
            Oper         => String::from,
            ID,
            S White Oper => |before, oper| before + oper,
            S White ID   => |before, id| before + &id,
        };
        ID: String = Id => |text| format!("[{text}]");
        Id = Letter | Id Letter;
        Letter = ['a'..='z'];
        White: () = () | " ";
        Oper = "*" | "/" | "+" | "-";
        ID -/- ID;
    }
    for (text, value) in [("ab", "[ab]"), ("a b", "[a][b]"), ("ab+c - de f", "[ab]+[c]-[de][f]"), ("**", "**")] {
        assert_eq!(parse(text).as_deref(), Some(value));
    }
    assert_eq!(["", " a", "a  b", "a "].map(parse), [None, None, None, None]);
    assert_eq!(build(THESIS, RULES).plan.adjacency, rcfg_core::flat::Adjacency::Pruned);
}

/// Section 5.3.6.5: `c` may follow `D`, and may also begin the `E` that must not. The thesis refuses this grammar.
#[test]
fn the_grammar_that_fails_test_art2_is_parsed_exactly() {
    both_ways! {
        pub S: String = B C => |b, c| b + c;
        B: String = { D => String::from, 'b' => "b".to_owned(), 'a' B 'c' => |inner| format!("({inner})") };
        D: &'static str = 'b' 'b' => "D";
        C: &'static str = { E, 'c' => "c" };
        E: &'static str = 'c' 'c' => "E";
        D -/- E;
    }
    // `bbcc` would be `D` and then `E`.
    let short = [("bc", "bc"), ("bcc", "bE"), ("bbc", "Dc"), ("abcc", "(b)c"), ("abccc", "(b)E"), ("abbcc", "(D)c")];
    assert_language(parse, "abc", 6, &[&short[..], &[("abbccc", "(D)E"), ("aabccc", "((b))c")]].concat());
    assert_eq!(build(THESIS, RULES).plan.adjacency, rcfg_core::flat::Adjacency::Split);
}
