//! Makes an ambiguous text shorter, so that it shows its cause and little else.

use std::cmp::Reverse;
use std::ops::Range;

use super::language::Language;
use super::reading::{Part, Reading, What};
use super::search::Ambiguity;
use crate::tokens::Letter;

impl Language<'_> {
    /// Cuts parts out of the text for as long as it keeps two trees, and the budget lasts.
    pub(super) fn shrunk(&self, mut ambiguity: Ambiguity) -> Ambiguity {
        loop {
            let text = self.letters(&ambiguity.text);
            let mut cuts = Vec::from_iter(ambiguity.readings.iter().flat_map(cuts));
            cuts.sort_by_key(|[a, b]| (Reverse(a.len() + b.len()), a.start, a.end, b.start));
            cuts.dedup();
            let cut = cuts.into_iter().map(|[a, b]| [&text[..a.start], &text[a.end..b.start], &text[b.end..]].concat());
            let mut texts = cut.chain(self.plainer(&text, &ambiguity.readings[0])).take_while(|_| !self.is_exhausted());
            let shorter = texts.find_map(|it| Ambiguity::of(self, ambiguity.start, &it, self.readings(ambiguity.start, &it)));
            match shorter {
                Some(shorter) if !self.is_exhausted() => ambiguity = shorter,
                _ => return ambiguity,
            }
        }
    }

    /// `text` with a letter that is a token written as an earlier one, so that `1 - a` becomes `1 - 1`.
    fn plainer(&self, text: &[Letter], reading: &Reading) -> Vec<Vec<Letter>> {
        let is_letter = |leaf: &&Part| leaf.rule().is_some() && leaf.span.len() == 1;
        let mut places = reading.leaves().filter(is_letter).map(|leaf| leaf.span.start);
        let Some(first) = places.next() else { return Vec::new() };
        places.filter(|&at| text[at] != text[first]).map(|at| [&text[..at], &[text[first]], &text[at + 1..]].concat()).collect()
    }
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
