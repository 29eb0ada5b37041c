//! JSON (RFC 8259), to a tree that borrows from the text.

use std::borrow::Cow;

#[derive(Debug, PartialEq)]
pub enum Json<'a> {
    Null,
    Bool(bool),
    Number(f64),
    String(Cow<'a, str>),
    Array(Vec<Json<'a>>),
    /// In the order written, with any repeated names.
    Object(Vec<(Cow<'a, str>, Json<'a>)>),
}

rcfg::rcfg! {
    pub grammar JsonParser;

    layout = [' ' | '\t' | '\n' | '\r'];

    pub Value: Json<'input> = {
        "null"                => Json::Null,
        "true"                => Json::Bool(true),
        "false"               => Json::Bool(false),
        Number                =>? |text| text.parse().map(Json::Number),
        String                => Json::String,
        "[" Value ** "," "]"  => Json::Array,
        "{" Member ** "," "}" => Json::Object,
    };
    Member: (Cow<'input, str>, Json<'input>) = String ":" Value;

    #[label("a number")]
    Number = <"-"? ("0" | ['1'..='9'] Digit*) ("." Digit+)? (['e' | 'E'] ['+' | '-']? Digit+)?>;
    Digit = ['0'..='9'];

    // The scanner tells the two kinds apart as it reads, so a string with no escape is never read twice.
    #[label("a string")]
    String: Cow<'input, str> = {
        <'"' Plain* '"'>                          => |text| Cow::Borrowed(&text[1..text.len() - 1]),
        <'"' Plain* Escape (Plain | Escape)* '"'> => |text| Cow::Owned(unescape(&text[1..text.len() - 1])),
    };
    Plain = [^ '"' | '\\' | '\0'..='\x1F'];
    Escape = r#"\\(["\\/bfnrt]|u[0-9a-fA-F]{4})"#;
}

/// Replaces escapes that the grammar has checked. Half a surrogate pair becomes U+FFFD.
pub fn unescape(mut text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    while let Some(backslash) = text.find('\\') {
        plain.push_str(&text[..backslash]);
        text = &text[backslash..];
        if text.starts_with("\\u") {
            let units = std::iter::from_fn(|| {
                let unit = u16::from_str_radix(text.strip_prefix("\\u")?.get(..4)?, 16).ok()?;
                text = &text[6..];
                Some(unit)
            });
            plain.extend(char::decode_utf16(units).map(|decoded| decoded.unwrap_or(char::REPLACEMENT_CHARACTER)));
        } else {
            plain.push(match text.as_bytes()[1] {
                b'b' => '\u{8}',
                b'f' => '\u{C}',
                b'n' => '\n',
                b'r' => '\r',
                b't' => '\t',
                itself => itself.into(),
            });
            text = &text[2..];
        }
    }
    plain + text
}
