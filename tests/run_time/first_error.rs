//! The first error of the recovering function is the plain function's, also where actions fail.

use rcfg::{ErrorKind, ParseError, rcfg};

use crate::all_texts;

rcfg! {
    grammar Bytes(ran: &mut Vec<usize>);

    pub List: Vec<u8> = Item*;
    Item: u8 = { Byte ";", recover ";" => 0 };
    Byte: u8 = "(" <['0'..='9']+> ")" @span =>? |digits, span| {
        ran.push(span.start);
        digits.parse()
    };

    pub Block: () = "{" Item* "}" =>? |items| if items.contains(&0) { Err("a zero") } else { Ok(()) };
    pub Pair: () = Item* =>? |items| if items.len() == 2 { Ok(()) } else { Err("no pair") };
    pub Single: u8 = Byte "!";
}

fn is_action(error: &ParseError) -> bool {
    matches!(error.kind(), ErrorKind::Action(_))
}

/// Where each error of the recovering function is, and whether it is an action's.
fn errors_of(text: &str) -> Vec<(usize, bool)> {
    Bytes::parse_list_recovering(text, &mut Vec::new())
        .1
        .iter()
        .map(|error| (error.offset(), is_action(error)))
        .collect()
}

#[test]
fn an_action_fails_before_a_syntax_error() {
    assert_eq!(errors_of("(300);?"), [(0, true), (6, false)]);
    assert_eq!(errors_of("(300);?;"), [(0, true), (6, false)]);
    assert_eq!(errors_of("(300)?"), [(0, true), (5, false)]);
    assert!(is_action(&Bytes::parse_single("(300)?", &mut Vec::new()).unwrap_err()));
}

#[test]
fn an_action_fails_around_a_syntax_error() {
    let errors = Bytes::parse_block_recovering("{?;}", &mut Vec::new()).1;
    assert_eq!(errors[0], Bytes::parse_block("{?;}", &mut Vec::new()).unwrap_err());
    assert_eq!(errors[1].to_string(), "1:1: a zero");
}

#[test]
fn an_action_in_what_is_discarded_is_no_error() {
    let mut ran = Vec::new();
    let (list, errors) = Bytes::parse_list_recovering("(300)?;(2);", &mut ran);
    assert_eq!((list, ran), (Some(vec![0, 2]), vec![7]));
    assert_eq!(errors, [Bytes::parse_list("(300)?;(2);", &mut Vec::new()).unwrap_err()]);
    assert_eq!(errors[0].offset(), 5);
}

#[test]
fn both_functions_agree_on_every_short_text_and_no_action_runs_twice() {
    macro_rules! compare {
        ($text:expr, $plain:ident, $recovering:ident) => {
            let mut ran = [Vec::new(), Vec::new()];
            let (plain, (tree, errors)) = (Bytes::$plain($text, &mut ran[0]), Bytes::$recovering($text, &mut ran[1]));
            assert_eq!(errors.first(), plain.as_ref().err(), "{} of {}", stringify!($plain), $text);
            assert!(plain.is_err() || plain.ok() == tree, "{}", $text);
            assert!(ran.iter().all(|ran| ran.is_sorted_by(|a, b| a < b)), "{}", $text);
        };
    }
    for text in all_texts(&["(1)", "(300)", ";", "(0);", "?", "}"], 4) {
        compare!(&text, parse_list, parse_list_recovering);
        compare!(&text, parse_pair, parse_pair_recovering);
        compare!(&text, parse_single, parse_single_recovering);
        compare!(&format!("{{{text}"), parse_block, parse_block_recovering);
    }
}

#[test]
fn they_agree_where_the_parser_reads_ahead() {
    rcfg! {
        grammar Ahead;
        pub List: () = Item*;
        Item: () = Left ToX ";" | Right ToY ";" | Bad "," "x" | "b" "," "y" | recover ";";
        Left: () = "a" =>? Err("left");
        Right: () = "a";
        Bad: () = "b" =>? Err("bad");
        ToX: () = "r" "x" | "r" ToX;
        ToY: () = "r" "y" | "r" ToY;
    }
    for text in all_texts(&["arr", "b,", "x", "y", ";", "?"], 5) {
        assert_eq!(Ahead::parse_list_recovering(&text).1.first(), Ahead::parse_list(&text).err().as_ref(), "{text}");
    }
}
