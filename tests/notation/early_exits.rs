//! `return` and `?` in actions.

use rcfg::{BoxedError, ErrorKind, rcfg};

#[test]
fn return_gives_the_value_of_the_action() {
    macro_rules! leave {
        ($value:expr) => {
            return $value
        };
    }
    rcfg! {
        grammar Marks(limit: u32, seen: String);

        pub List: Vec<u32> = Mark*;
        Mark: u32 = {
            "x" => {
                if limit == 0 {
                    return 0;
                }
                1
            },
            "y" => { seen.push('y'); leave!(seen.len() as u32) },
            <"z"> => |_| { if limit == 0 { return 7; } 8 },
            "m" => match limit { 0 => 1, _ => 2 } + 10,
        };
    }
    assert_eq!(Marks::parse_list("xxzm", 5, String::new()), Ok(vec![1, 1, 8, 12]));
    assert_eq!(Marks::parse_list("xxyyzz", 0, String::new()), Ok(vec![0, 0, 1, 2, 7, 7]));
}

#[test]
fn a_question_mark_leaves_an_action_that_gives_an_option() {
    rcfg! {
        grammar Pops(stack: Vec<u8>);
        pub All: Vec<Option<u8>> = Pop*;
        Pop: Option<u8> = "p" => Some(stack.pop()? + 1);
    }
    assert_eq!(Pops::parse_all("ppp", vec![4]), Ok(vec![Some(5), None, None]));
}

#[test]
fn each_returned_error_is_converted() {
    macro_rules! refuse {
        () => {
            return Err("hidden")
        };
    }
    rcfg! {
        grammar Gate(code: u8, text: &str);

        pub Pass: u8 = {
            "x" =>? {
                if code == 0 {
                    return Err("closed");
                }
                Ok::<_, &str>(1)
            },
            "y" =>? match code {
                0 => return Err("borrowed"),
                1 => return Err(String::from("owned")),
                2 => return Err("converted".into()),
                3 => return Err(Box::new(std::fmt::Error)),
                4 => return Ok(40),
                _ => text.trim_start_matches(char::from(text.len().to_string().parse::<u8>()?)).parse(),
            },
            "z" =>? { if code == 0 { refuse!() } Ok::<_, &str>(3) },
            "w" =>? { if code == 0 { return Err("only here"); } Ok(4) },
        };
        pub Twice: (u8, u8) = Pass Pass;
    }
    let shown = |text, code| Gate::parse_pass(text, code, "?").map_err(|error| error.to_string());
    assert_eq!(["x", "z", "w"].map(|text| shown(text, 1)), [Ok(1), Ok(3), Ok(4)]);
    assert_eq!(
        ["x", "z", "w"].map(|text| shown(text, 0).unwrap_err()),
        ["1:1: closed", "1:1: hidden", "1:1: only here"]
    );
    assert_eq!([0, 1, 2].map(|code| shown("y", code).unwrap_err()), ["1:1: borrowed", "1:1: owned", "1:1: converted"]);
    assert_eq!(shown("y", 3), Err(format!("1:1: {}", std::fmt::Error)));
    assert_eq!(shown("y", 5), Err("1:1: invalid digit found in string".to_owned()));
    assert_eq!(Gate::parse_twice("yy", 4, ""), Ok((40, 40)));
}

#[test]
fn a_return_in_an_inner_closure_or_function_leaves_only_that() {
    rcfg! {
        grammar Inner(flag: bool);
        pub Sum: u8 = "x" =>? {
            fn one(flag: bool) -> u8 {
                if flag { return 1; }
                0
            }
            let two = |flag: bool| { if flag { return 2; } 0 };
            let four = move || { if flag { return 4; } 0 };
            drop(async { if flag { return 'a'; } 'b' });
            if !flag || one(flag) | two(flag) == 0 { return Err("off"); }
            Ok::<_, BoxedError>(one(flag) + two(flag) + four())
        };
    }
    assert_eq!(Inner::parse_sum("x", true), Ok(7));
    assert_eq!(Inner::parse_sum("x", false).unwrap_err().to_string(), "1:1: off");
}

#[test]
fn an_error_that_only_question_marks_give_is_the_grammars() {
    #[derive(Debug, PartialEq)]
    struct Bad;
    impl From<std::num::ParseIntError> for Bad {
        fn from(_: std::num::ParseIntError) -> Self {
            Self
        }
    }
    impl From<std::num::TryFromIntError> for Bad {
        fn from(_: std::num::TryFromIntError) -> Self {
            Self
        }
    }
    rcfg! {
        #[rcfg(error = Bad)]
        grammar Numbers(default: &str);
        pub Number: u8 = {
            <['0'..='9']+> =>? |digits| Ok(digits.parse::<u8>()? / 2),
            "_"            =>? Ok(default.parse::<u8>()? / 2),
            "!"            =>? u8::try_from(300),
        };
    }
    assert_eq!(["8", "_"].map(|text| Numbers::parse_number(text, "6").unwrap()), [4, 3]);
    for text in ["300", "_", "!"] {
        assert_eq!(Numbers::parse_number(text, "").unwrap_err().kind(), &ErrorKind::Action(Bad));
    }
}
