//! Draws a [`ParseError`] under its source line, as rustc would.

use alloc::string::{String, ToString};
use core::fmt::Display;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};

use super::ParseError;
use super::found::is_command;

impl<E: Display> ParseError<E> {
    /// The message, with the line of `input` that it is about. `name` says where the input came from.
    ///
    /// ```text
    /// error: expected "," or "]", found "}"
    ///  --> list.txt:2:3
    ///   |
    /// 2 |  2}
    ///   |   ^
    /// ```
    ///
    /// It needs the feature `render`.
    pub fn render(&self, name: &str, input: impl AsRef<[u8]>) -> String {
        self.draw(&Renderer::plain(), name, input.as_ref())
    }

    /// The same as [`render`](Self::render), with a terminal's colour codes.
    pub fn render_styled(&self, name: &str, input: impl AsRef<[u8]>) -> String {
        self.draw(&Renderer::styled(), name, input.as_ref())
    }

    fn draw(&self, renderer: &Renderer, name: &str, input: &[u8]) -> String {
        // The caller may pass another text than the one that was parsed.
        let end = self.span().end.min(input.len());
        let start = self.span().start.min(end);
        // Only the error's own lines are handed over, so drawing many errors does not read the input many times.
        let first = input[..start].iter().rposition(|&byte| byte == b'\n').map_or(0, |before| before + 1);
        let last = input[end..].iter().position(|&byte| byte == b'\n').map_or(input.len(), |after| end + after + 1);
        // Replacing bytes that are not UTF-8 moves offsets, so the three parts are decoded one by one.
        let [before, marked, after] = [first..start, start..end, end..last]
            .map(|part| printable(&String::from_utf8_lossy(&input[part.clone()]), input.get(part.end)));
        let is_line_end = matches!(&*marked, "\n" | "\r\n");
        let range = before.len()..before.len() + if is_line_end { 0 } else { marked.len() };
        let snippet = Snippet::source([before, marked, after].concat())
            .path(name.replace(is_command, "\u{FFFD}"))
            .line_start(self.line())
            .annotation(AnnotationKind::Primary.span(range));
        renderer.render(&[Level::ERROR.primary_title(self.message().to_string()).element(snippet)])
    }
}

/// `text`, before the byte `after`, with a sign for each command but tabs and line ends. Columns stay as they are.
fn printable(text: &str, after: Option<&u8>) -> String {
    let shown = |(at, character): (usize, char)| match character {
        '\t' | '\n' => character,
        '\r' if text.as_bytes().get(at + 1).or(after) == Some(&b'\n') => character,
        // Unicode's control pictures are in the order of the controls.
        '\0'..' ' => char::from_u32(0x2400 + u32::from(character)).unwrap_or(char::REPLACEMENT_CHARACTER),
        _ if is_command(character) => char::REPLACEMENT_CHARACTER,
        _ => character,
    };
    text.char_indices().map(shown).collect()
}
