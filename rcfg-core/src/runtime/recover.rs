//! Goes on after an error, at the nearest alternative that holds `recover`.
//!
//! All moves are logged and played at the end, so the actions of what is thrown away never run.
//!
//! Time is linear. Input is skipped only forwards, but for one search in vain for each state. A trial reads a few
//! tokens: the memo bounds what it scans, and the prober what it reduces.

use alloc::collections::BTreeSet;
use alloc::vec::Vec;

use super::failure::{explain, too_deep};
use super::fork;
use super::locator::Locator;
use super::log::LogEnd;
use super::machine::{Progress, Timing};
use super::observe::Recorder;
use super::probe::{Probe, Prober, Way, possible_moves};
use super::scanner::ScannedToken;
use super::skip::Skipper;
use super::{
    END, ErrorKind, Frame, Frames, Indentation, Input, Log, Machine, Memo, PackedAction, ParseError, RECOVER, Scanner,
    Span, Stop, Tables, flag,
};

/// How many tokens must parse after a `recover` that nothing in its own alternative follows.
const CONFIRMATION: usize = 3;

/// What recovery must know of a grammar, beside its tables.
pub struct RecoveryGuide<'a> {
    /// The lexemes that are skipped whole, tokens and layout, as bits.
    pub skipped: &'a [u8],
    /// A lexeme, and a `#[scan]` function whose token it opens.
    pub scanned: &'a [[u32; 2]],
    /// An atom, a state, and a nonterminal which is one token and can begin with that atom there.
    pub compounds: &'a [[u32; 3]],
    /// For each state, the reduction that generated code makes on a token that it has no move for. It is empty if no
    /// action can fail, since it then does not matter which ones the plain function runs.
    pub defaults: &'a [Option<u32>],
    /// The states and atoms where it makes none all the same, in order. They are listed only if aspects are not plain.
    pub guarded: &'a [[u32; 2]],
}

/// A parse whose actions have not run.
pub(super) struct Attempt<E> {
    pub(super) log: Log,
    pub(super) frames: Vec<Frame>,
    pub(super) errors: Vec<ParseError<E>>,
    pub(super) is_accepted: bool,
    /// How many of the log's first reductions the plain function makes too.
    pub(super) common: usize,
}

impl<E> Attempt<E> {
    /// Measures the tree that was kept, for a parser whose states cannot tell how deep it is.
    fn end_where_too_deep(&mut self, input: Input<'_>, start: u32, locator: &mut Locator<'_>) {
        let is_too_deep = |error: &ParseError<E>| matches!(error.kind(), ErrorKind::TooDeep { .. });
        if let Err(Stop::TooDeep(span)) = self.log.check_depth(input.tables, start) {
            self.is_accepted = false;
            if self.errors.is_empty() {
                self.errors.push(super::diagnose(input, start));
            } else {
                self.errors.truncate(self.errors.partition_point(|error| error.offset() < span.start).max(1));
                self.errors.push(too_deep(input, locator, span));
            }
        }
        if let Some(last) = self.errors.iter().position(is_too_deep) {
            self.errors.truncate(last + 1);
            self.is_accepted = false;
            // The plain function may measure before any given action, so none can count on being run.
            self.common = if last == 0 { 0 } else { self.common };
        }
    }
}

/// A place where `recover` can be read.
struct Checkpoint {
    state: u32,
    shift: u32,
    /// The state's own origins, which later shifts may pop, and how many frames lie under them.
    origins: Vec<Frame>,
    floor: usize,
    indentation: Indentation,
    /// Reducing an origin that was opened before this ends the checkpoint.
    tail: LogEnd,
    common: usize,
}

impl Checkpoint {
    /// Takes `machine` back to here, and reads `span` as `recover`.
    fn recover(
        &self,
        input: Input<'_>,
        machine: &mut Machine<impl Frames>,
        recorder: &mut impl Recorder,
        span: Span,
    ) -> bool {
        machine.frames.cut(self.floor);
        self.origins.iter().for_each(|&origin| machine.frames.put(origin));
        machine.reduced.clear();
        machine.forks.forget_route();
        (machine.state, machine.indentation) = (self.state, self.indentation.clone());
        machine
            .apply(
                input,
                recorder,
                ScannedToken::made_up(input.tables.bare(RECOVER), span),
                PackedAction::Shift(self.shift),
            )
            .is_ok()
    }
}

/// What the plain function does about the moves that recovery makes.
#[derive(Clone, Copy, PartialEq, Eq)]
enum PlainParse {
    /// It runs their actions at once.
    InStep,
    /// It is in noncanonical lookahead, and runs them only if it gets to the end of that.
    Deferring,
    Parted,
}

struct Journal<'a> {
    tables: &'a Tables<'a>,
    log: Log,
    checkpoints: Vec<Checkpoint>,
    plain: PlainParse,
    reductions: usize,
    /// How many of those the plain function has run the actions of.
    common: usize,
}

impl Journal<'_> {
    fn note_move(&mut self, is_ahead: bool) {
        match self.plain {
            PlainParse::InStep if is_ahead => self.plain = PlainParse::Deferring,
            PlainParse::InStep => self.common = self.reductions,
            PlainParse::Deferring | PlainParse::Parted => {}
        }
    }
}

impl Recorder for Journal<'_> {
    fn shift(&mut self, shift: u32, start: usize, token_end: Option<usize>, opens_at: Option<usize>) -> usize {
        self.note_move(token_end.is_some() && self.tables.shift(shift).flags & flag::AHEAD != 0);
        self.log.shift(shift, start, token_end, opens_at)
    }

    fn reduce(&mut self, reduction: u32, origin: Option<Frame>, start: usize, set_aside: bool) {
        if let Some(serial) = origin.and_then(|origin| Timing::serial(origin.marks)) {
            while self.checkpoints.pop_if(|checkpoint| checkpoint.tail.entries > serial).is_some() {}
        }
        self.reductions += 1;
        self.note_move(set_aside);
        self.log.reduce(reduction, origin, start, set_aside);
    }

    fn popped_to(&mut self, height: usize) {
        self.log.popped_to(height);
    }
}

struct Recovery<'a> {
    guide: &'a RecoveryGuide<'a>,
    scanner: Scanner<'a>,
    skipper: Skipper<'a>,
    prober: Prober,
    machine: Machine<Vec<Frame>>,
    journal: Journal<'a>,
    /// See [`Scanner::on_trial`].
    allowance: usize,
    /// Where the latest recovery went on, which the next one must get past.
    resumed: Option<usize>,
    /// The states after `recover` that nothing in the rest of the input lets go on, so none is searched for twice.
    hopeless: BTreeSet<u32>,
}

pub(super) fn attempt<E>(input: Input<'_>, start: u32, guide: &RecoveryGuide<'_>) -> Attempt<E> {
    let plain = if guide.defaults.is_empty() { PlainParse::Parted } else { PlainParse::InStep };
    let mut scanner = Scanner { input, memo: &mut Memo::new() };
    scanner.memo.make_lasting();
    let mut recovery = Recovery {
        guide,
        skipper: Skipper::new(guide, &mut scanner),
        scanner,
        prober: Prober::default(),
        machine: Machine::new(start, Vec::new(), 0),
        journal: Journal {
            tables: input.tables,
            log: Log::new(0),
            checkpoints: Vec::new(),
            plain,
            reductions: 0,
            common: 0,
        },
        // Enough for all the true pieces, and for some false ones that run to the end.
        allowance: input.bytes.len().saturating_mul(4),
        resumed: None,
        hopeless: BTreeSet::new(),
    };
    let (mut errors, mut locator) = (Vec::<ParseError<E>>::new(), Locator::new(input));
    let is_accepted = loop {
        let Err(stop) = recovery.parse() else { break true };
        let Recovery { scanner, prober, machine, allowance, .. } = &mut recovery;
        // The first error is the plain parse function's, word for word.
        let error = match (errors.last(), machine.forks.located_error(input, &mut locator)) {
            (None, _) => super::diagnose(input, start),
            (Some(_), Some(error)) => error,
            (Some(_), None) => {
                scanner.on_trial(allowance, |scanner| explain(scanner, prober, machine.probe(), stop, &mut locator))
            }
        };
        let offset = error.offset();
        // Of several readings, the one that has got furthest may have failed in another way.
        let stop = if matches!(error.kind(), ErrorKind::Scan) { Stop::Scan(error.span()) } else { stop };
        if errors.last().is_none_or(|last| last.offset() < offset) {
            errors.push(error);
        }
        // Readings that all fail have run no action. One that gets furthest is taken up to the fault.
        if matches!(stop, Stop::Syntax | Stop::Layout(_)) && machine.forks.follow_furthest() {
            recovery.journal.plain = PlainParse::Parted;
            continue;
        }
        let last_read = match stop {
            Stop::Syntax => machine.end,
            Stop::Layout(piece) => piece.end,
            Stop::Scan(_) => {
                recovery.finish_as_plain();
                break false;
            }
            _ => break false,
        };
        recovery.complete(offset);
        if !recovery.resume(last_read) {
            recovery.finish_as_plain();
            break false;
        }
    };
    let Recovery { machine, journal: Journal { log, common, .. }, .. } = recovery;
    let mut attempt = Attempt { log, frames: machine.frames, errors, is_accepted, common };
    if input.tables.is(start, flag::MEASURES) {
        attempt.end_where_too_deep(input, start, &mut locator);
    }
    attempt
}

impl Recovery<'_> {
    /// Parses up to the end, or up to a token that it cannot read, before any reduction on that token.
    fn parse(&mut self) -> Result<(), Stop> {
        let input = self.scanner.input;
        loop {
            self.note_checkpoint();
            let token @ ScannedToken { atom, span, .. } = self.machine.scan(&mut self.scanner, &mut self.journal)?;
            if !matches!(input.tables.action(self.machine.state, atom), Some(PackedAction::Shift(_)))
                && !self.machine.forks.has_moves()
                && self.prober.ways(input.without_scans(), &self.machine.probe(), alloc::vec![atom], span).is_empty()
            {
                return Err(Stop::Syntax);
            }
            if let Progress::Accepted(_) = self.read(token)? {
                return Ok(());
            }
            if self.journal.plain == PlainParse::Deferring
                && self.machine.is_caught_up()
                && input.tables.is(self.machine.state, flag::RESUMABLE)
            {
                (self.journal.plain, self.journal.common) = (PlainParse::InStep, self.journal.reductions);
            }
        }
    }

    fn read(&mut self, token: ScannedToken) -> Result<Progress, Stop> {
        loop {
            match self.machine.step(self.scanner.input, &mut self.journal, token)? {
                Progress::Reduced => self.note_checkpoint(),
                Progress::Undecided(_) => return self.machine.read(&mut self.scanner, &mut self.journal, token),
                done => return Ok(done),
            }
        }
    }

    fn note_checkpoint(&mut self) {
        let (tables, Machine { state, frames, indentation, .. }) = (self.scanner.input.tables, &self.machine);
        let Some(action) = tables.action(*state, tables.bare(RECOVER)) else { return };
        let is_open = tables.has_forks() && matches!(action, PackedAction::Peek(_) | PackedAction::Fork(_));
        for action in if is_open { tables.moves(action).collect() } else { possible_moves(tables, action) } {
            let PackedAction::Shift(shift) = action else { continue };
            let (floor, Journal { log, common, .. }) = (frames.len() - tables.origins(*state), &self.journal);
            self.journal.checkpoints.push(Checkpoint {
                state: *state,
                shift,
                origins: frames[floor..].to_vec(),
                floor,
                indentation: indentation.clone(),
                tail: log.end(),
                common: *common,
            });
        }
    }

    /// Reduces what is complete before the error, so that it is kept.
    fn complete(&mut self, error: usize) {
        let (tables, mut can_follow) = (self.scanner.input.tables, true);
        while let Some(action) = self.completing_reduction() {
            // A later state may read `recover`, although a mark or a restriction forbids it after this rule.
            can_follow &= tables.action(self.machine.state, tables.bare(RECOVER)).is_some();
            if self.plain_reduction() != Some(action) {
                self.journal.plain = PlainParse::Parted;
            }
            if !self.reduce(action, error) {
                self.journal.plain = PlainParse::Parted;
                break;
            } else if can_follow {
                self.note_checkpoint();
            }
        }
    }

    /// The reduction that the state makes before `recover`, or else the only thing that it can do.
    fn completing_reduction(&self) -> Option<PackedAction> {
        let (tables, state) = (self.scanner.input.tables, self.machine.state);
        let only = || {
            let mut actions = tables.entries(state).map(|entry| entry.1);
            let is_whole =
                |action: &PackedAction| matches!(*action, PackedAction::Reduce(id) if tables.reduction(id).frames > 0);
            actions.next().filter(|first| is_whole(first) && actions.all(|action| action == *first))
        };
        tables
            .action(state, tables.bare(RECOVER))
            .or_else(only)
            .filter(|action| matches!(action, PackedAction::Reduce(_)) && self.machine.reduced.is_empty())
    }

    /// Makes the reductions that the plain function makes before it gives up, where recovery discards nothing.
    fn finish_as_plain(&mut self) {
        let next = self.skipper.next_start(&mut self.scanner, self.machine.end);
        while self.plain_reduction().is_some_and(|action| self.reduce(action, next)) {}
    }

    /// The reduction that generated code makes next, if it has come here too.
    fn plain_reduction(&mut self) -> Option<PackedAction> {
        let (state, tables) = (self.machine.state, self.scanner.input.tables);
        if self.journal.plain != PlainParse::InStep {
            return None;
        }
        let default = self.guide.defaults[state as usize].map(PackedAction::Reduce);
        let Ok(ScannedToken { atom, .. }) = self.scanner.token(state, self.machine.outset()) else { return default };
        let is_for_other_gaps = !tables.is_plain() && self.guide.guarded.binary_search(&[state, atom]).is_err();
        // A token that the state scans for, and has no move on, is one that it must refuse.
        let action = tables.action(state, atom).or(default.filter(|_| tables.lexeme(atom) == END || is_for_other_gaps));
        action.filter(|action| matches!(action, PackedAction::Reduce(_)))
    }

    /// Makes a reduction before a faulty token at `next`, and says whether the parser is still sound.
    fn reduce(&mut self, reduction: PackedAction, next: usize) -> bool {
        let token = ScannedToken::made_up(self.scanner.input.tables.bare(RECOVER), Span { start: next, end: next });
        self.machine.apply(self.scanner.input, &mut self.journal, token, reduction).is_ok()
    }

    /// Reads `recover` at the nearest place that allows it, and skips input from `last_read` until the parser can go on.
    fn resume(&mut self, last_read: usize) -> bool {
        while let Some(checkpoint) = self.journal.checkpoints.pop() {
            let Some(end) = self.resumption(&checkpoint, last_read) else { continue };
            let (skipper, before) = (&self.skipper, checkpoint.tail.end);
            let start = self.scanner.on_trial(&mut self.allowance, |scanner| skipper.next_start(scanner, before));
            // What the parser has read as tokens may look like layout to the skipper.
            let start = if start >= end && self.machine.end > before { before } else { start };
            self.resumed = Some(end);
            self.journal.log.rewind(checkpoint.tail);
            self.journal.log.restart_empty_symbols(start);
            (self.journal.plain, self.journal.common) =
                (PlainParse::Parted, self.journal.common.min(checkpoint.common));
            return checkpoint.recover(self.scanner.input, &mut self.machine, &mut self.journal, Span { start, end });
        }
        false
    }

    /// The first offset from `from` on where the parser can go on after a `recover` at `checkpoint`.
    fn resumption(&mut self, checkpoint: &Checkpoint, from: usize) -> Option<usize> {
        let Self { scanner, skipper, prober, allowance, .. } = self;
        let mut probe = self.machine.probe();
        if !checkpoint.recover(scanner.input, &mut probe, &mut (), Span { start: from, end: from }) {
            return None;
        }
        let mut next = Some(if self.hopeless.contains(&probe.state) { scanner.input.bytes.len() } else { from });
        while let Some(at) = next {
            (probe.end, probe.at) = (at, at);
            let is_new = self.resumed.is_none_or(|resumed| at > resumed);
            if is_new && scanner.on_trial(allowance, |scanner| goes_on(scanner, prober, &probe, 0)) {
                return Some(at);
            }
            next = skipper.next_end(scanner, allowance, at);
        }
        self.hopeless.insert(probe.state);
        None
    }
}

/// Whether the parser can go on from `probe`, which has read that many tokens since `recover`.
fn goes_on(scanner: &mut Scanner<'_>, prober: &mut Prober, probe: &Probe<'_>, read: usize) -> bool {
    let Ok(ScannedToken { atom, span, .. }) = scanner.token(probe.state, probe.outset()) else { return false };
    let is_own = read == 0 && matches!(scanner.input.tables.action(probe.state, atom), Some(PackedAction::Shift(_)));
    prober.ways(scanner.input, probe, alloc::vec![atom], span).into_iter().any(|(_, way)| match way {
        Way::Shifted(next, shift) if scanner.input.tables.block_edge(shift).is_some() => {
            goes_on(scanner, prober, &next, read)
        }
        Way::Shifted(next, _) => is_own || read + 1 == CONFIRMATION || goes_on(scanner, prober, &next, read + 1),
        Way::Accepted(_) => true,
        Way::Stopped(_) => false,
        Way::Forked(at_fork) => fork::goes_on(scanner, &mut prober.work, at_fork.standing(), CONFIRMATION - read),
    })
}
