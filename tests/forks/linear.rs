//! Forks take linear time and memory, or end with the error of their limit.

use rcfg::{ErrorKind, rcfg};
use rcfg_core::runtime::steps_of;

use crate::allocation::allocated_by;

rcfg! {
    #[rcfg(max_depth = 1_000_000)]
    grammar Code;

    pub Block = Statement*;
    Statement = Expr ";" | Type " " Name ";" | recover ";";
    Expr = Unary | Expr "<" Unary | "(" Parameter ++ "," ")" "=>" Primary;
    Unary = Postfix | "(" Type ")" Name | "(" Type ")" "!" Unary;
    Postfix = Primary | Postfix "." Name | Postfix "(" Expr ")";
    Primary: () = Name | "(" Expr ++ "," ")";
    Parameter: () = Name | "(" Parameter ++ "," ")";
    Type: () = Name ++ "." ("<" Type ">")?;
    #[word] Name = <['a'..='z']+>;
    Primary -/- "!";
}

/// Returns the steps for the shorter text. Generated code counts none, so there are some only in forks and errors.
#[track_caller]
fn assert_linear(text: impl Fn(usize) -> String, parse: impl Fn(&str)) -> usize {
    let [(few, small), (many, large)] = [1_000, 10_000].map(|n| allocated_by(|| steps_of(|| parse(&text(n)))));
    // Vectors double as they grow.
    assert!(many <= 20 * few, "{few} bytes, then {many} for ten times the input");
    assert!(large <= 11 * small, "{small} steps, then {large} for ten times the input");
    small
}

#[test]
fn long_open_stretches_are_linear() {
    let valid: [fn(usize) -> String; 6] = [
        |n| format!("{}a{};", "(".repeat(n), ")".repeat(n)),
        |n| format!("{}a{}=>a;", "(".repeat(n), ")".repeat(n)),
        |n| format!("{}a;", "a<".repeat(n)),
        |n| format!("{}a{} a;", "a<".repeat(n), ">".repeat(n)),
        |n| format!("{};", "(a)".repeat(n)),
        |n| format!("{}a a;", "a.".repeat(n)),
    ];
    let mut forking = 0;
    for text in valid {
        forking += usize::from(assert_linear(text, |text| assert_eq!(Code::parse_block(text).err(), None)) > 1_000);
        let is_syntax = |text: &str| matches!(Code::parse_block(text).unwrap_err().kind(), ErrorKind::Syntax);
        assert_linear(|n| text(n).replace(';', "?"), |text| assert!(is_syntax(text)));
    }
    assert!(forking >= 4, "only {forking} of the texts need a long fork");
}

#[test]
fn many_faults_inside_forks_are_linear() {
    let recovers = |text: &str| assert!(Code::parse_block_recovering(text).0.is_some());
    assert_linear(|n| "((a.b.c<d?;".repeat(n), recovers);
    assert_linear(|n| format!("?{};", "(a.".repeat(n)), recovers);
}

#[test]
fn a_palindrome_parses_or_meets_the_limit() {
    rcfg! {
        #[rcfg(max_depth = 1_000_000)]
        grammar Mirror;
        pub Word: usize = { "a" Word "a" => |n| n + 1, "b" Word "b" => |n| n + 1, () => 0 };
    }
    assert_eq!(Mirror::parse_word(&"a".repeat(200)), Ok(100));
    let half: String = (0..50_000u32)
        .map(|n| if n.wrapping_mul(n).wrapping_mul(0x9E37_79B9) >> 31 == 0 { 'a' } else { 'b' })
        .collect();
    assert_eq!(Mirror::parse_word(&half.chars().chain(half.chars().rev()).collect::<String>()), Ok(50_000));

    let refused = |text: &str| {
        let error = Mirror::parse_word(text).unwrap_err();
        assert!(matches!(error.kind(), ErrorKind::TooManyReadings { limit: 256 }));
        assert!(error.to_string().ends_with("which is the grammar's `max_fork_work`"), "{error}");
    };
    let [short, long] = [10_000, 1_000_000].map(|n| steps_of(|| refused(&"a".repeat(n))));
    assert_eq!(short, long, "the limit follows the text that has been read");
}

#[test]
fn the_limit_can_be_raised() {
    rcfg! {
        #[rcfg(max_fork_work = 10_000)]
        grammar Mirror;
        pub Word: usize = { "a" Word "a" => |n| n + 1, () => 0 };
    }
    assert_eq!(Mirror::parse_word(&"a".repeat(3_000)), Ok(1_500));
}

#[test]
fn a_rule_may_have_begun_at_any_of_many_places() {
    rcfg! {
        #[rcfg(max_depth = 1_000_000)]
        grammar Runs;
        pub Nest: (usize, &'input str) = { "a" Nest "c" => |(depth, run)| (depth + 1, run), Run => |run| (0, run) };
        Run = "a"+ Tail;
        Tail: () = "b" => ();
    }
    assert_eq!(Runs::parse_nest("aaaaaaaaaabccccccc"), Ok((7, "aaab")));
    assert!(Runs::parse_nest("aaabccc").is_err());
}

#[test]
fn a_noncanonical_stretch_takes_a_few_times_the_memory_of_an_ordinary_one() {
    rcfg! {
        grammar Late;
        pub After: usize = A "a" | B "b";
        pub Before: usize = "a" A | "b" B;
        A: usize = { C A => |c, a| c + a, C };
        B: usize = { D B => |d, b| d + b, D };
        C: usize = "c" => 1;
        D: usize = "c" => 2;
    }
    let run = "c".repeat(100_000);
    let (ordinary, sum) = allocated_by(|| Late::parse_before(&format!("b{run}")));
    let (late, same) = allocated_by(|| Late::parse_after(&format!("{run}b")));
    assert_eq!((sum, same), (Ok(200_000), Ok(200_000)));
    assert!(late < 6 * ordinary, "{late} bytes against {ordinary}");
}

#[test]
fn a_right_recursion_that_may_end_at_each_token_is_linear() {
    rcfg! {
        grammar Tails;
        pub Whole: usize = First Tail "c" | Second Tail "b";
        First: () = "a";
        Second: () = "a" Nothing;
        Nothing: () = ();
        Tail: usize = { "a" "b" Tail => |length| length + 1, "a" => 0 };
    }
    let parse = |text: &str| assert_eq!(Tails::parse_whole(text), Ok((text.len() - 3) / 2));
    for end in ["b", "c"] {
        assert!(assert_linear(|n| format!("a{}a{end}", "ab".repeat(n)), parse) > 1_000);
    }
}

#[test]
fn a_token_that_may_end_at_each_letter_is_linear() {
    rcfg! {
        grammar Letters;
        layout = [' ']+;
        pub Whole: &str = Word "a";
        Word = <['a'..='b']+>;
        Word "a" -/- Word;
    }
    assert_linear(|n| "a".repeat(n), |text| assert_eq!(Letters::parse_whole(text), Ok(&text[1..])));
}
