//! Each kind of rule and element, and its value.

use rcfg::{Span, rcfg};

use crate::refusal;

#[test]
fn a_rule_gives_its_text_its_value_or_nothing() {
    rcfg! {
        grammar G;
        pub Text = "a" "b" | "c";
        pub Own: (char, &'input str) = ['x'] "-" Text | ['y'] Text;
        pub Nothing: () = "n" Text;
        pub Passed: char = Nothing ['!'];
    }
    assert_eq!(G::parse_text("ab"), Ok("ab"));
    assert_eq!(G::parse_own("x-ab"), Ok(('x', "ab")));
    assert_eq!(G::parse_own("yc"), Ok(('y', "c")));
    assert_eq!(G::parse_nothing("nc"), Ok(()));
    assert_eq!(G::parse_passed("nab!"), Ok('!'));
}

#[test]
fn literals_have_no_value_and_may_ignore_ascii_case() {
    rcfg! {
        grammar G;
        pub S: char = "if" '+' "bék"i [_];
    }
    assert_eq!(G::parse_s("if+BéK!"), Ok('!'));
    assert!(G::parse_s("If+bék!").is_err());
    assert!(G::parse_s("if+bÉk!").is_err());
    assert!(G::parse_s("if+bé\u{212A}!").is_err(), "the Kelvin sign is no ASCII k");
}

#[test]
fn a_class_is_one_character() {
    rcfg! {
        grammar G;
        pub S: (char, char, char) = ['a'..='z' | '_'] [^ '"'] [_];
        pub Name = <[XID_Start | '_'] [XID_Continue]*>;
        pub Odd: Vec<char> = ([Greek] | [^ Alphabetic | White_Space | Greek])*;
    }
    assert_eq!(G::parse_s("_é🦀"), Ok(('_', 'é', '🦀')));
    assert_eq!(G::parse_s("z\n\u{10FFFF}"), Ok(('z', '\n', char::MAX)));
    assert!(G::parse_s("Aaa").is_err() && G::parse_s("a\"a").is_err());
    assert_eq!(G::parse_name("变量e\u{301}1"), Ok("变量e\u{301}1"));
    assert!(G::parse_name("1a").is_err() && G::parse_name("a🦀").is_err());
    assert_eq!(G::parse_odd("λ→7"), Ok(vec!['λ', '→', '7']));
    assert!(G::parse_odd("ж").is_err() && G::parse_odd("\u{2003}").is_err());
}

#[test]
fn regular_parts_give_their_text_and_hold_no_layout() {
    rcfg! {
        grammar G;
        layout = [' '];
        pub S: (&'input str, &'input str, &'input str) = <Pair+ "!"> r"[a-z]+\d{2}" <"/*" until("*/")>;
        Pair = ['0'..='9'] ['0'..='9'];
    }
    assert_eq!(G::parse_s("1234! ab1٢ /* * / **/"), Ok(("1234!", "ab1٢", "/* * / **/")));
    assert!(G::parse_s("1 2! a12 /**/").is_err());
    assert!(G::parse_s("12! a 12 /**/").is_err());
}

#[test]
fn until_stops_at_the_first_occurrence() {
    rcfg! {
        grammar G;
        pub S: Vec<&'input str> = until("aab")*;
    }
    assert_eq!(G::parse_s("aaabé\naabaab"), Ok(vec!["aaab", "é\naab", "aab"]));
    assert!(G::parse_s("aabaa").is_err());
}

#[test]
fn groups_give_tuples_and_choices_agree() {
    rcfg! {
        grammar G;
        pub S: ((char, char), char, (char, char)) = (['a'] "," ['b']) ("(" ['c'] ")") () (['d'] ['e'] | "-" ['f'] ['g']);
    }
    assert_eq!(G::parse_s("a,b(c)de"), Ok((('a', 'b'), 'c', ('d', 'e'))));
    assert_eq!(G::parse_s("a,b(c)-fg"), Ok((('a', 'b'), 'c', ('f', 'g'))));
}

#[test]
fn options_and_repetitions() {
    rcfg! {
        grammar G;
        pub Signs: (Option<char>, Vec<char>, Vec<char>) = ['a']? ['b']* ['c']+;
        pub Counts: (Vec<char>, Vec<char>, Vec<char>) = ['a']{2} ['b']{1,3} ['c']{2,};
        pub Nested: Vec<(Option<char>, Vec<char>)> = ("(" ['a']? ['b']* ")")*;
        pub Silent: Option<&'input str> = ","? ";"* ":"+ <"pub">?;
    }
    assert_eq!(G::parse_signs("c"), Ok((None, vec![], vec!['c'])));
    assert_eq!(G::parse_signs("abbcc"), Ok((Some('a'), vec!['b'; 2], vec!['c'; 2])));
    assert!(G::parse_signs("ab").is_err() && G::parse_signs("aac").is_err());
    assert_eq!(G::parse_counts("aabbbcccc"), Ok((vec!['a'; 2], vec!['b'; 3], vec!['c'; 4])));
    for text in ["abcc", "aaabcc", "aacc", "aabbbbcc", "aabc"] {
        assert!(G::parse_counts(text).is_err(), "{text}");
    }
    assert_eq!(G::parse_nested("()(abb)(b)"), Ok(vec![(None, vec![]), (Some('a'), vec!['b'; 2]), (None, vec!['b'])]));
    assert_eq!(G::parse_silent(",;;::pub"), Ok(Some("pub")));
    assert_eq!(G::parse_silent(":"), Ok(None));
}

#[test]
fn separated_lists() {
    rcfg! {
        grammar G;
        pub Any: Vec<char> = ['a'..='z'] ** ",";
        pub Many: Vec<char> = ['a'..='z'] ++ [',' | ';'] ","?;
    }
    assert_eq!(G::parse_any(""), Ok(vec![]));
    assert_eq!(G::parse_any("a,b"), Ok(vec!['a', 'b']));
    assert_eq!(refusal(G::parse_any("a,")), "1:3: expected ['a'..='z'], found end of input");
    assert_eq!(G::parse_many("a;b,c,"), Ok(vec!['a', 'b', 'c']));
    assert!(G::parse_many("").is_err());
}

#[test]
fn options_and_repetitions_bring_no_conflicts_of_their_own() {
    rcfg! {
        #[rcfg(method = slr)]
        grammar G;
        pub S: usize = {
            "pub"? "fn" "f"   => 0,
            "fn" "(" ")"      => 1,
            ['x']* "y"        => |xs| 10 + xs.len(),
            ['x']* ['x'] "z"  => |xs, _| 20 + xs.len(),
        };
    }
    assert_eq!(["fnf", "pubfnf", "fn()", "xxy", "xxz"].map(|text| G::parse_s(text).unwrap()), [0, 0, 1, 12, 21]);
}

#[test]
fn a_span_is_the_whole_alternative_wherever_it_stands() {
    rcfg! {
        grammar G;
        layout = [' '];
        pub S: (Span, Span, Span) = "(" First Empty Last ")";
        First: Span = @span "é" "b";
        Empty: Span = "x"? @span;
        Last: Span = "c" "d"? @span;
    }
    let spans = |text| G::parse_s(text).map(|(a, b, c)| [a, b, c].map(Span::range));
    assert_eq!(spans(" ( é b  c  ) "), Ok([3..7, 7..7, 9..10]));
    assert_eq!(spans("(éb x c d)"), Ok([1..4, 5..6, 7..10]));
}

#[test]
fn templates_take_any_element_and_its_type() {
    rcfg! {
        grammar G;
        pub S: (Vec<u32>, Vec<Vec<char>>) = Between("(", List(Digit), ")") List(Between("[", ['a'..='z']*, "]"));
        pub Pairs: Vec<(char, Option<u32>)> = List(['a'..='z'] Digit?);
        pub Chain: Vec<Option<u32>> = Reversed(Digit);
        pub Group = Plain("x" | "y") ("!");
        List(X): Vec<X> = X ** ",";
        Between(Open, X, Close): X = Open X Close;
        Reversed(X): Vec<Option<X>> = { () => Vec::new(), X Reversed(X) => |x, mut xs| { xs.push(Some(x)); xs } };
        Plain(X) = X X;
        Digit: u32 = ['0'..='9'] => |digit| u32::from(digit) - 48;
    }
    assert_eq!(G::parse_s("(1,2)[ab],[]"), Ok((vec![1, 2], vec![vec!['a', 'b'], vec![]])));
    assert_eq!(G::parse_pairs("a1,b"), Ok(vec![('a', Some(1)), ('b', None)]));
    assert_eq!(G::parse_chain("12"), Ok(vec![Some(2), Some(1)]));
    assert_eq!(G::parse_group("xy!"), Ok("xy!"));
}

#[test]
fn characters_in_a_regex_of_bytes_stand_for_their_utf8() {
    rcfg::rcfg! {
        #[rcfg(bytes)]
        grammar Vowels;
        pub Vowel = r"é|ü|a|€";
        pub Greek = r"(?u:[α-ω]+)\xFF";
    }
    assert!(["é", "ü", "a", "€"].iter().all(|text| Vowels::parse_vowel(text.as_bytes()).is_ok()));
    assert!([&b"\xE9"[..], b"\xC3", "è".as_bytes()].iter().all(|text| Vowels::parse_vowel(text).is_err()));
    assert!(Vowels::parse_greek(&["αω".as_bytes(), b"\xFF"].concat()).is_ok());
    assert!(Vowels::parse_greek(&["Ω".as_bytes(), b"\xFF"].concat()).is_err());
}

#[test]
fn a_property_may_share_its_name_with_a_rule_where_that_cannot_mislead() {
    rcfg::rcfg! {
        grammar Scripts;
        pub Greek = <[Greek]+>;
        pub Letter = [Letter];
        pub Digit = ['0'..='9'];
        pub Name = [Letter] [IsDigit];
    }
    assert!(Scripts::parse_greek("αω").is_ok() && Scripts::parse_name("É٣").is_ok());
}
