//! Turns offsets into lines and columns.

use alloc::vec::Vec;

use super::{Input, Setting, Span, Tables, steps};

/// The bytes between two positions that are kept.
const SPACING: usize = 128;

#[derive(Clone, Copy)]
pub(super) struct LineAndColumn {
    pub(super) line: usize,
    pub(super) column: usize,
}

/// Where a text begins in a stream.
#[derive(Clone, Copy)]
pub(super) struct Origin {
    pub(super) offset: usize,
    position: LineAndColumn,
}

impl Origin {
    pub(super) const START: Self = Self { offset: 0, position: LineAndColumn { line: 1, column: 1 } };

    pub(super) fn after(self, tables: &Tables<'_>, passed: &[u8]) -> Self {
        Self { offset: self.offset.wrapping_add(passed.len()), position: self.position.after(tables, passed) }
    }
}

impl LineAndColumn {
    fn after(self, tables: &Tables<'_>, passed: &[u8]) -> Self {
        steps::count(passed.len());
        let is_text = tables.setting(Setting::Bytes) == 0;
        let characters = |bytes: &[u8]| bytes.iter().filter(|&&byte| !is_text || byte & 0xC0 != 0x80).count();
        match passed.iter().rposition(|&byte| byte == b'\n') {
            None => Self { column: self.column.wrapping_add(characters(passed)), ..self },
            Some(last) => Self {
                line: self.line.wrapping_add(passed.iter().filter(|&&byte| byte == b'\n').count()),
                column: characters(&passed[last + 1..]) + 1,
            },
        }
    }
}

/// Keeps positions at even distances, so that many errors cost one pass over the text, in whatever order they come.
pub(super) struct Locator<'a> {
    input: Input<'a>,
    offset: usize,
    known: Vec<LineAndColumn>,
}

impl<'a> Locator<'a> {
    pub(super) fn new(input: Input<'a>) -> Self {
        Self::within(input, Origin::START)
    }

    pub(super) fn within(input: Input<'a>, Origin { offset, position }: Origin) -> Self {
        Self { input, offset, known: alloc::vec![position] }
    }

    pub(super) fn len(&self) -> usize {
        self.input.bytes.len()
    }

    /// The same bytes, counted from the start of the stream.
    pub(super) fn in_whole(&self, span: Span) -> Span {
        span.moved(self.offset)
    }

    pub(super) fn locate(&mut self, offset: usize) -> LineAndColumn {
        for next in self.known.len()..=offset / SPACING {
            self.known.push(self.count_on(next - 1, next * SPACING));
        }
        self.count_on(offset / SPACING, offset)
    }

    /// The position of `offset`, counted from the known one with this index.
    fn count_on(&self, index: usize, offset: usize) -> LineAndColumn {
        self.known[index].after(self.input.tables, &self.input.bytes[index * SPACING..offset])
    }
}
