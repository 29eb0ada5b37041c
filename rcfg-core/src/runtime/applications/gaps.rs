//! Cuts the gap between two tokens into its pieces, which a parser skips without keeping them.
//!
//! A gap may be made of pieces in more than one way. The way taken here has the longest first piece, then the longest
//! second one, and so on.

use alloc::collections::BTreeSet;
use alloc::vec::Vec;

use crate::runtime::{Column, END, Input, Memo, Scanner, Setting, Span};

#[derive(Default)]
pub struct GapCutter {
    /// The end of the last token.
    pub end: usize,
    memo: Memo,
    pieces: Vec<(u32, Span)>,
}

impl GapCutter {
    /// The pieces, each with its lexeme. What recovery has left in a gap is one piece with the lexeme [`END`].
    pub fn cut(&mut self, input: Input<'_>, gap: Span) -> &[(u32, Span)] {
        let (scanner, pieces) = (&mut Scanner { input, memo: &mut self.memo }, &mut self.pieces);
        let (layout, mut start) = (input.tables.setting(Setting::LayoutSet), gap.start);
        scanner.forget_before(start);
        pieces.clear();
        while start < gap.end {
            let byte = usize::from(input.bytes[start]);
            let blank = if byte < 0x80 { input.tables.get(Column::Blanks, byte).checked_sub(1) } else { None };
            let piece = blank.map(|lexeme| (lexeme, start + 1)).or_else(|| {
                let (lexeme, end) = scanner.longest(layout, start).found?;
                Some((lexeme, scanner.piece(lexeme, Span { start, end }).ok()?))
            });
            let Some((lexeme, end)) = piece.filter(|&(_, end)| end <= gap.end) else {
                *pieces = with_backtracking(scanner, gap);
                break;
            };
            pieces.push((lexeme, Span { start, end }));
            start = end;
        }
        pieces
    }
}

fn with_backtracking(scanner: &mut Scanner<'_>, gap: Span) -> Vec<(u32, Span)> {
    let layout = scanner.input.tables.set(scanner.input.tables.setting(Setting::LayoutSet));
    // Each piece that is still to be tried comes with the number of those before it.
    let (mut pieces, mut untried, mut seen) = (Vec::new(), Vec::new(), BTreeSet::new());
    let mut start = gap.start;
    while start < gap.end {
        let mut openers = Vec::new();
        if seen.insert(start) {
            scanner.each_match(layout, Span { start, ..gap }, |lexeme, end| openers.push((lexeme, end)));
        }
        for (lexeme, end) in openers {
            let end = scanner.piece(lexeme, Span { start, end }).ok().filter(|&end| end <= gap.end);
            untried.extend(end.map(|end| (pieces.len(), lexeme, Span { start, end })));
        }
        let Some((before, lexeme, span)) = untried.pop() else { return alloc::vec![(END, gap)] };
        pieces.truncate(before);
        pieces.push((lexeme, span));
        start = span.end;
    }
    pieces
}
