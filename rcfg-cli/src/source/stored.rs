//! A grammar's file as it is stored. Its text has lost the encoding, the byte-order mark and the line ends.

use encoding_rs::{Encoding, UTF_8, UTF_16LE};

use super::edits::Change;
use crate::files;

pub struct Stored {
    bytes: Vec<u8>,
    encoding: &'static Encoding,
    /// For each byte of the text and for its end, the offset in the file.
    offsets: Vec<usize>,
    line_end: &'static str,
}

impl Stored {
    /// `None` unless `bytes` are what `text` was read from.
    pub fn of(bytes: Vec<u8>, text: &str) -> Option<Self> {
        let (encoding, mut offset) = Encoding::for_bom(&bytes).unwrap_or((UTF_8, 0));
        let decoded = files::decode(&bytes, UTF_8).ok()?;
        let width = |character: char| if encoding == UTF_8 { character.len_utf8() } else { 2 * character.len_utf16() };
        let (mut stored, mut offsets, mut line_end) = (decoded.chars().peekable(), Vec::new(), None);
        for character in text.chars() {
            offsets.resize(offsets.len() + character.len_utf8(), offset);
            let own = stored.next().filter(|&own| own == character || (own, character) == ('\r', '\n'))?;
            let is_pair = own != character && stored.next_if_eq(&'\n').is_some();
            offset += width(own) * (1 + usize::from(is_pair));
            if character == '\n' {
                line_end.get_or_insert(if is_pair {
                    "\r\n"
                } else if own == '\r' {
                    "\r"
                } else {
                    "\n"
                });
            }
        }
        offsets.push(offset);
        let line_end = line_end.unwrap_or("\n");
        (offset == bytes.len()).then_some(Self { bytes, encoding, offsets, line_end })
    }

    /// `change` by the file's own offsets and line ends.
    pub fn change(&self, Change { range, text }: &Change) -> Change {
        Change { range: self.offsets[range.start]..self.offsets[range.end], text: text.replace('\n', self.line_end) }
    }

    pub fn changed(&self, changes: &[Change]) -> Vec<u8> {
        let mut bytes = self.bytes.clone();
        for Change { range, text } in changes.iter().rev().map(|change| self.change(change)) {
            let unit = if self.encoding == UTF_16LE { u16::to_le_bytes } else { u16::to_be_bytes };
            let new =
                if self.encoding == UTF_8 { text.into_bytes() } else { text.encode_utf16().flat_map(unit).collect() };
            bytes.splice(range, new);
        }
        bytes
    }
}
