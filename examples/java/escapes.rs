//! Java replaces each `\uXXXX` before it looks for tokens, even in a comment (section 3.3 of the specification).

use std::borrow::Cow;

pub struct Translation<'a> {
    /// Half of a surrogate pair, which a `str` cannot hold, has become U+FFFD.
    pub text: Cow<'a, str>,
    /// Where each replaced character ends, in `text` and in the original.
    ends: Vec<(usize, usize)>,
}

impl<'a> Translation<'a> {
    /// The error is the offset of an escape that lacks its digits.
    pub fn of(original: &'a str) -> Result<Self, usize> {
        let (mut text, mut ends, mut done) = (String::new(), Vec::new(), 0);
        for (at, _) in original.match_indices(r"\u") {
            // Of a run of backslashes, every other one is itself escaped.
            if at < done || original[..at].bytes().rev().take_while(|&byte| byte == b'\\').count() % 2 == 1 {
                continue;
            }
            let (first, after_first) = code_unit(&original[at..]).ok_or(at)?;
            let second = code_unit(after_first);
            let units = std::iter::once(first).chain(second.map(|(unit, _)| unit));
            let character =
                char::decode_utf16(units).next().and_then(Result::ok).unwrap_or(char::REPLACEMENT_CHARACTER);
            let rest = second.filter(|_| character.len_utf16() == 2).map_or(after_first, |(_, rest)| rest);
            text.push_str(&original[done..at]);
            text.push(character);
            done = original.len() - rest.len();
            ends.push((text.len(), done));
        }
        Ok(Self { text: if done == 0 { original.into() } else { (text + &original[done..]).into() }, ends })
    }

    /// The offset in the original of one in `text`.
    pub fn origin(&self, offset: usize) -> usize {
        self.ends.iter().rfind(|&&(end, _)| end <= offset).map_or(offset, |(end, origin)| origin + (offset - end))
    }
}

/// The value of the escape with which `text` begins, and the text after it.
fn code_unit(text: &str) -> Option<(u16, &str)> {
    let (digits, rest) = text.strip_prefix(r"\u")?.trim_start_matches('u').split_at_checked(4)?;
    let unit = u16::from_str_radix(digits, 16).ok().filter(|_| !digits.starts_with('+'))?;
    Some((unit, rest))
}
