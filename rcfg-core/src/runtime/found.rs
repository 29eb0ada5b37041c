//! Says what an error found, so that a reader can see it.

use alloc::borrow::ToOwned;
use alloc::format;
use alloc::string::String;
use core::fmt;

use super::{Input, Setting, Span, steps};

/// The most characters of a token that a message shows.
const SHOWN: usize = 32;

/// As much of `token` as a message can need. Many errors may lie in one long token, so no more is ever read.
fn beginning(token: &[u8]) -> &[u8] {
    let is_inside_character = |end: &usize| token.get(*end).is_some_and(|byte| byte & 0xC0 == 0x80);
    let enough = 4 * (SHOWN + 1);
    let end = (enough..enough + 4).find(|end| !is_inside_character(end)).unwrap_or(enough).min(token.len());
    steps::count(end);
    &token[..end]
}

/// The token from `start` to `word_end` if there is one, and else the character there.
pub(super) fn extent(input: Input<'_>, start: usize, word_end: Option<usize>) -> Span {
    let rest = &input.bytes[start..];
    let is_bytes = input.tables.setting(Setting::Bytes) == 1;
    let len = match (rest, word_end.map(|end| &rest[..end - start])) {
        ([], _) => 0,
        ([0x80..=0xFF, ..], _) if is_bytes => 1,
        (_, Some(quoted @ [first, .., last])) if first == last && first.is_ascii_punctuation() => quoted.len(),
        // A token that takes a whole line says less than its first word.
        (_, Some(word)) => {
            beginning(word).iter().skip(1).position(|&byte| byte == b' ').map_or(word.len(), |blank| blank + 1)
        }
        ([b'\r', b'\n', ..], None) => 2,
        (_, None) => input.tables.letter_at(input.bytes, start).1,
    };
    Span { start, end: start + len }
}

pub(super) fn describe(input: Input<'_>, span: Span) -> String {
    let bytes = beginning(&input.bytes[span]);
    let text =
        core::str::from_utf8(bytes).ok().filter(|text| input.tables.setting(Setting::Bytes) == 0 || text.is_ascii());
    let Some(text) = text else {
        return match bytes {
            [byte] => format!("the byte 0x{byte:02X}"),
            _ => format!("\"{}\"", bytes[..bytes.len().min(SHOWN)].escape_ascii()),
        };
    };
    match text.chars().next() {
        None => "end of input".to_owned(),
        Some('\n') => "a line end".to_owned(),
        Some('\r') if input.bytes.get(span.start + 1) == Some(&b'\n') => "a line end (CRLF)".to_owned(),
        Some(first) if is_invisible(first) => format!("{} (U+{:04X})", name(first), u32::from(first)),
        Some(_) => {
            let end = text
                .char_indices()
                .enumerate()
                .find(|&(count, (_, next))| count == SHOWN || next == '\n')
                .map_or(text.len(), |(_, (end, _))| end);
            format!("{:?}{}", &text[..end], if end < text.len() { "..." } else { "" })
        }
    }
}

/// Whether a terminal would obey `character` rather than show it: a control, a line break, or a change of direction.
pub(super) fn is_command(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}

/// Passes text on, with each [command](is_command) written as Rust would escape it.
pub(super) struct Escaping<W>(pub(super) W);

impl<W: fmt::Write> fmt::Write for Escaping<W> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        text.chars().try_for_each(|character| match is_command(character) {
            true => write!(self.0, "{}", character.escape_default()),
            false => self.0.write_char(character),
        })
    }
}

fn is_invisible(character: char) -> bool {
    let is_format = matches!(character, '\u{AD}' | '\u{200B}'..='\u{200F}' | '\u{202A}'..='\u{202E}' | '\u{2060}'..='\u{2069}' | '\u{FEFF}');
    character != ' ' && (character.is_control() || character.is_whitespace() || is_format)
}

fn name(character: char) -> &'static str {
    match character {
        '\0' => "a null character",
        '\t' => "a tab",
        '\r' => "a lone carriage return",
        '\u{C}' => "a form feed",
        '\u{A0}' | '\u{202F}' => "a no-break space",
        '\u{AD}' => "a soft hyphen",
        '\u{200B}' => "a zero-width space",
        '\u{2028}' => "a line separator",
        '\u{2029}' => "a paragraph separator",
        '\u{FEFF}' => "a byte-order mark",
        _ if character.is_control() => "a control character",
        _ if character.is_whitespace() => "an unusual space",
        _ => "an invisible character",
    }
}
