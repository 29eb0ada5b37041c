//! `max_depth`, and what does not count towards it.

use rcfg::{ErrorKind, rcfg};

use crate::refusal;

fn nested(open: &str, close: &str, depth: usize) -> String {
    format!("{}x{}", open.repeat(depth), close.repeat(depth))
}

rcfg! {
    #[rcfg(max_depth = 3)]
    grammar Shallow;
    pub Sum: usize = { Sum "+" Power => |l, r| l + r, Power };
    Power: usize = { Atom "^" Power => |l, r| l + r, "-" Power, Atom };
    Atom: usize = { "x" => 1, "(" Sum ")", "[" Sum ** "," "]" => |items| items.iter().sum() };
}

#[test]
fn the_limit_is_the_number_of_open_brackets() {
    for (open, close) in [("(", ")"), ("[", "]"), ("[x,", "]"), ("x+-x^(", ")+x")] {
        assert!(Shallow::parse_sum(&nested(open, close, 3)).is_ok(), "{open}");
        let error = Shallow::parse_sum(&nested(open, close, 4)).unwrap_err();
        assert!(matches!(error.kind(), ErrorKind::TooDeep { limit: 3 }), "{open}");
    }
    let message = "1:4: nested more than 3 deep, which is the grammar's `max_depth`";
    assert_eq!(refusal(Shallow::parse_sum("((((x))))")), message);
}

#[test]
fn recursion_to_either_side_and_repetition_do_not_count() {
    for link in ["x+", "x^", "(((x)))+", "(((x)))^"] {
        assert_eq!(Shallow::parse_sum(&nested(link, "", 50_000)), Ok(50_001), "{link}");
    }
    assert_eq!(Shallow::parse_sum(&nested("-", "", 50_000)), Ok(1));
    assert_eq!(Shallow::parse_sum(&format!("[{}]", nested("[[x]],", "", 50_000))), Ok(50_001));
}

#[test]
fn the_default_is_4096() {
    rcfg! {
        grammar G;
        pub S: () = "x" | "(" S ")";
    }
    assert_eq!(G::parse_s(&nested("(", ")", 4096)), Ok(()));
    assert_eq!(G::parse_s(&nested("(", ")", 4097)).unwrap_err().offset(), 4096);
}

#[test]
fn the_parser_needs_no_more_stack_for_deeper_input() {
    rcfg! {
        #[rcfg(max_depth = 1_000_000)]
        grammar G;
        pub S: usize = { "x" => 0, "(" S ")" => |depth| depth + 1 };
    }
    let parse = || (G::parse_s(&nested("(", ")", 200_000)), G::parse_s(&nested("(", "", 200_000)).is_err());
    let thread = std::thread::Builder::new().stack_size(128 << 10).spawn(parse).unwrap();
    assert_eq!(thread.join().unwrap(), (Ok(200_000), true));
}
