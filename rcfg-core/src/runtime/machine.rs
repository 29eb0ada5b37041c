//! The table-driven LR driver: Tai's two-stack parser, in which a reduced symbol becomes the lookahead.
//!
//! It is the only one. Error reports and recovery run it or copies of it, and trees and traces come from a
//! [`Recorder`] that hears its moves. `choose` finds each move, `read` settles those that need more input, and
//! `make` carries them out.

use alloc::vec::Vec;
use core::cell::Cell;

use super::depth::{DepthGauge, measures_too_deep};
use super::loops::LoopGuard;
use super::memo::Stall;
use super::scanner::{Outset, ScannedToken};
use super::{
    Abort, Builder, Forks, Frame, Frames, Indentation, Input, Log, Marks, Memo, NextMove, PackedAction, Recorder, STOP,
    Scanner, Setting, Span, Standing, Tables, WHEN, copy_origins, depth, flag,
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
    /// A fork has met its limit, or two trees. [`Forks::error`] says which.
    Fork,
    /// Tables that are not trusted keep reducing in this state.
    Loop(u32),
}

impl From<Abort> for Stop {
    fn from(Abort: Abort) -> Self {
        Self::Action
    }
}

/// What a parse checks beside the text's syntax.
pub(super) struct Checks {
    loops: Option<LoopGuard>,
    depth: Option<DepthGauge>,
}

impl Checks {
    pub(super) fn new(tables: &Tables<'_>, start: u32) -> Self {
        Self { loops: tables.is_limited().then(LoopGuard::default), depth: DepthGauge::for_start(tables, start) }
    }
}

impl Recorder for Checks {
    fn before(&mut self, tables: &Tables<'_>, next: NextMove) -> Result<(), Stop> {
        self.loops.as_mut().map_or(Ok(()), |loops| loops.before(tables, next))?;
        match (&mut self.depth, next.action) {
            (Some(gauge), PackedAction::Shift(id)) => gauge.shift(id, next.token),
            (Some(gauge), PackedAction::Reduce(id)) => gauge.reduce(tables, id)?,
            _ => {}
        }
        Ok(())
    }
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
    pub(super) indentation: Indentation,
    pub forks: Forks,
}

/// How far one token got.
pub(super) enum Progress {
    Shifted(u32),
    Accepted(u32),
    /// Later text decides, by this peek or fork.
    Undecided(PackedAction),
    Reduced,
}

impl<F: Frames> Machine<F> {
    pub fn new(state: u32, frames: F, at: usize) -> Self {
        Self {
            state,
            frames,
            reduced: Vec::new(),
            end: at,
            at,
            indentation: Indentation::default(),
            forks: Forks::default(),
        }
    }

    pub fn state(&self) -> u32 {
        self.state
    }

    pub(super) fn standing(&self) -> Standing<'_> {
        let Self { state, ref frames, end, at, ref indentation, .. } = *self;
        Standing { state, frames, unpushed: None, end, at, indentation }
    }

    pub(super) fn outset(&self) -> Outset<'_> {
        Outset { end: self.end, at: self.at, indentation: &self.indentation }
    }

    /// Has `forks` work from where the parser stands.
    fn with_forks<R>(&mut self, work: impl FnOnce(&mut Forks, Standing<'_>) -> R) -> R {
        let Self { state, ref frames, end, at, ref indentation, ref mut forks, .. } = *self;
        work(forks, Standing { state, frames, unpushed: None, end, at, indentation })
    }

    /// How many frames its stack has.
    pub fn height(&self) -> usize {
        self.frames.height()
    }

    /// Parses all of `input` from a start state. `observer` sees each move before it is made, and `builder` gets
    /// them in canonical order.
    pub fn parse(
        &mut self,
        input: Input<'_>,
        builder: &mut impl Builder,
        observer: &mut impl Recorder,
    ) -> Result<(), Stop> {
        let scanner = &mut Scanner { input, memo: &mut Memo::default() };
        let mut checks = Checks::new(input.tables, self.state);
        let mut recorder = ((Log::new(0), &mut checks), observer);
        loop {
            let accepted = self.run(scanner, &mut recorder, |machine, _| machine.is_caught_up())?;
            let ((log, _), _) = &mut recorder;
            log.play(builder, &mut self.frames)?;
            if accepted {
                return Ok(());
            }
        }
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

    pub(super) fn scan(
        &mut self,
        scanner: &mut Scanner<'_>,
        recorder: &mut impl Recorder,
    ) -> Result<ScannedToken, Stop> {
        scanner.forget_before(self.at);
        // Where a piece of layout may end, it does the same on every lookahead, so it needs none.
        let stop = ScannedToken::made_up(scanner.input.tables.bare(STOP), Span { start: self.end, end: self.end });
        while let Ok(action) = self.choose(scanner.input.tables, stop.atom, true) {
            if let PackedAction::Shift(_) = action {
                return Ok(stop);
            }
            self.apply(scanner.input, recorder, stop, action)?;
        }
        let tables = scanner.input.tables;
        if tables.has_forks() && tables.doubtful(self.state).is_some() {
            return self.with_forks(|forks, standing| forks.token(scanner, standing));
        }
        scanner.token(self.state, self.outset())
    }

    /// Makes the reductions that `token` calls for, and shifts it.
    pub(super) fn read(
        &mut self,
        scanner: &mut Scanner<'_>,
        recorder: &mut impl Recorder,
        token: ScannedToken,
    ) -> Result<Progress, Stop> {
        loop {
            let mut progress = self.step(scanner.input, recorder, token)?;
            if let Progress::Undecided(open) = progress {
                let action = self.settle(scanner, open, token)?;
                progress = self.apply(scanner.input, recorder, token, action)?;
            }
            if let Progress::Shifted(_) | Progress::Accepted(_) = progress {
                return Ok(progress);
            }
        }
    }

    /// Reads one token of a text that may go on, unless `pause` says to stop after a reduction. It gives `None` where
    /// the next move depends on text that is still to come. The open-ended `memo` then says why, and is spoilt.
    pub(super) fn read_if_sure<R: Recorder>(
        &mut self,
        input: Input<'_>,
        memo: &mut Memo,
        recorder: &mut R,
        pause: impl Fn(&R) -> bool,
    ) -> Result<Option<Progress>, Stop> {
        let (is_open_ended, has_run_out) = (memo.is_open_ended(), Cell::new(false));
        let scan = |function: u32, span: Span| {
            let len = (input.scan)(function, span);
            let may_go_on = function < WHEN && len.is_none_or(|len| len >= input.bytes.len() - span.end);
            has_run_out.set(has_run_out.get() || is_open_ended && may_go_on);
            len.filter(|_| !has_run_out.get())
        };
        let scanner = &mut Scanner { input: Input { scan: &scan, ..input }, memo };
        let is_unsure = |scanner: &Scanner<'_>| has_run_out.get() || scanner.memo.stall().is_some();
        let mut work = self.forks.work;
        let outcome = self.scan(scanner, recorder).and_then(|token| {
            while !is_unsure(scanner) {
                work = self.forks.work;
                let mut progress = self.step(scanner.input, recorder, token)?;
                if let Progress::Undecided(open) = progress {
                    let action = self.settle(scanner, open, token)?;
                    if is_unsure(scanner) {
                        break;
                    }
                    progress = self.apply(scanner.input, recorder, token, action)?;
                }
                if !matches!(progress, Progress::Reduced) || pause(recorder) {
                    return Ok(Some(progress));
                }
            }
            Ok(None)
        });
        if !is_unsure(scanner) {
            return outcome;
        }
        scanner.memo.note_stall(Stall::Other);
        self.forks.take_back(work);
        Ok(None)
    }

    /// The move that a peek or a fork on `token` comes to.
    fn settle(
        &mut self,
        scanner: &mut Scanner<'_>,
        open: PackedAction,
        token: ScannedToken,
    ) -> Result<PackedAction, Stop> {
        let chosen = match (self.forks.next_move(), open) {
            (Some(chosen), _) => chosen,
            (None, PackedAction::Peek(row)) => match peek(scanner, row, token.span.end, &self.indentation)? {
                PackedAction::Fork(_) => self.with_forks(|forks, standing| forks.decide(scanner, standing))?,
                action => return Ok(action),
            },
            (None, _) => self.with_forks(|forks, standing| forks.decide(scanner, standing))?,
        };
        // In a faulty text the parser may have cut another token than the route has.
        scanner.input.tables.moves(open).find(|action| action.encode() == chosen).ok_or(Stop::Syntax)
    }

    /// Makes one move on `token`.
    pub(super) fn step(
        &mut self,
        input: Input<'_>,
        recorder: &mut impl Recorder,
        token: ScannedToken,
    ) -> Result<Progress, Stop> {
        let action = self.choose(input.tables, token.atom, true)?;
        self.apply(input, recorder, token, action)
    }

    /// The move on a lookahead. Only a token, or a symbol that was reduced ahead, lets anything else be reduced first.
    fn choose(&self, tables: &Tables<'_>, symbol: u32, may_wait: bool) -> Result<PackedAction, Stop> {
        tables
            .action(self.state, symbol)
            .filter(|action| may_wait || matches!(action, PackedAction::Shift(_)))
            .ok_or(Stop::Syntax)
    }

    /// Takes `action`, and goes on until `token` is the lookahead again, or has been shifted.
    pub(super) fn apply(
        &mut self,
        input: Input<'_>,
        recorder: &mut impl Recorder,
        token: ScannedToken,
        action: PackedAction,
    ) -> Result<Progress, Stop> {
        let mut progress = self.make(input, recorder, token, None, action)?;
        while let (Progress::Reduced, Some(&waiting)) = (&progress, self.reduced.last()) {
            let action = self.choose(input.tables, waiting.symbol, waiting.is_ahead)?;
            progress = self.make(input, recorder, token, Some(waiting), action)?;
        }
        Ok(progress)
    }

    /// Makes one move. Its lookahead is `waiting`, or else `token`.
    #[inline]
    fn make(
        &mut self,
        input: Input<'_>,
        recorder: &mut impl Recorder,
        token: ScannedToken,
        waiting: Option<Reduced>,
        action: PackedAction,
    ) -> Result<Progress, Stop> {
        let Reduced { symbol, start, is_ahead } =
            waiting.unwrap_or(Reduced { symbol: token.atom, start: token.span.start, is_ahead: true });
        let next = NextMove { state: self.state, symbol, token: waiting.is_none().then_some(token.span), action };
        if let PackedAction::Shift(_) | PackedAction::Reduce(_) = action {
            recorder.before(input.tables, next)?;
        }
        match action {
            PackedAction::Peek(_) | PackedAction::Fork(_) => Ok(Progress::Undecided(action)),
            PackedAction::Reduce(id) => {
                self.reduce(input, recorder, id, start);
                Ok(Progress::Reduced)
            }
            PackedAction::Shift(id) if waiting.is_some() => {
                self.reduced.pop();
                self.shift(input, recorder, id, start, None, is_ahead).ok_or(Stop::TooDeep(token.span))?;
                Ok(Progress::Reduced)
            }
            PackedAction::Shift(id) if next.accepts(input.tables) => Ok(Progress::Accepted(id)),
            PackedAction::Shift(id) => {
                let shift = input.tables.shift(id);
                let end = match (shift.block_edge(), shift.scan) {
                    // Like any symbol without text, it runs backwards.
                    (Some(edge), _) => {
                        self.indentation.pass(edge, input.bytes, Span { start: self.end, end: token.span.start });
                        self.end
                    }
                    (None, Some(function)) => input.finish(function, token.span).ok_or(Stop::Scan(token.span))?,
                    (None, None) => token.span.end,
                };
                self.shift(input, recorder, id, start, Some(end), is_ahead).ok_or(Stop::TooDeep(token.span))?;
                (self.end, self.at) = (end, end);
                Ok(Progress::Shifted(id))
            }
        }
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

impl Machine<Vec<Frame>> {
    /// For when so many bytes at the start of the text have been dropped.
    pub(super) fn move_back(&mut self, by: usize) {
        self.frames.iter_mut().for_each(|frame| frame.start = frame.start.saturating_sub(by));
        (self.end, self.at) = (self.end - by, self.at - by);
        self.forks.move_back(by);
    }
}

/// Scans on from `from` until a row has an action.
fn peek(scanner: &mut Scanner<'_>, first: u32, from: usize, indentation: &Indentation) -> Result<PackedAction, Stop> {
    if let Some(action) = scanner.memo.recall_decision(first, from) {
        return Ok(action);
    }
    let (mut row, mut end) = (first, from);
    loop {
        let token = scanner.token(row, Outset { end, at: end, indentation })?;
        match scanner.input.tables.action(row, token.atom).ok_or(Stop::Syntax)? {
            PackedAction::Peek(next) => (row, end) = (next, token.span.end),
            action => {
                scanner.memo.note_decision(first, Span { start: from, end: token.span.end }, action);
                return Ok(action);
            }
        }
    }
}

/// For generated code: the encoded action that the tokens after `end` choose, from the peek `row` on.
pub fn decide(scanner: &mut Scanner<'_>, row: u32, end: usize, indentation: &Indentation) -> Option<u32> {
    peek(scanner, row, end, indentation).ok().map(PackedAction::encode)
}

/// For generated code: takes over in `state`, with the last token's end and the place to scan from, until
/// every move so far can be played. Returns the state and place to go on from, or `None` if the text is accepted.
pub fn catch_up(
    scanner: &mut Scanner<'_>,
    builder: &mut impl Builder,
    frames: &mut impl Frames,
    is_measured: &mut bool,
    state: u32,
    (end, at): (usize, usize),
    indentation: &mut Indentation,
) -> Result<Option<(u32, usize)>, Stop> {
    let (input, tables) = (scanner.input, scanner.input.tables);
    let (mut machine, mut log) =
        (Machine { at, indentation: indentation.clone(), ..Machine::new(state, frames, end) }, Log::new(end));
    let (limit, mut is_too_deep) = (tables.setting(Setting::MaxDepth) as usize, false);
    let accepted = machine.run(scanner, &mut log, |machine, _| {
        is_too_deep = machine.height() > limit && measures_too_deep(input, &machine.frames, is_measured);
        is_too_deep || machine.is_caught_up() && tables.is(machine.state, flag::RESUMABLE)
    })?;
    if is_too_deep {
        return Err(Stop::TooDeep(Span { start: machine.end, end: machine.end }));
    }
    log.play(builder, &mut machine.frames)?;
    *indentation = machine.indentation;
    Ok((!accepted).then_some((machine.state, machine.end)))
}

/// Parses all of `input` from a start state.
pub fn interpret(input: Input<'_>, start: u32, builder: &mut impl Builder) -> Result<(), Stop> {
    Machine::new(start, Vec::new(), 0).parse(input, builder, &mut ())
}
