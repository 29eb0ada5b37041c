//! Makes whole texts of a beginning: the shortest for each way in which the beginning can be understood.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::chart::{CallId, Chart};
use super::language::Ending;
use super::lattice::Lattice;
use super::reading::Reading;
use super::samples::{Samples, TOO_LONG, Word};
use super::spelling::depth_after;
use crate::flat::ItemId;
use crate::runtime::clue;
use crate::support::{IdSet, IdVec, Set};
use crate::tokens::{Letter, ScanId};

/// The letters that finish a token, how many blocks are open there, and the words after it.
type Completion = (Vec<Letter>, usize, Vec<Word>);

impl Samples<'_> {
    /// Texts that begin with `beginning`, shortest first, each with one or two of its trees.
    pub(super) fn completed(
        &self,
        start: usize,
        beginning: &[Letter],
    ) -> impl Iterator<Item = (Vec<Letter>, Vec<Reading>)> {
        let language = self.language;
        let chart = Chart::of(language, Lattice::new(language, beginning, Ending::Open), start);
        let mut seen = Set::default();
        let completions = self.completions(&chart).into_iter().take_while(|_| !language.is_exhausted());
        // Where line breaks matter, each reading may need one that the other only allows.
        let gaps = if language.terminals.aspects.gathered & clue::NEWLINE == 0 { 1 } else { 3 };
        completions.filter_map(move |(letters, depth, words)| {
            let tail = self.spellings.spell(&words, self.spellings.end(depth_after(depth, &words), Ending::Closed));
            let texts =
                tail.iter().flat_map(|tail| self.spellings.gaps(tail)).map(|it| [beginning, &letters, &it].concat());
            let texts =
                texts.take_while(|text| seen.insert(text.clone())).map(|it| (language.readings(start, &it), it));
            let mut valid = Vec::from_iter(texts.filter(|found| !found.0.is_empty()).take(gaps));
            valid.sort_by_key(|found| Reverse(found.0.len()));
            valid.into_iter().next().map(|(readings, text)| (text, readings))
        })
    }

    /// One for each thread, and one for each caller that the threads lead back to.
    fn completions(&self, chart: &Chart<'_>) -> Vec<Completion> {
        let outward = self.outward(chart);
        let mut pending = BinaryHeap::new();
        for thread in &chart.threads {
            let (mut letters, mut words) = (Vec::new(), Vec::new());
            let mut cost = self.rest_cost(thread.item);
            if thread.state == ScanId::START {
                words = self.words_to(thread.item, &thread.atoms);
                cost += self.cost_to(thread.item, &thread.atoms);
            } else if let Some(rest) = self
                .spellings
                .finish(thread.state, &thread.atoms.iter().map(|atom| self.language.terminals.lexeme(atom)).collect())
            {
                letters = rest;
            } else {
                continue;
            }
            words.extend(self.rest(thread.item));
            pending.push(Reverse((cost + 2 * letters.len(), thread.call, letters, thread.depth, words)));
        }
        let (mut found, mut left, mut seen) = (Vec::new(), IdSet::default(), Set::default());
        while !self.language.is_exhausted()
            && let Some(Reverse((cost, call, letters, depth, words))) = pending.pop()
        {
            self.language.spend(4);
            if cost + outward[call].0 >= TOO_LONG {
                continue;
            }
            if left.insert(call) {
                for &(caller, item, _) in &chart.calls[call].waiting {
                    let words = [words.clone(), self.rest(item)].concat();
                    pending.push(Reverse((cost + self.rest_cost(item), caller, letters.clone(), depth, words)));
                }
            }
            if seen.insert((call, letters.clone(), words.clone())) {
                let callers = std::iter::successors(outward[call].1, |&(caller, _)| outward[caller].1);
                let words = words.into_iter().chain(callers.flat_map(|(_, item)| self.rest(item))).collect();
                found.push((cost + outward[call].0, (letters, depth, words)));
            }
        }
        found.sort_by_key(|found| found.0);
        let mut seen = Set::default();
        found
            .into_iter()
            .map(|found| found.1)
            .filter(|completion: &Completion| seen.insert(completion.clone()))
            .collect()
    }

    /// The cost of finishing the text once each call has ended, and the caller on that way.
    fn outward(&self, chart: &Chart<'_>) -> IdVec<CallId, (usize, Option<(CallId, ItemId)>)> {
        let mut outward: IdVec<CallId, _> = chart.calls.map(|_| (TOO_LONG, None));
        outward[CallId(0)].0 = 0;
        let mut improved = true;
        while std::mem::take(&mut improved) {
            for (id, call) in chart.calls.iter() {
                for &(caller, item, _) in &call.waiting {
                    let cost = self.rest_cost(item) + outward[caller].0;
                    if cost < outward[id].0 {
                        outward[id] = (cost, Some((caller, item)));
                        improved = true;
                    }
                }
            }
        }
        outward
    }
}
