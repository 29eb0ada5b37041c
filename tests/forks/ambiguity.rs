//! `ambiguity = run_time`.

use rcfg::{ErrorKind, rcfg};

use crate::{errors_of, grammar, loaded, refusal};

grammar! {
    #[rcfg(ambiguity = run_time)]
    grammar G;
    layout = [' '];

    pub List: Vec<String> = (Sum ";")*;
    Sum: String = { Sum "+" Sum => |l, r| format!("({l}+{r})"), "(" Sum ")", Digit => String::from };
    Digit = ['0'..='9'];
}

#[test]
fn a_text_with_one_tree_parses() {
    assert_eq!(G::parse_list("1+2; (1+2)+3; 1+(2+3);").unwrap(), ["(1+2)", "((1+2)+3)", "(1+(2+3))"]);
}

#[test]
fn a_text_with_two_gives_the_stretch_and_both() {
    let error = G::parse_list("0; 1 + 2 + 3; 4;").unwrap_err();
    assert!(matches!(error.kind(), ErrorKind::Ambiguous));
    assert_eq!(error.span().range(), 3..12);
    let mut readings = error.readings().unwrap();
    readings.sort_unstable();
    assert_eq!(readings, ["1 + Sum[2 + 3]", "Sum[1 + 2] + 3"]);
    assert_eq!(loaded(SOURCE).parse("0; 1 + 2 + 3; 4;").unwrap_err().to_string(), error.to_string());
}

#[test]
fn a_text_with_none_has_a_syntax_error() {
    assert_eq!(refusal(G::parse_list("1+2+3; 4 5;")), r#"1:10: expected "+" or ";", found "5""#);
}

#[test]
fn alternatives_of_one_rule_and_cuts_of_one_word_are_told_apart() {
    rcfg! {
        #[rcfg(ambiguity = run_time)]
        grammar Twice;
        pub Same: u8 = { "a" "b"* => 1, "a"+ "b" => 2 };
        pub Words: usize = Word+ => |words| words.len();
        Word = <['a'..='z']+>;
    }
    let readings = |error: rcfg::ParseError| {
        let mut readings = error.readings().unwrap().map(String::from);
        readings.sort_unstable();
        readings
    };
    assert_eq!((Twice::parse_same("abb"), Twice::parse_same("aab"), Twice::parse_words("a")), (Ok(1), Ok(2), Ok(1)));
    assert_eq!(readings(Twice::parse_same("ab").unwrap_err()), ["Same#1[ab]", "Same#2[ab]"]);
    assert_eq!(readings(Twice::parse_words("ab").unwrap_err()), ["[a][b]", "[ab]"]);
}

#[test]
fn a_preference_still_holds() {
    rcfg! {
        #[rcfg(ambiguity = run_time)]
        grammar Ifs;
        pub Statement: String = {
            #[prefer] "i" Statement => |yes| format!("i({yes})"),
            "i" Statement "e" Statement => |yes, no| format!("i({yes})e({no})"),
            "x" => "x".to_owned(),
        };
    }
    assert_eq!(Ifs::parse_statement("iixex").unwrap(), "i(i(x)e(x))");
    assert_eq!(Ifs::parse_statement("iixeixex").unwrap(), "i(i(x)e(i(x)e(x)))");
}

#[test]
fn it_needs_the_default_method_and_no_cycle() {
    assert!(
        errors_of(r#"#[rcfg(ambiguity = run_time, method = lalr)] grammar G; pub S = "a";"#).contains("needs forks")
    );
    assert!(errors_of(r#"#[rcfg(ambiguity = run_time)] grammar G; pub S = S | "a";"#).contains("in a cycle"));
    assert!(errors_of(r#"#[rcfg(ambiguity = never)] grammar G; pub S = "a";"#).contains("`run_time`"));
}

#[test]
fn a_preference_holds_between_two_cuts_of_a_word() {
    rcfg! {
        #[rcfg(ambiguity = run_time)]
        grammar Cuts;
        pub Word: u8 = { #[prefer] <['a'..='z']+> => |_| 1, "a" "b" => 2 };
    }
    assert_eq!(Cuts::parse_word("ab"), Ok(1));
}

#[test]
fn two_ways_to_match_the_inside_of_a_token_are_no_ambiguity() {
    rcfg! {
        #[rcfg(ambiguity = run_time)]
        grammar Inside;
        pub Run = <Part+>;
        Part = "c" | "c" Run;
    }
    assert_eq!(Inside::parse_run("ccc"), Ok("ccc"));
}

/// A list of lists can have begun at more places than a state tells apart, so each beginning is a move of its own.
#[test]
fn an_alternative_with_many_beginnings_gets_its_values() {
    rcfg::rcfg! {
        #[rcfg(ambiguity = run_time)]
        grammar Nests;

        pub Nest: String = {
            @span "b" (Nest ** "a") ++ "b" => |span, rows: Vec<Vec<String>>| format!("{}{rows:?}", span.len()),
            ['0'..='9']                    => String::from,
        };
    }
    assert_eq!(Nests::parse_nest("b1a2").unwrap(), r#"4[["1", "2"]]"#);
    assert_eq!(Nests::parse_nest("b1b2").unwrap(), r#"4[["1"], ["2"]]"#);
}
