//! What is known of a token beside its lexeme: the gap before it, its line, and what closures say of it.

use alloc::boxed::Box;
#[cfg(not(target_has_atomic = "ptr"))]
use alloc::rc::Rc as Shared;
// A stream holds blocks, and may go to another thread.
#[cfg(target_has_atomic = "ptr")]
use alloc::sync::Arc as Shared;
use alloc::vec::Vec;

use super::Span;

/// The bits of that knowledge. The tables turn them into an aspect.
pub mod clue {
    pub const SPACED: u32 = 1;
    /// The gap holds a line break.
    pub const NEWLINE: u32 = 2;
    /// How the token's line is indented, if the token begins it: as the current block is, further, or otherwise.
    pub const POSITION: u32 = 12;
    pub const SAME: u32 = 4;
    pub const DEEPER: u32 = 8;
    pub const OUT: u32 = 12;
    /// The token begins the first line, so that it has a position without a line feed.
    pub const FIRST: u32 = 16;
    /// The first of a bit for each layout, which says that the gap is not of it. A bit for each `#[when]` follows.
    pub const OUTSIDE: u32 = 32;
}

/// What `@newline` counts.
pub const LINE_BREAKS: [char; 4] = ['\n', '\r', '\u{2028}', '\u{2029}'];

/// Added to the clue of a `#[when]`, this is the number by which [`Input::scan`](super::Input::scan) calls its closure.
/// Any length that it returns is a yes.
pub const WHEN: u32 = 1 << 31;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum BlockEdge {
    Open,
    Close,
}

/// The blocks that are open. A copy costs nothing.
#[derive(Clone, Default)]
pub struct Indentation(Option<Shared<Block>>);

struct Block {
    /// A copy, since a stream lets go of its text.
    blanks: Box<[u8]>,
    outer: Indentation,
}

/// Blocks can nest deeper than calls may.
impl Drop for Block {
    fn drop(&mut self) {
        while let Some(mut outer) = self.outer.0.take().and_then(Shared::into_inner) {
            self.outer.0 = outer.outer.0.take();
        }
    }
}

fn is_blank(byte: &u8) -> bool {
    matches!(byte, b' ' | b'\t')
}

/// A line without the form feeds that stand before its indentation.
#[inline]
fn after_form_feeds(bytes: &[u8], line: Span) -> Span {
    Span { start: line.start + bytes[line].iter().take_while(|&&byte| byte == b'\x0C').count(), ..line }
}

/// The indentation of the line of the token after `gap`, which begins that line.
pub(super) fn blanks_before(bytes: &[u8], gap: Span) -> Span {
    let start = bytes[gap].iter().rposition(|&byte| byte == b'\n').map_or(gap.start, |at| gap.start + at + 1);
    let start = after_form_feeds(bytes, Span { start, ..gap }).start;
    Span { start, end: start + bytes[start..gap.end].iter().take_while(|byte| is_blank(byte)).count() }
}

impl Indentation {
    /// Opens or closes a block before the token that comes after `gap`.
    pub fn pass(&mut self, edge: BlockEdge, bytes: &[u8], gap: Span) {
        *self = match edge {
            BlockEdge::Open => {
                Self(Some(Shared::new(Block { blanks: bytes[blanks_before(bytes, gap)].into(), outer: self.clone() })))
            }
            BlockEdge::Close => self.0.as_ref().map(|block| block.outer.clone()).unwrap_or_default(),
        };
    }

    /// The indentation of each open block, from the innermost.
    pub(super) fn levels(&self) -> impl Iterator<Item = &[u8]> {
        core::iter::successors(self.0.as_deref(), |block| block.outer.0.as_deref()).map(|block| &*block.blanks)
    }

    /// The position of a token that begins a line, given the text of that line before it.
    #[inline]
    fn position(&self, bytes: &[u8], line: Span) -> u32 {
        match bytes[after_form_feeds(bytes, line)].strip_prefix(self.levels().next().unwrap_or_default()) {
            Some([next, ..]) if is_blank(next) => clue::DEEPER,
            Some(_) => clue::SAME,
            None => clue::OUT,
        }
    }
}

/// Where the last line breaks of a gap end: a line feed, and another kind after that.
#[derive(Clone, Copy, Default)]
pub(super) struct Breaks {
    line_feed: Option<usize>,
    other: Option<usize>,
}

impl Breaks {
    /// With `is_text`, the bytes are UTF-8.
    #[inline]
    pub(super) fn of(bytes: &[u8], gap: Span, is_text: bool) -> Self {
        let (mut other, mut before) = (None, &bytes[gap]);
        while let [rest @ .., last] = before {
            match last {
                b'\n' => return Self { line_feed: Some(gap.start + before.len()), other },
                b'\r' => other = other.or(Some(gap.start + before.len())),
                0xA8 | 0xA9 if is_text && rest.ends_with(&[0xE2, 0x80]) => {
                    other = other.or(Some(gap.start + before.len()))
                }
                _ => {}
            }
            before = rest;
        }
        Self { line_feed: None, other }
    }

    /// How far back the search has gone.
    pub(super) fn searched(self, gap: Span) -> usize {
        gap.end - self.line_feed.unwrap_or(gap.start)
    }

    /// The clues about lines, for a gap that ends where the one searched does, and begins no sooner.
    #[inline]
    pub(super) fn clues(self, bytes: &[u8], gap: Span, indentation: &Indentation, gathered: u32) -> u32 {
        let [line_feed, other] = [self.line_feed, self.other].map(|end| end.filter(|&end| end > gap.start));
        let position = match line_feed {
            _ if gathered & clue::POSITION == 0 => 0,
            Some(start) => indentation.position(bytes, Span { start, end: gap.end }),
            None if gap.start == 0 => clue::FIRST | indentation.position(bytes, gap),
            None => 0,
        };
        position | if line_feed.or(other).is_some() { gathered & clue::NEWLINE } else { 0 }
    }
}

/// What generated code knows of the gap that it stands in. Each of its states skips as much layout as it can use.
#[derive(Clone, Copy, Default)]
pub struct GapClues {
    /// The clues of the pieces that have been skipped.
    pub outside: u32,
    /// The clues about lines, and the end of the gap that they are for. It is 0 if they are not known.
    lines: u32,
    known_to: usize,
}

impl GapClues {
    /// All the clues of `gap`, of those that the grammar has `gathered`.
    #[inline(always)]
    pub fn of(&mut self, bytes: &[u8], gap: Span, indentation: &Indentation, gathered: u32, is_text: bool) -> u32 {
        if gap.start == gap.end {
            return if gap.end == 0 { gathered & (clue::FIRST | clue::SAME) } else { 0 };
        }
        let is_one_blank = gap.start + 1 == gap.end && gap.start != 0 && bytes[gap.start] == b' ';
        if gathered & clue::NEWLINE == 0 || is_one_blank {
            return clue::SPACED | self.outside;
        } else if self.known_to != gap.end {
            self.find_lines(bytes, gap, indentation, gathered, is_text);
        }
        clue::SPACED | self.outside | self.lines
    }

    fn find_lines(&mut self, bytes: &[u8], gap: Span, indentation: &Indentation, gathered: u32, is_text: bool) {
        (self.lines, self.known_to) =
            (Breaks::of(bytes, gap, is_text).clues(bytes, gap, indentation, gathered), gap.end);
    }

    /// For when the current indentation has changed.
    #[inline]
    pub fn forget_lines(&mut self) {
        self.known_to = 0;
    }
}

/// What the `#[when]` closures have said. An error report reads the text again, when the parameters have changed.
#[derive(Default)]
pub struct Answers {
    /// The latest token, the closures that were asked about it, and those that said yes.
    latest: (Span, u32, u32),
    /// Each yes with its clue, in the order of the text.
    accepted: Vec<(Span, u32)>,
}

impl Answers {
    /// The clues of those among `wanted` whose `closure` says yes to `token`. None is asked twice in a row.
    #[inline]
    pub fn ask(&mut self, wanted: u32, token: Span, mut closure: impl FnMut(&mut Self, u32) -> bool) -> u32 {
        if self.latest.0 != token {
            self.latest = (token, 0, 0);
        }
        while let open @ 1.. = wanted & !self.latest.1 {
            let clue = 1 << open.trailing_zeros();
            self.latest.1 |= clue;
            self.latest.2 |= if closure(self, clue) { clue } else { 0 };
        }
        self.latest.2
    }

    pub fn record(&mut self, clue: u32, token: Span) {
        self.accepted.push((token, clue));
    }

    /// Whether a yes was recorded. If the closure was not asked, its answer made no difference.
    pub fn recall(&self, clue: u32, token: Span) -> bool {
        let from = self.accepted.partition_point(|known| known.0.start < token.start);
        self.accepted[from..]
            .iter()
            .take_while(|known| known.0.start == token.start)
            .any(|&known| known == (token, clue))
    }
}
