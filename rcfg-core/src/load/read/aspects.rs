//! The lines that say which clues about a token make which aspect.

use super::TablesReader;
use crate::flat::{Aspect, Aspects, When};
use crate::grammar::CodeId;
use crate::load::TablesError;
use crate::load::words::{Words, number};
use crate::program::SetId;
use crate::runtime::clue;
use crate::support::{IdSet, IdVec, Set};
use crate::tokens::Lexeme;

/// No grammar within the limits gathers more.
const ALL_CLUES: u32 = 0x1_FFFF;

impl TablesReader<'_> {
    pub(super) fn aspect_count(&self) -> usize {
        if self.needs.aspects { self.total("aspect").1.max(1) } else { 2 }
    }

    pub(super) fn aspects(
        &mut self,
        layout: &IdSet<Lexeme>,
        set: impl Fn(SetId) -> IdSet<Lexeme>,
    ) -> Result<Aspects, TablesError> {
        let lexemes = self.total("lexeme");
        if !self.needs.aspects {
            let stray = ["clues", "aspect", "piece", "when"].into_iter().find_map(|kind| self.lines.get(kind)?.first());
            return stray.map_or(Ok(Aspects::plain(lexemes.1, layout.clone())), |words| {
                Err(words.fault("the first line does not say that these tables need aspects"))
            });
        }
        let gathered = self.only("clues", |words| match clues(words, ALL_CLUES)? {
            gathered if gathered & clue::SPACED != 0 && gathered != clue::SPACED => Ok(gathered),
            _ => Err(words.fault("the clues must be an odd number above 1")),
        })?;
        let mut taken = Set::default();
        let all = self.numbered("aspect", |reader, words| {
            reader.allowance.take(lexemes.1 / 4, words.line)?;
            words.require("pieces")?;
            let mut aspect = Aspect { pieces: set(words.id(reader.total("set"))?), clues: Vec::new() };
            words.require("of")?;
            while !words.is_done() || aspect.clues.is_empty() {
                let own = clues(words, gathered)?;
                if !taken.insert(own)
                    || aspect.clues.last().is_some_and(|&last| last > own || (last ^ own) & clue::SPACED != 0)
                {
                    return Err(words.fault("an aspect's clues must rise, be all odd or all even, and be no other's"));
                }
                aspect.clues.push(own);
            }
            Ok(aspect)
        })?;
        if all.is_empty() {
            return Err(TablesError::at(self.last_line, "the line `aspect 0` is missing"));
        }
        let mut outside = IdVec::filled(lexemes.1, 0);
        self.each("piece", |_, words| {
            let lexeme: Lexeme = words.id(lexemes)?;
            words.require("gives")?;
            clues(words, gathered).map(|clues| outside[lexeme] = clues)
        })?;
        let mut free = gathered;
        let whens = self.numbered("when", |reader, words| {
            let name = words.text()?;
            words.require("about")?;
            let lexemes = set(words.id(reader.total("set"))?);
            words.require("gives")?;
            let clue = clues(words, free)?;
            free &= !clue;
            match clue.is_power_of_two() {
                true => Ok(When { name, code: CodeId(0), clue, lexemes }),
                false => Err(words.fault("a closure gives one clue")),
            }
        })?;
        Ok(Aspects { all: all.into(), gathered, outside, breaks: Default::default(), whens: whens.into() })
    }
}

/// A number with no bits but those of `allowed`.
fn clues(words: &mut Words<'_>, allowed: u32) -> Result<u32, TablesError> {
    let read = |word| u32::try_from(number(word)?).ok().filter(|clues| clues & !allowed == 0);
    words.word(&format!("clues that are among the bits of {allowed}"), read)
}
