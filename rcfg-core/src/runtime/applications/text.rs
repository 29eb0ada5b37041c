//! Lets code that is not generic read texts of its own making, whether the grammar takes `str` or bytes.

use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Index;

use crate::runtime::{Input, Setting, Span, Tables};

/// What a grammar reads: `str`, or `[u8]` with the setting `bytes`.
pub trait Text: Index<Span, Output = Self> {
    #[doc(hidden)]
    fn erased(&self) -> AnyText<'_>;
    #[doc(hidden)]
    fn of(text: AnyText<'_>) -> &Self;
}

impl Text for str {
    #[inline]
    fn erased(&self) -> AnyText<'_> {
        AnyText::Str(self)
    }

    #[inline]
    fn of(text: AnyText<'_>) -> &Self {
        match text {
            AnyText::Str(text) => text,
            AnyText::Bytes(bytes) => core::str::from_utf8(bytes).unwrap_or_default(),
        }
    }
}

impl Text for [u8] {
    #[inline]
    fn erased(&self) -> AnyText<'_> {
        AnyText::Bytes(self)
    }

    #[inline]
    fn of(text: AnyText<'_>) -> &Self {
        text.bytes()
    }
}

#[derive(Clone, Copy)]
pub enum AnyText<'a> {
    Str(&'a str),
    Bytes(&'a [u8]),
}

impl<'a> AnyText<'a> {
    #[inline]
    pub fn bytes(self) -> &'a [u8] {
        match self {
            Self::Str(text) => text.as_bytes(),
            Self::Bytes(bytes) => bytes,
        }
    }

    /// The last offset up to `offset` that lies within it, and not inside a character.
    pub(super) fn boundary_before(self, offset: usize) -> usize {
        let offset = offset.min(self.bytes().len());
        let Self::Str(text) = self else { return offset };
        (0..=offset).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0)
    }

    pub(super) fn slice(self, start: usize, end: usize) -> Self {
        match self {
            Self::Str(text) => Self::Str(&text[start..end]),
            Self::Bytes(bytes) => Self::Bytes(&bytes[start..end]),
        }
    }
}

pub(super) enum OwnedText {
    Str(String),
    Bytes(Vec<u8>),
}

impl OwnedText {
    pub(super) fn new(tables: &Tables<'_>) -> Self {
        if tables.setting(Setting::Bytes) == 1 { Self::Bytes(Vec::new()) } else { Self::Str(String::new()) }
    }

    pub(super) fn of(tables: &Tables<'_>, parts: &[&[u8]]) -> Self {
        let mut text = Self::new(tables);
        parts.iter().for_each(|part| _ = text.push(part));
        text
    }

    #[inline]
    pub(super) fn borrow(&self) -> AnyText<'_> {
        match self {
            Self::Str(text) => AnyText::Str(text),
            Self::Bytes(bytes) => AnyText::Bytes(bytes),
        }
    }

    pub(super) fn len(&self) -> usize {
        self.borrow().bytes().len()
    }

    /// Adds as much of `more` as is text, and returns that length.
    pub(super) fn push(&mut self, more: &[u8]) -> usize {
        let before = self.len();
        match self {
            Self::Str(text) => text.push_str(
                core::str::from_utf8(more).unwrap_or_else(|_| more.utf8_chunks().next().map_or("", |it| it.valid())),
            ),
            Self::Bytes(bytes) => bytes.extend_from_slice(more),
        }
        self.len() - before
    }

    pub(super) fn remove(&mut self, span: Span) {
        match self {
            Self::Str(text) => _ = text.drain(span.range()),
            Self::Bytes(bytes) => _ = bytes.drain(span.range()),
        }
    }
}

/// One `pub` rule, with all that it takes to read a text by it.
#[derive(Clone, Copy)]
pub struct Language<'a> {
    pub tables: &'a Tables<'a>,
    pub start: u32,
    /// As [`Input::scan`], for any text.
    pub scan: &'a dyn Fn(AnyText<'_>, u32, Span) -> Option<usize>,
}

impl Language<'_> {
    pub(super) fn reading<R>(self, text: AnyText<'_>, work: impl FnOnce(Input<'_>) -> R) -> R {
        let scan = |function, span| (self.scan)(text, function, span);
        work(Input { tables: self.tables, bytes: text.bytes(), scan: &scan })
    }
}

/// Each letter with one of its characters. Those that a person would think of first come first.
pub(super) fn sample_letters(tables: &Tables<'_>) -> Vec<(u32, Vec<u8>)> {
    use crate::runtime::Column;

    let ascii = [b'x'..=b'z', b'a'..=b'w', b'0'..=b'9', b'!'..=b'~', b' '..=b' ', 0..=0x7F].into_iter().flatten();
    let runs = (0..tables.len(Column::LetterRuns) as u32 / 2).map(|run| tables.record::<2>(Column::LetterRuns, run)[0]);
    // A run may begin among the surrogates, or in ASCII.
    let units = ascii.map(u32::from).chain(runs).chain([0x80, 0xE000]);
    let spell = |unit: u32| match tables.setting(Setting::Bytes) {
        1 => Some(alloc::vec![u8::try_from(unit).ok()?]),
        _ => Some(String::from(char::from_u32(unit)?).into_bytes()),
    };
    let mut seen = alloc::vec![false; tables.setting(Setting::Letters) as usize];
    let samples = units.filter_map(spell).map(|bytes| (tables.letter_at(&bytes, 0).0, bytes));
    samples.filter(|&(letter, _)| !core::mem::replace(&mut seen[letter as usize], true)).collect()
}
