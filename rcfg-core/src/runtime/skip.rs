//! Steps over a faulty text a token at a time, with no parser to say which tokens may come.
//!
//! The scanner finds the longest token of any kind. It may only open a longer one, which a `#[scan]` function or the
//! parser has to finish: a *compound* token is a `#[tight]` rule, or a token that is read a character at a time.

use alloc::vec::Vec;
use core::ops::Range;

use super::machine::Progress;
use super::observe::Recorder;
use super::probe::{Probe, possible_moves};
use super::scanner::{ScannedToken, Sought};
use super::{Frame, Input, Machine, PackedAction, RecoveryGuide, Scanner, Setting, Span, Stop, Tables};

pub(super) struct Skipper<'a> {
    guide: &'a RecoveryGuide<'a>,
    sought: [Sought<'a>; 3],
    /// For each compound, the text that it last read in vain. It is not tried from inside that, or a text of openers
    /// that never close would be read from each one.
    misread: Vec<Range<usize>>,
}

impl<'a> Skipper<'a> {
    pub(super) fn new(guide: &'a RecoveryGuide<'a>, scanner: &mut Scanner<'a>) -> Self {
        let (any, tables) = (Sought::unlisted(scanner.memo, guide.skipped), scanner.input.tables);
        let sought = [any, any, Sought::listed(tables, tables.setting(Setting::LayoutSet))];
        Self { guide, sought, misread: alloc::vec![0..0; guide.compounds.len()] }
    }

    /// Where the first token after `at` begins, or a piece of layout that cannot be finished.
    pub(super) fn next_start(&self, scanner: &mut Scanner<'_>, at: usize) -> usize {
        match scanner.after_layout(self.sought, at, at) {
            Ok((start, _)) | Err(Stop::Layout(Span { start, .. }) | Stop::Scan(Span { start, .. })) => start,
            Err(_) => at,
        }
    }

    /// The end of the first token after `at`, or of a character that begins none.
    pub(super) fn next_end(&mut self, scanner: &mut Scanner<'_>, allowance: &mut usize, at: usize) -> Option<usize> {
        let input @ Input { tables, bytes, .. } = scanner.input;
        let (start, found) = match scanner.after_layout(self.sought, at, at) {
            Ok((start, scanned)) => (start, scanned.found),
            // A broken piece takes all that it may have read, so that this is read only once.
            Err(Stop::Layout(read)) if read.end > read.start => return Some(read.end),
            Err(Stop::Layout(read)) => (read.start, None),
            Err(_) => return Some(bytes.len()),
        };
        let Some((lexeme, end)) = found else {
            return (start < bytes.len()).then(|| start + tables.letter_at(bytes, start).1);
        };
        let opener = Span { start, end };
        let functions = self.guide.scanned.iter().filter(|&&[own, _]| own == lexeme);
        let mut longest = functions.filter_map(|&[_, function]| input.finish(function, opener)).fold(end, usize::max);
        for (&[atom, state, symbol], misread) in self.guide.compounds.iter().zip(&mut self.misread) {
            if tables.lexeme(atom) == lexeme && (start <= misread.start || misread.end <= start) {
                let first = ScannedToken::made_up(atom, opener);
                match scanner.on_trial(allowance, |scanner| compound_end(scanner, state, symbol, first)) {
                    Ok(end) => longest = longest.max(end),
                    Err(reached) => *misread = start..reached,
                }
            }
        }
        Some(longest)
    }
}

/// Watches a parser that was started in the middle of a grammar, on `base` frames that stand for nothing.
#[derive(Clone, Copy)]
struct CompoundWatch<'a> {
    tables: &'a Tables<'a>,
    symbol: u32,
    base: usize,
    /// Once it is known, whether the text read is the symbol.
    verdict: Option<bool>,
}

impl Recorder for CompoundWatch<'_> {
    fn reduce(&mut self, reduction: u32, origin: Option<Frame>, _: usize, _: bool) {
        let Some(Frame { floor, .. }) = origin.filter(|_| self.verdict.is_none()) else { return };
        if floor < self.base || floor == self.base && self.tables.reduction(reduction).symbol == self.symbol {
            self.verdict = Some(floor == self.base);
        }
    }
}

/// Parses `symbol`, which `state` expects, from the token `first` on. Returns its end, or else how far it has read.
fn compound_end(scanner: &mut Scanner<'_>, state: u32, symbol: u32, first: ScannedToken) -> Result<usize, usize> {
    let (input, tables) = (scanner.input, scanner.input.tables);
    // To reduce one of these frames leads to a start state on an empty stack, which is safe to go on from.
    let base = tables.origins(state);
    let mut machine = Machine::new(state, alloc::vec![Frame::default(); base], first.span.start);
    let (mut watch, mut next) = (CompoundWatch { tables, symbol, base, verdict: None }, Ok(first));
    while let Ok(token) = next {
        let end = machine.end;
        let progress = machine.read(scanner, &mut watch, token);
        match (watch.verdict, progress) {
            (Some(true), _) => return Ok(end),
            (Some(false), _) => return Err(end),
            (None, Ok(Progress::Shifted(_))) => next = scanner.token(machine.state, machine.outset()),
            (None, Err(Stop::Syntax)) => break,
            (None, _) => return Err(end),
        }
    }
    // What follows the token is faulty text, so any lookahead that completes it will do.
    let mut atoms = tables.entries(machine.state).take_while(|entry| entry.0 < tables.setting(Setting::Atoms));
    if atoms.any(|(atom, _)| completes(input, machine.probe(), watch, atom)) {
        Ok(machine.end)
    } else {
        Err(machine.end)
    }
}

/// Whether the reductions on `atom` come to the symbol that is watched for.
fn completes(input: Input<'_>, mut probe: Probe<'_>, mut watch: CompoundWatch<'_>, atom: u32) -> bool {
    let token = ScannedToken::made_up(atom, Span { start: probe.end, end: probe.end });
    while let (None, Some(action)) = (watch.verdict, input.tables.action(probe.state, atom)) {
        let reduction =
            possible_moves(input.tables, action).into_iter().find(|one| matches!(one, PackedAction::Reduce(_)));
        if reduction.is_none_or(|reduction| probe.apply(input, &mut watch, token, reduction).is_err()) {
            break;
        }
    }
    watch.verdict == Some(true)
}
