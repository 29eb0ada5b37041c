//! TOML 1.0.0, in the order and with the names of its ABNF.

use std::borrow::Cow;

use rcfg::ParseError;

use super::datetime::Datetime;
use super::document::{Document, Key, inline_table};
use super::value::{Table, Value};

pub fn parse(text: &str) -> Result<Table<'_>, ParseError<String>> {
    TomlParser::parse_toml(text, &mut Document::default())
}

rcfg::rcfg! {
    // Arrays are dropped recursively.
    #[rcfg(error = String, max_depth = 1000)]
    grammar TomlParser(document: &mut Document<'input>);

    // A comment runs to the end of its line, so it can stand only where a line may end.
    layout = [' ' | '\t'] | "#" LineChar*;
    LineChar = ['\t' | ' '..='~' | '\u{80}'..='\u{10FFFF}'];
    #[label("the end of the line")]
    Newline: () = "\n" | "\r\n";

    pub Toml: Table<'input> = Expression? ++ Newline =>? || document.finish();
    Expression: () = {
        Key "=" Val   =>? |key, value| document.assign(key, value),
        "[" Key "]"   =>? |header| document.open_table(header),
        "[[" Key "]]" =>? |header| document.open_array_table(header),
    };

    Key: Key<'input> = SimpleKey ++ ".";
    #[label("a key")]
    SimpleKey: Cow<'input, str> = {
        r"[A-Za-z0-9_-]+" => Cow::Borrowed,
        BasicString       =>? |text| unescape(inside(text, 1)),
        LiteralString     => |text| Cow::Borrowed(inside(text, 1)),
    };

    Val: Value<'input> = {
        String   => Value::String,
        "true"   => Value::Boolean(true),
        "false"  => Value::Boolean(false),
        DateTime => Value::Datetime,
        Float    => Value::Float,
        Integer  => Value::Integer,
        "[" Newline* (ArrayValue ++ ArraySep ArraySep?)? "]" => |values| Value::Array(values.unwrap_or_default()),
        "{" (Key "=" Val) ** "," "}" =>? inline_table,
    };
    ArrayValue: Value<'input> = Val Newline*;
    ArraySep: () = "," Newline*;

    #[label("a string")]
    String: Cow<'input, str> = {
        BasicString     =>? |text| unescape(inside(text, 1)),
        MlBasicString   =>? |text| unescape(inside(text, 3)),
        LiteralString   => |text| Cow::Borrowed(inside(text, 1)),
        MlLiteralString => |text| Cow::Borrowed(inside(text, 3)),
    };
    BasicString = <'"' BasicChar* '"'>;
    BasicChar = <['\t' | ' ' | '!' | '#'..='[' | ']'..='~' | '\u{80}'..='\u{10FFFF}'] | Escaped>;
    Escaped = <'\\' (['"' | '\\' | 'b' | 'f' | 'n' | 'r' | 't'] | "u" HexDigit{4} | "U" HexDigit{8})>;
    MlBasicString = MultiLine('"', <BasicChar | Newline | '\\' [' ' | '\t']* Newline>);
    LiteralString = <"'" LiteralChar* "'">;
    LiteralChar = ['\t' | ' '..='&' | '('..='~' | '\u{80}'..='\u{10FFFF}'];
    MlLiteralString = MultiLine("'", <LiteralChar | Newline>);
    MultiLine(Quote, Content) = <Quote{3} (Quote{0,2} Content)* Quote{0,2} Quote{3}>;

    #[label("a number")]
    Integer: i64 = {
        DecInt                     =>? |text| integer(text, 10),
        <"0x" Digits(HexDigit)>    =>? |text| integer(&text[2..], 16),
        <"0o" Digits(['0'..='7'])> =>? |text| integer(&text[2..], 8),
        <"0b" Digits(['0' | '1'])> =>? |text| integer(&text[2..], 2),
    };
    DecInt = <Sign? ("0" | ['1'..='9'] ("_"? Digit)*)>;
    Digits(D) = <D ("_"? D)*>;
    Sign = ['+' | '-'];
    Digit = ['0'..='9'];
    HexDigit = ['0'..='9' | 'a'..='f' | 'A'..='F'];

    #[label("a number")]
    Float: f64 = <DecInt (Exp | Frac Exp?) | Sign? ("inf" | "nan")> =>? float;
    Frac = <"." Digits(Digit)>;
    Exp = <"e"i Sign? Digits(Digit)>;

    #[label("a date or time")]
    DateTime: Datetime = {
        <FullDate ("t"i | " ") PartialTime TimeOffset?> =>? Datetime::date_and_time,
        FullDate                                        =>? Datetime::date,
        PartialTime                                     =>? Datetime::time,
    };
    FullDate = <Digit{4} "-" Digit{2} "-" Digit{2}>;
    PartialTime = <Digit{2} ":" Digit{2} ":" Digit{2} ("." Digit+)?>;
    TimeOffset = <"z"i | Sign Digit{2} ":" Digit{2}>;
}

/// A string without its `quotes` at each end, and without a line end that directly follows the opening ones.
fn inside(text: &str, quotes: usize) -> &str {
    let body = &text[quotes..text.len() - quotes];
    body.strip_prefix('\n').or_else(|| body.strip_prefix("\r\n")).unwrap_or(body)
}

/// Replaces escapes whose shape the grammar has checked.
fn unescape(mut text: &str) -> Result<Cow<'_, str>, String> {
    if !text.contains('\\') {
        return Ok(Cow::Borrowed(text));
    }
    let mut plain = String::with_capacity(text.len());
    while let Some((before, escape)) = text.split_once('\\') {
        plain.push_str(before);
        let (character, length) = match escape.as_bytes()[0] {
            b'b' => ('\u{8}', 1),
            b'f' => ('\u{C}', 1),
            b'n' => ('\n', 1),
            b'r' => ('\r', 1),
            b't' => ('\t', 1),
            b'u' => (scalar(&escape[..5])?, 5),
            b'U' => (scalar(&escape[..9])?, 9),
            itself @ (b'"' | b'\\') => (itself.into(), 1),
            _line_end => {
                text = escape.trim_ascii_start();
                continue;
            }
        };
        plain.push(character);
        text = &escape[length..];
    }
    Ok(Cow::Owned(plain + text))
}

fn scalar(escape: &str) -> Result<char, String> {
    let code = u32::from_str_radix(&escape[1..], 16).ok();
    code.and_then(char::from_u32).ok_or_else(|| format!("\\{escape} is not a Unicode scalar value"))
}

fn integer(digits: &str, radix: u32) -> Result<i64, String> {
    i64::from_str_radix(&without_underscores(digits), radix).map_err(|_| "this integer does not fit in 64 bits".into())
}

fn float(text: &str) -> Result<f64, String> {
    let value =
        without_underscores(text).parse().ok().filter(|value: &f64| !value.is_infinite() || text.ends_with("inf"));
    value.ok_or_else(|| "this float does not fit in 64 bits".into())
}

fn without_underscores(text: &str) -> Cow<'_, str> {
    if text.contains('_') { Cow::Owned(text.replace('_', "")) } else { Cow::Borrowed(text) }
}
