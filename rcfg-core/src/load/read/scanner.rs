//! The lines that describe the scanner.

use super::TablesReader;
use crate::grammar::{CharSet, CodeId, Unit};
use crate::load::TablesError;
use crate::load::words::{Words, number, range};
use crate::program::{Opener, SetId};
use crate::support::{Id, IdSet, IdVec, Interner};
use crate::tokens::{Guard, Letter, Lexeme, Lexicon, ScanId, ScanState, Verdict};

/// The distinct sets, and which of them each set of the file is.
type Sets = (Interner<SetId, IdSet<Lexeme>>, IdVec<SetId, SetId>);

impl TablesReader<'_> {
    /// Sets of lexemes and moves by letter are stored in full, however short their lines.
    pub(super) fn allow_scanner(&mut self) -> Result<(), TablesError> {
        let (set, letters) = (self.total("lexeme").1 / 8, self.total("letter").1);
        for (kind, cells) in [("set", set), ("scan", set + letters), ("guard", letters)] {
            self.lines.get(kind).into_iter().flatten().try_for_each(|words| self.allowance.take(cells, words.line))?;
        }
        Ok(())
    }

    pub(super) fn sets(&mut self) -> Result<Sets, TablesError> {
        let (mut sets, lexemes) = (Interner::default(), self.total("lexeme"));
        let ids = self.numbered("set", |_, words| {
            let mut set = IdSet::default();
            while !words.is_done() {
                set.insert(words.id(lexemes)?);
            }
            Ok(sets.intern(set))
        })?;
        Ok((sets, ids.into()))
    }

    pub(super) fn letters(&mut self, unit: Unit) -> Result<Vec<(u32, Letter)>, TablesError> {
        let letters = self.numbered("letter", |_, words| {
            let mut runs = Vec::new();
            while !words.is_done() || runs.is_empty() {
                runs.push((words.word("a character's code, or a range of them", range)?, words.line));
            }
            Ok(runs)
        })?;
        let mut runs: Vec<_> = (letters.into_iter().enumerate())
            .flat_map(|(letter, runs)| runs.into_iter().map(move |(range, line)| (range, line, Letter::new(letter))))
            .collect();
        runs.sort_unstable();
        let end = CharSet::all(unit).ranges().last().map_or(0, |range| range.1 as usize + 1);
        let mut next = 0;
        for (index, &((first, last), line, _)) in runs.iter().enumerate() {
            let fault = match first.cmp(&next) {
                std::cmp::Ordering::Less => format!("the character {first} has two letters"),
                std::cmp::Ordering::Greater => format!("the character {next} has no letter"),
                _ if last >= end => format!("the last character is {}", end - 1),
                _ if index + 1 == runs.len() && last + 1 < end => format!("the character {} has no letter", last + 1),
                _ => {
                    next = last + 1;
                    continue;
                }
            };
            return Err(TablesError::at(line, fault));
        }
        Ok(runs.into_iter().map(|((first, _), _, letter)| (first as u32, letter)).collect())
    }

    pub(super) fn lexicon(&mut self, set: impl Fn(SetId) -> IdSet<Lexeme>) -> Result<Lexicon, TablesError> {
        let lexeme_count = self.total("lexeme").1;
        let states = self.numbered("scan", |reader, words| {
            let verdict = words.word("a verdict", Some).and_then(|word| reader.verdict(word, words))?;
            words.require("reach")?;
            let reach = set(words.id(reader.total("set"))?);
            let next = reader.by_letter(words, ScanId::DEAD, |reader, word, words| {
                let next = number(word).ok_or_else(|| words.fault("a scan's entry is `letter=scan`"))?;
                words.within(next, reader.total("scan"))
            })?;
            Ok(ScanState { next, verdict, reach })
        })?;
        let guards = self.numbered("guard", |reader, words| {
            let at_end = match words.word("a verdict", Some).and_then(|word| reader.verdict(word, words))? {
                Verdict::Nothing => None,
                Verdict::Is(lexeme) => Some(lexeme),
                Verdict::Ask(_) => return Err(words.fault("at the end of the input a guard must decide")),
            };
            let next = reader.by_letter(words, Verdict::Nothing, Self::verdict)?;
            Ok(Guard { next, at_end, reach: IdSet::default() })
        })?;
        Ok(Lexicon { states: states.into(), guards: guards.into(), lexemes_of: Vec::new(), lexeme_count })
    }

    fn by_letter<T: Copy>(
        &self,
        words: &mut Words<'_>,
        missing: T,
        read: impl Fn(&Self, &str, &Words<'_>) -> Result<T, TablesError>,
    ) -> Result<IdVec<Letter, T>, TablesError> {
        let letters = self.total("letter");
        let mut cells = Vec::new();
        while !words.is_done() {
            let (keys, value) = words.entry("an entry such as `3=5` or `3-6=5`", letters)?;
            if keys.start < cells.len() {
                return Err(words.fault("the letters of the entries must rise"));
            }
            cells.resize(keys.start, missing);
            cells.resize(keys.end, read(self, value, words)?);
        }
        cells.resize(letters.1, missing);
        Ok(cells.into())
    }

    fn verdict(&self, word: &str, words: &Words<'_>) -> Result<Verdict, TablesError> {
        match word.split_at_checked(1).and_then(|(kind, rest)| Some((kind, number(rest)?))) {
            Some(("t", lexeme)) if lexeme < Lexeme::SPECIAL => {
                Err(words.fault(format!("no text can be lexeme {lexeme}")))
            }
            Some(("t", lexeme)) => words.within(lexeme, self.total("lexeme")).map(Verdict::Is),
            Some(("?", guard)) => words.within(guard, self.total("guard")).map(Verdict::Ask),
            _ if word == "none" => Ok(Verdict::Nothing),
            _ => Err(words.fault("a verdict is `none`, a lexeme such as `t3`, or a guard such as `?0`")),
        }
    }

    pub(super) fn openers(&mut self) -> Result<Vec<(Lexeme, Opener)>, TablesError> {
        let mut seen = IdSet::default();
        self.each("opener", |reader, words| {
            let lexeme: Lexeme = words.id(reader.total("lexeme"))?;
            if !seen.insert(lexeme) {
                return Err(words.fault(format!("lexeme {} is an opener already", lexeme.0)));
            } else if words.accept("scan") {
                return Ok((lexeme, Opener::Scan(CodeId(0))));
            }
            words.require("state")?;
            Ok((lexeme, Opener::Parse(words.id(reader.total("state"))?)))
        })
    }
}
