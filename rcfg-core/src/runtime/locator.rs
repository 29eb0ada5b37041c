//! Turns offsets into lines and columns.

use alloc::vec::Vec;

use super::{Input, Setting, steps};

/// The bytes between two positions that are kept.
const SPACING: usize = 128;

#[derive(Clone, Copy)]
pub(super) struct LineAndColumn {
    pub(super) line: usize,
    pub(super) column: usize,
}

/// Keeps positions at even distances, so that many errors cost one pass over the text, in whatever order they come.
pub(super) struct Locator<'a> {
    input: Input<'a>,
    known: Vec<LineAndColumn>,
}

impl<'a> Locator<'a> {
    pub(super) fn new(input: Input<'a>) -> Self {
        Self { input, known: alloc::vec![LineAndColumn { line: 1, column: 1 }] }
    }

    pub(super) fn locate(&mut self, offset: usize) -> LineAndColumn {
        for next in self.known.len()..=offset / SPACING {
            self.known.push(self.count_on(next - 1, next * SPACING));
        }
        self.count_on(offset / SPACING, offset)
    }

    /// The position of `offset`, counted from the known one with this index.
    fn count_on(&self, index: usize, offset: usize) -> LineAndColumn {
        let (between, LineAndColumn { line, column }) = (&self.input.bytes[index * SPACING..offset], self.known[index]);
        steps::count(between.len());
        let is_text = self.input.tables.setting(Setting::Bytes) == 0;
        let characters = |bytes: &[u8]| bytes.iter().filter(|&&byte| !is_text || byte & 0xC0 != 0x80).count();
        match between.iter().rposition(|&byte| byte == b'\n') {
            None => LineAndColumn { line, column: column + characters(between) },
            Some(last) => LineAndColumn {
                line: line + between.iter().filter(|&&byte| byte == b'\n').count(),
                column: characters(&between[last + 1..]) + 1,
            },
        }
    }
}
