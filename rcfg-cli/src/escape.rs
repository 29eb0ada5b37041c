//! Makes text safe to show.
//!
//! Names, file names and arguments may hold characters that a terminal obeys: they move the cursor, set the title
//! or reverse the rest of a line. Each is shown as JSON would escape it, such as `\u001b`. In JSON they can stand
//! only inside strings, so the same rule leaves every JSON value as it was.

use std::borrow::Cow;

/// The control characters, Unicode's own line ends, and the marks that change the direction of text.
fn is_obeyed(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{61C}' | '\u{200E}' | '\u{200F}' | '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}

/// For text that may have several lines. Its tabs and line ends stay.
pub fn lines(text: &str) -> Cow<'_, str> {
    escaped(text, |rest| rest.starts_with(['\t', '\n']) || rest.starts_with("\r\n"))
}

/// For text that must not begin a line of its own.
pub fn one_line(text: &str) -> Cow<'_, str> {
    escaped(text, |_| false)
}

fn escaped(text: &str, stays: impl Fn(&str) -> bool) -> Cow<'_, str> {
    let (mut shown, mut done) = (String::new(), 0);
    for (at, character) in text.char_indices().filter(|&(at, character)| is_obeyed(character) && !stays(&text[at..])) {
        shown += &format!("{}\\u{:04x}", &text[done..at], u32::from(character));
        done = at + character.len_utf8();
    }
    if done == 0 { text.into() } else { (shown + &text[done..]).into() }
}

/// For source text under which a place is marked. One character stands for one, so that columns stay right.
pub fn in_place(text: &str) -> String {
    const PICTURE_OF_NULL: u32 = 0x2400;
    let shown = |character: char| match character {
        '\t' | '\n' => Some(character),
        ..' ' => char::from_u32(PICTURE_OF_NULL + u32::from(character)),
        _ => (!is_obeyed(character)).then_some(character),
    };
    text.chars().map(|character| shown(character).unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}
