//! The table interpreter: Tai's two-stack parser, in which a reduced symbol becomes the lookahead.

use alloc::vec::Vec;

use super::scanner::Token;
use super::{
    Abort, Action, Builder, END, Frame, Frames, Input, Log, Marks, Memo, STOP, Scanner, Setting, Span, copy_origins,
    depth, flag,
};

/// Why a parse ended early.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    Syntax,
    /// At this token.
    TooDeep(Span),
    /// A `#[scan]` function refused this opener.
    Scan(Span),
    /// A piece of layout began, and could go no further than this.
    Layout(Span),
    Action,
}

impl From<Abort> for Stop {
    fn from(Abort: Abort) -> Self {
        Self::Action
    }
}

/// Hears the moves in the order they are made.
pub(super) trait Recorder {
    /// A token ends at `token_end`; any other symbol is the latest one reduced. If the shift opens an
    /// origin, at that height of the stack, this returns a number for it.
    fn shift(&mut self, shift: u32, start: usize, token_end: Option<usize>, opens_at: Option<usize>) -> usize;
    fn reduce(&mut self, reduction: u32, origin: Option<Frame>, start: usize, set_aside: bool);
    fn popped_to(&mut self, height: usize);
}

impl Recorder for () {
    fn shift(&mut self, _: u32, _: usize, _: Option<usize>, _: Option<usize>) -> usize {
        0
    }

    fn reduce(&mut self, _: u32, _: Option<Frame>, _: usize, _: bool) {}

    fn popped_to(&mut self, _: usize) {}
}

/// How a frame that the interpreter made stands to the canonical order. Until its moves are played it has
/// no marks, so their place holds this and its number.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Timing {
    Canonical,
    /// It lies above one that is ahead.
    Above,
    /// Its productions may be right context.
    Ahead,
}

impl Timing {
    fn as_marks(self, serial: usize) -> Marks {
        Marks { values: serial, trail: usize::MAX - self as usize, before: 0 }
    }

    fn of(frame: Option<Frame>) -> Self {
        match frame.map(|frame| usize::MAX - frame.marks.trail) {
            Some(1) => Self::Above,
            Some(2) => Self::Ahead,
            _ => Self::Canonical,
        }
    }

    pub(super) fn serial(marks: Marks) -> Option<usize> {
        (usize::MAX - marks.trail <= Self::Ahead as usize).then_some(marks.values)
    }
}

/// A reduced symbol on the lookahead stack.
#[derive(Clone, Copy)]
pub(super) struct Reduced {
    symbol: u32,
    start: usize,
    /// Whether reductions to its left may still come first.
    is_ahead: bool,
}

#[derive(Clone)]
pub struct Machine<F> {
    pub(super) state: u32,
    pub(super) frames: F,
    pub(super) reduced: Vec<Reduced>,
    /// The end of the last token shifted.
    pub(super) end: usize,
    /// Where scanning goes on: there, or after some layout.
    pub(super) at: usize,
}

/// How far one token got.
pub(super) enum Progress {
    Shifted(u32),
    Accepted(u32),
    /// The next token decides, by this row.
    Undecided(u32),
    Reduced,
}

impl<F: Frames> Machine<F> {
    pub(super) fn new(state: u32, frames: F, at: usize) -> Self {
        Self { state, frames, reduced: Vec::new(), end: at, at }
    }

    pub(super) fn is_caught_up(&self) -> bool {
        self.reduced.is_empty() && Timing::of(self.frames.top()) == Timing::Canonical
    }

    /// Parses until the text is accepted, and returns true, or until `pause` says so after a token.
    pub(super) fn run<R: Recorder>(
        &mut self,
        scanner: &mut Scanner<'_>,
        recorder: &mut R,
        mut pause: impl FnMut(&mut Self, &mut R) -> bool,
    ) -> Result<bool, Stop> {
        loop {
            let token = self.scan(scanner, recorder)?;
            if let Progress::Accepted(_) = self.read(scanner, recorder, token)? {
                return Ok(true);
            }
            if pause(self, recorder) {
                return Ok(false);
            }
        }
    }

    pub(super) fn scan(&mut self, scanner: &mut Scanner<'_>, recorder: &mut impl Recorder) -> Result<Token, Stop> {
        scanner.forget_before(self.at);
        // Where a piece of layout may end, it does the same on every lookahead, so it needs none.
        let stop = Token { atom: 2 * STOP, span: Span { start: self.end, end: self.end } };
        while let Some(action) = scanner.input.tables.action(self.state, stop.atom) {
            if let Action::Shift(_) = action {
                return Ok(stop);
            }
            self.apply(scanner.input, recorder, stop, action)?;
        }
        scanner.token(self.state, self.end, self.at)
    }

    /// Makes the reductions that `token` calls for, and shifts it.
    pub(super) fn read(
        &mut self,
        scanner: &mut Scanner<'_>,
        recorder: &mut impl Recorder,
        token: Token,
    ) -> Result<Progress, Stop> {
        loop {
            let mut progress = self.step(scanner.input, recorder, token)?;
            if let Progress::Undecided(row) = progress {
                let action = peek(scanner, row, token.span.end)?;
                progress = self.apply(scanner.input, recorder, token, action)?;
            }
            if let Progress::Shifted(_) | Progress::Accepted(_) = progress {
                return Ok(progress);
            }
        }
    }

    /// Makes one move on `token`.
    pub(super) fn step(
        &mut self,
        input: Input<'_>,
        recorder: &mut impl Recorder,
        token: Token,
    ) -> Result<Progress, Stop> {
        let action = input.tables.action(self.state, token.atom).ok_or(Stop::Syntax)?;
        self.apply(input, recorder, token, action)
    }

    /// Takes `action`, and goes on until `token` is the lookahead again, or has been shifted.
    pub(super) fn apply(
        &mut self,
        input: Input<'_>,
        recorder: &mut impl Recorder,
        token: Token,
        action: Action,
    ) -> Result<Progress, Stop> {
        match action {
            Action::Peek(row) => return Ok(Progress::Undecided(row)),
            Action::Shift(id) if [END, STOP].contains(&(token.atom / 2)) => return Ok(Progress::Accepted(id)),
            Action::Shift(id) => {
                let scan = input.tables.shift(id).scan;
                let end = scan
                    .map_or(Some(token.span.end), |function| input.finish(function, token.span))
                    .ok_or(Stop::Scan(token.span))?;
                self.shift(input, recorder, id, token.span.start, Some(end), true).ok_or(Stop::TooDeep(token.span))?;
                (self.end, self.at) = (end, end);
                return Ok(Progress::Shifted(id));
            }
            Action::Reduce(id) => self.reduce(input, recorder, id, token.span.start),
        }
        while let Some(&Reduced { symbol, start, is_ahead }) = self.reduced.last() {
            match input.tables.action(self.state, symbol) {
                Some(Action::Shift(id)) => {
                    self.reduced.pop();
                    self.shift(input, recorder, id, start, None, is_ahead).ok_or(Stop::TooDeep(token.span))?;
                }
                Some(Action::Reduce(id)) if is_ahead => self.reduce(input, recorder, id, start),
                _ => return Err(Stop::Syntax),
            }
        }
        Ok(Progress::Reduced)
    }

    /// Fails if the nesting gets too deep.
    fn shift(
        &mut self,
        input: Input<'_>,
        recorder: &mut impl Recorder,
        id: u32,
        start: usize,
        token_end: Option<usize>,
        may_be_ahead: bool,
    ) -> Option<()> {
        let (tables, frames) = (input.tables, &mut self.frames);
        let (shift, top, floor) = (tables.shift(id), frames.top(), frames.height());
        let opens = shift.flags & flag::OPENS != 0;
        let under = if opens { depth(frames, tables) } else { 0 };
        frames.cut(floor - shift.restack.pop as usize);
        recorder.popped_to(frames.height());
        copy_origins(frames, shift.restack.copy);
        let serial = recorder.shift(id, start, token_end, opens.then_some(floor));
        if opens {
            let timing = match Timing::of(top) {
                _ if may_be_ahead && shift.flags & flag::AHEAD != 0 => Timing::Ahead,
                Timing::Canonical => Timing::Canonical,
                Timing::Above | Timing::Ahead => Timing::Above,
            };
            let depth = under + u32::from(tables.is(self.state, flag::NESTS));
            frames.put(Frame { state: self.state, depth, floor, start, marks: timing.as_marks(serial) });
        }
        self.state = shift.target;
        (!tables.is(self.state, flag::NESTS) || depth(frames, tables) < tables.setting(Setting::MaxDepth)).then_some(())
    }

    fn reduce(&mut self, input: Input<'_>, recorder: &mut impl Recorder, id: u32, next_start: usize) {
        let reduction = input.tables.reduction(id);
        let origin = (reduction.frames > 0).then(|| self.frames.at(self.frames.height() - reduction.frames));
        let is_ahead = Timing::of(origin) == Timing::Ahead || reduction.flags & flag::AHEAD != 0;
        let start = origin.map_or(next_start, |origin| origin.start);
        if let Some(origin) = origin {
            self.state = origin.state;
            self.frames.cut(origin.floor);
        }
        recorder.reduce(id, origin, start, is_ahead);
        self.reduced.push(Reduced { symbol: reduction.symbol, start, is_ahead });
    }
}

/// Scans on from `from` until a row has an action.
fn peek(scanner: &mut Scanner<'_>, first: u32, from: usize) -> Result<Action, Stop> {
    if let Some(action) = scanner.memo.recall_decision(first, from) {
        return Ok(action);
    }
    let (mut row, mut end) = (first, from);
    loop {
        let token = scanner.token(row, end, end)?;
        match scanner.input.tables.action(row, token.atom).ok_or(Stop::Syntax)? {
            Action::Peek(next) => (row, end) = (next, token.span.end),
            action => {
                scanner.memo.note_decision(first, Span { start: from, end: token.span.end }, action);
                return Ok(action);
            }
        }
    }
}

/// For generated code: the encoded action that the tokens after `end` choose, from the peek `row` on.
pub fn decide(scanner: &mut Scanner<'_>, row: u32, end: usize) -> Option<u32> {
    peek(scanner, row, end).ok().map(Action::encode)
}

/// For generated code: takes over in `state`, with the last token's end and the place to scan from, until
/// every move so far can be played. Returns the state and place to go on from, or `None` if the text is accepted.
pub fn catch_up(
    scanner: &mut Scanner<'_>,
    builder: &mut impl Builder,
    frames: &mut impl Frames,
    state: u32,
    end: usize,
    at: usize,
) -> Result<Option<(u32, usize)>, Stop> {
    let tables = scanner.input.tables;
    let (mut machine, mut log) = (Machine { at, ..Machine::new(state, frames, end) }, Log::new(end));
    let accepted = machine
        .run(scanner, &mut log, |machine, _| machine.is_caught_up() && tables.is(machine.state, flag::RESUMABLE))?;
    log.play(builder, &mut machine.frames)?;
    Ok((!accepted).then_some((machine.state, machine.end)))
}

/// Parses all of `input` from a start state.
pub fn interpret(input: Input<'_>, start: u32, builder: &mut impl Builder) -> Result<(), Stop> {
    let scanner = &mut Scanner { input, memo: &mut Memo::default() };
    let (mut machine, mut log) = (Machine::new(start, Vec::new(), 0), Log::new(0));
    loop {
        let accepted = machine.run(scanner, &mut log, |machine, _| machine.is_caught_up())?;
        log.play(builder, &mut machine.frames)?;
        if accepted {
            return Ok(());
        }
    }
}
