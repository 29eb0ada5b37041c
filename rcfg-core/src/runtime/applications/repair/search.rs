//! Finds the cheapest repairs of one error, and takes the one that gets furthest.
//!
//! To insert, delete or replace a token costs 1, and to keep one costs nothing. Attempts that have come to the same
//! stack at the same offset have the same future, so only the first goes on.

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::vec::Vec;
use core::cmp::Reverse;

use super::changes::{Change, Mend};
use super::stack::Place;
use super::trials::{Read, Trials};
use super::{read_token, skipping};
use crate::runtime::machine::Progress;
use crate::runtime::{Setting, Span};

/// How many tokens must parse after a repair.
pub(super) const CONFIRMATION: usize = 3;
const HIGHEST_COST: usize = 3;
/// The steps that the search for one error may take.
pub(super) const STEPS_PER_ERROR: usize = 1 << 18;
/// A repair that gets over so many tokens is not likely to have caused the next error, so no dearer one is looked for.
const SETTLED: usize = 24;
/// How many repairs may still race after that.
const FINALISTS: usize = 8;

#[derive(Clone, Copy)]
struct AttemptId(usize);

/// A parser, and how it has come there.
struct Attempt {
    /// `None` once it has accepted the text.
    place: Option<Place>,
    parent: Option<AttemptId>,
    change: Option<Change>,
    /// The tokens that it has kept since the error and its last change.
    kept: usize,
}

struct Search<'t, 'a> {
    trials: &'t mut Trials<'a>,
    attempts: Vec<Attempt>,
    seen: BTreeSet<(u64, [usize; 3])>,
    /// The end of the last token that can be read.
    fault: usize,
}

/// How far a repair has got.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Distance {
    offset: usize,
    tokens: usize,
}

/// The parser has come from `first` to `last`, and cannot go on.
pub(super) fn mend(trials: &mut Trials<'_>, first: &Place, last: &Place) -> Option<Mend> {
    trials.fuel.ration(last.end, STEPS_PER_ERROR);
    let lookahead = trials.language.tables.setting(Setting::Lookahead) as usize;
    let mut search = Search { trials, attempts: Vec::new(), seen: BTreeSet::new(), fault: last.end };
    // The parser may have failed in a lookahead, or on one of several readings.
    let mut confirmed = Vec::new();
    search.follow(
        Attempt { place: Some(first.clone()), parent: None, change: None, kept: 0 },
        lookahead + CONFIRMATION,
        &mut confirmed,
    );
    if let Some(&unchanged) = confirmed.first() {
        return search.checked(unchanged);
    }
    let mut unchanged = Vec::from_iter((usize::from(first.end > 0)..search.attempts.len()).map(AttemptId));
    unchanged.sort_by_key(|&id| Reverse(search.place(id).end));
    let (furthest, before) = match unchanged.first().filter(|&&id| search.place(id).end >= last.end) {
        Some(&id) => (search.place(id).clone(), search.place(search.attempts[id.0].parent.unwrap_or(id)).clone()),
        None => (last.clone(), last.clone()),
    };
    search.fault = furthest.end;
    let len = search.trials.scanner.input.bytes.len();
    let (next, scanned) = search.trials.next_scan(&furthest);
    let is_incomplete = scanned.reached == len;
    // A text that only ends too soon is still being typed, and keeps all that it has.
    unchanged.retain(|&id| next < len || search.place(id).end == furthest.end);
    let mut mend = search.cheapest(unchanged).or_else(|| skipping::mend(trials, &before, furthest))?;
    mend.is_incomplete = is_incomplete;
    Some(mend)
}

impl Search<'_, '_> {
    fn place(&self, id: AttemptId) -> &Place {
        self.attempts[id.0].place.as_ref().expect("only the last attempt of a path can have accepted")
    }

    /// Adds `attempt`, and those that come of it by keeping tokens. It stops at those that have kept `enough`.
    fn follow(&mut self, attempt: Attempt, enough: usize, confirmed: &mut Vec<AttemptId>) {
        let mut pending = alloc::vec![attempt];
        while let Some(attempt) = pending.pop() {
            let (id, kept) = (AttemptId(self.attempts.len()), attempt.kept);
            match &attempt.place {
                Some(place) if !self.seen.insert((place.fingerprint(), [place.end, place.at, kept])) => continue,
                Some(place) if kept < enough => pending.extend(self.trials.keep(place).into_iter().map(|read| {
                    let place = read.place();
                    let kept = kept + usize::from(place.as_ref().is_some_and(|next| next.end > self.fault));
                    Attempt { place, parent: Some(id), change: None, kept }
                })),
                _ => confirmed.push(id),
            }
            self.attempts.push(attempt);
        }
    }

    fn cheapest(&mut self, mut open: Vec<AttemptId>) -> Option<Mend> {
        let mut best: Option<(Distance, Mend)> = None;
        for _ in 0..HIGHEST_COST {
            let (mut confirmed, mut dearer) = (Vec::new(), Vec::new());
            for parent in open {
                let (place, known) = (self.place(parent).clone(), self.attempts.len());
                for (place, change) in self.changes(&place) {
                    let attempt = Attempt { place: Some(place), parent: Some(parent), change: Some(change), kept: 0 };
                    self.follow(attempt, CONFIRMATION, &mut confirmed);
                }
                // A change before the error stands alone, or there would be too many.
                let may_change =
                    |id: &usize| self.attempts[*id].place.is_some() && self.attempts[*id].kept < CONFIRMATION;
                dearer.extend(
                    (known..self.attempts.len()).filter(|_| place.end >= self.fault).filter(may_change).map(AttemptId),
                );
            }
            let is_out = self.trials.fuel.is_out();
            let further =
                |&(distance, _): &(Distance, _)| best.as_ref().is_none_or(|best| distance.offset > best.0.offset);
            let ranking = self.race(&confirmed);
            self.trials.fuel.ration(self.fault, STEPS_PER_ERROR);
            let found = ranking.into_iter().take_while(further).find_map(|(far, id)| Some((far, self.checked(id)?)));
            best = found.or(best);
            if is_out || best.as_ref().is_some_and(|(distance, _)| distance.tokens >= SETTLED) {
                break;
            }
            // What has stopped the cheaper repair may be another error, which gets a repair of its own.
            open = dearer;
            open.retain(|&id| best.is_none() || self.attempts[id.0].kept == 0);
        }
        best.map(|(_, mend)| mend)
    }

    /// All that costs 1 at `place`. Of two repairs that get equally far, the earlier in this list is taken.
    fn changes(&mut self, place: &Place) -> Vec<(Place, Change)> {
        let (trials, mut changes) = (&mut *self.trials, Vec::new());
        if trials.fuel.is_out() {
            return changes;
        }
        let (input, next) = (trials.scanner.input, trials.next_token(place));
        // After a deletion, an insertion would only be a replacement.
        let words = if place.at == place.end { trials.words(place) } else { Vec::new() };
        let insertions = Vec::from_iter(words.iter().flat_map(|word| trials.insert(place, word)));
        changes.extend(insertions.iter().cloned());
        let Some(next) = next else { return changes };
        let begins_line =
            !input.tables.is_plain() && (place.end == 0 || input.bytes[place.end..next.start].contains(&b'\n'));
        // The rest of a line keeps its indentation.
        let blanks = input.bytes[next.end..].iter().take_while(|&&byte| begins_line && byte == b' ').count();
        let deleted = Span { end: next.end + blanks, ..next };
        changes.push((place.clone().past(deleted, input.tables), Change::deleting(deleted)));
        let first_replacement = changes.len();
        if begins_line {
            for span in [Span { end: next.start, ..next }, next] {
                changes.extend(words.iter().flat_map(|word| trials.replace(place, span, word)));
            }
        } else {
            let same_line = insertions.into_iter().filter(|(_, change)| !change.gap.contains(&b'\n'));
            changes
                .extend(same_line.map(|(place, change)| (place.moved_to(next.end), Change { span: next, ..change })));
        }
        // To replace a token by its like changes nothing.
        let kept = trials.keep(place).into_iter().filter_map(Read::place).filter(|kept| kept.end == next.end);
        let kept = Vec::from_iter(kept.map(|kept| kept.fingerprint()));
        let is_idle =
            |(place, change): &mut (Place, Change)| change.span == next && kept.contains(&place.fingerprint());
        changes.extract_if(first_replacement.., is_idle).for_each(drop);
        changes.extend(trials.finish(place));
        changes
    }

    /// Lets the parser go on from each repair, until one is left. Returns them from the one that has got furthest.
    fn race(&mut self, repairs: &[AttemptId]) -> Vec<(Distance, AttemptId)> {
        const ACCEPTED: Distance = Distance { offset: usize::MAX, tokens: usize::MAX };

        let mut distances = alloc::vec![ACCEPTED; repairs.len()];
        let mut runners = Vec::new();
        for (index, place) in
            repairs.iter().enumerate().filter_map(|(index, id)| Some((index, self.attempts[id.0].place.as_ref()?)))
        {
            distances[index] = Distance { offset: place.end, tokens: 0 };
            runners.push((index, place.machine()));
        }
        // One that has met an earlier runner gets as far as that does.
        let mut leaders = Vec::from_iter(0..repairs.len());
        while let Some(end) = runners.iter().map(|(_, machine)| machine.end).min() {
            let (Trials { scanner, fuel, .. }, tokens) = (&mut *self.trials, distances[runners[0].0].tokens);
            runners.truncate(if tokens < SETTLED { usize::MAX } else { FINALISTS });
            fuel.ration(end, usize::MAX);
            if !fuel.spend(4 * runners.len()) {
                break;
            }
            let mut met = BTreeMap::new();
            runners.retain_mut(|(index, machine)| {
                if machine.end > end {
                    return true;
                }
                leaders[*index] = *met.entry(Place::of(machine).fingerprint()).or_insert(*index);
                let progress = (leaders[*index] == *index).then(|| read_token(scanner, machine));
                distances[*index] = match progress {
                    Some(Ok(Progress::Shifted(_))) => {
                        Distance { offset: machine.end, tokens: distances[*index].tokens + 1 }
                    }
                    Some(Ok(_)) => ACCEPTED,
                    _ => distances[*index],
                };
                matches!(progress, Some(Ok(Progress::Shifted(_))))
            });
            if runners.len() == 1 && distances[runners[0].0].tokens >= SETTLED && runners[0].1.end > end {
                break;
            }
        }
        (0..repairs.len()).for_each(|index| distances[index] = distances[leaders[index]]);
        let mut ranking = Vec::from_iter(distances.into_iter().zip(repairs.iter().copied()));
        ranking.sort_by_key(|(distance, _)| Reverse(distance.offset));
        ranking
    }

    fn checked(&mut self, last: AttemptId) -> Option<Mend> {
        let mut path = Vec::from_iter(core::iter::successors(Some(last), |id| self.attempts[id.0].parent));
        path.reverse();
        let changes = Vec::from_iter(path.iter().filter_map(|id| self.attempts[id.0].change.clone()));
        // The token before the first change may mind what follows it.
        let first = path.iter().position(|id| self.attempts[id.0].change.is_some()).unwrap_or(0);
        let from = self.place(path[first.saturating_sub(2)]).clone();
        let onward = self.attempts[last.0].place.clone().map(|place| [self.place(path[path.len() - 2]).clone(), place]);
        Mend::checked(self.trials, &from, changes, onward)
    }
}
