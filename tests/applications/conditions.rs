//! `#[cfg]` and `#[cfg_attr]` inside a grammar. `test` holds here, and so does the feature `std`.

use ::rcfg as reexported;
use rcfg::{ErrorKind, rcfg};

use crate::refusal;

#[test]
fn on_rules_and_alternatives() {
    rcfg! {
        grammar Chosen;

        #[cfg(test)] pub Mode: &str = "m" => "on";
        #[cfg(not(test))] pub Mode: Missing = Undefined => no_such_function();
        pub Sum: u8 = {
            #[cfg(not(test))] Sum "+" Sum => |l, r| l + r,
            #[cfg(all(test, feature = "std"))] #[left(1)] Sum "-" Sum => |l, r| l - r,
            #[left(2)] #[cfg(test)] #[cfg(any())] Sum "*" Sum => |l, r| l * r,
            <['0'..='9']> =>? str::parse,
        };
        pub Letter = #[cfg(false)] "a" | "b" | #[cfg(true)] "c" | #[cfg(false)] "d";
    }
    assert_eq!(Chosen::parse_mode("m"), Ok("on"));
    assert_eq!(Chosen::parse_sum("9-3-1"), Ok(5));
    assert_eq!(refusal(Chosen::parse_sum("1*2")), r#"1:2: expected "-" or end of input, found "*""#);
    assert_eq!(["a", "b", "c", "d"].map(|text| Chosen::parse_letter(text).is_ok()), [false, true, true, false]);
}

#[test]
fn on_layout_restrictions_and_keywords() {
    rcfg! {
        grammar Words;

        #[cfg(test)] layout = [' '];
        #[cfg(not(test))] layout = ['_'];
        pub Pair = Name Name | #[cfg(not(test))] "async" Name | "-" "-";
        #[word] Name = <['a'..='z']+>;
        #[cfg(test)] Name # "on";
        #[cfg(not(test))] Name # "off";
        #[cfg(test)] "-" -/- ['-'];
        #[cfg(not(test))] "-" -/- [' '];
    }
    let verdicts = ["async off", "- -", "a_b", "a on", "--"].map(|text| Words::parse_pair(text).is_ok());
    assert_eq!(verdicts, [true, true, false, false, false]);
}

#[test]
fn a_file_under_a_false_condition_is_not_read() {
    rcfg! {
        grammar Included;
        #[cfg(not(test))] include "no such file.rcfg";
        #[cfg(test)] include "tests/applications/included/answer.rcfg";
    }
    assert_eq!(Included::parse_answer("?"), Ok(42));
}

#[test]
fn attributes_and_settings_under_a_condition() {
    rcfg! {
        #[cfg_attr(test, rcfg(max_depth = 1), derive(Debug))]
        #[cfg_attr(not(test), rcfg(bytes))]
        grammar Marked;

        #[cfg_attr(test, prefix, cfg_attr(feature = "std", tree, doc = "A difference."))]
        #[cfg_attr(not(test), no_such_attribute)]
        pub Rest: i8 = {
            #[cfg_attr(test, right(1))] #[cfg_attr(not(test), left(1))] Rest "-" Rest => |l, r| l - r,
            "(" Rest ")",
            Digit,
        };
        #[cfg_attr(test, label("a digit"),)]
        Digit: i8 = <['0'..='9']> =>? str::parse;
    }
    assert_eq!((format!("{Marked:?}"), Marked::parse_rest_prefix("9-3-1!")), ("Marked".into(), Ok((7, "!"))));
    assert_eq!(Marked::parse_rest_tree("1").root().kind(), MarkedKind::Rest);
    assert_eq!(refusal(Marked::parse_rest("")), r#"1:1: expected "(" or a digit, found end of input"#);
    assert!(matches!(Marked::parse_rest("((1))").unwrap_err().kind(), ErrorKind::TooDeep { limit: 1 }));
}

#[test]
fn a_false_condition_on_the_header_removes_the_kinds_too() {
    rcfg! {
        #[cfg(not(test))]
        grammar Twice;
        #[tree] pub Gone = #[cfg(test)] "a" | "b";
    }
    rcfg! {
        #[cfg(test)]
        grammar Twice;
        #[tree] pub Kept = "c";
    }
    assert_eq!(Twice::parse_kept_tree("c").root().kind(), TwiceKind::Kept);
}

#[test]
fn in_a_macro_with_its_hygiene_kept() {
    macro_rules! declare {
        ($name:ident, $parameter:ident, $condition:meta, $(#[$attribute:meta])*, $action:expr) => {
            rcfg! {
                grammar $name($parameter: u8, own: u8);
                pub Value: u8 = { #[cfg($condition)] "a" => $action + own, $(#[$attribute])* "b" => 0 };
                $(#[$attribute])* pub Other = Undefined;
            }
        };
    }
    declare!(Declared, base, all(test, not(any())), #[cfg(not(test))], base * 2);
    assert_eq!(Declared::parse_value("a", 20, 2), Ok(42));
    assert!(Declared::parse_value("b", 20, 2).is_err());
}

#[test]
fn declarations_of_yacc() {
    rcfg! {
        #[rcfg(conflicts = yacc)]
        grammar Levels;
        #[cfg(not(test))] %left "-";
        #[cfg(test)] %right "-";
        pub Rest: i8 = { Rest "-" Rest => |l, r| l - r, <['0'..='9']> =>? str::parse };
    }
    assert_eq!(Levels::parse_rest("9-3-1"), Ok(7));
}

#[rcfg::grammar(pub Functions, max_depth = 9)]
mod functions {
    #![allow(clippy::unnecessary_wraps)]

    rules! {
        #[cfg(test)] layout = [' '];
        #[cfg(not(test))] Value = "statement" => 0;
        Value = { #[cfg(not(test))] "alternative" => 0 };
    }

    #[cfg(not(test))]
    rules! {
        Value = Undefined;
    }

    #[cfg(not(test))]
    #[rule(pub Value = "one")]
    fn one() -> Missing {
        no_such_function()
    }

    #[rule(pub Value = "one")]
    #[cfg(test)]
    fn one() -> u8 {
        1
    }

    #[cfg_attr(test, rule(Value = "two"))]
    #[cfg_attr(not(test), rule(Value = "deux"))]
    #[rule(#[cfg(not(test))] Value = "zwei")]
    #[rule(#[cfg(feature = "std")] Value = "dos")]
    fn two() -> u8 {
        2
    }

    #[cfg_attr(not(test), try_rule(Value = "three"))]
    pub fn three() -> Result<u8, String> {
        Ok(3)
    }

    #[cfg(not(test))]
    fn helper() -> Missing {}
}

#[test]
fn in_the_attribute_form() {
    let value = |text| functions::Functions::parse_value(text).ok();
    assert_eq!([" one ", "two", "dos"].map(value), [Some(1), Some(2), Some(2)]);
    assert_eq!(["deux", "zwei", "three", "statement", "alternative"].map(value), [None; 5]);
    assert_eq!(functions::three(), Ok(3));
}

#[test]
fn the_attribute_form_under_another_name_in_a_function() {
    use ::rcfg as parsers;

    #[parsers::grammar(pub Renamed, crate = crate::conditions::reexported)]
    mod inner {
        rules! {
            #[cfg_attr(test, tree, records, complete)] pub List: Vec<&str> = Item*;
            Item = "a";
        }
    }
    assert_eq!(inner::Renamed::parse_list_tree("a").node_at(0).kind(), inner::RenamedKind::Item);
}
