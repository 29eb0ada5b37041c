//! Goes on after an error, at the nearest alternative that holds `recover`.
//!
//! All moves are logged and played at the end, so the actions of what is thrown away never run. Time is
//! linear: input is only ever skipped forwards, and each trial of a token is bounded.

use alloc::collections::BTreeSet;
use alloc::vec::Vec;

use super::error::Locator;
use super::failure::explain;
use super::log::Tail;
use super::machine::{Progress, Timing};
use super::observe::Recorder;
use super::probe::{Probe, Way};
use super::scanner::Token;
use super::{Action, Builder, Frame, Input, Log, Machine, Memo, ParseError, RECOVER, Scanner, Setting, Span, Stop};

/// How many reductions a trial may take before the token is assumed to fit.
const PATIENCE: usize = 200;
/// How many tokens must parse after a `recover` that nothing in its own alternative follows.
const CONFIRMATION: usize = 3;
const RECOVER_ATOM: u32 = 2 * RECOVER;

/// A place where `recover` can be read.
struct Checkpoint {
    state: u32,
    /// The state's own origins, which later shifts may pop, and how many frames lie under them.
    origins: Vec<Frame>,
    floor: usize,
    tail: Tail,
    /// How many origins had been opened: reducing any of those ends the checkpoint.
    opened: usize,
}

struct Journal {
    log: Log,
    checkpoints: Vec<Checkpoint>,
}

impl Recorder for Journal {
    fn shift(&mut self, shift: u32, start: usize, token_end: Option<usize>, opens_at: Option<usize>) -> usize {
        self.log.shift(shift, start, token_end, opens_at)
    }

    fn reduce(&mut self, reduction: u32, origin: Option<Frame>, start: usize, set_aside: bool) {
        if let Some(serial) = origin.and_then(|origin| Timing::serial(origin.marks)) {
            while self.checkpoints.pop_if(|checkpoint| checkpoint.opened > serial).is_some() {}
        }
        self.log.reduce(reduction, origin, start, set_aside);
    }

    fn popped_to(&mut self, height: usize) {
        self.log.popped_to(height);
    }
}

struct Recovery<'a> {
    scanner: Scanner<'a>,
    machine: Machine<Vec<Frame>>,
    journal: Journal,
    /// Where the latest recovery went on, which the next one must get past.
    resumed: Option<usize>,
    /// The states after `recover` that nothing in the rest of the input lets go on, so none is searched for twice.
    hopeless: BTreeSet<u32>,
}

/// Parses all of `input`, and says whether `builder` has been given a whole tree.
pub fn interpret_recovering<E>(
    input: Input<'_>,
    start: u32,
    builder: &mut impl Builder,
    errors: &mut Vec<ParseError<E>>,
) -> Result<(), Stop> {
    let journal = Journal { log: Log::new(0), checkpoints: Vec::new() };
    let mut memo = Memo::default();
    let mut recovery = Recovery {
        scanner: Scanner { input, memo: &mut memo },
        machine: Machine::new(start, Vec::new(), 0),
        journal,
        resumed: None,
        hopeless: BTreeSet::new(),
    };
    let mut locator = Locator::new(input);
    while let Err(stop) = recovery.parse() {
        // The first error is the plain parse function's, word for word.
        let error = match errors.last() {
            None => super::diagnose(input, start),
            Some(_) => explain(&mut recovery.scanner, recovery.machine.probe(), stop, PATIENCE, &mut locator),
        };
        let offset = error.offset();
        if errors.last().is_none_or(|last| last.offset() < offset) {
            errors.push(error);
        }
        if stop != Stop::Syntax || !recovery.resume(offset) {
            return Err(stop);
        }
    }
    Ok(recovery.journal.log.play(builder, &mut recovery.machine.frames)?)
}

impl Recovery<'_> {
    /// Parses up to the end, or up to a token that it cannot read, before any reduction on that token.
    fn parse(&mut self) -> Result<(), Stop> {
        loop {
            self.note_checkpoint();
            let token = self.machine.scan(&mut self.scanner, &mut self.journal)?;
            let trying = Input { scan: &|_, _| Some(0), ..self.scanner.input };
            if self.machine.probe().ways(trying, token, PATIENCE).is_empty() {
                return Err(Stop::Syntax);
            }
            if let Progress::Accepted(_) = self.read(token)? {
                return Ok(());
            }
        }
    }

    fn read(&mut self, token: Token) -> Result<Progress, Stop> {
        loop {
            match self.machine.step(self.scanner.input, &mut self.journal, token)? {
                Progress::Reduced => self.note_checkpoint(),
                Progress::Undecided(_) => return self.machine.read(&mut self.scanner, &mut self.journal, token),
                done => return Ok(done),
            }
        }
    }

    fn note_checkpoint(&mut self) {
        let (tables, Machine { state, frames, .. }) = (self.scanner.input.tables, &self.machine);
        if let Some(Action::Shift(_) | Action::Peek(_)) = tables.action(*state, RECOVER_ATOM) {
            let (floor, log) = (frames.len() - tables.origins(*state), &self.journal.log);
            self.journal.checkpoints.push(Checkpoint {
                state: *state,
                origins: frames[floor..].to_vec(),
                floor,
                tail: log.tail,
                opened: log.opened(),
            });
        }
    }

    /// Reads `recover` at the nearest place that allows it, and skips input until the parser can go on.
    fn resume(&mut self, error: usize) -> bool {
        // What is complete before the error is kept.
        let recover = Token { atom: RECOVER_ATOM, span: Span { start: error, end: error } };
        while let Some(action) = self.completing_reduction() {
            match self.machine.apply(self.scanner.input, &mut self.journal, recover, action) {
                Ok(_) => self.note_checkpoint(),
                Err(_) => break,
            }
        }
        let (last_read, len) = (self.machine.end, self.scanner.input.bytes.len());
        while let Some(checkpoint) = self.journal.checkpoints.pop() {
            self.restore(checkpoint);
            let start = skip_layout(&mut self.scanner, self.journal.log.tail.end);
            let (before, trial) =
                (self.journal.log.tail.end, Token { atom: RECOVER_ATOM, span: Span { start, end: last_read } });
            let Some(Way::Shifted(probe, shift)) =
                self.machine.probe().ways(self.scanner.input, trial, 0).into_iter().next()
            else {
                continue;
            };
            let mut at = if self.hopeless.contains(&probe.state) { len } else { last_read };
            let found = loop {
                let is_new = self.resumed.is_none_or(|resumed| at > resumed);
                if is_new && goes_on(&mut self.scanner, &probe, at) {
                    break true;
                }
                match skip_token(&mut self.scanner, at) {
                    Some(next) => at = next,
                    None => break false,
                }
            };
            if found {
                self.resumed = Some(at);
                let token = Token { atom: RECOVER_ATOM, span: Span { start, end: at.max(before) } };
                return self.machine.apply(self.scanner.input, &mut self.journal, token, Action::Shift(shift)).is_ok();
            }
            self.hopeless.insert(probe.state);
        }
        false
    }

    /// The reduction that the state makes before `recover`, or else the only thing that it can do.
    fn completing_reduction(&self) -> Option<Action> {
        let (tables, state) = (self.scanner.input.tables, self.machine.state);
        let only = || {
            let mut actions = tables.entries(state).map(|entry| entry.1);
            let is_whole = |action: &Action| matches!(*action, Action::Reduce(id) if tables.reduction(id).frames > 0);
            actions.next().filter(|first| is_whole(first) && actions.all(|action| action == *first))
        };
        tables
            .action(state, RECOVER_ATOM)
            .or_else(only)
            .filter(|action| matches!(action, Action::Reduce(_)) && self.machine.reduced.is_empty())
    }

    fn restore(&mut self, Checkpoint { state, origins, floor, tail, .. }: Checkpoint) {
        self.machine.frames.truncate(floor);
        self.machine.frames.extend(origins);
        self.machine.reduced.clear();
        self.machine.state = state;
        self.journal.log.rewind(tail);
    }
}

/// Whether the parser can go on from `at`.
fn goes_on(scanner: &mut Scanner<'_>, probe: &Probe<'_>, at: usize) -> bool {
    let mut probe = probe.clone();
    (probe.end, probe.at) = (at, at);
    for read in 0..CONFIRMATION {
        let Ok(token) = scanner.token(probe.state, probe.end, probe.at) else { return false };
        let is_own =
            read == 0 && matches!(scanner.input.tables.action(probe.state, token.atom), Some(Action::Shift(_)));
        match probe.ways(scanner.input, token, PATIENCE).into_iter().next() {
            None | Some(Way::Stopped(_)) => return false,
            Some(Way::Shifted(next, _)) if !is_own => probe = next,
            Some(_) => return true,
        }
    }
    true
}

fn skip_layout(scanner: &mut Scanner<'_>, mut at: usize) -> usize {
    let layout = scanner.input.tables.setting(Setting::LayoutSet);
    while let Some((lexeme, end)) = scanner.longest(layout, at).found {
        // A piece that never ends takes the rest of the input, so that it is read only once.
        at = scanner.piece(lexeme, Span { start: at, end }).unwrap_or(scanner.input.bytes.len());
    }
    at
}

/// The end of the next token of any kind, so that strings and words are skipped whole.
fn skip_token(scanner: &mut Scanner<'_>, at: usize) -> Option<usize> {
    let Input { tables, bytes, .. } = scanner.input;
    let start = skip_layout(scanner, at);
    scanner.forget_before(start);
    let word = scanner.longest(tables.setting(Setting::WordSet), start).found;
    (start < bytes.len()).then(|| word.map_or_else(|| start + tables.letter_at(bytes, start).1, |found| found.1))
}
