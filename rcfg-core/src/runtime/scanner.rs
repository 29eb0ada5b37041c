//! Finds the longest lexeme of a set, by the tables, in time that is linear over a whole parse.

use alloc::vec::Vec;

use super::machine::{Checks, Machine, Stop};
use super::memo::{STRIDE, UNNOTED};
use super::tables::Bits;
use super::{Column, END, Memo, Setting, Span, Tables};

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
pub(super) struct Token {
    pub(super) atom: u32,
    pub(super) span: Span,
}

/// In place of a set: the state is a guard's.
const GUARD: u32 = u32::MAX;

pub struct Scanner<'a> {
    pub input: Input<'a>,
    pub memo: &'a mut Memo,
}

impl Scanner<'_> {
    /// The longest lexeme of the tables' set `set` that begins at `start`.
    pub fn longest(&mut self, set: u32, start: usize) -> Scanned {
        self.longest_of(self.input.tables.set(set), Some(set), start)
    }

    pub(super) fn longest_of(&mut self, lexemes: Bits<'_>, set: Option<u32>, start: usize) -> Scanned {
        let Input { tables, bytes, .. } = self.input;
        let letters = tables.setting(Setting::Letters) as usize;
        let mut result = Scanned { found: None, reached: start, state: 1 };
        let mut passed = Vec::new();
        while result.reached < bytes.len() {
            let (letter, len) = tables.letter_at(bytes, result.reached);
            let next = tables.get(Column::ScanNext, result.state as usize * letters + letter as usize);
            if next != result.state
                && (next == 0 || !lexemes.intersects(tables.set(tables.get(Column::ScanStates, 2 * next as usize + 1))))
            {
                break;
            }
            (result.state, result.reached) = (next, result.reached + len);
            if let Some(set) = set.filter(|_| result.reached % STRIDE < len) {
                if let Some(known) = self.memo.recall(result.reached, (set, next)) {
                    result = Scanned { found: known.found.or(result.found), ..known };
                    break;
                }
                passed.extend((result.reached - start >= UNNOTED).then_some((result.reached, (set, next))));
            }
            let verdict = tables.get(Column::ScanStates, 2 * next as usize);
            if let Some(lexeme) = self.judge(verdict, result.reached).filter(|&lexeme| lexemes.contains(lexeme)) {
                result.found = Some((lexeme, result.reached));
            }
        }
        for (offset, key) in passed {
            self.memo.note(offset, key, Scanned { found: result.found.filter(|found| found.1 >= offset), ..result });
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
            let (letter, len) = if at < bytes.len() { tables.letter_at(bytes, at) } else { (letters, 0) };
            verdict = tables.get(Column::Guards, ((verdict / 2 - 1) * (letters + 1) + letter) as usize);
            at += len;
            if at % STRIDE < len {
                match self.memo.recall(at, (GUARD, verdict)) {
                    Some(known) => verdict = known.state,
                    None => passed.extend((at - start >= UNNOTED).then_some((at, verdict))),
                }
            }
        }
        for (offset, guard) in passed {
            self.memo.note(offset, (GUARD, guard), Scanned { state: verdict, ..Scanned::default() });
        }
        (verdict != 0).then_some(verdict / 2)
    }

    /// Lets go of what is known about the text before `offset`.
    pub fn forget_before(&mut self, offset: usize) {
        self.memo.forget_before(offset);
    }

    /// The next token for `row`, from `at`, where the last token ended at `end`.
    pub(super) fn token(&mut self, row: u32, end: usize, mut at: usize) -> Result<Token, Stop> {
        let tables = self.input.tables;
        let layout = tables.set(tables.setting(Setting::LayoutSet));
        loop {
            let gap = u32::from(at != end);
            if at == self.input.bytes.len() {
                return Ok(Token { atom: 2 * END + gap, span: Span { start: at, end: at } });
            }
            let (lexeme, token_end) = self.longest(tables.phase(row, at != end), at).found.ok_or(Stop::Syntax)?;
            let span = Span { start: at, end: token_end };
            if !layout.contains(lexeme) || !tables.set(tables.phase(row, true)).contains(lexeme) {
                return Ok(Token { atom: 2 * lexeme + gap, span });
            }
            at = self.piece(lexeme, span)?;
        }
    }

    /// For generated code, whose states each try again after a piece has failed: it fails only once.
    pub fn piece_once(&mut self, lexeme: u32, span: Span) -> Option<usize> {
        if self.memo.is_broken_piece(span.start) {
            return None;
        }
        self.piece(lexeme, span).inspect_err(|_| self.memo.note_broken_piece(span.start)).ok()
    }

    /// The end of the layout piece that is, or begins with, `lexeme`.
    pub(super) fn piece(&mut self, lexeme: u32, span: Span) -> Result<usize, Stop> {
        match self.input.tables.get(Column::Openers, lexeme as usize) {
            0 => Ok(span.end),
            opener if opener % 2 == 1 => self.input.finish(opener / 2, span).ok_or(Stop::Scan(span)),
            opener => {
                let mut machine = Machine::new(opener / 2 - 1, Vec::new(), span.start);
                match machine.run(self, &mut Checks::new(self.input.tables, opener / 2 - 1), |_, _| false) {
                    Ok(_) => Ok(machine.end),
                    Err(Stop::Syntax) => Err(Stop::Layout(Span { start: span.start, end: machine.end })),
                    Err(other) => Err(other),
                }
            }
        }
    }
}
