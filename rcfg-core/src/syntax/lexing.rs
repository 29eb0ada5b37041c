//! Turns the text of a grammar into Rust tokens, or says where and why it has none.
//!
//! Inside a macro, Rust's lexer tells only that it failed. So the place is found by reading the text again.

use std::fmt;

use proc_macro2::{Span, TokenStream, TokenTree};

use crate::limits;

/// Why a text cannot be read as tokens.
#[derive(Debug, PartialEq, Eq)]
pub struct LexFault {
    /// From 1.
    pub line: Option<usize>,
    pub cause: String,
}

impl fmt::Display for LexFault {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line {
            Some(line) => write!(out, "line {line}: {}", self.cause),
            None => out.write_str(&self.cause),
        }
    }
}

/// The tokens of a text, which may have a byte-order mark and any one kind of line end.
pub fn tokenize(text: &str) -> Result<TokenStream, LexFault> {
    let text = with_line_feeds(text.strip_prefix('\u{FEFF}').unwrap_or(text));
    let at = |offset: usize, cause| LexFault { line: Some(1 + text[..offset].matches('\n').count()), cause };
    if let Some(offset) = hidden_line_end(&text) {
        return Err(at(offset, HIDDEN_LINE_END.to_owned()));
    }
    let tokens = text.parse().map_err(|_| match first_fault(&text) {
        Some(offset) => at(offset, why_no_token(&text[offset..])),
        None => LexFault { line: None, cause: "it has a literal or a character that Rust does not allow".to_owned() },
    })?;
    match nests_too_deep(&tokens) {
        Some(_) => Err(LexFault { line: None, cause: format!("it has brackets more than {} deep", limits::BRACKETS) }),
        None => Ok(tokens),
    }
}

/// `text`, with LF as its line end.
pub fn with_line_feeds(text: &str) -> String {
    let text = text.replace("\r\n", "\n");
    // Only where it is the file's line end: Rust refuses a lone carriage return in a literal.
    if text.contains('\n') { text } else { text.replace('\r', "\n") }
}

/// What is wrong at a [`hidden_line_end`].
pub const HIDDEN_LINE_END: &str = "a lone carriage return does not end this comment; save the file with LF or CRLF";

/// The first lone carriage return with more of a `//` comment after it, which an editor shows as a line of its own.
pub fn hidden_line_end(text: &str) -> Option<usize> {
    pieces(text)
        .map_while(Result::ok)
        .filter(|(_, piece)| piece.starts_with("//"))
        .find_map(|(offset, comment)| comment.trim_end().find('\r').map(|inside| offset + inside))
}

/// The first bracket that lies too deep to be read.
pub fn nests_too_deep(tokens: &TokenStream) -> Option<Span> {
    let mut open = vec![tokens.clone().into_iter()];
    while let Some(innermost) = open.last_mut() {
        match innermost.next() {
            Some(TokenTree::Group(group)) if open.len() > limits::BRACKETS => return Some(group.span_open()),
            Some(TokenTree::Group(group)) => open.push(group.stream().into_iter()),
            Some(_) => {}
            None => _ = open.pop(),
        }
    }
    None
}

/// Why Rust's lexer stops at the start of `rest`.
pub fn why_no_token(rest: &str) -> String {
    match rest.chars().next() {
        Some('(' | '[' | '{') => "this bracket is not closed".to_owned(),
        Some(')' | ']' | '}') => "this bracket closes none of its kind".to_owned(),
        Some('/') => "this comment is not closed, or has a lone carriage return".to_owned(),
        _ if rest.trim_start_matches(char::is_alphanumeric).starts_with('\'') => {
            "single quotes hold one character or escape; a longer text takes double quotes".to_owned()
        }
        Some(other) if other != '"' && !other.is_ascii_alphanumeric() => {
            format!("{other:?} (U+{:04X}) can stand only in a literal or a comment", u32::from(other))
        }
        _ => "this literal is not closed, or has an escape or a digit that Rust does not know".to_owned(),
    }
}

/// The offset of the first thing that is no token, or of a bracket without its partner.
fn first_fault(text: &str) -> Option<usize> {
    let mut open = Vec::new();
    for piece in pieces(text) {
        match piece {
            Err(offset) => return Some(offset),
            Ok((offset, "(")) => open.push((offset, ")")),
            Ok((offset, "[")) => open.push((offset, "]")),
            Ok((offset, "{")) => open.push((offset, "}")),
            Ok((offset, closer @ (")" | "]" | "}"))) if open.pop().is_none_or(|(_, wanted)| wanted != closer) => {
                return Some(offset);
            }
            Ok(_) => {}
        }
    }
    open.pop().map(|(offset, _)| offset)
}

/// Each comment, literal, word and other character with its offset, and last the offset of what is none of these.
fn pieces(text: &str) -> impl Iterator<Item = Result<(usize, &str), usize>> {
    let mut next = 0;
    std::iter::from_fn(move || {
        let (offset, rest) = (next, Some(&text[next..]).filter(|rest| !rest.is_empty())?);
        let length = piece_length(rest);
        next += length.unwrap_or(rest.len());
        Some(length.map(|length| (offset, &rest[..length])).ok_or(offset))
    })
}

fn piece_length(rest: &str) -> Option<usize> {
    let (first, word) = (rest.chars().next()?, word_length(rest));
    let after_word = &rest[word..];
    if rest.starts_with("//") {
        Some(rest.find('\n').unwrap_or(rest.len()))
    } else if rest.starts_with("/*") {
        block_comment_length(rest)
    } else if matches!(&rest[..word], "r" | "br" | "cr") && after_word.trim_start_matches('#').starts_with('"') {
        let opener = after_word.find('"')? + 1;
        let closer = format!("\"{}", &after_word[..opener - 1]);
        Some(word + opener + after_word[opener..].find(&closer)? + closer.len())
    } else if word > 0 {
        Some(word)
    } else if first == '"' {
        quoted_length(rest, '"')
    } else if first == '\'' {
        character_or_lifetime_length(rest)
    } else {
        (first.is_whitespace() || first.is_ascii_punctuation() && !"`\\".contains(first)).then(|| first.len_utf8())
    }
}

fn word_length(rest: &str) -> usize {
    rest.find(|letter: char| !letter.is_alphanumeric() && letter != '_').unwrap_or(rest.len())
}

fn block_comment_length(rest: &str) -> Option<usize> {
    let (mut depth, mut length) = (1, 2);
    while depth > 0 {
        (depth, length) = match rest.as_bytes().get(length..length + 2)? {
            b"/*" => (depth + 1, length + 2),
            b"*/" => (depth - 1, length + 2),
            _ => (depth, length + 1),
        };
    }
    Some(length)
}

fn quoted_length(rest: &str, quote: char) -> Option<usize> {
    let mut characters = rest.char_indices().skip(1);
    loop {
        match characters.next()? {
            (offset, end) if end == quote => return Some(offset + 1),
            (_, '\\') => _ = characters.next().filter(|&(_, escape)| "nrt0xu\\'\"\n".contains(escape))?,
            (_, '\r') => return None,
            _ => {}
        }
    }
}

fn character_or_lifetime_length(rest: &str) -> Option<usize> {
    let inside = &rest[1..];
    let (first, word) = (inside.chars().next()?, word_length(inside));
    if first == '\\' || first != '\'' && inside[first.len_utf8()..].starts_with('\'') {
        quoted_length(rest, '\'')
    } else {
        (word > 0 && !inside[word..].starts_with('\'')).then_some(1 + word)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Every kind of piece, with brackets and quotes in it that must not count.
    const SOUND: &str = r###"// ( " é
        /* [ /* ' */ { */ A: &'a str = ['(' | '\'' | '"' | '\u{e9}'] "\"(\\" r#"\d")"# b'[' r#type;
    "###;

    #[test]
    fn a_fault_is_named_with_its_line() {
        let faults = [
            ("B = (\"b\";", "this bracket is not closed"),
            ("B = (\"b\"];", "closes none of its kind"),
            ("B = \"b;", "this literal is not closed"),
            ("B = \"\\d\";", "an escape"),
            ("B = r#\"b\";", "this literal is not closed"),
            ("B = 'bb';", "single quotes hold one character"),
            ("B = '';", "single quotes hold one character"),
            ("B = “b”;", "U+201C"),
            ("B = \u{1B}[0m;", "U+001B"),
            ("/* /* */", "this comment is not closed"),
            ("// b\rB = \"b\";", "a lone carriage return does not end this comment"),
        ];
        for (line, cause) in faults {
            let fault = tokenize(&format!("{SOUND}{line}\nC = C;\n")).unwrap_err();
            assert!(fault.line == Some(3) && fault.cause.contains(cause), "{line}: {fault}");
        }
    }

    #[test]
    fn line_ends_and_a_mark_change_no_token() {
        let expected = tokenize(SOUND).unwrap().to_string();
        assert!(expected.starts_with("A :"), "{expected}");
        for end in ["\r", "\r\n", "\r\r\n"] {
            assert_eq!(tokenize(&format!("\u{FEFF}{}", SOUND.replace('\n', end))).unwrap().to_string(), expected);
        }
    }

    #[test]
    fn brackets_have_a_limit() {
        let nested = |depth| tokenize(&("(".repeat(depth) + &")".repeat(depth)));
        assert!(nested(limits::BRACKETS).is_ok());
        assert_eq!(nested(limits::BRACKETS + 1).unwrap_err().to_string(), "it has brackets more than 128 deep");
    }
}
