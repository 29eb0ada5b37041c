//! The moves that a repair is made of, tried on a copy of the parser: keep a token, insert one, delete one.
//!
//! The text after a token may still be edited, so it cannot choose between moves. Each is tried instead.

use alloc::vec::Vec;

use super::changes::{Change, Edited};
use super::spelling::{Speller, Word};
use super::stack::Place;
use crate::runtime::applications::text::OwnedText;
use crate::runtime::fork::{Work, each_cut};
use crate::runtime::machine::Progress;
use crate::runtime::scanner::Sought;
use crate::runtime::{Frames, Language, Memo, Scanned, Scanner, Setting, Span, Stop, clue};

/// The steps that all repairs may take: so many for each byte before the error, and that many more.
const STEPS_PER_BYTE: usize = 32;
const HEAD_START: usize = 1 << 21;
/// A scanner reads so many bytes in the time of one move.
const BYTES_PER_STEP: usize = 16;

/// How much of the text after its last token a trial sees, if it reads a copy.
pub(super) const MARGIN: usize = 64;

/// Counts steps.
#[derive(Default)]
pub(super) struct Fuel {
    spent: usize,
    earned: usize,
    /// The count at which the task in hand must stop.
    ration: usize,
}

impl Fuel {
    /// Begins a task that may take `most` steps, in a text that has been covered up to `offset`.
    pub(super) fn ration(&mut self, offset: usize, most: usize) {
        self.earned = self.earned.max(offset.saturating_mul(STEPS_PER_BYTE).saturating_add(HEAD_START));
        self.ration = self.earned.min(self.spent.saturating_add(most));
    }

    /// Says whether there were so many steps left.
    pub(super) fn spend(&mut self, steps: usize) -> bool {
        let was_left = !self.is_out();
        self.spent += if was_left { steps } else { 0 };
        was_left
    }

    pub(super) fn is_out(&self) -> bool {
        self.spent >= self.ration
    }

    /// Reads one token, in every way.
    fn read(&mut self, scanner: &mut Scanner<'_>, place: &Place) -> Vec<Read> {
        let (tables, read_before) = (scanner.input.tables, scanner.memo.read);
        let (mut reads, mut unscanned, mut pending) = (Vec::new(), alloc::vec![place.machine()], Vec::new());
        while let Some(machine) = unscanned.pop().filter(|_| self.spend(1)) {
            let found = |token| pending.push((machine.clone(), token, None));
            let _may_be_none = each_cut(scanner, &mut Work::since(place.end), machine.state, machine.outset(), found);
            while let Some((mut machine, token, mut chosen)) = pending.pop() {
                while self.spend(1) {
                    let progress = match chosen.take() {
                        Some(action) => machine.apply(scanner.input, &mut (), token, action),
                        None => machine.step(scanner.input, &mut (), token),
                    };
                    match progress {
                        Ok(Progress::Reduced) => continue,
                        Ok(Progress::Undecided(open)) => {
                            pending.extend(tables.moves(open).map(|action| (machine.clone(), token, Some(action))));
                        }
                        Ok(Progress::Shifted(shift)) if tables.block_edge(shift).is_some() => unscanned.push(machine),
                        Ok(Progress::Shifted(shift)) => reads.push(Read::Token(Place::of(&machine), shift)),
                        Ok(Progress::Accepted(_)) => reads.push(Read::End),
                        // A `#[scan]` function may have looked at all the rest.
                        Err(Stop::Scan(opener)) => {
                            _ = self.spend((scanner.input.bytes.len() - opener.end) / BYTES_PER_STEP)
                        }
                        Err(_) => {}
                    }
                    break;
                }
            }
        }
        self.spend(scanner.memo.read.wrapping_sub(read_before) / BYTES_PER_STEP);
        reads
    }
}

/// One way to read a token.
pub(super) enum Read {
    /// With the shift that has read it.
    Token(Place, u32),
    /// The text has ended, and is accepted.
    End,
}

impl Read {
    pub(super) fn place(self) -> Option<Place> {
        if let Self::Token(place, _) = self { Some(place) } else { None }
    }
}

pub(super) struct Trials<'a> {
    pub(super) language: Language<'a>,
    /// That of the text as it is.
    pub(super) scanner: Scanner<'a>,
    pub(super) speller: Speller,
    pub(super) fuel: Fuel,
}

impl<'a> Trials<'a> {
    pub(super) fn new(language: Language<'a>, scanner: Scanner<'a>) -> Self {
        // Each of many comments that nest and never close would be read to the end of the text.
        scanner.memo.replace_allowance(Some(scanner.input.bytes.len().saturating_mul(STEPS_PER_BYTE)));
        Self { language, scanner, speller: Speller::new(language.tables), fuel: Fuel::default() }
    }

    pub(super) fn keep(&mut self, place: &Place) -> Vec<Read> {
        if place.at == place.end || self.language.tables.is_plain() {
            return self.fuel.read(&mut self.scanner, place);
        }
        // The aspect depends on all of the gap, so that has to be written out without what is deleted.
        let (input, (deleted, _)) = (self.scanner.input, self.next_scan(&place.clone().moved_to(place.end)));
        let (start, scanned) = self.next_scan(place);
        let last = input.boundary_before(scanned.reached.max(start) + MARGIN);
        let parts = [self.gap_before(place, deleted.min(place.at)), &input.bytes[place.at..last]];
        self.reading(place, &parts, |first, len, read| {
            let in_text = |way| match way {
                Read::Token(next, shift) => {
                    let end = (last + next.end).checked_sub(len).filter(|&end| end > place.at)?;
                    Some(Read::Token(next.moved_to(end), shift))
                }
                Read::End => (last == input.bytes.len()).then_some(Read::End),
            };
            read(&first).into_iter().filter_map(in_text).collect()
        })
    }

    /// Lets `work` read another text, which begins with `parts` and follows the last token of `place`. It gets the
    /// parser there, and a way to read a token.
    pub(super) fn reading<R>(
        &mut self,
        place: &Place,
        parts: &[&[u8]],
        work: impl FnOnce(Place, usize, &mut dyn FnMut(&Place) -> Vec<Read>) -> R,
    ) -> R {
        // At offset 0 a token begins the first line.
        let lead: &[u8] = if place.end == 0 && place.frames.height() == 0 { b"" } else { b"." };
        let text = OwnedText::of(self.language.tables, &[&[lead], parts].concat());
        self.fuel.spend(text.len() / BYTES_PER_STEP);
        self.language.reading(text.borrow(), |input| {
            let scanner = &mut Scanner { input, memo: &mut Memo::new() };
            work(place.clone().moved_to(lead.len()), text.len(), &mut |place| self.fuel.read(scanner, place))
        })
    }

    /// The ways to read `parts` as a gap and one token. The places still have the offsets of that text.
    fn read_whole(&mut self, place: &Place, parts: &[&[u8]]) -> Vec<(Place, u32)> {
        self.reading(place, parts, |place, len, read| {
            let whole = |read| {
                if let Read::Token(next, shift) = read { (next.end == len).then_some((next, shift)) } else { None }
            };
            read(&place).into_iter().filter_map(whole).collect()
        })
    }

    /// The texts of the tokens that the state of `place` scans for.
    pub(super) fn words(&self, place: &Place) -> Vec<Word> {
        let tables = self.language.tables;
        let [bare, spaced, pieces] = Sought::of_row(tables, place.state).map(|sought| sought.lexemes);
        let is_token = |lexeme| (bare.contains(lexeme) || spaced.contains(lexeme)) && !pieces.contains(lexeme);
        let mut words = Vec::from_iter(self.speller.words.iter().filter(|it| is_token(it.0)).map(|it| it.1.clone()));
        words.dedup();
        words
    }

    /// The ways to insert `word` right after the last token, with the first gap that will do.
    pub(super) fn insert(&mut self, place: &Place, word: &Word) -> Vec<(Place, Change)> {
        let mut gaps = alloc::vec![self.speller.blank.to_vec(), Vec::new()];
        if self.language.tables.setting(Setting::Gathered) & clue::NEWLINE != 0 {
            let line = [b"\n", place.indentation.levels().next().unwrap_or_default()].concat();
            gaps.extend([line.clone(), [&line[..], b"    "].concat()]);
        }
        gaps.dedup();
        let span = Span { start: place.end, end: place.end };
        let attempt = |gap: Vec<u8>| {
            let ways = self.read_whole(place, &[&gap, word]).into_iter().map(|(next, shift)| {
                (
                    next.moved_to(span.end),
                    Change { span, gap: gap.clone(), word: word.clone(), edited: Edited::Token(shift) },
                )
            });
            Some(Vec::from_iter(ways)).filter(|ways| !ways.is_empty())
        };
        gaps.into_iter().find_map(attempt).unwrap_or_default()
    }

    /// The ways to put `word` in the place of `span`, which begins where the next token does.
    pub(super) fn replace(&mut self, place: &Place, span: Span, word: &Word) -> Vec<(Place, Change)> {
        let gap = self.gap_before(place, span.start);
        let change = |shift| Change { span, gap: Vec::new(), word: word.clone(), edited: Edited::Token(shift) };
        let ways = self.read_whole(place, &[gap, word]).into_iter();
        ways.map(|(next, shift)| (next.moved_to(span.end), change(shift))).collect()
    }

    /// A short gap that does what the one from `place` to `start` does.
    fn gap_before(&self, place: &Place, start: usize) -> &'a [u8] {
        let gap = &self.scanner.input.bytes[place.end..start];
        let blanks = gap.iter().rev().take_while(|byte| matches!(byte, b' ' | b'\t')).count();
        match gap.len().checked_sub(blanks + 1) {
            Some(last) if !self.language.tables.is_plain() => {
                if gap[last] == b'\n' {
                    &gap[last..]
                } else {
                    gap
                }
            }
            Some(_) if !self.speller.blank.is_empty() => self.speller.blank,
            _ => gap,
        }
    }

    /// Where the next token begins, and the scan for those of the state there.
    pub(super) fn next_scan(&mut self, place: &Place) -> (usize, Scanned) {
        let (sought, read_before) = (Sought::of_row(self.language.tables, place.state), self.scanner.memo.read);
        let outcome = self.scanner.after_layout(sought, place.end, place.at);
        self.fuel.spend(self.scanner.memo.read.wrapping_sub(read_before) / BYTES_PER_STEP);
        match outcome {
            Ok(found) => found,
            Err(Stop::Layout(Span { start, .. }) | Stop::Scan(Span { start, .. })) => (start, Scanned::default()),
            Err(_) => (place.at, Scanned::default()),
        }
    }

    /// The next token of any kind, or else the next character. There is none at the end of the text.
    pub(super) fn next_token(&mut self, place: &Place) -> Option<Span> {
        let (input, (start, own)) = (self.scanner.input, self.next_scan(place));
        let any = self.scanner.longest(input.tables.setting(Setting::WordSet), start);
        let character = (start < input.bytes.len()).then(|| start + input.tables.letter_at(input.bytes, start).1)?;
        Some(Span { start, end: own.found.or(any.found).map_or(character, |(_, end)| end) })
    }

    /// The ways to finish a token or a comment that has been begun, and cannot go on.
    pub(super) fn finish(&mut self, place: &Place) -> Vec<(Place, Change)> {
        let (input, (start, Scanned { found, reached, state, .. })) = (self.scanner.input, self.next_scan(place));
        if reached <= found.map_or(start, |(_, end)| end)
            || !self.fuel.spend(input.tables.setting(Setting::Letters) as usize)
        {
            return Vec::new();
        }
        let [bare, spaced, pieces] = Sought::of_row(input.tables, place.state).map(|sought| sought.lexemes);
        let sought = if start == place.end { bare } else { spaced };
        let Some((lexeme, word)) = self.speller.endings(input.tables, state, sought).next() else { return Vec::new() };
        let change =
            Change { span: Span { start: reached, end: reached }, gap: Vec::new(), word, edited: Edited::Text };
        if pieces.contains(lexeme) {
            return alloc::vec![(Place { at: reached, ..place.clone() }, change)];
        }
        let ways = self.read_whole(place, &[self.gap_before(place, start), &input.bytes[start..reached], &change.word]);
        ways.into_iter().map(|(next, _)| (next.moved_to(reached), change.clone())).collect()
    }
}
