//! Reads the elements of a list one by one, from a text that comes in chunks.
//!
//! The driver reads as far as the text that it has decides, and logs its moves. The grammar has an empty symbol after
//! each element, and once that is reduced the log is played to the actions. So they run once, on a whole record.
//!
//! No result depends on where the chunks are cut, because no move is made that more text could change.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use super::text::OwnedText;
use super::{AnyText, Language};
use crate::runtime::failure::{diagnose_from, located_action_error};
use crate::runtime::fork::Work;
use crate::runtime::locator::{Locator, Origin};
use crate::runtime::machine::{Checks, Progress};
use crate::runtime::memo::Stall;
use crate::runtime::scanner::ScannedToken;
use crate::runtime::{
    Abort, At, Builder, Column, END, ErrorKind, Frame, Input, Log, Machine, Memo, NextMove, PackedAction, ParseError,
    Recorder, Scanner, Span, Stop, Tables, steps,
};

/// An attempt that stalls is made again when more text has come. Together they may read the text that they wait on
/// so many times, and that many bytes more. After that, the text must grow before the next one.
const ATTEMPTS: usize = 64;
const HEAD_START: usize = 1024;

/// What a stream has for its reader.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Outlook {
    Record,
    /// The text after the last record, which is only layout. This comes once.
    Rest,
    /// It needs more bytes.
    Wanting,
    Ended,
}

pub struct Records {
    /// The bytes that have come, and are not yet known to be text.
    pub incoming: Vec<u8>,
    pub is_finished: bool,
    /// How far past the end of one record the parser may look, to find the end of the next.
    pub limit: usize,
    progress: Option<Reader>,
}

struct Reader {
    /// Tells the `pub` rules apart.
    rule: (usize, u32),
    text: OwnedText,
    origin: Origin,
    machine: Machine<Vec<Frame>>,
    /// The parser at the start of the record before this one, and of this one. An error is worked out from the first.
    starts: [Machine<Vec<Frame>>; 2],
    journal: Journal,
    memo: Memo,
    phase: Phase,
    /// What the latest attempt has stalled on, and the offset up to which that is known to go on.
    stall: Option<(Stall, usize)>,
    /// The bytes that attempts have read in vain since the last token.
    wasted: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Reading,
    /// The journal has a record, which the caller has been told of.
    Delivered,
    /// There is an error, whose report may need more text.
    Failing,
    Ended,
}

/// Logs moves, with offsets from the start of the record.
struct Journal {
    log: Log,
    checks: Checks,
    start: usize,
    has_record: bool,
}

impl Recorder for Journal {
    #[inline]
    fn before(&mut self, tables: &Tables<'_>, next: NextMove) -> Result<(), Stop> {
        if let PackedAction::Reduce(id) = next.action {
            self.has_record |= tables.get(Column::RecordEnds, id as usize) == 1;
        }
        self.checks.before(tables, next)
    }

    #[inline]
    fn shift(&mut self, shift: u32, start: usize, token_end: Option<usize>, opens_at: Option<usize>) -> usize {
        self.log.shift(shift, start.saturating_sub(self.start), token_end.map(|end| end - self.start), opens_at)
    }

    #[inline]
    fn reduce(&mut self, reduction: u32, origin: Option<Frame>, start: usize, set_aside: bool) {
        self.log.reduce(reduction, origin, start.saturating_sub(self.start), set_aside);
    }

    #[inline]
    fn popped_to(&mut self, height: usize) {
        self.log.popped_to(height);
    }
}

impl Records {
    pub fn new(limit: usize) -> Self {
        Self { incoming: Vec::new(), is_finished: false, limit, progress: None }
    }

    /// Reads on to the end of the next record. After an error the stream has ended.
    pub fn advance<E>(&mut self, language: Language<'_>) -> Result<Outlook, ParseError<E>> {
        let reader = self.progress.get_or_insert_with(|| Reader::new(language, OwnedText::new(language.tables), 0));
        if reader.phase == Phase::Delivered {
            reader.begin_record(language);
        }
        if reader.phase == Phase::Ended {
            self.incoming.clear();
            return Ok(Outlook::Ended);
        } else if reader.rule != identity(language) {
            reader.change_to(language, &mut self.incoming);
        }
        let taken = reader.text.push(&self.incoming);
        self.incoming.drain(..taken);

        let (len, allowed) = (reader.text.len(), reader.journal.start.saturating_add(self.limit));
        let is_cut_short = || core::str::from_utf8(&self.incoming).is_err_and(|error| error.error_len().is_none());
        let edge = match self.incoming.first() {
            _ if len > allowed => Edge::Limit(self.limit),
            Some(&byte) if self.is_finished || !is_cut_short() => Edge::NotUtf8(byte),
            None if self.is_finished => Edge::End,
            _ => Edge::Open,
        };
        let text = core::mem::replace(&mut reader.text, OwnedText::Bytes(Vec::new()));
        let visible = text.borrow().slice(0, text.borrow().boundary_before(allowed));
        let outlook = language.reading(visible, |input| reader.advance(input, language.start, edge));
        reader.text = text;
        match outlook {
            Ok(Outlook::Wanting) => reader.drop_old_text(language.tables),
            Ok(Outlook::Record) => reader.phase = Phase::Delivered,
            _ => reader.phase = Phase::Ended,
        }
        outlook
    }

    /// What the latest [`advance`](Self::advance) has found.
    pub fn record(&mut self) -> Option<Record<'_>> {
        let Reader { text, origin, machine, journal, phase, .. } = self.progress.as_mut()?;
        let (whole, start) = (text.borrow(), journal.start);
        Some(Record {
            text: whole.slice(start, text.len()),
            offset: origin.offset.wrapping_add(start),
            len: machine.end.saturating_sub(start),
            whole,
            origin: *origin,
            log: &mut journal.log,
            frames: &mut machine.frames,
            phase,
        })
    }

    /// The error for a reader that has failed, at the end of what it has given.
    pub fn read_error<E>(&self, language: Language<'_>, cause: String) -> ParseError<E> {
        let (text, origin) =
            self.progress.as_ref().map_or((AnyText::Str(""), Origin::START), |it| (it.text.borrow(), it.origin));
        let (end, message) = (text.bytes().len(), format!("the stream cannot be read: {cause}"));
        language.reading(text, |input| {
            ParseError::told(&mut Locator::within(input, origin), Span { start: end, end }, ErrorKind::Read, message)
        })
    }
}

fn identity(language: Language<'_>) -> (usize, u32) {
    (core::ptr::from_ref(language.tables).addr(), language.start)
}

/// Why the text that the parser sees ends where it does.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Edge {
    Open,
    End,
    Limit(usize),
    NotUtf8(u8),
}

impl Reader {
    fn new(language: Language<'_>, text: OwnedText, start: usize) -> Self {
        let (machine, checks) =
            (Machine::new(language.start, Vec::new(), start), Checks::new(language.tables, language.start));
        Self {
            rule: identity(language),
            text,
            origin: Origin::START,
            starts: [machine.clone(), machine.clone()],
            machine,
            journal: Journal { log: Log::new(0), checks, start, has_record: false },
            memo: Memo::open_ended(),
            phase: Phase::Reading,
            stall: None,
            wasted: 0,
        }
    }

    /// Starts over after the last record, as if another text began there.
    fn change_to(&mut self, language: Language<'_>, incoming: &mut Vec<u8>) {
        let (read, rest) = self.text.borrow().bytes().split_at(self.journal.start);
        incoming.splice(..0, rest.iter().copied());
        *self = Self {
            origin: self.origin.after(language.tables, read),
            ..Self::new(language, OwnedText::new(language.tables), 0)
        };
    }

    fn begin_record(&mut self, language: Language<'_>) {
        let Self { machine, starts, journal, .. } = self;
        machine.forks.work = Work::since(machine.end);
        starts.swap(0, 1);
        starts[1] = machine.clone();
        journal.log.restart();
        (journal.start, journal.has_record, self.phase) = (machine.end, false, Phase::Reading);
        if self.rule == identity(language) {
            journal.checks = Checks::new(language.tables, language.start);
        }
    }

    /// Lets go of the text before the previous record, once that is half of all.
    fn drop_old_text(&mut self, tables: &Tables<'_>) {
        // A token at offset 0 would be the first of its line.
        let old = self.text.borrow().boundary_before(self.starts[0].end.saturating_sub(1));
        if old > 0 && 2 * old >= self.text.len() {
            self.origin = self.origin.after(tables, &self.text.borrow().bytes()[..old]);
            self.text.remove(Span { start: 0, end: old });
            self.starts.iter_mut().chain([&mut self.machine]).for_each(|machine| machine.move_back(old));
            self.journal.start -= old;
            self.stall.iter_mut().for_each(|stall| stall.1 -= old);
        }
    }

    fn advance<E>(&mut self, input: Input<'_>, start: u32, edge: Edge) -> Result<Outlook, ParseError<E>> {
        if edge == Edge::Open && self.is_still_stalled(input) {
            return Ok(Outlook::Wanting);
        } else if edge == Edge::End && self.memo.is_open_ended() {
            self.memo = Memo::new();
        }
        self.stall = None;
        if self.phase == Phase::Reading {
            match self.read_record(input) {
                Ok(Some(outlook)) => return Ok(outlook),
                Ok(None) => {}
                Err(_) => self.phase = Phase::Failing,
            }
        }
        let (end, locator) = (input.bytes.len(), &mut Locator::within(input, self.origin));
        if self.phase == Phase::Failing {
            self.memo = if edge == Edge::End { Memo::new() } else { Memo::open_ended() };
            let scanner = &mut Scanner { input, memo: &mut self.memo };
            // A closure may have had other parameters for the record before.
            let earliest = usize::from(input.tables.whens().next().is_some());
            let error = diagnose_from(scanner, self.starts[earliest].clone(), start, locator);
            // A message tells CRLF from a lone carriage return.
            if edge != Edge::Open || self.memo.stall().is_none() && !input.bytes.ends_with(b"\r") {
                return Err(error);
            }
        }
        match edge {
            Edge::Limit(limit) => {
                let message = format!("this record does not end within {limit} bytes, which is the stream's limit");
                let span = Span { start: self.first_token(input), end };
                Err(ParseError::told(locator, span, ErrorKind::TooLong { limit }, message))
            }
            Edge::NotUtf8(byte) => {
                let message = format!("the byte 0x{byte:02X} is not valid UTF-8 here");
                Err(ParseError::told(locator, Span { start: end, end: end + 1 }, ErrorKind::NotUtf8, message))
            }
            Edge::Open | Edge::End => {
                self.stall = Some((self.memo.stall().unwrap_or(Stall::Other), end));
                self.wasted += end - self.waits_from();
                self.memo = Memo::open_ended();
                Ok(Outlook::Wanting)
            }
        }
    }

    /// Where the record's first token begins, as far as that can be told.
    fn first_token(&self, input: Input<'_>) -> usize {
        let (scanner, Machine { state, end, .. }) = (&mut Scanner { input, memo: &mut Memo::new() }, &self.starts[1]);
        let sought = crate::runtime::scanner::Sought::of_row(input.tables, *state);
        scanner.after_layout(sought, *end, *end).map_or(*end, |(start, _)| start)
    }

    /// Where each attempt begins.
    fn waits_from(&self) -> usize {
        if self.phase == Phase::Failing { self.starts[0].end } else { self.machine.end }
    }

    /// Whether another attempt can be put off. A long token is followed through the new text alone.
    fn is_still_stalled(&mut self, Input { tables, bytes, .. }: Input<'_>) -> bool {
        let waiting = bytes.len() - self.waits_from();
        let Some((stall, at)) = &mut self.stall else { return false };
        if let Stall::Token { set, state } = stall {
            let lexemes = tables.set(*set);
            while let Some((letter, len)) = (*at < bytes.len()).then(|| tables.letter_at(bytes, *at))
                && let Some(next) = tables.scan_on(*state, letter, lexemes)
            {
                steps::count(1);
                (*state, *at) = (next, *at + len);
            }
            if *at == bytes.len() && tables.can_scan_on(*state, lexemes) {
                return true;
            }
            (*stall, *at) = (Stall::Other, bytes.len() - 1);
        }
        *at == bytes.len() || self.wasted > ATTEMPTS.saturating_mul(waiting + HEAD_START)
    }

    /// Gives `None` if it needs more text.
    fn read_record(&mut self, input: Input<'_>) -> Result<Option<Outlook>, Stop> {
        let Self { machine, journal, memo, .. } = self;
        while !journal.has_record {
            // These need no token, so a record is whole as soon as its last one is.
            if let Some(id) = input.tables.get(Column::SureReductions, machine.state as usize).checked_sub(1) {
                let nothing = ScannedToken::made_up(END, Span { start: machine.end, end: machine.end });
                machine.apply(input, journal, nothing, PackedAction::Reduce(id))?;
                continue;
            }
            match machine.read_if_sure(input, memo, journal, |journal| journal.has_record)? {
                None => return Ok(None),
                Some(Progress::Accepted(_)) => return Ok(Some(Outlook::Rest)),
                Some(_) => self.wasted = 0,
            }
        }
        Ok(Some(Outlook::Record))
    }
}

/// The moves of one record.
pub struct Record<'s> {
    /// From the end of the record before. The moves count their offsets from there.
    pub text: AnyText<'s>,
    /// Where that is in the stream.
    pub offset: usize,
    len: usize,
    whole: AnyText<'s>,
    origin: Origin,
    log: &'s mut Log,
    frames: &'s mut Vec<Frame>,
    phase: &'s mut Phase,
}

impl Record<'_> {
    pub fn play(&mut self, builder: &mut impl Builder) -> Result<(), Abort> {
        self.log.play(builder, self.frames).inspect_err(|_| *self.phase = Phase::Ended)
    }

    /// The error for an action of the alternative at `span`, which is counted as the moves are.
    #[cold]
    pub fn action_error<E>(&self, tables: &Tables<'_>, span: Span, mut error: At<E>) -> ParseError<E> {
        let (input, origin) = (Input { tables, bytes: self.whole.bytes(), scan: &|_, _| None }, self.origin);
        let start = self.offset.wrapping_sub(origin.offset);
        // The text of earlier records may be gone, and that of later ones may not have come.
        let within = |offset: usize| start + offset.saturating_sub(self.offset).min(self.len);
        error.span = error.span.map(|Span { start, end }| Span { start: within(start), end: within(end) });
        located_action_error(input, &mut Locator::within(input, origin), span.moved(start), error)
    }
}
