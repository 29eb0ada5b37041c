//! Each method is its true class of grammars, and the default is larger than all of them together.

use crate::support::{build, grammar, methods_accepting};

#[test]
fn lr0_needs_no_lookahead() {
    grammar!(#[rcfg(method = lr0)] {
        pub S: usize = { "(" S ")" => |depth| depth + 1, "x" => 0 };
    });
    assert_eq!(Generated::parse_s("((x))"), Ok(2));
    assert_eq!(methods_accepting(RULES), "LR(0) SLR(1) LALR(1) LR(1) SLR(2) LALR(2) LR(2) LR(3) NSLR(1) NLALR(1)");
}

#[test]
fn slr_looks_at_what_can_follow_a_rule() {
    grammar!(#[rcfg(method = slr)] {
        pub S: usize = { "x" "+" S => |terms| terms + 1, "x" => 1 };
    });
    assert_eq!(Generated::parse_s("x+x+x"), Ok(3));
    assert_eq!(methods_accepting(RULES), "SLR(1) LALR(1) LR(1) SLR(2) LALR(2) LR(2) LR(3) NSLR(1) NLALR(1)");
}

#[test]
fn nslr_takes_an_slr_grammar_that_conflicts_only_on_a_nonterminal() {
    grammar!(#[rcfg(method = nslr)] {
        pub S: (u8, u8) = A B => |a, b| (a, b);
        A: u8 = () => 1;
        B: u8 = A "b" => |a| a + 1;
    });
    assert_eq!(Generated::parse_s("b"), Ok((1, 2)));
    assert!(Generated::parse_s("").is_err() && Generated::parse_s("bb").is_err());
    assert_eq!(methods_accepting(RULES), "LR(0) SLR(1) LALR(1) LR(1) SLR(2) LALR(2) LR(2) LR(3) NSLR(1) NLALR(1)");
}

#[test]
fn lalr_looks_at_what_can_follow_it_in_one_state() {
    grammar!(#[rcfg(method = lalr)] {
        pub S: (usize, Option<usize>) = { L "=" R => |l, r| (l, Some(r)), R => |r| (r, None) };
        L: usize = { "*" R => |stars| stars + 1, "x" => 0 };
        R: usize = L;
    });
    assert_eq!(Generated::parse_s("**x=*x"), Ok((2, Some(1))));
    assert_eq!(Generated::parse_s("*x"), Ok((1, None)));
    assert_eq!(methods_accepting(RULES), "LALR(1) LR(1) LALR(2) LR(2) LR(3) NLALR(1)");
}

#[test]
fn lr1_keeps_left_contexts_apart() {
    grammar!(#[rcfg(method = lr1)] {
        pub S: char = "a" A "d" | "b" B "d" | "a" B "e" | "b" A "e";
        A: char = "c" => 'A';
        B: char = "c" => 'B';
    });
    assert_eq!(["acd", "bcd", "ace", "bce"].map(Generated::parse_s), ['A', 'B', 'B', 'A'].map(Ok));
    assert_eq!(methods_accepting(RULES), "LR(1) LR(2) LR(3)");
}

#[test]
fn two_tokens_decide_what_one_cannot() {
    grammar!(#[rcfg(method = slr, lookahead = 2)] {
        pub S: char = A "x" "y" | B "x" "z";
        A: char = "c" => 'A';
        B: char = "c" => 'B';
    });
    assert_eq!(["cxy", "cxz"].map(Generated::parse_s), ['A', 'B'].map(Ok));
    assert_eq!(methods_accepting(RULES), "SLR(2) LALR(2) LR(2) LR(3)");
}

#[test]
fn lr2_keeps_left_contexts_apart_for_the_second_token() {
    grammar!(#[rcfg(method = lr1, lookahead = 2)] {
        pub S: char = "a" A "x" "d" | "b" B "x" "d" | "a" B "x" "e" | "b" A "x" "e";
        A: char = "c" => 'A';
        B: char = "c" => 'B';
    });
    assert_eq!(["acxd", "bcxd", "acxe", "bcxe"].map(Generated::parse_s), ['A', 'B', 'B', 'A'].map(Ok));
    assert_eq!(methods_accepting(RULES), "LR(2) LR(3)");
}

#[test]
fn the_default_combines_methods_in_one_grammar() {
    grammar!({
        pub S: Vec<char> = (Context | TwoTokens | Noncanonical) ++ ";";

        Context: char = "a" A "d" | "b" B "d" | "a" B "e" | "b" A "e";
        A: char = "c" => 'A';
        B: char = "c" => 'B';

        TwoTokens: char = C "x" "y" | D "x" "z";
        C: char = "k" => 'C';
        D: char = "k" => 'D';

        Noncanonical: char = Es "p" | Fs "q";
        Es: char = { E Es => |first, _| first, E };
        Fs: char = { F Fs => |first, _| first, F };
        E: char = "n" => 'E';
        F: char = "n" => 'F';
    });
    assert_eq!(Generated::parse_s("acd;bcd;kxy;kxz;nnnnnp;nnnnnq;bce"), Ok("ABCDEFA".chars().collect()));
    assert!(Generated::parse_s("acd;kxp").is_err());
    assert_eq!(methods_accepting(RULES), "");
}

#[test]
fn the_default_forks_between_rules_that_no_lookahead_tells_apart() {
    grammar!({
        pub S: (char, &'input str) = { A "x"* "y" => |text| ('A', text), B "x"* "z" => |text| ('B', text) };
        A = "a" "b";
        B = "a" "b"+;
    });
    assert_eq!(Generated::parse_s("abxxxxxy"), Ok(('A', "ab")));
    assert_eq!(Generated::parse_s("abxxxxxz"), Ok(('B', "ab")));
    assert_eq!(Generated::parse_s("abbz"), Ok(('B', "abb")));
    assert!(Generated::parse_s("abby").is_err());
    assert_eq!(methods_accepting(RULES), "");
    assert!(build("", RULES).program.forking.is_some());
}
