//! Makes an example shorter, so that it shows its cause and little else.

use std::cmp::Reverse;
use std::ops::Range;

use super::language::Language;
use super::reading::{Part, Reading, What};
use super::search::Ambiguity;
use crate::tokens::Letter;

impl Language<'_> {
    pub(super) fn shrunk(&self, ambiguity: &Ambiguity) -> Ambiguity {
        let trees = |text: &[Letter]| Some(self.readings(ambiguity.start, text)).filter(|trees| trees.len() == 2);
        let (mut text, mut readings) =
            self.shrunk_by(self.letters(&ambiguity.text), ambiguity.readings.to_vec(), trees);
        // Tokens are easier to read apart.
        let joints = readings.iter().map(joints).reduce(|a, b| a.into_iter().filter(|at| b.contains(at)).collect());
        for at in joints.into_iter().flatten().rev() {
            let spaced = [&text[..at], &[self.alphabet.letter_of(' '.into())], &text[at..]].concat();
            let is_gap =
                |tree: &Reading| tree.leaves().any(|leaf| leaf.what == What::Layout && leaf.span == (at..at + 1));
            if let Some(trees) = trees(&spaced).filter(|trees| trees.iter().all(is_gap)) {
                (text, readings) = (spaced, trees);
            }
        }
        Ambiguity::of(self, ambiguity.start, &text, readings).unwrap_or_else(|| ambiguity.clone())
    }

    /// Cuts parts out of `text` for as long as `trees` gives some for it, and the budget lasts.
    pub(super) fn shrunk_by(
        &self,
        mut text: Vec<Letter>,
        mut readings: Vec<Reading>,
        trees: impl Fn(&[Letter]) -> Option<Vec<Reading>>,
    ) -> (Vec<Letter>, Vec<Reading>) {
        loop {
            let mut cuts = Vec::from_iter(readings.iter().flat_map(cuts));
            cuts.sort_by_key(|[a, b]| (Reverse(a.len() + b.len()), a.start, a.end, b.start));
            cuts.dedup();
            let cut = cuts.into_iter().map(|[a, b]| [&text[..a.start], &text[a.end..b.start], &text[b.end..]].concat());
            let others = self.with_blanks(&text, &readings[0]).into_iter().chain(self.plainer(&text, &readings[0]));
            let mut texts = cut.chain(others).take_while(|_| !self.is_exhausted());
            match texts.find_map(|text| Some((trees(&text)?, text))) {
                Some(shorter) if !self.is_exhausted() => (readings, text) = shorter,
                _ => return (text, readings),
            }
        }
    }

    /// `text` with a blank in place of one other gap, or without the gap at its end.
    fn with_blanks(&self, text: &[Letter], reading: &Reading) -> Vec<Vec<Letter>> {
        let blank = [self.alphabet.letter_of(' '.into())];
        let filling = |gap: &Part| if gap.span.end == text.len() { &blank[..0] } else { &blank[..] };
        let gaps =
            reading.leaves().filter(|leaf| leaf.what == What::Layout && text[leaf.span.clone()] != *filling(leaf));
        gaps.map(|gap| [&text[..gap.span.start], filling(gap), &text[gap.span.end..]].concat()).collect()
    }

    /// `text` with a letter that is a token written as an earlier one, so that `1 - a` becomes `1 - 1`.
    fn plainer(&self, text: &[Letter], reading: &Reading) -> Vec<Vec<Letter>> {
        let is_letter = |leaf: &&Part| leaf.rule().is_some() && leaf.span.len() == 1;
        let mut places = reading.leaves().filter(is_letter).map(|leaf| leaf.span.start);
        let Some(first) = places.next() else { return Vec::new() };
        places
            .filter(|&at| text[at] != text[first])
            .map(|at| [&text[..at], &[text[first]], &text[at + 1..]].concat())
            .collect()
    }
}

/// Where one token begins right at the end of another.
fn joints(reading: &Reading) -> Vec<usize> {
    let tokens = Vec::from_iter(reading.leaves().filter(|leaf| leaf.what != What::Layout));
    tokens.windows(2).filter(|pair| pair[0].span.end == pair[1].span.start).map(|pair| pair[0].span.end).collect()
}

/// Pairs of stretches to take out: a node or token, all of a node but one child, or a token's last letter.
fn cuts(reading: &Reading) -> Vec<[Range<usize>; 2]> {
    let mut cuts = Vec::new();
    for part in reading.parts.iter().filter(|part| part.what != What::Layout && !part.span.is_empty()) {
        let Range { start, end } = part.span;
        let mut gaps = reading.leaves().filter(|leaf| leaf.what == What::Layout).map(|leaf| leaf.span.clone());
        let gap = gaps.by_ref().filter(|gap| gap.start == end || gap.end == start).last().unwrap_or(start..end);
        let whole = gap.start.min(start)..gap.end.max(end);
        cuts.push([whole.clone(), whole.end..whole.end]);
        let outer = reading.ancestors(part).find(|outer| outer.span != part.span);
        cuts.extend(outer.map(|outer| [outer.span.start..start, end..outer.span.end]));
        cuts.extend((part.alternative().is_none() && end - start > 1).then_some([end - 1..end, end..end]));
    }
    cuts
}
