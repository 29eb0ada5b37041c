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

fn is_too_deep<T>(outcome: Result<T, rcfg::ParseError>) -> bool {
    outcome.is_err_and(|error| matches!(error.kind(), ErrorKind::TooDeep { limit: 8 }))
}

/// Checks that a grammar with a limit of 8 takes just so many brackets, and any number of each link.
macro_rules! limits {
    ($name:ident: $open:literal $close:literal, [$($before:literal $after:literal),*], $($rules:tt)*) => {
        #[test]
        fn $name() {
            rcfg! {
                #[rcfg(max_depth = 8)]
                grammar G;
                $($rules)*
            }
            assert_eq!(G::parse_s(&nested($open, $close, 8)).err(), None);
            assert!([9, 1_000].into_iter().all(|depth| is_too_deep(G::parse_s(&nested($open, $close, depth)))));
            $(assert_eq!(G::parse_s(&nested($before, $after, 1_000)).err(), None);)*
        }
    };
}

limits!(an_opener_that_also_begins_a_right_recursion: "(" ")", ["()=>" ""],
    pub S = "(" S ")" | "(" Lambda | "x";
    Lambda = ")" "=>" S;
);

limits!(halves_whose_rules_are_right_recursive_too: "(" ")", ["(!" ""],
    pub S = "(" Rest | "x";
    Rest = S ")" | "!" S;
);

limits!(halves_with_chains_between_them: "(--" "??)", ["(!" ""],
    pub S = "(" Rest | "x";
    Rest = "-" Rest | Inner ")" | "!" S;
    Inner = Inner "?" | S;
);

limits!(a_dangling_else: "if " " else x", ["if " "", "if x else " ""],
    layout = " ";
    pub S = If | "if" S "else" S | "x";
    If = "if" S;
    If -/- "else";
);

limits!(an_optional_closer: "(" ")", ["(" ""],
    pub S = Open | "(" S ")" | "x";
    Open = "(" S;
    Open -/- ")";
);

limits!(a_list_beside_a_right_recursion: "[x," ",x]", ["[:" ""],
    pub S = "[" S ++ "," "]" | "[" Rest | "x";
    Rest = ":" S;
);

limits!(an_inlined_closing_half: "(" ")", ["(!" ""],
    pub S = "(" Rest | "x";
    #[inline] Rest = S ")" | "!" S;
);

limits!(brackets_that_are_read_as_right_context: "(" "]", [],
    pub S = Round S ")" | Square S "]" | "x";
    Round = "(";
    Square = "(";
);

limits!(operators_on_either_side: "x+(" ")!+x", ["-" "!", "x+" ""],
    pub S = Sum;
    Sum = Sum "+" Signed | Signed;
    Signed = "-" Signed | Postfix;
    Postfix = Postfix "!" | "(" S ")" | "(" ")" "." | "x";
);

#[test]
fn a_piece_of_layout_has_the_same_limit() {
    rcfg! {
        #[rcfg(max_depth = 8)]
        grammar G;
        layout = Note;
        Note = "{" Note "}" | "{" Rest | "x";
        Rest = "!" Note;
        pub S = "a" "b";
    }
    assert!(G::parse_s(&format!("a{}{}b", nested("{", "}", 8), nested("{!", "", 1_000))).is_ok());
    assert!(is_too_deep(G::parse_s(&format!("a{}b", nested("{", "}", 9)))));
}

#[test]
fn a_tree_that_is_too_deep_is_never_built() {
    rcfg! {
        #[rcfg(max_depth = 8)]
        grammar G;
        pub List: Vec<usize> = Item*;
        Item: usize = { S ";", recover ";" => 0 };
        S: usize = {
            "(" S ")" => |depth| { assert!(depth < 8); depth + 1 },
            "(" Rest,
            "x" => 0,
        };
        Rest: usize = "!" S;
    }
    let (shallow, deep) = (nested("(", ")", 8), nested("(", ")", 100));
    assert_eq!(G::parse_list_recovering(&format!("?;{shallow};")).0, Some(vec![0, 8]));
    for text in [format!("{deep};"), format!("{deep}?;x;"), format!("{deep};?;")] {
        let plain = G::parse_list(&text).unwrap_err();
        assert_eq!(plain.to_string(), "1:110: nested more than 8 deep, which is the grammar's `max_depth`");
        assert_eq!(G::parse_list_recovering(&text), (None, vec![plain]));
    }
    let (tree, errors) = G::parse_list_recovering(&format!("?;{deep};?;"));
    assert_eq!((tree, errors.iter().map(|error| error.offset()).collect()), (None, vec![0, 111]));
}

#[test]
fn both_functions_give_the_same_error_where_an_action_fails_too() {
    rcfg! {
        #[rcfg(max_depth = 8)]
        grammar G;
        pub List: () = Item*;
        Item: () = S ";" | Bad ";" | recover ";";
        Bad: () = "b" =>? Err("bad");
        S: () = "(" S ")" | "(" Rest | "x";
        Rest: () = "!" S;
    }
    let (deep, chain) = (nested("(", ")", 9), nested("(!", "", 20));
    for text in crate::all_texts(&[&deep, &chain, "b", "?", ";"], 5) {
        assert_eq!(G::parse_list_recovering(&text).1.first(), G::parse_list(&text).err().as_ref(), "{text}");
    }
}
