#[path = "../../examples/json/grammar.rs"]
mod grammar;

use std::borrow::Cow;

use grammar::{Json, JsonParser};

use crate::run::check;

#[test]
fn the_tree_keeps_order_and_repeated_names() {
    let items = vec![Json::Null, Json::Bool(true), Json::Bool(false), Json::Number(-125.0), Json::Number(0.0)];
    let members = [("b", Json::Array(items)), ("a", Json::Object(vec![])), ("b", Json::Array(vec![]))];
    assert_eq!(
        JsonParser::parse_value(r#" {"b": [null, true, false, -1.25E+2, 0], "\u0061": {}, "b": []} "#),
        Ok(Json::Object(members.map(|(name, value)| (name.into(), value)).into()))
    );
}

#[test]
fn strings_are_unescaped() {
    for (written, value) in [
        (r#""\"\\\/\b\f\n\r\t""#, "\"\\/\u{8}\u{C}\n\r\t"),
        (r#""é\u00e9\u00C9\u0000z""#, "ééÉ\0z"),
        (r#""\ud834\udd1e""#, "𝄞"),
        (r#""\\u0041""#, "\\u0041"),
        (r#""\ud834x\udd1e\ud834\u0041""#, "\u{FFFD}x\u{FFFD}\u{FFFD}A"),
    ] {
        assert_eq!(JsonParser::parse_value(written), Ok(Json::String(value.into())));
    }
}

#[test]
fn a_string_without_escapes_is_borrowed() {
    assert!(matches!(JsonParser::parse_value("\"plain é\""), Ok(Json::String(Cow::Borrowed("plain é")))));
}

#[test]
fn errors_are_at_the_offending_character() {
    assert_eq!(check("json", "{\"a\":\n  [1, 2}"), r#"2:8: expected "," or "]", found "}""#);
    for (text, place) in [
        ("", "1:1: "),
        ("[1,]", "1:4: "),
        ("[01]", "1:3: "),
        ("[1.]", "1:4: "),
        ("[\"é\", x]", "1:7: "),
        ("\"a\\qb\"", "1:4: "),
        ("\"a\nb\"", "1:3: "),
        ("{} {}", "1:4: "),
    ] {
        let verdict = check("json", text);
        assert!(verdict.starts_with(place), "{text:?} gives {verdict}");
    }
}

#[test]
fn nesting_is_limited_and_length_is_not() {
    for (open, close) in [("[", "]"), ("{\"a\":", "}")] {
        let nested = |depth| format!("{}0{}", open.repeat(depth), close.repeat(depth));
        assert_eq!(check("json", nested(4_000)), "ok");
        assert!(check("json", nested(100_000)).contains("max_depth"));
    }
    assert_eq!(check("json", format!("[{}0]", "0,".repeat(1_000_000))), "ok");
}
