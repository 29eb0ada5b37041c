//! What actions may be, when they run, and what becomes of their values.

use std::cell::Cell;

use rcfg::{ErrorKind, rcfg};

use crate::{all_texts, refusal};

#[test]
fn an_action_is_a_closure_a_path_or_an_expression() {
    #[derive(Debug, PartialEq)]
    enum Value {
        Null,
        List(Vec<Value>),
        Pair(char, char),
    }
    rcfg! {
        grammar G;
        pub Value: Value = {
            "null"           => Value::Null,
            "nil"            => || Value::Null,
            "empty"          => Value::List(Vec::new()),
            "[" Value* "]"   => Value::List,
            "<" [_] [_]      => Value::Pair,
            (">" | "~") [_] [_] => |a, b: char| Value::Pair(b, a),
        };
    }
    let all = vec![Value::Null, Value::Null, Value::List(vec![]), Value::Pair('a', 'b'), Value::Pair('b', 'a')];
    assert_eq!(G::parse_value("[nullnilempty<ab~ab]"), Ok(Value::List(all)));
}

#[test]
fn a_failed_action_ends_the_parse_at_its_alternative() {
    rcfg! {
        grammar G;
        layout = [' '];
        pub S: Vec<u8> = Item ** ",";
        Item: u8 = {
            Digits            =>? str::parse,
            Digits "-" Digits =>? |a, b| Ok::<_, rcfg::BoxedError>(a.parse::<u8>()?.checked_sub(b.parse()?).ok_or("below zero")?),
            "never"           =>? Err("not this"),
        };
        Digits = <['0'..='9']+>;
    }
    assert_eq!(G::parse_s("1, 5 - 3"), Ok(vec![1, 2]));
    assert_eq!(refusal(G::parse_s("1, never")), "1:4: not this");
    let error = G::parse_s("1,  3 - 5  , 7").unwrap_err();
    assert_eq!((error.span().range(), error.to_string().as_str()), (4..9, "1:5: below zero"));
    let ErrorKind::Action(cause) = G::parse_s("256").unwrap_err().into_kind() else { panic!("another kind") };
    assert!(cause.is::<std::num::ParseIntError>());
}

#[test]
fn children_run_before_parents_and_left_before_right() {
    rcfg! {
        grammar G(log: &mut String);
        pub S: () = Pair+ Empty Letter => || log.push('S');
        Pair: () = "(" Letter Letter? ")" => || log.push('P');
        Letter: () = ['a'..='z'] => |letter| log.push(letter);
        Empty: () = () => log.push('E');
    }
    let mut log = String::new();
    G::parse_s("(ab)(c)d", &mut log).unwrap();
    assert_eq!(log, "abPcPEdS");
}

#[test]
fn the_order_holds_where_right_context_is_reduced_first() {
    rcfg! {
        #[rcfg(method = nslr)]
        grammar G(log: &mut String);
        pub S: () = A "a" | B "b";
        A: () = { C A => log.push('A'), C => log.push('A') };
        B: () = { D B => log.push('B'), D => log.push('B') };
        C: () = "c" @span => |span| *log += &format!("C{}", span.start);
        D: () = "c" @span => |span| *log += &format!("D{}", span.start);
    }
    for (text, order) in [("ccca", "C0C1C2AAA"), ("ccb", "D0D1BB")] {
        let mut log = String::new();
        G::parse_s(text, &mut log).unwrap();
        assert_eq!(log, order);
    }
}

#[test]
fn actions_run_under_a_rule_with_no_value_but_not_in_a_regular_part() {
    rcfg! {
        grammar G(log: &mut String);
        layout = "#" Letter;
        pub S = Letter <Letter Letter> Tight;
        #[tight] Tight = "." Letter;
        Letter: () = ['a'..='z'] => |letter| log.push(letter);
    }
    let mut log = String::new();
    assert_eq!(G::parse_s("a#xbc.d", &mut log), Ok("a#xbc.d"));
    assert_eq!(log, "ad");
}

/// Counts the live values. It is neither `Clone`, `Default` nor `Debug`.
struct Counted<'a>(&'a Cell<isize>);

impl<'a> Counted<'a> {
    fn new(live: &'a Cell<isize>) -> Self {
        live.set(live.get() + 1);
        Self(live)
    }
}

impl Drop for Counted<'_> {
    fn drop(&mut self) {
        self.0.set(self.0.get() - 1);
    }
}

rcfg! {
    #[rcfg(max_depth = 2)]
    grammar Owning<'a>(live: &'a Cell<isize>);

    pub List: Vec<Counted<'a>> = Item*;
    Item: Counted<'a> = {
        Leaf,
        "(" Item ** Comma ("!" Leaf)? ")" => |_, _| Counted::new(live),
        "?" Leaf Leaf? ")"                =>? |_, _| Err("refused"),
        "#" Leaf Leaf                     => |_, _| panic!("an action panics"),
        recover "!"                       => Counted::new(live),
    };
    Comma: Box<Counted<'a>> = "," => Box::new(Counted::new(live));
    Leaf: Counted<'a> = "a" => Counted::new(live);
}

#[test]
fn no_value_leaks_or_is_dropped_twice() {
    let live = Cell::new(0);
    for text in all_texts(&["a", "(", ")", ",", "!", "?"], 5) {
        let plain = Owning::parse_list(&text, &live).unwrap_or_default();
        let recovered = Owning::parse_list_recovering(&text, &live).0.unwrap_or_default();
        assert_eq!(usize::try_from(live.get()), Ok(plain.len() + recovered.len()), "{text}");
    }
    assert!(Owning::parse_list(&format!("{}(a,a", "a".repeat(5_000)), &live).is_err());
    assert_eq!(live.get(), 0);
}

#[test]
fn no_value_leaks_when_an_action_panics() {
    let live = Cell::new(0);
    let parse = std::panic::AssertUnwindSafe(|| Owning::parse_list("aa(a,#aa)", &live).is_ok());
    assert!(std::panic::catch_unwind(parse).is_err());
    assert_eq!(live.get(), 0);
}

#[test]
fn values_of_any_size_and_alignment() {
    #[repr(align(256))]
    struct Aligned(u8);
    struct Unit;
    rcfg! {
        grammar G;
        pub S: Vec<(Aligned, Unit, [u8; 1000])> = (Aligned Unit Large)*;
        Aligned: Aligned = "a" => Aligned(7);
        Unit: Unit = "u" => Unit;
        Large: [u8; 1000] = "l" => [9; 1000];
    }
    let values = G::parse_s(&"aul".repeat(100)).unwrap();
    assert_eq!(values.iter().map(|(a, _, l)| usize::from(a.0 + l[999])).sum::<usize>(), 1600);
}
