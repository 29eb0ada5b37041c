//! Splits grammar text into lexemes.

use crate::model::{Case, Encoding, Literal};
use crate::print::TYPED_COMMENT;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Lexeme {
    Name(String),
    Number(u32),
    Char(char),
    Text(Literal),
    Regex(String),
    Mark(&'static str),
}

/// A mark comes before those that it begins with.
const MARKS: [&str; 27] = [
    TYPED_COMMENT,
    "-/-",
    "..=",
    "**",
    "++",
    "#[",
    "#",
    "=",
    ";",
    "|",
    "(",
    ")",
    "[",
    "]",
    "{",
    "}",
    "<",
    ">",
    "?",
    "*",
    "+",
    ",",
    "^",
    "_",
    "&",
    "!",
    "@",
];

pub(super) fn lex(source: &str, encoding: Encoding) -> Result<Vec<Lexeme>, String> {
    let mut lexemes = Vec::new();
    let mut rest = source.trim_start();
    while let Some(first) = rest.chars().next() {
        if rest.starts_with("//") {
            rest = rest.split_once('\n').map_or("", |it| it.1);
        } else if let Some(mark) = MARKS.into_iter().find(|mark| rest.starts_with(mark)) {
            lexemes.push(Lexeme::Mark(mark));
            rest = &rest[mark.len()..];
        } else if let Some(inside) = rest.strip_prefix("r\"") {
            let (pattern, after) = inside.split_once('"').ok_or("a regex is not closed")?;
            lexemes.push(Lexeme::Regex(pattern.to_owned()));
            rest = after;
        } else if first == '"' || rest.starts_with("b\"") {
            let mut text = quoted(&mut rest, '"')?;
            if first == '"' {
                text = encoding.decode(text.as_bytes()).into_owned();
            }
            let case = match word(&mut rest) {
                "" => Case::Exact,
                "i" => Case::Any,
                suffix => return Err(format!("unknown suffix `{suffix}`")),
            };
            lexemes.push(Lexeme::Text(Literal { text, case }));
        } else if first == '\'' || rest.starts_with("b'") {
            let text = quoted(&mut rest, '\'')?;
            lexemes.push(Lexeme::Char(text.parse().map_err(|_| format!("{text:?} is not one character"))?));
        } else if first.is_ascii_alphanumeric() {
            let word = word(&mut rest);
            lexemes.push(match word.strip_prefix("0x").and_then(byte) {
                Some(c) => Lexeme::Char(c),
                None => word.parse().map_or_else(|_| Lexeme::Name(word.to_owned()), Lexeme::Number),
            });
        } else {
            return Err(format!("unexpected {first:?}"));
        }
        rest = rest.trim_start();
    }
    Ok(lexemes)
}

fn word<'s>(rest: &mut &'s str) -> &'s str {
    let end = rest.find(|c: char| !c.is_ascii_alphanumeric() && c != '_').unwrap_or(rest.len());
    let (word, after) = rest.split_at(end);
    *rest = after;
    word
}

fn quoted(rest: &mut &str, quote: char) -> Result<String, String> {
    let mut chars = rest.trim_start_matches('b')[1..].chars();
    let mut text = String::new();
    loop {
        match chars.next().ok_or("a literal is not closed")? {
            '\\' => text.push(escaped(&mut chars).ok_or("a literal has a bad escape")?),
            c if c == quote => break,
            c => text.push(c),
        }
    }
    *rest = chars.as_str();
    if text.is_empty() { Err("a literal is empty".to_owned()) } else { Ok(text) }
}

fn byte(digits: &str) -> Option<char> {
    u8::from_str_radix(digits, 16).ok().map(char::from)
}

fn escaped(chars: &mut std::str::Chars<'_>) -> Option<char> {
    match chars.next()? {
        'n' => Some('\n'),
        'r' => Some('\r'),
        't' => Some('\t'),
        '0' => Some('\0'),
        'x' => byte(&chars.take(2).collect::<String>()),
        'u' => {
            let digits: String = chars.skip(1).take_while(|&c| c != '}').collect();
            char::from_u32(u32::from_str_radix(&digits, 16).ok()?)
        }
        c @ ('\\' | '\'' | '"') => Some(c),
        _ => None,
    }
}
