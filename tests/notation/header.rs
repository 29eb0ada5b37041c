//! Parse functions, generics, parameters, settings and `include`.

use std::cell::OnceCell;
use std::collections::HashMap;
use std::str::FromStr;

use rcfg::{ErrorKind, ParseError, rcfg};

use crate::refusal;

#[test]
fn each_pub_rule_has_a_function_that_takes_the_whole_input() {
    rcfg! {
        #[derive(Debug)]
        grammar G;
        pub KeyValue: (char, char) = Key "=" JSONValue;
        pub Key: char = ['a'..='z'];
        pub JSONValue: char = ['0'..='9'];
    }
    assert_eq!((G::parse_key_value("a=1"), G::parse_key("a")), (Ok(('a', '1')), Ok('a')));
    assert_eq!(G::parse_json_value("1"), Ok('1'));
    assert_eq!(refusal(G::parse_key("a=1")), r#"1:2: expected end of input, found "=""#);
    assert_eq!(format!("{G:?}"), "G");
}

#[test]
fn generics_reach_types_and_actions() {
    rcfg! {
        grammar G<T: FromStr + Copy, const N: usize> where T::Err: std::error::Error + Send + Sync + 'static;
        pub Rows: Vec<[T; N]> = Row ** ",";
        Row: [T; N] = <[^ ',']+> =>? |text| text.parse().map(|value| [value; N]);
    }
    assert_eq!(G::parse_rows::<u8, 2>("1,2"), Ok(vec![[1, 1], [2, 2]]));
    assert_eq!(G::parse_rows("true"), Ok(vec![[true]]));
}

#[test]
fn parameters_may_be_shared_mutable_or_owned() {
    rcfg! {
        grammar G(values: &HashMap<&str, u32>, seen: &mut Vec<&'input str>, scale: u32, prefix: String);
        pub S: Vec<String> = Name ** ",";
        Name: String = <['a'..='z']+> => |name| {
            seen.push(name);
            prefix.push('>');
            format!("{prefix}{}", values[name] * scale)
        };
    }
    let (values, mut seen) = (HashMap::from([("a", 1), ("b", 2)]), Vec::new());
    assert_eq!(G::parse_s("b,a", &values, &mut seen, 10, "=".into()).unwrap(), ["=>20", "=>>10"]);
    assert_eq!(seen, ["b", "a"]);
}

#[test]
fn parameters_may_be_functions_and_trait_objects() {
    rcfg! {
        grammar G<F: FnMut(char) -> u32, W: std::fmt::Write + ?Sized>(
            code: F,
            out: &mut W,
            known: &dyn Fn(&str) -> bool,
            hook: &mut dyn FnMut(&str),
            pair: (fn(&str) -> &str, &str),
            last: impl Fn(u32) -> u32,
        );
        pub S: u32 = [_] <[_]*> =>? |first, rest| {
            hook(pair.0(pair.1));
            write!(out, "{}", known(rest)).map(|()| last(code(first)))
        };
    }
    let (mut out, mut hooked) = (String::new(), String::new());
    let mut hook = |text: &str| hooked.push_str(text);
    let value = G::parse_s("ab", u32::from, &mut out, &|text| text == "b", &mut hook, (str::trim, " x "), |n| n + 1);
    assert_eq!((value, out.as_str(), hooked.as_str()), (Ok(98), "true", "x"));
}

#[test]
fn a_tree_can_live_in_an_arena() {
    #[derive(Debug, PartialEq)]
    enum Tree<'a> {
        Leaf(char),
        Pair(&'a Tree<'a>, &'a Tree<'a>),
    }
    fn store<'a>(arena: &'a [OnceCell<Tree<'a>>], tree: Tree<'a>) -> &'a Tree<'a> {
        arena.iter().find(|slot| slot.get().is_none()).expect("room").get_or_init(|| tree)
    }
    rcfg! {
        grammar G<'a>(arena: &'a [OnceCell<Tree<'a>>]);
        pub Tree: &'a Tree<'a> = {
            ['a'..='z']       => |letter| store(arena, Tree::Leaf(letter)),
            "(" Tree Tree ")" => |left, right| store(arena, Tree::Pair(left, right)),
        };
    }
    let arena = [const { OnceCell::new() }; 3];
    let tree = G::parse_tree(&String::from("(ab)"), &arena).unwrap();
    assert_eq!(tree, &Tree::Pair(&Tree::Leaf('a'), &Tree::Leaf('b')));
}

#[test]
fn the_errors_of_actions_become_the_grammars_own() {
    #[derive(Debug, PartialEq)]
    enum Fault<'a> {
        Number,
        Unknown(&'a str),
    }
    impl From<std::num::ParseIntError> for Fault<'_> {
        fn from(_: std::num::ParseIntError) -> Self {
            Self::Number
        }
    }
    rcfg! {
        #[rcfg(error = Fault<'input>)]
        grammar G;
        pub S: u8 = { <['0'..='9']+> =>? str::parse, <['a'..='z']+> =>? |name| Err(Fault::Unknown(name)) };
    }
    let kind = |text| G::parse_s(text).map_err(ParseError::into_kind);
    assert_eq!(kind("256"), Err(ErrorKind::Action(Fault::Number)));
    assert_eq!(kind("pi"), Err(ErrorKind::Action(Fault::Unknown("pi"))));
    assert_eq!(kind("?"), Err(ErrorKind::Syntax));
}

#[test]
fn bytes_need_not_be_text() {
    fn counted(opener: &[u8], _: &[u8]) -> Option<usize> {
        Some(opener[1].into())
    }
    rcfg! {
        #[rcfg(bytes)]
        grammar G;
        layout = b'\0';
        pub S: (u8, &'input [u8], &'input [u8]) = b"\x89P" "é" [b'\xF0'..=0xFF] r"[\x80-\x8F]+" Chunk;
        #[scan(counted)] Chunk = <"#" [_]>;
    }
    assert_eq!(G::parse_s(b"\x89P\xC3\xA9\0\xFE\x80\x81#\x01\xC3"), Ok((0xFE, &b"\x80\x81"[..], &b"#\x01\xC3"[..])));
    assert_eq!(refusal(G::parse_s(b"\x89P\xC3\xA9\x80")), r"1:5: expected [b'\xF0'..=0xFF], found the byte 0x80");
}

#[test]
fn lookahead_widens_a_forced_method() {
    rcfg! {
        #[rcfg(method = lalr, lookahead = 2)]
        grammar G;
        pub S: usize = "[" Items ","? "]";
        Items: usize = { "x" => 1, "x" "," Items => |count| count + 1 };
    }
    assert_eq!((G::parse_s("[x,x,]"), G::parse_s("[x]")), (Ok(2), Ok(1)));
    assert!(G::parse_s("[x,,]").is_err());
}

#[test]
fn included_files_share_rules_and_see_the_items_around_the_call() {
    fn double(number: u32) -> u32 {
        2 * number
    }
    rcfg! {
        grammar G;
        include "tests/notation/included/list.rcfg";
        Digit = ['0'..='9'];
    }
    assert_eq!(G::parse_list("1,21"), Ok(vec![2, 42]));
    assert_eq!(G::parse_break("a\nb"), Ok("a\nb"));
}

#[test]
fn included_actions_use_the_parameters() {
    rcfg::rcfg! {
        grammar Offsets(base: &usize, scale: usize);
        include "tests/notation/included/offsets.rcfg";
    }
    assert_eq!(Offsets::parse_length("abc", &10, 1), Ok(13));
    assert_eq!(Offsets::parse_shown("abc", &10, 1).unwrap(), "abc1");
}

#[test]
fn an_included_header_gives_its_parameters_to_all_actions() {
    rcfg::rcfg! {
        include "tests/notation/included/header.rcfg";
        pub Base: usize = "b" => *base;
    }
    assert_eq!(Elsewhere::parse_base("b", &10, 1), Ok(10));
    assert_eq!(Elsewhere::parse_length("abc", &10, 2), Ok(16));
}

#[test]
#[deny(deprecated)]
fn a_false_cfg_removes_the_whole_grammar() {
    rcfg::rcfg! {
        #[cfg(any())]
        grammar Chosen;
        pub Leaf: Missing = "a" => Missing;
        Unused = "b";
    }
    rcfg::rcfg! {
        #[cfg_attr(all(), derive(Debug), cfg(any()))]
        grammar Chosen;
        pub Leaf: Missing = "a" => Missing;
        include "no such file";
    }
    rcfg::rcfg! {
        #[cfg(all())]
        #[cfg_attr(all(), derive(Debug))]
        grammar Chosen;
        pub Leaf: u8 = "a" => 1;
    }
    assert_eq!((format!("{Chosen:?}").as_str(), Chosen::parse_leaf("a")), ("Chosen", Ok(1)));
}
