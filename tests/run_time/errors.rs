//! `ParseError`.

use rcfg::{ErrorKind, ParseError, rcfg};

use crate::refusal;

rcfg! {
    grammar Lists;
    layout = [' ' | '\n'] | "\r\n" | "/*" until("*/");
    pub Value: () = "[" Value ** "," "]" | "null" | "let" Name | Text;
    #[word] #[label("a name")] Name = <['a'..='z' | 'é']+>;
    #[label("a string")] Text = <'"' [^ '"' | '\n']* '"'>;
}

fn fault(text: &str) -> String {
    refusal(Lists::parse_value(text))
}

#[test]
fn an_error_owns_its_data() {
    fn boxed(error: ParseError) -> Box<dyn std::error::Error + Send + Sync + 'static> {
        Box::new(error)
    }
    let error = boxed(Lists::parse_value(&String::from("[\n null }")).unwrap_err());
    assert_eq!(error.to_string(), r#"2:7: expected "," or "]", found "}""#);
}

#[test]
fn offsets_are_bytes_and_columns_characters() {
    for (line_end, offset) in [("\n", 9), ("\r\n", 10)] {
        let error = Lists::parse_value(&format!("[{line_end}\"🦀\" null]")).unwrap_err();
        assert_eq!((error.offset(), error.line(), error.column()), (offset, 2, 5));
        assert_eq!(error.span().range(), offset..offset + 4);
        assert!(matches!(error.kind(), ErrorKind::Syntax));
    }
}

#[test]
fn the_expected_list_is_sorted_exact_and_without_layout() {
    let expected = |text| Lists::parse_value(text).unwrap_err().expected().join(" ");
    assert_eq!(expected(""), r#""[" "let" "null" a string"#);
    assert_eq!(expected("[ "), r#""[" "]" "let" "null" a string"#);
    assert_eq!(expected("[null"), r#""," "]""#);
    assert_eq!(expected("null ]"), "end of input");
}

#[test]
fn the_position_is_the_first_token_that_cannot_continue() {
    assert_eq!(fault("let null"), r#"1:5: expected a name, found "null""#);
    assert_eq!(fault("let nullé ["), r#"1:11: expected end of input, found "[""#);
    assert_eq!(fault("[null /* */ \"a\"]"), r#"1:13: expected "," or "]", found "\"a\"""#);
    assert_eq!(fault("nul"), r#"1:1: expected "[", "let", "null" or a string, found "nul""#);
}

#[test]
fn in_an_unfinished_token_it_is_the_offending_character() {
    assert_eq!(fault("[\"ab\n]"), "1:5: expected the rest of a string (begun at 1:2), found a line end");
    assert_eq!(fault("\"ab"), "1:4: expected the rest of a string (begun at 1:1), found end of input");
    assert_eq!(
        fault("null /* a"),
        "1:10: expected the rest of a comment or other layout (begun at 1:6), found end of input"
    );
}

#[test]
fn invisible_characters_are_named() {
    for (character, name) in [
        ('\u{FEFF}', "a byte-order mark (U+FEFF)"),
        ('\u{A0}', "a no-break space (U+00A0)"),
        ('\u{200B}', "a zero-width space (U+200B)"),
        ('\t', "a tab (U+0009)"),
        ('\0', "a null character (U+0000)"),
        ('\r', "a lone carriage return (U+000D)"),
    ] {
        assert_eq!(fault(&format!("let {character}a")), format!("1:5: expected a name, found {name}"));
    }
}

#[test]
fn a_token_that_takes_a_whole_line_is_shown_by_its_first_word() {
    rcfg! {
        #[rcfg(bytes)]
        grammar Fields;
        pub Field: () = Digits ":" Rest => |_, _| ();
        Digits = <['0'..='9']+>;
        #[longest] Rest = <[^ ' ' | '\n' | '0'..='9' | ':'] [^ '\n']*>;
    }
    assert_eq!(refusal(Fields::parse_field(b"no colon here")), r#"1:1: expected Digits, found "no""#);
    assert_eq!(refusal(Fields::parse_field(b"'a b'")), r#"1:1: expected Digits, found "'a b'""#);
    assert_eq!(refusal(Fields::parse_field(b"\xE9t\xE9")), "1:1: expected Digits, found the byte 0xE9");
}

#[test]
fn an_error_is_the_same_after_any_length_of_right_recursion() {
    rcfg! {
        grammar Chain;
        pub S: () = "(" Xs (")" | "]") | "[" Xs ";";
        Xs: () = "x" | "x" Xs;
    }
    for count in (1..200).chain([100_000]) {
        let expected = format!(r#"1:{}: expected ")", "]" or "x", found ";""#, count + 2);
        assert_eq!(refusal(Chain::parse_s(&format!("({};", "x".repeat(count)))), expected);
    }
}

#[test]
fn an_excluded_word_is_one_token() {
    rcfg! {
        grammar Names;
        pub Call = Name "()";
        Name = <['a'..='z']+>;
        Name # "if";
    }
    assert_eq!(refusal(Names::parse_call("if()")), r#"1:1: expected Name, found "if""#);
}

#[test]
fn what_another_rule_excludes_moves_no_error_before_its_fault() {
    rcfg! {
        grammar Card;
        layout = [' '];
        pub Fields = Field? ("\n" Field?)*;
        Field = Key ":" Text;
        Key = <['a'..='z']+>;
        #[longest] Text = <[^ '\n']+>;
        Text # <" " [_]*> | <[_]* " ">;
    }
    assert!(Card::parse_fields("year: 1965\ntitle: dune one\n").is_ok());
    for (text, fault) in
        [("title: dune ", "dune"), ("year: 1965\ntitle: dune ", "dune"), ("title! ", "!"), ("a b ", "b")]
    {
        let error = Card::parse_fields(text).unwrap_err();
        assert!(error.offset() >= text.find(fault).unwrap(), "{error}");
    }
}

#[test]
fn no_message_holds_a_raw_control_character() {
    rcfg! {
        grammar Quoting;
        pub Line: () = { "!" <[^ '!']+> =>? |text| Err(format!("bad: {text}")), "?" Bell => |_| () };
        #[label("a \x07")] Bell = "b";
        pub Word = "w" | "x" <"(" [^ ')']* ")">;
    }
    assert_eq!(
        refusal(Quoting::parse_line("!\x1B[31m\r\n\u{9B}\u{202E}é")),
        r"1:1: bad: \u{1b}[31m\r\n\u{9b}\u{202e}é"
    );
    assert_eq!(refusal(Quoting::parse_line("?")), r"1:2: expected a \u{7}, found end of input");
    assert_eq!(refusal(Quoting::parse_word("(\x1B\u{9B})")), r#"1:1: expected "w" or "x", found "(\u{1b}\u{9b})""#);
}

#[test]
fn lines_and_columns_are_right_far_into_a_text() {
    for lines in [0, 1, 40, 300] {
        for width in [0, 61, 62, 63, 64, 500] {
            let text = format!("[{}\"{}\" }}", "null,\r\n".repeat(lines), "é".repeat(width));
            let error = Lists::parse_value(&text).unwrap_err();
            assert_eq!((error.line(), error.column()), (lines + 1, width + 4 + usize::from(lines == 0)));
        }
    }
}
