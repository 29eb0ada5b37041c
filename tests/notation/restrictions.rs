//! `#` and `-/-`.

use rcfg::rcfg;

#[test]
fn an_exclusion_takes_literals_rules_and_regular_parts() {
    rcfg! {
        grammar G;
        pub Name = <['a'..='z']+>;
        Name # "if" | Reserved;
        Name # <"x"+>;
        #[allow(unused)]
        Reserved = "do" | "od";
        Reserved # "od";
    }
    for text in ["i", "iff", "d", "xy"] {
        assert_eq!(G::parse_name(text), Ok(text));
    }
    // The right side is read without its own restrictions, so `od` is excluded too.
    for text in ["if", "do", "od", "xxx"] {
        assert_eq!(G::parse_name(text).unwrap_err().offset(), 0, "{text}");
    }
}

#[test]
fn layout_lifts_a_restriction_after_a_token() {
    rcfg! {
        grammar G;
        layout = [' '];
        pub S: Vec<&'input str> = "if" (Name | Number)*;
        Name = <['a'..='z']+>;
        Number = <['0'..='9']+>;
        Name "if" -/- Name Number;
        Number -/- Number;
    }
    assert_eq!(G::parse_s("if ab c 12d"), Ok(vec!["ab", "c", "12", "d"]));
    assert!(G::parse_s("ifa").is_err() && G::parse_s("if1").is_err() && G::parse_s("if a1").is_err());
}

#[test]
fn layout_does_not_lift_it_after_a_phrase() {
    rcfg! {
        grammar G;
        layout = [' '];
        pub S: String = { "x" => "x".into(), IfThen, "if" S "else" S => |a, b| format!("({a}|{b})") };
        IfThen: String = "if" S => |a| format!("({a})");
        IfThen -/- "else";
    }
    assert_eq!(G::parse_s("if if x else x").unwrap(), "((x|x))");
    assert_eq!(G::parse_s("if if x else x else if x").unwrap(), "((x|x)|(x))");
}

#[test]
fn a_class_on_the_right_means_the_very_next_text() {
    rcfg! {
        grammar G;
        layout = [' '] | "--" [^ '\n']*;
        pub S: i32 = { "1" => 1, "-" S => |n| -n, "1" "-" S => |n| 1 - n };
        "-" -/- ['-'];
    }
    assert_eq!(G::parse_s("1 - -1"), Ok(2));
    assert_eq!(G::parse_s("1 --1"), Ok(1));
}

#[test]
fn a_rule_is_restricted_in_regular_parts_and_a_literal_is_not() {
    rcfg! {
        grammar G;
        pub Rule = <A [_]>;
        pub Literal = <"b" [_]> | "-" "b" [_];
        A = "a";
        A "b" -/- ['!'];
    }
    assert!(G::parse_rule("a?").is_ok() && G::parse_rule("a!").is_err());
    assert!(G::parse_literal("b!").is_ok() && G::parse_literal("-b?").is_ok() && G::parse_literal("-b!").is_err());
}

#[test]
fn a_rule_is_restricted_where_it_matches_nothing() {
    rcfg! {
        grammar G;
        pub S = "(" Sign ("1" | "0");
        Sign = "-"?;
        Sign -/- "0";
    }
    assert!(G::parse_s("(1").is_ok() && G::parse_s("(-1").is_ok());
    assert!(G::parse_s("(0").is_err() && G::parse_s("(-0").is_err());
}

#[test]
fn characters_can_be_the_terminals() {
    rcfg! {
        #[rcfg(fuse = false)]
        grammar G;
        layout = [' '];
        pub S: Vec<&'input str> = Name*;
        Name = <['a'..='z']+>;
        Name -/- Name;
    }
    assert_eq!(G::parse_s("ab c"), Ok(vec!["ab", "c"]));
}

#[test]
fn the_text_after_a_scanned_token_can_be_restricted() {
    fn to_bar(_: &str, rest: &str) -> Option<usize> {
        rest.find('|').map(|at| at + 1)
    }
    rcfg! {
        grammar G;
        layout = [' '];
        pub S = Quoted ("a" | "b" | "c");
        Quoted = Raw | "q";
        #[scan(to_bar)] Raw = "|";
        Raw -/- ['a'];
        Quoted -/- <" "* "b">;
    }
    for (text, is_valid) in
        [("|a| a", true), ("|b|c", true), ("qa", true), ("|c|a", false), ("|| b", false), ("qb", false)]
    {
        assert_eq!(G::parse_s(text).is_ok(), is_valid, "{text}");
    }
}

#[test]
fn a_rule_may_forbid_its_own_text() {
    rcfg! {
        grammar G;
        pub Names: Vec<&'input str> = (Name ","?)+;
        Name = <['a'..='z']+>;
        Name -/- <Name>;

        // The last `0` is a `Zero`, so the one before it is not, so the one before that is.
        pub Odd = Zero <['0']*>;
        Zero = "0";
        Zero -/- <Zero>;
    }
    assert_eq!(G::parse_names("ab,cde").unwrap(), ["ab", "cde"]);
    assert_eq!(["0", "00", "000", "0000"].map(|text| G::parse_odd(text).is_ok()), [true, false, true, false]);
}

#[test]
fn a_restriction_between_symbols_does_not_cross_the_ends_of_a_piece() {
    rcfg! {
        grammar G;
        layout = [' '] | "#" Name;
        pub S: Vec<&'input str> = (Name | Number)*;
        #[longest] Name = <['a'..='z']+>;
        Number = <['0'..='9']>;
        Name -/- Number;
    }
    assert_eq!(G::parse_s("a #b1").unwrap(), ["a", "1"]);
    assert!(G::parse_s("b1").is_err());
}
