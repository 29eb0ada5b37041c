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
