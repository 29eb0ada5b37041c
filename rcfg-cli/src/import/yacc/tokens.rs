//! The tokens of a Yacc or Bison file. Code is skipped, whether it is C, C++, D or Java.

use std::ops::Range;

use crate::source::SourceFault;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum YaccKind {
    Name(String),
    Character(String),
    /// As it is written between its quotes, since Bison tells `"+"` from `"\x2b"`.
    Text(String),
    Number(String),
    /// Without its `%`.
    Directive(String),
    /// `%%`
    Section,
    /// `{ ... }`
    Code,
    /// `<type>`, `[name]` or `%{ ... %}`, which say nothing about the language.
    Aside,
    Mark(char),
}

impl YaccKind {
    /// Its value, if it is a number in decimal or hexadecimal.
    pub fn number(&self) -> Option<usize> {
        let Self::Number(number) = self else { return None };
        match number.strip_prefix("0x").or(number.strip_prefix("0X")) {
            Some(digits) => usize::from_str_radix(digits, 16).ok(),
            None => number.parse().ok(),
        }
    }

    pub fn is_symbol(&self) -> bool {
        matches!(self, Self::Name(_) | Self::Character(_) | Self::Text(_))
    }
}

pub struct YaccToken {
    pub kind: YaccKind,
    pub range: Range<usize>,
}

/// The tokens before the second `%%`.
pub fn tokens(text: &str) -> Result<Vec<YaccToken>, SourceFault> {
    let (mut tokens, mut rest, mut sections) = (Vec::new(), text.trim_start(), 0);
    while let (Some(first), ..2) = (rest.chars().next(), sections) {
        let start = text.len() - rest.len();
        let unclosed = || SourceFault::new(start..start + 1, "this is not closed");
        let word = |from: usize| from + rest[from..].find(|one| !is_in_name(one)).unwrap_or(rest.len() - from);
        let (kind, len) = match first {
            '/' if rest.starts_with("/*") || rest.starts_with("//") => (None, comment(rest).ok_or_else(unclosed)?),
            '#' if is_line_directive(rest) && (start == 0 || text[..start].ends_with('\n')) => (None, line(rest)),
            '%' if rest.starts_with("%%") => (Some(YaccKind::Section), 2),
            '%' if rest.starts_with("%{") => (Some(YaccKind::Aside), code(rest, Code::Prologue).ok_or_else(unclosed)?),
            '%' if rest.starts_with("%?") => (Some(YaccKind::Directive("?".to_owned())), 2),
            '%' => (Some(YaccKind::Directive(rest[1..word(1)].replace('_', "-"))), word(1)),
            '{' => (Some(YaccKind::Code), code(rest, Code::Braced).ok_or_else(unclosed)?),
            '<' => (Some(YaccKind::Aside), tag(rest).ok_or_else(unclosed)?),
            '[' => (Some(YaccKind::Aside), rest.find(']').ok_or_else(unclosed)? + 1),
            '\'' | '"' => {
                let len = quoted(rest).ok_or_else(unclosed)?;
                let value = unescaped(&rest[1..len - 1])
                    .ok_or_else(|| SourceFault::new(start..start + len, "this has an unknown escape"))?;
                if first == '\'' && value.chars().count() != 1 {
                    return Err(SourceFault::new(start..start + len, "single quotes hold one character"));
                }
                let written = rest[1..len - 1].to_owned();
                (Some(if first == '"' { YaccKind::Text(written) } else { YaccKind::Character(value) }), len)
            }
            // `_("alias")` marks an alias for translation.
            '_' if rest.starts_with("_(") => (None, 2),
            ')' | ',' => (None, 1),
            ':' | '|' | ';' | '=' => (Some(YaccKind::Mark(first)), 1),
            '0'..='9' => (Some(YaccKind::Number(rest[..word(0)].to_owned())), word(0)),
            _ if is_in_name(first) => (Some(YaccKind::Name(rest[..word(0)].to_owned())), word(0)),
            _ => {
                return Err(SourceFault::new(
                    start..start + first.len_utf8(),
                    format!("{first:?} cannot stand here in a Yacc grammar"),
                ));
            }
        };
        sections += usize::from(kind == Some(YaccKind::Section));
        tokens.extend(kind.map(|kind| YaccToken { kind, range: start..start + len }));
        rest = rest[len..].trim_start();
    }
    Ok(tokens)
}

fn is_in_name(character: char) -> bool {
    character.is_ascii_alphanumeric() || matches!(character, '_' | '.' | '-')
}

/// `#line 12 "origin.y"`, which a program that writes grammars leaves in them.
fn is_line_directive(rest: &str) -> bool {
    rest.strip_prefix("#line ").is_some_and(|after| after.starts_with(|first: char| first.is_ascii_digit()))
}

fn line(rest: &str) -> usize {
    rest.find('\n').unwrap_or(rest.len())
}

fn comment(rest: &str) -> Option<usize> {
    if rest.starts_with("//") { Some(line(rest)) } else { Some(rest[2..].find("*/")? + 4) }
}

/// The length of a literal that closes on its line.
fn quoted(rest: &str) -> Option<usize> {
    let (quote, mut at) = (rest.as_bytes()[0], 1);
    loop {
        match *rest.as_bytes().get(at)? {
            b'\\' => at += 2,
            b'\n' => return None,
            byte if byte == quote => return Some(at + 1),
            _ => at += 1,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Code {
    /// It ends at the first `%}`, whatever its braces.
    Prologue,
    /// `<%` and `%>` are braces too, but only `}` can end it.
    Braced,
}

fn code(text: &str, kind: Code) -> Option<usize> {
    let (mut depth, mut at) = (0, 0);
    loop {
        let rest = &text[at..];
        at += match rest.chars().next()? {
            '%' if kind == Code::Prologue && rest.starts_with("%}") => return Some(at + 2),
            '}' if kind == Code::Braced && depth <= 1 => return Some(at + 1),
            '<' if rest.starts_with("<<") => 2,
            first @ ('{' | '}' | '<' | '%') => {
                depth += i32::from(first == '{' || rest.starts_with("<%"));
                depth -= i32::from(first == '}' || rest.starts_with("%>"));
                1 + usize::from(kind == Code::Braced && rest.starts_with("<%"))
            }
            '/' if rest.starts_with("/*") => comment(rest)?,
            '/' if rest.starts_with("//") => spliced_line(rest),
            first if first.is_ascii_alphanumeric() || first == '_' => name_or_number(rest.as_bytes()),
            '"' | '\'' => quoted(rest).unwrap_or(1),
            other => other.len_utf8(),
        };
    }
}

/// In code, a backslash at the end of a line joins the next one to it.
fn spliced_line(rest: &str) -> usize {
    let mut ends = rest.match_indices('\n').map(|(at, _)| at);
    ends.find(|&at| !rest[..at].ends_with('\\')).unwrap_or(rest.len())
}

/// A quote within a number parts its digits, as in `1'000` and `0xFF'FF`. After a name, as in `u8'a'`, it opens a
/// character.
fn name_or_number(rest: &[u8]) -> usize {
    let goes_on = |at: usize| match rest[at] {
        b'\'' => rest[0].is_ascii_digit() && rest.get(at + 1).is_some_and(u8::is_ascii_alphanumeric),
        byte => byte.is_ascii_alphanumeric() || byte == b'_',
    };
    (1..rest.len()).find(|&at| !goes_on(at)).unwrap_or(rest.len())
}

fn tag(rest: &str) -> Option<usize> {
    let mut depth = 0;
    rest.char_indices().find_map(|(at, character)| {
        depth += i32::from(character == '<') - i32::from(character == '>' && !rest[..at].ends_with('-'));
        (depth == 0).then_some(at + 1)
    })
}

pub fn unescaped(mut rest: &str) -> Option<String> {
    let mut text = String::new();
    while let Some((plain, escape)) = rest.split_once('\\') {
        let digits = |from: usize, most: usize, radix: u32| {
            let len = escape[from..].chars().take(most).take_while(|digit| digit.is_digit(radix)).count();
            Some((char::from_u32(u32::from_str_radix(&escape[from..from + len], radix).ok()?)?, from + len))
        };
        let (character, len) = match escape.chars().next()? {
            '0'..='7' => digits(0, 3, 8)?,
            'x' | 'U' => digits(1, 8, 16)?,
            'u' => digits(1, 4, 16)?,
            itself @ ('\\' | '\'' | '"' | '?') => (itself, 1),
            letter => (char::from(b"\x07\x08\t\n\x0B\x0C\r"["abtnvfr".find(letter)?]), 1),
        };
        text.push_str(plain);
        text.push(character);
        rest = &escape[len..];
    }
    Some(text + rest)
}
