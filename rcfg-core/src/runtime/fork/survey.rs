//! Follows every reading of a text that may go on in any way: for a prefix, and for completion.
//!
//! The proof that the longest token is the true one takes for granted that the rest of the text is valid. With the
//! tokens `a` and `ab`, where only the end can follow `a`, a parser may take `ab` wherever it finds that. Yet `abd`
//! begins with the match `a`. So a survey tries every cut, as if each lexeme were doubtful.

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::vec::Vec;

use super::cuts::Starts;
use super::graph::Standing;
use super::history::History;
use super::readings::{Readings, Scratch, Thread};
use super::{ForkFailure, Forks, Work, ambiguity};
use crate::runtime::scanner::{Outset, ScannedToken, Sought};
use crate::runtime::tables::Bits;
use crate::runtime::{END, Memo, Scanned, Scanner, Setting, Span, Stop};

/// The threads that have yet to scan, by the ends of their last tokens.
type Waiting = BTreeMap<usize, Vec<Thread>>;

/// A token, before the open blocks of its readers give it an aspect.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Cut {
    span: Span,
    lexeme: u32,
    outside: u32,
    /// What `#[when]` closures are taken to say, if they cannot be asked.
    answers: Option<u32>,
}

/// What may come after one token.
#[derive(Default)]
struct Cuts {
    whole: Vec<Cut>,
    /// The tokens that have begun, and may go on to or past the end of the text.
    begun: Vec<Cut>,
    /// The ends of the input that there would be, if the text stopped in this gap.
    ends: Vec<Cut>,
}

impl Readings<'_, '_> {
    fn cuts(&mut self, threads: &[Thread]) -> Cuts {
        let (tables, bytes, end) = (self.input.tables, self.input.bytes, threads[0].end);
        let [mut sought, mut skipped] = [0; 2].map(|_| alloc::vec![0u8; tables.setting(Setting::SetBytes) as usize]);
        for thread in threads {
            let add = |all: &mut [u8], set| all.iter_mut().zip(tables.set(set).0).for_each(|(all, own)| *all |= own);
            add(&mut sought, tables.phase(thread.state, false));
            add(&mut sought, tables.phase(thread.state, true));
            add(&mut skipped, tables.skips(thread.state));
        }
        let sought = Sought::unlisted(self.scanner.memo, &sought);
        let (mut cuts, mut starts, mut matches) = (Cuts::default(), Starts::from(end), Vec::new());
        while let Some((start, outside)) = starts.next(tables).filter(|_| self.work.is_allowed(tables)) {
            let cut = |lexeme, end| Cut { span: Span { start, end }, lexeme, outside, answers: None };
            // The memo keeps a scan that overshoots from being made again. A look to the end may yet give a longer match.
            let Scanned { found, reached, state, .. } = self.scanner.longest_of(sought, start);
            let last = if self.scanner.memo.has_looked_to_the_end { reached } else { found.map_or(start, |it| it.1) };
            self.scanner.each_match(sought.lexemes, Span { start, end: last }, |it, end| matches.push(cut(it, end)));
            self.work.steps += 1 + last - start;
            self.work.reach(reached);
            cuts.ends.push(cut(END, start));
            if reached == bytes.len() && reached > start {
                let possible = tables.within_reach(state).iter().filter(|&lexeme| sought.lexemes.contains(lexeme));
                cuts.begun.extend(possible.map(|lexeme| cut(lexeme, reached)));
            }
            for piece in matches.iter().filter(|piece| Bits(&skipped).contains(piece.lexeme)) {
                let end = self.scanner.piece(piece.lexeme, piece.span).unwrap_or(start);
                starts.add(Span { start, end }, outside | tables.outside(piece.lexeme));
            }
            cuts.whole.append(&mut matches);
        }
        cuts
    }

    fn token_of(&mut self, Cut { span, lexeme, outside, answers }: Cut, reader: &Thread) -> Option<ScannedToken> {
        let (tables, indentation) = (self.input.tables, &self.indentation(reader.blocks));
        let from = Outset { end: reader.end, at: reader.end, indentation };
        let Some(answers) = answers else { return self.scanner.token_at(lexeme, span, outside, from) };
        let aspect = tables.aspect_of(self.scanner.gap_clues(span.start, outside, from) | answers)?;
        Some(ScannedToken { atom: tables.bare(lexeme) + aspect, span, outside })
    }

    /// Has `threads` read `cut`, through any block edges before it. Returns those that have got past it.
    fn pass(&mut self, cut: Cut, threads: &[Thread]) -> Result<Vec<Thread>, Stop> {
        let (mut before, mut after) = (threads.to_vec(), Vec::new());
        self.position = threads[0].end;
        while let Some(&first) = before.first() {
            let mut readers = Vec::from_iter(before.extract_if(.., |thread| thread.blocks == first.blocks));
            let Some(token) = self.token_of(cut, &first) else { continue };
            readers.retain(|reader| self.input.tables.action(reader.state, token.atom).is_some());
            if !readers.is_empty() {
                self.read(token, readers.into_iter())?;
            }
            for thread in self.scratch.threads.drain() {
                if thread.end == first.end { &mut before } else { &mut after }.push(thread);
            }
        }
        Ok(after)
    }

    /// Keeps, of the cuts with one atom and span, the first.
    fn distinct(&mut self, cuts: &mut Vec<Cut>, reader: &Thread, key: impl Fn(ScannedToken) -> (u32, Span)) {
        let mut seen = BTreeSet::new();
        cuts.retain(|&cut| self.token_of(cut, reader).is_none_or(|token| seen.insert(key(token))));
    }

    fn pass_all(&mut self, mut cuts: Vec<Cut>, threads: &[Thread], waiting: &mut Waiting) -> Result<(), Stop> {
        if !self.input.tables.is_plain() {
            self.distinct(&mut cuts, &threads[0], |token| (token.atom, token.span));
        }
        for cut in cuts {
            self.pass(cut, threads)?.into_iter().for_each(|thread| waiting.entry(thread.end).or_default().push(thread));
        }
        if self.work.is_allowed(self.input.tables) { Ok(()) } else { Err(Stop::Fork) }
    }

    /// The shifts that read `cut` as the opener of a `#[scan]` token, whose function finds no end before that of the text.
    fn unfinished(&mut self, cut: Cut, threads: &[Thread]) -> Vec<u32> {
        let input = self.input;
        self.input = input.without_scans();
        let readers = self.pass(cut, threads).unwrap_or_default();
        self.input = input;
        let runs_out = |function| input.finish(function, cut.span).is_none_or(|end| end == input.bytes.len());
        readers
            .iter()
            .map(|it| it.shift)
            .filter(|&shift| input.tables.shift(shift).scan.is_some_and(runs_out))
            .collect()
    }

    fn begin_survey(&mut self) -> Waiting {
        self.scratch.keeps_tokens = true;
        self.scratch.threads.drain().map(|thread| (thread.end, alloc::vec![thread])).collect()
    }
}

/// The length of the longest beginning of the text that the parser accepts from `standing` on, if there is one.
/// The forks have its route, or else the error that the search has met.
pub(in crate::runtime) fn longest_match(
    scanner: &mut Scanner<'_>,
    standing: Standing<'_>,
) -> (Forks, Result<Option<usize>, Stop>) {
    let (input, mut scratch, mut work) = (scanner.input, Scratch::default(), Work::for_reports());
    work.reach(standing.end);
    let mut readings = Readings::new(scanner, standing, &mut scratch, &mut work);
    let (mut forks, outcome) = (Forks::default(), follow_to_ends(&mut readings));
    let position = readings.position;
    forks.refusal = match outcome {
        Ok(None) => None,
        Ok(Some((_, history))) => {
            forks.route.replace(&mut scratch, history);
            ambiguity::find(input, &mut scratch.histories, history)
        }
        Err(_) => Some(ForkFailure::OutOfWork(Span { start: position, end: position })),
    };
    let length = if forks.refusal.is_some() { Err(Stop::Fork) } else { outcome.map(|it| it.map(|found| found.0)) };
    (forks, length)
}

fn follow_to_ends(readings: &mut Readings<'_, '_>) -> Result<Option<(usize, History)>, Stop> {
    let (mut waiting, mut best) = (readings.begin_survey(), None::<(usize, History)>);
    while let Some((_, threads)) = waiting.pop_first() {
        let Cuts { whole, mut ends, .. } = readings.cuts(&threads);
        ends.reverse();
        readings.distinct(&mut ends, &threads[0], |token| (token.atom, Span::default()));
        for end in ends {
            let length = end.span.start;
            if best.is_none_or(|(longest, _)| longest <= length) {
                // A second tree of the same beginning meets the first.
                readings.accepted = best.filter(|best| best.0 == length).map(|best| best.1);
                readings.pass(end, &threads)?;
                best = readings.accepted.map(|history| (length, history)).or(best);
            }
        }
        readings.pass_all(whole, &threads, &mut waiting)?;
    }
    Ok(best)
}

/// The readings that come to the end of a text, or so near it that what they do depends on the next character.
pub(in crate::runtime) struct Frontier<'s> {
    standing: Standing<'s>,
    scratch: Scratch,
    work: Work,
    waiting: Waiting,
}

impl<'s> Frontier<'s> {
    /// The scanner's memo is open-ended.
    pub(in crate::runtime) fn of(scanner: &mut Scanner<'_>, standing: Standing<'s>) -> Self {
        let (len, mut scratch, mut work) = (scanner.input.bytes.len(), Scratch::default(), Work::for_reports());
        work.reach(len);
        let mut readings = Readings::new(scanner, standing, &mut scratch, &mut work);
        let (mut waiting, mut stalled) = (readings.begin_survey(), Waiting::new());
        while let Some((end, threads)) = waiting.pop_first() {
            let Cuts { whole, begun, ends } = readings.cuts(&threads);
            let is_near = !begun.is_empty() || ends.iter().any(|cut| cut.span.start == len);
            if is_near || readings.scanner.memo.stall().is_some() {
                *readings.scanner.memo = Memo::open_ended();
                stalled.entry(end).or_default().extend(threads);
            } else if readings.pass_all(whole.clone(), &threads, &mut waiting).is_err() {
                break;
            } else if whole.into_iter().any(|cut| !readings.unfinished(cut, &threads).is_empty()) {
                stalled.entry(end).or_default().extend(threads);
            }
        }
        Self { standing, scratch, work, waiting: stalled }
    }

    /// The scanner has the same text, and a character more. Each token that can hold that character is given as its
    /// start and a shift that reads it.
    pub(in crate::runtime) fn tokens_over_last(&mut self, scanner: &mut Scanner<'_>) -> BTreeSet<(usize, u32)> {
        let (input, mut work, mut waiting) = (scanner.input, self.work, self.waiting.clone());
        let mut readings = Readings::resume(scanner, self.standing, &mut self.scratch, &mut work);
        let mut found = BTreeSet::new();
        while let Some((_, threads)) = waiting.pop_first().filter(|(end, _)| *end < input.bytes.len()) {
            let Cuts { mut whole, begun, .. } = readings.cuts(&threads);
            // No function can finish these tokens, and no closure judge them.
            readings.input = input.without_scans();
            for cut in begun {
                let asked = input.tables.whens().filter(|(_, lexemes)| lexemes.contains(cut.lexeme));
                let asked = asked.fold(0, |all, (clue, _)| all | clue);
                for answers in core::iter::successors(Some(asked), |&it| it.checked_sub(1).map(|it| it & asked)) {
                    let readers = readings.pass(Cut { answers: Some(answers), ..cut }, &threads).unwrap_or_default();
                    found.extend(readers.iter().map(|thread| (cut.span.start, thread.shift)));
                }
            }
            readings.input = input;
            whole.retain(|cut| cut.span.end < input.bytes.len());
            for &cut in &whole {
                found.extend(readings.unfinished(cut, &threads).into_iter().map(|shift| (cut.span.start, shift)));
            }
            if readings.pass_all(whole, &threads, &mut waiting).is_err() {
                break;
            }
        }
        found
    }
}
