//! Where one token ends and the next begins.

use crate::place;

#[test]
fn keyword_or_name() {
    rcfg::rcfg! {
        grammar Query;
        layout = [' '];
        pub From: (&'input str, Option<&'input str>, Option<&'input str>) = "from" Id Id? ("where" Id)?;
        #[word]
        Id = <['a'..='z']+>;
    }
    assert_eq!(Query::parse_from("from t where x"), Ok(("t", None, Some("x"))));
    assert_eq!(Query::parse_from("from t wherever"), Ok(("t", Some("wherever"), None)));
    assert_eq!(place(Query::parse_from("from where")), (1, 6));
    assert_eq!(place(Query::parse_from("fromt")), (1, 1));
}

#[test]
fn any_case_keyword() {
    rcfg::rcfg! {
        grammar Command;
        layout = [' '];
        pub Show: &'input str = "show"i Name;
        #[word]
        Name = <['a'..='z' | 'A'..='Z']+>;
    }
    assert_eq!(Command::parse_show("ShOw x"), Ok("x"));
    assert_eq!(Command::parse_show("show Shows"), Ok("Shows"));
    assert_eq!(place(Command::parse_show("show SHOW")), (1, 6));
}

#[test]
fn range_or_float() {
    rcfg::rcfg! {
        grammar Ranges;
        layout = [' '];
        pub Range: (Vec<&'input str>, Option<Vec<&'input str>>) = P (".." P)?;
        P: Vec<&'input str> = (Int | Float | Id) ("." Id)* => |first, fields| [vec![first], fields].concat();
        Float = <Int "." Int>;
        #[longest]
        Int = <['0'..='9']+>;
        #[longest]
        Id = <['a'..='z']+>;
    }
    assert_eq!(Ranges::parse_range("1..2"), Ok((vec!["1"], Some(vec!["2"]))));
    assert_eq!(Ranges::parse_range("1.5..2"), Ok((vec!["1.5"], Some(vec!["2"]))));
    assert_eq!(Ranges::parse_range("1.abs"), Ok((vec!["1", "abs"], None)));
    assert_eq!(Ranges::parse_range("a..b.c"), Ok((vec!["a"], Some(vec!["b", "c"]))));
    assert_eq!(place(Ranges::parse_range("1...2")), (1, 4));
}

#[test]
fn overlapping_tokens() {
    rcfg::rcfg! {
        grammar Radix;
        layout = [' '];
        pub Number: u32 = { Bin "b" =>? |digits| u32::from_str_radix(digits, 2), Int "d" =>? str::parse };
        Bin = <['0' | '1']+>;
        #[longest]
        Int = <['0'..='9']+>;
    }
    assert_eq!(["10b", "10d", "12 d"].map(Radix::parse_number), [2, 10, 12].map(Ok));
    assert_eq!(place(Radix::parse_number("12b")), (1, 3));
}

#[test]
fn nested_comments() {
    rcfg::rcfg! {
        grammar Numbers;
        layout = [' '] | Comment;
        pub List: Vec<&'input str> = Int*;
        #[longest]
        Int = <['0'..='9']+>;
        Comment = "/*" (Comment | [^ '*' | '/'] | Star | Slash)* "*/";
        Star = "*";
        Slash = "/";
        Star -/- ['/'];
        Slash -/- ['*'];
    }
    assert_eq!(Numbers::parse_list("1 /* a /* b */ c */ 2"), Ok(vec!["1", "2"]));
    assert_eq!(Numbers::parse_list("/***/ 1"), Ok(vec!["1"]));
    assert_eq!(place(Numbers::parse_list("/* /* */ 1")), (1, 11));
}

#[test]
fn newline_ends_a_line() {
    rcfg::rcfg! {
        grammar Settings;
        layout = [' '] | "#" [^ '\n']*;
        pub Lines: Vec<Option<(&'input str, &'input str)>> = ((Id "=" Int)? "\n")*;
        #[longest]
        Int = <['0'..='9']+>;
        #[longest]
        Id = <['a'..='z']+>;
    }
    assert_eq!(Settings::parse_lines("a=1 # c\n"), Ok(vec![Some(("a", "1"))]));
    assert_eq!(Settings::parse_lines("# a=1\nb = 2\n"), Ok(vec![None, Some(("b", "2"))]));
    assert_eq!(place(Settings::parse_lines("a=\n1\n")), (1, 3));
    assert_eq!(place(Settings::parse_lines("a=1 b=2\n")), (1, 5));
}
