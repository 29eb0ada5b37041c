//! Puts the parser's moves in canonical order, and plays them to whatever builds the result.
//!
//! Noncanonical lookahead reduces right context first. Its moves are kept as a linked list for each
//! symbol, so that a symbol can be set aside and put back after the reductions to its left, in constant time. A long
//! lookahead logs several moves for each token, so a move holds only what playing the list cannot work out.

use alloc::vec::Vec;
use core::num::NonZeroU32;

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

/// Builds nothing.
impl Builder for () {
    fn shift(&mut self, _: u32, _: Span) -> Marks {
        Marks::default()
    }

    fn reduce(&mut self, _: u32, _: Option<Marks>, _: Span) -> Result<(), Abort> {
        Ok(())
    }
}

/// The number of an entry. An origin goes by that of the shift that opens it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct EntryId(NonZeroU32);

impl EntryId {
    /// It holds only the start of the list.
    const HEAD: Self = Self(NonZeroU32::MIN);

    #[inline]
    fn new(index: usize) -> Self {
        Self(u32::try_from(index + 1).ok().and_then(NonZeroU32::new).expect("a log takes less than 64 GiB"))
    }

    #[inline]
    fn index(self) -> usize {
        self.0.get() as usize - 1
    }
}

#[derive(Clone, Copy)]
enum LoggedMove {
    /// The shift of the next token. If it opens an origin, it comes with the entry before its symbol.
    Token(u32, Option<EntryId>),
    /// The same for the symbol that the entry before has reduced.
    Goto(u32, Option<EntryId>),
    /// A reduction and its origin.
    Reduce(u32, EntryId),
    /// One whose production is empty, or began before the log did. It comes with an index into `beginnings`.
    ReduceFrom(u32, u32),
}

#[derive(Clone, Copy)]
struct LogEntry {
    step: LoggedMove,
    next: Option<EntryId>,
}

/// How much has been logged, at a time when nothing is set aside.
#[derive(Clone, Copy)]
pub(super) struct LogEnd {
    pub(super) entries: usize,
    tokens: usize,
    beginnings: usize,
    /// The end of the last token.
    pub(super) end: usize,
}

/// A reduced symbol that waits to be shifted.
enum Waiting {
    /// Its moves follow this entry.
    InPlace(EntryId),
    /// Its first and last move.
    Aside(EntryId, EntryId),
}

/// An origin whose shift has been played.
struct Opened {
    shift: EntryId,
    start: usize,
    marks: Marks,
}

pub struct Log {
    entries: Vec<LogEntry>,
    tail: EntryId,
    /// In the order of the text, which is their canonical order too.
    tokens: Vec<Span>,
    /// The start of a production, and its marks unless it is empty.
    beginnings: Vec<(usize, Option<Marks>)>,
    waiting: Vec<Waiting>,
    /// The end of the last token that has been played.
    end: usize,
    opened: Vec<Opened>,
    /// No frame under this one waits for its marks.
    lowest: usize,
}

impl Log {
    pub fn new(end: usize) -> Self {
        let (tokens, beginnings, waiting, opened) = Default::default();
        let entries = alloc::vec![LogEntry { step: LoggedMove::Token(0, None), next: None }];
        Self { entries, tail: EntryId::HEAD, tokens, beginnings, waiting, end, opened, lowest: usize::MAX }
    }

    pub(super) fn end(&self) -> LogEnd {
        let end = self.tokens.last().map_or(self.end, |token| token.end);
        LogEnd { entries: self.entries.len(), tokens: self.tokens.len(), beginnings: self.beginnings.len(), end }
    }

    /// Forgets every move after `end`.
    pub(super) fn rewind(&mut self, end: LogEnd) {
        self.entries.truncate(end.entries);
        self.tokens.truncate(end.tokens);
        self.beginnings.truncate(end.beginnings);
        self.tail = EntryId::new(end.entries - 1);
        self.entries[self.tail.index()].next = None;
        self.waiting.clear();
    }

    /// Forgets every move. The next ones are of a text that begins at 0.
    pub(super) fn restart(&mut self) {
        self.rewind(LogEnd { entries: 1, tokens: 0, beginnings: 0, end: 0 });
        self.end = 0;
    }

    /// Has the empty symbols after the last token begin at `start`, since another token follows them than they saw.
    pub(super) fn restart_empty_symbols(&mut self, start: usize) {
        let end = self.end().end;
        self.beginnings.iter_mut().rev().take_while(|it| it.0 >= end).for_each(|it| it.0 = start);
    }

    #[inline]
    fn append(&mut self, step: LoggedMove) {
        let id = EntryId::new(self.entries.len());
        self.entries[self.tail.index()].next = Some(id);
        self.entries.push(LogEntry { step, next: None });
        self.tail = id;
    }

    /// Fails if the moves, of a parse from the state `start`, make a tree that is too deep.
    pub(super) fn check_depth(&self, tables: &Tables<'_>, start: u32) -> Result<(), Stop> {
        let Some(mut gauge) = DepthGauge::for_start(tables, start) else { return Ok(()) };
        let mut tokens = self.tokens.iter().copied();
        for (_, step) in moves(&self.entries) {
            match step {
                LoggedMove::Token(shift, _) => gauge.shift(shift, tokens.next()),
                LoggedMove::Goto(shift, _) => gauge.shift(shift, None),
                LoggedMove::Reduce(id, _) | LoggedMove::ReduceFrom(id, _) => gauge.reduce(tables, id)?,
            }
        }
        Ok(())
    }

    /// Plays all the moves, of which none may be set aside, and gives the frames their marks.
    pub fn play(&mut self, builder: &mut impl Builder, frames: &mut impl Frames) -> Result<(), Abort> {
        let (mut tokens, opened) = (self.tokens.iter(), &mut self.opened);
        // The latest symbol, and the end of the token before it.
        let (mut span, mut before) = (Span { start: self.end, end: self.end }, self.end);
        for (id, step) in moves(&self.entries) {
            match step {
                LoggedMove::Token(shift, opens) | LoggedMove::Goto(shift, opens) => {
                    if let LoggedMove::Token(..) = step {
                        (before, span) = (span.end, tokens.next().copied().unwrap_or(span));
                    }
                    let marks = Marks { before, ..builder.shift(shift, span) };
                    if opens.is_some() {
                        opened.push(Opened { shift: id, start: span.start, marks });
                    }
                }
                LoggedMove::Reduce(reduction, origin) => {
                    // The origins opened since then lie inside this production.
                    let origin = core::iter::from_fn(|| opened.pop()).find(|it| it.shift == origin);
                    let (start, marks) = origin.map_or((span.start, Marks::default()), |it| (it.start, it.marks));
                    (before, span.start) = (marks.before, start);
                    builder.reduce(reduction, Some(marks), span)?;
                }
                LoggedMove::ReduceFrom(reduction, beginning) => {
                    let (start, marks) = self.beginnings[beginning as usize];
                    if marks.is_some() {
                        opened.clear();
                    }
                    (before, span.start) = (marks.map_or(span.end, |marks| marks.before), start);
                    builder.reduce(reduction, marks, span)?;
                }
            }
        }
        for index in self.lowest..frames.height() {
            let frame = frames.at(index);
            if let Some(serial) = Timing::serial(frame.marks) {
                let found = opened.binary_search_by_key(&serial, |it| it.shift.index());
                frames.set(index, Frame { marks: found.map_or(Marks::default(), |it| opened[it].marks), ..frame });
            }
        }
        self.rewind(LogEnd { entries: 1, tokens: 0, beginnings: 0, end: span.end });
        self.opened.clear();
        (self.end, self.lowest) = (span.end, usize::MAX);
        Ok(())
    }
}

/// In canonical order.
fn moves(entries: &[LogEntry]) -> impl Iterator<Item = (EntryId, LoggedMove)> {
    core::iter::successors(entries[0].next, |id| entries[id.index()].next).map(|id| (id, entries[id.index()].step))
}

impl Recorder for Log {
    #[inline]
    fn shift(&mut self, shift: u32, start: usize, token_end: Option<usize>, opens_at: Option<usize>) -> usize {
        let mut before = self.tail;
        match token_end {
            Some(end) => {
                self.tokens.push(Span { start, end });
                self.append(LoggedMove::Token(shift, opens_at.and(Some(before))));
            }
            None => {
                match self.waiting.pop() {
                    Some(Waiting::Aside(first, last)) => {
                        self.entries[self.tail.index()].next = Some(first);
                        self.tail = last;
                    }
                    Some(Waiting::InPlace(entry)) => before = entry,
                    None => {}
                }
                self.append(LoggedMove::Goto(shift, opens_at.and(Some(before))));
            }
        }
        self.lowest = self.lowest.min(opens_at.unwrap_or(usize::MAX));
        self.tail.index()
    }

    #[inline]
    fn reduce(&mut self, reduction: u32, origin: Option<Frame>, start: usize, set_aside: bool) {
        let logged = origin.and_then(|frame| Timing::serial(frame.marks));
        let (before, step) = match logged.and_then(|serial| Some((serial, self.entries.get(serial)?.step))) {
            Some((serial, LoggedMove::Token(_, Some(before)) | LoggedMove::Goto(_, Some(before)))) => {
                (before, LoggedMove::Reduce(reduction, EntryId::new(serial)))
            }
            _ => {
                self.beginnings.push((start, origin.map(|frame| frame.marks)));
                let step = LoggedMove::ReduceFrom(reduction, self.beginnings.len() as u32 - 1);
                (if origin.is_some() { EntryId::HEAD } else { self.tail }, step)
            }
        };
        self.lowest = origin.map_or(self.lowest, |frame| self.lowest.min(frame.floor));
        self.append(step);
        let first = if set_aside { self.entries[before.index()].next.take() } else { None };
        self.waiting.push(match first {
            Some(first) => Waiting::Aside(first, core::mem::replace(&mut self.tail, before)),
            None => Waiting::InPlace(before),
        });
    }

    #[inline]
    fn popped_to(&mut self, height: usize) {
        self.lowest = self.lowest.min(height);
    }
}
