//! Finds the longest lexeme of a set, by the tables, in time that is linear over a whole parse.

use alloc::vec::Vec;

use super::machine::{Checks, Machine, Stop};
use super::memo::{STRIDE, UNNOTED, WalkResult, Walker};
use super::tables::Bits;
use super::{Column, END, Memo, Setting, Span, Tables, steps};

/// A text, with the tables and `#[scan]` functions to read it by.
#[derive(Clone, Copy)]
pub struct Input<'a> {
    pub tables: &'a Tables<'a>,
    /// UTF-8, unless the tables are for bytes.
    pub bytes: &'a [u8],
    /// Calls a `#[scan]` function on an opener, and returns what it does.
    pub scan: &'a dyn Fn(u32, Span) -> Option<usize>,
}

impl Input<'_> {
    /// For asking only whether a token fits: no `#[scan]` function is called, since its opener may not be there.
    pub(super) fn without_scans(self) -> Self {
        Self { scan: &|_, _| Some(0), ..self }
    }

    /// The end of the token that begins with `opener`.
    pub fn finish(&self, function: u32, opener: Span) -> Option<usize> {
        let end = opener.end.checked_add((self.scan)(function, opener)?)?;
        let is_boundary = |byte: &u8| byte & 0xC0 != 0x80 || self.tables.setting(Setting::Bytes) == 1;
        self.bytes.get(end).map_or(end == self.bytes.len(), is_boundary).then_some(end)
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
}

#[derive(Clone, Copy, Debug)]
pub(super) struct ScannedToken {
    pub(super) atom: u32,
    pub(super) span: Span,
}

/// A set of lexemes, with the number that the memo knows it by. No scan is made without one.
#[derive(Clone, Copy)]
pub(super) struct Sought<'a> {
    lexemes: Bits<'a>,
    number: u32,
}

impl<'a> Sought<'a> {
    pub(super) fn listed(tables: &Tables<'a>, set: u32) -> Self {
        Self { lexemes: tables.set(set), number: set }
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

    fn longest_of(&mut self, Sought { lexemes, number }: Sought<'_>, start: usize) -> Scanned {
        let Input { tables, bytes, .. } = self.input;
        let letters = tables.setting(Setting::Letters) as usize;
        let mut result = Scanned { found: None, reached: start, state: 1 };
        let mut passed = Vec::new();
        while result.reached < bytes.len() {
            steps::count(1);
            let (letter, len) = tables.letter_at(bytes, result.reached);
            let next = tables.get(Column::ScanNext, result.state as usize * letters + letter as usize);
            if next != result.state
                && (next == 0 || !lexemes.intersects(tables.set(tables.get(Column::ScanStates, 2 * next as usize + 1))))
            {
                break;
            }
            (result.state, result.reached) = (next, result.reached + len);
            if result.reached % STRIDE < len {
                let walker = Walker::Token { set: number, state: next };
                if let Some(WalkResult::Token(known)) = self.memo.recall(result.reached, walker) {
                    result = Scanned { found: known.found.or(result.found), ..known };
                    break;
                }
                passed.extend((result.reached - start >= UNNOTED).then_some((result.reached, walker)));
            }
            let verdict = tables.get(Column::ScanStates, 2 * next as usize);
            if let Some(lexeme) = self.judge(verdict, result.reached).filter(|&lexeme| lexemes.contains(lexeme)) {
                result.found = Some((lexeme, result.reached));
            }
        }
        for (offset, walker) in passed {
            let found = result.found.filter(|found| found.1 >= offset);
            self.memo.note(offset, walker, WalkResult::Token(Scanned { found, ..result }));
        }
        result
    }

    /// The lexeme that a verdict comes to, given the text from `start` on.
    #[inline]
    pub fn judge(&mut self, mut verdict: u32, start: usize) -> Option<u32> {
        let Input { tables, bytes, .. } = self.input;
        let letters = tables.setting(Setting::Letters);
        let (mut at, mut passed) = (start, Vec::new());
        while verdict != 0 && verdict.is_multiple_of(2) {
            steps::count(1);
            let (letter, len) = if at < bytes.len() { tables.letter_at(bytes, at) } else { (letters, 0) };
            verdict = tables.get(Column::Guards, ((verdict / 2 - 1) * (letters + 1) + letter) as usize);
            at += len;
            if at % STRIDE < len {
                match self.memo.recall(at, Walker::Guard(verdict)) {
                    Some(WalkResult::Verdict(known)) => verdict = known,
                    _ => passed.extend((at - start >= UNNOTED).then_some((at, verdict))),
                }
            }
        }
        for (offset, guard) in passed {
            self.memo.note(offset, Walker::Guard(guard), WalkResult::Verdict(verdict));
        }
        (verdict != 0).then_some(verdict / 2)
    }

    /// Lets go of what is known about the text before `offset`.
    pub fn forget_before(&mut self, offset: usize) {
        self.memo.forget_before(offset);
    }

    /// The next token for `row`, from `at`, where the last token ended at `end`.
    pub(super) fn token(&mut self, row: u32, end: usize, at: usize) -> Result<ScannedToken, Stop> {
        let Input { tables, bytes, .. } = self.input;
        let phases = [false, true].map(|after_layout| Sought::listed(tables, tables.phase(row, after_layout)));
        let (start, scanned) = self.after_layout(phases, end, at)?;
        let (lexeme, token_end) =
            if start == bytes.len() { (END, start) } else { scanned.found.ok_or(Stop::Syntax)? };
        Ok(ScannedToken { atom: 2 * lexeme + u32::from(start != end), span: Span { start, end: token_end } })
    }

    /// Where the layout at `from` ends, and the scan there. It scans for the first of `phases` at `end`, where the last
    /// token ended, and else for the second.
    pub(super) fn after_layout(
        &mut self,
        phases: [Sought<'_>; 2],
        end: usize,
        from: usize,
    ) -> Result<(usize, Scanned), Stop> {
        let layout = self.input.tables.set(self.input.tables.setting(Setting::LayoutSet));
        let is_piece = |&(lexeme, _): &(u32, usize)| layout.contains(lexeme) && phases[1].lexemes.contains(lexeme);
        let (walker, mut at, mut passed) = (Walker::Layout(phases[1].number), from, Vec::new());
        let outcome = loop {
            let scanned = self.longest_of(phases[usize::from(at != end)], at);
            let Some((lexeme, opener_end)) = scanned.found.filter(is_piece) else { break Ok((at, scanned)) };
            let mut next = self.piece(lexeme, Span { start: at, end: opener_end });
            if let Some(offset) = next.ok().filter(|offset| offset / STRIDE > at / STRIDE) {
                match self.memo.recall(offset, walker) {
                    Some(WalkResult::End(known)) => next = known,
                    _ => passed.extend((at - from >= UNNOTED).then_some(offset)),
                }
            }
            match next {
                Ok(next) => at = next,
                // A trial has given up, which says nothing about the text.
                Err(Stop::Syntax) => return Err(Stop::Syntax),
                Err(stop) => break Err(stop),
            }
        };
        for offset in passed {
            self.memo.note(offset, walker, WalkResult::End(outcome.map(|(start, _)| start)));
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
        if let Some(WalkResult::End(known)) = self.memo.recall(span.start, Walker::Piece(lexeme)) {
            return known;
        }
        let outcome = match opener % 2 {
            1 => self.input.finish(opener / 2, span).ok_or(Stop::Scan(span)),
            _ => self.parse_piece(opener / 2 - 1, span.start),
        };
        if outcome.map_or_else(|stop| stop != Stop::Syntax, |end| end - span.start >= UNNOTED) {
            self.memo.note(span.start, Walker::Piece(lexeme), WalkResult::End(outcome));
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
