//! `#[prefix]` and `is_incomplete`.

use rcfg::{ErrorKind, rcfg};

use crate::languages::wire::Wire;
use crate::languages::{Blocks, Forking, PIECES, Ported, Script, Tabled, Typed, Unproved, Zero, garbage};
use crate::{all_texts, refusal};

#[track_caller]
fn expr(text: &str) -> (String, &str) {
    assert_eq!(Script::parse_expr_prefix(text), Tabled::parse_expr_prefix(text));
    Script::parse_expr_prefix(text).unwrap()
}

#[test]
fn the_rest_begins_at_the_end_of_the_last_token() {
    assert_eq!(expr(" 1 + 2 } tail"), ("(1+2)".into(), " } tail"));
    assert_eq!(expr("1 /* a /* b */ */ # c"), ("1".into(), " /* a /* b */ */ # c"));
    assert_eq!(expr("é💥"), ("é".into(), "💥"));
    assert_eq!(expr("1*2"), ("(1*2)".into(), ""));
    assert_eq!(expr("$$'a'$b'$$'"), ("$$'a'$b'$$".into(), "'"));
}

#[test]
fn it_goes_back_from_what_is_never_finished() {
    assert_eq!(expr("1 + 2 * "), ("(1+2)".into(), " * "));
    assert_eq!(expr("1 + \"open"), ("1".into(), " + \"open"));
    assert_eq!(expr("1 + $'open"), ("1".into(), " + $'open"));
    assert_eq!(expr("1 /* open /* */"), ("1".into(), " /* open /* */"));
    let rest = format!("[{}", "1, ".repeat(5_000));
    assert_eq!(expr(&format!("1 + f{rest}")), ("(1+f)".into(), &rest[..]));
}

#[test]
fn tokens_see_the_real_text() {
    assert_eq!(expr("letter"), ("letter".into(), ""));
    assert_eq!(expr("a + let"), ("a".into(), " + let"));
    assert_eq!(refusal(Script::parse_expr_prefix("let")), refusal(Script::parse_expr("let")));
}

#[test]
fn a_look_at_the_end_of_the_prefix_sees_the_end_of_the_input() {
    rcfg! {
        grammar Looks;
        layout = [' '];
        #[prefix] pub Ended = "a" @end;
        #[prefix] pub Alone = "a" !"b";
        #[prefix] pub Followed = "a" &"b" | "c";
        #[prefix] pub Token = <"a" !"b">;
    }
    assert_eq!(Looks::parse_ended_prefix("a b"), Ok(("a", " b")));
    assert_eq!(Looks::parse_alone_prefix("a b"), Ok(("a", " b")));
    assert!(Looks::parse_followed_prefix("a b").is_err());
    assert_eq!(Looks::parse_token_prefix("ac"), Ok(("a", "c")));
    assert!(Looks::parse_token_prefix("ab").is_err());
}

#[test]
fn an_empty_match_leaves_all_the_text() {
    assert_eq!(Script::parse_program_prefix("  ?"), Ok((vec![], "  ?")));
    assert_eq!(Script::parse_program_prefix(""), Ok((vec![], "")));
}

#[test]
fn with_no_match_the_error_is_the_plain_one() {
    for text in ["", "  ", "let a = ", "let a = 1 1;", "{ let ; }", "print $'a", "print \"a"] {
        assert_eq!(refusal(Script::parse_stmt_prefix(text)), refusal(Script::parse_stmt(text)), "{text:?}");
    }
}

#[test]
fn recover_plays_no_part() {
    assert_eq!(Script::parse_program_prefix("print 1; ?; print 2;"), Ok((vec!["print 1".into()], " ?; print 2;")));
    assert_eq!(Script::parse_program_recovering("print 1; ?; print 2;").0.unwrap(), ["print 1", "?", "print 2"]);
}

#[test]
fn actions_run_only_for_the_match() {
    assert_eq!(expr("1 + (300 + 4"), ("1".into(), " + (300 + 4"));
    let error = Script::parse_expr_prefix("1 + 300 + (").unwrap_err();
    assert_eq!((error.span().range(), error.to_string()), (4..7, "1:5: number too large to fit in target type".into()));
}

#[test]
fn a_match_that_is_too_deep_is_an_error() {
    let deep = format!("{}1{} tail", "(".repeat(51), ")".repeat(51));
    assert!(matches!(Script::parse_expr_prefix(&deep).unwrap_err().kind(), ErrorKind::TooDeep { limit: 50 }));
    assert_eq!(expr(&deep[1..]), ("1".into(), ") tail"));
}

#[test]
fn forks() {
    assert_eq!(Forking::parse_stmt_prefix("a<b<c>> d; e"), Ok(("d: a of b of c".into(), " e")));
    assert_eq!(Forking::parse_stmt_prefix("a<b<c.>"), Ok(("((a<b)<c)".into(), ">")));
    assert_eq!(Forking::parse_expr_prefix("a<b<c>> d;"), Ok(("((a<b)<c)".into(), ">> d;")));
}

#[test]
fn only_the_longest_match_must_have_one_tree() {
    assert_eq!(Unproved::parse_sum_prefix("9-3-x"), Ok((6, "-x")));
    assert!(matches!(Unproved::parse_sum_prefix("9-3-1x").unwrap_err().kind(), ErrorKind::Ambiguous));
}

#[test]
fn yacc_s_rule() {
    assert_eq!(Ported::parse_stmt_prefix("? ? x : x : : x"), Ok(("((x|x))".into(), " : : x")));
}

#[test]
fn open_blocks_close_at_the_end_of_the_match() {
    assert_eq!(Blocks::parse_file_prefix("if a:\n  b\n  c ?"), Ok((vec!["a(b c)".into()], " ?")));
    assert_eq!(Blocks::parse_file_prefix("a\nif b:\nc"), Ok((vec!["a".into()], "\nif b:\nc")));
    assert_eq!(Blocks::parse_file_prefix("if a:\n  b\n c"), Ok((vec!["a(b)".into()], "\n c")));
}

#[test]
fn when() {
    let mut log = Vec::new();
    let parsed = Typed::parse_program_prefix("t * a; a * b! a * c; t * d;", &["t"], &mut log);
    assert_eq!(parsed, Ok((vec!["declaration", "product"], " a * c; t * d;")));
    assert_eq!(log, ["a"]);
}

#[test]
fn bytes_generics_and_parameters() {
    let mut count = 0;
    let (frames, rest) =
        Wire::parse_frames_prefix::<u32, 1>(b"\xFF\x02end\xFE\xFFend\xFE\xFF\x00", &10, &mut count, "f".into())
            .unwrap();
    assert_eq!(frames, [("f+".into(), vec![21]), ("f++".into(), vec![])]);
    assert_eq!((rest, count), (&b"\xFE\xFF\x00"[..], 102));
    let error = Wire::parse_frames_prefix::<u32, 1>(b"\xFF\x00end?", &10, &mut count, String::new()).unwrap_err();
    assert_eq!((error.offset(), error.kind()), (1, &ErrorKind::Action(Zero)));
}

#[test]
fn the_match_is_the_longest_that_the_plain_function_takes() {
    for text in all_texts(&["1 ", "f ", "+", "(", ")", "[", "]"], 5) {
        let longest = (0..=text.len()).rev().find_map(|end| Some((Script::parse_expr(&text[..end]).ok()?, end)));
        let expected = longest.map(|(value, end)| (value, &text[text[..end].trim_end().len()..]));
        assert_eq!(Script::parse_expr_prefix(&text).ok(), expected, "{text:?}");
    }
}

#[test]
fn garbage_has_a_prefix_that_parses_alone() {
    for text in garbage(PIECES, 1_000) {
        let (value, rest) = Script::parse_program_prefix(&text).unwrap();
        assert_eq!(Script::parse_program(text.strip_suffix(rest).unwrap()), Ok(value), "{text:?}");
    }
}

#[test]
fn a_text_that_more_could_mend_is_incomplete() {
    let texts =
        ["let", "let a = 1 ", "{ print 1;\n", "print \"a", "print $", "print $'a", "/", "/* /* */", "print 1 # ;"];
    for text in texts.into_iter().chain(["le", "PRI"]) {
        assert!(Script::parse_program(text).unwrap_err().is_incomplete(), "{text:?}");
        assert!(Tabled::parse_program(text).unwrap_err().is_incomplete(), "{text:?}");
        assert!(Script::parse_stmt_prefix(text).unwrap_err().is_incomplete(), "{text:?}");
    }
    assert!(Script::parse_expr("1 + let").unwrap_err().is_incomplete(), "`letter` is a name");
    assert!(Blocks::parse_file("if a:").unwrap_err().is_incomplete());
    assert!(Blocks::parse_file("if a:\n  # nothing yet\n").unwrap_err().is_incomplete());
    assert!(Forking::parse_program("a<b<c>").unwrap_err().is_incomplete());
}

#[test]
fn no_other_is() {
    let deep = format!("print {}", "(".repeat(60));
    for text in ["}", "let 1", "print 1 1", "print 300;", "le ", "let let ", "? \"open", "print 1 \"open", &deep] {
        assert!(!Script::parse_program(text).unwrap_err().is_incomplete(), "{text:?}");
    }
    assert!(!Blocks::parse_file("if a:\nb").unwrap_err().is_incomplete());
}

#[test]
fn each_beginning_of_a_valid_text_is_valid_or_incomplete() {
    let text = "let letter = f[$$'é'$$, \"b\"] /* /* */ */ * (printer + 1); # c\r\n{ PRINT 2; }";
    assert!(Script::parse_program(text).is_ok());
    for (end, _) in text.char_indices() {
        assert!(Script::parse_program(&text[..end]).err().is_none_or(|it| it.is_incomplete()), "{:?}", &text[..end]);
    }
}
