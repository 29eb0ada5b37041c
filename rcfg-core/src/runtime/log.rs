//! Puts the parser's moves in canonical order, and plays them to whatever builds the result.
//!
//! Noncanonical lookahead reduces right context first. Its moves are kept as a linked list for each
//! symbol, so that a symbol can be set aside and put back after the reductions to its left, in constant time.

use alloc::vec::Vec;
use core::num::NonZeroUsize;

use super::depth::DepthGauge;
use super::machine::Timing;
use super::{Frame, Frames, Marks, Recorder, Span, Stop, Tables};

/// An action has failed, and the builder knows why.
#[derive(Clone, Copy, Debug)]
pub struct Abort;

/// Takes the moves of a parse, children before parents and left to right. The span of a symbol with no
/// token runs backwards, from the start of the next token to the end of the one before.
pub trait Builder {
    /// Returns the marks of a production that begins with this symbol.
    fn shift(&mut self, shift: u32, span: Span) -> Marks;
    fn reduce(&mut self, reduction: u32, origin: Option<Marks>, span: Span) -> Result<(), Abort>;
}

#[derive(Clone, Copy)]
enum LoggedMove {
    /// With the origin that it opens.
    Shift(u32, Option<Index>),
    Reduce(u32, Option<Index>),
}

/// An index whose `Option` takes one word, since a long lookahead logs several moves for each token.
#[derive(Clone, Copy)]
struct Index(NonZeroUsize);

impl Index {
    fn new(index: usize) -> Self {
        Self(NonZeroUsize::MIN.saturating_add(index))
    }

    fn get(self) -> usize {
        self.0.get() - 1
    }
}

struct LogEntry {
    step: LoggedMove,
    span: Span,
    next: Option<Index>,
}

/// The end of the list of moves, and of the last token among them.
#[derive(Clone, Copy, Default)]
pub(super) struct LogEnd {
    entry: usize,
    pub(super) end: usize,
}

struct LoggedOrigin {
    /// Where the list ended before the production's first symbol.
    before: LogEnd,
    marks: Marks,
}

/// A reduced symbol that waits to be shifted.
struct Waiting {
    before: LogEnd,
    /// Its first and last move, if they are set aside.
    aside: Option<(Index, LogEnd)>,
}

pub struct Log {
    /// The first one only holds the list's head.
    entries: Vec<LogEntry>,
    pub(super) tail: LogEnd,
    origins: Vec<LoggedOrigin>,
    waiting: Vec<Waiting>,
    /// No frame under this one waits for its marks.
    lowest: usize,
}

impl Log {
    pub fn new(end: usize) -> Self {
        let head = LogEntry { step: LoggedMove::Shift(0, None), span: Span::default(), next: None };
        Self {
            entries: alloc::vec![head],
            tail: LogEnd { entry: 0, end },
            origins: Vec::new(),
            waiting: Vec::new(),
            lowest: usize::MAX,
        }
    }

    /// How many origins have been opened.
    pub(super) fn opened(&self) -> usize {
        self.origins.len()
    }

    /// Forgets every move after `tail`.
    pub(super) fn rewind(&mut self, tail: LogEnd) {
        self.tail = tail;
        self.entries[tail.entry].next = None;
        self.waiting.clear();
    }

    fn append(&mut self, step: LoggedMove, start: usize) {
        self.entries[self.tail.entry].next = Some(Index::new(self.entries.len()));
        self.tail.entry = self.entries.len();
        self.entries.push(LogEntry { step, span: Span { start, end: self.tail.end }, next: None });
    }

    fn marks(&self, marks: Marks) -> Marks {
        Timing::serial(marks).map_or(marks, |serial| self.origins[serial].marks)
    }

    /// Fails if the moves, of a parse from the state `start`, make a tree that is too deep.
    pub(super) fn check_depth(&self, tables: &Tables<'_>, start: u32) -> Result<(), Stop> {
        let Some(mut gauge) = DepthGauge::for_start(tables, start) else { return Ok(()) };
        let (mut next, mut is_reduced) = (self.entries[0].next, false);
        while let Some(entry) = next.map(|index| &self.entries[index.get()]) {
            match entry.step {
                LoggedMove::Shift(shift, _) => gauge.shift(shift, (!is_reduced).then_some(entry.span)),
                LoggedMove::Reduce(reduction, _) => gauge.reduce(tables, reduction)?,
            }
            (next, is_reduced) = (entry.next, matches!(entry.step, LoggedMove::Reduce(..)));
        }
        Ok(())
    }

    /// Plays all the moves, of which none may be set aside, and gives the frames their marks.
    pub fn play(&mut self, builder: &mut impl Builder, frames: &mut impl Frames) -> Result<(), Abort> {
        let mut next = self.entries[0].next.take();
        while let Some(index) = next {
            let LogEntry { step, span, next: following } = self.entries[index.get()];
            match step {
                LoggedMove::Shift(shift, opened) => {
                    let marks = builder.shift(shift, span);
                    if let Some(origin) = opened.map(|serial| &mut self.origins[serial.get()]) {
                        origin.marks = Marks { before: origin.before.end, ..marks };
                    }
                }
                LoggedMove::Reduce(reduction, origin) => {
                    builder.reduce(reduction, origin.map(|serial| self.origins[serial.get()].marks), span)?
                }
            }
            next = following;
        }
        for index in self.lowest..frames.height() {
            let frame = frames.at(index);
            frames.set(index, Frame { marks: self.marks(frame.marks), ..frame });
        }
        self.entries.truncate(1);
        self.origins.clear();
        (self.tail.entry, self.lowest) = (0, usize::MAX);
        Ok(())
    }
}

impl Recorder for Log {
    fn shift(&mut self, shift: u32, start: usize, token_end: Option<usize>, opens_at: Option<usize>) -> usize {
        let mut before = self.tail;
        match token_end {
            Some(end) => self.tail.end = end,
            None => match self.waiting.pop() {
                Some(Waiting { aside: Some((first, last)), .. }) => {
                    self.entries[self.tail.entry].next = Some(first);
                    self.tail = LogEnd { end: last.end.max(before.end), ..last };
                }
                other => before = other.map_or(before, |waiting| waiting.before),
            },
        }
        self.append(LoggedMove::Shift(shift, opens_at.map(|_| Index::new(self.origins.len()))), start);
        if let Some(height) = opens_at {
            self.lowest = self.lowest.min(height);
            self.origins.push(LoggedOrigin { before, marks: Marks::default() });
        }
        self.origins.len().saturating_sub(1)
    }

    fn reduce(&mut self, reduction: u32, origin: Option<Frame>, start: usize, set_aside: bool) {
        let serial = origin.map(|Frame { marks, .. }| {
            Timing::serial(marks).unwrap_or_else(|| {
                // The production began before the log did.
                self.origins.push(LoggedOrigin { before: LogEnd { entry: 0, end: marks.before }, marks });
                self.origins.len() - 1
            })
        });
        let before = serial.map_or(self.tail, |serial| self.origins[serial].before);
        self.lowest = origin.map_or(self.lowest, |frame| self.lowest.min(frame.floor));
        self.append(LoggedMove::Reduce(reduction, serial.map(Index::new)), start);
        let first = if set_aside { self.entries[before.entry].next.take() } else { None };
        let aside = first.map(|first| (first, core::mem::replace(&mut self.tail, before)));
        self.waiting.push(Waiting { before, aside });
    }

    fn popped_to(&mut self, height: usize) {
        self.lowest = self.lowest.min(height);
    }
}
