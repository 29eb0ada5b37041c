//! Finds the longest lexeme of a set, by the tables, in time that is linear over a whole parse.

use alloc::vec::Vec;

use super::clues::Breaks;
use super::machine::{Checks, Machine, Stop};
use super::memo::{SCAN_OVERHEAD, STRIDE, Stall, UNNOTED, WalkResult, Walker};
use super::tables::{Bits, is_guard};
use super::{Column, END, Indentation, Memo, Setting, Span, Tables, WHEN, clue, steps};

/// A text, with the tables and `#[scan]` functions to read it by.
#[derive(Clone, Copy)]
pub struct Input<'a> {
    pub tables: &'a Tables<'a>,
    /// UTF-8, unless the tables are for bytes.
    pub bytes: &'a [u8],
    /// Calls a `#[scan]` function on an opener, and returns what it does. It also calls the closures of
    /// `#[when]`: see [`WHEN`].
    pub scan: &'a dyn Fn(u32, Span) -> Option<usize>,
}

impl Input<'_> {
    /// For asking only whether a token fits: no `#[scan]` function is called, since its opener may not be there.
    pub(super) fn without_scans(self) -> Self {
        Self { scan: &|_, _| Some(0), ..self }
    }

    /// The last offset up to `offset` that lies within the text, and not inside a character.
    pub(super) fn boundary_before(&self, offset: usize) -> usize {
        (0..=offset.min(self.bytes.len())).rfind(|&at| self.is_boundary(at)).unwrap_or(0)
    }

    fn is_boundary(&self, at: usize) -> bool {
        let begins_character = |byte: &u8| byte & 0xC0 != 0x80 || self.tables.setting(Setting::Bytes) == 1;
        self.bytes.get(at).map_or(at == self.bytes.len(), begins_character)
    }

    /// The end of the token that begins with `opener`.
    pub fn finish(&self, function: u32, opener: Span) -> Option<usize> {
        let end = opener.end.checked_add((self.scan)(function, opener)?)?;
        self.is_boundary(end).then_some(end)
    }
}

/// What a scan found.
#[derive(Clone, Copy, Debug, Default)]
pub struct Scanned {
    /// The longest lexeme, and its end.
    pub found: Option<(u32, usize)>,
    /// How far some lexeme of the set could still have matched, and the scanner's state there.
    pub reached: usize,
    pub state: u32,
    /// The clues of the layout that was skipped before it.
    pub outside: u32,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct ScannedToken {
    pub(super) atom: u32,
    pub(super) span: Span,
    /// The clues of the pieces before it.
    pub(super) outside: u32,
}

impl ScannedToken {
    /// One that was not found in the text.
    pub(super) fn made_up(atom: u32, span: Span) -> Self {
        Self { atom, span, outside: 0 }
    }
}

/// Where the next token is looked for.
#[derive(Clone, Copy)]
pub(super) struct Outset<'a> {
    /// The end of the last token.
    pub(super) end: usize,
    /// There, or after some layout that gives no clue but [`clue::SPACED`].
    pub(super) at: usize,
    pub(super) indentation: &'a Indentation,
}

/// A set of lexemes, with the number that the memo knows it by. No scan is made without one.
#[derive(Clone, Copy)]
pub(super) struct Sought<'a> {
    pub(super) lexemes: Bits<'a>,
    number: u32,
}

impl<'a> Sought<'a> {
    pub(super) fn listed(tables: &Tables<'a>, set: u32) -> Self {
        Self { lexemes: tables.set(set), number: set }
    }

    /// What a row scans for at the end of the last token and after layout, and what it skips.
    #[inline]
    pub(super) fn of_row(tables: &Tables<'a>, row: u32) -> [Self; 3] {
        [tables.phase(row, false), tables.phase(row, true), tables.skips(row)].map(|set| Self::listed(tables, set))
    }

    pub(super) fn unlisted(memo: &mut Memo, lexemes: &'a [u8]) -> Self {
        Self { lexemes: Bits(lexemes), number: memo.number_of(lexemes) }
    }
}

pub struct Scanner<'a> {
    pub input: Input<'a>,
    pub memo: &'a mut Memo,
}

impl Scanner<'_> {
    /// The longest lexeme of the tables' set `set` that begins at `start`.
    pub fn longest(&mut self, set: u32, start: usize) -> Scanned {
        self.longest_of(Sought::listed(self.input.tables, set), start)
    }

    pub(super) fn longest_of(&mut self, sought @ Sought { lexemes, number }: Sought<'_>, start: usize) -> Scanned {
        let Input { tables, bytes, .. } = self.input;
        let mut result = Scanned { found: None, reached: start, state: 1, outside: 0 };
        let (mut passed, mut recalled) = (Vec::new(), None);
        // Most states have the same lexemes within reach as the one before.
        let (letters, mut reach) = (tables.setting(Setting::Letters) as usize, u32::MAX);
        while result.reached < bytes.len() {
            let (letter, len) = tables.letter_at(bytes, result.reached);
            let next = tables.get(Column::ScanNext, result.state as usize * letters + letter as usize);
            let [verdict, own] = tables.record(Column::ScanStates, next);
            if next == 0 || core::mem::replace(&mut reach, own) != own && !lexemes.intersects(tables.set(own)) {
                break;
            }
            let (first, is_run) = (result.reached + len, next == result.state);
            (result.state, result.reached) = (next, first);
            if first > self.memo.horizon {
                result.reached = if is_run { tables.run_end(next, bytes, first) } else { first };
            } else if first % STRIDE < len {
                let walker = Walker::Token { set: number, state: next };
                if let Some(WalkResult::Token(known)) = self.memo.recall(first, walker) {
                    (result, recalled) = (Scanned { found: known.found.or(result.found), ..known }, Some(first));
                    break;
                }
                passed.extend((first - start >= UNNOTED).then_some((first, walker)));
            }
            // All through a run the verdict is the same, but it may depend on the text after each place.
            let mut end = result.reached;
            while verdict != 0 && end >= first {
                match self.judge(verdict, end).filter(|&lexeme| lexemes.contains(lexeme)) {
                    Some(lexeme) => (result.found, end) = (Some((lexeme, end)), 0),
                    None => end = if is_guard(verdict) { end - 1 } else { 0 },
                }
            }
        }
        let read = recalled.unwrap_or(result.reached) - start;
        steps::count(read + 1);
        self.memo.read = self.memo.read.wrapping_add(read + SCAN_OVERHEAD);
        if read >= UNNOTED {
            self.memo.horizon = self.memo.horizon.max(result.reached);
        }
        if result.reached == bytes.len() {
            self.memo.has_overshot_to_the_end |= result.found.is_some_and(|(_, end)| end < bytes.len());
            if self.memo.is_open_ended() {
                self.meet_end(sought, result.state, start);
            }
        }
        for (offset, walker) in passed {
            let found = result.found.filter(|found| found.1 >= offset);
            self.memo.note(offset, walker, WalkResult::Token(Scanned { found, ..result }));
        }
        result
    }

    #[cold]
    fn meet_end(&mut self, Sought { lexemes, number: set }: Sought<'_>, state: u32, start: usize) {
        let Input { tables, bytes, .. } = self.input;
        if start == bytes.len() || !tables.has_set(set) {
            self.memo.note_stall(Stall::Other);
        } else if tables.can_scan_on(state, lexemes) {
            self.memo.note_stall(Stall::Token { set, state });
        }
    }

    /// Gives `visit` each lexeme of `lexemes` that begins at `start` and ends by `limit`, with its end, the shortest
    /// first. Where that depends on text which is still to come, it gets all that may be.
    pub(super) fn each_match(
        &mut self,
        lexemes: Bits<'_>,
        Span { start, end: limit }: Span,
        mut visit: impl FnMut(u32, usize),
    ) {
        let (Input { tables, bytes, .. }, mut state, mut at) = (self.input, 1, start);
        while at < limit {
            steps::count(1);
            let (letter, len) = tables.letter_at(bytes, at);
            let Some(next) = tables.scan_on(state, letter, lexemes) else { break };
            (state, at) = (next, at + len);
            let mut verdict = self.follow_guards(tables.get(Column::ScanStates, 2 * state as usize), at);
            if is_guard(verdict) && self.memo.is_open_ended() {
                self.memo.note_stall(Stall::Other);
                tables.outcomes(verdict).filter(|&it| lexemes.contains(it)).for_each(|lexeme| visit(lexeme, at));
                continue;
            } else if is_guard(verdict) {
                verdict = tables.guard(verdict, tables.setting(Setting::Letters));
            }
            if verdict != 0 && lexemes.contains(verdict / 2) {
                visit(verdict / 2, at);
            }
        }
    }

    /// The lexeme that a verdict comes to, given the text from `start` on.
    #[inline]
    pub fn judge(&mut self, mut verdict: u32, start: usize) -> Option<u32> {
        if is_guard(verdict) {
            verdict = self.follow_guards(verdict, start);
        }
        if is_guard(verdict) {
            verdict = self.judge_at_end(verdict, start);
        }
        (verdict != 0).then_some(verdict / 2)
    }

    #[cold]
    fn judge_at_end(&mut self, guard: u32, start: usize) -> u32 {
        let Input { tables, bytes, .. } = self.input;
        self.memo.has_looked_to_the_end |= start < bytes.len();
        self.memo.note_stall(Stall::Other);
        tables.guard(guard, tables.setting(Setting::Letters))
    }

    /// What `verdict` comes to by the text from `start` on. It is still a guard if that text is too short.
    #[inline]
    fn follow_guards(&mut self, mut verdict: u32, start: usize) -> u32 {
        let Input { tables, bytes, .. } = self.input;
        let (mut at, mut passed) = (start, Vec::new());
        while is_guard(verdict) && at < bytes.len() {
            steps::count(1);
            let (letter, len) = tables.letter_at(bytes, at);
            verdict = tables.guard(verdict, letter);
            at += len;
            if at % STRIDE < len && is_guard(verdict) {
                match self.memo.recall(at, Walker::Guard(verdict)) {
                    Some(WalkResult::Verdict(known)) => (verdict, at) = (known, bytes.len()),
                    _ => passed.extend((at - start >= UNNOTED).then_some((at, verdict))),
                }
            }
        }
        for (offset, guard) in passed {
            self.memo.note(offset, Walker::Guard(guard), WalkResult::Verdict(verdict));
        }
        verdict
    }

    /// Lets go of what is known about the text before `offset`.
    pub fn forget_before(&mut self, offset: usize) {
        self.memo.forget_before(offset);
    }

    /// The next token for `row`.
    pub(super) fn token(&mut self, row: u32, from: Outset<'_>) -> Result<ScannedToken, Stop> {
        let Input { tables, bytes, .. } = self.input;
        let (start, scanned) = self.after_layout(Sought::of_row(tables, row), from.end, from.at)?;
        let (lexeme, end) = if start == bytes.len() { (END, start) } else { scanned.found.ok_or(Stop::Syntax)? };
        self.token_at(lexeme, Span { start, end }, scanned.outside, from).ok_or(Stop::Syntax)
    }

    /// `lexeme` as a token, after pieces with the clues `outside`. There is none if no token can have that gap.
    #[inline]
    pub(super) fn token_at(&mut self, lexeme: u32, span: Span, outside: u32, from: Outset<'_>) -> Option<ScannedToken> {
        let tables = self.input.tables;
        if tables.is_plain() {
            return Some(ScannedToken { atom: 2 * lexeme + u32::from(span.start != from.end), span, outside });
        }
        let asked = tables.whens().filter(|(_, lexemes)| lexemes.contains(lexeme)).map(|(clue, _)| clue);
        let answers = asked.filter(|clue| (self.input.scan)(WHEN | clue, span).is_some()).fold(0, |all, one| all | one);
        let aspect = tables.aspect_of(self.gap_clues(span.start, outside, from) | answers)?;
        Some(ScannedToken { atom: tables.bare(lexeme) + aspect, span, outside })
    }

    /// The clues of the gap that ends at `start`.
    pub(super) fn gap_clues(&mut self, start: usize, outside: u32, from: Outset<'_>) -> u32 {
        let (Input { tables, bytes, .. }, gap) = (self.input, Span { start: from.end, end: start });
        let (gathered, own) = (tables.setting(Setting::Gathered), outside | u32::from(!gap.is_empty()));
        if gathered & clue::NEWLINE == 0 {
            return own;
        }
        let breaks = match self.memo.recall(start, Walker::Line) {
            Some(WalkResult::Breaks(known_from, breaks)) if known_from <= gap.start => breaks,
            _ => {
                let breaks = Breaks::of(bytes, gap, tables.setting(Setting::Bytes) == 0);
                steps::count(breaks.searched(gap));
                if breaks.searched(gap) >= UNNOTED {
                    self.memo.note(start, Walker::Line, WalkResult::Breaks(gap.start, breaks));
                }
                breaks
            }
        };
        own | breaks.clues(bytes, gap, from.indentation, gathered)
    }

    /// Where the layout at `from` ends, and the scan there. It scans for the first set at `end`, where the last token
    /// ended, and else for the second. It skips what is in the third too.
    pub(super) fn after_layout(
        &mut self,
        [bare, spaced, pieces]: [Sought<'_>; 3],
        end: usize,
        from: usize,
    ) -> Result<(usize, Scanned), Stop> {
        let is_piece = |&(lexeme, _): &(u32, usize)| pieces.lexemes.contains(lexeme) && spaced.lexemes.contains(lexeme);
        let (walker, mut at, mut outside) = (Walker::Layout(spaced.number, pieces.number), from, 0);
        // Each place that is to be noted, with the clues of the pieces from there to the next one.
        let mut passed: Vec<(usize, u32)> = Vec::new();
        let outcome = loop {
            let scanned = self.longest_of(if at == end { bare } else { spaced }, at);
            let Some((lexeme, opener_end)) = scanned.found.filter(is_piece) else {
                break Ok((at, Scanned { outside, ..scanned }));
            };
            let mut next = self.piece(lexeme, Span { start: at, end: opener_end });
            let (mut clues, mut noted) = (self.input.tables.outside(lexeme), None);
            if let Some(offset) = next.ok().filter(|offset| offset / STRIDE > at / STRIDE) {
                match self.memo.recall(offset, walker) {
                    Some(WalkResult::End(known, later)) => (next, clues) = (known, clues | later),
                    _ => noted = (at - from >= UNNOTED).then_some((offset, 0)),
                }
            }
            outside |= clues;
            passed.last_mut().into_iter().for_each(|last| last.1 |= clues);
            passed.extend(noted);
            match next {
                Ok(next) => at = next,
                // A trial has given up, which says nothing about the text.
                Err(Stop::Syntax) => return Err(Stop::Syntax),
                Err(stop) => break Err(stop),
            }
        };
        let mut later = 0;
        for (offset, clues) in passed.into_iter().rev() {
            later |= clues;
            self.memo.note(offset, walker, WalkResult::End(outcome.map(|(start, _)| start), later));
        }
        outcome
    }

    /// For generated code, whose states each try again after a piece has failed: it fails only once.
    pub fn piece_once(&mut self, lexeme: u32, span: Span) -> Option<usize> {
        self.piece(lexeme, span).ok()
    }

    /// The end of the layout piece that is, or begins with, `lexeme`.
    pub(super) fn piece(&mut self, lexeme: u32, span: Span) -> Result<usize, Stop> {
        let opener = self.input.tables.get(Column::Openers, lexeme as usize);
        if opener == 0 {
            return Ok(span.end);
        }
        if let Some(WalkResult::End(known, _)) = self.memo.recall(span.start, Walker::Piece(lexeme)) {
            return known;
        }
        let outcome = match opener % 2 {
            1 => self.input.finish(opener / 2, span).ok_or(Stop::Scan(span)),
            _ => self.parse_piece(opener / 2 - 1, span.start),
        };
        if outcome.map_or_else(|stop| stop != Stop::Syntax, |end| end - span.start >= UNNOTED) {
            self.memo.note(span.start, Walker::Piece(lexeme), WalkResult::End(outcome, 0));
        }
        outcome
    }

    /// Runs the parser of a recursive piece. It gives [`Stop::Syntax`] only if a trial's allowance is spent.
    fn parse_piece(&mut self, state: u32, start: usize) -> Result<usize, Stop> {
        let allowed = self.memo.allowance().map_or(usize::MAX, |left| *left + UNNOTED);
        let mut machine = Machine::new(state, Vec::new(), start);
        let outcome =
            machine.run(self, &mut Checks::new(self.input.tables, state), |machine, _| machine.end - start > allowed);
        if let Some(left) = self.memo.allowance() {
            *left = left.saturating_sub((machine.end - start).saturating_sub(UNNOTED));
        }
        match outcome {
            Ok(true) => Ok(machine.end),
            Ok(false) => Err(Stop::Syntax),
            Err(Stop::Syntax) => Err(Stop::Layout(Span { start, end: machine.end })),
            Err(other) => Err(other),
        }
    }

    /// Does `work` on text that the parser may never take, with `allowance` bytes for recursive pieces of layout.
    ///
    /// Such a piece has a stack, so the memo knows it only by its start. Pieces that the parser takes do not overlap.
    /// Those that trials see may: each can begin inside a string, and run to the end of the input.
    pub(super) fn on_trial<R>(&mut self, allowance: &mut usize, work: impl FnOnce(&mut Self) -> R) -> R {
        self.memo.replace_allowance(Some(*allowance));
        let result = work(self);
        *allowance = self.memo.replace_allowance(None).unwrap_or(0);
        result
    }
}
