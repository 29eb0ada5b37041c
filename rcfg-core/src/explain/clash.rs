//! Two tokens, or a token and layout, that begin at the same place.

use super::language::Language;
use super::proposals::Parting;
use super::reading::{Part, Reading, ShownToken, What};
use super::samples::Samples;
use crate::diagnostic::{Diagnostic, Place};
use crate::grammar::{CharSet, Grammar};
use crate::scanners::{self, Overlap};
use crate::support::IdSet;
use crate::tokens::{Letter, Lexeme, ScanId};

#[derive(Clone)]
pub(super) struct Clash {
    pub(super) shorter: Side,
    pub(super) longer: Side,
    /// A text of the shorter one.
    pub(super) text: Vec<u32>,
    /// Where it ends in the example, if there is one.
    pub(super) end: Option<usize>,
    /// The characters with which the longer one can go on from the shorter. None if both end together.
    pub(super) onward: CharSet,
}

#[derive(Clone, PartialEq, Eq)]
pub(super) enum Side {
    Token(ShownToken),
    Layout(ShownToken),
}

impl Side {
    pub(super) fn written(&self) -> &ShownToken {
        let (Self::Token(token) | Self::Layout(token)) = self;
        token
    }

    /// Its definition, or else its first use.
    pub(super) fn place(&self, grammar: &Grammar) -> Place {
        self.written().rule.map_or(self.written().place, |rule| grammar.rules[rule].place)
    }

    pub(super) fn name(&self) -> String {
        match self {
            Self::Token(token) => format!("`{}`", token.shown),
            Self::Layout(piece) => format!("the layout `{}`", piece.shown),
        }
    }
}

impl Clash {
    pub(super) fn of_overlap(samples: &Samples<'_>, overlap: &Overlap) -> Option<Self> {
        let language = samples.language;
        let sides = |reading: &scanners::LexemeUses| {
            let tokens = reading.tokens.iter().map(|&source| Side::Token(ShownToken::of(language.flat, source)));
            let pieces = reading.pieces.iter().map(|&source| Side::Layout(ShownToken::of(language.flat, source)));
            tokens.chain(pieces).collect::<Vec<_>>()
        };
        let shorter = sides(&overlap.shorter).into_iter().next()?;
        let is_same_text = overlap.rest.is_empty();
        let longer = sides(&overlap.longer).into_iter().find(|side| !is_same_text || *side != shorter);
        let longer = longer.unwrap_or_else(|| shorter.clone());
        let onward = if is_same_text { CharSet::default() } else { onward(language, overlap.split, &longer) };
        Some(Self {
            shorter,
            longer,
            text: language.units(&samples.spellings.text_of(overlap.split)),
            end: None,
            onward,
        })
    }

    /// The definition or use of the token that is more likely at fault.
    pub(super) fn place(&self, grammar: &Grammar) -> Place {
        if let Side::Token(_) = self.shorter { &self.shorter } else { &self.longer }.place(grammar)
    }

    /// `error` with a mark on each side.
    pub(super) fn marked(&self, error: Diagnostic, grammar: &Grammar) -> Diagnostic {
        let (shorter, longer) = (&self.shorter, &self.longer);
        if shorter == longer {
            return error.mark(shorter.place(grammar), "this can end, or go on");
        }
        let mark = |error: Diagnostic, (own, other): (&Side, &Side)| {
            error.mark(own.place(grammar), format!("this overlaps with {}", other.name()))
        };
        [(shorter, longer), (longer, shorter)].into_iter().fold(error, mark)
    }

    /// The first place where two trees cut `text` differently, if they do.
    pub(super) fn between(language: &Language<'_>, text: &[Letter], readings @ [a, b]: &[Reading; 2]) -> Option<Self> {
        let (x, y) = a.leaves().zip(b.leaves()).find(|(x, y)| !x.is_like(y))?;
        // Trees that parted some tokens earlier only call the same text by another name.
        let parted = Parting::of(readings).map_or(text.len(), |parting| parting.ended[0].span.end);
        let is_between = |leaf: &Part| leaf.what != What::Layout && (parted..x.span.start).contains(&leaf.span.start);
        if x.span == y.span && x.rule().is_some() && y.rule().is_some() && a.leaves().any(is_between) {
            return None;
        }
        let (reading, mut shorter, longer) = if x.span.end <= y.span.end { (a, x, y) } else { (b, y, x) };
        if shorter.what == What::Layout && longer.what == What::Layout {
            shorter = reading.leaves().find(|leaf| leaf.span.start == shorter.span.end)?;
        }
        let (start, states) = (shorter.span.start, &language.terminals.lexicon.states);
        let after =
            |end: usize| text[start..end].iter().fold(ScanId::START, |state, &letter| states[state].next[letter]);
        let side = |part: &Part| match &part.what {
            What::Token(token) => Some(Side::Token(token.clone())),
            _ => (start + 1..=part.span.end).rev().find_map(|end| {
                let lexemes = language.terminals.lexicon.outcomes(states[after(end)].verdict);
                let piece = language.terminals.pieces.iter().position(|own| own.intersects(&lexemes))?;
                Some(Side::Layout(ShownToken::of(language.flat, language.flat.pieces[piece].source)))
            }),
        };
        let (split, is_same_text) = (after(shorter.span.end), shorter.span.end == longer.span.end);
        let (text, end) = (language.units(&text[shorter.span.clone()]), Some(shorter.span.end));
        let (shorter, longer) = (side(shorter)?, side(longer)?);
        let onward = if is_same_text { CharSet::default() } else { onward(language, split, &longer) };
        Some(Self { shorter, longer, text, end, onward })
    }
}

fn onward(language: &Language<'_>, split: ScanId, longer: &Side) -> CharSet {
    let lexemes: IdSet<Lexeme> = match longer {
        Side::Token(token) => language.lexemes_of(&token.shown),
        Side::Layout(_) => language.terminals.layout.clone(),
    };
    let states = &language.terminals.lexicon.states;
    let letters = states[split].next.iter().filter(|&(_, &next)| states[next].reach.intersects(&lexemes));
    CharSet::from_ranges(letters.flat_map(|(letter, _)| language.alphabet.members(letter).ranges()).copied())
}
